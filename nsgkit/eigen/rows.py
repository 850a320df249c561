"""Reading many rows of the adjacency matrix at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph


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
