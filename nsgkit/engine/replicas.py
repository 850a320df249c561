"""Parallel tempering, for any kind of chain."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nsgkit.strategies import Candidate
from nsgkit.strategies.chain import ACCEPTED, BEST_ENERGY, ENERGY, IMPROVED, TRACE_COLUMNS, Chain

_Floats = NDArray[np.float64]


class Replicas(Chain):
    """Copies of a chain that take turns, each at its own multiple of the temperature.

    After a round of turns, neighbours on the ladder may swap places. Rounds are counted in steps,
    so the swaps do not depend on the clock. The energy that it shows is the coldest copy's.

    Attributes:
        members: The copies, from the coldest.
    """

    def __init__(self, chain: Chain, ladder: Sequence[float], swap_every: int) -> None:
        self.rng, *others = chain.rng.spawn(len(ladder))
        self.members = [chain, *map(chain.branch, others)]
        self.stride = chain.stride
        self._ladder = sorted(ladder)
        self._swap_every = swap_every
        self._turn = 0
        self._steps_left = swap_every  # In this turn.

    @property
    def energy(self) -> float:
        return self.members[0].energy

    @property
    def best_energy(self) -> float:
        return self._leader().best_energy

    def best(self) -> Candidate:
        return self._leader().best()

    def branch(self, rng: np.random.Generator) -> Chain:
        return self._leader().branch(rng)

    def trial_change(self) -> float:
        return self.members[0].trial_change()

    def advance(self, temperatures: _Floats, goal: float) -> _Floats:
        stride = self.stride
        traces = [np.zeros((1, TRACE_COLUMNS))]
        traces[0][0, BEST_ENERGY] = self.best_energy
        while len(temperatures) and self.stride == stride and traces[-1][-1, BEST_ENERGY] > goal:
            trace = self._take_turn(temperatures, goal, traces[-1][-1])
            if not len(trace):
                break
            traces.append(trace)
            temperatures = temperatures[len(trace) :]
        return np.concatenate(traces)[1:]

    def _take_turn(self, temperatures: _Floats, goal: float, before: _Floats) -> _Floats:
        """Advance the copy whose turn it is. Its trace continues from the row `before`."""
        member = self.members[self._turn]
        strides = math.ceil(self._steps_left / self.stride)
        trace = member.advance(self._ladder[self._turn] * temperatures[:strides], goal).copy()
        if self._turn:
            trace[:, ENERGY] = self.energy
        trace[:, BEST_ENERGY] = np.minimum(trace[:, BEST_ENERGY], before[BEST_ENERGY])
        trace[:, ACCEPTED] += before[ACCEPTED]
        trace[:, IMPROVED] += before[IMPROVED]

        self._steps_left -= self.stride * len(trace)
        if self._steps_left <= 0:
            self._steps_left = self._swap_every
            self._turn = (self._turn + 1) % len(self.members)
            if not self._turn:
                self._swap(float(temperatures[len(trace) - 1]))
        self.stride = self.members[self._turn].stride
        return trace

    def _swap(self, temperature: float) -> None:
        """Swap each pair of neighbours with probability min(1, exp((1/T1 - 1/T2) (E1 - E2))).

        The hottest pair goes first, so that a good state can reach the cold end in one round.
        """
        members = self.members
        for cold in reversed(range(len(members) - 1)):
            hot = cold + 1
            rise = members[hot].energy - members[cold].energy
            coldness = 1 / self._ladder[cold] - 1 / self._ladder[hot]
            if rise * coldness <= temperature * self.rng.standard_exponential():
                members.insert(cold, members.pop(hot))

    def _leader(self) -> Chain:
        return min(self.members, key=lambda member: member.best_energy)
