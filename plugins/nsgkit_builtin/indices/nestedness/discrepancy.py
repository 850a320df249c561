"""The least discrepancy over the orders of tied columns.

A link is out of place when its column's position, from 0, is at least its row's total. So the row
totals cut a group of tied columns' positions into bands, and a column costs more the later its
band. Filling the bands is a flow of least cost, with at most one arc for each link.
"""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit
from nsgkit_builtin.indices.nestedness.flow import ARC_FIELDS, NO_ARC, add_arc, cheapest_flow

_Rows = NDArray[np.int32]
_Integers = NDArray[np.int64]

_END = -1  # Of a linked list.


@jit
def discrepancies(offsets: _Rows, neighbours: _Rows, columns: _Integers) -> _Integers:
    """Return the discrepancy of each graph in a stack."""
    counts = np.zeros(len(offsets), np.int64)
    n = offsets.shape[1] - 1
    first = np.empty(n + 1, np.int64)  # These two link the columns of each total into a list.
    following = np.empty(n, np.int64)
    group = np.empty(n, np.int64)
    band = np.empty(n + 1, np.int64)
    for k in range(len(offsets)):
        ends = offsets[k]
        first[:] = _END
        for column in columns:
            total = ends[column + 1] - ends[column]
            following[column] = first[total]
            first[total] = column
        start = 0
        for total in range(n, 0, -1):
            size = 0
            column = first[total]
            while column != _END:
                group[size] = column
                size += 1
                column = following[column]
            if size:
                counts[k] += _least_in_group(ends, neighbours[k], group[:size], start, band[:size])
            start += size
    return counts


@jit
def _least_in_group(
    ends: _Rows, heads: _Rows, group: _Integers, start: int, band: _Integers
) -> int:
    """Return the fewest links out of place in tied columns whose positions begin at `start`.

    A link's deadline is the first of the group's positions at which it is out of place. Each
    deadline starts a new band, and `band` gets that of each position.
    """
    lost = 0
    at_stake = 0
    band[:] = 0
    for column in group:
        for row in heads[ends[column] : ends[column + 1]]:
            deadline = ends[row + 1] - ends[row] - start
            if deadline <= 0:
                lost += 1
            elif deadline < len(group):
                at_stake += 1
                band[deadline] = 1
    if not at_stake:
        return lost
    for position in range(1, len(group)):
        band[position] += band[position - 1]
    arcs, latest = _network(ends, heads, group, start, band, at_stake)
    return lost + cheapest_flow(arcs, latest, len(group))


@inline
def _network(
    ends: _Rows, heads: _Rows, group: _Integers, start: int, band: _Integers, at_stake: int
) -> tuple[_Rows, _Integers]:
    """The nodes are the columns, the bands and the sink. A column may take an earlier band free."""
    size = len(group)
    n_bands = band[-1] + 1
    sink = size + n_bands
    arcs = np.empty((2 * (at_stake + size + 2 * n_bands), ARC_FIELDS), np.int32)
    latest = np.full(sink + 1, NO_ARC)
    n_arcs = 0

    expiring = np.zeros(n_bands, np.int64)  # A column's links that are in place up to each band.
    for node, column in enumerate(group):
        for row in heads[ends[column] : ends[column + 1]]:
            deadline = ends[row + 1] - ends[row] - start
            if 0 < deadline < size:
                expiring[band[deadline] - 1] += 1
        cost = 0
        for b in range(n_bands):
            if expiring[b] or b == n_bands - 1:
                n_arcs = add_arc(arcs, latest, n_arcs, node, size + b, 1, cost)
                cost += expiring[b]
                expiring[b] = 0

    positions = np.zeros(n_bands, np.int64)
    for b in band:
        positions[b] += 1
    for b in range(n_bands):  # The arc that is added last is tried first.
        if b:
            n_arcs = add_arc(arcs, latest, n_arcs, size + b, size + b - 1, size, 0)
        n_arcs = add_arc(arcs, latest, n_arcs, size + b, sink, positions[b], 0)
    return arcs, latest
