"""What every contract test checks, and how it fails."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from numba.extending import is_jitted

from nsgkit.graphs.nsg import NSG
from nsgkit.indices.measurement import as_float
from nsgkit.strategies import Strategy
from nsgkit.strategies.powers import near_misses
from nsgkit.strategies.recording import unrecorded_options, with_parts
from nsgkit.strategies.registry import current_registry
from nsgkit.strategies.trials import AnyKernel, check_scratch, checked_kernel
from nsgkit.support.errors import PluginError

_Kind = TypeVar("_Kind", bound=Strategy)

TOLERANCE = 1e-8


class BrokenContractError(AssertionError, PluginError):
    """A failed test to whoever checks the plugin, and the error that a search would give."""


@contextmanager
def checking(kind: type[_Kind], spec: object) -> Iterator[_Kind]:
    """Make the strategy and check what all kinds share. In the block, a `PluginError` fails too."""
    strategy = current_registry().create(kind, spec)
    require(isinstance(getattr(strategy, "name", None), str), "the class has no name")
    for part in with_parts(strategy):
        lost = ", ".join(unrecorded_options(part))
        require(not lost, f"a configuration cannot record {lost}, so it would not repeat a run")
    require_no_near_miss(strategy)
    try:
        yield strategy
    except BrokenContractError:
        raise
    except PluginError as error:
        raise BrokenContractError(f"Broken contract. {error}") from error


def require(kept: object, broken: str) -> None:
    """Fail unless a promise is kept. `broken` says what happened instead."""
    if not kept:
        raise BrokenContractError(f"Broken contract: {broken}.")


def require_equal(first: float, second: float, broken: str, tolerance: float = TOLERANCE) -> None:
    """Fail unless two integers are equal, or two other numbers are close or both nan."""
    if isinstance(first, int) and isinstance(second, int):
        are_equal = first == second
    else:
        pair = (as_float(first), as_float(second))
        are_close = math.isclose(*pair, rel_tol=tolerance, abs_tol=tolerance)
        are_equal = are_close or all(map(math.isnan, pair))
    require(are_equal, f"{broken}: {first!r} against {second!r}")


def require_state(nsg: object, order: int, connected: bool, source: str) -> None:
    """Fail unless something is an NSG that a search of this order may visit."""
    is_valid = isinstance(nsg, NSG) and nsg.n_vertices == order and not (connected and nsg.isolated)
    kind = "a connected NSG" if connected else "an NSG"
    require(is_valid, f"{source} gives {nsg!r}, not {kind} of {order} vertices")


def require_no_near_miss(strategy: Strategy, bound: object = None) -> None:
    """Fail for a method that is surely meant as an optional one, and is not used as one."""
    for miss in near_misses(strategy, bound):
        if miss.is_certain:
            raise BrokenContractError(f"Broken contract. {miss.message}")


def safe_kernel(strategy: Strategy, kernel: AnyKernel, nsgs: list[NSG]) -> AnyKernel:
    """Compile a kernel, and see that it keeps within its scratch array, before any plain call."""
    compiled = checked_kernel(strategy, kernel, nsgs[0].cells)
    if is_jitted(compiled.function):
        for nsg in nsgs:
            check_scratch(strategy, compiled, nsg)
    return compiled
