"""The sum behind NODF, without visiting the pairs."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit

_Rows = NDArray[np.int32]
_Integers = NDArray[np.int64]

_END = -1  # Of a linked list.


@jit
def overlaps(offsets: _Rows, neighbours: _Rows, one_mode: bool) -> NDArray[np.float64]:
    """Sum shared neighbours / the lesser degree over pairs of unequal degree, in each graph.

    What v shares with all fuller vertices is the sum, over its neighbours, of their neighbours
    that are fuller than v. The sums are whole for each degree, so no order changes the rounding.
    """
    n = offsets.shape[1] - 1
    totals = np.zeros(len(offsets))
    first = np.empty(n + 1, np.int64)
    following = np.empty(n, np.int64)
    fuller = np.empty(n, np.int64)
    shared_if_joined = np.zeros(n + 1, np.int64)
    for k in range(len(offsets)):
        ends = offsets[k]
        heads = neighbours[k]
        if one_mode:
            _share_along_edges(ends, heads, fuller, shared_if_joined)
        fuller[:] = 0
        for degree in range(_list_by_degree(ends, first, following), 0, -1):
            v = first[degree]
            if v == _END:
                continue
            shared = 0
            while v != _END:
                for arc in range(np.uint32(ends[v]), np.uint32(ends[v + 1])):
                    shared += fuller[np.uint32(heads[arc])]
                v = following[v]
            v = first[degree]
            while v != _END:
                for arc in range(np.uint32(ends[v]), np.uint32(ends[v + 1])):
                    fuller[np.uint32(heads[arc])] += 1
                v = following[v]
            totals[k] += (shared - shared_if_joined[degree]) / degree
            if shared_if_joined[degree]:
                totals[k] += shared_if_joined[degree] / (degree - 1)
    return totals


@inline
def _list_by_degree(ends: _Rows, first: _Integers, following: _Integers) -> int:
    """Link the vertices of each degree into a list. Return the highest degree."""
    first[:] = _END
    highest = 0
    for v in range(len(following)):
        degree = ends[v + 1] - ends[v]
        following[v] = first[degree]
        first[degree] = v
        highest = max(highest, degree)
    return int(highest)


@jit
def _share_along_edges(ends: _Rows, heads: _Rows, mark: _Integers, shared: _Integers) -> None:
    """Count the neighbours that joined pairs of unequal degree share, by the lesser degree."""
    mark[:] = -1
    shared[:] = 0
    for u in range(len(mark)):
        for v in heads[ends[u] : ends[u + 1]]:
            mark[v] = u
        for v in heads[ends[u] : ends[u + 1]]:
            degree = ends[v + 1] - ends[v]
            if degree < ends[u + 1] - ends[u]:
                common = 0
                for w in heads[ends[v] : ends[v + 1]]:
                    common += 1 if mark[w] == u else 0
                shared[degree] += common
