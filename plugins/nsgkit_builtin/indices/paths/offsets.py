"""Distances from 64 sources that lie close together, as offsets from those of one of them.

The offset d(s, v) - d(c, v) is at most d(s, c) either way, so it fits a byte however long the
graph is. The vertices pass their offsets on in order of distance from c. Most shortest paths from
the other sources follow that order too, and the rest cause corrections. So a vertex is visited
about once for all 64, where a flood would visit it once for each different distance.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import jit
from nsgkit.kernels.lanes import WIDTH, any_set, load, store, total, where, zero_rows
from nsgkit_builtin.indices.jobs import Job
from nsgkit_builtin.indices.paths.core import Core
from nsgkit_builtin.indices.paths.search import search

_Integers = NDArray[np.int32]
_Positions = NDArray[np.uint32]
_Counts = NDArray[np.int64]
_Bytes = NDArray[np.uint8]

_GROUP = 8 * WIDTH
_LANES = np.arange(_GROUP, dtype=np.uint8)
# A byte holds its offset plus this, which no source's distance from c exceeds.
_RADIUS = 126
_TOP = 2 * _RADIUS


class _Group(NamedTuple):
    level: _Integers  # Each vertex's distance from c.
    rows: _Bytes
    size: int  # The lanes from here on have no source, and hold `_TOP`.
    visits: float  # To each vertex, on average.


def compare_ends(core: Core, sources: _Counts, packed: _Counts, pairs: _Counts) -> Job[int]:
    """Add to `packed` what `sweep.compare_ends` would give, and return the sum of the distances.

    Unless `pairs` is empty, each distance from a source is also tallied there.
    """
    ends = core.edges.view(np.uint32).ravel()
    distances = 0
    for group in _groups(core, sources):
        _compare_ends(ends, group.level, group.rows, group.size, packed)
        distances += int(_add_distances(core.weights, group.level, group.rows, group.size, pairs))
        yield
    return distances


def visits(core: Core, sources: _Counts) -> float:
    """Try the first 64 of these sources, and return how often a vertex was visited."""
    return next(_groups(core, sources)).visits


def seconds(core: Core) -> float:
    """Predict the time on one core for a batch, if each vertex is visited once for 64 sources."""
    graph = core.graph
    nanoseconds = WIDTH * (36 * graph.n_vertices + 11 * graph.n_edges)
    return 1e-4 + 1e-9 * graph.memory_penalty * nanoseconds


def _groups(core: Core, sources: _Counts) -> Iterator[_Group]:
    """Split the sources from the outside in, and search from each group in the same arrays."""
    n = core.graph.n_vertices
    level = np.empty(n, np.int32)
    order = np.empty(n, np.int32)
    rows = zero_rows(n, np.int64).view(np.uint8)
    queue = np.empty(1 << n.bit_length(), np.uint32)  # A ring, whose length is a power of two.
    passed = np.empty(n, np.uint8)
    waiting = np.bincount(sources, minlength=n)
    for centre in sources[::-1].tolist():
        while waiting[centre]:
            search(*core.graph, centre, level, order)
            rows.fill(_TOP)
            passed.fill(0)
            size, last = _place_sources(level, order, waiting, rows)
            steps = _settle(*core.graph.unsigned(), level, order, last, rows, queue, passed)
            yield _Group(level, rows, size, steps / n)


@jit
def _place_sources(
    level: _Integers, order: _Integers, waiting: _Counts, rows: _Bytes
) -> tuple[int, int]:
    """Give the nearest waiting sources a lane each. Return their number, and the last's rank."""
    count = last = 0
    for rank, v in enumerate(order):
        if count == _GROUP or level[v] > _RADIUS:
            break
        while waiting[v] and count < _GROUP:
            rows[v, count] = _RADIUS - level[v]
            waiting[v] -= 1
            count += 1
            last = rank
    return count, last


@jit
def _settle(
    offsets: _Positions,
    neighbours: _Positions,
    level: _Integers,
    order: _Integers,
    last: int,
    rows: _Bytes,
    queue: _Positions,
    passed: _Bytes,
) -> int:
    """Lower the offsets until no edge shortens any: once inwards, and then level by level.

    A vertex that has `passed` its offsets on, and then gets lower ones, joins the queue again.
    Returns the number of visits.
    """
    ring = len(queue) - 1
    head = 0
    tail = last + 1
    rank = 0  # The next vertex to be queued by its level. It stays 0 on the way inwards.
    for place in range(tail):
        queue[place] = order[last - place]
    while head < tail:
        u = queue[np.uint64(head & ring)]
        head += 1
        passed[u] = 1 if rank > 0 else 0
        row = load(rows, u)
        beyond = level[u] + 1
        for arc in range(offsets[u], offsets[u + 1]):
            v = neighbours[arc]
            old = load(rows, v)
            new = row + (beyond - level[v])
            store(rows, v, where(new < old, new, old))
            if any_set(new < old) & passed[v]:  # One branch, and seldom taken.
                queue[np.uint64(tail & ring)] = v
                passed[v] = 0
                tail += 1
        if head == tail and rank < len(order):
            reached = level[np.uint32(order[np.uint64(rank)])]
            while rank < len(order) and level[np.uint32(order[np.uint64(rank)])] == reached:
                queue[np.uint64(tail & ring)] = order[np.uint64(rank)]
                tail += 1
                rank += 1
    return head


@jit
def _compare_ends(
    ends: _Positions, level: _Integers, rows: _Bytes, count: int, packed: _Counts
) -> None:
    used = load(_LANES, 0) < count
    for edge in range(len(packed)):
        u = ends[2 * edge]
        v = ends[2 * edge + 1]
        at_u = load(rows, u) + (1 + level[u] - level[v])  # The 1 keeps a byte from going below 0.
        at_v = load(rows, v) + 1
        packed[edge] += (total((at_u < at_v) & used) << 32) + total((at_v < at_u) & used)


@jit
def _add_distances(
    weights: _Counts, level: _Integers, rows: _Bytes, count: int, pairs: _Counts
) -> int:
    distances = 0
    unused = (_GROUP - count) * _TOP
    tallied = count if len(pairs) else 0
    for v in range(len(level)):
        base = np.int64(level[v]) - _RADIUS
        distances += weights[v] * (total(load(rows, v)) - unused + count * base)
        for lane in range(tallied):
            pairs[np.uint64(base + rows[v, lane])] += weights[v]
    return distances
