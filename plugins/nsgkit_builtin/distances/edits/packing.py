"""A lower bound for a nearly nested network: obstructions that share no pair of vertices.

An obstruction is two edges ab and dc where ac and db are missing. Each needs an edit of its own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit_builtin.distances.edits.bits import Bits, discard, first_vertex, packed, without_first
from nsgkit_builtin.distances.edits.network import ROW, Layout, Network

MOST_VERTICES = 5000  # The work grows as their cube, and at this size takes seconds.


class _Pairs(NamedTuple):
    """For each vertex: its unused edges, its unused missing edges, and the layout's edits."""

    edges: Bits
    gaps: Bits
    edits: Bits


def packed_obstructions(network: Network, layout: Layout) -> int:
    """Pack greedily, starting with those that hold just one of the layout's edits."""
    linked = np.flatnonzero(network.degrees).astype(np.int32)
    in_network = network.matrix(linked)
    keys = layout.all_keys(network.n_vertices)[linked]
    in_layout = np.minimum.outer(keys, keys) & 1 == 1
    np.fill_diagonal(in_layout, False)
    missing = ~in_network
    np.fill_diagonal(missing, False)
    pairs = _Pairs(packed(in_network), packed(missing), packed(in_network != in_layout))

    ranked = np.argsort(-in_layout.sum(axis=1), kind="stable")
    leaders = ranked[network.roles[linked[ranked]] != ROW]
    sparing = _pack(pairs, leaders, True)
    return sparing + _pack(pairs, leaders, False)


@lean
def _pack(pairs: _Pairs, leaders: NDArray[np.int64], spares_edits: bool) -> int:
    """Try each two leaders as a and d, beginning with those whose degrees differ most."""
    found = 0
    for apart in range(len(leaders) - 1, 0, -1):
        for rank in range(len(leaders) - apart):
            found += _pack_between(pairs, leaders[rank], leaders[rank + apart], spares_edits)
    return found


@inline
def _pack_between(pairs: _Pairs, a: int, d: int, spares_edits: bool) -> int:
    """Match each vertex c that only d is joined to with a vertex b that only a is joined to."""
    edges, gaps, edits = pairs
    words = edges.shape[1]
    found = 0
    word_b = 0
    for word_c in range(words):
        choices_c = edges[d, word_c] & gaps[a, word_c]
        if spares_edits:
            choices_c &= edits[a, word_c] ^ edits[d, word_c]
        while choices_c and word_b < words:
            choices_b = edges[a, word_b] & gaps[d, word_b]
            if spares_edits:
                choices_b &= ~edits[a, word_b]
            if not choices_b:
                word_b += 1
                continue
            b = first_vertex(choices_b, word_b)
            c = first_vertex(choices_c, word_c)
            _use(edges, a, b)
            _use(edges, d, c)
            _use(gaps, a, c)
            _use(gaps, d, b)
            choices_c = without_first(choices_c)
            found += 1
    return found


@inline
def _use(unused: Bits, first: int, second: int) -> None:
    discard(unused[first], second)
    discard(unused[second], first)
