"""The base class of the indices that add up a function of two degrees over the edges."""

from abc import abstractmethod
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices.degrees.edge_sum import edge_sum
from nsgkit.strategies import Estimate, Index
from nsgkit.strategies.index import IndexKernel


class DegreeIndex(Index):
    """The sum over the edges of a function of their two degrees. Only `of_edge` is required.

    Examples:
        >>> class Albertson(DegreeIndex):
        ...     def of_edge(self, low, high):
        ...         return high - low
        >>> Albertson().of_nsg(nsgkit.NSG([4, 1]))
        12
    """

    @abstractmethod
    def of_edge(self, low: int, high: int) -> float:
        """Return the term of an edge whose ends have the degrees `low` <= `high`."""

    def of_graph(self, graph: Graph) -> float:
        return sum(count * self.of_edge(low, high) for low, high, count in graph.derived(_pairs))

    def of_nsg(self, nsg: NSG) -> float:
        total: float = edge_sum(nsg, _ask, self)
        return total

    def of_union(self, parts: Mapping[NSG, int]) -> float:
        return sum(count * self.of_nsg(nsg) for nsg, count in parts.items())

    def of_nsg_precisely(self, nsg: Any) -> Decimal | None:
        total: Decimal = edge_sum(nsg, _ask_precisely, self)
        return total

    def nsg_kernel(self, n_vertices: int) -> IndexKernel | None:
        from nsgkit.indices.degrees.kernel import edge_kernel

        return edge_kernel(self.of_edge, n_vertices)

    def estimate(self, graph: Graph, rng: np.random.Generator, accuracy: float) -> Estimate:
        value = self.of_graph(graph)
        return Estimate(value, value, value)

    def cost(self, graph: Graph) -> float:
        return 1e-8 * len(graph.neighbours)


def _pairs(graph: Graph) -> list[tuple[int, int, int]]:
    """Count the edges between each two degrees. At most 2 sqrt(m) + 1 degrees are distinct."""
    degrees, ranks = np.unique(graph.degrees, return_inverse=True)
    size = len(degrees)
    keys = np.repeat(ranks * size, graph.degrees) + ranks[graph.neighbours]
    counts = np.triu(np.bincount(keys, minlength=size**2).reshape(size, size))
    counts[np.diag_indices(size)] //= 2
    low, high = counts.nonzero()
    columns = degrees[low], degrees[high], counts[low, high]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _ask(index: DegreeIndex, low: int, high: int) -> float:
    return index.of_edge(low, high)


def _ask_precisely(index: DegreeIndex, low: Any, high: Any) -> Any:
    term = index.of_edge(low, high)
    if isinstance(term, float):
        raise TypeError("The term has only the digits of a float.")
    return term
