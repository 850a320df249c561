"""The network that is approximated: a sparse simple graph with labelled vertices."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.reading.edges.simple import (
    check_size,
    edge_within_a_side,
    immutable,
    simplified,
    sorted_rows,
)
from nsgkit.reading.intake import Intake, Parts
from nsgkit.reading.objects import converted
from nsgkit.support.errors import GraphError
from nsgkit.support.words import counted, vertices

if TYPE_CHECKING:
    import networkx as nx
    from scipy import sparse

GraphLike: TypeAlias = "Graph | nx.Graph[Any] | sparse.sparray | sparse.spmatrix | ArrayLike"

_Value = TypeVar("_Value")

COMPILED_EDGES = 10**6  # With so many, finding the components repays loading a kernel.


@attrs.frozen(eq=False, init=False, repr=False, getstate_setstate=False)
class Graph:
    """An immutable simple graph. Its vertices are at the positions 0 to n - 1.

    `Graph(source)` takes a networkx or igraph graph, a pandas frame, an RDKit molecule, or a SciPy
    or NumPy matrix. It drops weights and directions, merges repeated edges and removes loops, and
    a note on the `nsgkit` logger counts them. `two_mode`, `weight` and `min_weight` are the
    options of `read_graph`.

    Attributes:
        offsets: Where each vertex's neighbours start in `neighbours`, and where the last end.
        neighbours: The sorted neighbours of every vertex, one vertex after another.
        ids: What identifies each vertex in its source. No two are equal.
        labels: What each vertex is called: its id, unless the source names it. They may repeat.
        name: Where the graph came from, for display.
        sides: None or, in a two-mode network, each vertex's side: 0 for a row, 1 for a column.
            Every edge joins the two sides.

    Examples:
        >>> graph = Graph([[0, 1, 1], [1, 0, 0], [1, 0, 0]])
        >>> graph.n_edges, graph.degrees.tolist()
        (2, [2, 1, 1])
        >>> Graph([[1, 1, 0], [1, 0, 0]], two_mode=True).sides.tolist()
        [0, 0, 1, 1, 1]
    """

    offsets: NDArray[np.int32]
    neighbours: NDArray[np.int32]
    ids: Sequence[Hashable]
    labels: Sequence[Hashable]
    name: str
    sides: NDArray[np.int8] | None
    _derived: dict[Hashable, Any]

    def __init__(
        self,
        source: GraphLike,
        *,
        two_mode: bool | None = None,
        weight: str | int | None = None,
        min_weight: float | None = None,
    ) -> None:
        graph = as_graph(source, two_mode=two_mode, weight=weight, min_weight=min_weight)
        self.__setstate__(graph.__getstate__())

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike,
        n_vertices: int | None = None,
        *,
        ids: Sequence[Hashable] | None = None,
        labels: Sequence[Hashable] | None = None,
        name: str = "",
        sides: ArrayLike | None = None,
    ) -> Graph:
        """Build a graph from pairs of positions, in any order and direction, repeated or not.

        Without `n_vertices` or `ids`, the highest position is the last vertex. With `sides`, an
        edge within one side is a `GraphError`.

        Examples:
            >>> Graph.from_edges([(0, 1), (1, 0), (1, 2)], labels="abc")
            <Graph: 3 vertices, 2 edges>
        """
        pairs = _position_pairs(edges)
        highest = int(pairs.max(initial=-1))
        if n_vertices is None and ids is not None:
            n_vertices = len(ids)
        if n_vertices is None:
            n_vertices = highest + 1 if sides is None else np.size(sides)
        if highest >= n_vertices:
            raise GraphError(f"An edge ends at position {highest}, with {vertices(n_vertices)}.")
        check_size(n_vertices, len(pairs))
        ids = range(n_vertices) if ids is None else _per_vertex("ids", ids, n_vertices)
        if not isinstance(ids, range) and len(set(ids)) < n_vertices:
            raise GraphError("Two vertices have the same id. Only labels may repeat.")
        labels = ids if labels is None else _per_vertex("labels", labels, n_vertices)
        checked = None if sides is None else _checked_sides(sides, pairs, n_vertices)
        return from_rows(*sorted_rows(pairs, n_vertices), ids, labels, name, checked)

    @property
    def n_vertices(self) -> int:
        """The number of vertices, n."""
        return len(self.offsets) - 1

    @property
    def n_edges(self) -> int:
        """The number of edges, m."""
        return len(self.neighbours) // 2

    @property
    def degrees(self) -> NDArray[np.int64]:
        """The degree of each vertex."""
        return self.derived(_degrees)

    @property
    def components(self) -> NDArray[np.int32]:
        """The component of each vertex, numbered from 0 in the order of their first vertices."""
        return self.derived(_components)

    @property
    def n_components(self) -> int:
        """The number of connected components."""
        return int(self.components.max(initial=-1)) + 1

    @property
    def fingerprint(self) -> str:
        """A SHA-256 digest of the edges. It depends on the vertices' order, not their labels."""
        return self.derived(_fingerprint)

    def edges(self) -> NDArray[np.int32]:
        """Return the edges as sorted rows (u, v) of positions, with u < v."""
        tails = np.repeat(np.arange(self.n_vertices, dtype=np.int32), self.degrees)
        forward = tails < self.neighbours
        return np.column_stack([tails[forward], self.neighbours[forward]])

    def adjacency(self) -> sparse.csr_array[np.float64]:
        """Return the sparse adjacency matrix."""
        from scipy import sparse

        arrays = np.ones(len(self.neighbours)), self.neighbours.copy(), self.offsets.copy()
        return sparse.csr_array(arrays, shape=(self.n_vertices, self.n_vertices))

    def subgraph(self, positions: ArrayLike) -> Graph:
        """Return the graph induced on some vertices, in the order given, with labels and sides."""
        kept = np.asarray(positions, dtype=np.int64)
        if len(np.unique(kept)) < len(kept) or ((kept < 0) | (kept >= self.n_vertices)).any():
            raise GraphError(f"Positions must be distinct, from 0 to {self.n_vertices - 1}.")
        new_position = np.full(self.n_vertices, -1, dtype=np.int32)
        new_position[kept] = np.arange(len(kept))
        edges = new_position[self.edges()]
        chosen = kept.tolist()
        return Graph.from_edges(
            edges[(edges[:, 0] >= 0) & (edges[:, 1] >= 0)],
            ids=[self.ids[vertex] for vertex in chosen],
            labels=None if self.labels is self.ids else [self.labels[vertex] for vertex in chosen],
            name=self.name,
            sides=None if self.sides is None else self.sides[kept],
        )

    def largest_component(self) -> Graph:
        """Return the component with the most vertices; of equals, the one met first."""
        if self.n_components <= 1:
            return self
        largest = np.bincount(self.components).argmax()
        return self.subgraph(np.flatnonzero(self.components == largest))

    def to_networkx(self) -> nx.Graph[Hashable]:
        """Return a networkx graph on the labels or, if those repeat, on the ids.

        The sides become the nodes' `bipartite` attribute.
        """
        import networkx as nx

        nodes = node_keys(self.ids, self.labels)
        graph: nx.Graph[Hashable] = nx.Graph(name=self.name)
        graph.add_nodes_from(nodes)
        if nodes is not self.labels:
            nx.set_node_attributes(graph, dict(zip(nodes, self.labels, strict=True)), "label")
        if self.sides is not None:
            sides = dict(zip(nodes, self.sides.tolist(), strict=True))
            nx.set_node_attributes(graph, sides, "bipartite")
        graph.add_edges_from((nodes[u], nodes[v]) for u, v in self.edges().tolist())
        return graph

    def derived(self, function: Callable[..., _Value], *arguments: Hashable) -> _Value:
        """Return `function(self, *arguments)`, computed once and kept with the graph.

        This is how several indices share one expensive computation.
        """
        key = (function, *arguments)
        if key not in self._derived:
            self._derived[key] = function(self, *arguments)
        value: _Value = self._derived[key]
        return value

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        size = vertices(self.n_vertices)
        if self.sides is not None:
            second = int(np.count_nonzero(self.sides))
            size = f"{self.n_vertices - second:,} + {second:,} vertices"
        return f"<Graph{name}: {size}, {counted(self.n_edges, 'edge')}>"

    def __getstate__(self) -> tuple[Any, ...]:
        state = self.offsets, self.neighbours, self.ids, self.labels, self.name
        return state if self.sides is None else (*state, self.sides)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        offsets, neighbours, ids, labels, name, *rest = state
        sides = _frozen(rest[0]) if rest and rest[0] is not None else None
        self.__attrs_init__(_frozen(offsets), _frozen(neighbours), ids, labels, name, sides, {})


