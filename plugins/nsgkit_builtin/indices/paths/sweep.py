"""Breadth-first search from 512 sources at once, one bit each.

A vertex keeps two bits for each source: (0, 0) until it is reached, and then (1, 0), (0, 1) or
(1, 1) for a distance of 0, 1 or 2 modulo 3. The ends of an edge differ by at most 1, so that is
enough to tell which is closer. Only the vertices on some source's front are visited at each
level, so the time grows with the number of different distances from the sources to a vertex.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit
from nsgkit.kernels.lanes import (
    WIDTH,
    any_set,
    fill,
    load,
    popcount,
    prefetch,
    store,
    total,
    zero_rows,
)
from nsgkit.runtime import require_memory, thread_count
from nsgkit_builtin.indices.jobs import Job
from nsgkit_builtin.indices.paths.core import BATCH, LANE_SOURCES, Core
from nsgkit_builtin.indices.paths.search import search

_Positions = NDArray[np.uint32]
_Counts = NDArray[np.int64]

_ALL_BITS = -1
_HALF = 32  # Two counts share a number, with so many bits each.
_ONE_IN_EACH_HALF = (1 << _HALF) + 1

_ARCS_BETWEEN_PAUSES = 5_000_000  # A few hundredths of a second.
_MOST_VISITS = BATCH // 4  # A visit by a whole batch costs about as much as four by one source.
_PUSH_COST = 3  # Pushing a front along an arc costs as much as pulling along so many.

# A row that is asked for so far ahead has arrived from memory when it is needed.
_ARCS_AHEAD = 192
_VERTICES_AHEAD = 24


class Flood(NamedTuple):
    """What a search from a batch of sources found. Source s has bit s % 64 of lane s // 64.

    Attributes:
        residues: Rows 2v and 2v + 1 hold the two bits of vertex v.
        sums: For each lane, the sum of the distances from its sources to all vertices.
    """

    residues: _Counts
    sums: _Counts


class _State(NamedTuple):
    offsets: _Positions
    neighbours: _Positions
    weights: _Counts
    residues: _Counts
    front: _Counts  # The sources that came to a vertex last.
    reached: _Counts  # Those that come to it next, and perhaps some that came before.
    queue: _Positions  # The vertices that have a new front.
    touched: _Positions  # Those that may have one next.
    listed: NDArray[np.uint8]  # Whether a vertex is among them.
    sums: _Counts
    pairs: _Counts


def flood(core: Core, sources: _Counts) -> Job[Flood]:
    """Search the core from up to `BATCH` of its vertices, which may lie anywhere, and repeat."""
    if visits(core, sources) < _MOST_VISITS:
        return flood_together(core, sources, np.zeros(0, np.int64))
    return _flood_singly(core, sources)


def compare_ends(core: Core, found: Flood) -> _Counts:
    """Count the sources that are closer to either end of each edge, in one number to `unpack`."""
    packed = np.empty(len(core.edges), np.int64)
    _compare_ends(core.edges.view(np.uint32).ravel(), found.residues, packed)
    return packed


def compare_sources(core: Core, found: Flood) -> _Counts:
    """Where sources 2i and 2i + 1 are neighbours, count the vertices closer to each, as row i."""
    halves = zero_rows(_HALF, np.int64)
    _compare_sources(core.weights, found.residues, halves)
    of_high_bits, of_low_bits = unpack(halves)
    by_bit_and_lane = np.concatenate([of_low_bits, of_high_bits])
    return by_bit_and_lane.T.reshape(-1, 2)


def unpack(packed: _Counts) -> tuple[_Counts, _Counts]:
    """Split the counts that `compare_ends` gives, or a sum of those."""
    return packed >> _HALF, packed & ((1 << _HALF) - 1)


def visits(core: Core, batches: _Counts) -> _Counts:
    """Predict at how many levels a vertex is on a front, for each row of sources."""
    distances = np.sort(core.landmarks[:, batches])
    levels: _Counts = 1 + np.count_nonzero(np.diff(distances), axis=-1).max(axis=0)
    return levels


def seconds(core: Core, levels: _Counts) -> NDArray[np.float64]:
    """Predict the time on one core to flood and compare ends, for each number of `visits`."""
    graph = core.graph
    nanoseconds = levels * (14 * graph.n_vertices + 2.2 * graph.n_edges) + 3 * graph.n_edges
    return 1e-4 + 1e-9 * graph.memory_penalty * nanoseconds


def random_seconds(core: Core) -> float:
    """Predict the same for a `flood` from random sources."""
    sources = np.random.default_rng(0).choice(core.anchors, BATCH)
    return float(seconds(core, np.minimum(visits(core, sources), _MOST_VISITS)))


def require_room(core: Core, edge_bytes: int = 32) -> None:
    """Refuse a sweep whose searches, one for each thread, would not fit in memory."""
    graph = core.graph
    one_search = (32 * WIDTH + 9) * graph.n_vertices + 8 * graph.n_edges
    require_memory(
        thread_count() * one_search + edge_bytes * graph.n_edges,
        f"Finding the distances among {graph.n_vertices:,} vertices",
        "Use fewer threads, or leave out wiener, szeged and co_pi.",
    )


def flood_together(core: Core, sources: _Counts, pairs: _Counts) -> Job[Flood]:
    """Move all the fronts at once. Unless `pairs` is empty, tally each distance there."""
    n = core.graph.n_vertices
    rows = zero_rows(4 * n, np.int64)
    state = _State(
        *core.graph.unsigned(),
        core.weights,
        residues=rows[: 2 * n],
        front=rows[2 * n : 3 * n],
        reached=rows[3 * n :],
        queue=np.empty(n + 1, np.uint32),
        touched=np.empty(n + 1, np.uint32),
        listed=np.zeros(n, np.uint8),
        sums=zero_rows(1, np.int64),
        pairs=pairs,
    )
    lane, bit = np.divmod(np.arange(len(sources)), LANE_SOURCES)
    np.bitwise_or.at(state.reached, (sources, lane), 1 << bit)
    starts = np.unique(sources)
    state.touched[: len(starts)] = starts
    level = 0
    count = len(starts)
    open_arcs = 2 * core.graph.n_edges
    while count:
        level, count, open_arcs = _advance(state, level, count, open_arcs)
        yield
    return Flood(state.residues, state.sums[0])


def _flood_singly(core: Core, sources: _Counts) -> Job[Flood]:
    """Where the fronts seldom coincide, as round a long cycle, there is nothing to share."""
    n = core.graph.n_vertices
    distance = np.empty(n, np.int32)
    order = np.empty(n, np.int32)
    found = Flood(zero_rows(2 * n, np.int64), np.zeros(WIDTH, np.int64))
    for lane, start in enumerate(range(0, len(sources), LANE_SOURCES)):
        bits = np.zeros((2, n), np.int64)
        for bit, source in enumerate(sources[start : start + LANE_SOURCES].tolist()):
            search(*core.graph, source, distance, order)
            found.sums[lane] += _record(distance, core.weights, bit, bits[0], bits[1])
            yield
        found.residues[:, lane] = bits.T.ravel()
    return found


@jit
def _record(
    distance: NDArray[np.int32], weights: _Counts, bit: int, low: _Counts, high: _Counts
) -> int:
    """Set one source's bits from its distances, and return their sum."""
    weighted = 0
    for v in range(len(distance)):
        code = np.int64(np.uint32(distance[v]) % np.uint32(3)) + 1
        low[v] |= (code & 1) << bit
        high[v] |= (code >> 1) << bit
        weighted += distance[v] * weights[v]
    return weighted


