"""What the search finds, and what it claims."""

import json

import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, Graph
from nsgkit.modular import proof
from nsgkit.modular.budget import budget_of
from nsgkit.modular.chains import Polisher
from nsgkit.modular.districts import confined, cut_in_two
from nsgkit.modular.layout import empty_layout
from nsgkit.modular.search import Problem
from tests import datasets
from tests.modular.oracles import (
    KARATE,
    LESMIS,
    check_modules,
    least_cost,
    planted,
    quick,
    random_graph,
    staircases,
)

both_modes = pytest.mark.parametrize("two_mode", [False, True])


@both_modes
@pytest.mark.parametrize("removal_cost", [1, 2, 0.5, 1.3])
def test_it_equals_brute_force(two_mode, removal_cost):
    for seed in range(6):
        graph = random_graph(seed, 9 if two_mode else 8, two_mode)
        found = quick(graph, removal_cost=removal_cost)
        assert found.cost == pytest.approx(least_cost(graph, removal_cost))
        check_modules(found, graph)


@both_modes
@pytest.mark.parametrize("removal_cost", [1, 2.5])
def test_a_proof_equals_brute_force_even_after_a_poor_search(two_mode, removal_cost):
    for seed in range(10, 14):
        graph = random_graph(seed, 9, two_mode)
        found = quick(graph, removal_cost=removal_cost, target=100, prove=True)
        assert found.cost == found.lower_bound == least_cost(graph, removal_cost)
        check_modules(found, graph)


def test_karates_24_is_optimal_only_once_it_is_proved():
    unproved = quick(KARATE)
    assert (unproved.edits, unproved.optimal) == (24, False)
    assert 15 <= unproved.lower_bound < 24
    proved = quick(KARATE, prove=True)
    assert (proved.edits, proved.lower_bound, proved.optimal) == (24, 24, True)


def test_a_proof_that_is_too_large_says_so():
    found = quick(nx.cycle_graph(proof.MOST_VERTICES + 1), effort=0.002, prove=True)
    assert not found.optimal
    assert "too large to attempt" in found.notes[0]


@both_modes
@pytest.mark.parametrize(("sizes", "noise"), [((30, 20, 10, 5), 0.03), ((40,) * 6, 0.01)])
def test_it_needs_no_more_edits_than_were_planted(sizes, noise, two_mode):
    graph, flips = planted(len(sizes), sizes, noise, two_mode)
    found = quick(graph)
    assert found.edits <= flips
    check_modules(found, graph)


@both_modes
def test_nested_modules_are_recovered_without_a_search(two_mode):
    graph, _ = planted(0, (300, 50, 7, 2), 0, two_mode)
    found = nsgkit.modules(graph, seed=0)
    assert (found.edits, found.optimal, found.steps) == (0, True, 0)


def test_two_staircases_are_two_modules():
    chains = nsgkit.modules(staircases(6, 4), seed=0)
    assert (chains.n_modules, chains.edits, chains.nsgs) == (2, 0, ())
    assert chains.membership.tolist() == 2 * ([0] * 6 + [1] * 4)

    nsgs = NSG([1, 1] * 4), NSG([2, 1, 1, 2])
    found = nsgkit.modules(nx.disjoint_union_all(nsg.to_networkx() for nsg in nsgs[::-1]))
    assert (found.nsgs, found.edits, found.optimal) == (nsgs, 0, True)


@pytest.mark.parametrize(
    "graph",
    [
        nx.gnp_random_graph(150, 0.7, seed=1),
        datasets.noisy_nsg(80, 0.25)[0],
        random_graph(0, 90, two_mode=True),
        LESMIS,
    ],
    ids=["dense", "noisy NSG", "two modes", "lesmis"],
)
def test_it_is_never_worse_than_the_single_nsg(graph):
    single = nsgkit.fit(graph, "edits", connected=False, effort=0.03, seed=0)
    assert quick(graph).edits <= single.distance


def test_a_dearer_removal_keeps_and_adds_more():
    cheap, usual, dear = (quick(LESMIS, removal_cost=cost) for cost in (0.3, 1, 4))
    assert cheap.edges_kept < usual.edges_kept < dear.edges_kept
    assert cheap.edges_added <= usual.edges_added < dear.edges_added
    assert dear.cost == dear.edges_added + 4 * dear.edges_removed


@pytest.mark.parametrize("order", [1, 2, 5])
def test_a_network_without_edges_has_no_modules(order):
    found = nsgkit.modules(Graph.from_edges([], order), samples=2, prove=True)
    assert (found.n_modules, found.n_alone, found.edits, found.optimal) == (0, order, 0, True)
    assert "none" in str(found)


def test_a_network_too_large_for_the_cache_is_counted_rightly():
    graph = datasets.heavy_tailed(31_000, 40_000)
    found = quick(graph, effort=0.01, restarts=1)
    assert found.timeline.best_energy[-1] == found.edits < graph.n_edges / 2
    assert found.model.is_consistent()
    assert np.array_equal(found.to_graph().degrees, found.model.degrees)


def test_it_matches_the_fewest_edits_known():
    name = "M_PL_001.csv"
    known = json.loads(datasets.data_path("modules.json").read_text())[name]
    assert nsgkit.modules(datasets.network(name), seed=0).edits <= known["best_known_edits"]


def test_a_cut_parts_each_district_into_a_neighbourhood_and_the_rest():
    task = Problem.of(LESMIS, 1).task
    districts = np.arange(task.n_vertices, dtype=np.int32) % 3
    within = confined(task, districts)
    halves = cut_in_two(within, districts, empty_layout(77), np.random.default_rng(0))
    assert np.array_equal(halves // 2, districts)
    neighbours = np.split(within.neighbours, within.offsets[1:-1])
    closed = [{vertex, *near.tolist()} for vertex, near in enumerate(neighbours)]
    for district in range(3):
        assert set(np.flatnonzero(halves == 2 * district + 1).tolist()) in closed


def test_the_polish_does_not_depend_on_how_its_sweeps_are_divided():
    task = Problem.of(LESMIS, 1).task

    def energies(most_sweeps):
        chain = Polisher(task, budget_of(task, 1), empty_layout(77), np.random.default_rng(0))
        trace = []
        while len(trace) < 96:
            trace += chain.advance(np.ones(most_sweeps), 0)[:, :2].tolist()
        assert chain.best_energy == task.cost(chain.layout.gain)
        return trace[:96]

    assert energies(1) == energies(7) == energies(50)
