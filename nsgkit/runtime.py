"""What long computations share: threads, memory, notes and progress."""

import ctypes
import logging
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from functools import cache
from importlib import import_module, machinery, util
from pathlib import Path
from typing import Any, TypeVar

from nsgkit.options import check_integer
from nsgkit.support.errors import TooLargeError
from nsgkit.support.machine import free_memory as _free_memory
from nsgkit.support.machine import usable_cores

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

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
_Watcher = Callable[[str, float | None], None]

_thread_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)
_watchers: ContextVar[tuple[_Watcher, ...]] = ContextVar("watchers", default=())

# Below this, asking the operating system for the free memory costs more than the job.
_TRIVIAL_BYTES = 50e6
_ECHO_SECONDS = 2.0


def note(message: str) -> None:
    """Tell the user something, through the `nsgkit` logger: on standard error by default."""
    logging.getLogger("nsgkit").warning("%s", message)


def report_progress(stage: str, fraction: float | None = None) -> None:
    """Say what a long computation is doing and, if known, what part of it is done."""
    for watcher in _watchers.get():
        watcher(stage, fraction)


@contextmanager
def watch_progress(watcher: _Watcher) -> Iterator[None]:
    """Pass the arguments of each `report_progress` call in the block to `watcher`."""
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)


@contextmanager
def silence_progress() -> Iterator[None]:
    """Hide the progress of one step from those who watch the whole job."""
    token = _watchers.set(())
    try:
        yield
    finally:
        _watchers.reset(token)


def thread_count() -> int:
    """Return how many threads a computation may use: all usable cores, unless limited."""
    return _thread_limit.get() or usable_cores()


@contextmanager
def limit_threads(threads: int | None) -> Iterator[None]:
    """Set `thread_count` within the block. None leaves it as it is."""
    limit = _thread_limit.get() if threads is None else check_integer("threads", threads)
    token = _thread_limit.set(limit)
    try:
        yield
    finally:
        _thread_limit.reset(token)


def thread_map(function: Callable[[_Item], _Value], items: Iterable[_Item]) -> list[_Value]:
    """Apply `function` to each item on `thread_count` threads, and keep the order.

    Ctrl-C drops the items that have not started, so keep each one short.
    """
    jobs = list(items)
    threads = min(thread_count(), len(jobs))
    if threads <= 1:
        return [function(job) for job in jobs]
    pool = ThreadPoolExecutor(threads)
    try:
        futures = [pool.submit(copy_context().run, function, job) for job in jobs]
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


class _SerialBlas:
    """The BLAS thread limit is global, so the first thread in sets it and the last lifts it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limit = ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit.enter_context(_blas_controller().limit(limits=1, user_api="blas"))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.close()


_serial_blas = _SerialBlas()


@cache
def _blas_controller() -> Any:
    from threadpoolctl import ThreadpoolController

    # It sees only the libraries already loaded. SciPy's BLAS loads far quicker than scipy.linalg.
    if "scipy.linalg" not in sys.modules:
        try:
            folder = Path(str(util.find_spec("scipy").origin)).parent  # type: ignore[union-attr]
            ctypes.CDLL(str(folder / "linalg" / f"_fblas{machinery.EXTENSION_SUFFIXES[0]}"))
        except OSError:
            import_module("scipy.linalg")
    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Run BLAS and LAPACK on one thread, so that their rounding ignores the number of cores."""
    with _serial_blas:
        yield


def require_memory(n_bytes: float, job: str, advice: str) -> None:
    """Refuse a job that needs more memory than is free, and say what to do instead."""
    if n_bytes > _TRIVIAL_BYTES and n_bytes > (free := _free_memory()):
        raise TooLargeError(
            f"{job} needs about {n_bytes / 1e9:,.1f} GB of memory, "
            f"and {free / 1e9:,.1f} GB is free. {advice}"
        )


@contextmanager
def exit_on_sigterm() -> Iterator[None]:
    """Treat SIGTERM in the block as Ctrl-C, and at its end exit with the code 143.

    A program that handles or ignores the signal keeps its own way.
    """
    received: list[float] = []

    def interrupt(*_: object) -> None:
        # `timeout` and job schedulers signal a process, and then its whole group.
        if not received or time.monotonic() > received[-1] + _ECHO_SECONDS:
            received.append(time.monotonic())
            raise KeyboardInterrupt

    def unraisable(event: Any) -> None:
        if received and event.exc_type is KeyboardInterrupt:  # It came inside a __del__.
            received[-1] -= _ECHO_SECONDS
            threading.Timer(0.01, signal.raise_signal, [signal.SIGTERM]).start()
        else:
            usual(event)

    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    usual, sys.unraisablehook = sys.unraisablehook, unraisable
    signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        sys.unraisablehook = usual
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if received:
            raise SystemExit(128 + signal.SIGTERM)
