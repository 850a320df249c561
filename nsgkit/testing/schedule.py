"""The contract of a Schedule."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Cooling, Landscape, Schedule
from nsgkit.testing.contract import checking, require

_SCALES = (1.0, 1e-9, 1e9, 0.0)  # Of the changes in energy. At 0, the landscape is flat.


def check_schedule(schedule: object) -> None:
    """Check that plans repeat, with finite temperatures from 0, on rough and flat landscapes.

    Examples:
        >>> class Constant(nsgkit.Schedule):
        ...     name = "constant"
        ...
        ...     def plan(self, landscape):
        ...         return nsgkit.Cooling(1000, lambda progress: landscape.energy / 100)
        >>> nsgkit.testing.check_schedule(Constant)
    """
    progress = np.linspace(0, 1, 64)
    with checking(Schedule, schedule) as strategy:
        for scale in _SCALES:
            plan = strategy.plan(_landscape(scale))
            again = strategy.plan(_landscape(scale))
            require(isinstance(plan, Cooling), f"plan returns {plan!r}, not a Cooling")
            require(plan.steps == again.steps, "the steps change from one plan to the next")
            require(plan.steps or plan.seconds, "the plan has no steps")
            whole = _temperatures(plan, progress)
            for temperature in whole:
                broken = f"with energy changes near {scale}, a temperature is {temperature}"
                require(0 <= temperature < np.inf, broken)
            # A search asks for the temperatures a piece at a time.
            pieces = [_temperatures(again, piece) for piece in np.split(progress, 4)]
            repeats = np.allclose(whole, np.concatenate(pieces), rtol=1e-12, atol=0)
            require(repeats, "the temperature depends on more than the progress")


def _temperatures(plan: Cooling, progress: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.broadcast_to(np.asarray(plan.temperature(progress), dtype=float), progress.shape)


def _landscape(scale: float) -> Landscape:
    rng = np.random.default_rng(0)
    return Landscape(
        start=NSG([3, 2, 10, 1]),
        energy=10 * scale,
        compiled=True,
        sample_changes=lambda count: scale * rng.normal(1, 1, count),
        descend=lambda steps: _landscape(scale / 2),
    )