def as_graph(source: GraphLike, **options: Any) -> Graph:
    """Return `source` if it is a `Graph`, and convert it otherwise, with `Graph`'s options.

    Examples:
        >>> graph = as_graph([[0, 1], [1, 0]])
        >>> as_graph(graph) is graph
        True
    """
    if isinstance(source, Graph) and not options:
        return source
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        raise GraphError(
            f"{str(source)!r} is a name, not a graph. "
            "Load it with nsgkit.read_graph or nsgkit.example_graph."
        )
    to_graph = getattr(source, "to_graph", None)
    if callable(to_graph):
        return as_graph(to_graph(), **options)
    intake = Intake(_name_in_notes(source), **options)
    if not isinstance(source, Graph):
        graph = assembled(intake, converted(source, intake))
    elif intake.two_mode is False:
        graph = from_rows(source.offsets, source.neighbours, source.ids, source.labels, source.name)
    else:
        graph = source
    intake.check_applied(has_sides=graph.sides is not None)
    intake.report()
    return graph


def _name_in_notes(source: object) -> str:
    if isinstance(source, Graph):
        return source.name or "the graph"
    kind = type(source)
    if kind.__name__ == "Graph":  # Several libraries have such a class.
        library, _, _ = kind.__module__.partition(".")
        return f"the {library} graph"
    return f"the {kind.__name__}"


