"""Holding BLAS and LAPACK to one thread.

Some builds have one limit for the process, which only the thread that set it can lift. Others have
a limit for each thread. To suit both, every thread sets its own, inside that of a keeper: a thread
that does nothing but hold the limit from the first entry to the last exit.
"""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from importlib import import_module, machinery, util
from pathlib import Path
from typing import Any


class _Keeper(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="nsgkit-blas-limit", daemon=True)
        self._holding = threading.Event()
        self._released = threading.Event()

    def run(self) -> None:
        try:
            with _limit():
                self._holding.set()
                self._released.wait()
        finally:
            self._holding.set()

    def hold(self) -> None:
        self.start()
        self._holding.wait()

    def release(self) -> None:
        self._released.set()
        if self.is_alive():
            self.join()


class _Users:
    """The threads that are under the limit."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.threads: set[int] = set()
        self.keeper: _Keeper | None = None

    def join(self) -> None:
        with self.lock:
            self.threads.add(threading.get_ident())
            if self.keeper is None:
                self.keeper = _Keeper()
                self.keeper.hold()

    def leave(self) -> None:
        with self.lock:
            self.threads.discard(threading.get_ident())
            if self.keeper and not self.threads:
                keeper = self.keeper
                self.keeper = None
                keeper.release()

    def forget_others(self) -> None:
        """A forked child has only the thread that forked."""
        self.lock = threading.Lock()
        self.threads &= {threading.get_ident()}
        self.keeper = None


_users = _Users()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_users.forget_others)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit this thread's calls within the block. Blocks may nest, and overlap across threads."""
    if threading.get_ident() in _users.threads:
        yield
        return
    _controller()  # It may import, which the keeper must not while this thread waits.
    try:
        _users.join()
        with _limit():
            yield
    finally:
        _users.leave()


def _limit() -> AbstractContextManager[object]:
    limit: AbstractContextManager[object] = _controller().limit(limits=1, user_api="blas")
    return limit


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    # It sees only the libraries already loaded. SciPy's BLAS loads far quicker than scipy.linalg.
    if "scipy.linalg" not in sys.modules:
        try:
            folder = Path(str(util.find_spec("scipy").origin)).parent  # type: ignore[union-attr]
            ctypes.CDLL(str(folder / "linalg" / f"_fblas{machinery.EXTENSION_SUFFIXES[0]}"))
        except OSError:
            import_module("scipy.linalg")
    return ThreadpoolController().select(user_api="blas")
