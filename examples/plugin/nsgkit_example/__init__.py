"""A complete nsgkit plugin. The entry point in pyproject.toml leads to these hooks."""

import nsgkit
from nsgkit_example.distance import DegreeGap
from nsgkit_example.index import Zagreb
from nsgkit_example.null_model import Proportional
from nsgkit_example.perturbation import Redraw
from nsgkit_example.schedule import Quadratic


@nsgkit.hookimpl
def nsgkit_indices() -> list[type[nsgkit.Index]]:
    return [Zagreb]


@nsgkit.hookimpl
def nsgkit_distances() -> list[type[nsgkit.Distance]]:
    return [DegreeGap]


@nsgkit.hookimpl
def nsgkit_perturbations() -> list[type[nsgkit.Perturbation]]:
    return [Redraw]


@nsgkit.hookimpl
def nsgkit_schedules() -> list[type[nsgkit.Schedule]]:
    return [Quadratic]


@nsgkit.hookimpl
def nsgkit_null_models() -> list[type[nsgkit.NullModel]]:
    return [Proportional]
