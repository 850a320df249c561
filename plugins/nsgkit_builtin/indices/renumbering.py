"""Renumbering a graph for the sake of the cache, in linear time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import jit

_Integers = NDArray[np.int32]

_IN_CACHE = 100_000  # The rows of so many vertices fit in a processor's last cache.
_WORST_PENALTY = 3.0  # When every read misses it.


class Rows(NamedTuple):
    """The arrays of a `Graph`, without its labels, and with each row in no particular order."""

    offsets: _Integers
    neighbours: _Integers

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return len(self.offsets) - 1

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self.neighbours) // 2

    @property
    def memory_penalty(self) -> float:
        """How much cache misses are likely to slow down scattered reads of a row per vertex."""
        return min(math.sqrt(max(self.n_vertices / _IN_CACHE, 1)), _WORST_PENALTY)

    def unsigned(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
        """Return both arrays as kernels like them: an unsigned index cannot wrap round."""
        return self.offsets.view(np.uint32), self.neighbours.view(np.uint32)

    def part(self, start: int, stop: int) -> "Rows":
        """Return a range of vertices that no edge leaves, numbered from 0."""
        bounds = self.offsets[start : stop + 1]
        return _frozen(bounds - bounds[0], self.neighbours[bounds[0] : bounds[-1]] - start)

    def edges(self) -> _Integers:
        """Return each edge once, as a row (u, v) with u < v, in order of u."""
        edges = np.empty((self.n_edges + 1, 2), np.int32)
        _list_edges(self.offsets, self.neighbours, edges)
        return edges[:-1]


def renumbered(graph: nsgkit.Graph | Rows, kept: _Integers) -> Rows:
    """Return the subgraph induced on the vertices `kept`, numbered in that order."""
    position = np.full(graph.n_vertices, -1, np.int32)
    position[kept] = np.arange(len(kept))
    offsets = np.zeros(len(kept) + 1, np.int32)
    neighbours = np.empty(len(graph.neighbours) + 1, np.int32)
    copy_rows(graph.offsets, graph.neighbours, kept, position, offsets, neighbours)
    return _frozen(offsets, neighbours[: offsets[-1]])


def _frozen(offsets: _Integers, neighbours: _Integers) -> Rows:
    """Make the arrays read-only like a `Graph`'s, so that one compiled kernel serves both."""
    offsets.flags.writeable = False
    neighbours.flags.writeable = False
    return Rows(offsets, neighbours)


@jit
def copy_rows(
    offsets: _Integers,
    neighbours: _Integers,
    kept: _Integers,
    position: _Integers,
    new_offsets: _Integers,
    new_neighbours: _Integers,
) -> None:
    """Copy the rows `kept`, less the neighbours at position -1. It may write one entry too many."""
    count = 0
    for row, u in enumerate(kept):
        for arc in range(offsets[u], offsets[u + 1]):
            v = position[neighbours[arc]]
            new_neighbours[count] = v
            count += 1 if v >= 0 else 0
        new_offsets[row + 1] = count


@jit
def _list_edges(offsets: _Integers, neighbours: _Integers, edges: _Integers) -> None:
    """Write every arc and keep those that lead forward, which spares a branch."""
    count = 0
    for u in range(len(offsets) - 1):
        for arc in range(offsets[u], offsets[u + 1]):
            edges[count, 0] = u
            edges[count, 1] = neighbours[arc]
            count += 1 if u < neighbours[arc] else 0
