"""A schedule that needs no tuning."""

import attrs

import nsgkit
from nsgkit import options
from nsgkit_builtin.schedules.calibration import calibrate
from nsgkit_builtin.schedules.hurry import hurried
from nsgkit_builtin.schedules.shaped import check_length, geometric


@attrs.frozen(kw_only=True)
class Auto(nsgkit.Schedule):
    """Cool geometrically, between temperatures read off the energy changes in a nearby valley."""

    name = "auto"

    steps: int | None = options.integer(None)
    seconds: float | None = options.number(None)

    def __attrs_post_init__(self) -> None:
        check_length(self.steps, self.seconds)

    def plan(self, landscape: nsgkit.Landscape) -> nsgkit.Cooling:
        usual = landscape.usual
        if usual is not None:  # A search with moves of its own knows best what suits them.
            return attrs.evolve(usual, steps=self.steps or usual.steps, seconds=self.seconds)
        hot, cold, steps = calibrate(hurried(landscape, self.seconds))
        return nsgkit.Cooling(self.steps or steps, geometric(hot, cold), seconds=self.seconds)
