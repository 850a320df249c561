"""Filling given cells so as to keep many of the network's edges, in time near linear in them.

Vertices are ranked from the highest NSG degree down, and each rank has a *reach*: it is joined to
all other ranks below that. The *core* is the ranks in cliques. Finding the best ranking is NP-hard,
so this anneals swaps.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.kernels import inline, lean

_Ranks = NDArray[np.int32]
_Scores = NDArray[np.float32]

_TEMPERATURES = (*np.geomspace(0.5, 0.1, 10).tolist(), 0.0, 0.0)  # In edges.

# Work is counted in edges looked at. The budget is the least of these lines, each a fixed amount
# and an amount for each vertex and arc: ample for a small network, and linear for a huge one.
_BUDGETS = (0, 4000), (2e7, 30), (5e7, 1)
_WORK_OF_A_TRIAL = 16  # Before it looks at any edge.
_TRIALS_AT_ONCE = 2**13

# The uniform numbers that one trial takes.
_ANCHOR, _KIND, _MOVER, _TARGET, _ACCEPTANCE = range(5)
_UNIFORMS = 5
_AIMED_SHARE = 0.8  # Of the trials. These gain an edge for sure, and the others explore.
_HUB_SHARE = 0.3  # Of those others. These move a hub, wherever it has got to.

# In edges. Above the first, the start from a dense part is rough. Above the second, there is none.
_MOST_FOR_ALL_ITERATIONS = 300_000
_MOST_FOR_TWO_STARTS = 2 * 10**6
_ALL_ITERATIONS = 24
_FEW_ITERATIONS = 4
_LEAST_DIVISOR = 1e-9


class _Ranking(NamedTuple):
    """A network and a ranking of its vertices, as the kernels see them.

    Attributes:
        offsets: As in a `Graph`.
        neighbours: As in a `Graph`.
        by_degree: The vertices by falling degree.
        reach: Each rank's reach.
        order: The vertex at each rank.
        rank: The rank of each vertex.
    """

    offsets: _Ranks
    neighbours: _Ranks
    by_degree: _Ranks
    reach: _Ranks
    order: _Ranks
    rank: _Ranks


def best_ranking(graph: Graph, reach: _Ranks) -> _Ranks:
    """Return the vertices by rank. The generator is fixed, so the answer is too."""
    tails, heads = graph.edges().T

    def kept(order: _Ranks) -> int:
        rank = _inverse(order)
        return int(np.count_nonzero(rank[tails] < reach[rank][heads]))

    by_degree = np.argsort(-graph.degrees, kind="stable").astype(np.int32)
    kept_by_degree = kept(by_degree)
    nsg_edges = (reach.sum(dtype=int) - _core_size(reach)) // 2
    if kept_by_degree == min(graph.n_edges, nsg_edges):
        return by_degree

    rng = np.random.default_rng(0)
    found = [(kept_by_degree, by_degree)]
    for start in _starts(graph, reach, by_degree):
        order = start.copy()
        ranking = _Ranking(
            graph.offsets, graph.neighbours, by_degree, reach, order, _inverse(order)
        )
        _anneal(ranking, rng)
        found += [(kept(order), order), (kept(start), start)]
    _, best = max(found, key=lambda pair: pair[0])
    return best


def _core_size(reach: _Ranks) -> int:
    return int(np.count_nonzero(reach > np.arange(len(reach))))


def _inverse(order: _Ranks) -> _Ranks:
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return rank


def _starts(graph: Graph, reach: _Ranks, by_degree: _Ranks) -> Iterator[_Ranks]:
    """Yield a ranking with hubs for its core and, unless it is huge, one with a dense part."""
    core_size = _core_size(reach)
    yield _around(by_degree[:core_size], graph, reach, by_degree)
    if graph.n_edges <= _MOST_FOR_TWO_STARTS:
        dense_part = _by_score(_density_scores(graph, core_size), by_degree)[:core_size]
        yield _around(dense_part, graph, reach, by_degree)


def _around(core: _Ranks, graph: Graph, reach: _Ranks, by_degree: _Ranks) -> _Ranks:
    """Rank a core first, and the others by their neighbours in it, most of all those low down."""
    ranks = np.arange(len(core))
    is_joined_to_all = reach[ranks] >= graph.n_vertices  # Its edges are kept in any order.
    weights = np.zeros(graph.n_vertices, np.float32)
    weights[core] = np.where(is_joined_to_all, 0, 1 + ranks / len(core))
    scores = _neighbour_sums(graph, weights)
    scores[core] = np.inf
    return _by_score(scores, by_degree)


def _density_scores(graph: Graph, core_size: int) -> _Scores:
    """Power iteration settles on a dense part, if no vertex outweighs the last of the core."""
    is_small = graph.n_edges < _MOST_FOR_ALL_ITERATIONS
    scores = graph.degrees.astype(np.float32)
    for _ in range(_ALL_ITERATIONS if is_small else _FEW_ITERATIONS):
        last_of_core = np.partition(scores, -core_size)[-core_size]
        capped = np.minimum(scores / max(last_of_core, _LEAST_DIVISOR), 1)
        scores = _neighbour_sums(graph, capped**2)
    return scores


def _neighbour_sums(graph: Graph, values: _Scores) -> _Scores:
    linked = np.flatnonzero(graph.degrees)
    sums = np.zeros_like(values)
    sums[linked] = np.add.reduceat(values[graph.neighbours], graph.offsets[linked])
    return sums


def _by_score(scores: _Scores, by_degree: _Ranks) -> _Ranks:
    """Rank the vertices by falling score, and equals by falling degree."""
    return by_degree[np.argsort(-scores[by_degree], kind="stable")]


def _anneal(ranking: _Ranking, rng: np.random.Generator) -> None:
    size = len(ranking.order) + len(ranking.neighbours)
    budget = min(fixed + each * size for fixed, each in _BUDGETS)
    for temperature in _TEMPERATURES:
        left = budget / len(_TEMPERATURES)
        while left > 0:
            n_trials = min(int(left) // _WORK_OF_A_TRIAL + 1, _TRIALS_AT_ONCE)
            left -= _try_swaps(ranking, rng.random((n_trials, _UNIFORMS)), temperature, left)


@lean
def _try_swaps(
    ranking: _Ranking, uniforms: NDArray[np.float64], temperature: float, most_work: float
) -> int:
    """Try a swap for each row of `uniforms`, and return the work that it took.

    An aimed trial moves a neighbour of the *anchor* just far enough up to be within its reach.
    Ranks are drawn log-uniformly, as the first few matter most.
    """
    offsets, neighbours, by_degree, reach, order, rank = ranking
    log_order = math.log(len(order) + 1)
    work = 0
    for trial in range(len(uniforms)):
        work += _WORK_OF_A_TRIAL
        anchor = math.trunc(math.exp(log_order * uniforms[trial, _ANCHOR])) - 1
        mover = order[anchor]
        degree = _degree(offsets, mover)
        for_mover = uniforms[trial, _MOVER]
        for_target = uniforms[trial, _TARGET]
        if uniforms[trial, _KIND] < _AIMED_SHARE and degree and reach[anchor]:
            mover = neighbours[offsets[mover] + math.trunc(degree * for_mover)]
            target = reach[anchor] - math.trunc(math.pow(reach[anchor] + 1.0, for_target))
        else:
            if for_mover < _HUB_SHARE:
                mover = by_degree[anchor]
            target = math.trunc(math.exp(log_order * for_target)) - 1

        source = rank[mover]
        here = reach[source]
        there = reach[target]
        if here == there:
            continue
        other = order[target]
        gain = _gain(offsets, neighbours, rank, mover, other, here, there)
        gain += _gain(offsets, neighbours, rank, other, mover, there, here)
        work += _degree(offsets, mover) + _degree(offsets, other)
        if gain >= 0 or gain > temperature * math.log(1 - uniforms[trial, _ACCEPTANCE]):
            order[source] = other
            order[target] = mover
            rank[mover] = target
            rank[other] = source
        if work > most_work:
            break
    return work


@inline
def _gain(
    offsets: _Ranks,
    neighbours: _Ranks,
    rank: _Ranks,
    vertex: int,
    other: int,
    old_reach: int,
    new_reach: int,
) -> int:
    """Return how many more of its edges a vertex keeps if it takes another's reach."""
    gain = 0
    for arc in range(offsets[vertex], offsets[vertex + 1]):
        neighbour = neighbours[arc]
        if neighbour != other:
            its_rank = rank[neighbour]
            gain += 1 if its_rank < new_reach else 0
            gain -= 1 if its_rank < old_reach else 0
    return gain


@inline
def _degree(offsets: _Ranks, vertex: int) -> int:
    degree: int = offsets[vertex + 1] - offsets[vertex]
    return degree
