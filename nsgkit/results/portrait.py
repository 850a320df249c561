"""What the pictures of a result need to know of the network, in bounded space."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen import extreme_eigenvalues
from nsgkit.graphs.graph import Graph
from nsgkit.results.assignment import Assignment, ranking
from nsgkit.support.errors import TooLargeError

MOST_DRAWN_SINGLY = 200  # Vertices. Beyond this, an entry of the matrix is too small to see.
MOST_BLOCKS = 128
_EIGENVALUES_AT_EACH_END = 24


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Portrait:
    """The ends of a network's spectrum, and its adjacency matrix in blocks.

    Vertices are ranked by their cells, from the highest NSG degree to the lowest. In a two-mode
    assignment, all the rows come before the columns.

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
    ranked = ranking(assignment, graph)
    if assignment.sides is None:
        bounds = _block_bounds(graph.n_vertices, MOST_BLOCKS)
    else:
        ranked = ranked[np.argsort(assignment.sides[ranked], kind="stable")]
        n_rows = int(np.count_nonzero(assignment.sides == 0))
        of_rows = _block_bounds(n_rows, MOST_BLOCKS // 2)
        of_columns = _block_bounds(graph.n_vertices - n_rows, MOST_BLOCKS // 2)
        bounds = np.concatenate([of_rows, n_rows + of_columns[1:]])
    top = bottom = np.empty(0)
    if spectrum:
        top, bottom = graph.derived(_spectrum_ends)
    counts = block_counts(graph.edges(), ranked, bounds)
    return Portrait(top=top, bottom=bottom, bounds=bounds, counts=counts)


def block_counts(
    edges: NDArray[Any], ranked: NDArray[Any], bounds: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Count the ones in each block of an adjacency matrix whose vertices are in this order."""
    n_blocks = len(bounds) - 1
    block = np.empty(len(ranked), dtype=np.int64)
    block[ranked] = np.repeat(np.arange(n_blocks), np.diff(bounds))
    tails, heads = block[edges].T
    one_way = np.bincount(tails * n_blocks + heads, minlength=n_blocks**2)
    one_way = one_way.reshape(n_blocks, n_blocks)
    return one_way + one_way.T


def _block_bounds(n_ranks: int, most_blocks: int) -> NDArray[np.int64]:
    if n_ranks <= MOST_DRAWN_SINGLY:
        return np.arange(n_ranks + 1)
    return np.unique(np.geomspace(1, n_ranks + 1, most_blocks + 1).round().astype(np.int64)) - 1


def _spectrum_ends(graph: Graph) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    try:
        ends = extreme_eigenvalues(graph, _EIGENVALUES_AT_EACH_END, _EIGENVALUES_AT_EACH_END)
    except TooLargeError:  # A picture must never cost a user their result.
        return np.empty(0), np.empty(0)
    return ends.top, ends.bottom[: graph.n_vertices - len(ends.top)]
