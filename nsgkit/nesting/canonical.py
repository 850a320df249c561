"""An order of the vertices that does not depend on the order in which they were given."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.kernels import inline, jit
from nsgkit.kernels.interpreter import for_size

_Integers = NDArray[np.int64]

# Two numbers are packed into one, the first above the second, so that one sort orders by both.
_SHIFT = 32
_LOW = 2**_SHIFT - 1


def canonical_order(graph: Graph) -> _Integers:
    """Return the vertices' positions, rows before columns and by falling degree.

    Ties are broken by colour refinement, and those that it leaves by label. So a shuffled copy
    gives the same graph in this order. Without labels, that can fail where refinement cannot
    tell apart two vertices that no symmetry exchanges, as in most regular graphs.
    """
    return graph.derived(_canonical_order)


def _canonical_order(graph: Graph) -> _Integers:
    colours = -graph.degrees
    if graph.sides is not None:
        colours = colours + graph.n_vertices * graph.sides.astype(np.int64)
    vertices = np.lexsort((_label_ranks(graph), colours))
    # The refinement works on the vertices as they are numbered in that first order.
    rank = np.empty(graph.n_vertices, np.int64)
    rank[vertices] = np.arange(graph.n_vertices)
    starts = graph.offsets[vertices].astype(np.int64)
    ends = starts + graph.degrees[vertices]
    sorted_colours = colours[vertices]
    cell = np.searchsorted(sorted_colours, sorted_colours)
    refined = for_size(_refined, graph.n_vertices + len(graph.neighbours))
    order: _Integers = vertices[refined(starts, ends, rank[graph.neighbours], cell)]
    order.flags.writeable = False
    return order


def _label_ranks(graph: Graph) -> _Integers:
    """Return each vertex's place in the alphabetical order of the labels."""
    ranks = np.arange(graph.n_vertices)
    if not isinstance(graph.labels, range):
        texts = [str(label) for label in graph.labels]
        ranks[sorted(range(len(texts)), key=texts.__getitem__)] = np.arange(len(texts))
    return ranks


@jit
def _refined(starts: _Integers, ends: _Integers, heads: _Integers, cell: _Integers) -> _Integers:
    """Split cells by their vertices' counts of neighbours in another, until each has one vertex.

    A cell is a run of `order`, known by its first place. When no count splits anything, one
    vertex is set apart. The largest part of a split is never counted against (Hopcroft's rule).
    """
    n = len(cell)
    order = np.arange(n)
    place = np.arange(n)  # Of each vertex in `order`.
    size = np.zeros(n, np.int64)  # Of the cell that starts at each place.
    count = np.zeros(n, np.int64)  # Each vertex's neighbours in the splitter.
    touched = np.zeros(n, np.int64)  # The vertices with any, each packed below its cell.
    waiting = np.zeros(n, np.int64)  # A stack of the cells that have yet to be the splitter.
    is_waiting = np.zeros(n, np.int64)
    n_waiting = 0
    for v in range(n):
        size[cell[v]] += 1
        if cell[v] == v:
            n_waiting = _push(v, waiting, is_waiting, n_waiting)
    settled = 0  # Every cell before this place has one vertex.
    while settled < n:
        if size[settled] == 1:
            settled += 1
            continue
        if n_waiting:
            n_waiting -= 1
            splitter = waiting[n_waiting]
            is_waiting[splitter] = 0
        else:  # Set apart the last vertex of the first cell that has several.
            size[settled] -= 1
            splitter = settled + size[settled]
            size[splitter] = 1
            cell[order[splitter]] = splitter
        members = order[splitter : splitter + size[splitter]]
        n_touched = _count_neighbours(members, starts, ends, heads, cell, size, count, touched)
        touched[:n_touched].sort()
        low = 0
        while low < n_touched:  # Once for each cell with touched vertices.
            first = touched[low] >> _SHIFT
            high = low
            while high < n_touched and touched[high] >> _SHIFT == first:
                high += 1
            end = first + size[first]
            largest = _split(touched[low:high], count, order, place, cell, size)
            spared = first if is_waiting[first] else largest
            part = first
            while part < end:
                if part != spared:
                    n_waiting = _push(part, waiting, is_waiting, n_waiting)
                part += size[part]
            low = high
    return order


@inline
def _push(cell: int, waiting: _Integers, is_waiting: _Integers, n_waiting: int) -> int:
    waiting[n_waiting] = cell
    is_waiting[cell] = 1
    return n_waiting + 1


@inline
def _count_neighbours(
    members: _Integers,
    starts: _Integers,
    ends: _Integers,
    heads: _Integers,
    cell: _Integers,
    size: _Integers,
    count: _Integers,
    touched: _Integers,
) -> int:
    """Fill `count` and `touched` for the cells that can still split. Return how many it touched."""
    n_touched = 0
    for v in members:
        for w in heads[starts[v] : ends[v]]:
            if size[cell[w]] > 1:
                if not count[w]:
                    touched[n_touched] = (cell[w] << _SHIFT) | w
                    n_touched += 1
                count[w] += 1
    return n_touched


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
    part = touched[0] >> _SHIFT
    largest = part
    size[part] -= len(touched)
    target = part + size[part]
    for k in range(len(touched)):
        v = touched[k] & _LOW
        touched[k] = (count[v] << _SHIFT) | v
        count[v] = 0
    touched.sort()
    part_count = 0
    for key in touched:
        v = key & _LOW
        displaced = order[target]
        order[place[v]] = displaced
        place[displaced] = place[v]
        order[target] = v
        place[v] = target
        if key >> _SHIFT != part_count:
            part = target
            part_count = key >> _SHIFT
        cell[v] = part
        size[part] += 1
        if size[part] > size[largest]:
            largest = part
        target += 1
    return int(largest)
