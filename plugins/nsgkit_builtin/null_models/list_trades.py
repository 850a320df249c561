"""Curveball trades on lists of neighbours, for any graph."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, jit
from nsgkit_builtin.null_models.random_bits import STRIDE, random_below
from nsgkit_builtin.null_models.rounds import FIRST, SIZE, draw_distance
from nsgkit_builtin.null_models.stacks import STEP_SECONDS, stack_height

# Kernels index with unsigned numbers, which spares them the check for an index from the end.
_Places = NDArray[np.uint32]

_ONE = np.uint64(1)

_SECONDS_PER_TRADE = 2e-8
_SECONDS_PER_ARC = 5e-9
# An arc takes that long again for every so many in the graph, as they outgrow the caches.
_ARCS_IN_CACHE = 2e5
_WORST_SLOWDOWN = 6


class ListTrades:
    """One chain at a time."""

    lanes = 1

    def __init__(self, graph: nsgkit.Graph, rounds: NDArray[np.int64]) -> None:
        self._graph = graph
        self._rounds = rounds
        arcs = 2 * graph.n_edges if graph.sides is None else graph.n_edges  # Those of one side.
        per_arc = _SECONDS_PER_ARC * min(1 + arcs / _ARCS_IN_CACHE, _WORST_SLOWDOWN)
        n_trades = float(rounds[:, SIZE].sum())
        self.seconds = _SECONDS_PER_TRADE * n_trades + per_arc * arcs * len(rounds)

    def walk(self, seed: int, burn_in: int, count: int) -> Iterator[NDArray[np.int32]]:
        """Yield the samples' neighbours, a stack at a time. Empty ones break up a long wait."""
        graph = self._graph
        state = np.array([seed], np.uint64)
        offsets = graph.offsets.astype(np.uint32)
        heads = graph.neighbours.astype(np.uint32)
        back = graph.derived(_reverse_arcs).copy()
        height = stack_height(graph)
        n_parts = 1
        if height == 1:  # Even one sample may be a long wait, so its rounds are made in parts.
            n_parts = min(math.ceil(self.seconds / STEP_SECONDS), len(self._rounds))
        *earlier_parts, last_part = np.array_split(self._rounds, n_parts)
        for start in range(-burn_in, count, height):
            samples = np.empty((min(height, count - start), len(heads)), np.int32)
            for rounds in earlier_parts:
                _walk(offsets, heads, back, rounds, state, samples)
                yield samples[:0]
            _walk(offsets, heads, back, last_part, state, samples)
            n_discarded = max(-start, 0)
            yield samples[n_discarded:]


def _reverse_arcs(graph: nsgkit.Graph) -> _Places:
    """Return the place of each arc's reverse, which the kernels call `back`."""
    return np.argsort(graph.neighbours, kind="stable").astype(np.uint32)


@jit
def _walk(
    offsets: _Places,
    heads: _Places,
    back: _Places,
    rounds: NDArray[np.int64],
    state: NDArray[np.uint64],
    samples: NDArray[np.int32],
) -> None:
    """Fill each sample after making all the rounds."""
    mark = np.zeros(len(offsets), np.uint64)
    pool = np.zeros(len(offsets), np.uint32)
    stamp = np.uint64(0)  # Each trade marks with a new one, so the marks need no clearing.
    counter = state[0]
    for k in range(len(samples)):
        for number in range(len(rounds)):
            first = rounds[number, FIRST]
            size = rounds[number, SIZE]
            counter += STRIDE
            other = draw_distance(rounds, number, counter)
            for one in range(size):
                u = np.uint64(first + min(one, other))
                v = np.uint64(first + max(one, other))
                stamp += _ONE
                counter = _trade(offsets, heads, back, u, v, mark, stamp, pool, counter)
                other = other + 1 if other + 1 < size else 0
        for arc in range(len(heads)):
            samples[k, arc] = heads[arc]
    state[0] = counter


@inline
def _trade(
    offsets: _Places,
    heads: _Places,
    back: _Places,
    u: Any,
    v: Any,
    mark: NDArray[np.uint64],
    stamp: Any,
    pool: _Places,
    counter: Any,
) -> Any:
    """Pool the arcs to the neighbours of v alone and then of u alone, and deal v's share anew.

    Every arc is written to the pool, which grows only if it belongs there. A branch in place of
    that would be mispredicted too often.
    """
    for arc in range(offsets[u], offsets[u + _ONE]):
        mark[heads[arc]] = stamp
    mark[u] = stamp  # An edge between the two stays.
    size = np.uint64(0)
    for arc in range(offsets[v], offsets[v + _ONE]):
        pool[size] = arc
        size += np.uint64(mark[heads[arc]] != stamp)
        mark[heads[arc]] = 0
    mark[v] = 0
    share = size
    if share:
        for arc in range(offsets[u], offsets[u + _ONE]):
            pool[size] = arc
            size += np.uint64(mark[heads[arc]] == stamp)
        for dealt in range(share):
            counter += STRIDE
            card = np.uint64(dealt) + random_below(counter, size - np.uint64(dealt))
            own = pool[dealt]
            drawn = pool[card]
            heads[own], heads[drawn] = heads[drawn], heads[own]
            back[own], back[drawn] = back[drawn], back[own]
            heads[back[own]] = v
            heads[back[drawn]] = v if card < share else u
            back[back[own]] = own
            back[back[drawn]] = drawn
    return counter
