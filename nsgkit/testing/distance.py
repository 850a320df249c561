"""The contract of a Distance."""

import math
from itertools import islice

import numpy as np

from nsgkit.cells.measure import Measure
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import BoundDistance, Candidate, Distance, DistanceKernel, SummaryDistance
from nsgkit.strategies.binding import as_bound
from nsgkit.strategies.blame import real_number
from nsgkit.strategies.powers import power
from nsgkit.testing.cases import all_nsgs, random_graphs, random_nsgs, shuffled
from nsgkit.testing.contract import (
    TOLERANCE,
    checking,
    require,
    require_equal,
    require_no_near_miss,
    require_state,
    safe_kernel,
)

_NSGS_PER_GRAPH = 6
_MOST_ENUMERATED = 6  # Vertices. Claims about all NSGs are checked against each, up to this order.
_BOUNDS_TRIED = 4  # `lower_bounds` may go on for long.
_LEAST_EFFORT = 0.01

_KERNEL_TOLERANCE = 1e-5  # A kernel only steers the search, so it may be the less accurate.
_CLEARLY_POSITIVE = 1e-3  # Half of a smaller distance is too near it to test a limit.


def check_distance(distance: object) -> None:
    """Check that a distance is a number from 0 that ignores labels and equals its kernel.

    One with a search of its own may see labels. Its starts, optimum and lower bounds are checked.

    Examples:
        >>> class EdgeGap(nsgkit.Distance):
        ...     name = "edge_gap"
        ...
        ...     def bind(self, graph):
        ...         return lambda nsg: abs(nsg.n_edges - graph.n_edges)
        >>> nsgkit.testing.check_distance(EdgeGap)
    """
    rng = np.random.default_rng(0)
    with checking(Distance, distance) as strategy:
        for graph in random_graphs(rng):
            order = graph.n_vertices
            bound = _bind(strategy, graph)
            relabelled = _bind(strategy, shuffled(graph, rng))
            require_no_near_miss(strategy, bound)
            nsgs = list(random_nsgs(rng, [order] * _NSGS_PER_GRAPH))
            _check_values(strategy, bound, nsgs)
            if not _has_own_search(bound):
                for nsg in nsgs:
                    broken = f"relabelling {graph} changes the distance"
                    require_equal(bound(nsg), relabelled(nsg), broken)
            for connected in (True, False):
                _check_starts(bound, order, connected)
                if order <= _MOST_ENUMERATED:
                    _check_claims(bound, order, connected)
            if isinstance(strategy, SummaryDistance):
                _check_summaries(strategy, nsgs)


def _bind(distance: Distance, graph: Graph) -> BoundDistance:
    return as_bound(distance, distance.bind(graph))


def _has_own_search(bound: BoundDistance) -> bool:
    chains = power(bound, "chains", or_default=True)
    return chains([np.random.default_rng(1)], False, _LEAST_EFFORT, None) is not None


def _check_values(distance: Distance, bound: BoundDistance, nsgs: list[NSG]) -> None:
    """Check the distance itself, and the forms in which a search would use it."""
    kernel = power(bound, "kernel", or_default=True)()
    if kernel is not None:
        kernel = safe_kernel(distance, kernel, nsgs)
    values = [real_number(distance, bound(nsg), "distance") for nsg in nsgs]
    for nsg, value in zip(nsgs, values, strict=True):
        require(value >= 0, f"the distance to {nsg} is {value}")
        require_equal(value, bound(nsg), f"the distance to {nsg} changes between calls")
    if kernel is not None:
        _check_kernel(kernel, nsgs, values)
    if power(bound, "weighted_terms"):
        measure = Measure(distance, bound, nsgs[0].n_vertices)
        for nsg, value in zip(nsgs, values, strict=True):
            broken = f"the weighted terms and the distance differ on {nsg}"
            require_equal(measure.measured(nsg), value, broken, _KERNEL_TOLERANCE)


def _check_kernel(kernel: DistanceKernel, nsgs: list[NSG], values: list[float]) -> None:
    """Call it as a chain does: with one scratch array, and with limits on both sides."""
    work = kernel.new_work(nsgs[0].n_vertices)
    for nsg, value in zip(nsgs, values, strict=True):
        cells = np.array(nsg.cells, dtype=np.int64)
        just_above = 1.01 * value + 1e-4
        for limit in (math.inf, just_above):
            fast = kernel.function(cells, limit, kernel.data, work)
            require(tuple(cells) == nsg.cells, f"the kernel alters the cells of {nsg}")
            broken = f"the kernel and the distance differ on {nsg}"
            require_equal(fast, value, broken, _KERNEL_TOLERANCE)
        if _CLEARLY_POSITIVE < value < math.inf:
            limit = value / 2
            bound = kernel.function(cells, limit, kernel.data, work)
            is_a_bound = limit < bound < value * (1 + _CLEARLY_POSITIVE)
            require(is_a_bound, f"the kernel misuses its limit on {nsg}")


def _check_starts(bound: BoundDistance, order: int, connected: bool) -> None:
    start = bound.suggest(np.random.default_rng(1), connected)
    again = bound.suggest(np.random.default_rng(1), connected)
    require(start == again, "suggest draws from something other than its rng")
    if start is not None:
        require_state(start, order, connected, "suggest")
    starts = power(bound, "starts", or_default=True)
    first = list(starts(np.random.default_rng(1), connected))
    second = list(starts(np.random.default_rng(1), connected))
    require(first == second, "starts draws from something other than its rng")
    for start in first:
        require_state(start, order, connected, "starts")


def _check_claims(bound: BoundDistance, order: int, connected: bool) -> None:
    """Compare the optimum and the lower bounds with the distance to every NSG."""
    nsgs = all_nsgs(order, connected)
    optimum = power(bound, "optimum", or_default=True)(connected)
    if optimum is not None:
        require_state(optimum, order, connected, "optimum")
        _require_least(bound, nsgs, bound(optimum), f"the optimum {optimum} is at")
    given = Candidate(nsgs[-1], bound(nsgs[-1]))
    candidates = power(bound, "lower_bounds", or_default=True)(given, connected, False)
    claimed = [candidate.lower_bound or 0 for candidate in islice(candidates, _BOUNDS_TRIED)]
    if any(claimed):
        _require_least(bound, nsgs, max(claimed), "lower_bounds claims")


def _require_least(bound: BoundDistance, nsgs: list[NSG], claimed: float, claim: str) -> None:
    for nsg in nsgs:
        value = bound(nsg)
        holds = claimed <= value * (1 + TOLERANCE) + TOLERANCE
        require(holds, f"{claim} {claimed}, and {nsg} at {value}")


def _check_summaries(distance: SummaryDistance, nsgs: list[NSG]) -> None:
    of_nsg = power(distance, "of_nsg")
    if of_nsg is None:
        return
    for nsg in nsgs:
        closed = np.ravel(of_nsg(nsg)).astype(float)
        definition = np.ravel(distance.of_graph(nsg.to_graph())).astype(float)
        require(len(closed) == len(definition), f"of_nsg and of_graph differ in length on {nsg}")
        for first, second in zip(closed.tolist(), definition.tolist(), strict=True):
            require_equal(first, second, f"of_nsg and of_graph differ on {nsg}")
