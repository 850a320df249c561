"""The built-in estimators."""

import math
from functools import cache
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from nsgkit import NSG, Graph
from nsgkit.eigen import lanczos
from nsgkit.indices import compute_indices, estimate_indices, measure_indices
from nsgkit.runtime import limit_threads
from nsgkit_builtin.indices import spectral
from nsgkit_builtin.indices.sampling import Request
from nsgkit_builtin.indices.spectral import energy, estrada
from tests.datasets import heavy_tailed
from tests.indices import lopsided
from tests.indices.sampled import SAMPLED, sample

TYPICAL = {
    "heavy-tailed": lambda: heavy_tailed(700, 1800),
    "small world": lambda: nx.connected_watts_strogatz_graph(600, 4, 0.05, seed=1),
}
AWKWARD = {
    "triangle": lambda: nx.complete_graph(3),
    "cycle": lambda: nx.cycle_graph(301),
    "torus": lambda: nx.grid_2d_graph(14, 14, periodic=True),
    "regular": lambda: nx.random_regular_graph(3, 300, seed=1),
    "barbell": lambda: nx.barbell_graph(25, 40),
    "equal cliques": lambda: nx.ring_of_cliques(14, 14),
    "bipartite": lambda: nx.complete_bipartite_graph(6, 90),
    "all but one edge": lambda: NSG([2, 98]).to_graph(),
}


@cache
def with_truth(family):
    graph = Graph((TYPICAL | AWKWARD)[family]())
    return graph, compute_indices(graph)


@cache
def large():
    return heavy_tailed(30_000, 90_000)


@pytest.mark.parametrize("name", SAMPLED)
@pytest.mark.parametrize("family", TYPICAL)
def test_intervals_are_narrow_and_hold_the_truth(family, name):
    graph, truths = with_truth(family)
    found, truth = [sample(graph, name, seed) for seed in range(20)], truths[name]
    assert sum(each.low <= truth <= each.high for each in found) >= 18
    assert all(0 < each.high - each.low <= 0.04 * truth for each in found)


@pytest.mark.parametrize("name", SAMPLED)
@pytest.mark.parametrize("family", AWKWARD)
def test_intervals_hold_on_awkward_graphs(family, name):
    graph, truths = with_truth(family)
    accuracy = 1 if name == "co_pi" and not truths[name] else 0.15
    found = [sample(graph, name, seed, accuracy) for seed in range(4)]
    assert sum(each.low <= truths[name] <= each.high for each in found) >= 3


@pytest.mark.parametrize("name", ["wiener", "szeged", "co_pi", "energy", "estrada"])
def test_accuracy_sets_the_width(name):
    graph, truths = with_truth("small world")
    found = sample(graph, name, seed=0, accuracy=0.004)
    assert found.low <= truths[name] <= found.high <= found.low + 0.008 * truths[name]


@pytest.mark.parametrize("family", lopsided.LOPSIDED)
def test_intervals_hold_where_few_terms_carry_the_sum(family):
    graph = lopsided.shuffled(family, 600 if family in lopsided.DENSE else 2500)
    for name, truth in compute_indices(graph, ["wiener", "szeged", "co_pi"]).items():
        found = [sample(graph, name, seed, accuracy=0.2) for seed in range(3)]
        assert all(each.low <= truth <= each.high for each in found), name


def test_one_vertex_that_carries_half_of_szeged():
    nsg = NSG([1, 1499, 1, 1500])
    graph, truth = nsg.to_graph(), compute_indices(nsg, "szeged")["szeged"]
    for found in (
        sample(graph, "szeged", 0, 0.5),
        *estimate_indices(graph, "szeged", seed=0).values(),
    ):
        assert found.low <= truth <= found.high


