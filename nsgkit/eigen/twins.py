"""Finding twins: vertices with the same neighbours, not counting each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.layout import rows_of
from nsgkit.graphs.graph import Graph

_Integers = NDArray[np.int64]

_ARCS_AT_ONCE = 2**20


class Twins(NamedTuple):
    """A graph's classes of twins.

    Attributes:
        leaders: One vertex of each class.
        sizes: The number of vertices in each class.
        loops: The number of neighbours that each of them has in its own class.
    """

    leaders: _Integers
    sizes: _Integers
    loops: _Integers


def find_twins(graph: Graph) -> Twins:
    """Sort the vertices by a hash of their neighbourhoods, and check each against the last."""
    n, joined = graph.n_vertices, graph.degrees > 0
    keys = np.random.default_rng(0).integers(2**62, size=n)
    open_hashes = np.zeros(n, np.int64)
    open_hashes[joined] = np.add.reduceat(keys[graph.neighbours], graph.offsets[:-1][joined])

    leader, adjacent, bits = np.arange(n), np.zeros(n, bool), n.bit_length()
    for closed, hashes in enumerate([open_hashes, open_hashes + keys]):
        ranked, order = np.divmod(np.sort(hashes << bits | np.arange(n)), 1 << bits)
        alike = np.flatnonzero((np.diff(ranked) == 0) & (np.diff(graph.degrees[order]) == 0)) + 1
        alike = alike[_are_twins(graph, order[alike - 1], order[alike], bool(closed))]
        first = np.arange(n)
        first[alike] = 0
        leader[order[alike]] = order[np.maximum.accumulate(first)[alike]]
        adjacent[leader[order[alike]]] = closed

    leaders = np.flatnonzero(leader == np.arange(n))
    sizes = np.bincount(leader)[leaders]
    return Twins(leaders, sizes, (sizes - 1) * adjacent[leaders])


def _are_twins(graph: Graph, us: _Integers, vs: _Integers, adjacent: bool) -> NDArray[np.bool_]:
    """Compare the rows of pairs of equal degree. Adjacent twins each leave out the other."""
    same, arcs = np.ones(len(us), bool), graph.degrees[us].cumsum()
    cuts = np.flatnonzero(np.diff(arcs // _ARCS_AT_ONCE)) + 1
    for pairs in np.split(np.arange(len(us)), cuts):
        owners = np.repeat(pairs, graph.degrees[us[pairs]])
        left, right = rows_of(graph, us[pairs]), rows_of(graph, vs[pairs])
        if adjacent:
            to_v, to_u = left == vs[owners], right == us[owners]
            same[pairs] = False
            same[owners[to_v]] = True
            left, right, owners = left[~to_v], right[~to_u], owners[~to_v]
        same[owners[left != right]] = False
    return same
