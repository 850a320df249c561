"""When a search ends, and how it continues from an earlier one."""

import time

import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, Annealer, ConfigError
from tests import datasets
from tests.annealing.plugins import Formula, notes_of, short

LESMIS = nsgkit.example_graph("lesmis")
ENDLESS = 10**12


def course(result):
    return result.nsg, result.distance, result.steps, result.stopped, result.timeline


@pytest.mark.parametrize("distance", ["walk", "spectral"])
def test_a_target_ends_the_search_on_any_number_of_threads(distance):
    whole = nsgkit.fit(LESMIS, distance, start="random", seed=0)
    target = whole.distance * 1.02
    one, two = (
        nsgkit.fit(LESMIS, distance, start="random", target=target, threads=count, seed=0)
        for count in (1, 2)
    )
    assert one.stopped == "target"
    assert one.distance <= target
    assert one.steps < whole.steps
    assert course(one) == course(two)


def test_a_target_may_be_the_distance_of_an_earlier_result():
    earlier = nsgkit.fit(LESMIS, seed=0)
    assert nsgkit.fit(LESMIS, target=earlier.distance, seed=0).stopped == "target"


def test_a_target_that_is_missed_changes_nothing():
    assert course(nsgkit.fit(LESMIS, target=0, seed=0)) == course(nsgkit.fit(LESMIS, seed=0))


def test_an_enumeration_that_stops_at_a_target_claims_no_optimum():
    result = nsgkit.fit(nsgkit.example_graph("g12"), target=100)
    assert result.stopped == "target"
    assert not result.optimal


def test_patience_counts_the_steps_since_the_last_closer_nsg():
    cold = {"name": "linear", "start": 1e-9, "end": 0, "steps": ENDLESS}
    annealer = Annealer(distance="walk", schedule=cold, patience=300, time_limit=100)
    result = annealer.run(LESMIS, seed=3)
    assert result.stopped == "patience"

    def after(steps):
        return Annealer(distance="walk", schedule=cold | {"steps": steps}).run(LESMIS, seed=3)

    assert after(result.steps - 300).distance == result.distance
    assert after(result.steps - 301).distance > result.distance


@pytest.mark.parametrize("distance", ["walk", "edits"])
def test_patience_does_not_depend_on_the_threads(distance):
    one, two = (
        nsgkit.fit(LESMIS, distance, patience=500, threads=count, seed=0) for count in (1, 2)
    )
    assert one.steps < nsgkit.fit(LESMIS, distance, seed=0).steps
    assert course(one) == course(two)


def test_the_first_stop_to_be_met_is_the_one_reported():
    stops = {"target": 0, "patience": ENDLESS, "time_limit": 0.05}
    result = nsgkit.fit(LESMIS, schedule=short(ENDLESS), seed=0, **stops)
    assert result.stopped == "time_limit"


@pytest.mark.parametrize(
    ("settings", "seconds", "stopped"),
    [
        ({"time_limit": 5}, 5, "time_limit"),
        ({"schedule": {"name": "auto", "seconds": 300}}, 300, None),
        ({"schedule": {"name": "tempering", "seconds": 300}}, 300, None),
        ({"schedule": {"name": "reheating", "schedule": "linear", "seconds": 300}}, 300, None),
    ],
)
def test_a_slow_distance_is_not_called_once_time_is_up(monkeypatch, settings, seconds, stopped):
    """Each call moves the clock on by a second."""
    calls = []
    monotonic = time.monotonic
    monkeypatch.setattr(time, "monotonic", lambda: monotonic() + len(calls))

    def slow(nsg):
        calls.append(nsg)
        return abs(nsg.n_edges - 254)

    result = nsgkit.fit(LESMIS, Formula(slow), seed=0, **settings)
    assert result.stopped == stopped
    assert len(calls) <= seconds + 2


