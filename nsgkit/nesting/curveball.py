"""The `degrees` null model: a walk by curveball trades over the graphs with given degrees.

Two vertices of one side deal out again, at random, the neighbours that only one of them has. That
keeps the uniform distribution whichever two they are, so they need not be drawn at random. A round
pairs each vertex with the one a certain distance on in the order of degree. Short distances mix
the hubs, which hardly change by trading with leaves. Long ones carry links between the degrees.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np

from nsgkit.annealing.starts import as_nsg
from nsgkit.graphs.graph import Graph
from nsgkit.nesting.bit_trades import BitTrades
from nsgkit.nesting.list_trades import ListTrades
from nsgkit.nesting.stacks import Stack

_Round = tuple[int, int, int, int]  # First vertex, vertices, least distance, choices of distance.

# The rounds between two samples, for each doubling of a side's vertices.
_SMALLER_SIDE, _LARGER_SIDE, _ONE_MODE = 2.5, 0.75, 2.0
_BURN_IN = 4  # The samples that each chain discards.


class Curveball:
    """Chains that start at the graph. Its rows must come first, and each side by falling degree."""

    def __init__(self, graph: Graph) -> None:
        self._graph, degrees = graph, graph.degrees
        if graph.sides is None:
            self.is_fixed = as_nsg(graph) is not None
            rounds = _rounds(0, int(np.count_nonzero(degrees)), _ONE_MODE)
        else:
            n_rows = graph.n_vertices - int(np.count_nonzero(graph.sides))
            rows, columns = degrees[:n_rows], degrees[n_rows:]
            # Only a chain graph has column totals that are the conjugate of its row totals.
            conjugate = np.searchsorted(-rows, -np.arange(len(columns)))
            self.is_fixed = bool((conjugate == columns).all())
            sizes = [(int(np.count_nonzero(rows)), 0), (int(np.count_nonzero(columns)), n_rows)]
            (few, first), (many, second) = sorted(sizes)
            rounds = _rounds(second, many, _LARGER_SIDE) + _rounds(first, few, _SMALLER_SIDE)
        schedule = np.array(rounds, np.int64).reshape(-1, 4)
        ways: list[BitTrades | ListTrades]
        ways = [BitTrades(graph, schedule), ListTrades(graph, schedule)]
        self._trades = min(ways, key=lambda way: way.seconds)
        self.seconds, self.discarded = self._trades.seconds, _BURN_IN * self._trades.lanes

    def run(self, seed: np.uint64, count: int) -> Iterator[Stack]:
        """Yield so many samples, in stacks. Empty ones break up a long wait."""
        offsets = self._graph.offsets[None]
        for samples in self._trades.walk(seed, _BURN_IN, count):
            yield Stack.sealed(offsets.repeat(len(samples), axis=0), samples)


@lru_cache(256)
def _rounds(first: int, count: int, per_doubling: float) -> tuple[_Round, ...]:
    """Share out the distances up to half the side among its rounds, the short ones most finely."""
    if count < 2:
        return ()
    n_rounds, power = math.ceil(per_doubling * math.log2(count)), max(math.log10(count), 2)
    bounds = [1 + count // 2 * (k / n_rounds) ** power for k in range(n_rounds + 1)]
    return tuple(
        (first, count, int(low), max(math.ceil(high) - int(low), 1))
        for low, high in pairwise(bounds)
    )
