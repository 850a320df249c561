"""The contract of an Index."""

import math
from collections import Counter

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.indices.compiled import signed_kernel
from nsgkit.indices.measurement import as_float
from nsgkit.indices.precision import precise_values
from nsgkit.strategies import Index
from nsgkit.strategies.blame import real_number
from nsgkit.strategies.powers import nested_when, power
from nsgkit.support.errors import GraphError
from nsgkit.testing.cases import ORDERS, random_graphs, random_nsgs, shuffled
from nsgkit.testing.contract import checking, require, require_equal, safe_kernel

_KERNEL_TOLERANCE = 1e-11  # `extremal` takes values that differ by more than this as unequal.
_ACCURACY = 0.05
_LEAST_COVERAGE = 0.7  # Of twenty true 95% intervals, fewer hold the value once in 30,000 times.
_ROUNDING = 1e-7

_LONE_VERTEX = NSG([], 1)
_UNIONS = (
    [NSG([2, 1, 1, 2])],
    [NSG([3, 1]), NSG([1, 2, 2, 1])],
    [NSG([1, 1]), NSG([1, 1]), NSG([2, 3]), _LONE_VERTEX, _LONE_VERTEX],
)


def check_index(index: object) -> None:
    """Check that every closed form is the definition, labels do not matter, and estimates hold.

    An index may refuse a disconnected graph with a `GraphError`.

    Examples:
        >>> class Order(nsgkit.Index):
        ...     name = "order"
        ...
        ...     def of_graph(self, graph):
        ...         return graph.n_vertices
        ...
        ...     def of_nsg(self, nsg):
        ...         return sum(nsg.cells)  # It forgets the isolated vertices.
        >>> try:
        ...     nsgkit.testing.check_index(Order)
        ... except AssertionError as error:
        ...     print(error)  # doctest: +ELLIPSIS
        Broken contract: of_nsg and of_graph differ on NSG(..., isolated=...
    """
    rng = np.random.default_rng(0)
    with checking(Index, index) as strategy:
        nested_when(strategy)
        for nsg in random_nsgs(rng, ORDERS * 3):
            _check_closed_forms(strategy, nsg)
        for parts in _UNIONS:
            _check_union(strategy, parts)
        hits = []
        for graph in random_graphs(rng):
            value = _definition(strategy, graph)
            relabelled = _definition(strategy, shuffled(graph, rng))
            require_equal(value, relabelled, f"of_graph changes when {graph} is relabelled")
            _check_stack(strategy, graph, value)
            hits += _try_estimate(strategy, graph, as_float(value))
        holds = hits.count(True) >= _LEAST_COVERAGE * len(hits)
        require(holds, "estimate's intervals often miss the value")


def _definition(index: Index, graph: Graph) -> float:
    return real_number(index, index.of_graph(graph), "value", index.of_graph)


def _check_closed_forms(index: Index, nsg: NSG) -> None:
    try:
        definition = _definition(index, nsg.to_graph())
    except GraphError:
        require(nsg.isolated, f"of_graph refuses the connected {nsg}")
        return
    closed = calls.exact(index, nsg)
    require_equal(closed, definition, f"of_nsg and of_graph differ on {nsg}")
    kernel = calls.kernel(index, nsg.n_vertices)
    if kernel is not None:
        safe_kernel(index, kernel, [nsg])
        as_searched = signed_kernel(index, 1, nsg.n_vertices) or kernel
        fast = as_searched(nsg)
        require_equal(fast, definition, f"the kernel and of_graph differ on {nsg}")
        require_equal(fast, closed, f"the kernel has under 11 digits on {nsg}", _KERNEL_TOLERANCE)
    for value in precise_values(index, [nsg]) or ():
        require_equal(float(value), definition, f"of_nsg_precisely and of_graph differ on {nsg}")


def _check_union(index: Index, parts: list[NSG]) -> None:
    closed = calls.of_union(index, Counter(parts))
    if closed is None:
        return
    edges = []
    n_vertices = 0
    for part in parts:
        edges += (part.to_graph().edges() + n_vertices).tolist()
        n_vertices += part.n_vertices
    try:
        definition = _definition(index, Graph.from_edges(edges, n_vertices))
    except GraphError:
        return
    require_equal(closed, definition, f"of_union and of_graph differ on {parts}")


def _check_stack(index: Index, graph: Graph, value: float) -> None:
    values = calls.of_stack(index, graph.offsets[None], graph.neighbours[None], None)
    if values is not None and not calls.why_undefined(index, graph):
        require_equal(values[0], value, f"of_stack and of_graph differ on {graph}")


def _try_estimate(index: Index, graph: Graph, value: float) -> list[bool]:
    """Check an estimate, and return whether it holds the value: an empty list if there is none."""
    estimate = power(index, "estimate", or_default=True)
    first = estimate(graph, np.random.default_rng(1), _ACCURACY)
    if first is None or not math.isfinite(value):
        return []
    again = estimate(graph, np.random.default_rng(1), _ACCURACY)
    require(first == again, "estimate draws from something other than its rng")
    require(first.low <= first.value <= first.high, f"{first} is out of order")
    slack = _ROUNDING * max(abs(value), 1)
    return [bool(first.low - slack <= value <= first.high + slack)]
