"""One chain of the search: grow NSGs from many seeds, then anneal the best of them in turn."""

from __future__ import annotations

import math
from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit_builtin.distances.edits import cycles
from nsgkit_builtin.distances.edits.growing import Growth
from nsgkit_builtin.distances.edits.network import Integers, Layout
from nsgkit_builtin.distances.edits.patch import Patch
from nsgkit_builtin.distances.edits.pool import Pool, Task
from nsgkit_builtin.distances.edits.sweep import GAIN, IMPROVED, MOVED, WORK

_Floats = NDArray[np.float64]

_CALLS_IN_A_CYCLE = 4  # About so many, each of which costs work of its own.
_REPORTS = 100  # When the chain is iterated over, and not run by a search.


class EditChain(nsgkit.Chain):
    """A step draws a new place for one vertex, and a stride sweeps a region.

    When a heated chain has been quenched, it takes up one of its best layouts afresh.
    """

    def __init__(
        self, task: Task, rng: np.random.Generator, start: Layout, seeds: Integers
    ) -> None:
        self.rng = rng
        self._task = task
        self._seeds = seeds
        self._pool = Pool(task, start)
        self._n_edges = task.network.n_edges
        self._patch: Patch | None = None
        self._shown = start.candidate(task.network)
        self._usual = nsgkit.Cooling(0, np.zeros_like)
        self._sweeps_left = 0  # Before the region is cut out anew, round the layout as it stands.
        self._quench_left: int | None = None  # None, unless it has been heated.
        self._reports: Iterator[nsgkit.Candidate] | None = None

    @property
    def energy(self) -> float:
        return float(self._n_edges - (self._patch or self._pool.best).gain)

    @property
    def best_energy(self) -> float:
        return float(self._n_edges - self._best_layout().gain)

    def best(self) -> nsgkit.Candidate:
        if self.best_energy < self._shown.distance:
            self._shown = self._best_layout().candidate(self._task.network)
        return self._shown

    def prepare(self) -> Iterator[nsgkit.Candidate]:
        task = self._task
        growth = Growth(task, self._pool, self.rng)
        for _ in growth.run(self._seeds):
            yield self.best()
        if self._pool.best.gain >= task.ceiling:
            return
        patch = self._take_up(self._pool.best)
        costs = cycles.Costs(patch.sweep_cost, patch.sweep_cost, patch.work)
        if growth.work < task.work:
            costs = self._measured_costs(patch)
        work_left = task.work - growth.work - patch.work
        self._usual = cycles.usual_cooling(task.work, work_left, costs, self.stride, self.rng)

    def usual_cooling(self) -> nsgkit.Cooling:
        return self._usual

    def branch(self, rng: np.random.Generator) -> EditChain:
        twin = EditChain(self._task, rng, self._best_layout(), self._seeds[:0])
        twin._usual = self._usual
        twin._take_up(self._best_layout())
        return twin

    def trial_change(self) -> float:
        return float(self._current_patch().trial_loss(self.rng))

    def advance(self, temperatures: _Floats, goal: float) -> _Floats:
        patch = self._current_patch()
        best_before = self.best_energy
        count = 0 if self._best_layout().gain >= self._task.ceiling else self._run_of(temperatures)
        enough = min(self._n_edges - goal, self._task.ceiling)
        tallies = patch.sweep(temperatures[:count], self.rng, enough)
        if len(tallies):
            self._move_on(patch, len(tallies), is_warm=temperatures[0] > 0)

        energies = self._n_edges - tallies[:, GAIN]
        bests = np.minimum(np.minimum.accumulate(energies), best_before)
        return np.column_stack([energies, bests, tallies[:, MOVED], tallies[:, IMPROVED]])

    def __iter__(self) -> EditChain:
        return self

    def __next__(self) -> nsgkit.Candidate:
        """Let a distance that wraps this one treat the chain as an iterator of candidates."""
        self._reports = self._reports or self._run_alone()
        return next(self._reports)

    def _measured_costs(self, patch: Patch) -> cycles.Costs:
        """Sweep a fresh patch once, to see what its cycles will cost."""
        cutting = patch.work
        sweeping = int(patch.sweep(np.zeros(1), self.rng, math.inf)[0, WORK]) + 1
        calling = patch.work - cutting - sweeping
        return cycles.Costs(patch.sweep_cost, sweeping, cutting + _CALLS_IN_A_CYCLE * calling)

    def _run_alone(self) -> Iterator[nsgkit.Candidate]:
        yield self.best()
        yield from self.prepare()
        cooling = self._usual
        step = 0
        while step < cooling.steps:
            stride = self.stride
            end = min(step + cooling.steps / _REPORTS, cooling.steps)
            progress = np.arange(step, end, stride) / cooling.steps
            trace = self.advance(np.asarray(cooling.temperature(progress)), -math.inf)
            step = step + stride * len(trace) if len(trace) else cooling.steps
            yield attrs.evolve(self.best(), step=step, steps=cooling.steps, energy=self.energy)
        yield attrs.evolve(self.best(), step=step, steps=step)

    def _run_of(self, temperatures: _Floats) -> int:
        """Count the first temperatures that are all warm or all 0, and suit the present patch."""
        is_warm = temperatures > 0
        changes = np.flatnonzero(is_warm != is_warm[0])
        count = min(changes[0] if len(changes) else len(temperatures), self._sweeps_left)
        return int(count if is_warm[0] else min(count, self._quench_left or count))

    def _move_on(self, patch: Patch, sweeps: int, is_warm: bool) -> None:
        self._sweeps_left -= sweeps
        if is_warm:
            self._quench_left = cycles.QUENCH_SWEEPS
        elif self._quench_left is not None:
            self._quench_left -= sweeps
        if self._quench_left == 0:
            self._quench_left = None
            self._pool.keep(patch.best)
            self._pool.keep(patch.layout())
            self._take_up(self._pool.draw(self.rng))
        elif not self._sweeps_left:
            self._pool.keep(patch.best)
            self._take_up(patch.layout())

    def _take_up(self, layout: Layout) -> Patch:
        self._patch = Patch(self._task.network, self._task.regions, layout)
        self._sweeps_left = cycles.MOST_SWEEPS + 2 * cycles.QUENCH_SWEEPS
        self.stride = max(self._patch.size, 1)
        return self._patch

    def _current_patch(self) -> Patch:
        return self._patch or self._take_up(self._pool.best)

    def _best_layout(self) -> Layout:
        if self._patch and self._patch.best.gain > self._pool.best.gain:
            return self._patch.best
        return self._pool.best


def compile_sweep(task: Task) -> None:
    """Run the chains' kernels on nothing, so that compiling them is no part of a time limit."""
    patch = Patch(task.network, task.regions, Layout.bare(task.network))
    patch.sweep(np.empty(0), np.random.default_rng(0), math.inf)
