"""Wiener, Szeged and Co-PI from samples of the core. The trees' shares are exact.

A few vertices or edges may carry most of a sum, and a sample cannot show what it has missed. So
each estimator subtracts a guess that it has for every term, and samples only the errors, whose
size it knows. The interval then allows for errors of that size that no draw met.

Each gives None for a tree or a disconnected graph, where the exact value takes linear time.
"""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.runtime import thread_map
from nsgkit_builtin.indices.jobs import Job, run_jobs
from nsgkit_builtin.indices.paths import sweep
from nsgkit_builtin.indices.paths.core import BATCH, LANE_SOURCES, Core, find_core
from nsgkit_builtin.indices.paths.search import search
from nsgkit_builtin.indices.sampling import Request, Samples, margin, refine

_Counts = NDArray[np.int64]

# With 99% confidence, k draws miss no class of cases that is commoner than this / k.
_UNSEEN = 4.6
_EDGE_BYTES = 48  # An edge's counts, old and new, its guess and its doubts.
_EDGES_AT_ONCE = 2**14  # The arrays of so many stay in the cache.


def wiener(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """The index is n / 2 times the mean over the sources x of their sum of distances, T(x).

    For a central vertex c, the guess is n times the amount by which d(c, x) exceeds twice its
    mean. By the triangle inequality, what is left of T(x) lies between 0 and 3 T(c).
    """
    core = _sampled_core(graph)
    if core is None:
        return None
    n = graph.n_vertices
    distance = _central_distances(core, request.generator())
    typical = float(np.average(distance, weights=core.weights))
    remoteness = (distance - 2 * typical).clip(min=0)
    mean_remoteness = np.average(remoteness, weights=core.weights)

    def job(rng: np.random.Generator) -> Job[Samples]:
        """Each lane's sources make one sample."""
        sources = rng.choice(core.anchors, BATCH)
        found = yield from sweep.flood(core, sources)
        by_lane = remoteness[sources].reshape(-1, LANE_SOURCES)
        surplus: Samples = by_lane.mean(axis=1) - mean_remoteness
        return n / 2 * (found.sums / LANE_SOURCES - n * surplus)

    def interval(samples: Samples) -> nsgkit.Estimate:
        return _interval(core.tree_products, samples, n * n * typical / LANE_SOURCES)

    return refine("Estimating the Wiener index", request, job, sweep.random_seconds(core), interval)


def szeged(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """Estimate the sum over the edges of n_u n_v."""

    def doubt(n_u: Samples, n_v: Samples, doubt_u: Samples, doubt_v: Samples) -> Samples:
        return doubt_u * (n_v + doubt_v) + n_u * doubt_v

    core = _sampled_core(graph)
    if core is None:
        return None
    stage = "Estimating the Szeged index"
    return _EdgeSum(graph, core, stage, core.tree_products, np.multiply, doubt).estimate(request)


def co_pi(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """Estimate the sum over the edges of |n_u - n_v|."""

    def term(n_u: Samples, n_v: Samples) -> Samples:
        return abs(n_u - n_v)

    def doubt(n_u: Samples, n_v: Samples, doubt_u: Samples, doubt_v: Samples) -> Samples:
        return doubt_u + doubt_v

    core = _sampled_core(graph)
    if core is None:
        return None
    stage = "Estimating the Co-PI index"
    return _EdgeSum(graph, core, stage, core.tree_gaps, term, doubt).estimate(request)


class _EdgeSum(NamedTuple):
    """A sum over the edges, guessed from random sources and corrected from random edges.

    Sources find the heavy edges, and edges find the heavy sources.

    Attributes:
        known: The trees' share.
        term: An edge's share, from n_u and n_v.
        doubt: The likely error of that, from guesses of n_u and n_v and their likely errors.
    """

    graph: nsgkit.Graph
    core: Core
    stage: str
    known: int
    term: Callable[[Samples, Samples], Samples]
    doubt: Callable[[Samples, Samples, Samples, Samples], Samples]

    def estimate(self, request: Request) -> nsgkit.Estimate | None:
        """Double the sources until the edges would take no more than twice as long as they did."""
        flood_seconds = sweep.random_seconds(self.core)
        packed = np.zeros(len(self.core.edges), np.int64)
        counted = 0
        floods = 2
        while True:
            for_edges = 2 * floods * flood_seconds
            in_all = 2 * for_edges  # With the sources, and the rounds before this one.
            if in_all > request.budget:
                return None
            self._count(request, range(counted, floods), packed)
            counted = floods
            is_last = in_all > request.patience or floods * BATCH > len(self.core.anchors)
            budget = request.budget / 2 if is_last else for_edges
            trial = request._replace(seed=request.seed + floods, budget=budget)
            found = self._corrected(trial, flood_seconds, packed, floods * BATCH)
            if found or is_last:
                return found
            floods *= 2

    def _count(self, request: Request, floods: range, packed: _Counts) -> None:
        """Add each edge's counts among the sources of these floods."""
        core = self.core
        lock = threading.Lock()

        def job(number: int) -> Job[None]:
            sources = request.generator(number, 0).choice(core.anchors, BATCH)
            found = yield from sweep.flood(core, sources)
            counts = sweep.compare_ends(core, found)
            with lock:
                np.add(packed, counts, out=packed)

        run_jobs(self.stage, map(job, floods))

    def _corrected(
        self, request: Request, flood_seconds: float, packed: _Counts, n_sources: int
    ) -> nsgkit.Estimate | None:
        """Draw edges in proportion to their doubts, so that every draw is as uncertain as any."""
        core = self.core
        guesses, doubts = self._guesses(packed, n_sources)
        guessed = guesses.sum()
        running = np.cumsum(doubts)
        all_doubt = running[-1]

        def job(rng: np.random.Generator) -> Job[Samples]:
            chosen = np.searchsorted(running, all_doubt * rng.random(BATCH // 2))
            found = yield from sweep.flood(core, core.edges[chosen].ravel().astype(np.int64))
            errors = self.term(*sweep.compare_sources(core, found).T) - guesses[chosen]
            samples: Samples = guessed + all_doubt * errors / doubts[chosen]
            return samples

        def interval(samples: Samples) -> nsgkit.Estimate:
            return _interval(self.known, samples, all_doubt)

        return refine(self.stage, request, job, flood_seconds, interval)

    def _guesses(self, packed: _Counts, n_sources: int) -> tuple[Samples, Samples]:
        """Return each edge's term as the sources show it, and the likely error of that."""
        scale = len(self.core.anchors) / n_sources
        counts = np.arange(n_sources + 1)
        # An end is closer to itself, and one source is no evidence of more than that.
        guess = np.where(counts > 1, scale * counts, 1)
        doubt = scale * np.sqrt(counts + 1)
        guesses = np.empty(len(packed))
        doubts = np.empty(len(packed))
        for first in range(0, len(packed), _EDGES_AT_ONCE):
            edges = slice(first, first + _EDGES_AT_ONCE)
            count_u, count_v = sweep.unpack(packed[edges])
            n_u = guess[count_u]
            n_v = guess[count_v]
            guesses[edges] = self.term(n_u, n_v)
            doubts[edges] = self.doubt(n_u, n_v, doubt[count_u], doubt[count_v])
        return guesses, doubts


def _sampled_core(graph: nsgkit.Graph) -> Core | None:
    core = graph.derived(find_core)
    if core is None or not len(core.edges):
        return None
    sweep.require_room(core, _EDGE_BYTES)
    return core


def _central_distances(core: Core, rng: np.random.Generator) -> NDArray[np.int32]:
    """Return the distances from the largest hub, or from a random vertex that is more central."""

    def distances_from(centre: int) -> NDArray[np.int32]:
        distance = np.empty(core.graph.n_vertices, np.int32)
        search(*core.graph, centre, distance, np.empty_like(distance))
        return distance

    hub = int(np.diff(core.graph.offsets).argmax())
    candidates = thread_map(distances_from, [hub, int(rng.choice(core.anchors))])
    return min(candidates, key=lambda distance: int(distance @ core.weights))


def _interval(known: int, samples: Samples, reach: float) -> nsgkit.Estimate:
    """Allow for the variance, and for rare samples that no draw met, each off by `reach`."""
    mean = max(float(samples.mean()), 0)
    width = math.hypot(margin(samples), _UNSEEN * reach / len(samples)) + 2 * math.ulp(known)
    return nsgkit.Estimate(known + mean, known + max(mean - width, 0.0), known + mean + width)
