"""Running long jobs on all threads, in steps short enough for Ctrl-C and a progress bar."""

import time
from collections import deque
from collections.abc import Generator, Iterable
from functools import partial
from typing import TypeAlias, TypeVar

from nsgkit.runtime import limit_threads, report_progress, thread_count, thread_map

_Value = TypeVar("_Value")

Job: TypeAlias = Generator[None, None, _Value]
"""A computation that yields whenever it can pause, and returns its value."""

_ROUND_SECONDS = 0.3  # The threads meet so often, to report progress and to notice Ctrl-C.


def run_jobs(stage: str, jobs: Iterable[Job[_Value]]) -> list[_Value]:
    """Return the jobs' values in order.

    No more jobs are under way than there are threads. Fewer jobs share out the spare threads.
    """
    waiting = deque(enumerate(jobs))
    count = len(waiting)
    values: dict[int, _Value] = {}

    def work(deadline: float, threads: int) -> None:
        while time.monotonic() < deadline:
            try:
                number, job = waiting.popleft()
            except IndexError:
                return
            try:
                with limit_threads(threads):
                    next(job)
            except StopIteration as finished:
                values[number] = finished.value
            else:
                waiting.appendleft((number, job))

    while waiting:
        report_progress(stage, len(values) / count if count > thread_count() else None)
        threads = min(thread_count(), len(waiting))
        shares = [thread_count() // threads] * threads
        thread_map(partial(work, time.monotonic() + _ROUND_SECONDS), shares)
    return [values[number] for number in range(count)]
