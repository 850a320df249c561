"""A graph or an NSG as the writers see it. An NSG's edges are never all in memory."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import accumulate

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.graphs.nsg import NSG
from nsgkit.support.errors import GraphError

_PIECE = 2**16  # So many edges are joined into one string.
_MOST_SPELLED = 2**20  # Larger numbers are spelled as they are needed.


@attrs.frozen
class Outgoing:
    """What is to be written, with an id and a label for each position."""

    graph: Graph | NSG
    ids: Sequence[Hashable]
    labels: Sequence[Hashable]

    @classmethod
    def of(
        cls,
        source: "GraphLike | NSG",
        ids: Sequence[Hashable] | None,
        labels: Sequence[Hashable] | None,
    ) -> "Outgoing":
        """Take a graph's own ids and labels, or an NSG's positions, unless others are given."""
        graph = source if isinstance(source, NSG) else as_graph(source)
        n = graph.n_vertices
        for what, values in (("ids", ids), ("labels", labels)):
            if values is not None and len(values) != n:
                raise GraphError(f"There are {len(values)} {what} for {n} vertices.")
        if ids is None:
            ids = range(n) if isinstance(graph, NSG) else graph.ids
        if labels is None:
            labels = ids
            if isinstance(graph, Graph) and graph.labels is not graph.ids:
                labels = graph.labels
        return cls(graph, ids, labels)

    @property
    def sides(self) -> NDArray[np.int8] | None:
        """The side of each vertex, if the graph is two-mode."""
        return None if isinstance(self.graph, NSG) else self.graph.sides

    def side(self, vertex: int) -> int:
        """Return the side of a vertex, which is 0 in a one-mode graph."""
        return 0 if self.sides is None else int(self.sides[vertex])

    def earlier_neighbours(self) -> Iterator[tuple[int, Sequence[int]]]:
        """Yield, in order, each vertex that has neighbours before it, and those."""
        graph = self.graph
        if isinstance(graph, NSG):
            bounds = list(accumulate(graph.cells))
            for start, stop in zip(bounds[::2], bounds[1::2], strict=True):
                yield from ((vertex, range(vertex)) for vertex in range(start, stop))
            return
        for vertex in np.flatnonzero(graph.degrees).tolist():
            row = graph.neighbours[graph.offsets[vertex] : graph.offsets[vertex + 1]]
            if row[0] < vertex:
                yield vertex, row[: row.searchsorted(vertex)].tolist()

    def isolated(self) -> Sequence[int]:
        """Return the vertices without neighbours."""
        if isinstance(self.graph, NSG):
            return range(sum(self.graph.cells), self.graph.n_vertices)
        positions: list[int] = np.flatnonzero(self.graph.degrees == 0).tolist()
        return positions

    def edge_lines(self, names: "Names", before: str, between: str, after: str) -> Iterator[str]:
        """Yield a line for each edge, many at a time: its two names, with text around them."""
        for vertex, neighbours in self.earlier_neighbours():
            if self.sides is not None and self.sides[vertex] == 0:  # A row's name comes first.
                opening = f"{before}{names[vertex]}{between}"
                ending = after
            else:
                opening = before
                ending = f"{between}{names[vertex]}{after}"
            for start in range(0, len(neighbours), _PIECE):
                others = names.at(neighbours[start : start + _PIECE])
                yield opening + (ending + opening).join(others) + ending


class Names:
    """The vertices' names as a file spells them. A long range of numbers takes no memory."""

    def __init__(self, keys: Sequence[Hashable], spell: Callable[[Hashable], str]) -> None:
        self._keys = keys
        self._lazy = isinstance(keys, range) and keys.stop > _MOST_SPELLED
        self._texts = [] if self._lazy else list(map(spell, keys))

    @property
    def mean_length(self) -> float:
        """About how many characters a name has."""
        if self._lazy:
            return len(str(self._keys[-1]))
        return sum(map(len, self._texts)) / max(len(self._texts), 1)

    def __getitem__(self, position: int) -> str:
        return str(self._keys[position]) if self._lazy else self._texts[position]

    def at(self, positions: Sequence[int]) -> list[str]:
        """Return the names at some ascending positions."""
        if isinstance(positions, range) and not self._lazy:
            return self._texts[positions.start : positions.stop]
        return list(map(self.__getitem__, positions))
