"""Curveball trades on lists of neighbours, for any graph."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.kernels import inline, jit
from nsgkit.nesting.random_bits import STRIDE, random_below
from nsgkit.nesting.stacks import STEP_SECONDS, stack_height

# Kernels index with unsigned numbers, which spares them the check for an index from the end.
_Places = NDArray[np.uint32]

_ONE = np.uint64(1)


class ListTrades:
    """One chain at a time."""

    lanes = 1

    def __init__(self, graph: Graph, rounds: NDArray[np.int64]) -> None:
        self._graph, self._rounds = graph, rounds
        arcs = graph.n_edges * (2 if graph.sides is None else 1)
        per_arc = 5e-9 * min(1 + arcs / 2e5, 6)  # A large graph outgrows the caches.
        self.seconds = 2e-8 * float(rounds[:, 1].sum()) + per_arc * arcs * len(rounds)

    def walk(self, seed: np.uint64, burn_in: int, count: int) -> Iterator[NDArray[np.int32]]:
        """Yield the samples' neighbours, a stack at a time. Empty ones break up a long wait."""
        graph, state, height = self._graph, np.array([seed]), stack_height(self._graph)
        offsets, heads = graph.offsets.astype(np.uint32), graph.neighbours.astype(np.uint32)
        back = graph.derived(_reverse_arcs).copy()
        n_steps = math.ceil(self.seconds / STEP_SECONDS)
        n_parts = 1 if height > 1 else min(n_steps, len(self._rounds))
        for start in range(-burn_in, count, height):
            samples = np.empty((min(height, count - start), len(heads)), np.int32)
            for part, rounds in enumerate(np.array_split(self._rounds, n_parts), 1):
                _walk(offsets, heads, back, rounds, state, samples)
                yield samples[max(-start, 0) :] if part == n_parts else samples[:0]


def _reverse_arcs(graph: Graph) -> _Places:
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
    mark, pool = np.zeros(len(offsets), np.uint64), np.zeros(len(offsets), np.uint32)
    stamp, counter = np.uint64(0), state[0]
    for k in range(len(samples)):
        for r in range(len(rounds)):
            first, count, least, choices = rounds[r, 0], rounds[r, 1], rounds[r, 2], rounds[r, 3]
            counter += STRIDE
            other = least + np.int64(random_below(counter, choices))
            for one in range(count):
                u, v = np.uint64(first + min(one, other)), np.uint64(first + max(one, other))
                stamp += _ONE
                counter = _trade(offsets, heads, back, u, v, mark, stamp, pool, counter)
                other = other + 1 if other + 1 < count else 0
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
    """Pool the arcs to the neighbours of v alone and then of u alone, and deal v's share anew."""
    for arc in range(offsets[u], offsets[u + _ONE]):
        mark[heads[arc]] = stamp
    mark[u], size = stamp, np.uint64(0)  # An edge between the two stays.
    for arc in range(offsets[v], offsets[v + _ONE]):
        pool[size] = arc
        size += np.uint64(mark[heads[arc]] != stamp)
        mark[heads[arc]] = 0
    mark[v], share = 0, size
    if share:
        for arc in range(offsets[u], offsets[u + _ONE]):
            pool[size] = arc
            size += np.uint64(mark[heads[arc]] == stamp)
        for dealt in range(share):
            counter += STRIDE
            card = np.uint64(dealt) + random_below(counter, size - np.uint64(dealt))
            a, b = pool[dealt], pool[card]
            heads[a], heads[b], back[a], back[b] = heads[b], heads[a], back[b], back[a]
            heads[back[a]], heads[back[b]] = v, v if card < share else u
            back[back[a]], back[back[b]] = a, b
    return counter
