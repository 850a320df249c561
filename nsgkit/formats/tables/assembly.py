"""The compiled way from millions of edges to sorted rows, with no sort of the whole."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats.source import Source
from nsgkit.graphs.graph import Graph, from_rows
from nsgkit.intake.rules import Parts
from nsgkit.kernels import jit

_Positions = NDArray[np.int32]


def assembled(source: Source, parts: Parts) -> Graph:
    """Build the simple graph that a file states, and count what that drops."""
    offsets, neighbours = _scatter(np.asarray(parts.pairs, np.int32).ravel(), len(parts.ids))
    for vertex in np.flatnonzero(np.diff(offsets) > 32).tolist():  # Too long for insertion.
        neighbours[offsets[vertex] : offsets[vertex + 1]].sort()
    _sort_and_merge(offsets, neighbours)
    source.tally.count_merged(parts.pairs, int(offsets[-1]) // 2)
    ids = parts.ids if isinstance(parts.ids, range) else tuple(parts.ids)
    labels = tuple(parts.labels or ()) or ids
    sides = None if parts.sides is None else np.asarray(parts.sides)
    return from_rows(offsets, neighbours[: offsets[-1]], ids, labels, source.file_name, sides)


@jit
def _scatter(ends: _Positions, n_vertices: int) -> tuple[_Positions, _Positions]:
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
        start, stop, offsets[vertex] = offsets[vertex], offsets[vertex + 1], size
        for index in range(start + 1, stop):
            other, place = neighbours[index], index
            while place > start and neighbours[place - 1] > other:
                neighbours[place], place = neighbours[place - 1], place - 1
            neighbours[place] = other
        previous = -1
        for index in range(start, stop):
            other = neighbours[index]
            if other not in (previous, vertex):
                neighbours[size], size = other, size + 1
            previous = other
    offsets[-1] = size
