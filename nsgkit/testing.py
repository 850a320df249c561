"""Contract tests for plugin authors. They need no test framework.

Each takes a class, an instance or a registered name, and raises an `AssertionError` that gives
the broken promise and an example:

>>> from nsgkit.testing import check_index
>>> check_index("randic")
"""

import math
from collections.abc import Callable, Iterator
from itertools import islice, product
from typing import Any, TypeVar

import numpy as np

from nsgkit.cells.measure import Measure
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.indices.precision import precise_values
from nsgkit.strategies import (
    BoundDistance,
    Candidate,
    Cooling,
    Distance,
    DistanceKernel,
    Index,
    Landscape,
    Perturbation,
    Schedule,
    Strategy,
)
from nsgkit.strategies.binding import as_bound
from nsgkit.strategies.powers import power
from nsgkit.strategies.registry import current_registry
from nsgkit.support.errors import GraphError

__all__ = ["check_distance", "check_index", "check_perturbation", "check_schedule"]

_Kind = TypeVar("_Kind", bound=Strategy)

_ORDERS = (2, 3, 4, 5, 6, 8, 11, 16, 23, 37)


def check_index(index: object) -> None:
    """Check that closed form and kernel are the definition, labels do not matter, estimates hold.

    An index may refuse a disconnected graph with a `GraphError`.
    """
    strategy, rng = _create(Index, index), np.random.default_rng(0)
    for nsg in _nsgs(rng, _ORDERS * 3):
        try:
            definition = strategy.of_graph(nsg.to_graph())
        except GraphError:
            _require(nsg.isolated > 0, f"of_graph refuses the connected {nsg}")
            continue
        _require_equal(strategy.of_nsg(nsg), definition, f"of_nsg and of_graph differ on {nsg}")
        _check_restatements(strategy, nsg, definition)
    outcomes = []
    for graph in _graphs(rng):
        value = strategy.of_graph(graph)
        relabelled = strategy.of_graph(_shuffled(graph, rng))
        _require_equal(value, relabelled, f"of_graph changes when {graph} is relabelled")
        stack = calls.of_stack(strategy, graph.offsets[None], graph.neighbours[None], None)
        if stack is not None and not calls.why_undefined(strategy, graph):
            _require_equal(stack[0], value, f"of_stack and of_graph differ on {graph}")
        first, again = (strategy.estimate(graph, np.random.default_rng(1), 0.05) for _ in range(2))
        if first is not None and math.isfinite(value):
            _require(first == again, "estimate draws from something other than its rng")
            _require(first.low <= first.value <= first.high, f"{first} is out of order")
            slack = 1e-7 * max(abs(value), 1)
            outcomes.append(first.low - slack <= value <= first.high + slack)
    _require(sum(outcomes) >= 0.7 * len(outcomes), "estimate's intervals often miss the value")


def check_distance(distance: object) -> None:
    """Check that a distance is a number from 0 that ignores labels and equals its kernel.

    One with a search of its own may see labels. Its starts, optimum and lower bounds are checked.
    """
    strategy, rng = _create(Distance, distance), np.random.default_rng(0)
    for graph in _graphs(rng):
        bound, relabelled = (_bind(strategy, each) for each in (graph, _shuffled(graph, rng)))
        kernel, nsgs = bound.kernel(), list(_nsgs(rng, [graph.n_vertices] * 6))
        values = [bound(nsg) for nsg in nsgs]
        own_search = power(bound, "chains", or_default=True)(
            [np.random.default_rng(1)], False, 0.01, None
        )
        for nsg, value in zip(nsgs, values, strict=True):
            _require(value >= 0, f"the distance to {nsg} is {value}")
            _require_equal(value, bound(nsg), f"the distance to {nsg} changes between calls")
            if own_search is None:
                _require_equal(value, relabelled(nsg), f"relabelling {graph} changes the distance")
        if kernel:
            _check_kernel(kernel, nsgs, values)
        for connected in (True, False):
            _check_starts(bound, graph.n_vertices, connected)
            if graph.n_vertices <= 6:
                _check_claims(bound, graph.n_vertices, connected)
        Measure(strategy, bound, graph.n_vertices)