def test_an_interval_allows_for_what_no_sample_met():
    """One edge in 900 lies on a loop, which holds 3% of the sum. The other terms are equal."""
    n = 50_000
    spokes = np.column_stack([np.arange(2 * n) % 2, 2 + np.arange(2 * n) // 2])
    graph = Graph.from_edges(np.vstack([spokes, lopsided.path(0, n + 2 + np.arange(110), 0)]))
    truth = compute_indices(graph, "szeged")["szeged"]
    for seed in range(3):
        found = sample(graph, "szeged", seed, accuracy=0.3)
        assert found.low <= truth <= found.high


def test_remote_vertices_count_though_few_are_sampled():
    n, loop = 100_000, 150
    hubs = [(hub, v) for hub in (0, 1) for v in range(2, n)]
    graph = Graph.from_edges([*hubs, *pairwise([0, *range(n, n + loop - 1), 0])])
    within_hubs = n * (n - 1) - len(hubs)
    between = (n - 1) * (loop**2 // 4) + n * (loop - 1)
    truth = within_hubs + loop**3 // 8 + between
    for seed in range(5):
        found = sample(graph, "wiener", seed)
        assert found.low <= truth <= found.high


def test_spectral_estimates_of_a_disconnected_graph():
    graph = Graph(
        nx.disjoint_union_all([nx.complete_graph(12), nx.path_graph(400), nx.empty_graph(50)])
    )
    for name, truth in compute_indices(graph, ["estrada", "energy", "resolvent_energy"]).items():
        found = sample(graph, name, seed=0)
        assert found.low <= truth <= found.high


def test_an_estimate_depends_on_its_seed_alone(monkeypatch):
    monkeypatch.setattr(lanczos, "_ARCS_IN_SLICE", 70_000)
    with limit_threads(3):
        together = estimate_indices(Graph(large()), SAMPLED, seed=5, accuracy=0.1)
    assert all(each.low < each.high for each in together.values())
    with limit_threads(1):
        for name in "szeged", "co_pi", "energy", "log_estrada":
            alone = estimate_indices(Graph(large()), [name], seed=5, accuracy=0.1)
            assert alone == {name: together[name]}
    assert estimate_indices(large(), "wiener", seed=6, accuracy=0.1)["wiener"] != together["wiener"]
    assert estimate_indices(large(), "wiener") != estimate_indices(large(), "wiener")


def test_the_value_is_exact_where_sampling_would_cost_more():
    truth = compute_indices(large(), "wiener")["wiener"]
    assert estimate_indices(large(), "wiener", accuracy=1e-5) == {"wiener": (truth, truth, truth)}


@pytest.mark.parametrize("subject", [nx.karate_club_graph(), NSG([10**6, 50]), nx.star_graph(9000)])
def test_cheap_values_are_exact(subject):
    exact = compute_indices(subject)
    assert estimate_indices(subject) == {name: (value,) * 3 for name, value in exact.items()}


def test_auto_estimates_only_what_is_dear():
    found = measure_indices(large(), accuracy=0.1)
    estimated = [name for name, each in found.items() if each.kind == "estimated"]
    assert estimated == ["estrada", "energy", "resolvent_energy", "log_estrada"]
    assert found["wiener"].kind == "exact"
    assert measure_indices(large(), "wiener", method="estimate")["wiener"].kind == "estimated"


def test_an_estimate_beyond_a_double_keeps_its_logarithm():
    graph = Graph(nx.disjoint_union(nx.complete_graph(720), nx.hypercube_graph(13)))
    found = measure_indices(graph, "estrada", accuracy=0.5)["estrada"]
    assert (found.kind, found.value, found.note) == ("estimated", math.inf, "")
    assert found.logarithm.low < 719 < found.logarithm.high
    assert str(found).startswith("1.81e+312 ± ")


def with_hubs(*sizes):
    """Cliques hung from a sparse graph. Equal ones make the top eigenvalue nearly repeat."""
    graph = nx.disjoint_union_all(
        [nx.random_regular_graph(3, 900, seed=1), *map(nx.complete_graph, sizes)]
    )
    graph.add_edges_from((k, 900 + sum(sizes[:k])) for k in range(len(sizes)))
    return Graph(graph)


@pytest.mark.parametrize("sizes", [(40, 30, 20), (30, 30, 12, 9), (25, 24, 23, 15), (30, 29, 22)])
def test_the_leading_eigenvalues_enclose_the_estrada_index(sizes):
    graph = with_hubs(*sizes)
    truth = compute_indices(graph, "log_estrada")["log_estrada"]
    found = estrada.from_leading_eigenvalues(graph, 0.02)
    assert found.low < truth < found.high < found.low + 0.02
    sampled = estrada.from_samples(graph, Request(0, 0.02))
    assert sampled.low < truth < sampled.high < sampled.low + 0.04


@pytest.mark.parametrize("graph", [with_hubs(*[20] * 12), with_hubs(8), Graph(nx.path_graph(900))])
def test_the_leading_eigenvalues_claim_nothing_where_the_others_count(graph):
    truth = compute_indices(graph, "log_estrada")["log_estrada"]
    found = estrada.from_leading_eigenvalues(graph, 0.02)
    assert found is None or found.low < truth < found.high


@pytest.mark.parametrize("family", ["heavy-tailed", "small world", "cycle", "torus"])
def test_one_vector_encloses_the_energy(family):
    graph, truths = with_truth(family)
    accuracy = 13 / math.sqrt(graph.n_vertices)
    found = [energy.from_one_vector(graph, Request(seed, accuracy)) for seed in range(40)]
    found = [each for each in found if each]
    assert len(found) >= 20
    assert sum(not each.low <= truths["energy"] <= each.high for each in found) <= 1
    assert all(each.high - each.low <= 2 * accuracy * each.value for each in found)


@pytest.mark.parametrize("family", ["bipartite", "all but one edge"])
def test_one_vector_claims_nothing_where_a_few_eigenvalues_carry_the_energy(family):
    graph, _ = with_truth(family)
    assert not any(energy.from_one_vector(graph, Request(seed, 1)) for seed in range(10))


def test_twins_leave_each_form_as_it_is():
    graph = Graph(nx.disjoint_union(nx.random_labeled_tree(90, seed=1), nx.empty_graph(5)))
    start = np.random.default_rng(0).normal(size=(graph.n_vertices, 8))
    values, vectors = np.linalg.eigh(graph.adjacency().toarray())
    truths = abs(values) @ (vectors.T @ start) ** 2
    for forms, gaps in energy._enclosures(graph, start, tolerance=0.5):
        assert (abs(forms - truths) <= gaps + 1e-7 * truths).all()
    assert (gaps < 0.01 * truths).all()


def test_an_nsg_of_many_cells_needs_no_eigenvalues(monkeypatch):
    names = ["estrada", "log_estrada", "energy"]
    nsg = NSG(np.random.default_rng(0).integers(1, 4, 200).tolist(), 7)
    expected = compute_indices(nsg, names)
    monkeypatch.setattr(spectral, "_MANY_CELLS", 100)
    monkeypatch.setattr(spectral, "nsg_spectrum", None)
    assert compute_indices(nsg, names) == pytest.approx(expected, rel=1e-11)
