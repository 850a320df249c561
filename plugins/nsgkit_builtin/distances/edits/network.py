"""The network as the search sees it, and an NSG laid on its vertices.

Take an NSG apart from the top, and each vertex in turn either dominates all that are left or has
no edge to them. Those that dominate are the *core* c_0, c_1, ... Give c_i the *key* 2i + 1, and a
vertex that is joined to the first i of the core and no more the key 2i. Two vertices are joined
when the lower of their keys is odd.

Count +1 for each of the NSG's edges that the network has, and -1 for each that it lacks. The sum is
the *gain*, and the edits are the network's edges less the gain.

A connected NSG is an *apex*, joined to all, over any NSG on the other vertices. In a two-mode
network only columns enter the core, and two columns count for nothing.
"""

from __future__ import annotations

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit_builtin.distances.degree import created_by

Integers = NDArray[np.int32]
Roles = NDArray[np.int8]

ANY, ROW, COLUMN = range(3)
NO_APEX = -1


class Network(NamedTuple):
    """A graph's adjacency lists, and each vertex's role: all `ANY`, or each a `ROW` or `COLUMN`."""

    offsets: Integers
    neighbours: Integers
    roles: Roles

    @classmethod
    def of(cls, graph: nsgkit.Graph, two_mode: bool) -> Self:
        """Take the smaller side of a two-mode graph for its columns."""
        roles = np.full(graph.n_vertices, ANY, dtype=np.int8)
        sides = graph.sides
        if two_mode and sides is not None:
            smaller_side = 1 if 2 * sides.sum() <= len(sides) else 0
            roles[:] = np.where(sides == smaller_side, COLUMN, ROW)
        return cls(graph.offsets.copy(), graph.neighbours.copy(), roles)

    @property
    def two_mode(self) -> bool:
        return bool(self.roles[0] != ANY)

    @property
    def n_vertices(self) -> int:
        return len(self.roles)

    @property
    def n_edges(self) -> int:
        return len(self.neighbours) // 2

    @property
    def degrees(self) -> Integers:
        return np.diff(self.offsets)

    @property
    def size(self) -> int:
        """What a pass over the network costs."""
        return self.n_vertices + len(self.neighbours)

    def around(self, vertex: int) -> Integers:
        """Return a vertex's neighbours."""
        return self.neighbours[self.offsets[vertex] : self.offsets[vertex + 1]]

    def apex_gain(self, apex: int) -> int:
        """Return the gain of an apex's own edges."""
        return 0 if apex == NO_APEX else 2 * len(self.around(apex)) - self.n_vertices + 1

    def matrix(self, vertices: Integers) -> NDArray[np.bool_]:
        """Return the dense adjacency matrix of some vertices, which hold every edge's ends."""
        matrix = np.zeros((len(vertices), len(vertices)), dtype=bool)
        places = np.zeros_like(self.offsets)
        places[vertices] = np.arange(len(vertices))
        matrix[np.repeat(places[:-1], self.degrees), places[self.neighbours]] = True
        return matrix


class Layout(NamedTuple):
    """An NSG on the network: the vertices with a key above 0, their keys, and the whole gain."""

    members: Integers
    keys: Integers
    apex: int
    gain: int

    @classmethod
    def bare(cls, network: Network, apex: int = NO_APEX) -> Self:
        """Return the NSG that has no edges but those of its apex."""
        nothing = np.empty(0, np.int32)
        return cls(nothing, nothing, apex, network.apex_gain(apex))

    def all_keys(self, n_vertices: int) -> Integers:
        """Return every vertex's key. The apex has -1: odd, and below all others."""
        keys = np.zeros(n_vertices, dtype=np.int32)
        keys[self.members] = self.keys
        if self.apex != NO_APEX:
            keys[self.apex] = -1
        return keys

    def with_apex(self, apex: int) -> Layout:
        """Make another vertex the apex. The gain is left as it was."""
        kept = self.members != apex
        return Layout(self.members[kept], renumbered(self.keys[kept]), apex, self.gain)

    def candidate(self, network: Network) -> nsgkit.Candidate:
        """Return the NSG, its edits, and the order in which it creates the vertices."""
        keys = self.all_keys(network.n_vertices)
        placed = self.members[np.argsort(-self.keys, kind="stable")]
        order = np.concatenate([placed, np.flatnonzero(keys == 0), np.flatnonzero(keys < 0)])
        sequence = keys[order] & 1
        sequence[0] = 0
        edits = network.n_edges - self.gain
        return nsgkit.Candidate(
            created_by(sequence), float(edits), order, two_mode=network.two_mode
        )


# What a proof yields: the best layout so far, and a ceiling, which is a gain that none can pass.
Step = tuple[Layout, int]


def peeled(network: Network, order: NDArray[Any], bits: NDArray[Any], connected: bool) -> Layout:
    """Return the layout that comes apart in this order, with a 1 for each vertex that dominates."""
    under_apex = slice(1 if connected else 0, None)
    vertices = order[under_apex].astype(np.int32)
    bits = bits[under_apex].astype(np.int32)
    if network.two_mode:
        bits &= network.roles[vertices] == COLUMN
    keys = (2 * np.cumsum(bits) - bits).astype(np.int32)
    keys[(network.roles[vertices] == COLUMN) & (bits == 0)] = 0
    apex = int(order[0]) if connected else NO_APEX
    return counted(network, Layout(vertices[keys > 0], keys[keys > 0], apex, 0))


def counted(network: Network, layout: Layout) -> Layout:
    """Return a layout with its gain counted from the definition."""
    keys = layout.all_keys(network.n_vertices)
    lower = np.minimum(np.repeat(keys, network.degrees), keys[network.neighbours])
    kept = int(np.count_nonzero(lower & 1)) // 2
    apex_pairs = 0 if layout.apex == NO_APEX else len(keys) - 1
    pairs = int((layout.keys[network.roles[layout.members] != COLUMN] >> 1).sum())
    return layout._replace(gain=2 * kept - pairs - apex_pairs)


def renumbered(keys: Integers) -> Integers:
    """Close the gaps that core vertices have left in the keys."""
    below = np.searchsorted(np.sort(keys[keys & 1 == 1]), keys)
    return (2 * below + (keys & 1)).astype(np.int32)
