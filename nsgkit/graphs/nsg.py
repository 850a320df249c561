"""Nested split graphs, stored as cells."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable
from itertools import accumulate, groupby
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.graphs.quotient import quotient_matrix, quotient_spectrum
from nsgkit.runtime import require_memory
from nsgkit.support.errors import GraphError

if TYPE_CHECKING:
    import networkx as nx
    from scipy import sparse

_BITS = {0: "0", 1: "1", "0": "0", "1": "1", "i": "0", "d": "1"}

# The memory that building a graph takes at its peak, for each edge and each vertex.
_GRAPH_BYTES = 64
_NETWORKX_BYTES = 400


def _to_cells(values: Iterable[int]) -> tuple[int, ...]:
    try:
        cells = tuple(map(operator.index, values))
    except TypeError:
        hint = " For bits, use NSG.from_bits." if isinstance(values, str) else ""
        raise GraphError(f"Cells must be whole numbers, not {values!r}.{hint}") from None
    if cells and min(cells) < 1:
        raise GraphError(f"Every cell needs at least one vertex, and one has {min(cells)}.")
    if len(cells) % 2:
        raise GraphError(
            f"Cells come in pairs, a co-clique and then a clique, and there are {len(cells)}. "
            "Count isolated vertices apart from the cells."
        )
    return cells


def _to_count(value: int) -> int:
    if not isinstance(value, int | np.integer) or value < 0:
        raise GraphError(f"isolated must be a whole number of at least 0, not {value!r}.")
    return int(value)


@attrs.frozen(repr=False)
class NSG:
    """A nested split graph, or threshold graph, given by its compact creation sequence.

    The graph is built cell by cell. The vertices of the first, third, ... cell arrive with no
    edges and form co-cliques. Those of the second, fourth, ... arrive joined to every earlier
    vertex and form cliques. Isolated vertices come last. Two NSGs are equal exactly when they
    are isomorphic.

    Attributes:
        cells: The size of each cell.
        isolated: The number of isolated vertices.

    Examples:
        >>> nsg = NSG([2, 2, 3, 1, 1, 2])
        >>> nsg.n_vertices, nsg.n_edges, nsg.bits
        (11, 31, '011000101')
    """

    cells: tuple[int, ...] = attrs.field(converter=_to_cells)
    isolated: int = attrs.field(default=0, converter=_to_count)

    def __attrs_post_init__(self) -> None:
        if not self.cells and not self.isolated:
            raise GraphError("An NSG needs at least one vertex.")

    @classmethod
    def from_creation_sequence(cls, sequence: Iterable[int | str]) -> NSG:
        """Build an NSG from one bit per vertex: 1 if it joins all earlier vertices, else 0.

        networkx's letters will do too: `d` (dominating) for 1, and `i` (isolated) for 0. The first
        bit makes no difference.

        Examples:
            >>> NSG.from_creation_sequence("00110")
            NSG([2, 2], isolated=1)
        """
        bits = _to_bits(sequence)
        runs = [len(list(run)) for _, run in groupby("0" + bits[1:])] if bits else []
        ends_in_zeros = len(runs) % 2 == 1
        return cls(runs[:-1], isolated=runs[-1]) if ends_in_zeros else cls(runs)

    @classmethod
    def from_bits(cls, bits: str | Iterable[int]) -> NSG:
        """Build a connected NSG from its creation sequence less the first 0 and the last 1.

        Examples:
            >>> NSG.from_bits("01")
            NSG([2, 2])
        """
        return cls.from_creation_sequence(f"0{_to_bits(bits)}1")

    @classmethod
    def from_graph(cls, graph: GraphLike) -> NSG:
        """Recognise a threshold graph. Any other graph is a `GraphError`.

        Examples:
            >>> NSG.from_graph(nsgkit.Graph.from_edges([(0, 1), (0, 2), (0, 3)]))
            NSG([3, 1])
        """
        degrees, counts = np.unique(as_graph(graph).degrees, return_counts=True)
        classes = list(zip(degrees.tolist(), counts.tolist(), strict=True))
        isolated = classes.pop(0)[1] if classes and classes[0][0] == 0 else 0
        # Peel off the dominating vertices, then those that this isolates, and so on.
        left = sum(count for _, count in classes)
        dominating = 0
        peeled: list[int] = []
        while classes:
            is_clique = len(peeled) % 2 == 0
            degree, count = classes.pop(-1 if is_clique else 0)
            neighbours_left = left - 1 if is_clique else 0
            if degree != dominating + neighbours_left:
                raise GraphError("This is not a threshold graph. nsgkit.fit finds the closest.")
            peeled.append(count)
            left -= count
            if is_clique:
                dominating += count
        if len(peeled) % 2:  # The first vertex of all counts as a co-clique.
            peeled[-1:] = [peeled[-1] - 1, 1]
        return cls(peeled[::-1], isolated)

    @property
    def n_vertices(self) -> int:
        """The number of vertices, n."""
        return sum(self.cells) + self.isolated

    @property
    def n_edges(self) -> int:
        """The number of edges, m."""
        ends = list(accumulate(self.cells))
        cliques = zip(ends[::2], self.cells[1::2], strict=True)
        return sum(size * earlier + size * (size - 1) // 2 for earlier, size in cliques)

    @property
    def cell_degrees(self) -> tuple[int, ...]:
        """The degree of the vertices in each cell."""
        degrees = []
        up_to_here = 0
        later_cliques = sum(self.cells[1::2])
        for coclique, clique in zip(self.cells[::2], self.cells[1::2], strict=True):
            degrees.append(later_cliques)
            up_to_here += coclique + clique
            later_cliques -= clique
            degrees.append(up_to_here - 1 + later_cliques)
        return tuple(degrees)

    @property
    def degrees(self) -> NDArray[np.int64]:
        """The degree of each vertex, in creation order."""
        self._require_per_vertex(8, "The degree sequence", "Use cell_degrees.")
        degrees = np.array([*self.cell_degrees, 0], dtype=np.int64)
        return np.repeat(degrees, [*self.cells, self.isolated])

    @property
    def creation_sequence(self) -> str:
        """One bit per vertex: 1 if it is joined to every earlier vertex."""
        self._require_per_vertex(2, "The creation sequence", "Use cells.")
        sizes = (*self.cells, self.isolated)
        return "".join("01"[index % 2] * size for index, size in enumerate(sizes))

    @property
    def bits(self) -> str:
        """The minimum representation of a connected NSG: the inner n - 2 creation bits."""
        if self.isolated:
            raise GraphError("Only a connected NSG has minimum bits. Use creation_sequence.")
        return self.creation_sequence[1:-1]

    def quotient_matrix(self) -> NDArray[np.float64]:
        """Return Q, where Q[i, j] counts the neighbours in cell j of a vertex in cell i."""
        return quotient_matrix(self.cells)

    def quotient_spectrum(self) -> NDArray[np.float64]:
        """Return the eigenvalues of the quotient matrix, in descending order.

        The other eigenvalues of the graph are -1, once for each vertex of a clique beyond its
        first, and 0.
        """
        return quotient_spectrum(self.cells)

    def spectrum(self) -> NDArray[np.float64]:
        """Return all n adjacency eigenvalues, in descending order."""
        self._require_per_vertex(8, "The full spectrum", "Use quotient_spectrum().")
        quotient = self.quotient_spectrum()
        levels = len(self.cells) // 2  # So many of those are positive, and the rest at most -1.
        n_negative = sum(self.cells[1::2])
        spectrum = np.zeros(self.n_vertices)
        spectrum[:levels] = quotient[:levels]
        spectrum[self.n_vertices - n_negative :] = -1
        spectrum[self.n_vertices - levels :] = quotient[levels:]
        return spectrum

    def to_graph(self) -> Graph:
        """Build the graph itself, with its vertices in creation order."""
        self._require_edges(_GRAPH_BYTES)
        sizes = [*self.cells, self.isolated]
        joiners = np.flatnonzero(np.repeat(np.arange(len(sizes)) % 2, sizes))
        later = np.repeat(joiners, joiners)  # The vertex i has an edge to each of 0 to i - 1.
        earlier = np.arange(len(later)) - np.repeat(np.cumsum(joiners) - joiners, joiners)
        return Graph.from_edges(np.column_stack([earlier, later]), self.n_vertices)

    def adjacency(self) -> sparse.csr_array[np.float64]:
        """Return the sparse adjacency matrix, in creation order."""
        return self.to_graph().adjacency()

    def to_networkx(self) -> nx.Graph[Hashable]:
        """Return a networkx graph on 0 to n - 1, in creation order."""
        self._require_edges(_NETWORKX_BYTES)
        return self.to_graph().to_networkx()

    def __repr__(self) -> str:
        isolated = f", isolated={self.isolated}" if self.isolated else ""
        return f"NSG({list(self.cells)}{isolated})"

    def _require_per_vertex(self, n_bytes: int, what: str, advice: str) -> None:
        job = f"{what} of an NSG with {self.n_vertices:,} vertices"
        require_memory(n_bytes * self.n_vertices, job, advice)

    def _require_edges(self, n_bytes: int) -> None:
        require_memory(
            n_bytes * (self.n_edges + self.n_vertices),
            f"Building an NSG with {self.n_vertices:,} vertices and {self.n_edges:,} edges",
            "Work from its cells: closed-form indices and distances need no edges.",
        )


def _to_bits(sequence: Any) -> str:
    try:
        digits = [_BITS[bit] for bit in sequence]
    except (KeyError, TypeError):
        raise GraphError(
            f"Expected a sequence of 0s and 1s, or i and d, not {sequence!r:.80}."
        ) from None
    return "".join(digits)
