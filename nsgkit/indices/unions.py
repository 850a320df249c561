"""A disjoint union of NSGs, such as a network's nested modules, as the subject of an index."""

from collections.abc import Mapping
from functools import cached_property
from typing import Protocol, runtime_checkable

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.strategies import Index
from nsgkit.strategies.powers import power

DISCONNECTED = "It is undefined on a disconnected graph, and no edge joins two modules."


@runtime_checkable
class HasParts(Protocol):
    """A model that knows its components."""

    def nsg_parts(self) -> Mapping[NSG, int] | None:
        """Return how often each connected NSG occurs, or None if the components are not NSGs."""

    def to_graph(self) -> Graph:
        """Build the model."""


class Union:
    """Such a model. Its graph is built only if some index has no closed form for it."""

    def __init__(self, model: HasParts) -> None:
        self._model = model
        self._parts = model.nsg_parts()

    @cached_property
    def graph(self) -> Graph:
        """The model itself."""
        return self._model.to_graph()

    @property
    def is_disconnected(self) -> bool:
        """Whether it has several components."""
        if self._parts is None:
            return self.graph.n_components > 1
        return sum(self._parts.values()) > 1

    @property
    def has_edges(self) -> bool:
        """Whether it has any edge."""
        if self._parts is None:
            return self.graph.n_edges > 0
        return any(nsg.cells for nsg in self._parts)

    def closed_form(self, index: Index) -> float | None:
        """Return an index's exact value from the parts, if it can be had that way."""
        if not self._parts:
            return None
        value = calls.of_union(index, self._parts)
        if value is not None:
            return value
        modules = [nsg for nsg in self._parts if nsg.cells]
        if power(index, "of_nsg") and [self._parts[nsg] for nsg in modules] == [1]:
            whole = NSG(modules[0].cells, isolated=sum(self._parts.values()) - 1)
            return None if calls.why_undefined(index, whole) else calls.exact(index, whole)
        return None
