"""A graph renumbered for fast products with its adjacency matrix."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.runtime import require_memory

_Integers = NDArray[np.int64]

ADVICE = "Use the walk or the degree distance, which need no eigenvalues."
"""What to do when the eigenvalues are out of reach."""

_IN_CACHE = 8192  # Vectors on so few vertices fit in a core's cache, in any order.


class Layout(NamedTuple):
    """A graph's arrays in a new order of the vertices.

    Attributes:
        offsets: As a `Graph`'s, but unsigned, so that a kernel need not check for wrapping round.
        neighbours: Likewise. Each row is in no particular order.
        order: The graph's vertex at each position.
    """

    offsets: NDArray[np.uint32]
    neighbours: NDArray[np.uint32]
    order: _Integers


def lay_out(graph: Graph) -> Layout:
    """Sort by falling degree: hubs then share the cache, and loops have predictable lengths.

    Equals are sorted by their last neighbour, the least likely of them to be in the cache.
    """
    require_memory(32.0 * graph.n_edges, f"Sorting {graph.n_edges:,} edges", ADVICE)
    order = np.arange(graph.n_vertices)
    if graph.n_vertices > _IN_CACHE:
        deficits = graph.degrees.max() - graph.degrees
        by_degree = _inverse(stable_order(deficits))
        order = stable_order(reduce_rows(np.maximum, graph, by_degree))
        order = order[stable_order(deficits[order])]
    offsets = np.append(0, graph.degrees[order].cumsum()).astype(np.uint32)
    return Layout(offsets, _inverse(order).take(rows_of(graph, order)), order)


def rows_of(graph: Graph, vertices: NDArray[np.integer[Any]]) -> NDArray[np.int32]:
    """Return the neighbours of these vertices, one vertex after another."""
    lengths = graph.degrees[vertices]
    shifts = graph.offsets[vertices + 1] - lengths.cumsum()
    arcs = np.repeat(shifts.astype(np.int32), lengths)
    arcs += np.arange(len(arcs), dtype=np.int32)
    return graph.neighbours.take(arcs)


def reduce_rows(operation: np.ufunc, graph: Graph, values: NDArray[Any]) -> NDArray[Any]:
    """Combine the values at each vertex's neighbours. An isolated vertex gets 0."""
    joined = graph.degrees > 0
    reduced = np.zeros_like(values)
    reduced[joined] = operation.reduceat(values.take(graph.neighbours), graph.offsets[:-1][joined])
    return reduced


def stable_order(keys: NDArray[np.integer[Any]]) -> _Integers:
    """Return the stable `argsort` of keys below 2^31, by a plain sort: several times as fast."""
    packed = (keys.astype(np.int64) << 32) | np.arange(len(keys))
    return np.sort(packed) & 0xFFFFFFFF


def _inverse(order: _Integers) -> NDArray[np.uint32]:
    position = np.empty(len(order), np.uint32)
    position[order] = np.arange(len(order))
    return position
