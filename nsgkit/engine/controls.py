"""The settings that every search on the engine takes."""

import math
from typing import Any, TypeVar

import attrs

from nsgkit import options
from nsgkit.strategies import Schedule, Strategy
from nsgkit.strategies.registry import current_registry

_Kind = TypeVar("_Kind", bound=Strategy)

MOST_EFFORT = 1e9  # So that a count of steps still fits 64 bits.
_MOST_CHAINS = 10_000  # Each keeps its state until the search ends.


def strategy_field(kind: type[_Kind], default: str) -> Any:
    """Declare a setting that takes a strategy, its name, or a mapping of a name and options."""

    def create(spec: object) -> _Kind:
        return spec if isinstance(spec, kind) else current_registry().create(kind, spec)

    return attrs.field(default=default, converter=create)


@attrs.frozen(kw_only=True)
class Controls:
    """The checked settings of a `Driver`. `Annealer` describes them."""

    schedule: Schedule = strategy_field(Schedule, "geometric")
    effort: float = options.number(1.0, most=MOST_EFFORT)
    restarts: int = options.integer(1, most=_MOST_CHAINS)
    polish: bool = options.flag(False)
    time_limit: float | None = options.number(None)
    target: float | None = options.number(None, above=-math.inf)
    patience: int | None = options.integer(None)
    threads: int | None = options.integer(None, most=_MOST_CHAINS)
