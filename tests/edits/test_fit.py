import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, Graph
from nsgkit.nesting.closest import closest_nested
from nsgkit_builtin.distances.edits import cycles, proof, regions
from tests import datasets, naive
from tests.edits.test_bounds import random_graphs, random_tables

KARATE = nsgkit.example_graph("karate")


def fit(graph, **settings):
    return nsgkit.fit(graph, "edits", **{"connected": False, "seed": 0, **settings})


def differences(first, second):
    return len(set(map(tuple, first.edges())) ^ set(map(tuple, second.edges())))


def check_counts(graph, result):
    nested = result.assignment.to_graph()
    assert NSG.from_graph(nested) == result.nsg
    assert result.distance == differences(graph, nested)
    assert result.distance == result.assignment.edges_added + result.assignment.edges_removed
    assert result.optimal == (result.lower_bound == result.distance)


@pytest.mark.parametrize("connected", [True, False])
def test_small_fits_are_optimal_and_say_so(connected):
    trivial = [nx.empty_graph(2), nx.path_graph(2), nx.empty_graph(20), nx.complete_graph(20)]
    for graph in [*random_graphs(12, [5, 8, 10]), *map(Graph, trivial)]:
        result = fit(graph, connected=connected, effort=0.01)
        check_counts(graph, result)
        assert result.optimal
        assert not (connected and result.nsg.isolated)
        if graph.n_vertices < 20:
            assert result.distance == naive.fewest_edits(graph, connected)


@pytest.mark.parametrize("whole", [0, 500])
@pytest.mark.parametrize("connected", [True, False])
def test_the_search_alone_reaches_the_optimum(connected, whole, monkeypatch):
    graphs = list(random_graphs(9, [16]))
    fewest = [fit(graph, connected=connected, effort=1e-3).distance for graph in graphs]
    monkeypatch.setattr(regions, "_WHOLE", whole)
    monkeypatch.setattr(proof, "_TINY", 0)
    monkeypatch.setattr(proof, "_MOST_TRIED", 0)
    results = [fit(graph, connected=connected, exhaustive=0) for graph in graphs]
    for graph, result in zip(graphs, results, strict=True):
        check_counts(graph, result)
    assert [result.distance for result in results] == fewest


@pytest.mark.parametrize(("name", "fewest"), [("karate", 43), ("lesmis", 151), ("benzenoid", 126)])
def test_the_examples_are_proved(name, fewest):
    result = fit(nsgkit.example_graph(name), prove=True)
    assert (result.distance, result.lower_bound, result.optimal) == (fewest, fewest, True)


@pytest.mark.parametrize(
    "name", ["Geant2012.graphml", "dolphins.gml", "adjnoun.gml", "power.gml.gz"]
)
def test_real_networks(name):
    known, result = datasets.nested_expected()["one_mode"][name], fit(datasets.network(name))
    assert known["splittance"] <= result.lower_bound <= result.distance <= known["best_known_edits"]


@pytest.mark.parametrize(("order", "cells"), [(50, None), (200, None), (200, 6), (520, 4)])
def test_no_more_edits_than_were_planted(order, cells):
    graph, planted = datasets.noisy_nsg(order, 0.05, cells=cells)
    result = fit(graph, effort=0.1)
    check_counts(graph, result)
    assert planted / 2 < result.lower_bound <= result.distance <= planted


def test_a_sparse_network_gets_its_dense_part_and_a_far_hub_and_a_note():
    parts = nx.cycle_graph(2000), nx.complete_graph(12), nx.star_graph(40)
    result = fit(nx.disjoint_union_all(parts), effort=0.1)
    assert result.distance == 2000 + 12
    assert any("not a model of the whole" in note for note in result.notes)


def test_threads_change_nothing():
    graph = datasets.heavy_tailed(700, 3000)
    one, many = (fit(graph, effort=0.1, threads=threads) for threads in (1, 3))
    assert one.assignment.cells.tolist() == many.assignment.cells.tolist()
    assert (one.timeline, one.steps, one.lower_bound) == (
        many.timeline,
        many.steps,
        many.lower_bound,
    )
    assert 0 < len(one.timeline) <= 200
    assert (np.diff(one.timeline.best_energy) <= 0).all()


@pytest.mark.parametrize("how", [{"time_limit": 1e-6}, {"callback": lambda event: True}])
def test_a_stopped_search_has_an_answer_and_a_bound(how):
    graph, planted = datasets.noisy_nsg(150, 0.05)
    result = fit(graph, effort=1e6, **how)
    check_counts(graph, result)
    assert result.stopped == next(iter(how))
    assert 0 < result.lower_bound < result.distance < 2 * planted


