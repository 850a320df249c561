"""A layout in its region of the network, where it can be swept."""

import numpy as np
from numpy.typing import NDArray

from nsgkit_builtin.distances.edits.network import COLUMN, Layout, Network
from nsgkit_builtin.distances.edits.regions import Regions
from nsgkit_builtin.distances.edits.sweep import GAIN, MARGIN, TALLIES, WORK, gain_of, sweeps

_COLDEST = 0.01  # Here a loss of 1 has the odds e^-100, which is never.
_SPARE_KEYS = 8
_CALL_WORK = 10**4  # What a call from Python costs, in looks at an edge.


class Patch:
    """The keys of one region's vertices, as sweeps change them.

    Attributes:
        size: The vertices that a sweep visits.
        gain: That of the layout as it stands.
        best: The best layout that it has been.
        work: The work done on it, in looks at an edge. Cutting out the region is included.
    """

    def __init__(self, network: Network, regions: Regions, layout: Layout) -> None:
        region = regions.around(layout)
        self._vertices = region.vertices
        self._region = region.network
        self._keys = region.keys
        self.work = region.work
        self._apex = layout.apex
        self._apex_gain = network.apex_gain(layout.apex)
        self._scratch = np.zeros((3, 2 * len(self._keys) + _SPARE_KEYS), np.int32)
        self.size = len(self._keys)
        self.gain = self._apex_gain + gain_of(*self._region, self._keys)
        self.best = self.layout()

    @property
    def sweep_cost(self) -> int:
        """A guess at the work of a sweep, before any is made."""
        return int(self._region.size + 2 * np.maximum(self._keys, 0).sum() + 8 * self.size + 1)

    def layout(self) -> Layout:
        """Return the layout as it stands."""
        return self._layout(self._keys, self.gain)

    def sweep(
        self, temperatures: NDArray[np.float64], rng: np.random.Generator, enough: float
    ) -> NDArray[np.int64]:
        """Sweep at each temperature, until the gain is `enough`. Return the tallies of each."""
        odds = np.exp(-np.arange(MARGIN + 1) / np.maximum(temperatures, _COLDEST)[:, None])
        odds[:, MARGIN] = 0
        uniforms = rng.random((len(temperatures), self.size))
        tallies = np.empty((len(temperatures), TALLIES), np.int64)
        best_keys = np.empty_like(self._keys)
        done, best_gain = sweeps(
            *self._region,
            self._keys,
            odds,
            uniforms,
            self._scratch,
            (self._apex_gain, self.best.gain, float(enough)),
            best_keys,
            tallies,
        )
        tallies = tallies[:done]
        if done:
            self.gain = int(tallies[-1, GAIN])
            self.work += int(tallies[-1, WORK]) + _CALL_WORK
        if best_gain > self.best.gain:
            self.best = self._layout(best_keys, best_gain)
        return tallies

    def trial_loss(self, rng: np.random.Generator) -> int:
        """Return what a random vertex would lose by leaving the core, or by an edge or so."""
        keys = self._keys.copy()
        movable = np.flatnonzero((keys >= 0) & ((keys & 1 == 1) | (self._region.roles != COLUMN)))
        if not len(movable):
            return 0
        vertex = rng.choice(movable)
        if keys[vertex] & 1:
            keys[vertex] = 0
            keys[keys > self._keys[vertex]] -= 2
        else:
            n_core = np.count_nonzero((keys > 0) & (keys & 1 == 1))
            keys[vertex] = np.clip(keys[vertex] + rng.choice([-2, 2]), 0, 2 * n_core)
        return self.gain - self._apex_gain - gain_of(*self._region, keys)

    def _layout(self, keys: NDArray[np.int32], gain: int) -> Layout:
        is_member = keys > 0
        return Layout(self._vertices[is_member], keys[is_member], self._apex, int(gain))
