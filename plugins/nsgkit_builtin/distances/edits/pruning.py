"""What is still possible below a node of the branch and bound. `branching` explains the terms."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline
from nsgkit_builtin.distances.edits.bits import (
    Bits,
    Vertices,
    common,
    discard,
    first_vertex,
    without_first,
)

_Integers = NDArray[np.int64]

IMPOSSIBLE = -1


class Scratch(NamedTuple):
    """Room for the work on one node.

    Attributes:
        members: The vertices that may be in T.
        shares: For each of those, twice what it can add to the gain of T.
        tally: How many vertices have each share. Between nodes, those above 0 are cleared.
    """

    members: Vertices
    shares: _Integers
    tally: _Integers

    @classmethod
    def for_vertices(cls, count: int) -> Self:
        """Make room for a network of so many vertices. No share passes a degree."""
        return cls(
            members=np.zeros(count, np.uint32),
            shares=np.zeros(count, np.int64),
            tally=np.zeros(count, np.int64),
        )


@inline
def drop_hopeless(rows: Bits, alive: Bits, deficits: _Integers, scratch: Scratch, size: int) -> int:
    """Drop each of `size` members that has too few neighbours left to make up its deficit.

    This returns how many stay. The share of each is half of each of its edges, less its deficit.
    """
    members = scratch.members
    while True:
        kept = 0
        for vertex in members[:size]:
            degree = common(rows[vertex], alive)
            if degree > deficits[vertex]:
                scratch.shares[vertex] = degree - 2 * deficits[vertex]
                members[kept] = vertex
                kept += 1
            else:
                discard(alive, vertex)
        if kept == size:
            return size
        size = kept


@inline
def fewest_to_gain(need: int, rows: Bits, alive: Bits, scratch: Scratch, size: int) -> int:
    """Return how many of `size` members T must have to gain `need`, or `IMPOSSIBLE`.

    However each edge is shared between its ends, T gains at most the sum of its shares.
    """
    members = scratch.members[:size]
    for vertex in members:
        if scratch.shares[vertex] < 0:
            _pay_debt(rows[vertex], alive, scratch.shares, vertex)
    return _fewest_shares(2 * need, members, scratch.shares, scratch.tally)


@inline
def _pay_debt(neighbours: Bits, alive: Bits, shares: _Integers, debtor: int) -> None:
    """Give a vertex whole edges from neighbours in credit. Up to 0, that only lowers the bound."""
    for place in range(len(alive)):
        rest = neighbours[place] & alive[place]
        while rest and shares[debtor] < 0:
            neighbour = first_vertex(rest, place)
            rest = without_first(rest)
            if shares[neighbour] > 0:
                shares[neighbour] -= 1
                shares[debtor] += 1


@inline
def _fewest_shares(wanted: int, members: Vertices, shares: _Integers, tally: _Integers) -> int:
    """Take the largest shares until they add up to `wanted`, and count them."""
    largest = 0
    for vertex in members:
        share = max(shares[vertex], 0)
        tally[share] += 1
        largest = max(largest, share)
    fewest = 0
    for share in range(largest, 0, -1):
        if wanted > 0:
            taken = min(tally[share], (wanted + share - 1) // share)
            fewest += taken
            wanted -= taken * share
        tally[share] = 0
    return IMPOSSIBLE if wanted > 0 else fewest
