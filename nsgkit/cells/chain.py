"""A Markov chain whose state is the cells of an NSG."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.loop import BEST, CURRENT, Mixture, State
from nsgkit.cells.problem import Problem
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Candidate
from nsgkit.strategies.base import name_of
from nsgkit.strategies.binding import as_energy
from nsgkit.strategies.chain import ENERGY, TRACE_COLUMNS, Chain
from nsgkit.support.errors import PluginError

_Floats = NDArray[np.float64]

_SPARE_CELLS = 64  # So that a chain of few cells seldom has to stop for more room.
_ACCEPT_ANY = np.array([math.inf])


class CellChain(Chain):
    """A chain that takes its steps in the compiled loop.

    Attributes:
        scores: The weights and the counts of the moves.
    """

    def __init__(
        self, problem: Problem, start: NSG, rng: np.random.Generator, energy: float | None = None
    ) -> None:
        self.rng = rng
        self.compiled = problem.compiled
        self.quadratic = problem.measure.kernel.quadratic
        self.scores = problem.moves.new_scores()
        self._problem = problem
        self._memo = problem.memo()
        if energy is None:
            energy = as_energy(problem.measure.distance, problem.measure.energy(start), start)
        cells = problem.constraints.state_of(start)
        self._state = self._with_room(
            np.tile(np.array(cells, dtype=np.int64), (3, 1)),
            np.full(2, len(cells), dtype=np.int64),
            np.full(2, energy, dtype=float),
        )

    @property
    def energy(self) -> float:
        return float(self._state.energies[CURRENT])

    @property
    def best_energy(self) -> float:
        return float(self._state.energies[BEST])

    def best(self) -> Candidate:
        cells = self._state.cells[BEST, : self._state.counts[BEST]]
        return Candidate(self._problem.constraints.nsg_of(cells.tolist()), self.best_energy)

    def branch(self, rng: np.random.Generator) -> CellChain:
        return CellChain(self._problem, self.best().nsg, rng, self.best_energy)

    def advance(self, temperatures: _Floats, goal: float) -> _Floats:
        state = self._state
        trace = self._steps(state, self.scores, temperatures, goal)
        if state.counts[CURRENT] > state.crowded:
            self._state = self._with_room(state.cells, state.counts, state.energies)
        return trace

    def trial_change(self) -> float:
        state = self._state
        double = state._replace(
            cells=state.cells.copy(),
            counts=state.counts.copy(),
            energies=state.energies.copy(),
        )
        trace = self._steps(double, self.scores.copy(), _ACCEPT_ANY, -math.inf)
        return float(trace[0, ENERGY]) - self.energy

    def _steps(self, state: State, scores: _Floats, temperatures: _Floats, goal: float) -> _Floats:
        problem = self._problem
        mixture = Mixture(problem.moves.rules, scores) if problem.moves.is_mixture else None
        own = mixture, state, self._memo, self.rng
        trace = np.empty((len(temperatures), TRACE_COLUMNS))
        with problem.measure.callouts.serving(self.rng):
            try:
                taken = problem.metropolis(
                    problem.task, problem.repair, *own, temperatures, goal, trace
                )
            except Exception as error:
                raise self._kernel_failure(error) from error
        if taken < 0:
            raise problem.moves.bad_proposal(-1 - taken)
        return trace[:taken]

    def _with_room(
        self, cells: NDArray[np.int64], counts: NDArray[np.int64], energies: _Floats
    ) -> State:
        crowded = 2 * int(counts[CURRENT]) + _SPARE_CELLS
        room = crowded + self._problem.growth
        return State(
            cells=np.pad(cells, ((0, 0), (0, room - cells.shape[1]))),
            counts=counts,
            energies=energies,
            work=self._problem.measure.kernel.new_work(room),
            salts=np.random.PCG64(0).random_raw(room).view(np.int64),
            crowded=crowded,
        )

    def _kernel_failure(self, error: Exception) -> PluginError:
        """Compiled code leaves no traceback, so there is no telling which kernel it was."""
        distance = name_of(self._problem.measure.distance)
        perturbation = name_of(self._problem.perturbation)
        return PluginError(
            f"The kernel of the distance {distance!r}, or of the perturbation {perturbation!r}, "
            f"failed with {type(error).__name__}: {error}"
        )