@pytest.mark.parametrize("distance", ["spectral", "edits"])
def test_a_search_continues_from_a_result_or_its_file(tmp_path, distance):
    graph = nx.grid_2d_graph(5, 5)
    graph.add_edges_from(((2, 2), vertex) for vertex in list(graph)[:9])
    earlier = nsgkit.fit(graph, distance, connected=False, seed=0)
    earlier.brief().save(tmp_path / "earlier.json")
    hot = {"name": "linear", "start": 1e3, "end": 1e3, "steps": 100}
    for start in (earlier, tmp_path / "earlier.json", str(tmp_path / "earlier.json")):
        later = nsgkit.fit(graph, distance, connected=False, start=start, schedule=hot, seed=1)
        assert later.distance <= earlier.distance
        if later.distance == earlier.distance:
            assert later.assignment.to_dict() == earlier.assignment.to_dict()


def test_a_start_is_placed_by_the_names_of_the_vertices():
    graph = nx.powerlaw_cluster_graph(300, 5, 0.5, seed=0)
    earlier = nsgkit.fit(graph, "edits", connected=False, seed=0)
    shuffled = nx.Graph()
    shuffled.add_nodes_from(np.random.default_rng(0).permutation(300).tolist())
    shuffled.add_edges_from(graph.edges)
    settings = {"connected": False, "start": earlier, "seed": 0}
    later = nsgkit.fit(shuffled, "edits", callback=lambda progress: True, **settings)
    assert later.distance <= earlier.distance
    with pytest.raises(ConfigError, match=r"other names.*start=result\.nsg"):
        nsgkit.fit(nx.relabel_nodes(graph, "v{}".format), "edits", **settings)


def test_a_real_network_loses_nothing_when_its_search_continues():
    graph = datasets.network("email-Eu-core.txt.gz")
    settings = {"connected": False, "restarts": 2, "effort": 0.2}
    earlier = nsgkit.fit(graph, "edits", seed=0, **settings)
    later = nsgkit.fit(graph, "edits", start=earlier, seed=1, **settings)
    assert later.distance <= earlier.distance


def test_a_configuration_finds_its_start_beside_itself(tmp_path):
    earlier = nsgkit.fit(LESMIS, seed=0)
    earlier.brief().save(tmp_path / "earlier.json")
    (tmp_path / "setup.toml").write_text('start = "earlier.json"')
    annealer = Annealer.from_config(tmp_path / "setup.toml")
    assert annealer == Annealer(start=earlier)
    annealer.save_config(tmp_path / "whole.toml")
    assert Annealer.from_config(tmp_path / "whole.toml") == annealer


def test_a_seed_in_the_settings_gives_way_to_that_of_a_run():
    annealer = Annealer(schedule=short(100), seed=5)
    assert annealer.run(LESMIS).timeline == annealer.run(LESMIS, seed=5).timeline
    other = annealer.run(LESMIS, seed=6)
    assert other.seed == other.config["seed"] == 6


def test_an_error_in_a_plugin_carries_the_best_nsg_so_far():
    distances = {}

    def fragile(nsg):
        if len(distances) == 500:
            raise ZeroDivisionError
        distances[nsg] = abs(nsg.n_edges - 1000.5)
        return distances[nsg]

    with pytest.raises(nsgkit.PluginError, match="ZeroDivisionError") as caught:
        Annealer(distance=Formula(fragile), schedule=short(ENDLESS)).run(LESMIS, seed=0)
    assert caught.value.best_energy == distances[caught.value.best] == min(distances.values())


@pytest.mark.parametrize("order", [6, 30])
def test_a_distance_that_is_always_infinite_proves_nothing(order):
    result = nsgkit.fit(nx.path_graph(order), Formula(lambda nsg: np.inf), seed=0)
    assert not result.optimal
    assert "infinite for every NSG" in notes_of(result)


@pytest.mark.parametrize("order", [6, 30])
@pytest.mark.parametrize("value", ["3", b"3", None, [3], 3j, NSG([1, 1])], ids=repr)
def test_a_distance_must_be_a_number(value, order):
    with pytest.raises(nsgkit.PluginError, match="number"):
        nsgkit.fit(nx.path_graph(order), Formula(lambda nsg: value), seed=0)
