"""A flow of least cost, where the costs are small whole numbers.

A network is an array with a row for each arc, and `latest`, which holds the arc that each node
got last. Arc a ^ 1 is the reverse of arc a.
"""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit

_Arcs = NDArray[np.int32]
_Integers = NDArray[np.int64]

_HEAD, _ROOM, _COST, _NEXT, ARC_FIELDS = range(5)
NO_ARC = -1


@inline
def add_arc(
    arcs: _Arcs, latest: _Integers, count: int, tail: int, head: int, room: int, cost: int
) -> int:
    """Add an arc and its reverse to the `count` that there are, and return the new count."""
    _write(arcs, latest, count, tail, head, room, cost)
    _write(arcs, latest, count + 1, head, tail, 0, -cost)
    return count + 2


@inline
def _write(
    arcs: _Arcs, latest: _Integers, arc: int, tail: int, head: int, room: int, cost: int
) -> None:
    arcs[arc, _HEAD] = head
    arcs[arc, _ROOM] = room
    arcs[arc, _COST] = cost
    arcs[arc, _NEXT] = latest[tail]
    latest[tail] = arc


@jit
def cheapest_flow(arcs: _Arcs, latest: _Integers, n_sources: int) -> int:
    """Send a unit from each of the first nodes to the last, and return the least cost.

    Each pass searches along the arcs whose cost is the fall in price. When a pass sends nothing,
    all that it reached rises in price by 1.
    """
    n_nodes = len(latest)
    price = np.zeros(n_nodes, np.int64)
    path = np.zeros(n_nodes, np.int64)
    seen = np.zeros(n_nodes, np.int64)
    sent = np.zeros(n_sources, np.int64)
    left = n_sources
    total = 0
    while left:
        cursor = latest.copy()
        left_before = left
        seen[:] = 0
        for source in range(n_sources):
            length = 0 if sent[source] else _find_path(arcs, price, source, cursor, seen, path)
            for arc in path[:length]:
                arcs[arc, _ROOM] -= 1
                arcs[arc ^ 1, _ROOM] += 1
                seen[arcs[arc, _HEAD]] = 0
            if length:
                sent[source] = 1
                left -= 1
                total += price[source]
        if left == left_before:
            for node in range(n_nodes - 1):
                price[node] += seen[node]
    return int(total)


@inline
def _find_path(
    arcs: _Arcs, price: _Integers, source: int, cursor: _Integers, seen: _Integers, path: _Integers
) -> int:
    """Search depth first for the sink. Return the number of arcs in `path`, or 0 for none.

    `cursor` holds the arc that each node tries next.
    """
    sink = len(price) - 1
    node = source
    depth = 0
    seen[source] = 1
    while node != sink:
        arc = cursor[node]
        if arc == NO_ARC:
            if not depth:
                break
            depth -= 1
            node = arcs[path[depth] ^ 1, _HEAD]
            continue
        head = arcs[arc, _HEAD]
        if arcs[arc, _ROOM] and not seen[head] and arcs[arc, _COST] == price[node] - price[head]:
            path[depth] = arc
            depth += 1
            node = head
            seen[head] = 1
        else:
            cursor[node] = arcs[arc, _NEXT]
    return depth
