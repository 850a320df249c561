"""The keywords of `fit` and `Annealer`, so that a type checker can catch a misspelt one."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from nsgkit.annealing.starts import Start
from nsgkit.results import Result
from nsgkit.strategies import Distance, Perturbation, Schedule
from nsgkit.support.files import PathLike

DistanceSpec = str | Mapping[str, Any] | Distance | type[Distance]
PerturbationSpec = str | Mapping[str, Any] | Perturbation | type[Perturbation]
ScheduleSpec = str | Mapping[str, Any] | Schedule | type[Schedule]


class FitKeywords(TypedDict, total=False):
    """The settings that are not parameters of `fit` itself. `Annealer` describes them."""

    preset: str | None
    perturbation: PerturbationSpec
    schedule: ScheduleSpec
    start: Start | Sequence[int] | Mapping[str, Any] | Result | PathLike
    restarts: int
    polish: bool
    connected: bool
    n_edges: int | Sequence[int] | Literal["network"] | None
    max_cells: int | None
    exhaustive: int
    time_limit: float | None
    target: float | None
    patience: int | None
    threads: int | None
    prove: bool


class AnnealerKeywords(FitKeywords, total=False):
    """All the settings."""

    distance: DistanceSpec
    effort: float
    seed: int | None
