"""The indices that depend only on the degrees. They are too cheap to need estimating."""

import math
from typing import Any

import attrs
import numpy as np

import nsgkit
from nsgkit.options import check_number
from nsgkit_builtin.indices import unions
from nsgkit_builtin.indices.closed_form import closed_form


class _Quick(nsgkit.Index):
    def estimate(
        self, graph: nsgkit.Graph, rng: np.random.Generator, accuracy: float
    ) -> nsgkit.Estimate:
        value = self.of_graph(graph)
        return nsgkit.Estimate(value, value, value)

    def cost(self, graph: nsgkit.Graph) -> float:
        return 4e-9 * len(graph.neighbours)


@closed_form
class Entropy(_Quick):
    """The base-2 logarithm of the number of edges."""

    name = "entropy"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return Entropy.formula(graph)

    def of_union(self, parts: unions.Parts) -> float:
        n_edges = sum(count * nsg.n_edges for nsg, count in parts.items())
        return math.log2(n_edges) if n_edges else -math.inf

    @staticmethod
    def formula(nsg: nsgkit.NSG | nsgkit.Graph) -> float:
        m = nsg.n_edges
        return math.log2(m) if m else -math.inf


@closed_form
class Randic(_Quick):
    """The sum over the edges uv of 1 / sqrt(degree(u) degree(v))."""

    name = "randic"
    of_union = unions.summed

    def of_graph(self, graph: nsgkit.Graph) -> float:
        degrees = graph.degrees.astype(float)
        terms = np.repeat(degrees, graph.degrees)  # One for each end of each edge.
        terms *= degrees[graph.neighbours]
        np.sqrt(terms, out=terms)
        np.reciprocal(terms, out=terms)
        return float(terms.sum() / 2)

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """A clique's edges lie within it, or lead to any of the earlier vertices."""
        cells = nsg.cells
        degrees = nsg.cell_degrees
        total = earlier = 0.0
        for cell in range(len(cells)):
            size = cells[cell]
            degree = degrees[cell]
            weight = size / degree**0.5
            if cell % 2:
                total += weight * earlier + size * (size - 1) / (2 * degree)
            earlier += weight
        return total


class FirstZagreb(nsgkit.DegreeIndex):
    """The sum of the squares of the degrees."""

    name = "first_zagreb"

    def of_edge(self, low: int, high: int) -> float:
        return low + high


class SecondZagreb(nsgkit.DegreeIndex):
    """The sum over the edges of the product of their degrees."""

    name = "second_zagreb"

    def of_edge(self, low: int, high: int) -> float:
        return low * high


class Forgotten(nsgkit.DegreeIndex):
    """The sum of the cubes of the degrees."""

    name = "forgotten"

    def of_edge(self, low: int, high: int) -> float:
        return low * low + high * high


class AtomBondConnectivity(nsgkit.DegreeIndex):
    """The sum of sqrt((a + b - 2) / (a b)) over the edges, whose degrees are a and b."""

    name = "abc"

    def of_edge(self, low: int, high: int) -> Any:
        return ((low + high - 2) / (low * high)) ** 0.5


class GeometricArithmetic(nsgkit.DegreeIndex):
    """The sum over the edges of the geometric mean of their degrees over the arithmetic mean."""

    name = "geometric_arithmetic"

    def of_edge(self, low: int, high: int) -> Any:
        return 2 * (low * high) ** 0.5 / (low + high)


class Harmonic(nsgkit.DegreeIndex):
    """The sum of 2 / (a + b) over the edges, whose degrees are a and b."""

    name = "harmonic"

    def of_edge(self, low: int, high: int) -> float:
        return 2 / (low + high)


class SumConnectivity(nsgkit.DegreeIndex):
    """The sum of 1 / sqrt(a + b) over the edges, whose degrees are a and b."""

    name = "sum_connectivity"

    def of_edge(self, low: int, high: int) -> Any:
        return 1 / (low + high) ** 0.5


class Sombor(nsgkit.DegreeIndex):
    """The sum of sqrt(a^2 + b^2) over the edges, whose degrees are a and b."""

    name = "sombor"

    def of_edge(self, low: int, high: int) -> Any:
        return (low * low + high * high) ** 0.5


def _to_exponent(value: object) -> float:
    """Keep a whole exponent an int, so that a sum of whole numbers stays exact."""
    number = check_number("alpha", value, above=-20, most=20)
    return int(number) if number.is_integer() and number >= 0 else number


@attrs.frozen
class GeneralRandic(nsgkit.DegreeIndex):
    """The sum over the edges of the product of their degrees, to the power alpha."""

    name = "general_randic"

    alpha: float = attrs.field(default=-0.5, converter=_to_exponent)

    def of_edge(self, low: int, high: int) -> Any:
        return (low * high) ** self.alpha
