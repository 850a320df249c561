"""Many graphs on the same vertices, as two arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph, from_rows
from nsgkit.kernels import jit

_Rows = NDArray[np.int32]

STEP_SECONDS = 0.05  # About the longest that a sampler works without yielding.

_ENTRIES = 2**18  # In one stack: few enough that measuring them never holds up Ctrl-C.


class Stack(NamedTuple):
    """Row k of each array describes graph k as in a `Graph`, with neighbours in any order."""

    offsets: _Rows
    neighbours: _Rows

    @classmethod
    def sealed(cls, offsets: _Rows, neighbours: _Rows) -> "Stack":
        """Make a stack that no measure can alter for the next."""
        offsets.flags.writeable = neighbours.flags.writeable = False
        return cls(offsets, neighbours)

    def graph(self, k: int, position: NDArray[np.int64], like: Graph) -> Graph:
        """Return graph k with each vertex v at `position[v]`, labelled as `like` is."""
        arrays = _renumbered(self.offsets[k], self.neighbours[k], position)
        return from_rows(*arrays, like.ids, like.labels, like.name, like.sides)


def stack_height(graph: Graph) -> int:
    """Return how many graphs of this size go in one stack."""
    return max(_ENTRIES // (len(graph.offsets) + len(graph.neighbours)), 1)


def reordered(graph: Graph, order: NDArray[np.int64]) -> Graph:
    """Return the graph with vertex `order[k]` at position k, without its labels."""
    position, ids = np.argsort(order), range(graph.n_vertices)
    position.flags.writeable = False
    sides = None if graph.sides is None else graph.sides[order]
    return from_rows(*_renumbered(graph.offsets, graph.neighbours, position), ids, ids, "", sides)


@jit
def _renumbered(offsets: _Rows, heads: _Rows, position: NDArray[np.int64]) -> tuple[_Rows, _Rows]:
    """Each vertex in turn joins its neighbours' lists, which leaves those sorted."""
    n = len(position)
    old, ends = np.zeros(n, np.int32), np.zeros(n + 2, np.int32)
    for v in range(n):
        old[position[v]] = v
    for v in range(n):
        ends[v + 2] = ends[v + 1] + offsets[old[v] + 1] - offsets[old[v]]
    neighbours = np.zeros(len(heads), np.int32)
    for v in range(n):
        for w in heads[offsets[old[v]] : offsets[old[v] + 1]]:
            neighbours[ends[position[w] + 1]] = v
            ends[position[w] + 1] += 1
    return ends[: n + 1], neighbours
