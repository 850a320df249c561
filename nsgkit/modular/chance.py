"""Testing the cost of the modules against random networks, each searched with the same effort."""

from collections.abc import Iterator
from itertools import chain

import attrs
import numpy as np

from nsgkit.engine.driver import Driver
from nsgkit.engine.progress import Progress
from nsgkit.engine.supervisor import Supervisor
from nsgkit.graphs.graph import Graph
from nsgkit.modular.search import Problem, find
from nsgkit.modular.settings import Settings
from nsgkit.nesting.null_test import NullTest
from nsgkit.nesting.sampling import Sampler
from nsgkit.runtime import report_progress, silence_progress
from nsgkit.strategies.powers import power


class Trial:
    """The searches of one test.

    Attributes:
        test: The test on the samples that were finished. None if there are none.
    """

    def __init__(self, graph: Graph, settings: Settings, supervisor: Supervisor, seed: int) -> None:
        self._graph = graph
        self._settings = attrs.evolve(settings, target=None, time_limit=None)
        self._supervisor = supervisor
        self._seed = seed
        self._costs: list[float] = []  # The network's, and then the samples'.
        self._sampler = Sampler(graph, settings.null, settings.samples)

    def run(self, plain_cost: float | None) -> None:
        """Search the samples until they are done or the search is stopped.

        Args:
            plain_cost: What a search of the network found with no start and no target. Without
                it, one is made now, as either would make the comparison unfair.
        """
        graphs: Iterator[Graph] = self._sampler.graphs(self._seed)
        if plain_cost is None:
            graphs = chain([self._graph], graphs)
        else:
            self._costs.append(plain_cost)
        for graph in graphs:
            report_progress(f"Sampling the {self._sampler.null} null", self._fraction)
            if self._sampler.why_fixed and self._costs:
                self._costs.append(self._costs[0])
                continue
            cost = self._search(graph)
            if self._supervisor.is_over():
                return
            self._costs.append(cost)

    @property
    def test(self) -> NullTest | None:
        """The test on the samples that were finished, if there are any."""
        if len(self._costs) <= 1:
            return None
        untested = NullTest(
            name="edits" if self._settings.removal_cost == 1 else "cost",
            value=self._costs[0],
            null=self._sampler.null,
            keeps=power(self._sampler.model, "keeps") or "",
            nested_when="lower",
        )
        return untested.against(np.array(self._costs[1:]))

    @property
    def _fraction(self) -> float:
        return len(self._costs) / (1 + self._settings.samples)

    def _search(self, graph: Graph) -> float:
        problem = Problem.of(graph, self._settings.removal_cost)
        driver = Driver(self._settings, self._seed + len(self._costs), self._relay)
        with silence_progress():
            found = find(problem, driver)
        if driver.stopped == "interrupted":
            self._supervisor.stop("interrupted")
        return problem.task.cost(found.layout.gain)

    def _relay(self, event: Progress) -> bool:
        self._supervisor.tell(attrs.evolve(event, stage="sampling", fraction=self._fraction))
        return self._supervisor.is_over()
