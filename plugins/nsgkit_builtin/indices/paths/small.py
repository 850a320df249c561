"""The distances of a small graph from matrix products, which need no compiling."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

import nsgkit

if TYPE_CHECKING:
    from nsgkit_builtin.indices.renumbering import Rows

# Single precision is exact here, as no number passes the square of this.
MOST_VERTICES = 300

_Matrix = NDArray[np.float32]


def sums(graph: nsgkit.Graph) -> tuple[int, int, int] | None:
    """Return Wiener, Szeged and Co-PI, or None if the graph is disconnected.

    On an edge, n_u - n_v is the difference between the ends' sums of distances, and n_u + n_v
    counts the vertices whose distances to the ends differ in parity.
    """
    n = graph.n_vertices
    adjacency = _adjacency(graph)
    distance = _distances(adjacency).astype(np.int64)
    if np.count_nonzero(distance) < n * (n - 1):
        return None
    totals = distance.sum(axis=1)
    odd = (distance & 1).astype(np.float32)
    u, v = adjacency.nonzero()  # Each edge twice.
    odd_to_first = (odd @ (1 - odd)).astype(np.int64)
    both = odd_to_first[u, v] + odd_to_first[v, u]
    gap = abs(totals[u] - totals[v])
    products = (both * both - gap * gap) // 4
    return int(totals.sum()) // 2, int(products.sum()) // 2, int(gap.sum()) // 2


def pair_counts(graph: "nsgkit.Graph | Rows") -> NDArray[np.int64]:
    """Count the ordered pairs at each distance. Those with no path count as at 0."""
    return np.bincount(_distances(_adjacency(graph)).astype(np.int64).ravel())


def seconds(n_vertices: int) -> float:
    """Predict the time of either."""
    return 1e-4 + 2e-10 * n_vertices**3


def _adjacency(graph: "nsgkit.Graph | Rows") -> _Matrix:
    n = graph.n_vertices
    matrix = np.zeros((n, n), np.float32)
    matrix[np.repeat(np.arange(n), np.diff(graph.offsets)), graph.neighbours] = 1
    return matrix


def _distances(adjacency: _Matrix) -> _Matrix:
    """Seidel's method, with 0 for no path: joining the vertices two apart halves each distance.

    A distance from u to v is odd if v's neighbours are on average nearer to u in that graph.
    """
    square = np.minimum(adjacency @ adjacency + adjacency, 1)
    np.fill_diagonal(square, 0)
    if (square == adjacency).all():
        return adjacency
    half = _distances(square)
    is_odd = half @ adjacency < half * adjacency.sum(axis=0)
    return np.where(is_odd, 2 * half - 1, 2 * half)
