"""Running a kernel as plain Python, for a job that would be over before it was compiled."""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, TypeVar, cast

from nsgkit.kernels.fingerprint import is_kernel

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Python takes a few milliseconds over so many items, which is about what loading a kernel takes.
_MOST_INTERPRETED = 2000


def for_size(kernel: _Function, n_items: int) -> _Function:
    """Return one of nsgkit's kernels or, for one call on few items, the same in plain Python.

    The two must agree exactly, so it suits only integer work that cannot overflow.
    """
    return cast(_Function, _interpreted(kernel)) if n_items <= _MOST_INTERPRETED else kernel


@cache
def _interpreted(kernel: Any) -> Any:
    """Copy a kernel's function, with the kernels that it calls replaced likewise."""
    if not is_kernel(kernel):
        return kernel
    function = kernel.py_func
    scope = dict(function.__globals__)
    for name in function.__code__.co_names:
        if is_kernel(scope.get(name)):
            scope[name] = _interpreted(scope[name])
    return FunctionType(function.__code__, scope, argdefs=function.__defaults__)
