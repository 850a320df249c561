"""The built-in schedules."""

import nsgkit
from nsgkit_builtin.schedules.auto import Auto
from nsgkit_builtin.schedules.geometric import Geometric
from nsgkit_builtin.schedules.reheating import Reheating
from nsgkit_builtin.schedules.shaped import Linear, Logarithmic
from nsgkit_builtin.schedules.tempering import Tempering


@nsgkit.hookimpl
def nsgkit_schedules() -> list[type[nsgkit.Schedule]]:
    """Offer the built-in schedules."""
    return [Geometric, Auto, Linear, Logarithmic, Reheating, Tempering]
