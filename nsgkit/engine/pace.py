"""How far through its cooling a run is: by its steps, or by the clock."""

import time
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from nsgkit.strategies import Cooling

_Floats = NDArray[np.float64]

_CALL_SECONDS = 0.025  # Half the time between a run's pauses, so that they are seldom late.
_FASTEST_GROWTH = 32  # Of a call's length, since a short call is a poor guide to a long one.
_FEWEST_TIMED_CALLS = 50  # So that a cooling by the clock can correct its pace.


class Pace(ABC):
    """Cuts a cooling into calls of a chain, each of about `seconds`.

    Attributes:
        fraction: The part of the cooling that is done.
        is_finished: Whether all of it is.
    """

    def __init__(self, seconds: float) -> None:
        self.fraction = 0.0
        self.is_finished = False
        self._call_seconds = seconds
        self._taken = 0
        self._length = 1  # Of the next call, in steps.
        self._step_seconds = 0.0
        self._called = time.monotonic()

    @abstractmethod
    def planned_steps(self) -> int:
        """Return the steps of the whole cooling, as far as they can be foreseen."""

    @abstractmethod
    def next_progress(self, stride: int, most: int) -> _Floats:
        """Return the progress, from 0 to 1, at each of the next call's strides."""

    @abstractmethod
    def record(self, progress: float, steps: int) -> None:
        """Note how far that call got, and in how many steps."""

    def _strides(self, stride: int, most: int) -> int:
        self._called = time.monotonic()
        return min(max(self._length // stride, 1), most)

    def _time_the_call(self, steps: int) -> None:
        self._taken += steps
        self._step_seconds = max(time.monotonic() - self._called, 1e-6) / steps
        self._length = int(min(self._call_seconds / self._step_seconds, _FASTEST_GROWTH * steps))


class _BySteps(Pace):
    """Progress as the share of the steps that are taken."""

    def __init__(self, steps: int) -> None:
        super().__init__(_CALL_SECONDS)
        self._steps = steps
        self.is_finished = not steps

    def planned_steps(self) -> int:
        return max(self._steps, self._taken)

    def next_progress(self, stride: int, most: int) -> _Floats:
        left = -((self._taken - self._steps) // stride)
        count = self._strides(stride, min(most, left))
        steps = np.arange(self._taken, self._taken + count * stride, stride, dtype=float)
        steps /= max(self._steps - stride, 1)
        steps[-1] = min(steps[-1], 1.0)
        return steps

    def record(self, progress: float, steps: int) -> None:
        self._time_the_call(steps)
        self.fraction = min(self._taken / self._steps, 1.0)
        self.is_finished = self._taken >= self._steps


class _ByClock(Pace):
    """Progress as the share of the seconds that have passed. The last step is at exactly 1."""

    def __init__(self, seconds: float) -> None:
        super().__init__(min(_CALL_SECONDS, seconds / _FEWEST_TIMED_CALLS))
        self._seconds = seconds
        self._began = time.monotonic()

    def planned_steps(self) -> int:
        return round(self._taken / self.fraction) if self.fraction else 0

    def next_progress(self, stride: int, most: int) -> _Floats:
        count = self._strides(stride, most)
        ends = self._called - self._began + self._step_seconds * stride * np.arange(1, count + 1)
        in_time = int(np.searchsorted(ends, self._seconds)) + 1
        return np.clip(ends[:in_time] / self._seconds, self.fraction, 1.0)

    def record(self, progress: float, steps: int) -> None:
        self._time_the_call(steps)
        self.fraction = float(progress)
        self.is_finished = progress >= 1


def pace_of(cooling: Cooling) -> Pace:
    """Return the pace that a cooling asks for, starting now."""
    return _BySteps(cooling.steps) if cooling.seconds is None else _ByClock(cooling.seconds)