def test_a_proof_improves_a_poor_search_and_shows_its_gap():
    graph, events = Graph(nx.gnp_random_graph(60, 0.4, seed=0)), []

    def watch(event):
        events.append(event)
        return sum(each.stage == "proving" for each in events) >= 3

    result = fit(graph, prove=True, effort=1e-4, callback=watch)
    check_counts(graph, result)
    assert result.stopped == "callback"
    assert events[-3].lower_bound <= events[-1].lower_bound < events[-1].best_energy


@pytest.mark.parametrize("extra", [True, False])
def test_a_dense_network_is_proved_with_the_extra_or_without(extra, monkeypatch, caplog):
    monkeypatch.setattr(proof, "_PATIENT", 1)
    monkeypatch.setattr(proof, "_SLICE", 300)
    monkeypatch.setattr(proof, "_SHORT", 1)
    monkeypatch.setattr(proof, "_SMALL", 0)
    monkeypatch.setattr(proof, "_TINY", 0)
    monkeypatch.setattr(proof.packing, "MOST_VERTICES", 0)
    monkeypatch.setattr(proof, "find_spec", lambda name: extra)
    result = fit(nx.gnp_random_graph(11, 0.5, seed=0), prove=True)
    assert result.optimal
    assert ("'prove' extra" in caplog.text) == (not extra)


def test_a_small_dense_network_is_proved_by_its_subsets():
    graph = Graph(nx.gnp_random_graph(21, 0.6, seed=0))
    result = fit(graph, prove=True, effort=1e-4, restarts=1)
    check_counts(graph, result)
    assert result.optimal


def test_a_proof_that_is_too_large_is_refused_and_the_fit_kept():
    graph = datasets.heavy_tailed(1500, 6000)
    result = fit(graph, prove=True, effort=0.02)
    assert (result.optimal, result.stopped) == (False, None)
    assert result.distance == fit(graph, effort=0.02).distance
    assert any("too large to attempt" in note for note in result.notes)


def test_a_plain_annealer_uses_the_same_search_and_says_so():
    result = nsgkit.Annealer(distance="edits", start=NSG([30, 4])).run(KARATE, seed=0)
    check_counts(KARATE, result)
    assert any("does not use the perturbation or the schedule" in note for note in result.notes)
    assert not any("does not use" in note for note in fit(KARATE).notes)


def test_the_distance_to_given_cells():
    result = fit(KARATE)
    assert nsgkit.compute_distance(KARATE, result.nsg, "edits") == 43
    assert result.yardsticks == {"edgeless": 78, "star": 78 + 33 - 2 * 17}


def test_the_bound_and_the_assignment_are_saved(tmp_path):
    result = fit(KARATE).brief()
    result.save(tmp_path / "fit.json")
    loaded = nsgkit.Result.load(tmp_path / "fit.json")
    assert (loaded.lower_bound, loaded.optimal, loaded.indices) == (43, True, {})
    check_counts(KARATE, loaded)


def test_the_closest_chain_graph(monkeypatch):
    monkeypatch.setattr(proof, "_TINY", 8)
    for table in random_tables(25, 14, 5):
        web = Graph(table, two_mode=True)
        closest = closest_nested(web, seed=0, effort=0.1)
        chain = closest.to_graph()
        packed = naive.adjacency(chain)[np.ix_(closest.rows, closest.columns)]
        assert (np.diff(packed, axis=0) <= 0).all()
        assert closest.removed - closest.added == web.n_edges - chain.n_edges
        fewest = naive.fewest_chain_edits(table)
        assert closest.edits == closest.lower_bound == differences(web, chain) == fewest


def test_fitting_a_two_mode_network_points_to_nestedness():
    web = Graph(np.eye(3), two_mode=True)
    assert any("nsgkit.nestedness" in note for note in nsgkit.fit(web, "degree").notes)
    with pytest.raises(nsgkit.ConfigError, match="connected=False"):
        nsgkit.fit(web, {"name": "edits", "two_mode": True})


def test_a_chain_whose_work_is_spent_on_growing_takes_one_cold_sweep():
    costs = cycles.Costs(nominal_sweep=100, sweep=100, cycle=100)
    cooling = cycles.usual_cooling(1000, -1, costs, 50, np.random.default_rng(0))
    temperatures = cooling.temperature(np.linspace(0, 1, 100))
    assert cooling.steps == 50
    assert temperatures[0] == temperatures[-1] == 0 < temperatures.max()
