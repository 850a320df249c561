"""What long computations share: threads, memory, notes and progress."""

import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar, copy_context
from typing import ParamSpec, TypeVar

from nsgkit.options import check_integer
from nsgkit.support.blas import one_blas_thread
from nsgkit.support.errors import TooLargeError
from nsgkit.support.machine import free_memory as _free_memory
from nsgkit.support.machine import usable_cores
from nsgkit.support.signals import exit_on_sigterm as exit_on_sigterm

__all__ = [
    "limit_threads",
    "note",
    "report_progress",
    "require_memory",
    "serial_blas",
    "thread_count",
    "thread_map",
    "watch_progress",
]

_Arguments = ParamSpec("_Arguments")
_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
_Watcher = Callable[[str, float | None], None]

_thread_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)
_blas_is_serial: ContextVar[bool] = ContextVar("blas_is_serial", default=False)
_watchers: ContextVar[tuple[_Watcher, ...]] = ContextVar("watchers", default=())

# Below this, asking the operating system for the free memory costs more than the job.
_TRIVIAL_BYTES = 50e6


def note(message: str) -> None:
    """Tell the user something, through the `nsgkit` logger: on standard error by default.

    Examples:
        >>> note("The network has 3 components.")
    """
    logging.getLogger("nsgkit").warning("%s", message)


def report_progress(stage: str, fraction: float | None = None) -> None:
    """Say what a long computation is doing and, if known, what part of it is done.

    The command line draws it as a bar. It costs nothing when nobody watches.

    Examples:
        >>> for done in range(4):
        ...     report_progress("Counting cycles", done / 4)
    """
    for watcher in _watchers.get():
        watcher(stage, fraction)


@contextmanager
def watch_progress(watcher: _Watcher) -> Iterator[None]:
    """Pass the arguments of each `report_progress` call in the block to `watcher`.

    Examples:
        >>> with watch_progress(print):
        ...     nsgkit.runtime.report_progress("Counting cycles", 0.5)
        Counting cycles 0.5
    """
    with _setting(_watchers, (*_watchers.get(), watcher)):
        yield


@contextmanager
def silence_progress() -> Iterator[None]:
    """Hide the progress of one step from those who watch the whole job."""
    with _setting(_watchers, ()):
        yield


def thread_count() -> int:
    """Return how many threads a computation may use: all usable cores, unless limited.

    Examples:
        >>> thread_count() >= 1
        True
    """
    return _thread_limit.get() or usable_cores()


@contextmanager
def limit_threads(threads: int | None) -> Iterator[None]:
    """Set `thread_count` within the block. None leaves it as it is.

    Examples:
        >>> with limit_threads(1):
        ...     nsgkit.runtime.thread_count()
        1
    """
    limit = _thread_limit.get() if threads is None else check_integer("threads", threads)
    with _setting(_thread_limit, limit):
        yield


def thread_map(function: Callable[[_Item], _Value], items: Iterable[_Item]) -> list[_Value]:
    """Apply `function` to each item on `thread_count` threads, and keep the order.

    Ctrl-C drops the items that have not started, so keep each one short.

    Examples:
        >>> thread_map(sum, [range(10), range(100)])
        [45, 4950]
    """
    jobs = list(items)
    threads = min(thread_count(), len(jobs))
    if threads <= 1:
        return [function(job) for job in jobs]
    pool = ThreadPoolExecutor(threads)
    try:
        futures = [pool.submit(in_this_context(function), job) for job in jobs]
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


def in_this_context(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Let another thread call a function under this one's limits, watchers and registry."""
    context = copy_context()

    def call(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
        with one_blas_thread() if context.get(_blas_is_serial) else nullcontext():
            return context.copy().run(function, *arguments, **options)

    return call


@contextmanager
def serial_blas() -> Iterator[None]:
    """Run BLAS and LAPACK on one thread, so that their rounding ignores the number of cores.

    It covers the calling thread and those of `thread_map`. A thread of your own enters it too.

    Examples:
        >>> import numpy as np
        >>> with serial_blas():
        ...     np.linalg.eigvalsh(np.ones((2, 2))).round(9).tolist()
        [0.0, 2.0]
    """
    with _setting(_blas_is_serial, True), one_blas_thread():
        yield


def require_memory(n_bytes: float, job: str, advice: str) -> None:
    """Refuse a job that needs more memory than is free, and say what to do instead.

    Raises:
        TooLargeError: With the sentence "`job` needs about ... GB of memory", and then `advice`.

    Examples:
        >>> require_memory(8 * 1000**2, "A dense matrix", "Use the largest component.")
    """
    if n_bytes <= _TRIVIAL_BYTES:
        return
    free = _free_memory()
    if n_bytes > free:
        raise TooLargeError(
            f"{job} needs about {n_bytes / 1e9:,.1f} GB of memory, "
            f"and {free / 1e9:,.1f} GB is free. {advice}"
        )


@contextmanager
def _setting(variable: ContextVar[_Value], value: _Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
