"""The settings of a search for nested modules, checked."""

from collections.abc import Mapping
from typing import Any, TypedDict

import attrs

from nsgkit import options
from nsgkit.annealing.keywords import ScheduleSpec
from nsgkit.engine.controls import Controls, strategy_field
from nsgkit.strategies import NullModel, Schedule
from nsgkit.support.errors import unknown_name

# Beyond these, the best model is all but the same as at the limit.
_CHEAPEST_REMOVAL = 0.01
_DEAREST_REMOVAL = 100
_MOST_SAMPLES = 10**6


class Keywords(TypedDict, total=False):
    """The settings that are not parameters of `modules` itself."""

    null: str | NullModel | type[NullModel] | Mapping[str, Any]
    schedule: ScheduleSpec
    effort: float
    restarts: int
    polish: bool
    time_limit: float | None
    target: float | None
    patience: int | None
    threads: int | None


@attrs.frozen(kw_only=True)
class Settings(Controls):
    """The keywords of `modules`, which describes them."""

    schedule: Schedule = strategy_field(Schedule, "auto")
    polish: bool = options.flag(True)
    removal_cost: float = options.number(1.0, least=_CHEAPEST_REMOVAL, most=_DEAREST_REMOVAL)
    samples: int = options.integer(0, most=_MOST_SAMPLES)
    null: NullModel = strategy_field(NullModel, "degrees")
    prove: bool = options.flag(False)

    @staticmethod
    def checked_removal_cost(value: Any) -> float:
        """Return a `removal_cost`, or raise a `ConfigError`."""
        return options.check_number(
            "removal_cost", value, least=_CHEAPEST_REMOVAL, most=_DEAREST_REMOVAL
        )

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Settings":
        """Check some keywords, and suggest the nearest name for one that is unknown."""
        valid = attrs.fields_dict(cls)
        for key in given:
            if key not in valid:
                raise unknown_name("setting", key, valid)
        return cls(**given)
