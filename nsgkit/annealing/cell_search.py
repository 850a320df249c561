"""The search over cells: enumerate or anneal, polish, and measure the winner exactly."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import attrs
import numpy as np

from nsgkit.annealing.chain import Chain
from nsgkit.annealing.exhaustive import exhaustive_jobs
from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.problem import Problem, blaming
from nsgkit.annealing.settings import Settings
from nsgkit.annealing.starts import complete_split, starts
from nsgkit.annealing.supervisor import Job, Stop, Supervisor
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.results.timeline import Timeline
from nsgkit.runtime import watch_progress
from nsgkit.strategies import BoundDistance, Candidate, Cooling
from nsgkit.strategies.base import name_of
from nsgkit.support.errors import PluginError, TooLargeError

_POLISH_ROUNDS = 8
_SHORT_POLISH = 500


class CellSearch:
    """An annealer's perturbation and schedule, applied to one graph with one seed."""

    def __init__(
        self,
        settings: Settings,
        graph: Graph,
        bound: BoundDistance,
        seed: int,
        supervisor: Supervisor,
    ) -> None:
        self._settings, self._graph, self._seed = settings, graph, seed
        self._supervisor = supervisor
        self._enumerates = graph.n_vertices <= settings.exhaustive
        self._problem = self._problem_for(bound)

    def run(self) -> Outcome:
        """Search, and search again for as long as the distance needs refining at the winner."""
        self._supervisor.start_clock()
        winners: list[NSG] = []
        while True:
            chain, timeline = self._enumerate() if self._enumerates else self._anneal()
            winners.insert(0, chain.best)
            bound = self._problem.bound
            try:
                with blaming(self._settings.distance):
                    refined = bound.refined(chain.best)
                    if refined is bound or self._supervisor.stopped:
                        best, notes = self._closest(refined, winners), tuple(refined.notes())
                        break
            except (TooLargeError, KeyboardInterrupt) as error:
                if isinstance(error, KeyboardInterrupt):
                    self._supervisor.stop("interrupted")
                best = Candidate(chain.best, chain.best_energy)
                cause = str(error) or "It was interrupted."
                notes = (f"The distance is truncated, and is only a lower bound. {cause}",)
                self._enumerates = False
                break
            self._problem = self._problem_for(refined)
        return Outcome(
            best=best,
            energy=self._problem.energy,
            compiled=self._problem.compiled,
            timeline=timeline,
            optimal=self._enumerates and not self._supervisor.stopped,
            notes=notes,
        )

    def _closest(self, bound: BoundDistance, winners: list[NSG]) -> Candidate:
        """Measure the last winner. If the search was cut short, an earlier NSG may be closer."""
        best, rivals = Candidate(winners[0], float(bound(winners[0]))), winners[1:]
        if self._supervisor.stopped and self._settings.start != "random":
            with suppress(Stop, StopIteration):
                rivals.append(next(self._starts(np.random.default_rng(self._seed))))
        for nsg in rivals:
            # A kernel's energy is never too high, so it can spare us the exact distance.
            is_hopeful = self._problem.energy(nsg) < best.distance
            if is_hopeful and (distance := float(bound(nsg))) < best.distance:
                best = Candidate(nsg, distance)
        return best

    def _problem_for(self, bound: BoundDistance) -> Problem:
        settings, order = self._settings, self._graph.n_vertices
        return Problem(settings.perturbation, settings.distance, bound, order, settings.connected)

    def _best_of(self, stage: str, jobs: list[Job[Chain]]) -> Chain:
        return self._supervisor.best_of(stage, jobs, self._problem.threads)

    def _enumerate(self) -> tuple[Chain, Timeline]:
        return self._best_of("enumerating", exhaustive_jobs(self._problem)), Timeline()

    def _anneal(self) -> tuple[Chain, Timeline]:
        seeds = np.random.SeedSequence(self._seed).spawn(self._settings.restarts + 1)
        *rngs, polish_rng = map(np.random.default_rng, seeds)
        seen: list[list[Chain]] = [[] for _ in rngs]
        jobs = [partial(self._cool, *each) for each in zip(rngs, seen, strict=True)]
        chain = self._best_of("annealing", [*jobs])
        timeline, steps = chain.timeline(), chain.steps
        others = (other for each in seen for other in each)
        chain = min([chain, *others], key=lambda each: each.best_energy)
        if self._settings.polish:
            chain = self._polish(chain, max(steps // 4, min(steps, _SHORT_POLISH), 1), polish_rng)
        return chain, timeline

    def _starts(self, rng: np.random.Generator) -> Iterator[NSG]:
        """Yield the starts. A report of progress on the way lets the search be stopped."""
        offered = starts(self._settings.start, self._graph, self._problem, rng)
        while True:
            with watch_progress(lambda *_: self._supervisor.check()):
                start = next(offered, None)
            if start is None:
                return
            yield start

    def _cool(self, rng: np.random.Generator, seen: list[Chain]) -> Iterator[Chain]:
        """Run one chain. `seen` collects its starts and its schedule's descents."""
        schedule = self._settings.schedule
        with suppress(Stop):
            for start in self._starts(rng):
                seen.append(Chain(self._problem, start, rng))
                yield seen[-1]
        chain = seen[-1] if seen else Chain(self._problem, complete_split(self._graph), rng)
        yield chain
        with blaming(schedule):
            cooling = schedule.plan(chain.landscape(self._supervisor.check, seen))
        if not isinstance(cooling, Cooling):
            raise PluginError(f"plan of {name_of(schedule)!r} must return a Cooling: {cooling!r}.")
        steps = round(cooling.steps * self._settings.effort)
        yield from chain.run(attrs.evolve(cooling, steps=steps))

    def _polish(self, chain: Chain, steps: int, rng: np.random.Generator) -> Chain:
        """Descend from the best NSG in rounds, until one finds nothing closer."""
        descent = Cooling(steps, np.zeros_like)
        for _ in range(_POLISH_ROUNDS):
            if self._supervisor.stopped:
                break
            before, chain = chain.best_energy, Chain(self._problem, chain.best, rng)
            self._best_of("polishing", [partial(chain.run, descent)])
            if not chain.best_energy < before * (1 - 1e-6):
                break
        return chain
