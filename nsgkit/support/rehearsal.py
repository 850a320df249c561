"""Compiling on all cores at a first run.

Numba compiles one function at a time. So a command names some rehearsals: short jobs that each
need a different part of its kernels. When the first kernel turns out to be missing from the cache,
a process is forked for each core. These take the rehearsals in turn, and leave their kernels there.
One that fails costs only time, as the command then compiles them itself.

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
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain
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

    List the longest first, so that the processes end at about the same time.
    """
    _pending[:] = rehearsals if _may_fork else ()
    try:
        yield
    finally:
        _pending.clear()


def rehearse(prepare_child: Callable[[], None], cores: int) -> bool:
    """Run the rehearsals that are ready, wait for them, and tell whether there were any."""
    global _may_fork
    if not _pending or not _works_alone():
        return False
    rehearsals = list(_pending)
    _pending.clear()
    _may_fork = False  # Once has filled the cache.
    children = []
    try:
        with suppress(OSError), _queue(rehearsals) as turns:  # The system may allow no more.
            for _ in range(min(cores, len(rehearsals))):
                children.append(_fork(chain([prepare_child], turns)))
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


@contextmanager
def _queue(rehearsals: Sequence[Rehearsal]) -> Iterator[Iterator[Rehearsal]]:
    """Give an iterator that processes forked in the block share: each item goes to one of them."""
    reading, writing = os.pipe()
    os.write(writing, bytes(range(len(rehearsals))))
    os.close(writing)
    try:
        yield (rehearsals[ord(ticket)] for ticket in iter(partial(os.read, reading, 1), b""))
    finally:
        os.close(reading)


def _fork(steps: Iterable[Rehearsal]) -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Of threads.
        child = os.fork()
    if child == 0:
        _run_and_exit(steps)
    return child


def _run_and_exit(steps: Iterable[Rehearsal]) -> NoReturn:
    try:
        for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        signal.alarm(_MOST_SECONDS)
        gc.disable()  # A search for cycles would copy every page of the parent.
        logging.disable()
        warnings.simplefilter("ignore")
        for step in steps:
            with suppress(Exception):
                step()
    finally:
        os._exit(0)


def _wait_for(child: int) -> None:
    with suppress(ChildProcessError):  # SIGCHLD is ignored, and the child has ended.
        os.waitpid(child, 0)
