"""One chain following one cooling, a moment of time at a go."""

import math
import time
from collections.abc import Iterator
from typing import Self

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.engine.history import History, Moment
from nsgkit.engine.pace import pace_of
from nsgkit.engine.replicas import Replicas
from nsgkit.strategies import Cooling
from nsgkit.strategies.chain import BEST_ENERGY, Chain
from nsgkit.support.errors import PluginError

_Floats = NDArray[np.float64]

_PAUSE_SECONDS = 0.05  # Often enough for a progress bar, and for Ctrl-C to feel immediate.
_PAUSE_GROWTH = 30  # The first pauses come sooner, so that even a short run shows its progress.
_LONGEST_CALL = 2**15  # In strides. The trace of so many still fits a processor's cache.


@attrs.frozen(kw_only=True)
class Stops:
    """What ends one run before its cooling does.

    Attributes:
        goal: An energy that is good enough.
        patience: The most steps to take without a new best.
        deadline: A reading of `time.monotonic`.
    """

    goal: float = -math.inf
    patience: float = math.inf
    deadline: float = math.inf


class Run:
    """A chain on its way. Its methods pause, by yielding, about twenty times a second.

    Attributes:
        chain: The chain.
        rivals: Chains that led up to it, such as earlier starts. One of them may be better.
        steps: The steps that it plans.
        fraction: The part of those that is done.
        history: How it has gone.
        is_preparing: Whether the chain is in `Chain.prepare`.
        lost_patience: Whether it ended for want of a new best.
    """

    def __init__(self, chain: Chain, stops: Stops) -> None:
        self.chain = chain
        self.rivals: list[Chain] = []
        self.steps = 0
        self.fraction = 0.0
        self.history = History()
        self.is_preparing = False
        self.lost_patience = False
        self._stops = stops
        self._last_gain = 0

    @property
    def step(self) -> int:
        """The steps taken."""
        return int(self.history.now.step)

    @property
    def leader(self) -> Chain:
        """Of the chain and its rivals, the one with the best state."""
        return min([self.chain, *self.rivals], key=lambda chain: chain.best_energy)

    @property
    def reached_goal(self) -> bool:
        """Whether the best state is good enough."""
        goal = self._stops.goal
        return goal > -math.inf and self.leader.best_energy <= goal

    @property
    def is_over(self) -> bool:
        """Whether one of the stops has been met."""
        return self.reached_goal or self.lost_patience or time.monotonic() > self._stops.deadline

    def prepare(self) -> Iterator[Self]:
        """Let the chain prepare itself. Any steps that it reports go into the history."""
        self.is_preparing = True
        least = math.inf
        for report in self.chain.prepare():
            if report.distance < least:
                least = report.distance
                self._last_gain = report.step
            if report.step > self.step:
                moment = Moment(
                    step=report.step,
                    temperature=report.temperature,
                    energy=self.chain.energy,
                    best_energy=report.distance,
                    accepted=report.accepted,
                    improved=report.improved,
                )
                self.history.add(moment)
                self.steps = max(report.steps, report.step)
                self.fraction = self.step / self.steps
            self.lost_patience = self.step - self._last_gain >= self._stops.patience
            yield self
            if self.is_over:
                break
        self.is_preparing = False

    def follow(self, cooling: Cooling) -> Iterator[Self]:
        """Step through a cooling, unless one of the stops is met first."""
        if len(cooling.ladder) > 1:
            self.chain = Replicas(self.chain, cooling.ladder, cooling.swap_every)
        pace = pace_of(cooling)
        prepared = self.step
        self.steps = prepared + pace.planned_steps()
        self.history.expect(self.steps)
        yield self

        began = time.monotonic()
        next_pause = began
        shown = self.step
        while not pace.is_finished and not self.is_over:
            progress = pace.next_progress(self.chain.stride, self._strides_of_patience())
            before = self.step
            strides = self._advance(_temperatures(cooling, progress))
            if not strides:
                break
            pace.record(progress[strides - 1], self.step - before)
            self.fraction = pace.fraction
            self.steps = prepared + pace.planned_steps()
            now = time.monotonic()
            if now >= next_pause:
                next_pause = now + min(_PAUSE_GROWTH * (now - began), _PAUSE_SECONDS)
                shown = self.step
                yield self
        self.lost_patience &= not pace.is_finished
        self.fraction = 1.0
        if self.step > shown:
            yield self

    def _advance(self, temperatures: _Floats) -> int:
        """Call the chain once, and return how many strides it took."""
        stride = self.chain.stride
        least = self.chain.best_energy
        trace = self.chain.advance(temperatures, self._stops.goal)
        if not len(trace):
            return 0
        if trace[-1, BEST_ENERGY] < least and self._stops.patience < math.inf:
            self._last_gain = self.step + stride * (int(trace[:, BEST_ENERGY].argmin()) + 1)
        self.history.extend(stride, temperatures, trace)
        self.lost_patience = self.step - self._last_gain >= self._stops.patience
        return len(trace)

    def _strides_of_patience(self) -> int:
        """A call ends where patience would, so that the stop does not depend on the calls."""
        steps = self._last_gain + self._stops.patience - self.step
        return math.ceil(min(steps / self.chain.stride, _LONGEST_CALL))


def _temperatures(cooling: Cooling, progress: _Floats) -> _Floats:
    temperatures = np.empty_like(progress)
    try:
        temperatures[:] = cooling.temperature(progress.copy())
    except Exception as error:
        raise PluginError(
            f"The schedule must map an array of progress values to temperatures: {error}"
        ) from error
    if not temperatures.min() >= 0:
        raise PluginError("The schedule gave a temperature that is negative or nan.")
    return temperatures
