"""The history of one run, kept at a few hundred steps however long the run is."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.results.timeline import MOST_WINDOWS, Timeline
from nsgkit.strategies.chain import ACCEPTED, BEST_ENERGY, ENERGY, IMPROVED

_Floats = NDArray[np.float64]


class Moment(NamedTuple):
    """A run after some steps. The counts are totals since it began."""

    step: float = 0
    temperature: float = 0.0
    energy: float = math.nan
    best_energy: float = math.nan
    accepted: float = 0
    improved: float = 0


class History:
    """The moments at which a run completed each window of steps.

    Attributes:
        now: The latest moment.
    """

    def __init__(self) -> None:
        self.now = Moment()
        self._window = 1
        self._blocks: list[_Floats] = []

    def expect(self, steps: int) -> None:
        """Choose the windows for a run of a known length."""
        self._window = max(-(-steps // MOST_WINDOWS), 1)

    def add(self, moment: Moment) -> None:
        """Keep one moment."""
        self.now = moment
        self._blocks.append(np.array([moment], dtype=float))

    def extend(self, stride: int, temperatures: _Floats, trace: _Floats) -> None:
        """Keep those rows of a chain's trace that complete a window."""
        before = self.now
        first = int(before.step)
        last = first + stride * len(trace)
        while last > 2 * MOST_WINDOWS * self._window:  # The run's length was not known.
            self._window *= 2
        ends = np.arange(first // self._window + 1, last // self._window + 1) * self._window
        rows = np.append((ends - first - 1) // stride, len(trace) - 1)

        block = np.empty((len(rows), len(Moment._fields)))
        block[:, 0] = first + stride * (rows + 1)
        block[:, 1] = temperatures[rows]
        block[:, 2:] = trace[rows][:, [ENERGY, BEST_ENERGY, ACCEPTED, IMPROVED]]
        block[:, 4:] += before.accepted, before.improved
        self.now = Moment(*block[-1].tolist())
        if len(ends):
            self._blocks.append(block[:-1])

    def timeline(self) -> Timeline:
        """Summarise the run, as far as it went."""
        if not self.now.step:
            return Timeline()
        moments = np.vstack([*self._blocks, self.now])
        step, temperature, energy, best_energy, accepted, improved = _thinned(moments).T
        lengths = np.diff(step, prepend=0)
        return Timeline(
            step=step,
            temperature=temperature,
            acceptance_rate=np.diff(accepted, prepend=0) / lengths,
            improvement_rate=np.diff(improved, prepend=0) / lengths,
            energy=energy,
            best_energy=best_energy,
        )


def _thinned(moments: _Floats) -> _Floats:
    """Return at most `MOST_WINDOWS` distinct moments, evenly spread and ending with the last."""
    steps, rows = np.unique(moments[:, 0], return_index=True)
    if len(rows) > MOST_WINDOWS:
        wanted = np.linspace(0, steps[-1], MOST_WINDOWS + 1)[1:]
        rows = rows[np.unique(np.searchsorted(steps, wanted))]
    return moments[rows]
