"""Filling given cells so as to keep many of the network's edges, in time near linear in them.

Vertices are ranked from the highest NSG degree down, and each rank has a *reach*: it is joined to
all other ranks below that. Finding the best ranking is NP-hard, so this anneals swaps.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.kernels import lean

_Ranks = NDArray[np.int32]

_STAGES = 12
_HOT, _COLD = 0.5, 0.1
_TRIALS_AT_ONCE = 2**13
_MOST_FOR_TWO_STARTS = 2 * 10**6  # Edges.


def best_ranking(graph: Graph, reach: _Ranks) -> _Ranks:
    """Return the vertices by rank. The generator is fixed, so the answer is too."""
    size, rng = graph.n_vertices + 2 * graph.n_edges, np.random.default_rng(0)
    tails, heads = graph.edges().T

    def kept(order: _Ranks) -> int:
        rank = _inverse(order)
        return int(np.count_nonzero(rank[tails] < reach[rank][heads]))

    by_degree = np.argsort(-graph.degrees, kind="stable").astype(np.int32)
    if (plain := kept(by_degree)) == min(graph.n_edges, (reach.sum(dtype=int) - _core(reach)) // 2):
        return by_degree
    found, work = [(plain, by_degree)], min(4000 * size, 2e7 + 30 * size, 5e7 + size) / _STAGES
    for start in _starts(graph, reach, by_degree):
        order, rank = start.copy(), _inverse(start)
        state = graph.offsets, graph.neighbours, by_degree, reach, order, rank
        for temperature in (*np.geomspace(_HOT, _COLD, _STAGES - 2), 0.0, 0.0):
            left = work
            while left > 0:
                uniforms = rng.random((min(int(left) // 16 + 1, _TRIALS_AT_ONCE), 5))
                left -= _swap(*state, uniforms, float(temperature), left)
        found += [(kept(order), order), (kept(start), start)]
    return max(found, key=lambda pair: pair[0])[1]


def _core(reach: _Ranks) -> int:
    """Count the vertices in cliques."""
    return int(np.count_nonzero(reach > np.arange(len(reach))))


def _starts(graph: Graph, reach: _Ranks, by_degree: _Ranks) -> Iterator[_Ranks]:
    """Yield a ranking with hubs for its core and, unless it is huge, one with a dense part.

    Outside the core, a vertex goes by its neighbours inside, most of all those low down.
    """
    linked, core = np.flatnonzero(graph.degrees), _core(reach)

    def summed(values: NDArray[np.float32]) -> NDArray[np.float32]:
        sums = np.zeros_like(values)
        sums[linked] = np.add.reduceat(values[graph.neighbours], graph.offsets[linked])
        return sums

    def ranked(score: NDArray[np.float32]) -> _Ranks:
        return by_degree[np.argsort(-score[by_degree], kind="stable")]

    def around(leaders: _Ranks) -> _Ranks:
        weights = np.zeros(graph.n_vertices, np.float32)
        weights[leaders] = np.where(reach[:core] < graph.n_vertices, 1 + np.arange(core) / core, 0)
        score = summed(weights)
        score[leaders] = np.inf
        return ranked(score)

    yield around(by_degree[:core])
    if graph.n_edges > _MOST_FOR_TWO_STARTS:
        return
    # Power iteration settles on a dense part, if no vertex counts for more than the core's last.
    score = graph.degrees.astype(np.float32)
    for _ in range(24 if graph.n_edges < 300_000 else 4):
        score = summed(np.minimum(score / max(np.partition(score, -core)[-core], 1e-9), 1) ** 2)
    yield around(ranked(score)[:core])


def _inverse(order: _Ranks) -> _Ranks:
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return rank


@lean
def _swap(
    offsets: _Ranks,
    neighbours: _Ranks,
    by_degree: _Ranks,
    reach: _Ranks,
    order: _Ranks,
    rank: _Ranks,
    uniforms: NDArray[np.float64],
    temperature: float,
    most_work: float,
) -> int:
    """Try a swap for each row of `uniforms`, and return the work that it took.

    Most move a vertex just far enough up to keep one more of its edges. Ranks are drawn
    log-uniformly, as the first few matter most.
    """
    work, scale = 0, math.log(len(order) + 1)
    for trial in range(len(uniforms)):
        work += 16
        anchor = np.int64(math.exp(scale * uniforms[trial, 0])) - 1
        first, end = offsets[order[anchor]], offsets[order[anchor] + 1]
        if uniforms[trial, 1] < 0.8 and first < end and reach[anchor]:
            u = neighbours[first + np.int64((end - first) * uniforms[trial, 2])]
            target = reach[anchor] - np.int64((reach[anchor] + 1.0) ** uniforms[trial, 3])
        else:
            u = (by_degree if uniforms[trial, 2] < 0.3 else order)[anchor]
            target = np.int64(math.exp(scale * uniforms[trial, 3])) - 1
        v, source, change = order[target], rank[u], np.int64(0)
        if reach[source] == reach[target]:
            continue
        for turn in range(2):
            mover, other = (u, v) if turn else (v, u)
            old, new = reach[rank[mover]], reach[rank[other]]
            for edge in range(offsets[mover], offsets[mover + 1]):
                if neighbours[edge] != other:
                    place = rank[neighbours[edge]]
                    change += np.int64(place < new) - np.int64(place < old)
            work += offsets[mover + 1] - offsets[mover]
        if change >= 0 or change > temperature * math.log(1 - uniforms[trial, 4]):
            order[source], order[target], rank[u], rank[v] = v, u, target, source
        if work > most_work:
            break
    return work
