"""Errors that name the plugin at fault, with its file and line."""

import inspect
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from numbers import Complex, Integral, Real
from typing import Any

import numpy as np

from nsgkit.strategies.base import Strategy, kind_of, name_of
from nsgkit.support.errors import GraphError, NSGKitError, PluginError

# The frames of these packages lie between the framework and a plugin, and are never at fault.
_BYSTANDERS = {"nsgkit", "contextlib", "numba"}
_OWN_PACKAGES = {"nsgkit", "nsgkit_builtin"}


@contextmanager
def blaming(
    strategy: Strategy, *, passing: type[Exception] | tuple[type[Exception], ...] = NSGKitError
) -> Iterator[None]:
    """Turn an error in the block into a `PluginError` that says where in a strategy it arose.

    Args:
        strategy: Whose code the block runs.
        passing: The errors to leave as they are: by default, those that already explain themselves.
    """
    try:
        yield
    except passing:
        raise
    except (Exception, SystemExit) as error:
        raise failure(strategy, error) from error


def failure(strategy: Strategy, error: BaseException) -> PluginError:
    """Build the error that `blaming` raises. In a hot loop, a plain `try` with this is quicker."""
    if isinstance(error, PluginError) and str(error).startswith(title_of(strategy)):
        return PluginError(str(error))  # It has been blamed already, further in.
    place = place_of_error(error, type(strategy).__module__) or place_of(type(strategy))
    cause = f"{type(error).__name__}: {error}"
    return PluginError(f"{title_of(strategy)} failed with {cause} ({place})")


def is_failure(error: BaseException) -> bool:
    """Tell a fault in a plugin's code from its refusal of a graph, and from a lack of memory."""
    return isinstance(error, PluginError) and not isinstance(
        error.__cause__, GraphError | MemoryError
    )


def fault(strategy: Strategy, complaint: str, member: object = None) -> PluginError:
    """Build the error for a broken contract.

    Args:
        strategy: Who broke it.
        complaint: The rest of a sentence that begins with the strategy, without its full stop.
        member: The function at fault, for its file and line; by default, the strategy's class.
    """
    place = place_of(type(strategy) if member is None else member)
    return PluginError(f"{title_of(strategy)} {complaint} ({place}).")


def real_number(
    strategy: Strategy, value: Any, what: str = "value", member: object = None
) -> float:
    """Return what a strategy gave as a Python int or float. Text is refused, even "3"."""
    if type(value) is float or type(value) is int:
        return value
    number = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    if isinstance(number, Integral | np.bool_):
        return int(number)
    if isinstance(number, Real):
        return float(number)
    if hasattr(number, "__float__") and not isinstance(number, str | bytes | Complex | np.ndarray):
        with blaming(strategy):
            return float(number)
    raise fault(strategy, f"gave {value!r:.80} as its {what}, which is not a number", member)


def title_of(strategy: Strategy) -> str:
    """Return the words with which a sentence about a strategy begins: "The index 'randic'"."""
    return f"The {kind_of(strategy)} {name_of(strategy)!r}"


def is_built_in(code: Any) -> bool:
    """Tell whether a function, a kernel or a class is nsgkit's own."""
    function = getattr(code, "py_func", code)
    return _package(getattr(function, "__module__", None) or "") in _OWN_PACKAGES


def place_of(code: Any) -> str:
    """Return the file and line at which a function, a kernel or a class is defined."""
    if inspect.isclass(code):
        return _place_of_class(code)
    if isinstance(code, partial):  # A base class's default, bound by `power`.
        return _place_of_class(type(code.args[0])) if code.args else place_of(code.func)
    function = inspect.unwrap(getattr(code, "py_func", code))
    if not hasattr(function, "__code__"):
        return _place_of_class(type(function))
    return _place(function.__code__.co_filename, function.__code__.co_firstlineno)


def place_of_error(error: BaseException, module: str) -> str:
    """Return the last line that ran in a module's package, or else the first outside nsgkit."""
    own: list[str] = []
    foreign: list[str] = []
    for frame, line in traceback.walk_tb(error.__traceback__):
        package = _package(frame.f_globals.get("__name__", ""))
        if package in _BYSTANDERS:
            continue
        places = own if package == _package(module) else foreign
        places.append(_place(frame.f_code.co_filename, line))
    if own:
        return own[-1]
    return foreign[0] if foreign else ""


def _place_of_class(kind: type) -> str:
    try:
        return _place(inspect.getfile(kind), inspect.getsourcelines(kind)[1])
    except (OSError, TypeError, SyntaxError):  # A notebook's class has no file, but its methods do.
        methods = [member for member in vars(kind).values() if inspect.isfunction(member)]
        return place_of(methods[0]) if methods else f"class {kind.__module__}.{kind.__qualname__}"


def _place(file: str, line: int) -> str:
    return f"{file}, line {line}"


def _package(module: str) -> str:
    return module.partition(".")[0]
