"""Each route through a fit uses a setting, or says that it does not."""

import csv

import networkx as nx
import numpy as np
import pytest

import nsgkit
from tests.annealing.plugins import Constant, InPython, notes_of

KARATE = nsgkit.example_graph("karate")
G12 = nsgkit.example_graph("g12")
SCHEDULES = ["linear", "logarithmic", "reheating", "tempering"]


@pytest.mark.parametrize("distance", ["spectral", "edits"])
@pytest.mark.parametrize("schedule", SCHEDULES)
def test_a_schedule_works_by_its_name_alone(schedule, distance):
    result = nsgkit.fit(KARATE, distance, schedule=schedule, restarts=2, seed=0)
    assert result.distance <= 1.01 * nsgkit.fit(KARATE, distance, seed=0).distance
    assert "schedule" not in result.unused


@pytest.mark.parametrize("distance", ["walk", "edits"])
def test_tempering_does_not_depend_on_the_threads(distance):
    schedule = {"name": "tempering", "steps": 20_000}
    one, two = (
        nsgkit.fit(KARATE, distance, schedule=schedule, threads=count, seed=0) for count in (1, 2)
    )
    assert one.timeline == two.timeline


@pytest.mark.parametrize("distance", ["walk", "edits"])
def test_a_schedule_of_seconds_ends_cold(distance):
    schedule = {"name": "linear", "start": 5.0, "end": 0.25, "seconds": 0.2}
    result = nsgkit.fit(KARATE, distance, schedule=schedule, restarts=1, polish=False, seed=0)
    assert result.stopped is None
    assert result.timeline.temperature[-1] == 0.25
    assert "went by the clock" in notes_of(result)


def test_a_users_schedule_drives_the_edits_search():
    schedule = Constant(0.125, steps=5000)
    result = nsgkit.fit(KARATE, "edits", schedule=schedule, restarts=3, seed=0)
    assert len(schedule.landscapes) == 3
    assert schedule.landscapes[0].usual.steps > 0
    assert np.isfinite(schedule.landscapes[0].sample_changes(10)).all()
    assert result.timeline.temperature[-1] == 0.125


@pytest.mark.parametrize("n_edges", [None, 40])
def test_a_users_strategies_drive_an_extremal_search(n_edges):
    schedule = Constant(0.02, steps=400)
    perturbation = InPython("multiscale")
    events = []
    mine = {"schedule": schedule, "perturbation": perturbation, "callback": events.append}
    found = nsgkit.extremal("energy", 14, n_edges, method="anneal", **mine)
    assert schedule.landscapes
    assert events
    assert perturbation.calls == found.steps
    assert found.value == pytest.approx(nsgkit.extremal("energy", 14, n_edges).value)


def test_an_extremal_enumeration_names_what_it_leaves_unused():
    found = nsgkit.extremal("energy", 8, schedule="linear", perturbation="move")
    assert "does not use the schedule or the perturbation" in str(found)


def test_an_extremal_search_counts_the_values_that_are_nan():
    class EvenEdges(nsgkit.Index):
        name = "even_edges"

        def of_graph(self, graph):
            return np.nan if graph.n_edges % 2 else graph.n_edges

    found = nsgkit.extremal(EvenEdges(), 6)
    assert (found.value, found.undefined) == (14, 8)
    assert "nan on 8 of the 16 NSGs" in str(found)


@pytest.mark.parametrize(
    ("graph", "distance", "settings", "named"),
    [
        (G12, "walk", {"perturbation": "move"}, "the perturbation"),
        (G12, "walk", {"schedule": "linear", "patience": 9}, "the schedule or the patience"),
        (KARATE, "degree", {"effort": 3}, "the effort"),
        (KARATE, "edits", {"perturbation": "move"}, "the perturbation"),
    ],
)
def test_a_setting_that_goes_unused_is_named(graph, distance, settings, named):
    result = nsgkit.fit(graph, distance, seed=0, **settings)
    assert set(settings) <= set(result.unused)
    assert f"does not use {named}." in str(result)
    assert "does not use" not in notes_of(nsgkit.fit(graph, distance, seed=0))


@pytest.mark.parametrize("seed", range(4))
def test_a_two_mode_fit_edits_only_between_the_sides(tmp_path, seed):
    web = nsgkit.Graph(nx.bipartite.random_graph(9, 14, 0.3, seed=seed))
    result = nsgkit.fit(web, {"name": "edits", "two_mode": True}, connected=False, seed=0)
    result.write_edits(tmp_path / "edits.csv")
    _, *rows = csv.reader((tmp_path / "edits.csv").read_text().splitlines())
    assert len(rows) == result.distance
    for row in rows:
        ends = [int(cell) for cell in row if cell.isdigit()]
        assert min(ends) < 9 <= max(ends)
    assert "ordinary graph" not in notes_of(result)
