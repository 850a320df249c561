"""The search for nested modules, on the engine."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.engine.driver import Driver, Search
from nsgkit.graphs.graph import Graph
from nsgkit.modular import single
from nsgkit.modular.budget import budget_of
from nsgkit.modular.chains import ModuleChain, Polisher
from nsgkit.modular.districts import confined
from nsgkit.modular.layout import Layout, combined, empty_layout
from nsgkit.modular.model import ALONE, Model, Numbers
from nsgkit.modular.task import Integers, Task, task_of
from nsgkit.results.timeline import Timeline
from nsgkit.strategies.chain import Chain

# A model to go on from, groups of vertices to find one in, or nothing.
Start = Model | Numbers | None

_Generators = Sequence[np.random.Generator]


class Problem(NamedTuple):
    """A network, its task, and the position in the network of each of the task's vertices."""

    graph: Graph
    task: Task
    positions: Numbers

    @classmethod
    def of(cls, graph: Graph, removal_cost: float) -> "Problem":
        """Prepare a network for the kernels."""
        return cls(graph, *task_of(graph, removal_cost))

    def numbers(self) -> Integers:
        """Return the task's number for each of the network's vertices that has an edge."""
        numbers = np.zeros(self.graph.n_vertices, np.int32)
        numbers[self.positions] = np.arange(len(self.positions))
        return numbers

    def model(self, layout: Layout) -> Model:
        """Put a layout back on the network's own vertices."""
        groups = np.zeros(self.graph.n_vertices, np.int64)
        degrees = np.zeros_like(groups)
        groups[self.positions] = layout.leaders
        degrees[self.positions] = layout.degrees
        return Model.of(groups, degrees, self.graph.sides)

    def layout(self, model: Model) -> Layout:
        """Lay a model of the network on the task's vertices."""
        return self.own_layout(model.induced(self.positions))

    def own_layout(self, own: Model) -> Layout:
        """Lay out a model on the task's vertices, less any module that is worse than none."""
        task = self.task
        arcs = task.arcs()
        kept = own.totals(arcs[own.joins(arcs), 0]) // 2
        added = own.edge_counts() - kept
        leaders = own.order[own.bounds[:-1]]
        layout = empty_layout(task.n_vertices)
        is_member = own.membership != ALONE
        layout.leaders[is_member] = leaders[own.membership[is_member]]
        layout.degrees[:] = own.degrees
        layout.gains[leaders] = task.removal * kept - task.addition * added
        return combined([empty_layout(task.n_vertices), layout])


class Found(NamedTuple):
    """The best model of a search, and the history of the chain that won the annealing."""

    layout: Layout
    timeline: Timeline


def find(problem: Problem, driver: Driver, start: Start = None) -> Found:
    """Anneal and polish, and put together the best of what all the chains found."""
    if not problem.task.n_edges:
        return Found(empty_layout(0), Timeline())
    search = _ModuleSearch(problem, driver, start)
    driver.start_clock()
    finding = driver.anneal(search)
    layout = search.best_with(finding.chain)
    has_time = not (driver.stopped or driver.is_timed)
    if has_time and single.may_be_better(problem.task, layout):
        with driver.supervisor.until_interrupted():
            rival = problem.layout(single.single_module(problem.graph, driver))
            layout = combined([rival, layout])
    return Found(layout, finding.timeline)


class _ModuleSearch(Search):
    def __init__(self, problem: Problem, driver: Driver, start: Start) -> None:
        self._task = problem.task
        self._driver = driver
        self._budget = budget_of(problem.task, driver.controls.effort)
        if isinstance(start, Model):
            self._start = problem.layout(start)
        else:
            self._start = self._greedy(None if start is None else start[problem.positions])
        _compile_kernels()

    def chains(self, rngs: _Generators) -> list[list[Chain]]:
        return [[ModuleChain(self._task, self._budget, self._start, rng)] for rng in rngs]

    def polishers(self, winner: Chain, rngs: _Generators) -> list[Chain]:
        best = self.best_with(winner)
        return [Polisher(self._task, self._budget, best, rng) for rng in rngs]

    def best_with(self, winner: Chain) -> Layout:
        """Combine the chains so far. The winner may be a scout that took no counted step."""
        chains = [*self._driver.stepped_chains(), winner]
        layouts = [chain.layout for chain in chains if isinstance(chain, ModuleChain)]
        return combined(layouts)

    def _greedy(self, groups: NDArray[np.int64] | None) -> Layout:
        """Give each vertex its best place, by falling degree, within its group if there are any.

        This recovers every component, or group, that is nested already.
        """
        task = self._task
        rng = np.random.default_rng(self._driver.seed)
        chain = ModuleChain(task, self._budget, empty_layout(task.n_vertices), rng)
        chain.sweep(task if groups is None else confined(task, groups), np.zeros(1))
        return chain.layout


def _compile_kernels() -> None:
    """Run the chains on a path, so that compiling them is no part of a time limit."""
    task, _ = task_of(Graph.from_edges([(0, 1), (1, 2), (2, 3)]), 1.0)
    chain = Polisher(task, budget_of(task, 1.0), empty_layout(4), np.random.default_rng(0))
    chain.advance(np.ones(1), 0.0)
    combined([chain.layout, chain.layout])
