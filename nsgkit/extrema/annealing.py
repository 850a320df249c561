"""Annealing for an extremum: a knock-out among many chains, or a user's schedule."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.chain import CellChain
from nsgkit.cells.constraints import Constraints
from nsgkit.cells.measure import Measure
from nsgkit.cells.problem import Problem
from nsgkit.engine.driver import Driver, Search
from nsgkit.engine.landscape import landscape_of
from nsgkit.extrema import starts
from nsgkit.extrema.moves import Moves
from nsgkit.extrema.objective import Objective, reach
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Cooling, Perturbation
from nsgkit.strategies.chain import Chain

RESTARTS = 16  # Under a user's schedule: the best corners, and as many of the other starts.

_CORNERS = 8
_EVEN = 24
# For each round: how many chains run, and their share of all the steps.
_ROUNDS = (32, 0.1), (32, 0.25), (16, 0.25), (8, 0.2), (4, 0.15), (2, 0.05)
_STEPS_PER_VERTEX = 40_000
_MOST_WORK = 2 * 10**9  # In steps times vertices, which holds a search to some seconds.
_PYTHON_SHARE = 0.02  # Of those steps, when a plugin is not compiled.
_HEATS = 1.0, 0.3, 0.1, 0.03  # As multiples of a small rise from the leader.
_COOLING = 0.03  # The last temperature of a round, as a part of its first.
_SAMPLES = 256
_SMALL_RISE = 0.15  # As a quantile of the sampled rises.
_ROUNDING = 1e-12  # A smaller part of the energy is no rise at all.


class Annealing(Search):
    """The chains of one search, and the best NSG of each.

    Attributes:
        visited: How many steps the chains have taken.
        undefined: 0, since a chain passes over the value nan without a trace.
        is_complete: True, since there is room for every chain's best.
        unused: The settings that it has no use for.
    """

    undefined = 0
    is_complete = True
    unused = ()

    def __init__(
        self,
        objective: Objective,
        constraints: Constraints,
        perturbation: Perturbation | None,
        has_schedule: bool,
    ) -> None:
        self._objective = objective
        self._space = constraints.space
        self._has_schedule = has_schedule
        order = constraints.n_vertices
        if perturbation is None:  # These moves keep the edges, and need no repair.
            perturbation = Moves(order, sized=constraints.n_edges is not None)
            constraints = Constraints(order, constraints.connected)
        self._problem = Problem(perturbation, Measure(objective, objective, order), constraints)
        self.parallel = self._problem.compiled
        self._field: list[NSG] = []
        self._chains: list[Chain] = []
        self.visited = 0

    def run(self, driver: Driver) -> None:
        """Anneal, until the driver stops."""
        rng = np.random.default_rng(driver.seed)
        self._field = self._ranked(starts.corners(self._space))[:_CORNERS]
        self._field += self._ranked(starts.even(self._space, _EVEN, rng))
        try:
            if self._field and self._has_schedule:
                driver.anneal(self)
            elif self._field:
                self._play_rounds(driver, rng)
        finally:
            self.visited = driver.steps
            self._chains = [run.leader for run in driver.supervisor.runs]

    def chains(self, rngs: Sequence[np.random.Generator]) -> list[list[CellChain]]:
        return [[self._chain(place, rng)] for place, rng in enumerate(rngs)]

    def contenders(self) -> list[NSG]:
        """Return the chains' best NSGs that may be the best of all."""
        least = min((chain.best_energy for chain in self._chains), default=math.inf)
        bests = [chain.best() for chain in self._chains if chain.best_energy <= reach(least)]
        near = {best.nsg: best.distance for best in bests}
        for nsg, energy in near.items():
            if energy < math.inf:
                self._objective.confirm(nsg, energy)
        return [nsg for nsg in near if not math.isnan(self._objective.energy(nsg))]

    def _play_rounds(self, driver: Driver, rng: np.random.Generator) -> None:
        """Each round reheats the better half. The first and the last only descend."""
        order = self._space.n_vertices
        budget = driver.controls.effort * min(_STEPS_PER_VERTEX * order, _MOST_WORK / order)
        if not self._problem.compiled:
            budget *= _PYTHON_SHARE
        rise = 0.0
        for number, (places, share) in enumerate(_ROUNDS, 1):
            steps = max(round(budget * share / places), 1)
            entries = []
            for place, own_rng in enumerate(rng.spawn(places)):
                turn = place + place // len(self._field) + number
                heat = rise * _HEATS[turn % len(_HEATS)]
                cooling = Cooling(steps, partial(_geometric, heat))
                entries.append((self._chain(place, own_rng), cooling))
            leader = driver.race(f"annealing, round {number}", entries, self.parallel).chain
            driver.supervisor.check()
            self._field = self._ranked(chain.best().nsg for chain, _ in entries)
            is_next_warm = number + 1 < len(_ROUNDS)
            rise = _small_rise(leader.branch(rng), driver) if is_next_warm else 0.0

    def _chain(self, place: int, rng: np.random.Generator) -> CellChain:
        return CellChain(self._problem, self._field[place % len(self._field)], rng)

    def _ranked(self, nsgs: Iterable[NSG]) -> list[NSG]:
        """Sort distinct NSGs from the best, leaving out those that have no value."""
        energies = {nsg: self._problem.measure.energy(nsg) for nsg in set(nsgs)}
        valued = [nsg for nsg, energy in energies.items() if not math.isnan(energy)]
        return sorted(valued, key=lambda nsg: (energies[nsg], nsg.cells))


def _small_rise(chain: Chain, driver: Driver) -> float:
    rises = landscape_of(chain, driver.supervisor.check, []).sample_changes(_SAMPLES)
    rises = rises[np.isfinite(rises) & (rises > _ROUNDING * abs(chain.energy))]
    return float(np.quantile(rises, _SMALL_RISE)) if len(rises) else 0.0


def _geometric(heat: float, progress: NDArray[np.float64]) -> NDArray[np.float64]:
    return heat * _COOLING**progress
