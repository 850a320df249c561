"""The quick plugins: a distance from a summary, and an index from a networkx function."""

import math
import pickle
from functools import partial

import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, Index, testing

G12 = nsgkit.example_graph("g12")
STAR = NSG([11, 1])


class Degrees(nsgkit.SummaryDistance):
    name = "mine"

    def of_graph(self, graph):
        return np.sort(graph.degrees)


class QuickDegrees(Degrees):
    def of_nsg(self, nsg):
        return np.sort(nsg.degrees)


def summary(base=nsgkit.SummaryDistance, **members):
    return type("Mine", (base,), {"name": "mine", **members})()


@pytest.mark.parametrize("kind", [Degrees, QuickDegrees])
def test_the_distance_is_euclidean(kind):
    expected = math.dist(sorted(G12.degrees), sorted(STAR.degrees))
    assert nsgkit.compute_distance(G12, STAR, kind()) == pytest.approx(expected)
    testing.check_distance(kind)


def test_a_fit_to_a_number():
    edges = summary(of_graph=lambda _, graph: graph.n_edges, of_nsg=lambda _, nsg: nsg.n_edges)
    result = nsgkit.fit(G12, edges, seed=0)
    assert (result.distance, result.nsg.n_edges) == (0, G12.n_edges)


def test_an_inherited_closed_form_does_not_hide_a_new_summary():
    edges = summary(QuickDegrees, of_graph=lambda _, graph: graph.n_edges)
    assert edges.bind(G12)(STAR) == G12.n_edges - STAR.n_edges


@pytest.mark.parametrize(
    ("of_star", "distance"), [(math.nan, math.inf), (-math.inf, math.inf), (3e200, 5e200)]
)
def test_extreme_summaries(of_star, distance):
    odd = summary(of_graph=lambda _, graph: [0, 0] if graph is G12 else [of_star, 4e200])
    assert odd.bind(G12)(STAR) == pytest.approx(distance)


@pytest.mark.parametrize(
    ("members", "complaint"),
    [
        ({"of_graph": lambda _, graph: np.bincount(graph.degrees)}, r"shape \(12,\) for NSG"),
        ({"of_graph": lambda _, graph: "3"}, "not a real number"),
        ({"of_graph": lambda _, graph: [1j]}, "not a real number"),
        ({"of_graph": lambda _, graph: None}, "not a real number"),
        ({"of_graph": lambda _, graph: 1 / 0}, "ZeroDivisionError"),
        ({"of_nsg": lambda _, nsg: nsg.degrees}, "disagrees with itself"),
    ],
)
def test_a_faulty_summary_is_named(members, complaint):
    with pytest.raises(nsgkit.PluginError, match=f"distance 'mine'.*{complaint}.*test_quick.py"):
        summary(Degrees, **members).bind(G12)(STAR)


def test_a_network_without_a_summary_is_refused():
    with pytest.raises(nsgkit.GraphError, match="not finite"):
        summary(of_graph=lambda *_: math.nan).bind(G12)


def test_a_large_network_is_told_of_closed_forms(caplog):
    large = nsgkit.Graph.from_edges([(0, 1)], 1000)
    QuickDegrees().bind(large)
    assert not caplog.text
    Degrees().bind(large)
    assert "has no of_nsg" in caplog.text


def test_a_networkx_function_is_an_index_in_every_use(registry):
    index = Index.from_networkx(nx.transitivity)
    expected = {"transitivity": nx.transitivity(G12.to_networkx())}
    assert nsgkit.compute_indices(G12, [index]) == expected
    assert nsgkit.compute_indices(G12, pickle.loads(pickle.dumps(index))) == expected
    assert nsgkit.extremal(index, n_vertices=5).value == 1
    testing.check_index(index)
    for _ in range(2):
        nsgkit.register(Index.from_networkx(nx.transitivity))
    assert nsgkit.compute_indices(G12, "transitivity") == expected


def test_a_name_and_keywords():
    index = Index.from_networkx(nx.average_clustering, "closed", count_zeros=False)
    assert nsgkit.compute_indices(NSG([1, 1, 1, 1]), index) == {"closed": pytest.approx(7 / 9)}
    for nameless in (lambda graph: 1, partial(nx.transitivity)):
        with pytest.raises(nsgkit.ConfigError, match="name="):
            Index.from_networkx(nameless)


def test_what_networkx_refuses_is_skipped_and_a_table_is_no_number():
    found = nsgkit.measure_indices(NSG([1, 1], 1), Index.from_networkx(nx.diameter))
    assert "not connected" in found["diameter"].note
    with pytest.raises(nsgkit.PluginError, match=r"'clustering' gave \{.*not a number.*cluster.py"):
        nsgkit.compute_indices(G12, Index.from_networkx(nx.clustering))
