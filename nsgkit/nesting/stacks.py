"""Many graphs on the same vertices, as two arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph, from_rows
from nsgkit.kernels import jit
from nsgkit.kernels.interpreter import for_size

_Rows = NDArray[np.int32]


class Stack(NamedTuple):
    """Row k of each array describes graph k as in a `Graph`, with neighbours in any order."""

    offsets: _Rows
    neighbours: _Rows

    @classmethod
    def of_one(cls, graph: Graph) -> "Stack":
        """Make the stack that holds only this graph."""
        return cls(graph.offsets[None], graph.neighbours[None])

    @property
    def height(self) -> int:
        """The number of graphs."""
        return len(self.offsets)

    def graph(self, k: int, position: NDArray[np.int64], like: Graph) -> Graph:
        """Return graph k with each vertex v at `position[v]`, labelled as `like` is."""
        offsets, neighbours = _renumbered(self.offsets[k], self.neighbours[k], position)
        return from_rows(offsets, neighbours, like.ids, like.labels, like.name, like.sides)


def reordered(graph: Graph, order: NDArray[np.int64]) -> Graph:
    """Return the graph with vertex `order[k]` at position k, without its labels."""
    position = np.argsort(order)
    position.flags.writeable = False  # As in `Stack.graph`, so that one compiled form serves both.
    renumbered = for_size(_renumbered, graph.n_vertices + len(graph.neighbours))
    offsets, neighbours = renumbered(graph.offsets, graph.neighbours, position)
    ids = range(graph.n_vertices)
    sides = None if graph.sides is None else graph.sides[order]
    return from_rows(offsets, neighbours, ids, ids, "", sides)


@jit
def _renumbered(offsets: _Rows, heads: _Rows, position: NDArray[np.int64]) -> tuple[_Rows, _Rows]:
    """Each vertex in turn joins its neighbours' lists, which leaves those sorted."""
    n = len(position)
    old = np.zeros(n, np.int32)
    for v in range(n):
        old[position[v]] = v
    # `ends[v + 1]` is the end of v's list so far. Once all are full, that is the new offsets.
    ends = np.zeros(n + 2, np.int32)
    for v in range(n):
        ends[v + 2] = ends[v + 1] + offsets[old[v] + 1] - offsets[old[v]]
    neighbours = np.zeros(len(heads), np.int32)
    for v in range(n):
        for w in heads[offsets[old[v]] : offsets[old[v] + 1]]:
            neighbours[ends[position[w] + 1]] = v
            ends[position[w] + 1] += 1
    return ends[: n + 1], neighbours
