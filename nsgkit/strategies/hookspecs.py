"""The hooks through which plugins offer their strategies.

Mark a function of the plugin's module with `hookimpl`, and return the classes from it. Its name
says which kind they are: `nsgkit_indices`, `nsgkit_distances`, `nsgkit_perturbations`,
`nsgkit_schedules` or `nsgkit_null_models`.

Examples:
    >>> class Order(nsgkit.Index):
    ...     name = "order"
    ...
    ...     def of_graph(self, graph):
    ...         return graph.n_vertices
    >>> @nsgkit.hookimpl
    ... def nsgkit_indices():
    ...     return [Order]
"""

from collections.abc import Iterable

import pluggy

from nsgkit.strategies import Distance, Index, NullModel, Perturbation, Schedule

hookspec = pluggy.HookspecMarker("nsgkit")
hookimpl = pluggy.HookimplMarker("nsgkit")


@hookspec
def nsgkit_perturbations() -> Iterable[type[Perturbation]]:  # type: ignore[empty-body]
    """Return Perturbation classes."""


@hookspec
def nsgkit_distances() -> Iterable[type[Distance]]:  # type: ignore[empty-body]
    """Return Distance classes."""


@hookspec
def nsgkit_indices() -> Iterable[type[Index]]:  # type: ignore[empty-body]
    """Return Index classes."""


@hookspec
def nsgkit_schedules() -> Iterable[type[Schedule]]:  # type: ignore[empty-body]
    """Return Schedule classes."""


@hookspec
def nsgkit_null_models() -> Iterable[type[NullModel]]:  # type: ignore[empty-body]
    """Return NullModel classes."""
