"""Compiling on all cores at a first run.

Numba compiles one function at a time. So a command names some rehearsals: short jobs that each
need a different part of its kernels. When the first kernel turns out to be missing from the cache,
each rehearsal runs in a forked process, and leaves its kernels there. One that fails costs only
time, as the command then compiles them itself.

Only the command line forks, since it knows what else runs in its process.
"""

import logging
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NoReturn

Rehearsal = Callable[[], object]

# A fork copies locks that other threads hold, so a rehearsal could wait for ever.
_MOST_SECONDS = 30

_may_fork = False
_pending: list[Rehearsal] = []


def allow_forking() -> None:
    """Let this process rehearse, on Linux. Elsewhere, system libraries do not survive a fork."""
    global _may_fork
    _may_fork = sys.platform == "linux"


@contextmanager
def rehearsing(rehearsals: Sequence[Rehearsal]) -> Iterator[None]:
    """Have these ready for the first missing kernel in the block. They must run no user's code."""
    _pending[:] = rehearsals if _may_fork else ()
    try:
        yield
    finally:
        _pending.clear()


def rehearse(prepare_child: Callable[[], None]) -> bool:
    """Run the rehearsals that are ready, wait for them, and tell whether there were any."""
    global _may_fork
    rehearsals = list(_pending)
    if not rehearsals:
        return False
    _pending.clear()
    _may_fork = False  # Once has filled the cache.
    children = []
    try:
        with suppress(OSError):  # No more processes are allowed.
            for rehearsal in rehearsals:
                children.append(_fork(prepare_child, rehearsal))
        while children:
            _wait_for(children[-1])
            children.pop()
    finally:
        for child in children:
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
            _wait_for(child)
    return True


def _fork(*steps: Rehearsal) -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Of threads.
        child = os.fork()
    if child == 0:
        _run_and_exit(steps)
    return child


def _run_and_exit(steps: Sequence[Rehearsal]) -> NoReturn:
    try:
        for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        signal.alarm(_MOST_SECONDS)
        logging.disable()
        warnings.simplefilter("ignore")
        for step in steps:
            step()
    finally:
        os._exit(0)


def _wait_for(child: int) -> None:
    with suppress(ChildProcessError):  # SIGCHLD is ignored, and the child has ended.
        os.waitpid(child, 0)
