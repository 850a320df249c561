"""The chains that the engine runs. A step moves one vertex, and a stride is a sweep over all."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import jit
from nsgkit.modular import step
from nsgkit.modular.budget import Budget
from nsgkit.modular.cells import State, empty_state
from nsgkit.modular.districts import confined, cut_in_two, random_districts
from nsgkit.modular.layout import Layout, absorb, empty_layout, read_layout, write_layout
from nsgkit.modular.model import nsg_of_degrees
from nsgkit.modular.task import Task
from nsgkit.strategies import Candidate, Cooling
from nsgkit.strategies.chain import ACCEPTED, BEST_ENERGY, ENERGY, IMPROVED, TRACE_COLUMNS, Chain

_Floats = NDArray[np.float64]

# A round of polish cools each district by itself, and then lets vertices pass between districts.
_CONFINED_SWEEPS = 20
_CUT_SWEEPS = 2  # Of those, in a round that cuts. They give each half a module to grow from.
_ROUND_HEAT = 0.3, 1.5  # The range of a round's first temperature, as multiples of the annealing's.
_FREE_SWEEPS = np.array([2.0, 1.6, 1.2, 0.0])  # As multiples of the annealing's last temperature.
_ROUND_SWEEPS = _CONFINED_SWEEPS + len(_FREE_SWEEPS)
_POLISH_SHARE = 0.7  # Of the annealing's sweeps.


class ModuleChain(Chain):
    """A heat bath on the vertices' places.

    Its best is put together, region by region, from all the states that its sweeps have ended in.

    Attributes:
        layout: That best model.
    """

    def __init__(self, task: Task, budget: Budget, start: Layout, rng: np.random.Generator) -> None:
        self.rng = rng
        self.stride = task.n_vertices
        self.layout = start.copy()
        self._task = task
        self._budget = budget
        self._gain = self._best_gain = start.gain
        self._state: State | None = None  # None stands for the best, and costs no memory.
        self._scratch = step.new_scratch(task)

    @property
    def energy(self) -> float:
        return self._task.cost(self._gain)

    @property
    def best_energy(self) -> float:
        return self._task.cost(self._best_gain)

    def best(self) -> Candidate:
        """Return the cost of all the modules, with the NSG of the one that gains most."""
        return Candidate(leading_nsg(self._task, self.layout), self.best_energy)

    def branch(self, rng: np.random.Generator) -> ModuleChain:
        return ModuleChain(self._task, self._budget, self.layout, rng)

    def usual_cooling(self) -> Cooling:
        return self._budget.cooling(self.stride)

    def trial_change(self) -> float:
        """Return the cost of making a random vertex stand alone."""
        vertex = int(self.rng.integers(self.stride))
        gain = step.gain_of_vertex(self._task, self._loaded(), self._scratch, vertex)
        return gain / self._task.addition

    def advance(self, temperatures: _Floats, goal: float) -> _Floats:
        return self.sweep(self._task, temperatures, goal)

    def sweep(self, visible: Task, temperatures: _Floats, goal: float = 0.0) -> _Floats:
        """Advance, seeing only some of the edges: at least those within the present modules."""
        task = self._task
        if self.best_energy == 0:
            return np.empty((0, TRACE_COLUMNS))
        most = task.removal * task.n_edges
        enough = most - math.floor(min(max(goal, 0.0) * task.addition, most))
        rows = _sweeps(
            visible,
            self._loaded(),
            self._scratch,
            self.layout,
            empty_layout(self.stride),
            temperatures * task.addition,
            self.rng,
            (self._gain, self._best_gain, enough),
        )
        self._gain = int(rows[-1, ENERGY])
        self._best_gain = int(rows[-1, BEST_ENERGY])
        trace = rows.astype(float)
        trace[:, [ENERGY, BEST_ENERGY]] = (most - rows[:, [ENERGY, BEST_ENERGY]]) / task.addition
        return trace

    def _loaded(self) -> State:
        if self._state is None:
            self._state = empty_state(self.stride)
            read_layout(self._task, self.layout, self._state)
        return self._state


class _Phase(NamedTuple):
    """A part of a round of polish: the edges that it sees, and its temperatures."""

    visible: Task
    temperatures: _Floats


class Polisher(ModuleChain):
    """Melts and cools random districts of the best model, in rounds, and keeps each that is better.

    Every second round begins with no modules and with each district cut in two, since moving one
    vertex at a time seldom splits a dense module. The given temperature sets how hot a round is.
    """

    def __init__(self, task: Task, budget: Budget, start: Layout, rng: np.random.Generator) -> None:
        super().__init__(task, budget, start, rng)
        self._phases: list[_Phase] = []  # What is left of the present round.
        self._cuts_next = False

    def usual_cooling(self) -> Cooling:
        rounds = int(_POLISH_SHARE * self._budget.sweeps / _ROUND_SWEEPS)
        hot = self._budget.hot
        return Cooling(rounds * _ROUND_SWEEPS * self.stride, lambda _: hot)

    def advance(self, temperatures: _Floats, goal: float) -> _Floats:
        if not self._phases:
            self._begin_round(float(temperatures[0]))
        visible, own = self._phases.pop(0)
        trace = self.sweep(visible, own[: len(temperatures)], goal)
        if len(trace) < len(own):
            self._phases.insert(0, _Phase(visible, own[len(trace) :]))
        elif len(self._phases) <= 1:  # The free sweeps, and the next round, go on from the best.
            self._state = None
            self._gain = self._best_gain
        return trace

    def _begin_round(self, temperature: float) -> None:
        task = self._task
        districts = random_districts(task, self.layout, self.rng)
        within = confined(task, districts)
        hot = temperature * self.rng.uniform(*_ROUND_HEAT)
        cold = self._budget.cold
        cooling = hot * (cold / hot) ** np.linspace(0, 1, _CONFINED_SWEEPS)
        if self._cuts_next:
            halves = cut_in_two(within, districts, self.layout, self.rng)
            self._phases.append(_Phase(confined(within, halves), cooling[:_CUT_SWEEPS]))
            cooling = cooling[_CUT_SWEEPS:]
            self._state = empty_state(self.stride)
            self._gain = 0
        self._phases.append(_Phase(within, cooling))
        self._phases.append(_Phase(task, cold * _FREE_SWEEPS))
        self._cuts_next = not self._cuts_next


def leading_nsg(task: Task, layout: Layout) -> NSG:
    """Return the module that gains most. A chain graph becomes an NSG by joining all its rows."""
    if not layout.degrees.any():
        return NSG([], 1)
    leader = layout.leaders[np.argmax(np.where(layout.degrees > 0, layout.gains, -np.inf))]
    is_member = layout.leaders == leader
    degrees = layout.degrees[is_member]
    if task.across:
        is_row = task.sides[is_member] == 0
        degrees[is_row] += np.count_nonzero(is_row) - 1
    return nsg_of_degrees(degrees)


@jit
def _sweeps(
    task: Task,
    state: State,
    scratch: step.Scratch,
    best: Layout,
    present: Layout,
    temperatures: _Floats,
    rng: np.random.Generator,
    gains: tuple[int, int, int],
) -> NDArray[np.int64]:
    """Sweep at each temperature, and return the trace with gains in place of energies.

    `gains` holds the present gain, the best, and one that is enough. `present` is scratch.
    """
    gain, best_gain, enough = gains
    rows = np.empty((len(temperatures), TRACE_COLUMNS), np.int64)
    regions = np.empty(len(best.leaders), np.int32)
    advantages = np.empty(len(best.leaders), np.int64)
    tally = np.zeros(3, np.int64)
    for row in range(len(temperatures)):
        step.sweep(task, state, scratch, temperatures[row], rng, tally)
        write_layout(state, present)
        best_gain += absorb(best, present, regions, advantages)
        rows[row, ENERGY] = gain + tally[step.GAIN]
        rows[row, BEST_ENERGY] = best_gain
        rows[row, ACCEPTED] = tally[step.MOVED]
        rows[row, IMPROVED] = tally[step.IMPROVED]
        if best_gain >= enough:
            return rows[: row + 1]
    return rows
