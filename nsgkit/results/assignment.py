"""Which of the network's vertices goes into which cell of the NSG."""

from __future__ import annotations

import csv
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.formats import write_graph
from nsgkit.graphs.graph import Graph, GraphLike, as_graph, node_keys
from nsgkit.graphs.nsg import NSG
from nsgkit.results.placing import best_ranking
from nsgkit.support.errors import GraphError
from nsgkit.support.files import PathLike, spreadsheet_text, write_atomically
from nsgkit.support.words import counted, vertices

if TYPE_CHECKING:
    import networkx as nx

_Integers = NDArray[np.int64]


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Assignment:
    """The NSG laid over the network's own vertices.

    Attributes:
        nsg: The NSG.
        ids: The network's vertex ids.
        labels: Their labels.
        cells: For each vertex, its position in `nsg.cells`, or -1 if it is isolated.
        edges_kept: How many edges are in both graphs.
        edges_removed: How many are only in the network.
    """

    nsg: NSG
    ids: Sequence[Hashable]
    labels: Sequence[Hashable]
    cells: _Integers
    edges_kept: int
    edges_removed: int

    @classmethod
    def find(cls, graph: GraphLike, nsg: NSG) -> Assignment:
        """Fill an NSG's cells with a network's vertices, by a short search for edges to keep.

        >>> Assignment.find(nsgkit.example_graph("g12"), NSG([1, 2, 1, 1, 5, 2])).edges_removed
        0
        """
        graph = as_graph(graph)
        if nsg.n_vertices != graph.n_vertices:
            raise GraphError(
                f"The graph has {vertices(graph.n_vertices)} and the NSG {nsg.n_vertices:,}."
            )
        sizes, reaches = staircase(nsg)
        ranked = best_ranking(graph, np.repeat(reaches, sizes).astype(np.int32))
        cells = np.repeat(cells_by_degree(nsg), sizes)
        return in_order(graph, nsg, ranked[np.argsort(cells % len(sizes), kind="stable")])

    @property
    def edges_added(self) -> int:
        """How many edges are only in the NSG."""
        return self.nsg.n_edges - self.edges_kept

    def to_dict(self) -> dict[Hashable, int]:
        """Map each label to its cell. If labels repeat, the keys are the ids."""
        return dict(zip(node_keys(self.ids, self.labels), self.cells.tolist(), strict=True))

    def to_graph(self) -> Graph:
        """Build the NSG on the network's vertices, in their order and with their labels."""
        edges = self.creation_order()[self.nsg.to_graph().edges()]
        return Graph.from_edges(edges, ids=self.ids, labels=self.labels)

    def to_networkx(self) -> nx.Graph[Hashable]:
        """Build the NSG as a networkx graph on the network's labels."""
        return self.to_graph().to_networkx()

    def creation_order(self) -> _Integers:
        """Return the network's vertices, by position, in the order that the NSG creates them."""
        return np.argsort(self.cells % (len(self.nsg.cells) + 1), kind="stable")

    def write_graph(self, path: PathLike, *, format: str | None = None) -> None:
        """Write the NSG on the network's labels as `nsgkit.write_graph` does, never building it."""
        order = self.creation_order().tolist()
        ids, labels = ([names[vertex] for vertex in order] for names in (self.ids, self.labels))
        write_graph(self.nsg, path, format=format, ids=ids, labels=labels)

    def write_csv(self, path: PathLike) -> None:
        """Write a row for each vertex: its id, label, cell, the cell's kind and its NSG degree."""
        kinds = [*map(cell_kind, range(len(self.nsg.cells))), cell_kind(-1)]
        degrees = [*self.nsg.cell_degrees, 0]
        with write_atomically(path) as stream:
            table = csv.writer(stream)
            table.writerow(["id", "label", "cell", "kind", "nsg_degree"])
            table.writerows(
                (spreadsheet_text(key), spreadsheet_text(label), cell, kinds[cell], degrees[cell])
                for key, label, cell in zip(self.ids, self.labels, self.cells.tolist(), strict=True)
            )

    def __repr__(self) -> str:
        return (
            f"<Assignment of {vertices(len(self.cells))}: {counted(self.edges_kept, 'edge')} kept, "
            f"{self.edges_added:,} added, {self.edges_removed:,} removed>"
        )


def cell_kind(cell: int) -> str:
    """Name the kind of the cell at a position."""
    return "isolated" if cell < 0 else "clique" if cell % 2 else "co-clique"


def cells_by_degree(nsg: NSG) -> _Integers:
    """Return the positions of the cells, from the highest degree down to -1 for the isolated."""
    count = len(nsg.cells)
    return np.array([*range(count - 1, 0, -2), *range(0, count, 2), -1])


def staircase(nsg: NSG) -> tuple[_Integers, _Integers]:
    """Return the size and the reach of each cell, in the order of `cells_by_degree`.

    Ranked by degree from 0, a vertex is joined to all others whose rank is below its reach.
    """
    cells = cells_by_degree(nsg)
    sizes, degrees = np.array([(*nsg.cells, nsg.isolated), (*nsg.cell_degrees, 0)])[:, cells]
    return sizes, degrees + (np.arange(len(cells)) < len(cells) // 2)


def ranking(assignment: Assignment, graph: Graph) -> _Integers:
    """Return the vertices in the order of `cells_by_degree`, and in each cell by their own."""
    place = np.empty(len(assignment.nsg.cells) + 1, np.int64)
    place[cells_by_degree(assignment.nsg)] = np.arange(len(place))
    return np.argsort(place[assignment.cells] * graph.n_vertices - graph.degrees, kind="stable")


def in_order(graph: Graph, nsg: NSG, order: NDArray[Any]) -> Assignment:
    """Make the assignment in which the NSG creates the network's vertices in this order."""
    cells = np.empty(graph.n_vertices, dtype=np.int64)
    cells[order] = np.repeat([*range(len(nsg.cells)), -1], [*nsg.cells, nsg.isolated])
    kept = int(np.count_nonzero(joined(cells, graph.edges())))
    return Assignment(
        nsg=nsg,
        ids=graph.ids,
        labels=graph.labels,
        cells=cells,
        edges_kept=kept,
        edges_removed=graph.n_edges - kept,
    )


def joined(cells: _Integers, pairs: NDArray[np.int32]) -> NDArray[np.bool_]:
    """Two vertices are joined when the later is in a clique, and neither is isolated."""
    first, second = cells.astype(np.int32)[pairs.T]
    kept: NDArray[np.bool_] = (np.maximum(first, second) & 1 == 1) & (first | second >= 0)
    return kept
