"""Plugins in plain Python, called from the compiled loop.

Each becomes a kernel that calls back into Python. So the rest of a step stays compiled, and a
distance is asked only about NSGs that the chain has not seen.
"""

import ctypes
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from nsgkit.cells.arrays import Cells
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import jit
from nsgkit.kernels.pointers import c_address, c_caller, c_function
from nsgkit.strategies import DistanceKernel, PerturbationKernel

_Floats = NDArray[np.float64]
# Takes the cells and a limit, as a distance's kernel does.
Measurer = Callable[[list[int], float], float]
# Takes the cells and the generator, and returns the cells of a proposal.
Proposer = Callable[[list[int], np.random.Generator], Sequence[int]]

_MEASURE = types.float64(types.int64, types.int64, types.float64)
_PROPOSE = types.int64(types.int64, types.int64, types.int64, types.int64)
_call_measure = c_caller(_MEASURE)
_call_propose = c_caller(_PROPOSE)

_set_cells = vars(NSG)["cells"].__set__
_set_isolated = vars(NSG)["isolated"].__set__

_Memory = ctypes.c_int64 * 2**31  # A view of an array of cells, whatever its length.
_LONGEST_CALL_SECONDS = 0.1  # After so long the loop pauses, so that a slow plugin can be stopped.


class Callouts:
    """The Python plugins of one search. They run on one thread, since they need not be safe on two.

    Attributes:
        halt: One flag, which asks the loop to return after its step.
    """

    def __init__(self) -> None:
        self.halt = np.zeros(1, dtype=np.bool_)
        self._functions: list[Any] = []
        self._rng: Any = None
        self._pause = math.inf
        self._error: BaseException | None = None

    def __bool__(self) -> bool:
        return bool(self._functions)

    @contextmanager
    def serving(self, rng: np.random.Generator | None) -> Iterator[None]:
        """Let kernels call out within the block, and then raise the error that a plugin raised."""
        self._rng = rng
        self._pause = time.monotonic() + _LONGEST_CALL_SECONDS
        self.halt[0] = False
        yield
        error = self._error
        if error is not None:
            self._error = None
            raise error

    def distance_kernel(self, measure: Measurer, quadratic: bool = False) -> DistanceKernel:
        """Make a kernel that calls `measure`. After an error it gives nan, which is rejected."""
        cells_at = _Memory.from_address
        clock = time.monotonic

        def call(cells: int, count: int, limit: float) -> float:
            try:
                energy = measure(cells_at(cells)[:count], limit)
            except BaseException as error:
                self._fail(error)
                return math.nan
            if clock() > self._pause:
                self.halt[0] = True
            return energy

        return DistanceKernel(_measure_in_python, [self._keep(call, _MEASURE)], quadratic=quadratic)

    def perturbation_kernel(self, propose: Proposer, growth: int) -> PerturbationKernel:
        """Make a kernel that calls `propose`. After an error it gives no cells."""

        def call(cells: int, count: int, out: int, room: int) -> int:
            try:
                proposal = propose(_Memory.from_address(cells)[:count], self._rng)
                if len(proposal) > room:
                    return 0
                _Memory.from_address(out)[: len(proposal)] = list(proposal)
            except BaseException as error:
                self._fail(error)
                return 0
            if time.monotonic() > self._pause:
                self.halt[0] = True
            return len(proposal)

        return PerturbationKernel(_propose_in_python, [self._keep(call, _PROPOSE)], growth=growth)

    def _keep(self, call: Callable[..., Any], signature: Any) -> int:
        self._functions.append(c_function(call, signature))
        return c_address(self._functions[-1])

    def _fail(self, error: BaseException) -> None:
        """No exception can pass through the loop, so it waits here until the loop returns."""
        self._error = self._error or error
        self.halt[0] = True


def trusted_nsg(cells: list[int], isolated: int) -> NSG:
    """Make an NSG of cells that the loop has checked, in a fifth of the constructor's time."""
    nsg = object.__new__(NSG)
    _set_cells(nsg, tuple(cells))
    _set_isolated(nsg, isolated)
    return nsg


def calls_out(kernel: DistanceKernel) -> bool:
    """Tell whether a kernel stands for a distance in Python."""
    return kernel.function is _measure_in_python


@jit
def _measure_in_python(cells: Cells, limit: float, data: _Floats, work: _Floats) -> Any:
    return _call_measure(int(data[0]), cells.ctypes.data, len(cells), limit)


@jit
def _propose_in_python(cells: Cells, out: Cells, rng: object, data: _Floats) -> Any:
    return _call_propose(int(data[0]), cells.ctypes.data, len(cells), out.ctypes.data, len(out))
