"""A connected graph less the trees that hang from it, ordered so that batches are compact.

Each edge of such a tree is a bridge with w vertices on one side and n - w on the other, so its
share of every index is known at once. What remains is the core, where each vertex stands for
itself and for its trees.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import jit
from nsgkit.kernels.lanes import WIDTH
from nsgkit_builtin.indices.paths.search import search
from nsgkit_builtin.indices.renumbering import Rows, renumbered

LANE_SOURCES = 64
"""The sources that share a lane, with one bit each."""

BATCH = LANE_SOURCES * WIDTH
"""The sources of one search."""

_Integers = NDArray[np.int32]
_Counts = NDArray[np.int64]


class Core(NamedTuple):
    """The core of a connected graph. That of a tree has no vertices.

    Attributes:
        graph: The core itself. Vertices with close positions are close in it.
        edges: Its edges.
        weights: How many vertices each one stands for.
        anchors: For each vertex of the whole graph, in some order, the one that stands for it.
        tree_products: The sum of w (n - w) over the trees' edges: their Wiener and Szeged share.
        tree_gaps: The sum of |n - 2w|: their Co-PI share.
        landmarks: The distances to the core's vertices from two others, a row for each.
    """

    graph: Rows
    edges: _Integers
    weights: _Counts
    anchors: _Counts
    tree_products: int
    tree_gaps: int
    landmarks: _Integers


def find_core(graph: nsgkit.Graph | Rows, prune: bool = True) -> Core | None:
    """Return the core, or None if the graph is disconnected. Without `prune`, the trees stay."""
    n = graph.n_vertices
    arrays = graph.offsets, graph.neighbours
    landmarks = np.zeros((2, n), np.int32)
    order = np.empty(n, np.int32)
    if search(*arrays, 0, landmarks[0], order) < n:
        return None
    degrees = np.diff(graph.offsets).astype(np.int64)
    weights = np.ones(n, np.int64)
    if prune:
        _prune(*arrays, degrees, weights)
    pruned = degrees == 0
    sides = weights[pruned & (weights < n)]  # The w of each bridge.

    if not pruned.all():  # Start from the rim, so that the balls advance as one front.
        furthest = int(order[~pruned[order]][-1])
        search(*arrays, furthest, landmarks[1], order)
    seeds = order[~pruned[order]]
    kept = np.empty_like(seeds)
    _grow_balls(*arrays, weights, seeds, pruned.copy(), kept)

    core = renumbered(graph, kept)
    return Core(
        graph=core,
        edges=core.edges(),
        weights=weights[kept],
        anchors=np.repeat(np.arange(len(kept)), weights[kept]),
        tree_products=exact_sum(sides * (n - sides)),
        tree_gaps=exact_sum(abs(n - 2 * sides)),
        landmarks=landmarks[:, kept],
    )


def exact_sum(numbers: _Counts) -> int:
    """Add up non-negative integers, even if the sum passes 64 bits."""
    high = int((numbers >> 32).sum())
    low = int((numbers & 0xFFFFFFFF).sum())
    return (high << 32) + low


@jit
def _prune(offsets: _Integers, neighbours: _Integers, degrees: _Counts, weights: _Counts) -> None:
    """Fold each leaf into its neighbour until none is left. A folded vertex gets degree 0."""
    for start in range(len(degrees)):
        leaf = start
        while degrees[leaf] == 1:
            arc = offsets[leaf]
            while degrees[neighbours[arc]] == 0:
                arc += 1
            parent = neighbours[arc]
            weights[parent] += weights[leaf]
            degrees[parent] -= 1
            degrees[leaf] = 0
            leaf = parent


@jit
def _grow_balls(
    offsets: _Integers,
    neighbours: _Integers,
    weights: _Counts,
    seeds: _Integers,
    taken: NDArray[np.bool_],
    order: _Integers,
) -> None:
    """Fill `order` with balls of untaken vertices, each grown until it completes a batch."""
    found = 0
    placed = 0  # The vertices of the whole graph that those found stand for.
    for seed in seeds:
        if taken[seed]:
            continue
        batch_end = (placed // BATCH + 1) * BATCH
        done = found
        taken[seed] = True
        order[found] = seed
        found += 1
        placed += weights[seed]
        while done < found and placed < batch_end:
            u = order[done]
            done += 1
            for arc in range(offsets[u], offsets[u + 1]):
                v = neighbours[arc]
                if not taken[v] and placed < batch_end:
                    taken[v] = True
                    order[found] = v
                    found += 1
                    placed += weights[v]
