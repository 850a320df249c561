"""Calling an Index plugin, so that whatever goes wrong in it is an error that names it."""

import inspect
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Estimate, Index
from nsgkit.strategies.base import name_of
from nsgkit.strategies.index import IndexKernel
from nsgkit.support.errors import PluginError, TooLargeError


def exact(index: Index, subject: Graph | NSG) -> float:
    """Return the exact value, as a Python int or float."""
    method = index.of_nsg if isinstance(subject, NSG) else index.of_graph
    return _number(index, "value", _call(index, method, subject))


def estimate(index: Index, graph: Graph, seed: int, accuracy: float) -> Estimate | None:
    """Return the index's estimate. Every index gets a fresh generator, so none affects another."""
    found = _call(index, index.estimate, graph, np.random.default_rng(seed), accuracy)
    if found is None:
        return None
    if isinstance(found, tuple) and len(found) == 3:
        value, low, high = (_number(index, "estimate", number) for number in found)
        if low <= value <= high or (value != value and low != low and high != high):
            return Estimate(value, low, high)
    raise PluginError(
        f"The index {name_of(index)!r} gave the estimate {found!r:.80}, "
        "which is not an Estimate with low <= value <= high."
    )


def cost(index: Index, graph: Graph) -> float | None:
    """Return the predicted seconds of the exact value, if the index can tell."""
    seconds = _call(index, index.cost, graph)
    return None if seconds is None else _number(index, "cost", seconds)


def logarithm(index: Index) -> Index | None:
    """Return the index that is the logarithm of this one, if there is one."""
    found: Index | None = _call(index, index.logarithm)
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
    if not _has_method(index, "why_undefined"):
        return ""
    return str(_call(index, index.why_undefined, subject) or "")


def restates(index: Index, method: str) -> bool:
    """Tell whether an optional method was written for this index, and not for one it redefines."""
    owners = [index, *type(index).__mro__]

    def depth(name: str) -> int:
        return next(at for at, each in enumerate(owners) if name in getattr(each, "__dict__", ()))

    return _has_method(index, method) and depth(method) <= min(depth("of_graph"), depth("of_nsg"))


def overrides(index: Index, method: str) -> bool:
    """Tell whether an index has its own version of an optional method."""
    return getattr(type(index), method) is not getattr(Index, method)


def _has_method(index: Index, name: str) -> bool:
    """A subclass that is older than an optional method may use its name for something else."""
    inherited = getattr(Index, name)
    if getattr(type(index), name) is inherited:
        return False
    try:
        inspect.signature(getattr(index, name)).bind(*range(inherited.__code__.co_argcount - 1))
    except (TypeError, ValueError, AttributeError):
        return False
    return True


def _call(index: Index, method: Callable[..., Any], *arguments: object) -> Any:
    try:
        return method(*arguments)
    except TooLargeError:
        raise
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise PluginError(f"The index {name_of(index)!r} failed. {cause}") from error


def _number(index: Index, what: str, number: object) -> float:
    if type(number) is float or type(number) is int:
        return number
    if isinstance(number, Integral | np.bool_):
        return int(number)
    if isinstance(number, Real):
        return float(number)
    raise PluginError(
        f"The index {name_of(index)!r} gave {number!r:.80} as its {what}, which is not a number."
    )
