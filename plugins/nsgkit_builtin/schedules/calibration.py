"""Finding the temperatures and the number of steps that suit a landscape."""

from typing import NamedTuple

import numpy as np

import nsgkit

_SAMPLES = 128
_SMALL_CHANGE = 0.3  # As a quantile of the sampled changes.
_START = 0.3  # As a multiple of that change, which is then accepted once in 28 times.
_END = 1e-3  # At this multiple, no rise that matters is accepted.
_ROUNDING = 1e-12  # A smaller part of the energy is no change at all.
_WORTHWHILE = 1e-3  # A descent that gains this part of the energy earns the whole budget.

# The descent that looks for a valley takes a quarter of the budget, within these bounds.
_SHORTEST_DESCENT = 16
_LONGEST_DESCENT = 2000

# Budgets, in steps unless they say otherwise. They hold a chain to a fraction of a second.
_STEPS_PER_CELL = 1200
_SPARE_CELLS = 4  # A chain may find more cells than it starts with.
_MOST_WORK = 3 * 10**8  # In steps times cells squared.
_MOST_QUADRATIC_WORK = 2 * 10**10  # In steps times cells cubed.
_PYTHON_SLOWDOWN = 8
_FEWEST_IN_PYTHON = 1000
_FEWEST_COMPILED = 2000
_FEWEST_QUADRATIC = 32

_PROBES = 1000  # The points at which a search's own cooling is read.
_WARM = 0.9  # As a quantile of its temperatures. Its hottest are meant for brief spells.


class Calibration(NamedTuple):
    """A temperature that crosses ridges, one that freezes (both 0 on a plateau), and a budget."""

    hot: float
    cold: float
    steps: int


def calibrate(landscape: nsgkit.Landscape) -> Calibration:
    """Read the temperatures off the energy changes in a nearby valley, or off the usual cooling."""
    if landscape.usual is not None:
        return _from_usual(landscape.usual)
    # The changes on a slope say nothing of the ridges that the chain will have to cross.
    descent = min(max(_budget(landscape, 0.0) // 4, _SHORTEST_DESCENT), _LONGEST_DESCENT)
    valley = landscape.descend(descent)
    steps = _budget(valley, _promise(landscape.energy, valley.energy))
    changes = np.abs(valley.sample_changes(min(_SAMPLES, steps // 4)))
    changes = changes[np.isfinite(changes) & (changes > _ROUNDING * abs(valley.energy))]
    if not len(changes):  # At zero temperature a chain still wanders over a plateau.
        return Calibration(0.0, 0.0, steps)
    small = float(np.quantile(changes, _SMALL_CHANGE))
    return Calibration(_START * small, _END * small, steps)


def _from_usual(usual: nsgkit.Cooling) -> Calibration:
    temperatures = np.atleast_1d(usual.temperature(np.linspace(0, 1, _PROBES)))
    warm = temperatures[temperatures > 0]
    if not len(warm):
        return Calibration(0.0, 0.0, usual.steps)
    return Calibration(float(np.quantile(warm, _WARM)), float(warm.min()), usual.steps)


def _budget(landscape: nsgkit.Landscape, promise: float) -> int:
    """More cells need more steps, until the cost of a step, up to cells squared, rules that out.

    Steps that do cost that much are spent only as far as there is `promise`, from 0 to 1.
    """
    cells = len(landscape.start.cells) + _SPARE_CELLS
    steps = min(_STEPS_PER_CELL * cells, _MOST_WORK // cells**2)
    if not landscape.compiled:
        return max(steps // _PYTHON_SLOWDOWN, _FEWEST_IN_PYTHON)
    if not landscape.quadratic:
        return max(steps, _FEWEST_COMPILED)
    affordable = min(steps, _MOST_QUADRATIC_WORK // cells**3)
    return max(affordable, int(promise * steps), _FEWEST_QUADRATIC)


def _promise(before: float, after: float) -> float:
    """Say from 0 to 1 how much a descent gained."""
    gain = before - after
    enough = _WORTHWHILE * abs(after)
    if not gain > 0:
        return 0.0
    return 1.0 if gain >= enough else gain / enough
