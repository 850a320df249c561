"""The usual cooling of the search: many short cycles, of varied heat and length."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit

_Floats = NDArray[np.float64]

# A temperature is in edits. The best heat depends on the network, so each cycle draws its own.
_HOTTEST = 1.5
_COOLEST = 0.3
_END = 0.12  # A loss of 1 then has the odds of 1 in 4,000.

# A cycle takes from a thirtieth of a chain's work to eight times that, within these sweeps.
_SHORTEST_SHARE = 1 / 30
_LENGTH_SPREAD = 8
_FEWEST_SWEEPS = 6
MOST_SWEEPS = 400

QUENCH_SWEEPS = 3  # At temperature 0, these end a cycle.
_MOST_CYCLES = 1000  # A longer cooling repeats them.


class Costs(NamedTuple):
    """The work of a cycle's parts, in looks at an edge.

    Attributes:
        nominal_sweep: `Patch.sweep_cost`, in which the lengths of cycles are set.
        sweep: What a sweep was found to take.
        cycle: What a cycle takes apart from its sweeps.
    """

    nominal_sweep: int
    sweep: int
    cycle: int


def cycle_length(work: int, nominal_sweep: int, rng: np.random.Generator) -> int:
    """Draw the number of sweeps in one cycle."""
    share = work * _SHORTEST_SHARE * _LENGTH_SPREAD ** rng.random()
    return min(max(int(share / nominal_sweep), _FEWEST_SWEEPS), MOST_SWEEPS)


def cooling_sweeps(heat: float, count: int) -> _Floats:
    """Return the temperatures of one cycle."""
    return np.asarray(heat * (_END / heat) ** np.linspace(0, 1, count))


def usual_cooling(
    work: int, work_left: int, costs: Costs, stride: int, rng: np.random.Generator
) -> nsgkit.Cooling:
    """Plan the cycles that spend what is left of a chain's work."""
    cycles: list[_Floats] = []
    planned = 0
    while not cycles or (planned < work_left and len(cycles) < _MOST_CYCLES):
        heat = _COOLEST * (_HOTTEST / _COOLEST) ** rng.random()
        warm = cooling_sweeps(heat, cycle_length(work, costs.nominal_sweep, rng))
        cycles.append(np.append(warm, np.zeros(QUENCH_SWEEPS)))
        planned += costs.cycle + costs.sweep * len(cycles[-1])
    table = np.concatenate(cycles)
    sweeps = round(len(table) * max(work_left / planned, 1))
    steps = sweeps * stride
    if work_left <= 0:
        # Take one sweep, a quench. The rest of the cycle still shows a schedule what heat suits.
        table = np.roll(table, 1)
        steps = stride

    def temperature(progress: _Floats) -> _Floats:
        return table[np.rint(progress * (sweeps - 1)).astype(np.int64) % len(table)]

    return nsgkit.Cooling(steps, temperature)
