"""Showing a chain to a schedule."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nsgkit.engine.run import Run, Stops
from nsgkit.strategies import Cooling, Landscape
from nsgkit.strategies.chain import Chain


def landscape_of(
    chain: Chain, check: Callable[[], None], scouts: list[Chain], usual: Cooling | None = None
) -> Landscape:
    """Describe where a chain stands. Exploring uses its generator, and leaves its state alone.

    Args:
        chain: A chain that stands at its best state.
        check: Is called often during exploring, and may raise.
        scouts: Collects the chains that descend, since one may find the best state of all.
        usual: The cooling that the chain would choose for itself.
    """

    def sample_changes(count: int) -> NDArray[np.float64]:
        changes = np.empty(count)
        for sample in range(count):
            check()
            changes[sample] = chain.trial_change()
        return changes

    def descend(steps: int) -> Landscape:
        scout = chain.branch(chain.rng)
        scouts.append(scout)
        for _ in Run(scout, Stops()).follow(descent(steps)):
            check()
        return landscape_of(scout.branch(chain.rng), check, scouts, usual)

    return Landscape(
        start=chain.best().nsg,
        energy=chain.energy,
        compiled=chain.compiled,
        sample_changes=sample_changes,
        descend=descend,
        quadratic=chain.quadratic,
        usual=usual,
    )


def descent(steps: int) -> Cooling:
    """Return the cooling that accepts no rise."""
    return Cooling(steps, np.zeros_like)
