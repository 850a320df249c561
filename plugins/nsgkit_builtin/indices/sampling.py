"""Sampling until an interval is narrow enough."""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit_builtin.indices.jobs import Job, run_jobs

Samples = NDArray[np.floating[Any]]

# Stopping when the interval first looks narrow costs coverage, so 99% is built to deliver 95%.
_QUANTILE = 0.995
# The work grows as the accuracy's inverse square. This allows a minute at the default of 2%.
_PATIENCE = 60 * 0.02**2

AIM = 0.95
"""So far within the accuracy, it is met relative to the true value as well as the estimate."""


class Request(NamedTuple):
    """What an estimator is asked for.

    Attributes:
        seed: Fixes the samples.
        accuracy: The half-width to aim at, as a fraction of the value.
        budget: The predicted seconds of the exact value. Rather than spend more, it gives up.
    """

    seed: int
    accuracy: float
    budget: float = math.inf

    @property
    def patience(self) -> float:
        """The predicted seconds after which a wider interval will do: 60 at an accuracy of 2%."""
        return _PATIENCE / self.accuracy / self.accuracy

    def generator(self, *stream: int) -> np.random.Generator:
        """Return the random numbers of one job, whichever thread runs it."""
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=stream))


class SampledIndex(nsgkit.Index):
    """An index that is estimated by `sample`, unless the exact value is as cheap."""

    @abstractmethod
    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        """Return an estimate, or None if that would pass the budget."""

    def estimate(
        self, graph: nsgkit.Graph, rng: np.random.Generator, accuracy: float
    ) -> nsgkit.Estimate:
        request = Request(int(rng.integers(2**63)), accuracy, self.cost(graph) or 0)
        found = self.sample(graph, request) if graph.n_edges else None
        if found is None:
            value = self.of_graph(graph)
            return nsgkit.Estimate(value, value, value)
        return found


def refine(
    stage: str,
    request: Request,
    job: Callable[[np.random.Generator], Job[Samples]],
    job_seconds: float,
    interval: Callable[[Samples], nsgkit.Estimate],
    at_once: int = 2,
) -> nsgkit.Estimate | None:
    """Run jobs, `at_once` or more at a time, until their samples' `interval` is narrow enough."""
    most = max(at_once, request.patience / job_seconds)
    samples: list[Samples] = []
    needed = float(at_once)
    while needed * job_seconds <= request.budget:
        doubled = max(1, 2 * len(samples))  # An early guess at what is needed is rough.
        count = at_once * math.ceil(min(needed, doubled) / at_once)
        jobs = (job(request.generator(number)) for number in range(len(samples), count))
        samples += run_jobs(stage, jobs)
        found = interval(np.concatenate(samples))
        reach = max(found.high - found.value, found.value - found.low)
        aim = AIM * request.accuracy * found.value
        if reach <= aim or count >= most:
            return found
        excess = reach / aim if aim else math.inf
        needed = min(most, max(count + 1, count * excess * excess))
    return None


def margin(samples: Samples) -> float:
    """Return the half-width of Student's interval for the mean of a positive quantity.

    Such samples are skewed when they are widely spread, so a relative width r becomes r (1 + r).
    """
    from scipy.special import stdtrit

    count = len(samples)
    width = stdtrit(count - 1, _QUANTILE) * samples.std(ddof=1) / math.sqrt(count)
    if not width:
        return 0.0
    relative = width / max(samples.mean(), width)
    return float(width * (1 + relative))
