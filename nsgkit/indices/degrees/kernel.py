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
    """Compile `of_edge`, whose `self` is a record of the attributes it reads; None if unable."""
    try:
        index = getattr(of_edge, "__self__", None)
        read = {
            name: getattr(index, name) for name in of_edge.__code__.co_names if hasattr(index, name)
        }
        fields = [(name, np.asarray(value).dtype, np.shape(value)) for name, value in read.items()]
        source = np.array([(0, *read.values())], [("_", int), *fields])[0]
        function: Any = jit(getattr(of_edge, "__func__", of_edge))
        term = register_jitable(
            (lambda self, low, high: function(self, low, high))
            if index is not None
            else (lambda _, low, high: function(low, high))
        )
        kernel = IndexKernel(jit(lambda nsg, data, work: edge_sum(nsg, term, source)))
        trial = NSG([2, 3, 5, 2, _TABULATED, 1])
        expected = edge_sum(trial, lambda _, low, high: of_edge(low, high), None)
        return kernel if math.isclose(kernel(trial), expected, rel_tol=1e-11) else None
    except Exception:
        return None