def check_perturbation(perturbation: object) -> None:
    """Check that proposals are valid and reproducible, go somewhere, and equal the kernel's."""
    strategy, rng = _create(Perturbation, perturbation), np.random.default_rng(0)
    moved = False
    for seed, order in enumerate(_ORDERS * 2):
        start = NSG.from_bits(rng.integers(2, size=order - 2).tolist())
        path = _walk(strategy.propose, start, seed)
        _require(path == _walk(strategy.propose, start, seed), "a seed does not repeat proposals")
        if kernel := strategy.kernel():
            _require(path == _walk(kernel, start, seed), f"the kernel leaves propose from {start}")
            growth = np.diff([len(nsg.cells) for nsg in path]).max()
            _require(growth <= kernel.growth, f"a proposal adds {growth} cells: raise growth")
        moved |= len(set(path)) > 1
    _require(moved, "it never proposes another NSG")


def check_schedule(schedule: object) -> None:
    """Check that plans repeat, with finite temperatures from 0, on rough and flat landscapes."""
    strategy, progress = _create(Schedule, schedule), np.linspace(0, 1, 64)
    for scale in (1.0, 1e-9, 1e9, 0.0):
        plan, again = (strategy.plan(_landscape(scale)) for _ in range(2))
        _require(isinstance(plan, Cooling), f"plan returns {plan!r}, not a Cooling")
        _require(plan.steps == again.steps > 0, "the steps are not a repeatable number from 1")
        whole = np.broadcast_to(plan.temperature(progress), progress.shape)
        valid = np.isfinite(whole) & (whole >= 0)
        _require(valid.all(), f"with energy changes near {scale}, a temperature is {whole.min()}")
        pieces = [np.broadcast_to(again.temperature(part), 16) for part in np.split(progress, 4)]
        repeats = np.allclose(whole, np.concatenate(pieces), rtol=1e-12, atol=0)
        _require(repeats, "the temperature depends on more than the progress")


def _check_restatements(index: Index, nsg: NSG, definition: float) -> None:
    """Check the kernel as a search calls it, and the precise value."""
    if kernel := calls.kernel(index, nsg.n_vertices):
        from nsgkit.indices.compiled import signed_kernel

        fast = (signed_kernel(index, 1, nsg.n_vertices) or kernel)(nsg)
        _require_equal(fast, definition, f"the kernel and of_graph differ on {nsg}")
        _require_equal(fast, index.of_nsg(nsg), f"the kernel has under 11 digits on {nsg}", 1e-11)
    for value in precise_values(index, [nsg]) or ():
        _require_equal(float(value), definition, f"of_nsg_precisely and of_graph differ on {nsg}")


def _check_starts(bound: BoundDistance, order: int, connected: bool) -> None:
    start, again = (bound.suggest(np.random.default_rng(1), connected) for _ in range(2))
    _require(start == again, "suggest draws from something other than its rng")
    if start is not None:
        _require_state(start, order, connected, "suggest")
    starts = power(bound, "starts", or_default=True)
    first, second = (list(starts(np.random.default_rng(1), connected)) for _ in range(2))
    _require(first == second, "starts draws from something other than its rng")
    for start in first:
        _require_state(start, order, connected, "starts")


def _check_claims(bound: BoundDistance, order: int, connected: bool) -> None:
    """Compare the optimum and the lower bounds with the distance to every NSG."""
    sequences = product([0], *[(0, 1)] * (order - 2), [1] if connected else (0, 1))
    nsgs = list(map(NSG.from_creation_sequence, sequences))
    optimum = power(bound, "optimum", or_default=True)(connected)
    given = Candidate(nsgs[-1], bound(nsgs[-1]))
    found = power(bound, "lower_bounds", or_default=True)(given, connected, False)
    claims = {"lower_bounds claims": max((c.lower_bound or 0 for c in islice(found, 4)), default=0)}
    if optimum is not None:
        _require_state(optimum, order, connected, "optimum")
        claims[f"the optimum {optimum} is at"] = bound(optimum)
    for claim, value in claims.items():
        for nsg in nsgs if value else ():
            least = bound(nsg)
            _require(value <= least * (1 + 1e-8) + 1e-8, f"{claim} {value}, and {nsg} at {least}")


