"""Plain breadth-first search, from one source at a time."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import jit

_Integers = NDArray[np.int32]


@jit
def search(
    offsets: _Integers, neighbours: _Integers, source: int, distance: _Integers, order: _Integers
) -> int:
    """Fill in each vertex's distance and the order of the visits; return how many there were."""
    for vertex in range(len(distance)):
        distance[vertex] = -1
    distance[source] = 0
    order[0] = source
    done = 0
    found = 1
    while done < found:
        u = np.uint32(order[done])  # An unsigned index needs no check for wrapping round.
        done += 1
        for arc in range(np.uint32(offsets[u]), np.uint32(offsets[u + 1])):
            v = np.uint32(neighbours[arc])
            if distance[v] < 0:
                distance[v] = distance[u] + 1
                order[found] = v
                found += 1
    return found
