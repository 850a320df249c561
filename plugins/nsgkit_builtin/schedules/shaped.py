"""What the schedules with a hot and a cold temperature share."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import partial

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit import options
from nsgkit_builtin.schedules.calibration import Calibration, calibrate
from nsgkit_builtin.schedules.hurry import hurried

Floats = NDArray[np.float64]

_LOG_SPAN = 30  # The time t runs from 2 to 32, over which 1 / log(t) falls to a fifth.


def check_length(steps: int | None, seconds: float | None) -> None:
    """Refuse two lengths for one cooling."""
    if steps is not None and seconds is not None:
        raise nsgkit.ConfigError("Give a schedule steps or seconds, not both.")


def check_order(start: float | None, end: float | None) -> None:
    """Refuse temperatures that rise."""
    if start is not None and end is not None and end > start:
        raise nsgkit.ConfigError(f"The end temperature, {end:g}, is above the start, {start:g}.")


def geometric(start: float, end: float) -> Callable[[Floats], Floats]:
    """Return the temperatures that fall by the same factor at each step."""
    if not start:
        return np.zeros_like
    rate = math.log(end) - math.log(start)
    return lambda progress: start * np.exp(rate * progress)


@attrs.frozen(kw_only=True)
class Shaped(nsgkit.Schedule):
    """A schedule between `start` and `end`, which finds whichever of its options are not given."""

    start: float | None = options.number(None)
    end: float | None = options.number(None, least=0)
    steps: int | None = options.integer(None)
    seconds: float | None = options.number(None)

    def __attrs_post_init__(self) -> None:
        check_length(self.steps, self.seconds)
        check_order(self.start, self.end)

    def plan(self, landscape: nsgkit.Landscape) -> nsgkit.Cooling:
        hot, cold, steps = self.settled(landscape)
        return nsgkit.Cooling(steps, partial(self.temperature, hot, cold), seconds=self.seconds)

    @abstractmethod
    def temperature(self, hot: float, cold: float, progress: Floats) -> Floats:
        """Return the temperature at each progress."""

    def settled(self, landscape: nsgkit.Landscape) -> Calibration:
        """Return the options that are given, and those that suit the landscape for the rest."""
        if self.start is not None and self.end is not None and (self.steps or self.seconds):
            return Calibration(self.start, self.end, self.steps or 1)
        found = calibrate(hurried(landscape, self.seconds))
        hot = max(found.hot, self.end or 0.0) if self.start is None else self.start
        cold = min(found.cold, hot) if self.end is None else self.end
        return Calibration(hot, cold, self.steps or found.steps)


@attrs.frozen(kw_only=True)
class Linear(Shaped):
    """Cool from `start` to `end` by the same amount at each step."""

    name = "linear"

    def temperature(self, hot: float, cold: float, progress: Floats) -> Floats:
        return cold + (hot - cold) * (1 - progress)


@attrs.frozen(kw_only=True)
class Logarithmic(Shaped):
    """Cool from `start` as 1 / log(t) does, quickly and then ever more slowly, to `end`."""

    name = "logarithmic"

    def temperature(self, hot: float, cold: float, progress: Floats) -> Floats:
        """1 / log(t) itself never gets cold, so it is lowered until it ends at 0."""
        height = 1 / np.log2(2 + _LOG_SPAN * progress)
        last = 1 / math.log2(2 + _LOG_SPAN)
        return cold + (hot - cold) * np.maximum(height - last, 0) / (1 - last)
