"""What the pictures of a result need to know of the network, in bounded space."""

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen import extreme_eigenvalues
from nsgkit.graphs.graph import Graph
from nsgkit.results.assignment import Assignment, ranking
from nsgkit.support.errors import TooLargeError

_MOST_DRAWN_SINGLY, _MOST_BINS = 200, 128
_EIGENVALUES_AT_EACH_END = 24


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Portrait:
    """The ends of a network's spectrum, and its adjacency matrix in blocks.

    Vertices are ranked by their cells, from the highest NSG degree to the lowest.

    Attributes:
        top: The largest eigenvalues, descending: the whole spectrum, for a small network.
        bottom: The smallest eigenvalues, ascending. Empty if `top` holds them all.
        bounds: The ranks at which blocks start, and n. Blocks hold one vertex each in a small
            network, and grow geometrically in a large one.
        counts: The number of ones in each block of the adjacency matrix.
    """

    top: NDArray[np.float64]
    bottom: NDArray[np.float64]
    bounds: NDArray[np.int64]
    counts: NDArray[np.int64]


def portray(graph: Graph, assignment: Assignment, *, spectrum: bool = True) -> Portrait:
    """Summarise a network in the order of an assignment."""
    order, ranked = graph.n_vertices, ranking(assignment, graph)
    bounds = np.arange(order + 1)
    if order > _MOST_DRAWN_SINGLY:
        bounds = np.unique(np.geomspace(1, order + 1, _MOST_BINS + 1).round().astype(int)) - 1
    n_bins, block = len(bounds) - 1, np.empty(order, dtype=np.int64)
    block[ranked] = np.repeat(np.arange(n_bins), np.diff(bounds))
    tails, heads = block[graph.edges()].T
    counts = np.bincount(tails * n_bins + heads, minlength=n_bins**2).reshape(n_bins, n_bins)
    top, bottom = graph.derived(_spectrum_ends) if spectrum else (np.empty(0), np.empty(0))
    return Portrait(top=top, bottom=bottom, bounds=bounds, counts=counts + counts.T)


def _spectrum_ends(graph: Graph) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    try:
        ends = extreme_eigenvalues(graph, _EIGENVALUES_AT_EACH_END, _EIGENVALUES_AT_EACH_END)
    except TooLargeError:  # A picture must never cost a user their result.
        return np.empty(0), np.empty(0)
    return ends.top, ends.bottom[: graph.n_vertices - len(ends.top)]
