"""A schedule, with checked options."""

import attrs

import nsgkit
from nsgkit import options


@attrs.frozen
class Quadratic(nsgkit.Schedule):
    """Cool from `start` to zero, quickly at first and slowly at the end."""

    name = "quadratic"

    start: float = options.number(1.0)
    steps: int = options.integer(10_000)

    def plan(self, landscape: nsgkit.Landscape) -> nsgkit.Cooling:
        return nsgkit.Cooling(self.steps, lambda progress: self.start * (1 - progress) ** 2)
