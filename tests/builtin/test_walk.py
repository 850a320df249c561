"""The walk distance's short cuts on dense and nearly regular graphs, and its notes."""

from functools import cache

import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, Graph
from nsgkit_builtin.distances.walk import target
from tests import naive
from tests.benchmarks.cliffs import FAMILIES, edges_of


def bind(network):
    return nsgkit.Annealer(distance="walk").distance.bind(Graph(network))


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_equals_the_definition(family):
    graph = Graph.from_edges(edges_of(family, 140), 140)
    bound, walks = bind(graph), naive.walk_matrix(naive.adjacency(graph))
    for nsg in (NSG([1, 139]), NSG([2, 3, 5, 128], 2), NSG([20, 9, 30, 81]), NSG([2, 1], 137)):
        expected = np.linalg.norm(walks - nsg_walks(nsg))
        assert bound(nsg) == pytest.approx(expected, abs=1e-9)
        assert bound.kernel()(nsg) ** 2 == pytest.approx(expected**2, rel=1e-8, abs=1e-7)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_search_and_a_plain_call_each_get_their_digits(family):
    bound = bind(Graph.from_edges(edges_of(family, 140), 140))
    kernel, rng = bound.kernel(), np.random.default_rng(0)
    for count in (2, 4, 10, 60):
        nsg = NSG((1 + rng.multinomial(140 - count, rng.dirichlet([1] * count))).tolist())
        expected = bound._entry_by_entry(nsg)
        assert bound(nsg) == pytest.approx(expected, rel=1e-11)
        searched = kernel.function(np.array(nsg.cells), 1e9, kernel.data, kernel.new_work(count))
        assert searched == pytest.approx(expected, rel=1e-7)


@cache
def nsg_walks(nsg):
    return naive.walk_matrix(naive.adjacency(nsg))


@pytest.mark.parametrize("held", [63, 64, 65, 128, 129, 1500])
def test_condensed_columns_give_the_same_distance(monkeypatch, held):
    monkeypatch.setattr(target, "_MOST_ENTRIES", 1600 * held)
    monkeypatch.setattr(target, "_FEWEST_COLUMNS", 1)
    bound = bind(nx.grid_2d_graph(8, 200))
    for coclique in (1, 10, 50, 200, 700, 1500):
        nsg = NSG([coclique, 1600 - coclique])
        assert bound.kernel()(nsg) == pytest.approx(bound(nsg), rel=1e-8)


@pytest.mark.parametrize("family", ["lollipop", "barbell", "nearly-complete", "ring"])
def test_a_dense_graph_takes_few_products(monkeypatch, family):
    graph, products = Graph.from_edges(edges_of(family, 600), 600), []
    kind = type(graph.adjacency())
    multiply = kind.__matmul__
    monkeypatch.setattr(kind, "__matmul__", lambda a, b: products.append(a.nnz) or multiply(a, b))
    assert len(target.sorted_walks(graph)[0]) == 599
    assert sum(products) < 30 * 2 * graph.n_edges


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (nx.cycle_graph(30), "This network is regular"),
        (nx.petersen_graph(), "This network is regular"),
        (nx.disjoint_union(nx.cycle_graph(9), nx.empty_graph(3)), "aside, this network is regular"),
        (nx.path_graph(40), "is nearly regular"),
    ],
)
def test_a_fit_says_when_the_distance_is_blind(network, words):
    result = nsgkit.fit(network, "walk", seed=0, connected=False, effort=0.1)
    assert sum(words in note and "cannot tell" in note for note in result.notes) == 1
    assert (result.distance < 1e-9) == ("nearly" not in words)


@pytest.mark.parametrize(
    "network",
    [
        nx.complete_graph(9),
        nx.empty_graph(9),
        nx.disjoint_union(nx.complete_graph(5), nx.empty_graph(2)),
        nx.karate_club_graph(),
    ],
)
def test_and_is_silent_when_it_is_not(network):
    assert not bind(network).notes()
