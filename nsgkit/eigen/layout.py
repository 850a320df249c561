"""The renumbered graph that a `Lanczos` run holds in the pickles of version 0.2."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph


class Layout(NamedTuple):
    """A graph's arrays in a new order, and the graph's vertex at each position."""

    offsets: NDArray[np.int32]
    neighbours: NDArray[np.int32]
    order: NDArray[np.int64]

    def to_graph(self) -> Graph:
        """Return the graph in its own order."""
        tails = self.order.repeat(np.diff(self.offsets))
        heads = self.order[self.neighbours]
        return Graph.from_edges(np.column_stack([tails, heads])[tails < heads], len(self.order))
