"""Exploring a landscape for a schedule that has only so many seconds."""

import time
from functools import partial

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit

# The part of the schedule's seconds that one look at the landscape may take. Each of eight chains
# looks twice, so that five sixths of the time are left for cooling.
_SHARE = 0.01


def hurried(landscape: nsgkit.Landscape, seconds: float | None) -> nsgkit.Landscape:
    """Return a landscape that cuts its descents and samples short, if the schedule has seconds."""
    if seconds is None:
        return landscape
    return attrs.evolve(
        landscape,
        sample_changes=partial(_sample_changes, landscape, seconds),
        descend=partial(_descend, landscape, seconds),
    )


def _sample_changes(landscape: nsgkit.Landscape, seconds: float, count: int) -> NDArray[np.float64]:
    """Repeat the samples that there was time for, which leaves their quantiles as they are."""
    deadline = time.monotonic() + _SHARE * seconds
    changes: list[float] = []
    while len(changes) < count:
        changes.extend(landscape.sample_changes(1))
        if time.monotonic() > deadline:
            break
    return np.resize(changes, count)


def _descend(landscape: nsgkit.Landscape, seconds: float, steps: int) -> nsgkit.Landscape:
    """Go down in stages. Each is as long as all before it, so the last may begin at half time."""
    half_time = time.monotonic() + _SHARE * seconds / 2
    taken = 0
    while taken < steps and time.monotonic() < half_time:
        stage = min(max(taken, 1), steps - taken)
        landscape = landscape.descend(stage)
        taken += stage
    return hurried(landscape, seconds)
