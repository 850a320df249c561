"""Measuring the samples of a null model, on all threads."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.indices import calls
from nsgkit.indices.evaluation import duration
from nsgkit.indices.measurement import as_float
from nsgkit.nesting.canonical import canonical_order
from nsgkit.nesting.curveball import Curveball
from nsgkit.nesting.density import Density
from nsgkit.nesting.stacks import Stack, reordered
from nsgkit.runtime import note, report_progress, silence_progress, thread_count, thread_map
from nsgkit.strategies import Index
from nsgkit.support.errors import NSGKitError
from nsgkit.support.words import counted

NULL_MODELS: dict[str, type[Curveball | Density]] = {"degrees": Curveball, "density": Density}

_RUN_SAMPLES, _RUN_SECONDS = 32, 5e-4  # The least that is worth a run of its own.
_LONG = 60.0  # Predicted seconds that are worth a warning.


class _Step(NamedTuple):
    """A stack, the place of its first sample, and the indices that have yet to measure it."""

    stack: Stack
    start: int
    left: list[str]
    is_last: bool


class Sampler:
    """One null model of one network. It samples in the canonical order of the vertices.

    The samples come in runs, each with a seed of its own. Their number depends on the size alone,
    so the threads change nothing.
    """

    def __init__(self, graph: Graph, null: str, samples: int) -> None:
        self._graph, self._order = graph, canonical_order(graph)
        self.null, self.samples = null, samples
        self.ordered = reordered(graph, self._order)
        self.model = model = NULL_MODELS[null](self.ordered)
        wanted = min(
            samples / max(_RUN_SAMPLES, 4 * model.discarded), samples * model.seconds / _RUN_SECONDS
        )
        self._n_runs = 1 << round(math.log2(max(wanted, 1)))  # So that they share out evenly.

    def announce(self, indices: dict[str, Index], took: dict[str, float]) -> None:
        """Warn if sampling will be long, given the seconds that each index took on the network."""
        measuring = sum(self._seconds_each(index, took[name]) for name, index in indices.items())
        drawn = self.samples + self.model.discarded * self._n_runs
        if (seconds := self.samples * measuring + drawn * self.model.seconds) > _LONG:
            note(
                f"Measuring {counted(self.samples, 'sample')} of the {self.null} null takes about "
                f"{duration(seconds)} on one core. Take fewer with --samples; 0 skips the test."
            )

    def _seconds_each(self, index: Index, took: float) -> float:
        """A first call may have compiled or imported, so time another before raising an alarm."""
        with suppress(NSGKitError):
            if not calls.restates(index, "of_stack") and (cost := calls.cost(index, self._graph)):
                return cost
            if took * self.samples > _LONG / 4 and took < _LONG:
                stack = Stack(self.ordered.offsets[None], self.ordered.neighbours[None])
                for _ in range(2):
                    started = time.perf_counter()
                    if calls.of_stack(index, *stack, self.ordered.sides) is None:
                        calls.exact(index, Graph(self._graph))
                    took = min(took, time.perf_counter() - started)
        return took

    def measure(
        self, indices: dict[str, Index], seed: int
    ) -> tuple[dict[str, NDArray[np.float64]], dict[str, str]]:
        """Return each index's values on the samples and, for those that failed, the cause.

        Only `of_stack` runs on other threads: a user's `of_graph` may not be safe there.
        """
        values, failures = {name: np.empty(self.samples) for name in indices}, dict[str, str]()
        stage, done = f"Sampling the {self.null} null", 0

        @contextmanager
        def measuring(name: str) -> Iterator[None]:
            try:
                with silence_progress():
                    yield
            except NSGKitError as error:
                failures.setdefault(name, str(error))

        def run(seed: np.uint64, start: int, end: int) -> Iterator[_Step]:
            for stack in self.model.run(seed, end - start):
                stop, left = start + len(stack.offsets), list(indices)
                for name, index in indices.items() if start < stop else ():
                    with measuring(name):
                        found = calls.of_stack(index, *stack, self.ordered.sides)
                        if found is not None:
                            values[name][start:stop] = found
                            left.remove(name)
                yield _Step(stack, start, left, stop == end)
                start = stop

        seeds = np.random.SeedSequence(seed).generate_state(self._n_runs, np.uint64)
        bounds = [self.samples * k // self._n_runs for k in range(self._n_runs + 1)]
        waiting, active = map(run, seeds, bounds, bounds[1:]), list[Iterator[_Step]]()
        width = thread_count() * (1 if self.model.seconds > 1e-4 else 8)
        if self.samples * self.model.seconds < 3 * _RUN_SECONDS:  # Starting threads costs more.
            width = 1
        while done < self.samples and len(failures) < len(indices):
            report_progress(stage, done / self.samples)
            active += islice(waiting, width - len(active))
            steps = thread_map(_next_step, active)
            active = [each for each, step in zip(active, steps, strict=True) if not step.is_last]
            for stack, start, left, _ in steps:
                for k in range(len(stack.offsets) if left else 0):
                    report_progress(stage, (done + k) / self.samples)
                    sample = stack.graph(k, self._order, self._graph)
                    for name in (name for name in left if name not in failures):
                        with measuring(name):
                            values[name][start + k] = as_float(calls.exact(indices[name], sample))
                done += len(stack.offsets)
        return values, failures


def _next_step(run: Iterator[_Step]) -> _Step:
    # Uncompiled, the random bits would warn of the wrapping that they rely on.
    with np.errstate(over="ignore"):
        return next(run)
