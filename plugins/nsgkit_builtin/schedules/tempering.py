"""Parallel tempering."""

import attrs
import numpy as np

import nsgkit
from nsgkit import options
from nsgkit_builtin.schedules.shaped import Floats, Shaped

_MOST_REPLICAS = 1000


@attrs.frozen(kw_only=True)
class Tempering(Shaped):
    """Run `replicas` copies at fixed temperatures from `start` to `end`, and let them swap."""

    name = "tempering"

    end: float | None = options.number(None)
    replicas: int = options.integer(4, least=2, most=_MOST_REPLICAS)
    swap_every: int = options.integer(100)

    def plan(self, landscape: nsgkit.Landscape) -> nsgkit.Cooling:
        hot, cold, steps = self.settled(landscape)
        cold = cold or hot  # On a plateau, nothing suggests a colder temperature.
        ladder = np.geomspace(1, hot / cold if cold else 1, self.replicas)
        return nsgkit.Cooling(
            steps,
            lambda progress: self.temperature(hot, cold, progress),
            seconds=self.seconds,
            ladder=ladder.tolist(),
            swap_every=self.swap_every,
        )

    def temperature(self, hot: float, cold: float, progress: Floats) -> Floats:
        """Return the temperature of the coldest copy, which never changes."""
        return np.full_like(progress, cold)
