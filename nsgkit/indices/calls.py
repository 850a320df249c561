"""Calling an Index plugin, so that whatever goes wrong in it is an error that names it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices.measurement import is_nan
from nsgkit.strategies import Estimate, Index
from nsgkit.strategies.base import name_of
from nsgkit.strategies.blame import failure, real_number
from nsgkit.strategies.index import IndexKernel
from nsgkit.strategies.powers import power
from nsgkit.support.errors import PluginError, TooLargeError


def exact(index: Index, subject: Graph | NSG) -> float:
    """Return the exact value, as a Python int or float."""
    method = power(index, "of_nsg", or_default=True) if isinstance(subject, NSG) else index.of_graph
    return real_number(index, _call(index, method, subject), "value", method)


def of_union(index: Index, parts: Mapping[NSG, int]) -> float | None:
    """Return the exact value on a disjoint union of NSGs, if the index can combine them."""
    method = power(index, "of_union", or_default=True)
    value = _call(index, method, dict(parts))
    return None if value is None else real_number(index, value, "value", method)


def estimate(index: Index, graph: Graph, seed: int, accuracy: float) -> Estimate | None:
    """Return the index's estimate. Every index gets a fresh generator, so none affects another."""
    method = power(index, "estimate", or_default=True)
    found = _call(index, method, graph, np.random.default_rng(seed), accuracy)
    if found is None:
        return None
    if isinstance(found, tuple) and len(found) == len(Estimate._fields):
        value, low, high = (real_number(index, number, "estimate") for number in found)
        if low <= value <= high or all(map(is_nan, (value, low, high))):
            return Estimate(value, low, high)
    raise PluginError(
        f"The index {name_of(index)!r} gave the estimate {found!r:.80}, "
        "which is not an Estimate with low <= value <= high."
    )


def cost(index: Index, graph: Graph) -> float | None:
    """Return the predicted seconds of the exact value, if the index can tell."""
    seconds = _call(index, index.cost, graph)
    return None if seconds is None else real_number(index, seconds, "cost")


def logarithm(index: Index) -> Index | None:
    """Return the index that is the logarithm of this one, if there is one."""
    found: Index | None = _call(index, power(index, "logarithm", or_default=True))
    if found is None or isinstance(found, Index):
        return found
    raise PluginError(f"The logarithm of the index {name_of(index)!r} is not an Index instance.")


def kernel(index: Index, n_vertices: int) -> IndexKernel | None:
    """Return the index's kernel, if it has one that is its own."""
    if not restates(index, "nsg_kernel"):
        return None
    found: IndexKernel | None = _call(index, index.nsg_kernel, n_vertices)
    if found is None or isinstance(found, IndexKernel):
        return found
    raise PluginError(f"nsg_kernel of {name_of(index)!r} must return an IndexKernel or None.")


def of_stack(
    index: Index,
    offsets: NDArray[np.int32],
    neighbours: NDArray[np.int32],
    sides: NDArray[Any] | None,
) -> NDArray[np.float64] | None:
    """Return the values on a stack of graphs, if the index can take them all at once."""
    if not restates(index, "of_stack"):
        return None
    found = _call(index, index.of_stack, offsets, neighbours, sides)
    if found is None:
        return None
    values = np.asarray(found)
    if values.shape != (len(offsets),) or values.dtype.kind not in "biuf":
        raise PluginError(f"of_stack of {name_of(index)!r} must give one number for each graph.")
    return values.astype(float)


def why_undefined(index: Index, subject: Graph | NSG) -> str:
    """Return the reason that the index makes no sense here, if it gives one."""
    if not power(index, "why_undefined"):
        return ""
    return str(_call(index, index.why_undefined, subject) or "")


def restates(index: Index, method: str) -> bool:
    """Tell whether an optional method was written for this index, and not for one it redefines."""
    return power(index, method) is not None


def _call(index: Index, method: Callable[..., Any], *arguments: object) -> Any:
    try:
        return method(*arguments)
    except TooLargeError:
        raise
    except (Exception, SystemExit) as error:
        raise failure(index, error) from error
