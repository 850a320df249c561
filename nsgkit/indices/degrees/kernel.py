"""The kernel of a `DegreeIndex`: a table of its terms or, for large NSGs, `of_edge` compiled."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.indices.degrees.edge_sum import edge_sum
from nsgkit.kernels import jit
from nsgkit.strategies.index import IndexKernel

_Term = Callable[[int, int], float]

# Up to this order, a table of every term is quicker to make than `of_edge` is to compile.
_TABULATED = 1500
_TOLERANCE = 1e-11  # A kernel must give eleven digits.

register_jitable(edge_sum)


def edge_kernel(of_edge: _Term, n_vertices: int) -> IndexKernel | None:
    """Return the kernel, unless the NSGs are large and numba cannot compile `of_edge`."""
    if n_vertices > _TABULATED:
        return _compiled(of_edge)
    terms = (_term(of_edge, low, high) for high in range(n_vertices) for low in range(high + 1))
    with np.errstate(all="ignore"):
        return IndexKernel(_tabulated, np.fromiter(terms, float))


def _term(of_edge: _Term, low: int, high: int) -> float:
    """Return a term, or nan if it has none: no NSG of the search need have such an edge."""
    try:
        return float(of_edge(low, high)) if low else math.nan
    except Exception:
        return math.nan


@register_jitable  # type: ignore[untyped-decorator]
def _look_up(table: NDArray[np.float64], low: float, high: float) -> Any:
    return table[np.uint64(high * (high + 1) / 2 + low)]


@jit
def _tabulated(nsg: Any, table: NDArray[np.float64], work: NDArray[np.float64]) -> Any:
    return edge_sum(nsg, _look_up, table)


def _compiled(of_edge: _Term) -> IndexKernel | None:
    """Compile `of_edge`, and check the kernel on one NSG. Return None if either fails."""
    try:
        term, source = _as_term(of_edge)
        kernel = IndexKernel(jit(lambda nsg, data, work: edge_sum(nsg, term, source)))
        trial = NSG([2, 3, 5, 2, _TABULATED, 1])
        expected = edge_sum(trial, lambda _, low, high: of_edge(low, high), None)
        return kernel if math.isclose(kernel(trial), expected, rel_tol=_TOLERANCE) else None
    except Exception:
        return None


def _as_term(of_edge: _Term) -> tuple[Any, Any]:
    """Return a term for `edge_sum` that numba can call, and what stands for its `self`."""
    function: Any = jit(getattr(of_edge, "__func__", of_edge))
    index = getattr(of_edge, "__self__", None)
    if index is None:  # It is a static method.
        return register_jitable(lambda _, low, high: function(low, high)), 0
    term = register_jitable(lambda self, low, high: function(self, low, high))
    return term, _as_record(index, of_edge.__code__.co_names)


def _as_record(index: object, names: tuple[str, ...]) -> Any:
    """Copy those of the names that are attributes into a NumPy record, which numba can read."""
    values = {name: getattr(index, name) for name in names if hasattr(index, name)}
    values["_"] = 0  # A record needs at least one field.
    fields = [(name, np.asarray(value).dtype, np.shape(value)) for name, value in values.items()]
    return np.array([tuple(values.values())], fields)[0]
