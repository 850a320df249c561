"""The search over cells: enumerate or anneal, and measure the winner exactly."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import attrs
import numpy as np

from nsgkit.annealing import starts
from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.settings import Settings, constraints_of
from nsgkit.annealing.unused import ANNEALING, unused_notes
from nsgkit.annealing.verdict import yardsticks
from nsgkit.cells.chain import CellChain
from nsgkit.cells.enumerator import Enumerator, enumerate_with, shares
from nsgkit.cells.measure import Measure
from nsgkit.cells.problem import Problem, allowed_start
from nsgkit.engine.driver import Driver, Search
from nsgkit.engine.supervisor import Stop
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.runtime import watch_progress
from nsgkit.strategies import BoundDistance, Candidate
from nsgkit.strategies.binding import distance_to
from nsgkit.strategies.blame import blaming
from nsgkit.strategies.powers import power
from nsgkit.support.errors import TooLargeError

_KERNEL_SLACK = 1 + 1e-6  # By its rounding, a kernel may overstate a distance by this factor.


class CellSearch(Search):
    """An annealer's strategies and constraints, applied to one graph."""

    def __init__(
        self, settings: Settings, graph: Graph, bound: BoundDistance, driver: Driver
    ) -> None:
        self._settings = settings
        self._graph = graph
        self._driver = driver
        self._constraints = constraints_of(settings, graph)
        self._enumerates = graph.n_vertices <= settings.exhaustive
        self._use(bound)

    def chains(self, rngs: Sequence[np.random.Generator]) -> list[Iterator[CellChain]]:
        return [self._chains_at_starts(rng) for rng in rngs]

    def run(self) -> Outcome:
        """Search, and search again for as long as the distance needs refining at the winner."""
        driver = self._driver
        driver.start_clock()
        if self._measure.is_exact:  # A slow distance should spend this within the time limit.
            yardsticks(self._measure.energy, self._graph.n_vertices)
        winners: list[NSG] = []
        while True:
            found = self._enumerate() if self._enumerates else self._anneal()
            winners.insert(0, found.best.nsg)
            try:
                with blaming(self._settings.distance):
                    refined = power(self._bound, "refined", or_default=True)(found.best.nsg)
                    if refined is self._bound or driver.supervisor.stopped:
                        notes = (*power(refined, "notes", or_default=True)(), *found.notes)
                        return attrs.evolve(
                            found, best=self._closest(refined, winners), notes=notes
                        )
            except (TooLargeError, KeyboardInterrupt) as error:
                if isinstance(error, KeyboardInterrupt):
                    driver.supervisor.stop("interrupted")
                cause = str(error) or "It was interrupted."
                remark = f"The distance is truncated, and is only a lower bound. {cause}"
                return attrs.evolve(found, optimal=False, notes=(remark, *found.notes))
            self._use(refined)

    def _use(self, bound: BoundDistance) -> None:
        self._bound = bound
        self._measure = Measure(self._settings.distance, bound, self._graph.n_vertices)
        if not self._enumerates:
            self._problem = Problem(self._settings.perturbation, self._measure, self._constraints)
            self.parallel = self._problem.compiled

    def _anneal(self) -> Outcome:
        chain, timeline = self._driver.anneal(self)
        notes = []
        given = starts.given_nsg(self._settings.start)
        if given and not self._constraints.allows(given):
            notes.append("The start breaks a constraint, so the search began from an NSG like it.")
        return Outcome(
            best=self._remembered(chain.best()),
            energy=self._spare_energy,
            compiled=self._problem.compiled,
            timeline=timeline,
            notes=tuple(notes),
            moves=self._problem.move_counts(self._driver.stepped_chains()),
        )

    def _enumerate(self) -> Outcome:
        measure = self._measure
        count = self._constraints.space.count
        assert count is not None  # The setting `exhaustive` allows too few vertices for that.
        kernel = measure if measure.compiled else None
        chains = [
            Enumerator(self._constraints, ranks, measure.measured, kernel)
            for ranks in shares(count)
        ]
        is_complete = enumerate_with(self._driver, chains)
        counted = set(self._driver.stepped_chains())  # After a target, the rest depend on threads.
        answers = [chain.best() for chain in chains if chain.has_answer and chain in counted]
        if not answers:
            nsg = self._allowed(starts.complete_split(self._graph), np.random.default_rng(0))
            answers.append(Candidate(nsg, measure.energy(nsg)))
        reason = "On so small a network the search is an enumeration of all NSGs"
        remedy = "To anneal, set exhaustive=0."
        return Outcome(
            best=self._remembered(min(answers, key=lambda answer: answer.distance)),
            energy=self._spare_energy,
            compiled=measure.compiled,
            optimal=is_complete and not self._driver.supervisor.stopped,
            notes=tuple(unused_notes(self._settings, ANNEALING, reason, remedy)),
            unused=ANNEALING,
        )

    def _remembered(self, best: Candidate) -> Candidate:
        if self._measure.is_exact:
            self._measure.known[best.nsg] = best.distance
        return best

    def _spare_energy(self, nsg: NSG) -> float:
        """Measure an NSG for a remark, unless that would keep a user waiting past the limit."""
        measure = self._measure
        if measure.compiled or nsg in measure.known or not self._driver.is_late:
            return measure.energy(nsg)
        return math.inf

    def _closest(self, bound: BoundDistance, winners: list[NSG]) -> Candidate:
        """Measure the last winner exactly. An earlier one, or the start, may yet be closer."""
        best = Candidate(winners[0], self._exact(bound, winners[0]))
        for nsg in dict.fromkeys([*winners[1:], *self._overlooked_starts()]):
            # A kernel's energy is never too high, so it can spare us the exact distance.
            if nsg == best.nsg or self._measure.energy(nsg) > best.distance * _KERNEL_SLACK:
                continue
            distance = self._exact(bound, nsg)
            if distance < best.distance:
                best = Candidate(nsg, distance)
        return best

    def _exact(self, bound: BoundDistance, nsg: NSG) -> float:
        if bound is self._bound and self._measure.is_exact:
            return self._measure.energy(nsg)
        return distance_to(self._settings.distance, bound, nsg)

    def _overlooked_starts(self) -> Iterator[NSG]:
        """Yield a start that may have lost to a kernel's rounding, or to a stopped search."""
        given = starts.given_nsg(self._settings.start)
        if given and self._constraints.allows(given):
            yield given
        has_seen_it = self._measure.is_exact and not self._enumerates
        if self._driver.supervisor.stopped and self._settings.start != "random" and not has_seen_it:
            with suppress(Stop, StopIteration):
                yield next(self._starts(np.random.default_rng(self._driver.seed)))

    def _chains_at_starts(self, rng: np.random.Generator) -> Iterator[CellChain]:
        start = None
        with suppress(Stop):
            for start in self._starts(rng):
                yield CellChain(self._problem, start, rng)
        if start is None:
            start = self._allowed(starts.complete_split(self._graph), rng)
            yield CellChain(self._problem, start, rng)

    def _starts(self, rng: np.random.Generator) -> Iterator[NSG]:
        """Yield the starts. A report of progress on the way lets the search be stopped."""
        offered = self._offered_starts(rng)
        while True:
            with watch_progress(lambda *_: self._driver.supervisor.check()):
                start = next(offered, None)
            if start is None:
                return
            yield self._allowed(start, rng)

    def _offered_starts(self, rng: np.random.Generator) -> Iterator[NSG]:
        settings = self._settings
        given = starts.given_nsg(settings.start)
        if given:
            yield given
        elif settings.start == "random":
            yield starts.random_nsg(self._constraints, rng)
        else:
            yield from starts.suggested(
                self._graph, settings.distance, self._bound, settings.connected, rng
            )

    def _allowed(self, nsg: NSG, rng: np.random.Generator) -> NSG:
        return allowed_start(nsg, self._constraints, self._measure, rng)
