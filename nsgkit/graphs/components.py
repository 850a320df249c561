"""The connected components of a large graph, by union-find."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit

_Positions = NDArray[np.int32]


@jit
def label_components(offsets: _Positions, neighbours: _Positions) -> _Positions:
    """Number each vertex's component, in the order of the components' first vertices.

    No vertex comes before its parent, so the root of a tree is its first vertex.
    """
    n = len(offsets) - 1
    parent = np.arange(n, dtype=np.int32)
    for vertex in range(n):
        root = vertex
        for arc in range(offsets[vertex], offsets[vertex + 1]):
            if neighbours[arc] > vertex:
                break
            other = _root(parent, neighbours[arc])
            parent[max(root, other)] = min(root, other)
            root = min(root, other)
    labels = np.empty(n, dtype=np.int32)
    count = 0
    for vertex in range(n):
        if parent[vertex] == vertex:
            labels[vertex] = count
            count += 1
        else:
            labels[vertex] = labels[parent[vertex]]
    return labels


@inline
def _root(parent: _Positions, vertex: int) -> int:
    """Return the root above a vertex, and halve the path to it."""
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex
