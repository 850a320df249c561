"""Handing out a study's runs, and saving each as it comes back."""

import queue
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack
from functools import cache, partial
from itertools import product
from math import nan
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from nsgkit.graphs.graph import Graph
from nsgkit.indices import Measurement
from nsgkit.results import Comparison, Result
from nsgkit.runtime import note, report_progress
from nsgkit.strategies import Index
from nsgkit.strategies.arguments import plain
from nsgkit.study import tasks
from nsgkit.study.executors import Executor
from nsgkit.study.provenance import code_identity, ignoring_own_changes
from nsgkit.study.records import Run, finished, skipped
from nsgkit.study.setups import Setup
from nsgkit.study.sources import Loader
from nsgkit.study.store import Store, digest, graph_digest
from nsgkit.study.tasks import Measurements
from nsgkit.support.errors import NSGKitError
from nsgkit.support.signals import interrupts_deferred

_UNFINISHED = "Not finished. Run the study again to resume."
_FAILURES = Exception, SystemExit, CancelledError
_QUIET_SECONDS = 2.0  # With no run finished for so long, the executor is asked why.


class _Job(NamedTuple):
    """What a run still needs: a fit or, if it has a `stored` result, the indices that it lacks."""

    run: Run
    path: Path
    stored: Result | None
    graph: Graph
    setup_number: int


class _Started(NamedTuple):
    """A job, with the futures of its own task and of its network's indices."""

    job: _Job
    task: Any
    network_indices: Any


