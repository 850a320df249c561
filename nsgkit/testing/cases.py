"""The graphs and NSGs on which contracts are tested."""

from collections.abc import Iterable, Iterator
from itertools import cycle, product

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG

ORDERS = (2, 3, 4, 5, 6, 8, 11, 16, 23, 37)


def random_nsgs(rng: np.random.Generator, orders: Iterable[int]) -> Iterator[NSG]:
    """Yield an NSG of each order. All have an edge, and every third may have isolated vertices."""
    for order, is_connected in zip(orders, cycle([True, True, False])):
        bits = (rng.random(order) < rng.uniform(0.2, 0.8)).astype(int).tolist()
        bits[-1 if is_connected else 1] = 1
        yield NSG.from_creation_sequence(bits)


def all_nsgs(order: int, connected: bool) -> list[NSG]:
    """Return every NSG of an order from 2."""
    last_bits = (1,) if connected else (0, 1)
    sequences = product([0], *[(0, 1)] * (order - 2), last_bits)
    return [NSG.from_creation_sequence(sequence) for sequence in sequences]


def random_graphs(rng: np.random.Generator) -> Iterator[Graph]:
    """Yield connected graphs, from trees to dense ones."""
    for order in ORDERS * 2:
        tree = [(vertex, int(rng.integers(vertex))) for vertex in range(1, order)]
        n_extra = int(order * rng.uniform(0, 2) ** 2)
        extra = rng.integers(order, size=(n_extra, 2))
        yield Graph.from_edges([*tree, *extra.tolist()], order)


def shuffled(graph: Graph, rng: np.random.Generator) -> Graph:
    """Return the same graph with its vertices numbered at random."""
    return Graph.from_edges(rng.permutation(graph.n_vertices)[graph.edges()], graph.n_vertices)
