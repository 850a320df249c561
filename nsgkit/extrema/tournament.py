"""Annealing as a knock-out: many chains descend, and each round reheats the better half."""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nsgkit.annealing.chain import Chain
from nsgkit.annealing.problem import Problem
from nsgkit.annealing.supervisor import Supervisor
from nsgkit.extrema import starts
from nsgkit.extrema.moves import Moves
from nsgkit.extrema.objective import Objective, reach
from nsgkit.extrema.space import Space
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Cooling

_CORNERS, _EVEN = 8, 24
# For each round: how many chains run, and their share of all the steps.
_ROUNDS = (32, 0.1), (32, 0.25), (16, 0.25), (8, 0.2), (4, 0.15), (2, 0.05)
_STEPS_PER_VERTEX, _MOST_WORK = 40_000, 2 * 10**9
_PYTHON_SHARE = 0.02
_HEATS = 1.0, 0.3, 0.1, 0.03  # As multiples of a small rise from the leader.
_COOLING = 0.03


class Tournament:
    """The chains of one search, and the best NSG of each.

    Attributes:
        visited: How many steps the chains have taken.
        met_nan: False, since a chain passes over the value nan without a trace.
        is_complete: True, since there is room for every chain's best.
    """

    met_nan = False
    is_complete = True

    def __init__(self, objective: Objective, space: Space, seed: int, effort: float) -> None:
        n = space.n_vertices
        moves = Moves(n, sized=space.n_edges is not None)
        self._objective, self._space = objective, space
        self._problem = Problem(moves, objective, objective, n, space.connected)
        self._rng = np.random.default_rng(seed)
        self._steps = effort * min(_STEPS_PER_VERTEX * n, _MOST_WORK / n)
        self._steps *= 1 if self._problem.compiled else _PYTHON_SHARE
        self._chains: list[Chain] = []
        self.visited = 0

    def run(self, supervisor: Supervisor) -> None:
        """Play the rounds, until the supervisor raises `Stop`. The first and last only descend."""
        field = self._ranked(set(starts.corners(self._space)))[:_CORNERS]
        field += self._ranked(set(starts.even(self._space, _EVEN, self._rng)))
        threads, rise = self._problem.threads, 0.0
        for number, (places, share) in enumerate(_ROUNDS if field else (), 1):
            jobs, chains, steps = [], [], max(round(self._steps * share / places), 1)
            for place, rng in enumerate(self._rng.spawn(places)):
                chains.append(Chain(self._problem, field[place % len(field)], rng))
                heat = rise * _HEATS[(place + place // len(field) + number) % len(_HEATS)]
                jobs.append(partial(chains[-1].run, Cooling(steps, partial(_geometric, heat))))
            self._chains += chains
            leader = supervisor.best_of(f"annealing, round {number}", jobs, threads).best
            self.visited = supervisor.steps
            supervisor.check()
            field = self._ranked({chain.best for chain in chains})
            rise = self._small_rise(leader, supervisor) if number + 1 < len(_ROUNDS) else 0.0

    def contenders(self) -> list[NSG]:
        """Return the chains' best NSGs that may be the best of all."""
        least = min((chain.best_energy for chain in self._chains), default=math.inf)
        near = {c.best: c.best_energy for c in self._chains if c.best_energy <= reach(least)}
        for nsg, energy in near.items():
            if energy < math.inf:
                self._objective.confirm(nsg, energy)
        return [nsg for nsg in near if not math.isnan(self._objective.energy(nsg))]

    def _ranked(self, nsgs: set[NSG]) -> list[NSG]:
        """Sort NSGs from the best, leaving out those that have no value."""
        scored = ((self._problem.energy(nsg), nsg.cells, nsg) for nsg in nsgs)
        return [nsg for *_, nsg in sorted(row for row in scored if not math.isnan(row[0]))]

    def _small_rise(self, nsg: NSG, supervisor: Supervisor) -> float:
        landscape = Chain(self._problem, nsg, self._rng).landscape(supervisor.check)
        rises = landscape.sample_changes(256)
        rises = rises[np.isfinite(rises) & (rises > 1e-12 * abs(landscape.energy))]
        return float(np.quantile(rises, 0.15)) if len(rises) else 0.0


def _geometric(heat: float, progress: NDArray[np.float64]) -> NDArray[np.float64]:
    return heat * _COOLING**progress
