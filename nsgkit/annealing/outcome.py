"""What a search found."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs

from nsgkit.graphs.nsg import NSG
from nsgkit.results.timeline import Timeline
from nsgkit.strategies import Candidate


@attrs.frozen(kw_only=True)
class Outcome:
    """The best candidate, and `energy`, which measures any other NSG as the search would have.

    The other attributes are those of a `Result`.
    """

    best: Candidate
    energy: Callable[[NSG], float]
    compiled: bool
    timeline: Timeline = attrs.field(factory=Timeline)
    optimal: bool = False
    stopped: str | None = None
    steps: int = 0
    notes: tuple[str, ...] = ()
    moves: tuple[Mapping[str, Any], ...] = ()
    unused: tuple[str, ...] = ()
