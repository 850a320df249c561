"""Long, thin components, such as paths and rings, whose matrices can be made narrow bands."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.twins import find_twins
from nsgkit.graphs.graph import Graph

_LEAST = 2000  # Up to this order, LAPACK is quicker than compiling.
_MOST = 50_000  # Above this, even a band takes minutes.
_ASPECT = 50  # A band is quicker than a dense matrix if it is so many times longer than wide.


class Band(NamedTuple):
    """A component's classes of twins, in an order that keeps neighbours close.

    Attributes:
        classes: The classes, in that order.
        rows: Where each edge between classes starts.
        depths: How much further on it ends.
    """

    classes: NDArray[np.int64]
    rows: NDArray[np.int32]
    depths: NDArray[np.int32]

    @property
    def seconds(self) -> float:
        """The predicted time of `eigenvalues`."""
        return 1e-9 * (25 + 1.5 * int(self.depths.max())) * len(self.classes) ** 2

    def eigenvalues(
        self, sizes: NDArray[np.int64], diagonal: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """Return the quotient's eigenvalues, from the sizes and diagonal entries of all classes."""
        from nsgkit.eigen.banded import diagonalise

        band = np.zeros((len(self.classes), self.depths.max() + 1))
        roots = np.sqrt(sizes[self.classes])
        band[:, 0] = diagonal[self.classes]
        band[self.rows, self.depths] = roots[self.rows] * roots[self.rows + self.depths]
        values = np.empty(len(band))
        for _ in diagonalise(band, values, rows=np.empty((len(band), 0))):
            pass
        return values


def find_bands(graph: Graph) -> dict[int, Band]:
    """Return the components that the reverse Cuthill-McKee order makes narrow enough."""
    from scipy.sparse import triu
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    leaders = graph.derived(find_twins).leaders
    components = graph.components[leaders]
    orders = np.bincount(components)
    arcs = np.bincount(components, graph.degrees[leaders])
    arcs_fit_a_band = arcs * _ASPECT < 2 * orders**2
    hopeful = np.flatnonzero((orders > _LEAST) & (orders <= _MOST) & arcs_fit_a_band)
    if not len(hopeful):
        return {}
    adjacency = graph.adjacency()
    bands = {}
    for component in hopeful.tolist():
        classes = np.flatnonzero(components == component)
        quotient = adjacency[leaders[classes]][:, leaders[classes]]
        order = reverse_cuthill_mckee(quotient, symmetric_mode=True)
        rows, columns = triu(quotient[order][:, order]).nonzero()
        if (columns - rows).max() * _ASPECT <= len(classes):
            bands[component] = Band(classes[order], rows, columns - rows)
    return bands
