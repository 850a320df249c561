"""Drawing the samples of a null model, and measuring them on all threads."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.indices import calls
from nsgkit.indices.delays import duration
from nsgkit.indices.measurement import as_float
from nsgkit.nesting import draws
from nsgkit.nesting.canonical import canonical_order
from nsgkit.nesting.stacks import Stack, reordered
from nsgkit.runtime import note, report_progress, silence_progress, thread_count, thread_map
from nsgkit.strategies import Index, NullModel, NullSampler
from nsgkit.strategies.base import name_of
from nsgkit.strategies.powers import power
from nsgkit.support.errors import NSGKitError
from nsgkit.support.words import counted

# The least that is worth a run of its own: in samples, in seconds, and in multiples of its burn-in.
_RUN_SAMPLES = 32
_RUN_SECONDS = 5e-4
_RUN_BURN_INS = 4

_THREADED_SECONDS = 3 * _RUN_SECONDS  # For less work than this, starting threads costs more.
# Where a sample takes less than this, each thread is handed several runs at a time.
_QUICK_SAMPLE = 1e-4
_QUICK_RUNS_PER_THREAD = 8

_LONG = 60.0  # Predicted seconds that are worth a warning.


class _Run(NamedTuple):
    """The samples from `start` up to `stop`, which are drawn with one seed."""

    seed: int
    start: int
    stop: int


class _Step(NamedTuple):
    """A stack, the place of its first sample, and the indices that have yet to measure it."""

    stack: Stack
    start: int
    left: list[str]
    is_last: bool


class Sampler:
    """One null model of one network.

    A model's `sampler` draws in the canonical order of the vertices, in runs that each have a seed
    of their own. Their number depends on the size alone, so the threads change nothing.

    Attributes:
        model: The null model.
        null: Its name.
        samples: How many samples to draw.
        ordered: The network in the canonical order.
        why_fixed: Why the network is its own only sample, if it is.
    """

    def __init__(self, graph: Graph, model: NullModel, samples: int) -> None:
        self._graph = graph
        self._order = canonical_order(graph)
        self.model = model
        self.null = name_of(model)
        self.samples = samples
        self.ordered = reordered(graph, self._order)
        self.why_fixed = draws.why_fixed(model, graph) if samples else ""
        self._fast = None
        if samples and not self.why_fixed:
            self._fast = draws.sampler(model, self.ordered)

    def graphs(self, seed: int) -> Iterator[Graph]:
        """Yield the samples that `measure` would measure, on the network's own vertices."""
        if self._fast is None:
            rng = np.random.default_rng(seed)
            for _ in range(self.samples):
                yield self._graph if self.why_fixed else draws.sample(self.model, self._graph, rng)
            return
        for run in self._runs(self._fast, seed):
            for stack in self._stacks(self._fast, run):
                for k in range(stack.height):
                    yield stack.graph(k, self._order, self._graph)

    def measure(
        self, indices: dict[str, Index], seed: int
    ) -> tuple[dict[str, NDArray[np.float64]], dict[str, NSGKitError]]:
        """Return each index's values on the samples and, for those that failed, the error."""
        table = _Table(indices, self.samples)
        if self._fast is None:
            self._measure_one_by_one(table, seed)
        else:
            self._measure_in_stacks(self._fast, table, seed)
        return table.values, table.failures

    def announce(self, indices: dict[str, Index], took: dict[str, float]) -> None:
        """Warn if sampling will be long, given the seconds that each index took on the network."""
        measuring = sum(self._seconds_to_measure(indices[name], took[name]) for name in indices)
        seconds = self.samples * measuring + self._seconds_to_draw()
        if seconds > _LONG:
            note(
                f"Measuring {counted(self.samples, 'sample')} of the {self.null} null takes about "
                f"{duration(seconds)} on one core. Take fewer with --samples; 0 skips the test."
            )

    def _measure_one_by_one(self, table: "_Table", seed: int) -> None:
        for place, sample in enumerate(self.graphs(seed)):
            self._report(place)
            table.add_graph(sample, place, list(table.values))
            if table.all_failed:
                return

    def _measure_in_stacks(self, fast: NullSampler, table: "_Table", seed: int) -> None:
        """Advance several runs at once. A user's `of_graph` stays on this thread, for safety."""
        waiting = (self._steps(fast, run, table) for run in self._runs(fast, seed))
        active: list[Iterator[_Step]] = []
        width = self._runs_at_once(fast)
        done = 0
        while done < self.samples and not table.all_failed:
            self._report(done)
            active += islice(waiting, width - len(active))
            steps = thread_map(next, active)
            active = [run for run, step in zip(active, steps, strict=True) if not step.is_last]
            for step in steps:
                if step.left:
                    for k in range(step.stack.height):
                        self._report(done + k)
                        sample = step.stack.graph(k, self._order, self._graph)
                        table.add_graph(sample, step.start + k, step.left)
                done += step.stack.height

    def _steps(self, fast: NullSampler, run: _Run, table: "_Table") -> Iterator[_Step]:
        """Draw a run, and have each stack measured by the indices that can take it whole."""
        start = run.start
        for stack in self._stacks(fast, run):
            left = table.add_stack(stack, start, self.ordered.sides)
            yield _Step(stack, start, left, is_last=start + stack.height == run.stop)
            start += stack.height

    def _stacks(self, fast: NullSampler, run: _Run) -> Iterator[Stack]:
        return draws.stacks(self.model, fast, self.ordered, run.seed, run.stop - run.start)

    def _runs(self, fast: NullSampler, seed: int) -> list[_Run]:
        n_runs = self._count_runs(fast)
        seeds = np.random.SeedSequence(seed).generate_state(n_runs, np.uint64).tolist()
        bounds = pairwise(self.samples * k // n_runs for k in range(n_runs + 1))
        return [_Run(own, start, stop) for own, (start, stop) in zip(seeds, bounds, strict=True)]

    def _count_runs(self, fast: NullSampler) -> int:
        """Return a power of two, which shares out evenly among the usual numbers of threads."""
        by_samples = self.samples / max(_RUN_SAMPLES, _RUN_BURN_INS * fast.discarded)
        by_seconds = self.samples * fast.seconds / _RUN_SECONDS
        wanted = max(min(by_samples, by_seconds), 1)
        return 1 << round(math.log2(wanted))

    def _runs_at_once(self, fast: NullSampler) -> int:
        if self.samples * fast.seconds < _THREADED_SECONDS:
            return 1
        if fast.seconds <= _QUICK_SAMPLE:
            return _QUICK_RUNS_PER_THREAD * thread_count()
        return thread_count()

    def _report(self, done: int) -> None:
        report_progress(f"Sampling the {self.null} null", done / self.samples)

    def _seconds_to_draw(self) -> float:
        if self._fast is not None:
            burn_in = self._fast.discarded * self._count_runs(self._fast)
            return (self.samples + burn_in) * self._fast.seconds

        def draw() -> None:
            draws.sample(self.model, self._graph, np.random.default_rng(0))

        return self.samples * self._retimed(draw, _seconds_taken(draw))

    def _seconds_to_measure(self, index: Index, took: float) -> float:
        def measure() -> None:
            if calls.of_stack(index, *Stack.of_one(self.ordered), self.ordered.sides) is None:
                calls.exact(index, Graph(self._graph))  # A copy, which has nothing cached.

        with suppress(NSGKitError):
            cost = None if power(index, "of_stack") else calls.cost(index, self._graph)
            return cost or self._retimed(measure, took)
        return took

    def _retimed(self, job: Callable[[], None], took: float) -> float:
        """Time a job again before it raises an alarm: its first call may have compiled."""
        is_alarming = took * self.samples > _LONG / 4
        if is_alarming and took < _LONG:
            return min(took, _seconds_taken(job), _seconds_taken(job))
        return took


class _Table:
    """Each index's values on the samples. One that fails is dropped, and the others go on."""

    def __init__(self, indices: dict[str, Index], samples: int) -> None:
        self._indices = indices
        self.values = {name: np.empty(samples) for name in indices}
        self.failures: dict[str, NSGKitError] = {}

    @property
    def all_failed(self) -> bool:
        return len(self.failures) == len(self._indices)

    def add_stack(self, stack: Stack, start: int, sides: NDArray[np.int8] | None) -> list[str]:
        """Measure a stack, and return the indices that need its graphs one at a time."""
        if not stack.height:
            return []
        left = []
        for name, index in self._indices.items():
            with self._measuring(name):
                found = calls.of_stack(index, stack.offsets, stack.neighbours, sides)
                if found is None:
                    left.append(name)
                else:
                    self.values[name][start : start + stack.height] = found
        return left

    def add_graph(self, sample: Graph, place: int, names: list[str]) -> None:
        for name in names:
            if name not in self.failures:
                with self._measuring(name):
                    self.values[name][place] = as_float(calls.exact(self._indices[name], sample))

    @contextmanager
    def _measuring(self, name: str) -> Iterator[None]:
        try:
            with silence_progress():
                yield
        except NSGKitError as error:
            self.failures.setdefault(name, error)


def _seconds_taken(job: Callable[[], None]) -> float:
    started = time.perf_counter()
    job()
    return time.perf_counter() - started