@jit
def _advance(state: _State, level: int, count: int, open_arcs: int) -> tuple[int, int, int]:
    """Go on for some levels from `count` touched vertices, and return where to resume.

    `open_arcs` is the total degree of the vertices that some source has yet to reach.
    """
    work = 0
    while count and work < _ARCS_BETWEEN_PAUSES:
        size, front_arcs, closed_arcs = _settle(state, level, count)
        open_arcs -= closed_arcs
        if level:
            _add_distances(state, level, size)
        if _PUSH_COST * front_arcs > open_arcs + len(state.listed):
            count = _pull(state)
        else:
            count = _push(state, size)
        level += 1
        work += front_arcs
    return level, count, open_arcs


@inline
def _settle(state: _State, level: int, count: int) -> tuple[int, int, int]:
    """Record the newly arrived sources, and queue their vertices.

    Return the size of the queue, its total degree, and that of the vertices now reached by all.
    Lists grow without a branch here: an entry is always written, and kept only if it is wanted.
    """
    residues = state.residues
    touched = state.touched
    code = level % 3 + 1
    low_mask = _ALL_BITS if code & 1 else 0
    high_mask = _ALL_BITS if code & 2 else 0
    size = front_arcs = closed_arcs = 0
    for place in range(count):
        soon = touched[min(place + _VERTICES_AHEAD, count - 1)]
        prefetch(residues, 2 * soon)
        prefetch(residues, 2 * soon + 1)
        prefetch(state.reached, soon)
        prefetch(state.front, soon)

        v = touched[place]
        low = load(residues, 2 * v)
        high = load(residues, 2 * v + 1)
        missing = (low | high) ^ _ALL_BITS
        new = load(state.reached, v) & missing
        store(residues, 2 * v, low | (new & low_mask))
        store(residues, 2 * v + 1, high | (new & high_mask))
        store(state.front, v, new)
        state.listed[v] = 0

        state.queue[np.uint32(size)] = v
        kept = 1 if any_set(new) else 0
        size += kept
        arcs: Any = kept * np.int64(state.offsets[v + 1] - state.offsets[v])
        front_arcs += arcs
        closed_arcs += 0 if any_set(missing ^ new) else arcs
    return size, front_arcs, closed_arcs


