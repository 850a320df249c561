"""Where to search. In a large sparse network the closest NSG is one dense neighbourhood."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import lean
from nsgkit_builtin.distances.edits.network import ROW, Integers, Layout, Network
from nsgkit_builtin.indices.renumbering import copy_rows

_WHOLE = 500  # With no more vertices, sweeping them all costs less than choosing among them.
_FRINGE = 100  # Each rule admits half as many newcomers as there are members, or this if more.
_PULL_DAMPING = 8  # A core vertex pulls by 1 / (key + this), so that the first few pull alike.

# Rivals for the top of the core. Each brings all its neighbours, so they are few.
_MOST_RIVALS = 3
_FAR_HUBS = 2  # The hubs that are tried wherever they are. One of them may be the apex.
_LEAST_RIVAL_GAIN = -1  # A warm sweep will often take so small a loss.

# The work of cutting out a region, in looks at an edge.
_EDGE_WORK = 2
_TOUCHED_WORK = 20  # For each vertex next to the layout, which NumPy handles several times.

_DENSITY_ROUNDS = 3  # Enough to tell a dense part from a hub with many leaves.
_OUTSIDE = -1


class Region(NamedTuple):
    """The part of a network that a layout can reach.

    Attributes:
        vertices: Its vertices. Those with most neighbours in the layout come first.
        network: The graph among them, numbered in that order.
        keys: Their keys in the layout.
        work: What cutting it out took.
    """

    vertices: Integers
    network: Network
    keys: Integers
    work: int


class Regions(threading.local):
    """Cuts regions out of a network. Each thread that uses it gets scratch arrays of its own."""

    def __init__(self, network: Network, by_degree: Integers) -> None:
        order = network.n_vertices
        self._network = network
        self._degrees = network.degrees
        self._by_degree = by_degree
        self._far_hubs = by_degree[network.roles[by_degree] != ROW][:_FAR_HUBS]
        # Each cut leaves these as it found them, so that it takes no time in the network's order.
        self._links = np.zeros(order, np.int32)  # Neighbours in the layout.
        self._pull = np.zeros(order, np.float32)  # Neighbours in the core, weighted by height.
        self._places = np.full(order, _OUTSIDE, np.int32)
        self._touched = np.empty(order, np.int32)
        self._whole = self._induced(by_degree) if order <= _WHOLE else None

    def around(self, layout: Layout) -> Region:
        """Return the region of a layout: its members, and the outsiders most likely to join."""
        network = self._network
        if self._whole:
            keys = layout.all_keys(network.n_vertices)[self._by_degree]
            return Region(self._by_degree, self._whole, keys, work=0)

        count = _touch(network, layout.members, layout.keys, self._links, self._pull, self._touched)
        touched = self._touched[:count]
        self._places[layout.members] = layout.keys
        vertices = np.concatenate([layout.members, self._newcomers(layout, touched)])
        vertices = vertices[np.argsort(-self._links[vertices], kind="stable")]
        keys = np.maximum(self._places[vertices], 0)
        self._links[touched] = 0
        self._pull[touched] = 0

        edges = int(self._degrees[layout.members].sum() + self._degrees[vertices].sum())
        work = _EDGE_WORK * edges + _TOUCHED_WORK * count
        return Region(vertices, self._induced(vertices), keys, work)

    def _newcomers(self, layout: Layout, touched: Integers) -> Integers:
        """Choose the outsiders with most links or most pull, and all neighbours of a likely top."""
        near = touched[self._places[touched] == _OUTSIDE]
        fringe = max(len(layout.members) // 2, _FRINGE)
        groups = [near]
        if len(near) > 2 * fringe:
            groups = [_highest(near, self._links, fringe), _highest(near, self._pull, fringe)]
        tops = np.union1d(self._rivals(layout, touched), layout.members[layout.keys == 1])
        chosen = np.concatenate([*groups, tops, *map(self._network.around, tops)])
        is_new = (self._places[chosen] == _OUTSIDE) & (chosen != layout.apex)
        return np.unique(chosen[is_new])

    def _rivals(self, layout: Layout, touched: Integers) -> Integers:
        """Return the vertices that gain most by going on top of the layout.

        One with more neighbours than the layout has members gains, however far away it is.
        """
        network = self._network
        rivals = np.concatenate([self._far_hubs, touched])
        rivals = rivals[(rivals != layout.apex) & (network.roles[rivals] != ROW)]
        # A new top is joined to every member, but in two modes only to the rows.
        covered = np.count_nonzero(layout.keys & 1 == 0 if network.two_mode else layout.keys)
        gains = self._degrees[rivals] + self._links[rivals] - covered
        is_likely = gains >= _LEAST_RIVAL_GAIN
        best_first = np.argsort(-gains[is_likely], kind="stable")
        ranked: Integers = rivals[is_likely][best_first]
        return ranked[:_MOST_RIVALS]

    def _induced(self, vertices: Integers) -> Network:
        offsets, neighbours, roles = self._network
        self._places[vertices] = np.arange(len(vertices))
        starts = np.zeros(len(vertices) + 1, np.int32)
        heads = np.empty(self._degrees[vertices].sum() + 1, np.int32)
        copy_rows(offsets, neighbours, vertices, self._places, starts, heads)
        self._places[vertices] = _OUTSIDE
        return Network(starts, heads[: starts[-1]], roles[vertices])


def seeds(network: Network) -> Integers:
    """Return the vertices to grow NSGs from, in two columns: hubs, and those in dense parts."""
    degrees = network.degrees
    density = degrees.copy()
    counts = np.zeros(degrees.max() + 1, np.int32)
    for _ in range(_DENSITY_ROUNDS):
        _lower_to_h_index(network.offsets, network.neighbours, density, counts)
    useful = np.flatnonzero((network.roles != ROW) & (degrees > 0)).astype(np.int32)
    by_degree = useful[np.argsort(-degrees[useful], kind="stable")]
    by_density = by_degree[np.argsort(-density[by_degree], kind="stable")]
    return np.column_stack([by_degree, by_density])


def _highest(vertices: Integers, score: NDArray[np.int32 | np.float32], count: int) -> Integers:
    """Return the vertices of highest score. Of equals, take the first, as on every machine."""
    scores = score[vertices]
    least = np.partition(scores, -count)[-count]
    return np.concatenate([vertices[scores > least], vertices[scores == least]])[:count]


@lean
def _touch(
    network: Network,
    members: Integers,
    keys: Integers,
    links: Integers,
    pull: NDArray[np.float32],
    touched: Integers,
) -> int:
    """Add up the links and the pull of the members' neighbours. List those, and count them."""
    offsets, neighbours, _ = network
    count = 0
    for place, member in enumerate(members):
        is_in_core = keys[place] & 1
        weight = np.float32(1 / (keys[place] + _PULL_DAMPING))
        for vertex in neighbours[offsets[member] : offsets[member + 1]]:
            if not links[vertex]:
                touched[count] = vertex
                count += 1
            links[vertex] += 1
            if is_in_core:
                pull[vertex] += weight
    return count


@lean
def _lower_to_h_index(
    offsets: Integers, neighbours: Integers, values: Integers, counts: Integers
) -> None:
    """Lower each value to the largest h that h neighbours reach. This tends to the core number."""
    for vertex in range(len(values)):
        most = values[vertex]
        for value in range(most + 1):
            counts[value] = 0
        for edge in range(offsets[vertex], offsets[vertex + 1]):
            counts[min(values[neighbours[edge]], most)] += 1
        reaching = counts[most]
        while reaching < most:
            most -= 1
            reaching += counts[most]
        values[vertex] = most
