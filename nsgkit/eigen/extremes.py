"""Choosing between the dense and the sparse method, by their predicted times."""

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.dense import (
    component_costs,
    component_eigenvalues,
    eigenvalues,
    eigenvalues_cost,
)
from nsgkit.eigen.lanczos import likely_seconds
from nsgkit.graphs.graph import Graph
from nsgkit.options import check_integer, check_number
from nsgkit.runtime import serial_blas

# Predicted seconds of the dense method.
_TRIVIAL = 1.05  # It is always given this long: a component of 2,000 vertices.
_AFFORDABLE = 15.0  # Up to here it takes over from a search that converges slowly,
_AFFORDABLE_SEARCHES = 10  # or up to so many times the likely time of that search.
_MOST = 2000.0  # Neither method is given longer.

_SHARE = 0.4  # The part of an affordable dense time that a search may use up first.


@attrs.frozen(eq=False)
class Extremes:
    """The two ends of a spectrum, with each eigenvalue as often as it repeats.

    Attributes:
        top: The largest eigenvalues, descending.
        bottom: The smallest eigenvalues, ascending.
        error: 0.0 if all have converged, to about 1e-9 of the spectral radius or better.
            Otherwise an estimate of how far any of them may be out.

    Examples:
        >>> ends = nsgkit.eigen.extreme_eigenvalues(nsgkit.Graph.from_edges([(0, 1)]), 1, 1)
        >>> ends.top.tolist(), ends.bottom.tolist(), ends.error
        ([1.0, -1.0], [-1.0, 1.0], 0.0)
    """

    top: NDArray[np.float64]
    bottom: NDArray[np.float64]
    error: float = 0.0


def extreme_eigenvalues(
    graph: Graph, top: int, bottom: int, *, seconds: float | None = None
) -> Extremes:
    """Return the `top` largest and `bottom` smallest eigenvalues, and more if they come free.

    A graph with fewer vertices gives them all. The result does not depend on the thread count.

    Args:
        graph: The graph.
        top: How many of the largest are wanted.
        bottom: How many of the smallest.
        seconds: Stop after about so much work, as predicted for one core, and return what has
            been found with its `error`.

    Raises:
        TooLargeError: If the job would not fit in memory, or would take hours.

    Examples:
        >>> star = nsgkit.Graph.from_edges([(0, 1), (0, 2), (0, 3), (0, 4)])
        >>> ends = extreme_eigenvalues(star, 1, 1)
        >>> round(float(ends.top[0]), 9), round(float(ends.bottom[0]), 9), ends.error
        (2.0, -2.0, 0.0)
    """
    top = check_integer("top", top, least=0)
    bottom = check_integer("bottom", bottom, least=0)
    dense = eigenvalues_cost(graph)
    if seconds is not None:
        if dense <= check_number("seconds", seconds):
            return _whole(graph)
        return _searched(graph, top, bottom, seconds, may_refuse=False)

    likely = likely_seconds(graph, min(top + bottom, graph.n_vertices))
    if dense > min(max(_AFFORDABLE, _AFFORDABLE_SEARCHES * likely), _MOST):
        return _searched(graph, top, bottom, min(dense, _MOST))
    if dense > _TRIVIAL and likely < _SHARE * dense:
        found = _searched(graph, top, bottom, _SHARE * dense)
        if not found.error:
            return found
    return _whole(graph)


def _whole(graph: Graph) -> Extremes:
    return Extremes(eigenvalues(graph).copy(), eigenvalues(graph)[::-1].copy())


def _searched(
    graph: Graph, top: int, bottom: int, budget: float, may_refuse: bool = True
) -> Extremes:
    """Leave the cheapest components to the dense method, and search the rest together."""
    from nsgkit.eigen.sparse import sparse_ends  # Small graphs do without numba.

    costs = graph.derived(component_costs)
    all_but_dearest = costs.argsort(kind="stable")[:-1]
    small = np.zeros(len(costs), bool)
    small[all_but_dearest] = costs[all_but_dearest].cumsum() <= _TRIVIAL
    known = component_eigenvalues(graph, small)
    kept = ~small[graph.components]
    n = graph.n_vertices - len(known)
    top = min(max(top, 1), n)  # The largest sets the scale of every tolerance.
    with serial_blas():
        high, low, error = sparse_ends(graph, kept, top, min(bottom, n), budget, may_refuse)
    return Extremes(-_merge(-high, -known, n), _merge(low, known, n), error)


def _merge(lowest: NDArray[np.float64], known: NDArray[np.float64], n: int) -> NDArray[np.float64]:
    """Merge the lowest of n values with all of some others, as far as the order is certain."""
    if len(lowest) < n:
        known = known[known <= lowest.max(initial=-np.inf)]
    return np.sort(np.concatenate([lowest, known]))