class Runner:
    """One attempt at a study. Only this process touches the disk."""

    def __init__(
        self,
        store: Store,
        executor: Executor,
        setups: Sequence[Setup],
        seeds: Sequence[int],
        indices: Sequence[Index],
        write_tables: Callable[[list[Run]], None],
    ) -> None:
        self._store = store
        self._executor = executor
        self._setups = setups
        self._seeds = seeds
        self._write_tables = write_tables
        self._indices = executor.share(indices, indices)
        self._annealers = [executor.share(setup.annealer, setup.strategies) for setup in setups]
        self._keys = [_settings_digest(setup, indices) for setup in setups]
        self._strategies = [[*setup.strategies, *indices] for setup in setups]
        self._bystanders: list[_Job] = []  # Those that another run's crash may have ended.
        self._runs: dict[tuple[str, str, str, int], Run] = {}
        self._settled = 0

    def run(self, graphs: Mapping[str, Loader]) -> list[Run]:
        """Do every run that has no result yet. The tables are written even after Ctrl-C."""
        for graph, setup, seed in product(graphs, self._setups, self._seeds):
            run = Run(graph, setup.distance, setup.perturbation, seed, error=_UNFINISHED)
            self._runs[_place(run)] = run
        try:
            self._run_all(graphs)
            self._store.set_aside_all_but({run.path for run in self._runs.values()})
            self._write_tables(list(self._runs.values()))
        except BaseException:  # It may have come in the middle of the writing.
            self._write_tables(list(self._runs.values()))
            raise
        return list(self._runs.values())

    def _run_all(self, graphs: Mapping[str, Loader]) -> None:
        with ExitStack() as stack:
            for strategies in self._strategies:
                stack.enter_context(ignoring_own_changes(strategies))
            self._drain(self._start_all(graphs))
            for job in self._bystanders:
                self._drain(self._start([job]), alone=True)

    def _plan(self, label: str, load: Loader) -> Iterator[_Job]:
        """Read a graph, and list what its runs still need."""
        try:
            graph = load()
        except (NSGKitError, MemoryError) as error:
            cause = tasks.describe_failure(error)
            note(f"Skipped {label}: {cause}")
            for run in [run for run in self._runs.values() if run.graph == label]:
                self._settle(attrs.evolve(run, error=cause))
            return
        graph_key = graph_digest(graph)
        for (number, setup), seed in product(enumerate(self._setups), self._seeds):
            run = self._runs[label, setup.distance, setup.perturbation, seed]
            path = self._store.path_for(run, graph_key + self._keys[number])
            stored = self._store.recover(path)
            if stored and not skipped(stored.indices):
                self._settle(finished(run, stored, path, resumed=True))
            else:
                yield _Job(run, path, stored, graph, number)

    def _start_all(self, graphs: Mapping[str, Loader]) -> Iterator[_Started]:
        for label, load in graphs.items():
            yield from self._start(self._plan(label, load))

    def _start(self, jobs: Iterable[_Job]) -> Iterator[_Started]:
        """Start some jobs on one graph, which is sent once and measured once."""
        submit = self._executor.submit
        graph = None
        measure_network: Callable[[tuple[str, ...] | None], Any]
        for job in jobs:
            if graph is None:
                graph = self._executor.share(job.graph)
                measure = partial(submit, tasks.measure_network, graph, self._indices)
                measure_network = cache(measure)
            if job.stored:
                of_network = measure_network(skipped(job.stored.indices, ["network"]))
                names = skipped(job.stored.indices, ["nsg"])
                task = submit(tasks.measure, job.stored.nsg, self._indices, names)
            else:
                of_network = measure_network(None)
                annealer = self._annealers[job.setup_number]
                task = submit(
                    tasks.fit_once, graph, annealer, self._indices, job.run.distance, job.run.seed
                )
            yield _Started(job, task, of_network)

    def _drain(self, starting: Iterator[_Started], alone: bool = False) -> None:
        """Keep the executor busy, without loading every graph at once."""
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        under_way: dict[Any, _Started] = {}

        def finish_one() -> None:
            try:
                task = done.get(timeout=_QUIET_SECONDS)
            except queue.Empty:
                self._executor.explain_delay()
            else:
                self._finish(under_way.pop(task), alone)

        for started in starting:
            under_way[started.task] = started
            started.task.add_done_callback(done.put)
            while not done.empty() or len(under_way) >= self._executor.backlog:
                finish_one()
        while under_way:
            finish_one()

    def _finish(self, started: _Started, alone: bool) -> None:
        job = started.job
        try:
            outcome = started.task.result()
        except _FAILURES as error:
            self._fail(job, error, alone)
            return
        known: Mapping[str, Comparison] = {}
        if job.stored:
            result = job.stored
            known = result.indices
            of_nsg = outcome
        else:
            result, of_nsg = outcome
        try:
            of_network = started.network_indices.result()
        except _FAILURES as error:  # The fit is kept, for the next attempt to complete.
            lost = Measurement(nan, nan, nan, "skipped", tasks.describe_failure(error))
            of_network = {name: lost for name in of_nsg if name not in known}
            result = _with_indices(result, known, of_network, of_nsg)
            result.save(job.path)
            self._fail(job._replace(stored=result), error, alone)
            return
        result = _with_indices(result, known, of_network, of_nsg)
        unchanged = job.stored is not None and job.stored.indices == result.indices
        with interrupts_deferred():  # Or the summary could miss a result that is on the disk.
            if not unchanged:
                result.save(job.path)
            self._settle(finished(job.run, result, job.path, resumed=unchanged))

    def _fail(self, job: _Job, error: BaseException, alone: bool) -> None:
        if not alone and self._executor.may_be_bystander(error):
            self._bystanders.append(job)
            return
        cause = tasks.describe_failure(error)
        note(f"Failed: {', '.join(map(str, _place(job.run)))}. {cause}")
        self._settle(attrs.evolve(job.run, error=cause))

    def _settle(self, run: Run) -> None:
        self._runs[_place(run)] = run
        self._settled += 1
        report_progress("Running the study", self._settled / len(self._runs))


def _place(run: Run) -> tuple[str, str, str, int]:
    return run.graph, run.distance, run.perturbation, run.seed


def _with_indices(
    result: Result, known: Mapping[str, Comparison], of_network: Measurements, of_nsg: Measurements
) -> Result:
    """Add measurements to a result, in place of those that are known."""
    of_network = {name: pair.network for name, pair in known.items()} | of_network
    of_nsg = {name: pair.nsg for name, pair in known.items()} | of_nsg
    indices = {name: Comparison(of_network[name], of_nsg[name]) for name in of_network}
    return attrs.evolve(result, indices=indices)


def _settings_digest(setup: Setup, indices: Sequence[Index]) -> str:
    config = setup.annealer.to_config()
    config.pop("threads", None)
    return digest(config, plain(list(indices)), code_identity([*setup.strategies, *indices]))
