"""What a callback is told."""

from collections.abc import Callable

import attrs

from nsgkit.graphs.nsg import NSG
from nsgkit.support.pickles import backfilled


@backfilled
@attrs.frozen(kw_only=True)
class Progress:
    """What a callback is told, about twenty times a second for each running chain.

    Attributes:
        stage: "annealing", "polishing", "enumerating" or "proving". Nested modules also have
            "comparing", with the best single module, and "sampling".
        fraction: The part of the stage that is done, over all its chains.
        chain: Which chain is reporting, from 0.
        step: The steps that it has taken.
        steps: The steps that it plans.
        temperature: Its temperature.
        energy: The distance of its current NSG.
        best_energy: The distance of its best NSG.
        best: That NSG.
        lower_bound: While proving, the distance that no NSG is closer than.

    Examples:
        >>> events = []
        >>> _ = nsgkit.fit(nsgkit.example_graph("karate"), seed=0, callback=events.append)
        >>> events[0].stage, events[-1].stage
        ('annealing', 'polishing')
    """

    stage: str
    fraction: float
    chain: int
    step: int
    steps: int
    temperature: float
    energy: float
    best_energy: float
    best: NSG
    lower_bound: float | None = None


Callback = Callable[[Progress], bool | None]
