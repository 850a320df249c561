"""An order of the vertices that does not depend on the order in which they were given."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.kernels import jit

_Integers = NDArray[np.int64]

_LOW = 2**32 - 1  # Two numbers are packed into one, to sort by the first and then the second.


def canonical_order(graph: Graph) -> _Integers:
    """Return the vertices' positions, rows before columns and by falling degree.

    Ties are broken by colour refinement, and those that it leaves by label. So a shuffled copy
    gives the same graph in this order. Without labels, that can fail where refinement cannot
    tell apart two vertices that no symmetry exchanges, as in most regular graphs.
    """
    return graph.derived(_canonical_order)


def _canonical_order(graph: Graph) -> _Integers:
    n, sides = graph.n_vertices, graph.sides
    colours = -graph.degrees if sides is None else n * sides.astype(np.int64) - graph.degrees
    names = np.arange(n)
    if not isinstance(graph.labels, range):
        names[sorted(range(n), key=list(map(str, graph.labels)).__getitem__)] = np.arange(n)
    vertices = np.lexsort((names, colours))
    rank = np.empty(n, np.int64)
    rank[vertices] = np.arange(n)
    starts = graph.offsets[vertices].astype(np.int64)
    ends, colours = starts + graph.degrees[vertices], colours[vertices]
    cell = np.searchsorted(colours, colours)
    order: _Integers = vertices[_refined(starts, ends, rank[graph.neighbours], cell)]
    order.flags.writeable = False
    return order


@jit
def _refined(starts: _Integers, ends: _Integers, heads: _Integers, cell: _Integers) -> _Integers:
    """Split cells by their vertices' counts of neighbours in another, until each has one vertex.

    A cell is a run of `order`, known by its first place. When no count splits anything, one
    vertex is set apart. The largest part of a split is never counted against (Hopcroft's rule).
    """
    n = len(cell)
    order, place, size = np.arange(n), np.arange(n), np.zeros(n, np.int64)
    count, touched = np.zeros(n, np.int64), np.zeros(n, np.int64)
    waiting, is_waiting = np.zeros(n, np.int64), np.zeros(n, np.int64)
    n_waiting = settled = 0
    for v in range(n):
        size[cell[v]] += 1
        if cell[v] == v:
            waiting[n_waiting], is_waiting[v] = v, 1
            n_waiting += 1
    while settled < n:
        if size[settled] == 1:
            settled += 1
            continue
        if n_waiting:
            n_waiting -= 1
            splitter = waiting[n_waiting]
            is_waiting[splitter] = 0
        else:
            size[settled] -= 1
            splitter = settled + size[settled]
            size[splitter], cell[order[splitter]] = 1, splitter
        n_touched = 0
        for v in order[splitter : splitter + size[splitter]]:
            for w in heads[starts[v] : ends[v]]:
                if size[cell[w]] > 1:
                    if not count[w]:
                        touched[n_touched] = cell[w] << 32 | w
                        n_touched += 1
                    count[w] += 1
        touched[:n_touched].sort()
        low = 0
        while low < n_touched:
            first, high = touched[low] >> 32, low
            while high < n_touched and touched[high] >> 32 == first:
                high += 1
            end = first + size[first]
            largest = _split(touched[low:high], count, order, place, cell, size)
            part, spared = first, first if is_waiting[first] else largest
            while part < end:
                if part != spared:
                    waiting[n_waiting], is_waiting[part] = part, 1
                    n_waiting += 1
                part += size[part]
            low = high
    return order


@jit
def _split(
    touched: _Integers,
    count: _Integers,
    order: _Integers,
    place: _Integers,
    cell: _Integers,
    size: _Integers,
) -> int:
    """Move a cell's touched vertices to its end, a new cell for each count. Return the largest."""
    part = largest = touched[0] >> 32
    target, previous = part + size[part] - len(touched), 0
    size[part] -= len(touched)
    for k in range(len(touched)):
        v = touched[k] & _LOW
        touched[k], count[v] = count[v] << 32 | v, 0
    touched.sort()
    for key in touched:
        v, displaced = key & _LOW, order[target]
        order[place[v]], place[displaced] = displaced, place[v]
        order[target], place[v] = v, target
        if key >> 32 != previous:
            part, previous = target, key >> 32
        cell[v] = part
        size[part] += 1
        if size[part] > size[largest]:
            largest = part
        target += 1
    return int(largest)