def assembled(intake: Intake, parts: Parts) -> Graph:
    """Build the simple graph that an input states, and count what that drops."""
    return from_rows(*simplified(intake, parts))


def from_rows(
    offsets: NDArray[np.int32],
    neighbours: NDArray[np.int32],
    ids: Sequence[Hashable],
    labels: Sequence[Hashable],
    name: str,
    sides: NDArray[np.int8] | None = None,
) -> Graph:
    """Make a graph of arrays that are known to be right, with no check."""
    graph = object.__new__(Graph)
    graph.__setstate__((offsets, neighbours, ids, labels, name, sides))
    return graph


def node_keys(ids: Sequence[Hashable], labels: Sequence[Hashable]) -> Sequence[Hashable]:
    """Return the labels if they tell the vertices apart, and the ids otherwise."""
    return labels if labels is ids or len(set(labels)) == len(labels) else ids


def _position_pairs(edges: ArrayLike) -> NDArray[np.signedinteger[Any]]:
    rule = "Edges must be pairs of vertex positions: whole numbers from 0."
    try:
        pairs = np.asarray(edges)
    except ValueError:
        raise GraphError(rule) from None
    if pairs.size == 0:
        return np.empty((0, 2), dtype=np.int64)
    if pairs.dtype.kind == "u":
        pairs = pairs.astype(np.int64)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind != "i" or pairs.min() < 0:
        raise GraphError(rule)
    return pairs


def _per_vertex(what: str, values: Sequence[Hashable], n_vertices: int) -> Sequence[Hashable]:
    if len(values) != n_vertices:
        raise GraphError(f"There are {len(values)} {what} for {n_vertices} vertices.")
    return immutable(values)


def _checked_sides(sides: ArrayLike, pairs: NDArray[Any], n_vertices: int) -> NDArray[np.int8]:
    given = np.asarray(sides)
    if given.shape != (n_vertices,) or not ((given == 0) | (given == 1)).all():
        raise GraphError(f"sides must hold a 0 or a 1 for each of {vertices(n_vertices)}.")
    edge = edge_within_a_side(pairs, given)
    if edge:
        raise GraphError(f"An edge joins the positions {edge[0]} and {edge[1]}, on one side.")
    return given.astype(np.int8)


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def _degrees(graph: Graph) -> NDArray[np.int64]:
    return _frozen(np.subtract(graph.offsets[1:], graph.offsets[:-1], dtype=np.int64))


def _components(graph: Graph) -> NDArray[np.int32]:
    if graph.n_edges >= COMPILED_EDGES:
        from nsgkit.graphs.components import label_components

        return _frozen(label_components(graph.offsets, graph.neighbours))
    from scipy.sparse.csgraph import connected_components

    _, labels = connected_components(graph.adjacency(), directed=False)
    return _frozen(labels)


def _fingerprint(graph: Graph) -> str:
    digest = hashlib.sha256(graph.offsets.astype("<i4").tobytes())
    digest.update(graph.neighbours.astype("<i4").tobytes())
    return digest.hexdigest()
