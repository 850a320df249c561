"""Where a study's tasks run: in this process, in local ones, or on a Dask cluster."""

import multiprocessing
import os
import queue
import secrets
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import Any

import attrs
import psutil

from nsgkit.runtime import note, report_progress, silence_progress
from nsgkit.strategies import Strategy
from nsgkit.study import tasks
from nsgkit.study.parcels import pack
from nsgkit.support.errors import ConfigError, NSGKitError, missing_extra

_CONNECT_SECONDS = 15
_IDLE_SECONDS = 60  # After so long, a Dask worker's child gives back its memory.
_WATCH_SECONDS = 0.5  # Between two looks at whether the study's process still lives.

# Enough runs under way that no core waits for the next graph to be read. A cluster may grow.
_TASKS_PER_CORE = 4
_FEWEST_ON_A_CLUSTER = 32


@attrs.frozen
class _AtHand:
    """A shared value that need not travel."""

    key: str
    value: object

    def open(self) -> object:
        return self.value


class Executor:
    """Runs each task at once, in this process. The other executors refine it.

    Attributes:
        backlog: How many tasks are worth having under way.
    """

    backlog = 1

    def share(self, value: object, strategies: Collection[Strategy] = ()) -> Any:
        """Return what stands for `value` in the arguments of tasks."""
        return _AtHand(secrets.token_hex(), value)

    def submit(self, task: Callable[..., Any], *arguments: Any) -> Any:
        """Start a task, and return its future."""
        future: Future[Any] = Future()
        try:
            with silence_progress():
                future.set_result(task(*arguments))
        except (Exception, SystemExit) as error:
            future.set_exception(error)
        return future

    def explain_delay(self) -> None:
        """Tell the user if there is a reason why no task has finished for a while."""

    def may_be_bystander(self, error: BaseException) -> bool:
        """Tell whether a task may have failed only because it ran beside another."""
        return False

    def close(self) -> None:
        """Stop what is still running."""
        tasks.forget()


class _Worker:
    """A process for one task at a time, so that a run that crashes takes no other with it."""

    def __init__(self, idle_seconds: float | None = None) -> None:
        self._idle_seconds = idle_seconds
        self._pool = self._new_pool()

    def call(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            return self._pool.submit(task, *arguments).result()
        except BrokenExecutor:
            self._pool = self._new_pool()
            raise NSGKitError("The run's process died. It may have run out of memory.") from None

    def kill(self) -> None:
        self._pool.shutdown(kill_workers=True)

    def _new_pool(self) -> Any:
        import loky

        return loky.ProcessPoolExecutor(
            1, timeout=self._idle_seconds, initializer=_follow_parent, initargs=(os.getpid(),)
        )


class _Processes(Executor):
    """Runs tasks in local processes, each of which a thread waits for."""

    def __init__(self, jobs: int) -> None:
        self.backlog = _TASKS_PER_CORE * jobs
        self._threads = ThreadPoolExecutor(jobs)
        self._workers = [_Worker() for _ in range(jobs)]
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def share(self, value: object, strategies: Collection[Strategy] = ()) -> Any:
        return pack(secrets.token_hex(), value, strategies)

    def submit(self, task: Callable[..., Any], *arguments: Any) -> Any:
        return self._threads.submit(self._call, task, arguments)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown()

    def _call(self, task: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        worker = self._idle.get()
        try:
            return worker.call(task, arguments)
        finally:
            self._idle.put(worker)


def _follow_parent(parent_id: int) -> None:
    """Leave signals to the study's process, and exit when that does, even if it is killed."""

    def watch() -> None:
        try:
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_WATCH_SECONDS)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class _Cluster(Executor):
    """Runs tasks on the workers of a Dask client."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._is_empty = False
        self.explain_delay()

    @property
    def backlog(self) -> int:  # type: ignore[override]
        cores: int = sum(self._client.nthreads().values())
        return max(_FEWEST_ON_A_CLUSTER, _TASKS_PER_CORE * cores)

    def share(self, value: object, strategies: Collection[Strategy] = ()) -> Any:
        # As a task's result, and not scattered, it can be sent again if its worker dies.
        parcel = pack(secrets.token_hex(), value, strategies)
        return self._client.submit(_identity, parcel, pure=False)

    def submit(self, task: Callable[..., Any], *arguments: Any) -> Any:
        return self._client.submit(_apart, task, *arguments, pure=False)

    def explain_delay(self) -> None:
        was_empty = self._is_empty
        self._is_empty = not self._client.nthreads()
        if self._is_empty:
            report_progress("Waiting for a Dask worker")
        if self._is_empty and not was_empty:
            address = self._client.scheduler.address
            note(
                f"The cluster has no workers, so the study waits. Start one: dask worker {address}"
            )

    def may_be_bystander(self, error: BaseException) -> bool:
        from distributed import KilledWorker

        return isinstance(error, KilledWorker)

    def close(self) -> None:
        """Dask cancels the tasks whose futures are dropped."""


_on_this_thread = threading.local()


def _apart(task: Callable[..., Any], *arguments: Any) -> Any:
    """Run a task in a child of the Dask worker, which so survives its crash."""
    if not hasattr(_on_this_thread, "worker"):
        # A daemon may have no children, lest they outlive it. Ours follow their parent.
        multiprocessing.current_process()._config["daemon"] = False  # type: ignore[attr-defined]
        _on_this_thread.worker = _Worker(_IDLE_SECONDS)
    return _on_this_thread.worker.call(task, arguments)


def _identity(value: object) -> object:
    return value


@contextmanager
def executor_for(jobs: int, client: Any) -> Iterator[Executor]:
    """Open the executor that the options ask for."""
    if client is not None and jobs != 1:
        raise ConfigError("Give a number of local jobs or a Dask scheduler, not both.")
    executor: Executor
    if client is not None:
        executor = _Cluster(client)
    elif jobs > 1:
        executor = _Processes(jobs)
    else:
        executor = Executor()
    with closing(executor):
        yield executor


def connect(address: str) -> Any:
    """Return a client of the Dask scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("dask", "Running on a cluster") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConfigError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
