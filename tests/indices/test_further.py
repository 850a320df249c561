"""The indices outside the default set."""

import json
import math
from unittest import mock

import networkx as nx
import pytest
from hypothesis import given

import nsgkit
from nsgkit import NSG, Graph, compute_indices, measure_indices
from nsgkit_builtin.indices import triangles
from nsgkit_builtin.indices.spectral import radius
from tests.generators import graphs, nsgs
from tests.indices import naive

NAMES = list(naive.further_indices(NSG([1, 1])))
INTEGERS = ["first_zagreb", "second_zagreb", "forgotten", "hyper_wiener", "triangles"]


def value(name, subject):
    return compute_indices(subject, [name]).popitem()[1]


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-10)


@given(graphs(min_vertices=1) | nsgs())
def test_graphs_and_closed_forms_follow_the_definitions(subject):
    assert compute_indices(subject, NAMES) == close(naive.further_indices(subject))


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.gnm_random_graph(60, 400, seed=1)])
def test_against_networkx(graph):
    graph = nx.Graph(graph.edges)
    expected = {
        "triangles": sum(nx.triangles(graph).values()) // 3,
        "harary": sum(nx.harmonic_centrality(graph).values()) / 2,
        "kirchhoff": nx.effective_graph_resistance(graph),
        "spanning_trees": nx.number_of_spanning_trees(graph),
    }
    if hasattr(nx, "hyper_wiener_index"):
        expected["hyper_wiener"] = nx.hyper_wiener_index(graph) / 2
    assert compute_indices(graph, expected) == close(expected)


def test_no_vertices():
    found = compute_indices(nx.Graph(), NAMES)
    assert found == dict.fromkeys(NAMES, 0) | {"log_spanning_trees": -math.inf}


def test_integers_are_exact_at_any_size():
    n = 10**30
    m = n * (n - 1) // 2
    expected = [n * (n - 1) ** 2, m * (n - 1) ** 2, n * (n - 1) ** 3, m, math.comb(n, 3)]
    assert list(compute_indices(NSG([1, n - 1]), INTEGERS).values()) == expected
    assert value({"name": "general_randic", "alpha": 3.0}, NSG([1, n - 1])) == m * (n - 1) ** 6


@pytest.mark.parametrize("n", [1, 2, 15, 145])
def test_cayleys_formula_to_the_last_digit(n):
    for subject in (nx.complete_graph(n), NSG.from_graph(nx.complete_graph(n))):
        trees = value("spanning_trees", subject)
        assert (type(trees), trees) == (int, n ** max(n - 2, 0))


def test_spanning_trees_pass_over_a_prime_that_divides_a_pivot(monkeypatch):
    from nsgkit_builtin.indices.laplacian import determinant

    primes = determinant._primes
    monkeypatch.setattr(determinant, "_primes", lambda size: iter([3, 5, 7, *primes(2**40)][:40]))
    monkeypatch.setattr(determinant, "_prime_bits", lambda size: 11)
    assert value("spanning_trees", nx.complete_graph(15)) == 1946195068359375
    assert value("spanning_trees", nx.lollipop_graph(6, 500)) == 6**4


def test_a_count_too_long_to_write_is_measured_by_its_logarithm():
    (trees,) = measure_indices(NSG([1, 1999]), ["spanning_trees"]).values()
    assert trees.logarithm.value == close(1998 * math.log(2000))
    assert nsgkit.Measurement.from_dict(json.loads(json.dumps(trees.to_dict()))) == trees
    (trees,) = measure_indices(NSG([10**9, 1000]), ["spanning_trees"]).values()
    assert (trees.kind, "log_spanning_trees" in trees.note) == ("skipped", True)


def test_a_costly_index_is_skipped_rather_than_awaited():
    grid = Graph(nx.grid_2d_graph(120, 120))
    found = measure_indices(grid, ["kirchhoff", "laplacian_energy", "spanning_trees", "triangles"])
    assert [each.kind for each in found.values()] == ["skipped"] * 3 + ["exact"]


def test_triangles_in_several_jobs(monkeypatch):
    monkeypatch.setattr(triangles, "_JOB_STEPS", 500)
    assert value("triangles", nx.complete_graph(40)) == math.comb(40, 3)


def test_the_spectral_radius_of_large_bipartite_and_disconnected_graphs():
    both = nx.disjoint_union(nx.star_graph(3600), nx.complete_graph(60))
    assert value("spectral_radius", both) == pytest.approx(60, rel=1e-11)
    grid = nx.grid_2d_graph(50, 50)
    assert value("spectral_radius", grid) == pytest.approx(4 * math.cos(math.pi / 51), rel=1e-11)
    path = Graph(nx.path_graph(3000))
    assert radius._bisect(path, 1.9) == pytest.approx(2 * math.cos(math.pi / 3001), rel=1e-11)


def test_a_singular_matrix_marks_an_eigenvalue():
    edge = Graph.from_edges([(0, 1)]).adjacency()
    assert [radius._exceeds_radius(x, edge) for x in (0.5, 1.0, 1.5)] == [False, False, True]


@pytest.mark.parametrize(
    "error",
    [
        RuntimeError("SUPERLU_MALLOC fails for buf in intCalloc()"),
        MemoryError(),
        SystemError("gstrf was called with invalid arguments"),
    ],
)
def test_a_failed_factorisation_is_not_taken_for_an_eigenvalue(error):
    with (
        mock.patch("scipy.sparse.linalg.splu", side_effect=error),
        pytest.raises(nsgkit.TooLargeError, match="lack of memory"),
    ):
        radius._bisect(Graph(nx.path_graph(30)), 1.9)
