"""Running chains on threads, while the calling thread reports progress and waits for Ctrl-C."""

import math
import queue
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from nsgkit.engine.progress import Callback, Progress
from nsgkit.engine.run import Run
from nsgkit.runtime import in_this_context, report_progress

# A job makes a run, yields it at once, and yields it again at each pause.
Job = Callable[[], Iterator[Run]]

_WAKE_SECONDS = 0.2  # On Windows, a wait with no end ignores Ctrl-C.


class Stop(BaseException):
    """Unwinds a chain whose search has been stopped, through any plugin's `except Exception`."""


class Supervisor:
    """Runs the stages of one search, and knows why it stopped early if it did.

    Attributes:
        stopped: None, "target", "time_limit", "callback" or "interrupted".
        runs: The runs of all stages so far.
    """

    def __init__(self, callback: Callback | None, time_limit: float | None) -> None:
        self.stopped: str | None = None
        self.runs: list[Run] = []
        self._callback = callback
        self._time_limit = time_limit or math.inf
        self.start_clock()

    def start_clock(self) -> None:
        """Count the time limit from now, so that it leaves out compiling."""
        self._deadline = time.monotonic() + self._time_limit

    def run_stage(self, name: str, jobs: Sequence[Job], threads: int) -> list[Run]:
        """Do the jobs, and return their runs in order. The first job begins even after a stop."""
        stage = _Stage(self, name, len(jobs), wants_events=self._callback is not None)
        pool = ThreadPoolExecutor(min(threads, len(jobs)))
        try:
            futures = [
                pool.submit(in_this_context(stage.work), number, job)
                for number, job in enumerate(jobs)
            ]
            self._relay(stage.messages, len(jobs))
            for future in futures:
                future.result()
        except BaseException as error:
            self.stop("interrupted")
            pool.shutdown()
            if not (stage.runs() and isinstance(error, KeyboardInterrupt)):
                raise
        finally:
            self.runs += stage.runs()
        pool.shutdown()
        if stage.reached_goal and self.stopped in (None, "time_limit"):
            self.stopped = "target"
        return stage.runs()

    def tell(self, event: Progress) -> None:
        """Pass an event to the progress bar and the callback, from the calling thread."""
        stage = event.stage.capitalize()
        if event.lower_bound is not None:
            stage += f": the optimum is from {event.lower_bound:,.10g} to {event.best_energy:,.10g}"
        report_progress(stage, event.fraction)
        if self._callback and self.stopped != "callback" and self._callback(event):
            self.stop("callback")

    def check(self) -> None:
        """Raise `Stop` if the search is over."""
        if self.is_over():
            raise Stop

    @contextmanager
    def until_interrupted(self) -> Iterator[None]:
        """Let Ctrl-C end the block and the search, for work that the calling thread does itself."""
        try:
            yield
        except KeyboardInterrupt:
            self.stop("interrupted")

    def stop(self, reason: str) -> None:
        """End the search. The first reason stands."""
        self.stopped = self.stopped or reason

    @property
    def is_late(self) -> bool:
        """Whether the time limit has passed."""
        return time.monotonic() > self._deadline

    def is_over(self) -> bool:
        """Tell whether the search has been stopped, as it is now if its time has run out."""
        if self.is_late:
            self.stop("time_limit")
        return self.stopped is not None

    def _relay(self, messages: "_Messages", running: int) -> None:
        while running:
            try:
                deliver = messages.get(timeout=_WAKE_SECONDS)
            except queue.Empty:
                continue
            if deliver is None:
                running -= 1
            else:
                deliver()


# Each is something for the calling thread to do, or None when a job has ended.
_Messages = queue.SimpleQueue[Callable[[], None] | None]


class _Stage:
    """What the threads of one stage share.

    When a run reaches the goal, those after it are dropped and those before it go on. So the
    outcome is what one thread would have found.
    """

    def __init__(self, supervisor: Supervisor, name: str, size: int, wants_events: bool) -> None:
        self.messages: _Messages = queue.SimpleQueue()
        self._supervisor = supervisor
        self._name = name
        self._wants_events = wants_events
        self._runs: list[Run | None] = [None] * size
        self._fractions = [0.0] * size
        self._at_goal: list[int] = []

    @property
    def reached_goal(self) -> bool:
        return bool(self._at_goal)

    def runs(self) -> list[Run]:
        last = min(self._at_goal, default=len(self._runs))
        return [run for run in self._runs[: last + 1] if run is not None]

    def work(self, number: int, job: Job) -> None:
        try:
            if number == 0 or self._is_wanted(number):
                self._follow(number, job)
        except Stop:
            pass
        except BaseException:
            self._supervisor.stop("interrupted")
            raise
        finally:
            self.messages.put(None)

    def _follow(self, number: int, job: Job) -> None:
        for run in job():
            self._runs[number] = run
            self._fractions[number] = run.fraction
            if run.step or run.is_preparing:
                self.messages.put(self._report(number, run))
            if run.reached_goal:
                self._at_goal.append(number)
            if not self._is_wanted(number):
                return
            self._supervisor.check()

    def _is_wanted(self, number: int) -> bool:
        return not self._supervisor.stopped and number < min(self._at_goal, default=math.inf)

    def _report(self, number: int, run: Run) -> Callable[[], None]:
        """Only a callback needs the best state, which may be slow to write out."""
        fraction = sum(self._fractions) / len(self._fractions)
        if not self._wants_events:
            return partial(report_progress, self._name.capitalize(), fraction)
        event = Progress(
            stage=self._name,
            fraction=fraction,
            chain=number,
            step=run.step,
            steps=run.steps,
            temperature=run.history.now.temperature,
            energy=run.chain.energy,
            best_energy=run.chain.best_energy,
            best=run.chain.best().nsg,
        )
        return partial(self._supervisor.tell, event)
