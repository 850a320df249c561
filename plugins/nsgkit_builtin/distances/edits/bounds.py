"""Ceilings on the gain that stay cheap on a large network."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import lean
from nsgkit_builtin.distances.edits.network import COLUMN, ROW, Integers, Network

_MOST_HUBS = 20_000  # Any other vertex has so few neighbours that counting all as shared will do.

# The looks at an edge that counting shared neighbours may take: so many passes over the network,
# and as many more as take a fraction of a second.
_COUNTING_PASSES = 20
_COUNTING_WORK = 3 * 10**7


def degree_ceiling(network: Network, connected: bool) -> int:
    """Return the ceiling from the nearest degree sequence of an NSG. It beats the splittance.

    An edit changes two degrees by 1. With the vertices ranked by degree from 0, the NSG's edge
    i < j is the j-th of i and the (i+1)-th of j. It can gain only if both have so many.
    """
    leaders = _falling_degrees(network, without=ROW)
    followers = _falling_degrees(network, without=COLUMN)
    ranks = np.arange(len(leaders))
    reach = np.searchsorted(-followers, -ranks)  # How many have a degree above each rank.
    if network.two_mode:
        return int(np.minimum(leaders, reach).sum())
    gains = np.maximum(np.minimum(leaders, reach - 1) - ranks, 0)
    if connected:
        gains[0] = leaders[0] + max(reach[0] - 1, 0) - (len(ranks) - 1)
    return int(gains.sum())


def codegree_ceiling(network: Network, connected: bool) -> int:
    """Return the ceiling from shared neighbours, which is the lower one on a sparse network.

    The first core vertex gains its degree. Each later one, c_j, gains only at neighbours that it
    shares with c_(j-1), and that are joined to half of the core before it. In a one-mode network,
    it also loses what it lacks of being joined to that half itself. So for each t, only so many
    can gain t or more.
    """
    all_degrees = network.degrees
    leaders = np.flatnonzero(network.roles != ROW).astype(np.int32)
    if not len(leaders):
        return 0
    leaders = leaders[np.argsort(-all_degrees[leaders], kind="stable")]
    degrees = all_degrees[leaders].astype(np.int64)
    shared = degrees.copy()
    shared[:_MOST_HUBS] = _most_shared(network, leaders[:_MOST_HUBS])
    followers = _falling_degrees(network, without=COLUMN)

    ceiling = int(degrees[0])
    if connected:
        ceiling += network.apex_gain(int(leaders[0]))
    for gain in range(1, int(shared.max()) + 1):
        shares_enough = shared >= gain
        degrees = degrees[shares_enough]
        shared = shared[shares_enough]
        # So many followers must each be joined to half of the core.
        count = min(len(shared), 2 * (followers[gain - 1] - 1))
        if not network.two_mode:  # So must the vertex itself, with the edges that it has left.
            count = min(count, (2 * (degrees - gain) + np.arange(len(degrees))).min())
        ceiling += int(count)
    return ceiling


def _falling_degrees(network: Network, without: int) -> NDArray[np.int64]:
    """Rows cannot lead, which is to be in the core. Columns cannot follow, or be joined to it."""
    return np.sort(network.degrees[network.roles != without].astype(np.int64))[::-1]


def _most_shared(network: Network, hubs: Integers) -> Integers:
    """Bound the neighbours that each hub shares with any one vertex, in time linear in the edges.

    A neighbour whose own list would take too long to read counts as shared with everyone.
    """
    longest = _longest_to_read(network, hubs)
    marks = np.zeros(network.n_vertices, np.int64)
    most = np.zeros_like(hubs)
    _count_shared(network.offsets, network.neighbours, hubs, longest, marks, most)
    return most


def _longest_to_read(network: Network, hubs: Integers) -> int:
    """Return the greatest length up to which all lists of the hubs' neighbours can be read."""
    degrees = network.degrees
    is_hub = np.zeros(network.n_vertices, dtype=bool)
    is_hub[hubs] = True
    next_to_hubs = network.neighbours[np.repeat(is_hub, degrees)]
    reads_by_length = np.bincount(degrees[next_to_hubs], minlength=1)
    work_up_to = np.cumsum(reads_by_length * np.arange(len(reads_by_length)))
    budget = _COUNTING_PASSES * network.size + _COUNTING_WORK
    return int(np.searchsorted(work_up_to, budget, side="right")) - 1


@lean
def _count_shared(
    offsets: Integers,
    neighbours: Integers,
    hubs: Integers,
    longest: int,
    marks: NDArray[np.int64],
    most: Integers,
) -> None:
    """A mark is a count above a floor that rises with each hub, so none needs clearing."""
    floor = 0
    for place, hub in enumerate(hubs):
        unread = 0
        highest = floor
        for neighbour in neighbours[offsets[hub] : offsets[hub + 1]]:
            onward = neighbours[offsets[neighbour] : offsets[neighbour + 1]]
            if len(onward) > longest:
                unread += 1
                continue
            for other in onward:
                if other != hub:
                    marks[other] = max(marks[other], floor) + 1
                    highest = max(highest, marks[other])
        most[place] = highest - floor + unread
        floor = highest
