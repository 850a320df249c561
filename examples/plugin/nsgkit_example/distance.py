"""A distance, with its definition in Python and a compiled form of it."""

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import jit


@attrs.frozen
class DegreeGap(nsgkit.Distance):
    """The sum of the absolute differences between the sorted degree sequences."""

    name = "degree_gap"

    compiled: bool = nsgkit.options.flag(True)

    def bind(self, graph: nsgkit.Graph) -> nsgkit.BoundDistance:
        return BoundDegreeGap(np.sort(graph.degrees)[::-1], self.compiled)


@attrs.frozen(eq=False)
class BoundDegreeGap(nsgkit.BoundDistance):
    """The distance to one network, whose degrees are held in descending order."""

    degrees: NDArray[np.int64]
    compiled: bool

    def __call__(self, nsg: nsgkit.NSG) -> float:
        return float(np.abs(np.sort(nsg.degrees)[::-1] - self.degrees).sum())

    def kernel(self) -> nsgkit.DistanceKernel | None:
        return nsgkit.DistanceKernel(degree_gap, self.degrees) if self.compiled else None


@jit
def degree_gap(
    cells: NDArray[np.int64], limit: float, degrees: NDArray[np.float64], work: NDArray[np.float64]
) -> float:
    """Compare each cell's degree with the network's degrees of the same ranks.

    By falling degree, the cliques come first, from the last to the first, and then the co-cliques,
    from the first to the last. So the cells met so far hold the ranks from `top` up to `bottom`.
    """
    later_cliques = cells[1::2].sum()  # The vertices in this level's clique and those after it.
    top = later_cliques
    bottom = later_cliques
    gap = 0.0
    for level in range(len(cells) // 2):
        coclique = cells[2 * level]
        clique = cells[2 * level + 1]
        for rank in range(bottom, bottom + coclique):
            gap += abs(degrees[rank] - later_cliques)
        bottom += coclique
        for rank in range(top - clique, top):
            gap += abs(degrees[rank] - (bottom - 1))
        top -= clique
        later_cliques -= clique
        if gap > limit:  # The step is rejected whatever the rest adds.
            return gap
    return gap + degrees[bottom:].sum()  # The remaining vertices are isolated.
