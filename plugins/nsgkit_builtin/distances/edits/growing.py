"""Finding where to anneal: growing an NSG from the star of each of many seeds."""

import math
from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit_builtin.distances.edits.cycles import cooling_sweeps, cycle_length
from nsgkit_builtin.distances.edits.network import NO_APEX, Integers, Layout
from nsgkit_builtin.distances.edits.patch import Patch
from nsgkit_builtin.distances.edits.pool import Pool, Task

_GROWING_SHARE = 0.3  # Of the work. The rest is for annealing.
_ALWAYS_GROWN = 2  # The seeds that even the least effort tries, if it has no NSG at all.
# A grown NSG that lacks no more than this share of the best gain is annealed, briefly.
_PROMISING = 0.25
_WARM = 0.6
_QUICK_SWEEPS = 20
# The sweeps of a descent: at most, and when the chain's work is spent.
_MOST_DESCENDING = 20
_MOST_WHEN_SPENT = 4
_SLICE_WORK = 10**7  # Some hundredths of a second, after which the search may be stopped.
_FEWEST_SLICES = 100

_FREEZING = np.zeros(1)


class Growth:
    """Fills a pool. What it does depends on its generator and its work, never on the clock.

    Attributes:
        work: How much it has done.
    """

    def __init__(self, task: Task, pool: Pool, rng: np.random.Generator) -> None:
        self.work = 0
        self._task = task
        self._pool = pool
        self._rng = rng
        self._slice = max(min(_SLICE_WORK, task.work // _FEWEST_SLICES), 1)
        self._next_pause = 0

    def run(self, seeds: Integers) -> Iterator[None]:
        """Improve the start, then grow from each seed in turn. Pause after each slice of work."""
        pool = self._pool
        is_bare = not len(pool.best.members)
        if not self._has_spent(1.0):
            pool.keep((yield from self._improved(pool.best)))
        tried = np.zeros(self._task.network.n_vertices, dtype=bool)
        for turn, seed in enumerate(map(int, seeds)):
            if self._has_spent(math.inf if is_bare and turn < _ALWAYS_GROWN else _GROWING_SHARE):
                return
            if not tried[seed]:
                grown = yield from self._grown(seed)
                tried[seed] = True
                tried[grown.members[grown.keys & 1 == 1]] = True
                pool.keep(grown)

    def _has_spent(self, share: float) -> bool:
        return self.work >= share * self._task.work or self._pool.best.gain >= self._task.ceiling

    def _grown(self, seed: int) -> Generator[None, None, Layout]:
        grown = yield from self._improved(self._star(seed))
        best = self._pool.best
        own_gain = best.gain - self._task.network.apex_gain(best.apex)
        if best.gain - grown.gain <= _PROMISING * own_gain:
            return (yield from self._improved(grown, _WARM))
        return grown

    def _star(self, seed: int) -> Layout:
        hubs = self._task.by_degree[:2] if self._task.connected else ()
        apex = next((int(hub) for hub in hubs if hub != seed), NO_APEX)
        leaves = self._task.network.around(seed)
        members = np.append(np.int32(seed), leaves[leaves != apex])
        keys = np.full(len(members), 2, np.int32)
        keys[0] = 1
        return Layout(members, keys, apex, 0)

    def _improved(self, layout: Layout, heat: float = 0.0) -> Generator[None, None, Layout]:
        """Cool a layout in its region, if given a heat, and then descend."""
        patch = Patch(self._task.network, self._task.regions, layout)
        self.work += patch.work
        if heat:
            cost = patch.sweep_cost
            count = min(cycle_length(self._task.work, cost, self._rng), _QUICK_SWEEPS)
            temperatures = cooling_sweeps(heat, count)
            at_a_time = max(self._slice // cost, 1)
            for first in range(0, count, at_a_time):
                yield from self._sweep(patch, temperatures[first : first + at_a_time])
        for done in range(_MOST_DESCENDING):
            before = patch.gain
            yield from self._sweep(patch, _FREEZING)
            has_settled = done > 0 and patch.gain <= before
            if has_settled or (done >= _MOST_WHEN_SPENT and self._has_spent(1.0)):
                break
        return patch.best if patch.best.gain > patch.gain else patch.layout()

    def _sweep(self, patch: Patch, temperatures: NDArray[np.float64]) -> Iterator[None]:
        before = patch.work
        patch.sweep(temperatures, self._rng, math.inf)
        self.work += patch.work - before
        if self.work >= self._next_pause:
            self._next_pause = self.work + self._slice
            if patch.best.gain > self._pool.best.gain:
                self._pool.keep(patch.best)
            yield
