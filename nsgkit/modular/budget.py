"""How long the search runs, and how hot."""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.modular.task import Task
from nsgkit.strategies import Cooling

# A network with n + 2m = size gets _SWEEPS_SCALE / size^(2/3) sweeps, between the two limits.
# A larger one is a sum of more independent parts, so a bad part counts for less.
_SWEEPS_SCALE = 1e6
_FEWEST_SWEEPS = 14
_MOST_SWEEPS = 5000
_MOST_WORK = 1.5e8  # In sweeps times size: about 20 s. Only the fewest sweeps may go beyond it.

# A cooling takes this many sweeps, times the root of the effort. So effort buys both more
# coolings, to find which modules there are, and slower ones, to settle their members.
_CYCLE_SWEEPS = 200

# Dense modules melt at about the square root of the mean degree. A short cooling has no time to
# recover from that, and starts at no more than this times the root of its sweeps.
_HEAT_PER_ROOT_SWEEP = 0.2
_LEAST_HEAT = 0.4
_COLD = 0.13  # As a share of the least difference in cost. No step goes uphill there.
_LEAST_DIFFERENCE = 0.25  # Any smaller one is left to the polish.

# In n + 2m. Beyond it, one long chain makes better use of time.
_LARGEST_FOR_TWO_CHAINS = 3 * 10**6


@attrs.frozen(kw_only=True)
class Budget:
    """The plan of one chain.

    Attributes:
        sweeps: How many times it visits each vertex.
        cycles: How many times it cools.
        hot: The temperature at which each cooling starts.
        cold: The one at which it ends.
    """

    sweeps: int
    cycles: int
    hot: float
    cold: float

    def cooling(self, stride: int) -> Cooling:
        """Return the plan for the engine, where a sweep is `stride` steps."""
        return Cooling(self.sweeps * stride, self._temperatures)

    def _temperatures(self, progress: NDArray[np.float64]) -> NDArray[np.float64]:
        cycles_done = np.minimum(np.floor(progress * self.cycles), self.cycles - 1)
        return self.hot * (self.cold / self.hot) ** (progress * self.cycles - cycles_done)


def budget_of(task: Task, effort: float) -> Budget:
    """Plan a chain from the task's size alone, so that a null model's samples get the same."""
    size = max(task.n_vertices + 2 * task.n_edges, 1)
    usual = min(_SWEEPS_SCALE / size ** (2 / 3), _MOST_WORK / size)
    sweeps = math.ceil(effort * min(max(usual, _FEWEST_SWEEPS), _MOST_SWEEPS))
    cycles = max(round(sweeps / (_CYCLE_SWEEPS * math.sqrt(effort))), 1)
    mean_degree = 2 * task.n_edges / max(task.n_vertices, 1)
    heat = min(math.sqrt(mean_degree), _HEAT_PER_ROOT_SWEEP * math.sqrt(sweeps / cycles))
    removal_cost = task.removal / task.addition
    least_difference = min(removal_cost, max(1 / task.addition, _LEAST_DIFFERENCE))
    return Budget(
        sweeps=sweeps,
        cycles=cycles,
        hot=max(heat, _LEAST_HEAT) * (1 + removal_cost) / 2,
        cold=_COLD * least_difference,
    )


def usual_restarts(n_vertices: int, n_edges: int) -> int:
    """Return the number of chains for a network of this size."""
    return 2 if n_vertices + 2 * n_edges <= _LARGEST_FOR_TWO_CHAINS else 1