@inline
def _add_distances(state: _State, level: int, size: int) -> None:
    arrivals = fill(0)
    for v in state.queue[:size]:
        arrivals = arrivals + popcount(load(state.front, v)) * state.weights[v]
    store(state.sums, 0, load(state.sums, 0) + arrivals * level)
    if level < len(state.pairs):
        state.pairs[level] += total(arrivals)


@inline
def _push(state: _State, size: int) -> int:
    """Send each new front to its vertex's neighbours: the quicker way while fronts are few."""
    offsets = state.offsets
    reached = state.reached
    listed = state.listed
    count = 0
    for u in state.queue[:size]:
        new = load(state.front, u)
        for arc in range(offsets[u], offsets[u + 1]):
            v = state.neighbours[arc]
            store(reached, v, load(reached, v) | new)
            state.touched[np.uint32(count)] = v
            count += 0 if listed[v] else 1
            listed[v] = 1
    return count


@inline
def _pull(state: _State) -> int:
    """Let each vertex that misses a source gather its neighbours' fronts. Old ones do no harm."""
    offsets = state.offsets
    neighbours = state.neighbours
    front = state.front
    last_arc = len(neighbours) - 1
    count = 0
    for v in range(len(front)):
        arrived = load(state.residues, 2 * v) | load(state.residues, 2 * v + 1)
        if any_set(arrived ^ _ALL_BITS):
            gathered = fill(0)
            for arc in range(offsets[v], offsets[v + 1]):
                prefetch(front, neighbours[np.uint64(min(arc + _ARCS_AHEAD, last_arc))])
                gathered = gathered | load(front, neighbours[arc])
            store(state.reached, v, gathered)
            state.touched[np.uint32(count)] = v
            count += 1
    return count


@inline
def _closer(low_u: Any, high_u: Any, low_v: Any, high_v: Any) -> tuple[Any, Any]:
    """Mark where u is closer, and where v is. A step turns (low, high) into (high, low ^ high)."""
    differ = (low_u ^ low_v) | (high_u ^ high_v)
    to_v = differ & ((low_v ^ high_u) | (high_v ^ low_u ^ high_u))
    return differ ^ to_v, to_v


@jit
def _compare_ends(ends: _Positions, residues: _Counts, packed: _Counts) -> None:
    for edge in range(len(packed)):
        u = ends[2 * edge]
        v = ends[2 * edge + 1]
        low_u = load(residues, 2 * u)
        high_u = load(residues, 2 * u + 1)
        to_u, to_v = _closer(low_u, high_u, load(residues, 2 * v), load(residues, 2 * v + 1))
        packed[edge] = total(popcount(to_u) * (1 << _HALF) + popcount(to_v))


@jit
def _compare_sources(weights: _Counts, residues: _Counts, halves: _Counts) -> None:
    """Row b counts for the sources at bits b and b + 32, in the two halves of each number."""
    for v, weight in enumerate(weights):
        low = load(residues, 2 * v)
        high = load(residues, 2 * v + 1)
        to_even, to_odd = _closer(low, high, low >> 1, high >> 1)
        for bit in range(0, _HALF, 2):
            of_even = ((to_even >> bit) & _ONE_IN_EACH_HALF) * weight
            of_odd = ((to_odd >> bit) & _ONE_IN_EACH_HALF) * weight
            store(halves, bit, load(halves, bit) + of_even)
            store(halves, bit + 1, load(halves, bit + 1) + of_odd)
