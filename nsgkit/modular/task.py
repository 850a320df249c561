"""The network and the prices, as the kernels see them.

Count the price of a removal for each of the network's edges that a model keeps, less the price of
an addition for each edge that it adds. That is the model's *gain*. Its cost is the price of
removing every edge, less the gain.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph

Integers = NDArray[np.int32]

# The prices are whole numbers, so that gains add up exactly. Six decimals are kept.
_LARGEST_DENOMINATOR = 10**6


class Task(NamedTuple):
    """A network without its isolated vertices, renumbered by falling degree.

    Attributes:
        offsets: As in a `Graph`.
        neighbours: As in a `Graph`.
        sides: Each vertex's side: all 0 in a one-mode network.
        across: Turns a side into that of its neighbours, by exclusive or: 1 with two modes, else 0.
        removal: The price of removing an edge.
        addition: The price of adding one.
    """

    offsets: Integers
    neighbours: Integers
    sides: NDArray[np.int8]
    across: int
    removal: int
    addition: int

    @property
    def n_vertices(self) -> int:
        """How many vertices have an edge."""
        return len(self.sides)

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self.neighbours) // 2

    def arcs(self) -> Integers:
        """Return each edge twice, once from each end, in the order of `neighbours`."""
        tails = np.repeat(np.arange(self.n_vertices, dtype=np.int32), np.diff(self.offsets))
        return np.column_stack([tails, self.neighbours])

    def cost(self, gain: int) -> float:
        """Return the cost of a model with this gain, where an addition costs 1."""
        return (self.removal * self.n_edges - int(gain)) / self.addition


def prices(removal_cost: float) -> tuple[int, int]:
    """Return whole prices of a removal and of an addition, in this ratio."""
    return Fraction(removal_cost).limit_denominator(_LARGEST_DENOMINATOR).as_integer_ratio()


def task_of(graph: Graph, removal_cost: float) -> tuple[Task, NDArray[np.int64]]:
    """Return the task, and the position in the graph of each of its vertices."""
    positions = np.argsort(-graph.degrees, kind="stable")[: np.count_nonzero(graph.degrees)]
    numbers = np.zeros(graph.n_vertices, np.int32)
    numbers[positions] = np.arange(len(positions))
    renumbered = Graph.from_edges(numbers[graph.edges()], len(positions))
    sides = np.zeros(graph.n_vertices, np.int8) if graph.sides is None else graph.sides
    removal, addition = prices(removal_cost)
    task = Task(
        offsets=renumbered.offsets.copy(),  # Writable, or the kernels would be compiled twice.
        neighbours=renumbered.neighbours.copy(),
        sides=sides[positions],
        across=0 if graph.sides is None else 1,
        removal=removal,
        addition=addition,
    )
    return task, positions
