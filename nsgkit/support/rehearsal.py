"""Compiling on all cores at a first run.

Numba compiles one function at a time. So a command names some rehearsals: short jobs that each
need a different part of its kernels. When the first kernel turns out to be missing from the cache,
each rehearsal runs in a forked process, and leaves its kernels there. One that fails costs only
time, as the command then compiles them itself.

A fork copies the locks that other threads hold, and not the threads that would release them. So
only the command line forks, since it knows what runs in its process, and only while no other
thread is at work. A rehearsal prints nothing, and one that hangs all the same is ended by an alarm.
"""

import gc
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NoReturn

Rehearsal = Callable[[], object]

_MOST_SECONDS = 60  # A rehearsal takes two or three on an idle machine.

_may_fork = False
_pending: list[Rehearsal] = []


def allow_forking() -> None:
    """Let this process rehearse, on Linux. Elsewhere, system libraries do not survive a fork."""
    global _may_fork
    _may_fork = sys.platform == "linux"


@contextmanager
def rehearsing(rehearsals: Sequence[Rehearsal]) -> Iterator[None]:
    """Have these ready for the first missing kernel in the block. They must run no user's code.

    List the longest first: where cores are few, each gives way to those before it.
    """
    _pending[:] = rehearsals if _may_fork else ()
    try:
        yield
    finally:
        _pending.clear()


def rehearse(prepare_child: Callable[[], None]) -> bool:
    """Run the rehearsals that are ready, wait for them, and tell whether there were any."""
    global _may_fork
    if not _pending or not _works_alone():
        return False
    rehearsals = list(_pending)
    _pending.clear()
    _may_fork = False  # Once has filled the cache.
    children = []
    try:
        with suppress(OSError):  # No more processes are allowed.
            for rank, rehearsal in enumerate(rehearsals):
                children.append(_fork([prepare_child, rehearsal], niceness=rank))
        while children:
            _wait_for(children[-1])
            children.pop()
    finally:
        for child in children:
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
            _wait_for(child)
    return True


def _works_alone() -> bool:
    """The command line's daemon threads only draw the progress bar and hold the BLAS limit."""
    workers = [thread for thread in threading.enumerate() if not thread.daemon]
    return workers == [threading.current_thread()]


def _fork(steps: Sequence[Rehearsal], niceness: int) -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Of threads.
        child = os.fork()
    if child == 0:
        _run_and_exit(steps, niceness)
    return child


def _run_and_exit(steps: Sequence[Rehearsal], niceness: int) -> NoReturn:
    try:
        for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        signal.alarm(_MOST_SECONDS)
        os.nice(niceness)
        gc.disable()  # A search for cycles would copy every page of the parent.
        logging.disable()
        warnings.simplefilter("ignore")
        for step in steps:
            step()
    finally:
        os._exit(0)


def _wait_for(child: int) -> None:
    with suppress(ChildProcessError):  # SIGCHLD is ignored, and the child has ended.
        os.waitpid(child, 0)
