"""The settings of a search, checked."""

from collections.abc import Mapping
from typing import Any, TypeVar

import attrs

from nsgkit import options
from nsgkit.annealing.exhaustive import MOST_VERTICES
from nsgkit.annealing.starts import START_RULES
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Distance, Perturbation, Schedule, Strategy
from nsgkit.strategies.registry import current_registry
from nsgkit.support.errors import ConfigError, GraphError, unknown_name

_Kind = TypeVar("_Kind", bound=Strategy)


def _strategy(kind: type[_Kind], default: str) -> Any:
    def create(spec: object) -> _Kind:
        return spec if isinstance(spec, kind) else current_registry().create(kind, spec)

    return attrs.field(default=default, converter=create)


def _to_start(start: Any) -> str | NSG:
    if isinstance(start, str) and start not in START_RULES:
        raise unknown_name("start", start, START_RULES)
    if isinstance(start, str | NSG):
        return start
    try:
        return NSG(**start) if isinstance(start, Mapping) else NSG(start)
    except (GraphError, TypeError) as error:
        raise ConfigError(f"start must be 'random', 'suggested' or an NSG. {error}") from None


@attrs.frozen(kw_only=True)
class Settings:
    """The attributes of an `Annealer`, which describes them."""

    distance: Distance = _strategy(Distance, "spectral")
    perturbation: Perturbation = _strategy(Perturbation, "hamming")
    schedule: Schedule = _strategy(Schedule, "geometric")
    effort: float = options.number(1.0, most=1e9)
    start: str | NSG = attrs.field(default="random", converter=_to_start)
    restarts: int = options.integer(1, most=10_000)
    polish: bool = options.flag(False)
    connected: bool = options.flag(True)
    exhaustive: int = options.integer(0, least=0, most=MOST_VERTICES)
    time_limit: float | None = options.number(None)
    threads: int | None = options.integer(None, most=10_000)
    prove: bool = options.flag(False)
