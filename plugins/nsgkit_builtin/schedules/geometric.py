"""The paper's schedule."""

import attrs

import nsgkit
from nsgkit import options
from nsgkit_builtin.schedules.shaped import check_length, check_order, geometric

_PAPER_STEPS = 1_000_000


@attrs.frozen(kw_only=True)
class Geometric(nsgkit.Schedule):
    """Cool from `start` to `end` by the same factor at each of `steps` steps."""

    name = "geometric"

    start: float = options.number(1e2)
    end: float = options.number(1e-7)
    steps: int = options.integer(_PAPER_STEPS)
    seconds: float | None = options.number(None)

    def __attrs_post_init__(self) -> None:
        check_length(None if self.steps == _PAPER_STEPS else self.steps, self.seconds)
        check_order(self.start, self.end)

    def plan(self, landscape: nsgkit.Landscape) -> nsgkit.Cooling:
        return nsgkit.Cooling(self.steps, geometric(self.start, self.end), seconds=self.seconds)
