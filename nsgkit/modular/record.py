"""What a search for nested modules found. `text` and `storage` read it, and `Modules` uses both."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import attrs
import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.modular.edits import Counts, Fates
from nsgkit.modular.model import ALONE, Model, Numbers
from nsgkit.modular.sheets import Sheet, sheets_of
from nsgkit.modular.task import prices
from nsgkit.nesting.null_test import NullTest
from nsgkit.results import record
from nsgkit.results.record import Comparison, Network, compared
from nsgkit.results.timeline import Timeline
from nsgkit.support.errors import GraphError
from nsgkit.support.words import counted, vertices

Pair = tuple[Hashable, Hashable]


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Record:
    """The data of `Modules`, which describes them."""

    model: Model
    ids: Sequence[Hashable]
    labels: Sequence[Hashable]
    counts: Counts
    removal_cost: float
    lower_bound: float
    optimal: bool
    null_test: NullTest | None
    notes: tuple[str, ...]
    config: Mapping[str, Any]
    seed: int
    has_start: bool
    timeline: Timeline
    steps: int
    stopped: str | None
    seconds: float
    network: Network
    versions: Mapping[str, str] = attrs.field(factory=record.versions)
    arguments: tuple[str, ...] = ()
    graph: Graph | None = None
    _indices: Mapping[str, Comparison] | None = None
    _sheets: tuple[Sheet, ...] | None = None

    @property
    def membership(self) -> Numbers:
        """Each vertex's module, numbered from the largest; -1 if the vertex is alone."""
        return self.model.membership

    @property
    def n_modules(self) -> int:
        """The number of modules. Each has at least two vertices."""
        return self.model.n_modules

    @property
    def n_alone(self) -> int:
        """The number of vertices that are in no module."""
        return int(np.count_nonzero(self.membership == ALONE))

    @property
    def two_mode(self) -> bool:
        """Whether the modules are chain graphs between two sides."""
        return self.model.sides is not None

    @property
    def nsgs(self) -> tuple[NSG, ...]:
        """The NSG of each module. With two modes there are none."""
        return self.model.nsgs

    @cached_property
    def modules(self) -> tuple[Module, ...]:
        """The modules, from the largest."""
        return tuple(Module(self, number) for number in range(self.n_modules))

    @property
    def edges_kept(self) -> int:
        """How many of the network's edges the modules have."""
        return int(self.counts.kept.sum())

    @property
    def edges_added(self) -> int:
        """How many edges only the modules have."""
        return self.model.n_edges - self.edges_kept

    @property
    def edges_removed(self) -> int:
        """How many edges only the network has."""
        return self.network.n_edges - self.edges_kept

    @property
    def edges_between(self) -> int:
        """How many of the removed edges are within no module."""
        return self.edges_removed - int(self.counts.removed.sum())

    @property
    def edits(self) -> int:
        """The edges added and removed."""
        return self.edges_added + self.edges_removed

    @property
    def cost(self) -> float:
        """What the search minimised: the edges added, plus `removal_cost` for each one removed."""
        removal, addition = prices(self.removal_cost)
        return (addition * self.edges_added + removal * self.edges_removed) / addition

    @cached_property
    def indices(self) -> Mapping[str, Comparison]:
        """Each index on the network and on the model. On first use, `compare` with no arguments."""
        return self.compare().indices if self._indices is None else self._indices

    @cached_property
    def sheets(self) -> tuple[Sheet, ...]:
        """What the picture shows of the network."""
        return self._sheets or sheets_of(self.model, self.fates)

    @cached_property
    def fates(self) -> Fates:
        """The edges that are `kept`, `added` and `removed`, as pairs of positions."""
        return Fates.of(self.require_graph(), self.model)

    def compare(self, names: Iterable[Any] | None = None, **options: Any) -> Self:
        """Return this result with these `indices`. The arguments are `measure_indices`' own."""
        return attrs.evolve(self, indices=compared(self.require_graph(), self, names, options))

    def nsg_parts(self) -> Mapping[NSG, int] | None:
        """Count the model's components of each shape, for `Index.of_union`. None with two modes."""
        return self.model.nsg_parts()

    def to_graph(self) -> Graph:
        """Build the model on the network's vertices, in their order and with their labels."""
        edges = self.model.edges()
        return Graph.from_edges(edges, ids=self.ids, labels=self.labels, sides=self.model.sides)

    def require_graph(self) -> Graph:
        """Return the network, or raise a `GraphError` if this result was loaded without it."""
        if self.graph is None:
            raise GraphError("Loaded modules do not hold the network. Read it and search again.")
        return self.graph


@attrs.frozen(eq=False, repr=False)
class Module:
    """One nested module.

    Attributes:
        number: Its number in `membership`.

    Examples:
        >>> two_paths = nsgkit.Graph.from_edges([(0, 1), (1, 2), (3, 4)], labels="abcde")
        >>> largest = nsgkit.modules(two_paths, seed=0).modules[0]
        >>> largest.members, largest.nsg, largest.edits
        (['b', 'a', 'c'], NSG([2, 1]), 0)
    """

    _found: Record
    number: int

    @property
    def positions(self) -> Numbers:
        """Its vertices by falling degree in the model. With two modes, the rows come first."""
        return self._found.model.members(self.number)

    @property
    def members(self) -> list[Hashable]:
        """Their labels."""
        return [self._found.labels[vertex] for vertex in self.positions.tolist()]

    @property
    def degrees(self) -> Numbers:
        """Their degrees in the model. Each is joined to so many of the first others."""
        return self._found.model.degrees[self.positions]

    @property
    def nsg(self) -> NSG | None:
        """Its NSG. None with two modes, where it is a chain graph."""
        return None if self._found.two_mode else self._found.nsgs[self.number]

    @property
    def edges_kept(self) -> int:
        """How many of the network's edges it has."""
        return int(self._found.counts.kept[self.number])

    @property
    def edges_added(self) -> int:
        """How many edges it has that the network lacks."""
        return int(self.degrees.sum()) // 2 - self.edges_kept

    @property
    def edges_removed(self) -> int:
        """How many of the network's edges between two of its members it lacks."""
        return int(self._found.counts.removed[self.number])

    @property
    def edits(self) -> int:
        """The edges added and removed within it."""
        return self.edges_added + self.edges_removed

    def additions(self) -> list[Pair]:
        """Return the added edges, as pairs of labels. This needs the network."""
        return self._within(self._found.fates.added)

    def removals(self) -> list[Pair]:
        """Return the removed edges between two of its members, likewise."""
        return self._within(self._found.fates.removed)

    def __repr__(self) -> str:
        size = vertices(len(self.positions))
        return f"<Module {self.number}: {size}, {counted(self.edits, 'edit')} within it>"

    def _within(self, pairs: Numbers) -> list[Pair]:
        labels = self._found.labels
        is_within = (self._found.membership[pairs] == self.number).all(axis=1)
        return [(labels[tail], labels[head]) for tail, head in pairs[is_within].tolist()]
