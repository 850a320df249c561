"""The closest NSG of a small network, by dynamic programming over all sets of vertices.

In an NSG some vertex dominates the rest or has no edge, and the rest are an NSG again. A set is
one word of bits, and that word is its place in the table of best gains.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import lean
from nsgkit_builtin.distances.edits.bits import Bits, count, first_vertex, packed, without_first
from nsgkit_builtin.distances.edits.network import ROW, Layout, Network, peeled

_SLICE = 2**20  # So many sets take some hundredths of a second, after which a user can stop.


class _Table(NamedTuple):
    """The best gain of each set, and what it is worked out from.

    Attributes:
        edges: The neighbours of each vertex that may dominate.
        partners: The vertices that it would be joined to. A row has neither.
        best: For each set, the gain of the best NSG on it.
    """

    edges: Bits
    partners: Bits
    best: NDArray[np.int16]


class _Top(NamedTuple):
    """A vertex that might come last in a set, and the best gain of the set if it does."""

    gain: int
    vertex: int
    dominates: bool


def closest(network: Network, connected: bool) -> Iterator[Layout | None]:
    """Yield None after each slice of the sets, and at last an optimal layout."""
    table = _blank_table(network)
    n_sets = len(table.best)
    for first in range(0, n_sets, _SLICE):
        _fill(table, first, min(first + _SLICE, n_sets))
        yield None

    left = n_sets - 1
    tops: list[_Top] = []
    while left:
        tops.append(max(_tops(table, left, is_apex=connected and not tops)))
        left ^= 1 << tops[-1].vertex
    order = np.array([top.vertex for top in tops])
    bits = np.array([top.dominates for top in tops])
    yield peeled(network, order, bits, connected)


def _blank_table(network: Network) -> _Table:
    order = network.n_vertices
    roles = network.roles
    may_dominate = (roles != ROW)[:, None]
    edges = network.matrix(np.arange(order, dtype=np.int32))
    pairs = np.not_equal.outer(roles, roles) if network.two_mode else ~np.eye(order, dtype=bool)
    return _Table(
        edges=packed(edges & may_dominate).ravel(),
        partners=packed(pairs & may_dominate).ravel(),
        best=np.zeros(2**order, np.int16),
    )


def _tops(table: _Table, members: int, is_apex: bool) -> Iterator[_Top]:
    for vertex in range(len(table.edges)):
        others = members & ~(1 << vertex)
        if others == members:
            continue
        kept = (int(table.edges[vertex]) & others).bit_count()
        own_gain = 2 * kept - (int(table.partners[vertex]) & others).bit_count()
        if is_apex or own_gain > 0:
            yield _Top(int(table.best[others]) + own_gain, vertex, dominates=True)
        else:
            yield _Top(int(table.best[others]), vertex, dominates=False)


@lean
def _fill(table: _Table, first: int, end: int) -> None:
    edges, partners, best = table
    for number in range(first, end):
        members = np.uint64(number)
        untried = members
        most = 0
        while untried:
            top = first_vertex(untried, 0)
            untried = without_first(untried)
            own_gain = 2 * count(edges[top] & members) - count(partners[top] & members)
            others = number ^ (1 << top)
            most = max(most, best[others] + max(own_gain, 0))
        best[number] = most