def _check_kernel(kernel: DistanceKernel, nsgs: list[NSG], values: list[float]) -> None:
    """Call it as a chain does: with one scratch array, and with limits on both sides."""
    work = kernel.new_work(nsgs[0].n_vertices)
    for nsg, value in zip(nsgs, values, strict=True):
        cells = np.array(nsg.cells, dtype=np.int64)
        for limit in (math.inf, 1.01 * value + 1e-4):
            fast = kernel.function(cells, limit, kernel.data, work)
            _require_equal(fast, value, f"the kernel and the distance differ on {nsg}", 1e-5)
        if 1e-3 < value < math.inf:
            bound = kernel.function(cells, value / 2, kernel.data, work)
            _require(value / 2 < bound < value * 1.001, f"the kernel misuses its limit on {nsg}")


def _create(kind: type[_Kind], spec: object) -> _Kind:
    strategy = current_registry().create(kind, spec)
    _require(isinstance(getattr(strategy, "name", None), str), "the class has no name")
    return strategy


def _bind(distance: Distance, graph: Graph) -> BoundDistance:
    return as_bound(distance, distance.bind(graph))


def _walk(propose: Callable[[NSG, np.random.Generator], NSG], start: NSG, seed: int) -> list[NSG]:
    path, rng = [start], np.random.default_rng(seed)
    for _ in range(40):
        try:
            path.append(propose(path[-1], rng))
        except GraphError as error:
            raise AssertionError(f"A proposal from {path[-1]} is not an NSG. {error}") from error
        _require_state(path[-1], start.n_vertices, True, f"propose on {path[-2]}")
    return path


def _landscape(scale: float) -> Landscape:
    rng = np.random.default_rng(0)
    return Landscape(
        start=NSG([3, 2, 10, 1]),
        energy=10 * scale,
        compiled=True,
        sample_changes=lambda count: scale * rng.normal(1, 1, count),
        descend=lambda steps: _landscape(scale / 2),
    )


def _nsgs(rng: np.random.Generator, orders: Any) -> Iterator[NSG]:
    """Yield random NSGs. Every third may have isolated vertices."""
    for number, order in enumerate(orders):
        bits = (rng.random(order) < rng.uniform(0.2, 0.8)).astype(int).tolist()
        bits[1] |= number % 3 == 2  # At least one edge.
        bits[-1] |= number % 3 != 2
        yield NSG.from_creation_sequence(bits)


def _graphs(rng: np.random.Generator) -> Iterator[Graph]:
    """Yield connected graphs, from trees to dense ones."""
    for order in _ORDERS * 2:
        tree = [(vertex, int(rng.integers(vertex))) for vertex in range(1, order)]
        extra = rng.integers(order, size=(int(order * rng.uniform(0, 2) ** 2), 2))
        yield Graph.from_edges([*tree, *extra.tolist()], order)


def _shuffled(graph: Graph, rng: np.random.Generator) -> Graph:
    return Graph.from_edges(rng.permutation(graph.n_vertices)[graph.edges()], graph.n_vertices)


def _require_state(nsg: object, order: int, connected: bool, source: str) -> None:
    valid = isinstance(nsg, NSG) and nsg.n_vertices == order and not (connected and nsg.isolated)
    kind = "a connected NSG" if connected else "an NSG"
    _require(valid, f"{source} gives {nsg!r}, not {kind} of {order} vertices")


def _require_equal(first: float, second: float, promise: str, tolerance: float = 1e-8) -> None:
    if isinstance(first, int) and isinstance(second, int):
        equal = first == second
    else:
        close = math.isclose(first, second, rel_tol=tolerance, abs_tol=tolerance)
        equal = close or (math.isnan(first) and math.isnan(second))
    _require(equal, f"{promise}: {first!r} against {second!r}")


def _require(kept: object, broken: str) -> None:
    if not kept:
        raise AssertionError(f"Broken contract: {broken}.")
