"""An answer that a search reports."""

import math

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.support.pickles import backfilled


@backfilled
@attrs.frozen(eq=False)
class Candidate:
    """The best answer so far, as a distance's own `chains` and `lower_bounds` report it.

    Attributes:
        nsg: The NSG.
        distance: Its distance from the network.
        order: The network's vertices, by position, in the order that the NSG creates them. None
            if the distance does not see which vertex is which.
        lower_bound: A distance that no NSG is closer than, if one is proved.
        step: The steps that the chain has taken.
        steps: The steps that it plans.
        temperature: Its temperature.
        energy: The distance of its current state.
        accepted: How many of its steps have changed the state.
        improved: How many have lowered the energy.
        two_mode: Whether the distance counts only the pairs between the network's two sides.

    Examples:
        >>> nsgkit.Candidate(nsgkit.NSG([3, 1]), 2.0, lower_bound=1.0).nsg
        NSG([3, 1])
    """

    nsg: NSG
    distance: float
    order: NDArray[np.int64] | None = None
    lower_bound: float | None = attrs.field(default=None, kw_only=True)
    step: int = attrs.field(default=0, kw_only=True)
    steps: int = attrs.field(default=0, kw_only=True)
    temperature: float = attrs.field(default=0.0, kw_only=True)
    energy: float = attrs.field(default=math.nan, kw_only=True)
    accepted: int = attrs.field(default=0, kw_only=True)
    improved: int = attrs.field(default=0, kw_only=True)
    two_mode: bool = attrs.field(default=False, kw_only=True)
