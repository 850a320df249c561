"""Long, thin components, such as paths and rings, whose matrices can be made narrow bands."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.twins import find_twins
from nsgkit.graphs.graph import Graph

# Orders: below, LAPACK is quicker than compiling; above, even a band takes minutes.
_LEAST, _MOST = 2000, 50_000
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
        band[:, 0] = values = diagonal[self.classes]
        band[self.rows, self.depths] = roots[self.rows] * roots[self.rows + self.depths]
        list(diagonalise(band, values, np.empty((len(band), 0))))
        return values


def find_bands(graph: Graph) -> dict[int, Band]:
    """Return the components that the reverse Cuthill-McKee order makes narrow enough."""
    from scipy.sparse import triu
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    leaders = graph.derived(find_twins).leaders
    components = graph.components[leaders]
    orders, arcs = np.bincount(components), np.bincount(components, graph.degrees[leaders])
    hopeful = np.flatnonzero(
        (orders > _LEAST) & (orders <= _MOST) & (arcs * _ASPECT < 2 * orders**2)
    )
    if not len(hopeful):
        return {}
    adjacency, bands = graph.adjacency(), {}
    for component in hopeful.tolist():
        classes = np.flatnonzero(components == component)
        quotient = adjacency[leaders[classes]][:, leaders[classes]]
        order = reverse_cuthill_mckee(quotient, symmetric_mode=True)
        rows, columns = triu(quotient[order][:, order]).nonzero()
        if (columns - rows).max() * _ASPECT <= len(classes):
            bands[component] = Band(classes[order], rows, columns - rows)
    return bands
