"""The Schedule strategy: how long a chain runs, and how hot."""

from abc import abstractmethod
from collections.abc import Callable

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.options import check_integer
from nsgkit.strategies.base import Strategy
from nsgkit.support.pickles import backfilled


@backfilled
@attrs.frozen(kw_only=True)
class Landscape:
    """What a schedule may know of the chain that it plans for.

    Attributes:
        start: The NSG that the chain starts from.
        energy: Its distance.
        compiled: Whether the loop runs compiled. In Python a step costs far more.
        sample_changes: Takes a count, and returns the change in energy that each of that many
            proposals from `start` would make.
        descend: Takes a number of steps, and returns the landscape at the NSG that so many steps
            downhill reach. The chain itself stays at `start`.
        quadratic: Whether a step takes time in the square of the cells.
    """

    start: NSG
    energy: float
    compiled: bool
    sample_changes: Callable[[int], NDArray[np.float64]]
    descend: Callable[[int], "Landscape"]
    quadratic: bool = False


def _to_steps(steps: float) -> int:
    return check_integer("steps", steps, least=0)


@backfilled
@attrs.frozen
class Cooling:
    """The plan for one chain.

    Attributes:
        steps: How many proposals to make.
        temperature: Maps an array of progress values, from 0 at the first step to 1 at the last,
            to their temperatures. At 0, no step that raises the energy is accepted.
    """

    steps: int = attrs.field(converter=_to_steps)
    temperature: Callable[[NDArray[np.float64]], ArrayLike]


class Schedule(Strategy):
    """A rule for the number of steps and their temperatures."""

    @abstractmethod
    def plan(self, landscape: Landscape) -> Cooling:
        """Return the cooling for one chain."""
