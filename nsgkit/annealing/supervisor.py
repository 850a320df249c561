"""Running chains on threads, while the calling thread reports progress and waits for Ctrl-C."""

import math
import queue
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Protocol, TypeVar

import attrs

from nsgkit.graphs.nsg import NSG
from nsgkit.runtime import report_progress
from nsgkit.support.pickles import backfilled


class Watched(Protocol):
    """What a supervisor reads from a chain. `Progress` describes the attributes."""

    step: int
    steps: int
    temperature: float

    @property
    def energy(self) -> float: ...

    @property
    def best_energy(self) -> float: ...

    @property
    def best(self) -> NSG: ...


_Chain = TypeVar("_Chain", bound=Watched)

# A job makes a chain, yields it at once, and yields it again at each pause.
Job = Callable[[], Iterator[_Chain]]


@backfilled
@attrs.frozen(kw_only=True)
class Progress:
    """What a callback is told, about twenty times a second for each running chain.

    Attributes:
        stage: "annealing", "polishing", "enumerating" or "proving".
        fraction: The part of the stage that is done, over all its chains.
        chain: Which chain is reporting, from 0.
        step: The steps that it has taken.
        steps: The steps that it plans.
        temperature: Its temperature.
        energy: The distance of its current NSG.
        best_energy: The distance of its best NSG.
        best: That NSG.
        lower_bound: While proving, the distance that no NSG is closer than.
    """

    stage: str
    fraction: float
    chain: int
    step: int
    steps: int
    temperature: float
    energy: float
    best_energy: float
    best: NSG
    lower_bound: float | None = None


Callback = Callable[[Progress], bool | None]


class Stop(BaseException):
    """Unwinds a chain whose search has been stopped, through any plugin's `except Exception`."""


class Supervisor:
    """Runs the stages of one search, and knows why it stopped early if it did.

    Attributes:
        stopped: None, "time_limit", "callback" or "interrupted".
        steps: The steps taken so far, by all chains.
    """

    def __init__(self, callback: Callback | None, time_limit: float | None) -> None:
        self.stopped: str | None = None
        self.steps = 0
        self._callback = callback
        self._time_limit = time_limit or math.inf
        self.start_clock()

    def start_clock(self) -> None:
        """Count the time limit from now, so that it leaves out compiling."""
        self._deadline = time.monotonic() + self._time_limit

    def best_of(self, stage: str, jobs: Sequence[Job[_Chain]], threads: int) -> _Chain:
        """Run the jobs and return the chain that got closest; of equals, the first."""
        chains: dict[int, _Chain] = {}
        events: queue.SimpleQueue[Progress | None] = queue.SimpleQueue()
        done = [0.0] * len(jobs)

        def work(number: int) -> None:
            try:
                for chain in jobs[number]() if number == 0 or not self.stopped else ():
                    chains[number] = chain
                    if chain.step:
                        done[number] = chain.step / chain.steps
                        events.put(_progress(stage, sum(done) / len(done), number, chain))
                    self.check()
            except Stop:
                pass
            except BaseException:
                self.stop("interrupted")
                raise
            finally:
                events.put(None)

        pool = ThreadPoolExecutor(min(threads, len(jobs)))
        try:
            futures = [pool.submit(copy_context().run, work, n) for n in range(len(jobs))]
            self._relay(events, len(jobs))
            for future in futures:
                future.result()
        except BaseException as error:
            self.stop("interrupted")
            pool.shutdown()
            if not (chains and isinstance(error, KeyboardInterrupt)):
                raise
        pool.shutdown()
        self.steps += sum(chain.step for chain in chains.values())
        return chains[min(sorted(chains), key=lambda number: chains[number].best_energy)]

    def tell(self, event: Progress) -> None:
        """Pass an event to the progress bar and the callback, from the calling thread."""
        stage = event.stage.capitalize()
        if event.lower_bound is not None:
            stage += f": the optimum is from {event.lower_bound:,.10g} to {event.best_energy:,.10g}"
        report_progress(stage, event.fraction)
        if self._callback and self._callback(event):
            self.stop("callback")

    def check(self) -> None:
        """Raise `Stop` if the search is over."""
        if time.monotonic() > self._deadline:
            self.stop("time_limit")
        if self.stopped:
            raise Stop

    def stop(self, reason: str) -> None:
        """End the search. The first reason stands."""
        self.stopped = self.stopped or reason

    def _relay(self, events: "queue.SimpleQueue[Progress | None]", running: int) -> None:
        while running:
            try:
                event = events.get(timeout=0.2)  # On Windows, a wait with no end ignores Ctrl-C.
            except queue.Empty:
                continue
            if event is None:
                running -= 1
            elif self.stopped != "callback":
                self.tell(event)


def _progress(stage: str, fraction: float, number: int, chain: Watched) -> Progress:
    return Progress(
        stage=stage,
        fraction=fraction,
        chain=number,
        step=chain.step,
        steps=chain.steps,
        temperature=chain.temperature,
        energy=chain.energy,
        best_energy=chain.best_energy,
        best=chain.best,
    )
