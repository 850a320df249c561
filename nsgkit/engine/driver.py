"""The driver: it takes any search through its chains, its schedule and its polish."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import attrs
import numpy as np

from nsgkit.engine.controls import Controls
from nsgkit.engine.landscape import descent, landscape_of
from nsgkit.engine.progress import Callback
from nsgkit.engine.replicas import Replicas
from nsgkit.engine.run import Run, Stops
from nsgkit.engine.supervisor import Job, Supervisor
from nsgkit.results.timeline import Timeline
from nsgkit.runtime import thread_count
from nsgkit.strategies import Cooling
from nsgkit.strategies.blame import blaming, fault
from nsgkit.strategies.chain import Chain
from nsgkit.support.errors import NSGKitError

_Generators = Sequence[np.random.Generator]

_DESCENTS = 8  # The most rounds of polish. Nearly always, the second finds nothing.
_DESCENT_SHARE = 4  # A round takes the winner's steps, divided by this.
_SHORT_DESCENT = 500  # Steps that cost too little to be worth dividing.
_WORTH_ANOTHER_DESCENT = 1e-6  # A relative gain that is more than a kernel's rounding.
_POLISH_TIME = 0.05  # The part of a schedule's seconds that is kept for the polish.
_NO_TIME = 1e-6  # Seconds in which a cooling takes just its last, cold step.
_TARGET_SLACK = 1e-9  # So that rounding in a kernel cannot miss a target copied from a result.

_STOPS = {
    "time_limit": "The search reached its time limit",
    "callback": "The callback stopped the search",
    "interrupted": "The search was interrupted",
    "target": "The search reached its target",
    "patience": "The search ran out of patience",
}


class Search(ABC):
    """A source of chains.

    Attributes:
        parallel: Whether its chains may run on several threads.
        keeps_usual_cooling: Whether a chain that has a cooling of its own ignores the schedule.
    """

    parallel: bool = True
    keeps_usual_cooling: bool = False

    @abstractmethod
    def chains(self, rngs: _Generators) -> Sequence[Iterable[Chain]]:
        """Return, for each generator, chains at ever better starts. The last one is annealed.

        The driver iterates over each on a thread, so slow work belongs there or in
        `Chain.prepare`. The first chain should come at once, as a stopped search waits for it.
        """

    def polishers(self, winner: Chain, rngs: _Generators) -> Sequence[Chain]:
        """Return chains that improve on the winner by their usual cooling. With none, descend."""
        return ()


class Finding(NamedTuple):
    """The chain with the best state of all, and the timeline of the run that won the annealing."""

    chain: Chain
    timeline: Timeline


class Driver:
    """One search, from its first chain to its last.

    Attributes:
        controls: The settings.
        seed: What all the chains' generators derive from.
        supervisor: What runs the stages, and keeps the time limit.
    """

    def __init__(self, controls: Controls, seed: int, callback: Callback | None = None) -> None:
        self.controls = controls
        self.seed = seed
        self.supervisor = Supervisor(callback, controls.time_limit)
        self._stops = Stops(goal=_goal(controls.target), patience=controls.patience or math.inf)
        self._began = time.monotonic()
        self._end = math.inf  # When a schedule that is given seconds must be done.

    @property
    def steps(self) -> int:
        """The steps of all chains so far."""
        return sum(run.step for run in self.supervisor.runs)

    @property
    def stopped(self) -> str | None:
        """Why the search ended early, if it did. Patience ends one chain, and not the others."""
        if self.supervisor.stopped:
            return self.supervisor.stopped
        return "patience" if any(run.lost_patience for run in self.supervisor.runs) else None

    @property
    def is_timed(self) -> bool:
        """Whether the schedule went by the clock, so that the seed does not repeat the search."""
        return self._end < math.inf

    @property
    def is_late(self) -> bool:
        """Whether the time limit has passed, or the seconds of the schedule."""
        return self.supervisor.is_late or time.monotonic() > self._end

    def notes(self) -> Iterator[str]:
        """Yield what a result should say about how the clock affected the search."""
        if self.is_timed:
            yield (
                "The schedule went by the clock, so the same seed may give another answer. "
                "Give it steps for a run that can be repeated."
            )

    def generators(self) -> list[np.random.Generator]:
        """Return a generator for each restart, as `anneal` hands them to a search."""
        return np.random.default_rng(self.seed).spawn(self.controls.restarts)

    def stepped_chains(self) -> Iterator[Chain]:
        """Yield each chain whose steps are counted in `steps`."""
        for run in self.supervisor.runs:
            yield from run.chain.members if isinstance(run.chain, Replicas) else [run.chain]

    def start_clock(self) -> None:
        """Count the time limit and the schedule's seconds from now."""
        self.supervisor.start_clock()
        self._began = time.monotonic()

    def anneal(self, search: Search) -> Finding:
        """Run a chain for each restart under the schedule, and polish the best."""
        root = np.random.default_rng(self.seed)
        offered = search.chains(root.spawn(self.controls.restarts))
        threads = thread_count() if search.parallel else 1
        jobs: list[Job] = []
        for number, starts in enumerate(offered):
            waves = math.ceil((len(offered) - number) / threads)
            jobs.append(partial(self._restart, search, starts, number, waves))
        winner = _best(self.supervisor.run_stage("annealing", jobs, threads))
        chain = winner.leader
        if self.controls.polish and self._may_go_on():
            chain = self._polish(search, winner, root.spawn(self.controls.restarts))
        return Finding(chain, winner.history.timeline())

    def race(
        self,
        stage: str,
        entries: Sequence[tuple[Chain, Cooling]],
        parallel: bool,
        patience: bool = True,
    ) -> Run:
        """Run chains that already have their coolings, and return the best run."""
        stops = attrs.evolve(self._stops, deadline=self._end)
        if not patience:
            stops = attrs.evolve(stops, patience=math.inf)
        jobs: list[Job] = [partial(Run(chain, stops).follow, cooling) for chain, cooling in entries]
        return _best(self.supervisor.run_stage(stage, jobs, thread_count() if parallel else 1))

    @contextmanager
    def keeping_best(self) -> Iterator[None]:
        """Let an error in the block carry the best NSG so far, as `best` and `best_energy`."""
        try:
            yield
        except NSGKitError as error:
            leaders = [run.leader for run in self.supervisor.runs]
            finite = [chain for chain in leaders if math.isfinite(chain.best_energy)]
            if finite:
                best = min(finite, key=lambda chain: chain.best_energy).best()
                error.best = best.nsg
                error.best_energy = best.distance
                error.add_note(f"The best NSG up to then was {best.nsg}.")
            raise

    def _may_go_on(self) -> bool:
        return not self.supervisor.stopped and time.monotonic() < self._end

    def _restart(
        self, search: Search, starts: Iterable[Chain], number: int, waves: int
    ) -> Iterator[Run]:
        """Find a start, ask the schedule for a plan, and follow it.

        `waves` counts this chain and those that will follow it on its thread.
        """
        if number and time.monotonic() > self._annealing_end():
            return
        earlier: list[Chain] = []
        for chain in starts:
            run = Run(chain, self._stops)
            run.rivals += earlier
            earlier.append(chain)
            yield run
        yield from run.prepare()
        if not run.is_over:
            cooling = self._plan(search, run)
            yield from run.follow(self._scaled(cooling, waves))

    def _plan(self, search: Search, run: Run) -> Cooling:
        schedule = self.controls.schedule
        usual = run.chain.usual_cooling()
        if usual is not None:
            if not usual.steps:  # The chain has no use for a cooling.
                return usual
            # A schedule plans for an effort of 1.
            usual = attrs.evolve(usual, steps=math.ceil(usual.steps / self.controls.effort))
            if search.keeps_usual_cooling:
                return usual
        landscape = landscape_of(run.chain, self.supervisor.check, run.rivals, usual)
        with blaming(schedule):
            cooling = schedule.plan(landscape)
        if not isinstance(cooling, Cooling):
            raise fault(
                schedule, f"must return a Cooling from plan, not {cooling!r}", schedule.plan
            )
        return cooling

    def _scaled(self, cooling: Cooling, waves: int) -> Cooling:
        """Apply the effort. A cooling by the clock gets this chain's share of the time left."""
        effort = self.controls.effort
        if cooling.seconds is None:
            return attrs.evolve(cooling, steps=round(cooling.steps * effort))
        self._end = self._began + cooling.seconds * effort
        share = (self._annealing_end() - time.monotonic()) / waves
        return attrs.evolve(cooling, seconds=max(share, _NO_TIME))

    def _annealing_end(self) -> float:
        if self.is_timed and self.controls.polish:
            return self._end - _POLISH_TIME * (self._end - self._began)
        return self._end

    def _polish(self, search: Search, winner: Run, rngs: _Generators) -> Chain:
        chain = winner.leader
        polishers = search.polishers(chain, rngs)
        if not polishers:
            return self._descend(chain, winner.steps, rngs[0])
        jobs: list[Job] = [partial(self._usual_run, each, winner.steps) for each in polishers]
        threads = thread_count() if search.parallel else 1
        polished = _best(self.supervisor.run_stage("polishing", jobs, threads)).leader
        return polished if polished.best_energy < chain.best_energy else chain

    def _usual_run(self, chain: Chain, most_steps: int) -> Iterator[Run]:
        """Follow the chain's own cooling, for no longer than the annealing took."""
        run = Run(chain, attrs.evolve(self._stops, deadline=self._end))
        yield run
        yield from run.prepare()
        cooling = chain.usual_cooling() or descent(most_steps)
        yield from run.follow(attrs.evolve(cooling, steps=min(cooling.steps, most_steps)))

    def _descend(self, chain: Chain, annealed: int, rng: np.random.Generator) -> Chain:
        """Descend from the best state in rounds, until one finds nothing better."""
        steps = max(annealed // _DESCENT_SHARE, min(annealed, _SHORT_DESCENT), 1)
        for _ in range(_DESCENTS):
            before = chain.best_energy
            chain = chain.branch(rng)
            self.race("polishing", [(chain, descent(steps))], parallel=False)
            gain = before - chain.best_energy
            if not (gain > _WORTH_ANOTHER_DESCENT * abs(before) and self._may_go_on()):
                break
        return chain


def why_stopped(stopped: str | None, answer: str = "NSG") -> Iterator[str]:
    """Yield a note if a search was cut short."""
    if stopped:
        yield f"{_STOPS[stopped]}. This is the best {answer} up to then."


def _goal(target: float | None) -> float:
    return -math.inf if target is None else target + _TARGET_SLACK * abs(target)


def _best(runs: Sequence[Run]) -> Run:
    """Return the run with the best state. Of equals, prefer one that annealed its way there."""
    return min(runs, key=lambda run: (run.leader.best_energy, run.chain.best_energy))
