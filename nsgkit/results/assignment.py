"""Which of the network's vertices goes into which cell of the NSG."""

from __future__ import annotations

import csv
from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit import formats
from nsgkit.graphs.graph import Graph, GraphLike, as_graph, node_keys
from nsgkit.graphs.nsg import NSG
from nsgkit.results.placing import best_ranking
from nsgkit.support.errors import GraphError
from nsgkit.support.files import PathLike, write_atomically
from nsgkit.support.spreadsheets import spreadsheet_text
from nsgkit.support.words import counted, vertices

if TYPE_CHECKING:
    import networkx as nx

_Integers = NDArray[np.int64]

ISOLATED = -1  # The cell of an isolated vertex. As an index, it takes the last entry of a list.


@attrs.frozen(eq=False, repr=False, kw_only=True, getstate_setstate=False)
class Assignment:
    """The NSG laid over the network's own vertices.

    A two-mode assignment keeps only the NSG's edges between the sides, which form a chain graph.
    Its counts and its graph are those of that chain graph.

    Attributes:
        nsg: The NSG.
        ids: The network's vertex ids.
        labels: Their labels.
        cells: For each vertex, its position in `nsg.cells`, or -1 if it is isolated.
        edges_kept: How many edges are in both graphs.
        edges_removed: How many are only in the network.
        sides: None or, in a two-mode assignment, each vertex's side.

    Examples:
        >>> path = nsgkit.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
        >>> nsgkit.Assignment.find(path, nsgkit.NSG([3, 1]))
        <Assignment of 4 vertices: 2 edges kept, 1 added, 1 removed>
    """

    nsg: NSG
    ids: Sequence[Hashable]
    labels: Sequence[Hashable]
    cells: _Integers
    edges_kept: int
    edges_removed: int
    sides: NDArray[np.int8] | None = None

    @classmethod
    def find(cls, graph: GraphLike, nsg: NSG) -> Assignment:
        """Fill an NSG's cells with a network's vertices, by a short search for edges to keep.

        Examples:
            >>> nsg = nsgkit.NSG([1, 2, 1, 1, 5, 2])
            >>> nsgkit.Assignment.find(nsgkit.example_graph("g12"), nsg).edges_removed
            0
        """
        graph = as_graph(graph)
        if nsg.n_vertices != graph.n_vertices:
            raise GraphError(
                f"The graph has {vertices(graph.n_vertices)} and the NSG {nsg.n_vertices:,}."
            )
        sizes, reaches = staircase(nsg)
        ranked = best_ranking(graph, np.repeat(reaches, sizes).astype(np.int32))
        cell_of_rank = np.repeat(cells_by_degree(nsg), sizes)
        return in_order(graph, nsg, ranked[_by_creation(cell_of_rank, nsg)])

    @property
    def two_mode(self) -> bool:
        """Whether only the pairs between two sides count."""
        return self.sides is not None

    @property
    def n_edges(self) -> int:
        """How many edges the NSG has or, with two modes, the chain graph."""
        if self.sides is None:
            return self.nsg.n_edges
        order = self.creation_order()
        is_column = self.sides[order] == 1
        earlier_across = np.where(is_column, np.cumsum(~is_column), np.cumsum(is_column))
        return int(earlier_across[_is_clique(self.cells[order])].sum())

    @property
    def edges_added(self) -> int:
        """How many edges are only in the NSG."""
        return self.n_edges - self.edges_kept

    def to_dict(self) -> dict[Hashable, int]:
        """Map each label to its cell. If labels repeat, the keys are the ids."""
        return dict(zip(node_keys(self.ids, self.labels), self.cells.tolist(), strict=True))

    def to_graph(self) -> Graph:
        """Build the NSG on the network's vertices, in their order and with their labels."""
        if self.sides is None:
            edges = self.creation_order()[self.nsg.to_graph().edges()]
        else:
            stars = [
                np.column_stack([np.full(len(earlier), vertex), earlier])
                for vertex, earlier in joins(self)
            ]
            edges = np.concatenate([np.empty((0, 2), np.int64), *stars])
        return Graph.from_edges(edges, ids=self.ids, labels=self.labels, sides=self.sides)

    def to_networkx(self) -> nx.Graph[Hashable]:
        """Build the NSG as a networkx graph on the network's labels."""
        return self.to_graph().to_networkx()

    def creation_order(self) -> _Integers:
        """Return the network's vertices, by position, in the order that the NSG creates them."""
        return _by_creation(self.cells, self.nsg)

    def write_graph(self, path: PathLike, *, format: str | None = None) -> None:
        """Write the NSG on the network's labels, as `nsgkit.write_graph` does.

        An NSG is written from its cells and never built, so it may have any number of edges.
        """
        if self.two_mode:
            formats.write_graph(self.to_graph(), path, format=format)
            return
        order = self.creation_order().tolist()
        ids = [self.ids[vertex] for vertex in order]
        labels = [self.labels[vertex] for vertex in order]
        formats.write_graph(self.nsg, path, format=format, ids=ids, labels=labels)

    def write_csv(self, path: PathLike) -> None:
        """Write a row for each vertex: its id, label, cell, the cell's kind and its NSG degree."""
        cells = self.cells.tolist()
        columns = (
            map(spreadsheet_text, self.ids),
            map(spreadsheet_text, self.labels),
            cells,
            map(cell_kind, cells),
            fitted_degrees(self).tolist(),
        )
        with write_atomically(path) as stream:
            table = csv.writer(stream)
            table.writerow(["id", "label", "cell", "kind", "nsg_degree"])
            table.writerows(zip(*columns, strict=True))

    def __repr__(self) -> str:
        return (
            f"<Assignment of {vertices(len(self.cells))}: {counted(self.edges_kept, 'edge')} kept, "
            f"{self.edges_added:,} added, {self.edges_removed:,} removed>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Fields that an older pickle lacks take their defaults."""
        Assignment.__init__(self, **state)


def in_order(graph: Graph, nsg: NSG, order: NDArray[Any], *, two_mode: bool = False) -> Assignment:
    """Make the assignment in which the NSG creates the network's vertices in this order."""
    if two_mode and graph.sides is None:
        raise GraphError("A two-mode assignment needs a graph with sides.")
    cells = np.empty(graph.n_vertices, dtype=np.int64)
    cells[order] = np.repeat([*range(len(nsg.cells)), ISOLATED], [*nsg.cells, nsg.isolated])
    kept = int(np.count_nonzero(joined(cells, graph.edges())))
    return Assignment(
        nsg=nsg,
        ids=graph.ids,
        labels=graph.labels,
        cells=cells,
        edges_kept=kept,
        edges_removed=graph.n_edges - kept,
        sides=graph.sides if two_mode else None,
    )


def cell_kind(cell: int) -> str:
    """Name the kind of the cell at a position."""
    if cell == ISOLATED:
        return "isolated"
    return "clique" if cell % 2 else "co-clique"


def cells_by_degree(nsg: NSG) -> _Integers:
    """Return the positions of the cells, from the highest degree down to -1 for the isolated."""
    count = len(nsg.cells)
    return np.array([*range(count - 1, 0, -2), *range(0, count, 2), ISOLATED])


def staircase(nsg: NSG) -> tuple[_Integers, _Integers]:
    """Return the size and the reach of each cell, in the order of `cells_by_degree`.

    Ranked by degree from 0, a vertex is joined to all others whose rank is below its reach.
    """
    cells = cells_by_degree(nsg)
    sizes = np.array([*nsg.cells, nsg.isolated])[cells]
    reaches = np.array([*nsg.cell_degrees, 0])[cells]
    reaches[_is_clique(cells)] += 1  # The reach of a vertex in a clique takes in its own rank.
    return sizes, reaches


def chain_reach(assignment: Assignment) -> _Integers:
    """Return how many columns each row of a two-mode assignment is joined to, in falling order."""
    return -np.sort(-fitted_degrees(assignment)[assignment.sides == 0])


def fitted_degrees(assignment: Assignment) -> _Integers:
    """Return each vertex's degree in the NSG or, with two modes, in the chain graph."""
    nsg = assignment.nsg
    if assignment.sides is None:
        return np.array([*nsg.cell_degrees, 0])[assignment.cells]
    cells = cells_by_degree(nsg)
    _, reaches = staircase(nsg)
    reach_of_cell = np.empty_like(reaches)
    reach_of_cell[cells] = reaches
    reach = reach_of_cell[assignment.cells]
    ranked_sides = assignment.sides[np.argsort(_places(assignment), kind="stable")]
    columns_in_reach = np.concatenate([[0], np.cumsum(ranked_sides, dtype=np.int64)])[reach]
    return np.where(assignment.sides == 0, columns_in_reach, reach - columns_in_reach)


def ranking(assignment: Assignment, graph: Graph) -> _Integers:
    """Return the vertices in the order of `cells_by_degree`, and in each cell by their own."""
    return np.argsort(_places(assignment) * graph.n_vertices - graph.degrees, kind="stable")


def joined(cells: _Integers, pairs: NDArray[np.int32]) -> NDArray[np.bool_]:
    """Two vertices are joined when the later is in a clique, and neither is isolated."""
    first, second = cells.astype(np.int32)[pairs.T]
    neither_isolated = np.minimum(first, second) != ISOLATED
    kept: NDArray[np.bool_] = _is_clique(np.maximum(first, second)) & neither_isolated
    return kept


def joins(assignment: Assignment) -> Iterator[tuple[int, _Integers]]:
    """Yield each vertex of a clique, with the earlier vertices that it is joined to."""
    order = assignment.creation_order()
    places = np.flatnonzero(_is_clique(assignment.cells[order]))
    if assignment.sides is None:
        for place in places.tolist():
            yield int(order[place]), order[:place]
        return
    sides = assignment.sides[order]
    places_across = np.flatnonzero(sides == 1), np.flatnonzero(sides == 0)
    for place in places.tolist():
        across = places_across[sides[place]]
        yield int(order[place]), order[across[: np.searchsorted(across, place)]]


def _is_clique(cells: NDArray[Any]) -> NDArray[np.bool_]:
    is_clique: NDArray[np.bool_] = ((cells & 1) == 1) & (cells != ISOLATED)
    return is_clique


def _by_creation(cells: _Integers, nsg: NSG) -> _Integers:
    """Return the order that sorts by cell, with the isolated vertices last."""
    return np.argsort(np.where(cells == ISOLATED, len(nsg.cells), cells), kind="stable")


def _places(assignment: Assignment) -> _Integers:
    """Return, for each vertex, where its cell comes in `cells_by_degree`."""
    place_of_cell = np.empty(len(assignment.nsg.cells) + 1, np.int64)
    place_of_cell[cells_by_degree(assignment.nsg)] = np.arange(len(place_of_cell))
    return place_of_cell[assignment.cells]
