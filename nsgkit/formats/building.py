"""From the vertices and edges that a file states to a simple graph."""

import html
import re
from array import array
from collections.abc import Hashable, Mapping, Sequence
from html.entities import html5
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nsgkit.graphs.graph import Graph, assembled
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.attributes import Attributes
from nsgkit.reading.intake import Parts, quoted
from nsgkit.reading.rows.cells import typed_ids

_MAX_DIGITS = 100  # Python is slow to convert far longer numbers, or refuses to.
_ENTITY = re.compile(r"&(?:#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|(\w+;))")


def build(
    source: Source,
    ends: ArrayLike,
    ids: Sequence[Hashable],
    labels: Sequence[Hashable] | None = None,
    name: str = "",
    sides: ArrayLike | None = None,
) -> Graph:
    """Build a graph from the positions of each edge's two ends, and count what that drops."""
    pairs = np.asarray(ends).reshape(-1, 2)
    return assembled(source, Parts(pairs, ids, labels, name or source.file_name, sides))


def integers(source: Source, line: int, fields: Sequence[str]) -> list[int]:
    """Return fields that must be whole numbers from 0."""
    for field in fields:
        if not field.isdecimal() or len(field) > _MAX_DIGITS:
            raise source.error(line, f"expected a whole number, not {quoted(field)}.")
    return list(map(int, fields))


def unescaped(text: str) -> str:
    """Return a quoted name's text: `&#269;`, `&amp;` and an escaped quote are one character."""
    return _ENTITY.sub(_character, text.replace('\\"', '"'))


def _character(entity: re.Match[str]) -> str:
    name = entity[1]
    return html5.get(name, entity[0]) if name else html.unescape(entity[0])


class NamedGraph:
    """A graph under construction, in a format that declares vertices and refers to them by id.

    Edges may come before their vertices. The vertices keep the order of their declarations.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self._numbers: dict[str, int] = {}
        self._labels: dict[str, str | None] = {}
        self._undeclared: dict[str, int | None] = {}
        self._ends = array("i")
        self._directed = bytearray()
        self._attributes = Attributes(source)

    def add_vertex(self, line: int | None, vertex: str | None, label: str | None = None) -> None:
        """Declare a vertex. Declaring it again is an error only under another label."""
        if vertex is None:
            raise self._source.error(line, "a node has no id.")
        if self._labels.setdefault(vertex, label) != label:
            raise self._source.error(line, f"two different nodes have the id {quoted(vertex)}.")
        self._numbers.setdefault(vertex, len(self._numbers))
        self._undeclared.pop(vertex, None)

    def describe(self, vertex: str, values: Mapping[str, Any], label: str | None = None) -> None:
        """Give attributes, and perhaps a label, to a vertex that is already declared."""
        self._attributes.add_vertex(vertex, values)
        if label is not None:
            self._labels[vertex] = label

    def mentions(self, vertex: str) -> bool:
        """Tell whether a vertex or an edge so far has used an id."""
        return vertex in self._numbers

    def add_edge(
        self,
        line: int | None,
        tail: str | None,
        head: str | None,
        directed: bool,
        values: Mapping[str, Any],
    ) -> None:
        """Add an edge between two ids, with its attributes."""
        for role, end in (("source", tail), ("target", head)):
            if end is None:
                raise self._source.error(line, f"an edge has no {role}.")
            if end not in self._numbers:
                self._numbers[end] = len(self._numbers)
                self._undeclared[end] = line
            self._ends.append(self._numbers[end])
        self._directed.append(directed)
        self._attributes.add_edge(values)

    def require_declared(self) -> None:
        """Refuse an edge to an unknown vertex, unless the file declares no vertices at all."""
        if self._labels and self._undeclared:
            vertex, line = next(iter(self._undeclared.items()))
            raise self._source.error(
                line, f"an edge ends at {quoted(vertex)}, which is no node's id."
            )

    def finish(self, directed: bool = False) -> Graph:
        """Return the graph. `directed` says that all its edges were."""
        ends = np.asarray(self._ends).reshape(-1, 2)
        is_arc = np.asarray(self._directed)
        weights = self._attributes.weights()
        if weights is not None:
            kept = self._source.kept(weights, named=True)
            ends = ends[kept]
            is_arc = is_arc[kept]
        self._source.tally.count(
            directions=len(ends) if directed else int(np.count_nonzero(is_arc)),
            undeclared=len(self._undeclared) if self._labels else 0,
        )
        names = [*self._labels, *self._undeclared]
        position = np.argsort([self._numbers[name] for name in names])
        pairs = position[ends]
        ids = typed_ids(names)
        sides = self._attributes.sides(names, pairs)
        return build(self._source, pairs, ids, self._own_labels(names, ids), sides=sides)

    def _own_labels(self, names: list[str], ids: Sequence[Hashable]) -> list[Hashable] | None:
        """Return the labels, or None if they say no more than the ids."""
        given = [self._labels.get(name) for name in names]
        if all(label in (None, name) for label, name in zip(given, names, strict=True)):
            return None
        return [own if label is None else label for label, own in zip(given, ids, strict=True)]
