"""What a chain has to work with: the task, and the best few layouts that it has met."""

import attrs
import numpy as np

from nsgkit_builtin.distances.edits.network import NO_APEX, Integers, Layout, Network
from nsgkit_builtin.distances.edits.regions import Regions

_POOL = 6  # Enough to keep rival neighbourhoods alive.
_LEADER_BIAS = 3  # The power on a uniform draw, by which the best layout gets over half the turns.
_NEW_APEX_SHARE = 0.4  # No sweep moves the apex, so it changes only between cycles.
_CORE_APEX_SHARE = 0.5  # Of new apexes, those from the core. The others go by degree.


@attrs.frozen(eq=False, kw_only=True)
class Task:
    """What the chains share.

    Attributes:
        network: The network.
        by_degree: Its vertices by falling degree.
        connected: Whether the NSG needs an apex.
        ceiling: A gain that none can pass.
        work: How much each chain should do. A unit is about one look at an edge.
        regions: What cuts out the part of the network that a chain works on.
    """

    network: Network
    by_degree: Integers
    connected: bool
    ceiling: int
    work: int
    regions: Regions = attrs.field(init=False)

    @regions.default
    def _new_regions(self) -> Regions:
        return Regions(self.network, self.by_degree)


class Pool:
    """The best few layouts, one for each gain: the newest, so that they drift."""

    def __init__(self, task: Task, start: Layout) -> None:
        self._task = task
        self._layouts = [start]

    @property
    def best(self) -> Layout:
        """The layout of the highest gain."""
        return self._layouts[0]

    def keep(self, layout: Layout) -> None:
        """Take in a layout, if it is good enough."""
        others = [each for each in self._layouts if each.gain != layout.gain]
        self._layouts = sorted([layout, *others], key=lambda each: -each.gain)[:_POOL]

    def draw(self, rng: np.random.Generator) -> Layout:
        """Choose a layout to anneal next, perhaps under another apex."""
        layout = self._layouts[int(rng.random() ** _LEADER_BIAS * len(self._layouts))]
        if layout.apex != NO_APEX and rng.random() < _NEW_APEX_SHARE:
            return layout.with_apex(self._other_apex(layout, rng))
        return layout

    def _other_apex(self, layout: Layout, rng: np.random.Generator) -> int:
        """Draw a vertex near the top of the core, or one of high degree."""
        leads = layout.keys & 1 == 1
        core = layout.members[leads][np.argsort(layout.keys[leads])]
        from_core = len(core) and rng.random() < _CORE_APEX_SHARE
        choices = core if from_core else self._task.by_degree
        return int(choices[int((len(choices) + 1) ** rng.random() ** 2) - 1])
