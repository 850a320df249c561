"""Finding twins: vertices with the same neighbours, not counting each other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.rows import reduce_rows, rows_of
from nsgkit.graphs.graph import Graph

_Integers = NDArray[np.int64]

_ARCS_AT_ONCE = 2**20  # This bounds the memory of a comparison.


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
    n = graph.n_vertices
    keys = np.random.default_rng(0).integers(2**62, size=n)
    hashes = reduce_rows(np.add, graph, keys)
    # No vertex has twins of both kinds, so in at least one of these it leads itself.
    apart = _leaders(graph, hashes, adjacent=False)
    together = _leaders(graph, hashes + keys, adjacent=True)
    leader = np.minimum(apart, together)

    leaders = np.flatnonzero(leader == np.arange(n))
    sizes = np.bincount(leader)[leaders]
    loops = np.bincount(together, minlength=n)[leaders] - 1
    return Twins(leaders, sizes, loops)


def _leaders(graph: Graph, hashes: _Integers, adjacent: bool) -> _Integers:
    """Return for each vertex the first of its twins of one kind, which may be itself."""
    n = graph.n_vertices
    bits = n.bit_length()  # A vertex rides in its hash's low bits, since a plain sort is quickest.
    packed = np.sort((hashes << bits) | np.arange(n))
    order = packed & ((1 << bits) - 1)
    look_alike = (np.diff(packed >> bits) == 0) & (np.diff(graph.degrees[order]) == 0)
    followers = np.flatnonzero(look_alike) + 1
    followers = followers[_are_twins(graph, order[followers - 1], order[followers], adjacent)]
    run_starts = np.arange(n)
    run_starts[followers] = 0
    leader = np.arange(n)
    leader[order[followers]] = order[np.maximum.accumulate(run_starts)[followers]]
    return leader


def _are_twins(graph: Graph, us: _Integers, vs: _Integers, adjacent: bool) -> NDArray[np.bool_]:
    """Compare the rows of pairs of equal degree. Adjacent twins each leave out the other."""
    same = np.ones(len(us), bool)
    arcs = graph.degrees[us].cumsum()
    cuts = np.flatnonzero(np.diff(arcs // _ARCS_AT_ONCE)) + 1
    for pairs in np.split(np.arange(len(us)), cuts):
        owners = np.repeat(pairs, graph.degrees[us[pairs]])
        left = rows_of(graph, us[pairs])
        right = rows_of(graph, vs[pairs])
        if adjacent:
            to_v = left == vs[owners]
            to_u = right == us[owners]
            same[pairs] = False
            same[owners[to_v]] = True
            left = left[~to_v]
            right = right[~to_u]
            owners = owners[~to_v]
        same[owners[left != right]] = False
    return same
