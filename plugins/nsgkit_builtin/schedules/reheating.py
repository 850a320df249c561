"""A schedule made of another."""

import attrs
import numpy as np

import nsgkit
from nsgkit import options
from nsgkit_builtin.schedules.hurry import hurried
from nsgkit_builtin.schedules.shaped import Floats, check_length


@attrs.frozen(kw_only=True)
class Reheating(nsgkit.Schedule):
    """Follow `schedule` for several `cycles`, each `factor` times as hot as the one before."""

    name = "reheating"

    schedule: nsgkit.Schedule = options.strategy(nsgkit.Schedule, "auto")
    cycles: int = options.integer(4, most=10**9)
    factor: float = options.number(1.0, most=1)
    steps: int | None = options.integer(None)
    seconds: float | None = options.number(None)

    def __attrs_post_init__(self) -> None:
        check_length(self.steps, self.seconds)

    def plan(self, landscape: nsgkit.Landscape) -> nsgkit.Cooling:
        cycle = self.schedule.plan(hurried(landscape, self.seconds))

        def temperature(progress: Floats) -> Floats:
            number = np.minimum(np.floor(progress * self.cycles), self.cycles - 1)
            within = progress * self.cycles - number
            first: Floats = np.asarray(cycle.temperature(within), dtype=float)
            return np.asarray(first * self.factor**number, dtype=float)

        seconds = self.seconds
        if cycle.seconds is not None and self.steps is None and seconds is None:
            seconds = cycle.seconds * self.cycles
        steps = self.steps or cycle.steps * self.cycles
        return attrs.evolve(cycle, steps=steps, temperature=temperature, seconds=seconds)
