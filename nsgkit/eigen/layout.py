"""A graph renumbered for fast products with its adjacency matrix."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.runtime import require_memory

ADVICE = "Use the walk or the degree distance, which need no eigenvalues."
"""What to do when the eigenvalues are out of reach."""

_IN_CACHE = 8192  # Vectors on so few vertices fit in a core's cache, in any order.


class Layout(NamedTuple):
    """The arrays of a `Graph`, with each row in no particular order.

    Attributes:
        order: The graph's vertex at each position.
    """

    offsets: NDArray[np.int32]
    neighbours: NDArray[np.int32]
    order: NDArray[np.int64]


def lay_out(graph: Graph) -> Layout:
    """Sort by falling degree: hubs then share the cache, and loops have predictable lengths.

    Equals are sorted by their last neighbour, the least likely of them to be in the cache.
    """
    n, degrees = graph.n_vertices, graph.degrees
    if n <= _IN_CACHE:
        return Layout(graph.offsets, graph.neighbours, np.arange(n))
    require_memory(32.0 * graph.n_edges, f"Sorting {graph.n_edges:,} edges", ADVICE)
    position, last, joined = np.empty(n, np.int32), np.zeros(n, np.int64), degrees > 0
    position[np.argsort(-degrees, kind="stable")] = np.arange(n)
    last[joined] = np.maximum.reduceat(position[graph.neighbours], graph.offsets[:-1][joined])
    order = np.argsort(last - n * degrees, kind="stable")
    position[order] = np.arange(n)
    offsets = np.append(0, degrees[order].cumsum()).astype(np.int32)
    neighbours = position[rows_of(graph, order)]
    offsets.flags.writeable = neighbours.flags.writeable = False  # As a Graph's: no second compile.
    return Layout(offsets, neighbours, order)


def rows_of(graph: Graph, vertices: NDArray[np.integer[Any]]) -> NDArray[np.int32]:
    """Return the neighbours of these vertices, one vertex after another."""
    lengths = graph.degrees[vertices]
    arcs = np.repeat((graph.offsets[vertices + 1] - lengths.cumsum()).astype(np.int32), lengths)
    arcs += np.arange(len(arcs), dtype=np.int32)
    return graph.neighbours.take(arcs)
