"""One Markov chain, advanced a slice of time at a time."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nsgkit.annealing import loop
from nsgkit.annealing.loop import BEST, CURRENT
from nsgkit.annealing.problem import Problem
from nsgkit.graphs.nsg import NSG
from nsgkit.results.timeline import MOST_WINDOWS, Timeline
from nsgkit.strategies import Cooling, Landscape
from nsgkit.strategies.base import name_of
from nsgkit.support.errors import PluginError

_SLICE_SECONDS = 0.05
_LONGEST_SLICE = 2**18


class Chain:
    """A state, the best state so far, and a generator of its own.

    What a chain does depends on its generator alone, never on where its slices end.
    """

    def __init__(self, problem: Problem, start: NSG, rng: np.random.Generator) -> None:
        self._problem, self._start, self._rng = problem, start, rng
        cells = problem.state_of(start)
        self._states = np.tile(np.array(cells, dtype=np.int64), (3, 1))
        self._counts = np.full(2, len(cells), dtype=np.int64)
        self._energies = np.full(2, problem.energy(start), dtype=float)
        if math.isnan(self.energy):
            raise PluginError(f"The distance {name_of(problem.distance)!r} gave nan for {start}.")
        self._memo = np.zeros(loop.MEMO_SIZE, dtype=np.int64), np.zeros(loop.MEMO_SIZE)
        self._tallies, self._window = np.zeros((0, 5)), 1
        self.step = self.steps = 0
        self.temperature = 0.0
        self._make_room()

    @property
    def energy(self) -> float:
        """The distance of the current state."""
        return float(self._energies[CURRENT])

    @property
    def best_energy(self) -> float:
        """The least distance so far."""
        return float(self._energies[BEST])

    @property
    def best(self) -> NSG:
        """The closest NSG so far."""
        return self._problem.nsg_of(self._states[BEST, : self._counts[BEST]].tolist())

    def landscape(
        self, check: Callable[[], None], scouts: "list[Chain] | None" = None
    ) -> Landscape:
        """Describe the start to a schedule.

        Exploring it calls `check` often, which may raise, and adds each descent to `scouts`.
        """
        problem, energy = self._problem, self.energy
        state = NSG(problem.state_of(self._start))

        def sample_changes(count: int) -> NDArray[np.float64]:
            changes = np.empty(count)
            for sample in range(count):
                check()
                proposal = problem.propose(state, self._rng)
                if proposal.n_vertices != state.n_vertices:
                    raise problem.bad_proposal()
                nsg = problem.nsg_of(list(proposal.cells))
                changes[sample] = problem.energy(nsg, self._work) - energy
            return changes

        def descend(steps: int) -> Landscape:
            scout = Chain(problem, self._start, self._rng)
            if scouts is not None:
                scouts.append(scout)
            for _ in scout.run(Cooling(steps, np.zeros_like)):
                check()
            return Chain(problem, scout.best, self._rng).landscape(check, scouts)

        return Landscape(
            start=self._start,
            energy=energy,
            compiled=problem.compiled,
            sample_changes=sample_changes,
            descend=descend,
            quadratic=problem.measure.quadratic,
        )

    def run(self, cooling: Cooling) -> Iterator[Self]:
        """Follow a cooling plan, pausing at the start and then about twenty times a second."""
        self.step, self.steps = 0, cooling.steps
        self._window = max(-(-cooling.steps // MOST_WINDOWS), 1)
        self._tallies = np.zeros((MOST_WINDOWS, 5))
        length = 1
        yield self
        while self.step < self.steps:
            began = time.perf_counter()
            steps = np.arange(self.step, min(self.step + length, self.steps))
            self._advance(_temperatures(cooling, steps / max(self.steps - 1, 1)))
            scale = _SLICE_SECONDS / max(time.perf_counter() - began, 1e-6)
            length = min(max(int(length * min(scale, 32)), 1), _LONGEST_SLICE)
            yield self

    def timeline(self) -> Timeline:
        """Summarise the last run, as far as it went."""
        ends = np.minimum(np.arange(0, self.step, self._window) + self._window, self.step)
        tallies, lengths = self._tallies[: len(ends)], np.diff(ends, prepend=0)
        return Timeline(
            step=ends,
            temperature=tallies[:, loop.TEMPERATURE],
            acceptance_rate=tallies[:, loop.ACCEPTED] / lengths,
            improvement_rate=tallies[:, loop.IMPROVED] / lengths,
            energy=tallies[:, loop.ENERGY],
            best_energy=tallies[:, loop.BEST_ENERGY],
        )

    def _advance(self, temperatures: NDArray[np.float64]) -> None:
        problem = self._problem
        taken = problem.loop(
            problem.propose.function,
            problem.propose.data,
            problem.measure.function,
            problem.measure.data,
            self._work,
            self._rng,
            temperatures,
            (self._states, self._counts, self._energies),
            self._memo,
            self._tallies,
            (self.step, self._window, self._most_cells, not problem.connected),
        )
        if taken == loop.BAD_PROPOSAL:
            raise problem.bad_proposal()
        if taken < len(temperatures):
            self._make_room()
        self.step += taken
        self.temperature = float(temperatures[max(taken - 1, 0)])

    def _make_room(self) -> None:
        self._most_cells = 2 * int(self._counts[CURRENT]) + 64
        room = self._most_cells + self._problem.propose.growth
        self._states = np.pad(self._states, ((0, 0), (0, room - self._states.shape[1])))
        self._work = self._problem.measure.new_work(room)


def _temperatures(cooling: Cooling, progress: NDArray[np.float64]) -> NDArray[np.float64]:
    temperatures = np.empty_like(progress)
    try:
        temperatures[:] = cooling.temperature(progress)
    except Exception as error:
        raise PluginError(
            f"The schedule must map an array of progress values to temperatures: {error}"
        ) from error
    if not (temperatures >= 0).all():
        raise PluginError("The schedule gave a temperature that is negative or nan.")
    return temperatures
