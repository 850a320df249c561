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

import nsgkit
from nsgkit_builtin.null_models.bit_trades import BitTrades
from nsgkit_builtin.null_models.list_trades import ListTrades
from nsgkit_builtin.null_models.rounds import Round
from nsgkit_builtin.null_models.stacks import Stack, one_sample

# The rounds between two samples, for each doubling of a side's vertices. With these, successive
# samples of real webs are uncorrelated: see tests/benchmarks/mixing.py.
_SMALLER_SIDE = 2.5
_LARGER_SIDE = 0.75
_ONE_MODE = 2.0

_BURN_IN = 4  # The samples that each chain discards.


class Degrees(nsgkit.NullModel):
    """Every network with the same degrees is equally likely."""

    name = "degrees"
    keeps = "the degrees"
    interpretation = (
        "The degrees null keeps every degree, so it asks whether the network is more nested than "
        "its degrees alone make it. Most webs are not, though they look nested against density."
    )

    def sample(self, graph: nsgkit.Graph, rng: np.random.Generator) -> nsgkit.Graph:
        return graph if _is_nested(graph) else one_sample(Curveball, graph, rng)

    def sampler(self, graph: nsgkit.Graph) -> nsgkit.NullSampler:
        return Curveball(graph)

    def why_fixed(self, graph: nsgkit.Graph) -> str:
        if _is_nested(graph):
            return "The network is perfectly nested, and no other has the same degrees."
        return ""


class Curveball(nsgkit.NullSampler):
    """Chains that start at the graph, and trade on bits or on lists, whichever is quicker."""

    def __init__(self, graph: nsgkit.Graph) -> None:
        rounds = np.array(_rounds_between_samples(graph), np.int64).reshape(-1, len(Round._fields))
        ways: list[BitTrades | ListTrades] = [BitTrades(graph, rounds), ListTrades(graph, rounds)]
        self._offsets = graph.offsets
        self._trades = min(ways, key=lambda way: way.seconds)
        self.seconds = self._trades.seconds
        self.discarded = _BURN_IN * self._trades.lanes

    def run(self, seed: int, count: int) -> Iterator[Stack]:
        for neighbours in self._trades.walk(seed, _BURN_IN, count):
            yield self._offsets[None].repeat(len(neighbours), axis=0), neighbours


def _is_nested(graph: nsgkit.Graph) -> bool:
    """Tell whether a graph is an NSG or a chain graph, which alone are fixed by their degrees."""
    if not graph.n_edges:
        return True
    if graph.sides is None:
        try:
            nsgkit.NSG.from_graph(graph)
        except nsgkit.GraphError:
            return False
        return True
    rows = np.sort(graph.degrees[graph.sides == 0])
    columns = np.sort(graph.degrees[graph.sides == 1])[::-1]
    # In a chain graph, column k from the fullest is joined to the rows with more than k links.
    conjugate = len(rows) - np.searchsorted(rows, np.arange(len(columns)), side="right")
    return bool((conjugate == columns).all())


def _rounds_between_samples(graph: nsgkit.Graph) -> tuple[Round, ...]:
    """Plan the rounds of each side. Vertices without links come last, and take no part."""
    degrees = graph.degrees
    if graph.sides is None:
        return _rounds(0, int(np.count_nonzero(degrees)), _ONE_MODE)
    n_rows = graph.n_vertices - int(np.count_nonzero(graph.sides))
    linked_rows = int(np.count_nonzero(degrees[:n_rows]))
    linked_columns = int(np.count_nonzero(degrees[n_rows:]))
    if linked_rows <= linked_columns:
        larger = _rounds(n_rows, linked_columns, _LARGER_SIDE)
        smaller = _rounds(0, linked_rows, _SMALLER_SIDE)
    else:
        larger = _rounds(0, linked_rows, _LARGER_SIDE)
        smaller = _rounds(n_rows, linked_columns, _SMALLER_SIDE)
    return larger + smaller


@lru_cache(256)
def _rounds(first: int, size: int, per_doubling: float) -> tuple[Round, ...]:
    """Share out the distances up to half the side among its rounds, the short ones most finely."""
    if size <= 1:
        return ()
    n_rounds = math.ceil(per_doubling * math.log2(size))
    power = max(math.log10(size), 2)
    bounds = [1 + size // 2 * (k / n_rounds) ** power for k in range(n_rounds + 1)]
    return tuple(
        Round(first, size, least=int(low), choices=max(math.ceil(high) - int(low), 1))
        for low, high in pairwise(bounds)
    )
