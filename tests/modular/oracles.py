"""Slow, obvious definitions of nested modules, and networks that have them."""

from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np

import nsgkit
from nsgkit import Graph
from tests.naive import adjacency

KARATE = nsgkit.example_graph("karate")
LESMIS = nsgkit.example_graph("lesmis")


def quick(graph, **settings):
    return nsgkit.modules(graph, **{"seed": 0, "effort": 0.03, **settings})


def least_cost(graph, removal_cost=1):
    """Try every partition, and every order of taking a part's vertices away.

    Each vertex is joined to all that are left (on the other side, with two modes), or to none.
    """
    matrix = adjacency(graph).astype(int).tolist()
    sides = graph.sides

    def may_join(first, second):
        return sides is None or sides[first] != sides[second]

    @cache
    def gain_of_part(part):
        gains = [0]
        for vertex in part:
            rest = part - {vertex}
            links = sum(matrix[vertex][other] for other in rest)
            missing = sum(1 for other in rest if may_join(vertex, other)) - links
            gains.append(gain_of_part(rest) + max(removal_cost * links - missing, 0))
        return max(gains)

    @cache
    def gain(left):
        if not left:
            return 0
        first, *others = left
        parts = (
            frozenset([first, *some])
            for size in range(len(left))
            for some in combinations(others, size)
        )
        return max(gain_of_part(part) + gain(left - part) for part in parts)

    return removal_cost * graph.n_edges - gain(frozenset(range(graph.n_vertices)))


def edge_set(graph):
    return set(map(tuple, np.sort(graph.edges(), axis=1).tolist()))


def check_modules(found, graph):
    """Build the model, and check the result's claims against it."""
    model = found.to_graph()
    own = edge_set(graph)
    fitted = edge_set(model)
    assert (found.edges_added, found.edges_removed) == (len(fitted - own), len(own - fitted))
    assert 0 <= found.lower_bound <= found.cost
    assert found.optimal == (found.lower_bound == found.cost)

    joined = nx.Graph(fitted)
    parts = [set(module.positions.tolist()) for module in found.modules]
    assert sorted(map(sorted, parts)) == sorted(map(sorted, nx.connected_components(joined)))
    assert list(map(len, parts)) == sorted(map(len, parts), reverse=True)
    assert set(np.flatnonzero(found.membership >= 0)) == set(joined)
    for module, part in zip(found.modules, parts, strict=True):
        assert (found.membership[module.positions] == module.number).all()
        for first, second in combinations(part, 2):
            if graph.sides is None or graph.sides[first] == graph.sides[second]:
                assert _are_nested(set(joined[first]) - {second}, set(joined[second]) - {first})
        if graph.sides is None:
            assert module.nsg == nsgkit.NSG.from_graph(model.subgraph(sorted(part)))
    if graph.sides is not None:
        assert all(graph.sides[first] != graph.sides[second] for first, second in fitted)


def _are_nested(first, second):
    return first <= second or second <= first


def random_graph(seed, order, two_mode=False):
    rng = np.random.default_rng(seed)
    density = rng.uniform(0.25, 0.7)
    if two_mode:
        return Graph(rng.random((order // 2, order - order // 2)) < density, two_mode=True)
    return Graph.from_edges(np.argwhere(np.triu(rng.random((order, order)) < density, 1)), order)


def staircases(*sizes):
    """Return a two-mode network whose components are triangles of ones."""
    table = np.zeros((sum(sizes), sum(sizes)), bool)
    for end, size in zip(np.cumsum(sizes), sizes, strict=True):
        table[end - size : end, end - size : end] = np.tri(size)
    return Graph(table, two_mode=True)


def planted(seed, sizes, noise, two_mode=False):
    """Return shuffled nested modules with a share of all pairs flipped, and how many were."""
    rng = np.random.default_rng(seed)
    order = sum(sizes)
    module = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    weight = rng.uniform(-1, 1, order)
    sides = rng.integers(2, size=order) if two_mode else None
    allowed = np.triu(np.ones((order, order), bool), 1)
    if two_mode:
        allowed &= sides[:, None] != sides
    joined = (module[:, None] == module) & (weight[:, None] + weight > 0)
    flips = allowed & (rng.random((order, order)) < noise)
    graph = Graph.from_edges(np.argwhere(allowed & joined ^ flips), order, sides=sides)
    return graph, int(flips.sum())
