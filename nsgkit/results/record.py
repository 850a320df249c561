"""What a fit found. `display` and `storage` read a `Record`, and `Result` builds on all three."""

from __future__ import annotations

import platform
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property
from importlib import metadata
from typing import Any, Self

import attrs

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import Measurement, measure_indices
from nsgkit.results.assignment import Assignment
from nsgkit.results.portrait import Portrait, portray
from nsgkit.results.timeline import Timeline
from nsgkit.support.errors import GraphError

_ON_FIRST_USE = ("indices", "assignment", "portrait")
_LATER_FIELDS = {"lower_bound": None, "moves": (), "terms": (), "unused": ()}


@attrs.frozen(kw_only=True)
class Network:
    """What identifies the network of a fit. The attributes are those of its `Graph`."""

    name: str
    n_vertices: int
    n_edges: int
    fingerprint: str

    @classmethod
    def of(cls, graph: Graph) -> Network:
        """Describe a graph."""
        return cls(**{field: getattr(graph, field) for field in attrs.fields_dict(cls)})


@attrs.frozen
class Comparison:
    """One index, on the network and on what stands in for it.

    Attributes:
        network: The network's value.
        nsg: That of the NSG or, for nested modules, of all the modules together.

    Examples:
        >>> result = nsgkit.fit(nsgkit.example_graph("g12"), "walk", seed=0)
        >>> wiener = result.compare(["wiener"]).indices["wiener"]
        >>> wiener.network.value, wiener.nsg.value, round(wiener.relative_error, 2)
        (186, 104, -0.44)
    """

    network: Measurement
    nsg: Measurement

    @property
    def relative_error(self) -> float:
        """(NSG - network) / abs(network); nan where that has no meaning."""
        return self.nsg.relative_error(self.network)


def compared(
    graph: Graph, model: Any, names: Iterable[Any] | None, options: Mapping[str, Any]
) -> dict[str, Comparison]:
    """Measure some indices on a network and on what stands in for it."""
    chosen = list(names) if isinstance(names, Iterator) else names
    of_network = measure_indices(graph, chosen, **options)
    of_model = measure_indices(model, chosen, **options)
    return {name: Comparison(of_network[name], of_model[name]) for name in of_network}


def versions() -> dict[str, str]:
    """Return the versions of nsgkit and of what it runs on."""
    return dict(_versions())


@cache
def _versions() -> Mapping[str, str]:
    packages = {name: metadata.version(name) for name in ("nsgkit", "numpy", "scipy", "numba")}
    return {**packages, "python": platform.python_version()}


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Record:
    """The data of a `Result`, which describes them."""

    nsg: NSG
    distance: float
    yardsticks: Mapping[str, float]
    optimal: bool
    notes: tuple[str, ...]
    config: Mapping[str, Any]
    seed: int
    timeline: Timeline
    steps: int
    stopped: str | None
    compiled: bool
    seconds: float
    network: Network
    versions: Mapping[str, str] = attrs.field(factory=versions)
    arguments: tuple[str, ...] = ()
    graph: Graph | None = None
    lower_bound: float | None = None
    moves: tuple[Mapping[str, Any], ...] = ()
    terms: tuple[Mapping[str, Any], ...] = ()
    unused: tuple[str, ...] = ()
    _indices: Mapping[str, Comparison] | None = None
    _assignment: Assignment | None = None
    _portrait: Portrait | None = None

    @cached_property
    def indices(self) -> Mapping[str, Comparison]:
        """Each index on the network and on the NSG. On first use, `compare` with no arguments."""
        return self.compare().indices if self._indices is None else self._indices

    @cached_property
    def assignment(self) -> Assignment:
        """Which vertex went into which cell, and which edges were kept."""
        return self._assignment or Assignment.find(self._require_graph(), self.nsg)

    @cached_property
    def portrait(self) -> Portrait:
        """What the pictures show of the network."""
        return self._portrait or portray(self._require_graph(), self.assignment)

    def compare(self, names: Iterable[Any] | None = None, **options: Any) -> Self:
        """Return this result with these `indices`. The arguments are `measure_indices`' own.

        `compare([])` gives a result with none.
        """
        return self._with(indices=compared(self._require_graph(), self._model(), names, options))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Fields that an older pickle lacks take their defaults."""
        vars(self).update(_LATER_FIELDS | state)

    def _model(self) -> NSG | Graph:
        """Return what stands in for the network: the NSG or, with two modes, its chain graph."""
        if self._assignment is not None and self._assignment.two_mode:
            return self._assignment.to_graph()
        return self.nsg

    def _with(self, **changes: Any) -> Self:
        """Return a changed copy, which keeps what has been worked out on first use."""
        known = {name: value for name, value in vars(self).items() if name in _ON_FIRST_USE}
        return attrs.evolve(self, **(known | changes))

    def _require_graph(self) -> Graph:
        if self.graph is None:
            raise GraphError("A loaded result does not hold the network. Read it and fit again.")
        return self.graph
