"""Trying every NSG, as chains that each take a share of the ranks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.arrays import Cells, edge_count
from nsgkit.cells.constraints import Constraints, Limits
from nsgkit.cells.measure import Measure
from nsgkit.cells.space import Layout, unrank
from nsgkit.engine.driver import Driver
from nsgkit.engine.landscape import descent
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import lean
from nsgkit.kernels.pointers import caller
from nsgkit.strategies import Candidate
from nsgkit.strategies.blame import blaming
from nsgkit.strategies.chain import BEST_ENERGY, ENERGY, TRACE_COLUMNS, Chain
from nsgkit.strategies.trials import MEASURE

_Floats = NDArray[np.float64]

FEW = 256  # So many NSGs take less time in Python than loading a kernel does.

_LEAST_SHARE = 2**17  # Some hundredths of a second, beside which a chain's set-up is small.
_MOST_SHARES = 64
_STRIDE = 256  # A row of the trace for each NSG would cost as much as a closed form.
_MOST_STRIDES = 256  # In one call, so that the energies fit a processor's cache.

_call_measure = caller(MEASURE)


class Enumerator(Chain):
    """A chain that visits the NSGs of some ranks in turn, whatever the temperature.

    An NSG that breaks a constraint counts as nan. With a `measure`, an NSG that is worse than the
    best so far may get a mere lower bound.

    Attributes:
        ranks: Those that it has still to visit.
        has_answer: Whether any NSG so far was allowed and had a distance.
    """

    def __init__(
        self,
        constraints: Constraints,
        ranks: range,
        energy_of: Callable[[NSG], float],
        measure: Measure | None,
    ) -> None:
        self.ranks = ranks
        self.compiled = measure is not None
        self.stride = min(_STRIDE, len(ranks)) if measure else 1
        self._constraints = constraints
        self._space = constraints.space
        self._energy_of = energy_of
        self._measure = measure
        self._cells = self._space.new_cells()
        self._work = measure.kernel.new_work(len(self._cells)) if measure else np.empty(0)
        self._least = math.inf
        self._best_rank = ranks.start
        self.has_answer = False

    @property
    def energy(self) -> float:
        return self._least

    @property
    def best_energy(self) -> float:
        return self._least

    def best(self) -> Candidate:
        return Candidate(self.nsg(self._best_rank), self._least)

    def branch(self, rng: np.random.Generator) -> Chain:
        raise TypeError("An enumeration has no branches.")

    def trial_change(self) -> float:
        raise TypeError("An enumeration takes no random steps.")

    def advance(self, temperatures: _Floats, goal: float) -> _Floats:
        stride = self.stride
        strides = min(len(temperatures), len(self.ranks) // stride, _MOST_STRIDES)
        energies = self._energies(self.ranks[: strides * stride], goal)
        leasts = np.fmin.reduce(energies.reshape(-1, stride), axis=1, initial=self._least)
        leasts = np.minimum.accumulate(leasts)
        strides = min(len(leasts), int(np.count_nonzero(leasts > goal)) + 1)
        self.keep(self.ranks.start, energies[: strides * stride])
        self.ranks = self.ranks[strides * stride :]
        self.stride = max(min(stride, len(self.ranks)), 1)

        trace = np.zeros((strides, TRACE_COLUMNS))
        trace[:, ENERGY] = trace[:, BEST_ENERGY] = leasts[:strides]
        return trace

    def keep(self, first: int, energies: _Floats) -> None:
        """Take note of the energies of the ranks from `first`. Of equals, the first stands."""
        least = float(np.fmin.reduce(energies, initial=math.nan))
        if least < self._least or (least == math.inf and not self.has_answer):
            self._least = least
            self._best_rank = first + int(np.argmax(energies == least))
            self.has_answer = True

    def nsg(self, rank: int) -> NSG:
        """Return the NSG of a rank."""
        return self._space.nsg(rank, compiled=(self._space.count or 0) > FEW)

    def _energies(self, ranks: range, goal: float) -> _Floats:
        if self._measure is None:
            return np.fromiter(self._in_python(ranks, goal), float)
        space = self._space
        energies = np.empty(len(ranks))
        with blaming(self._measure.distance):
            _evaluate(
                ranks.start,
                space.ways,
                space.layout,
                self._constraints.limits,
                self._constraints.n_edges is not None and space.n_edges is None,
                self._cells,
                self._measure.address,
                self._measure.kernel.data,
                self._work,
                self._least,
                energies,
            )
        return energies

    def _in_python(self, ranks: range, goal: float) -> Iterator[float]:
        is_free = self._constraints.is_free
        for nsg in map(self.nsg, ranks):
            energy = self._energy_of(nsg) if is_free or self._constraints.allows(nsg) else math.nan
            yield energy
            if energy <= goal:
                return


def shares(count: int) -> list[range]:
    """Divide the ranks among chains, in a way that does not depend on the threads."""
    size = max(_LEAST_SHARE, -(-count // _MOST_SHARES))
    return [range(first, min(first + size, count)) for first in range(0, count, size)]


def enumerate_with(driver: Driver, chains: Sequence[Enumerator]) -> bool:
    """Run the chains, and tell whether they visited all their ranks."""
    entries = [(chain, descent(len(chain.ranks))) for chain in chains]
    driver.race("enumerating", entries, parallel=chains[0].compiled, patience=False)
    return not any(chain.ranks for chain in chains)


@lean
def _evaluate(
    first: int,
    ways: NDArray[np.int64],
    layout: Layout,
    limits: Limits,
    counts_edges: bool,
    cells: Cells,
    measure: int,
    data: _Floats,
    work: _Floats,
    least: float,
    energies: _Floats,
) -> None:
    for place in range(len(energies)):
        count = unrank(first + place, ways, layout, cells)
        is_allowed = count <= limits.most_cells
        if counts_edges:
            is_allowed &= limits.fewest_edges <= edge_count(cells, count) <= limits.most_edges
        energy = math.nan
        if is_allowed:
            energy = _call_measure(measure, cells[:count], least, data, work)
        if energy < least:
            least = energy
        energies[place] = energy
