"""The compiled way from millions of edges to sorted rows, with no sort of the whole."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import jit

_Positions = NDArray[np.int32]
_LONGEST_FOR_INSERTION = 32  # NumPy sorts a longer row faster, the call included.


def scattered_rows(pairs: NDArray[Any], n_vertices: int) -> tuple[_Positions, _Positions]:
    """Return the offsets and the neighbours of the simple graph of some pairs."""
    offsets, neighbours = _scatter(np.asarray(pairs, np.int32).ravel(), n_vertices)
    for vertex in np.flatnonzero(np.diff(offsets) > _LONGEST_FOR_INSERTION).tolist():
        neighbours[offsets[vertex] : offsets[vertex + 1]].sort()
    _sort_and_merge(offsets, neighbours)
    return offsets, neighbours[: offsets[-1]]


@jit
def _scatter(ends: _Positions, n_vertices: int) -> tuple[_Positions, _Positions]:
    """Put each end in the row of the other. The ends of an edge are at 2i and 2i + 1."""
    offsets = np.zeros(n_vertices + 1, dtype=np.int32)
    for vertex in ends:
        offsets[vertex] += 1
    offsets[:] = offsets.cumsum()
    neighbours = np.empty(len(ends), dtype=np.int32)
    for index in range(len(ends) - 1, -1, -1):  # Filling a row from its end leaves its start.
        offsets[ends[index]] -= 1
        neighbours[offsets[ends[index]]] = ends[index ^ 1]
    return offsets, neighbours


@jit
def _sort_and_merge(offsets: _Positions, neighbours: _Positions) -> None:
    """Sort each row by insertion, and close up the rows without their loops and repeats."""
    size = 0
    for vertex in range(len(offsets) - 1):
        start = offsets[vertex]
        stop = offsets[vertex + 1]
        offsets[vertex] = size
        for index in range(start + 1, stop):
            other = neighbours[index]
            place = index
            while place > start and neighbours[place - 1] > other:
                neighbours[place] = neighbours[place - 1]
                place -= 1
            neighbours[place] = other
        previous = -1
        for index in range(start, stop):
            other = neighbours[index]
            if other not in (previous, vertex):
                neighbours[size] = other
                size += 1
            previous = other
    offsets[-1] = size
