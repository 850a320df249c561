"""The indices that depend on the eigenvalues of the Laplacian matrix."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.eigen import eigenvalues, eigenvalues_cost
from nsgkit_builtin.indices import unions
from nsgkit_builtin.indices.closed_form import closed_form, is_disconnected, shared
from nsgkit_builtin.indices.laplacian import determinant

_MOST_DIGITS = 10**6  # Python's arithmetic on longer integers takes many seconds.


class _LaplacianIndex(nsgkit.Index):
    def cost(self, graph: nsgkit.Graph) -> float:
        return eigenvalues_cost(graph)


class _ConnectedIndex(nsgkit.Index):
    def cost(self, graph: nsgkit.Graph) -> float:
        return eigenvalues_cost(graph) if graph.n_components == 1 else 0.0


@closed_form
class LaplacianEnergy(_LaplacianIndex):
    """The sum of |Laplacian eigenvalue - mean degree|."""

    name = "laplacian_energy"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        mean = 2 * graph.n_edges / max(graph.n_vertices, 1)
        return math.fsum(abs(_spectrum(graph) - mean))

    def of_union(self, parts: unions.Parts) -> float:
        """The mean degree is that of the whole union. Each part has one eigenvalue 0."""
        n = sum(copies * nsg.n_vertices for nsg, copies in parts.items())
        m = sum(copies * nsg.n_edges for nsg, copies in parts.items())
        total = sum(parts.values()) * 2 * m
        for nsg, copies in parts.items():
            degrees = nsg.cell_degrees
            for cell in range(len(degrees)):
                value, count = _eigenvalue(nsg.cells, degrees, cell)
                total += copies * count * abs(n * value - 2 * m)
        return total / n

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        cells = nsg.cells
        degrees = nsg.cell_degrees
        n = nsg.n_vertices
        m = nsg.n_edges
        total = (nsg.isolated + 1) * 2 * m
        for cell in range(len(cells)):
            value, count = _eigenvalue(cells, degrees, cell)
            total += count * abs(n * value - 2 * m)
        return total / n


@closed_form
class Kirchhoff(_ConnectedIndex):
    """The sum of the resistances between all pairs of vertices; inf if disconnected."""

    name = "kirchhoff"
    of_union = unions.if_connected

    def of_graph(self, graph: nsgkit.Graph) -> float:
        if graph.n_components > 1:
            return math.inf
        return math.fsum(graph.n_vertices / _spectrum(graph)[1:])

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """It is n times the sum of the reciprocals of the eigenvalues other than 0."""
        cells = nsg.cells
        degrees = nsg.cell_degrees
        total = 0.0
        for cell in range(len(cells)):
            value, count = _eigenvalue(cells, degrees, cell)
            total += count / value
        return math.inf if is_disconnected(nsg) else nsg.n_vertices * total


def _spectrum(graph: nsgkit.Graph) -> NDArray[np.float64]:
    """Return the Laplacian eigenvalues, ascending."""
    return -eigenvalues(graph, degree_weight=-1)


@shared
def _eigenvalue(cells: Any, degrees: Any, cell: int) -> tuple[int, int]:
    """Return a cell's Laplacian eigenvalue and how often it occurs. The first vertex gives 0.

    These are the conjugate of the degree sequence (Merris, 1994).
    """
    return degrees[cell] + cell % 2, cells[cell] - (0 if cell else 1)


@shared
def _tree_factor(cells: Any, degrees: Any, cell: int) -> tuple[int, int]:
    """The trees number the product of the eigenvalues but 0, over n, which is the last of them."""
    value, count = _eigenvalue(cells, degrees, cell)
    return value, count - (1 if cell == len(cells) - 1 else 0)


@closed_form
class SpanningTrees(nsgkit.Index):
    """The number of spanning trees, exactly. For a large graph, use `log_spanning_trees`."""

    name = "spanning_trees"
    of_union = unions.if_connected

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return determinant.count(graph) if graph.n_components == 1 else 0

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        if is_disconnected(nsg):
            return 0
        cells = nsg.cells
        degrees = nsg.cell_degrees
        trees = 1
        for cell in range(len(cells)):
            value, count = _tree_factor(cells, degrees, cell)
            trees *= value**count
        return trees

    def of_nsg(self, nsg: nsgkit.NSG) -> float:
        digits = LogSpanningTrees().of_nsg(nsg) / math.log(10)
        if digits > _MOST_DIGITS:
            raise nsgkit.TooLargeError(
                f"The number of spanning trees has {digits:.3g} digits. Use log_spanning_trees."
            )
        return SpanningTrees.formula(nsg)

    def cost(self, graph: nsgkit.Graph) -> float:
        return determinant.cost(graph) if graph.n_components == 1 else 0.0

    def logarithm(self) -> nsgkit.Index:
        return LogSpanningTrees()


@closed_form
class LogSpanningTrees(_ConnectedIndex):
    """The natural logarithm of the number of spanning trees; -inf if disconnected."""

    name = "log_spanning_trees"
    of_union = unions.if_connected

    def of_graph(self, graph: nsgkit.Graph) -> float:
        if graph.n_components != 1:
            return -math.inf
        if graph.n_edges < graph.n_vertices:
            return 0.0
        logarithms = map(math.log, _spectrum(graph)[1:])
        return math.fsum(logarithms) - math.log(graph.n_vertices)

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        cells = nsg.cells
        degrees = nsg.cell_degrees
        total = 0.0
        for cell in range(len(cells)):
            value, count = _tree_factor(cells, degrees, cell)
            total += count * math.log(value)
        return -math.inf if is_disconnected(nsg) else total

    def of_nsg_precisely(self, nsg: Any) -> Any:
        zero = 0 * nsg.n_vertices  # It makes the count a decimal, even if that is a plain 0 or 1.
        return (zero + SpanningTrees.formula(nsg)).ln()
