"""The measures of nestedness. Their kernels are imported on use, since that loads numba."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit import options
from nsgkit_builtin.indices.closed_form import closed_form

_Stack = NDArray[np.int32]
_Sides = NDArray[np.int8] | None


class _Stacked(nsgkit.Index):
    """A measure for which one graph is a stack of one."""

    def of_graph(self, graph: nsgkit.Graph) -> float:
        if self.why_undefined(graph):
            return math.nan
        values = self.of_stack(graph.offsets[None], graph.neighbours[None], graph.sides)
        assert values is not None
        value: float = values[0].item()
        return value

    def cost(self, graph: nsgkit.Graph) -> float:
        return 1e-8 * (graph.n_vertices + graph.n_edges)


@closed_form
class NODF(_Stacked):
    """Nestedness by overlap and decreasing fill, from 0 to 100.

    It is the mean, over the pairs of rows and the pairs of columns, of the share of the emptier
    one's links that the fuller one has too. A pair of equal totals scores 0. In a one-mode
    network the pairs are of vertices, and an edge between the two is left out.
    """

    name = "nodf"
    nested_when = "higher"

    def why_undefined(self, graph: nsgkit.Graph | nsgkit.NSG) -> str:
        paired = _pairs(graph.n_vertices, _sides(graph))
        return "" if paired else "There is no pair of rows or of columns to compare."

    def of_stack(self, offsets: _Stack, neighbours: _Stack, sides: _Sides) -> NDArray[np.float64]:
        from nsgkit_builtin.indices.nestedness.overlap import overlaps

        pairs = _pairs(offsets.shape[1] - 1, sides)
        return 100 * overlaps(offsets, neighbours, sides is None) / (pairs or math.nan)

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """Unequal degrees score 1, unless the emptier has no edge, or one only to the fuller."""
        cells = nsg.cells
        n = nsg.n_vertices
        joined = n - nsg.isolated
        unequal = joined * joined
        for size in cells:
            unequal -= size * size
        if len(cells) and cells[0] == 1:  # It has the degree of the first clique.
            unequal -= 2 * cells[1]
        if unequal and cells[-1] == 1:
            unequal -= 2 * cells[-2]
        return 100 * unequal / (n * (n - 1)) if n > 1 else math.nan

    def cost(self, graph: nsgkit.Graph) -> float:
        if graph.sides is not None:
            return super().cost(graph)
        degrees = graph.degrees
        scanned = np.minimum(np.repeat(degrees, degrees), degrees[graph.neighbours]).sum()
        return super().cost(graph) + 5e-10 * float(scanned)


class Discrepancy(_Stacked):
    """The links beyond their row's total, with the columns by falling total and ties at best."""

    name = "discrepancy"
    nested_when = "lower"

    def why_undefined(self, graph: nsgkit.Graph | nsgkit.NSG) -> str:
        one_mode = _sides(graph) is None
        return "It needs the rows and columns of a two-mode network." if one_mode else ""

    def of_stack(self, offsets: _Stack, neighbours: _Stack, sides: _Sides) -> NDArray[Any] | None:
        from nsgkit_builtin.indices.nestedness.discrepancy import discrepancies

        return None if sides is None else discrepancies(offsets, neighbours, np.flatnonzero(sides))

    def of_nsg(self, nsg: nsgkit.NSG) -> float:
        return math.nan

    def cost(self, graph: nsgkit.Graph) -> float:
        """Only ties among the first columns, which some row's total reaches, take any search."""
        if graph.sides is None:
            return 0.0
        totals = np.sort(graph.degrees[graph.sides == 1])[::-1]
        tied = np.bincount(totals)
        reached = np.unique(totals[: graph.degrees[graph.sides == 0].max(initial=0)])
        work = tied[reached] * reached @ np.minimum(tied[reached], reached + 20.0)
        return super().cost(graph) + 1e-7 * float(work)


@closed_form
@attrs.frozen
class MajorizationGap(_Stacked):
    """How far the degrees are from an NSG's: half of what they lack of their corrected conjugate.

    Attributes:
        per_edge: Divide by the number of edges.
    """

    name = "majorization_gap"
    nested_when = "lower"

    per_edge: bool = options.flag(True)

    def why_undefined(self, graph: nsgkit.Graph | nsgkit.NSG) -> str:
        return "" if _sides(graph) is None else "It is defined only for a one-mode network."

    def of_stack(self, offsets: _Stack, neighbours: _Stack, sides: _Sides) -> NDArray[np.float64]:
        gaps = np.array([_gap(degrees) for degrees in np.diff(offsets)])
        return gaps / max(neighbours.shape[1] / 2, 1) if self.per_edge else gaps

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        return 0.0


def _sides(graph: nsgkit.Graph | nsgkit.NSG) -> _Sides:
    return graph.sides if isinstance(graph, nsgkit.Graph) else None


def _pairs(n_vertices: int, sides: _Sides) -> int:
    columns = 0 if sides is None else int(np.count_nonzero(sides))
    return math.comb(n_vertices - columns, 2) + math.comb(columns, 2)


def _gap(degrees: NDArray[np.int32]) -> float:
    """With degrees falling, the conjugate at k counts earlier ones from k - 1 and later from k."""
    n = len(degrees)
    rising = np.sort(degrees)
    k = np.arange(1, n + 1)
    at_least = n - np.searchsorted(rising, np.arange(n + 1))
    conjugate = np.minimum(at_least[:-1], k - 1) + np.maximum(at_least[1:] - k, 0)
    return float(np.maximum(conjugate - rising[::-1], 0).sum() / 2)
