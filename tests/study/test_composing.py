"""A study's file can say all that a configuration can, and ranks only what took part."""

import tomllib
from pathlib import Path

import pytest

import nsgkit
from nsgkit import ConfigError, Result, Study
from tests.study.test_study import SHORT, summary

COMPOSED = """
graphs = ["karate"]
distances = [
    { name = "sum", terms = ["walk", "degree"], weights = [1, 0.01] },
    { name = "sum", terms = ["walk", "degree"], scale = "star" },
]
perturbations = ["move", { name = "mixture", moves = ["move", "hamming"], adaptive = true }]
indices = []

[annealer]
schedule = { name = "reheating", schedule = { name = "linear", steps = 400 }, cycles = 2 }
n_edges = "network"
max_cells = 6
seed = 7
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def section(title):
    """The body of one table in tables.md, as rows of cells."""
    text = Path("out/tables.md").read_text(encoding="utf-8")
    lines = text.split(f"# {title}\n")[1].split("\n# ")[0].splitlines()
    return [line[2:-2].split(" | ") for line in lines if line.startswith("|")][2:]


def test_composites_and_constraints_run_from_a_file():
    Path("study.toml").write_text(COMPOSED)
    runs = Study.from_config("study.toml").run("out")
    config = tomllib.loads(COMPOSED)
    pairs = [(d, p) for d in config["distances"] for p in config["perturbations"]]
    for run, (distance, perturbation) in zip(runs, pairs, strict=True):
        alone = nsgkit.Annealer(distance=distance, perturbation=perturbation, **config["annealer"])
        expected = alone.run(nsgkit.example_graph("karate"))
        assert (run.seed, run.nsg, run.value) == (7, expected.nsg, expected.distance)
        assert run.nsg.n_edges == 78
        assert len(run.nsg.cells) <= 6
        assert Result.load(run.path).terms == expected.terms
    assert [row[:2] for row in section("Strategies")] == [
        ["distance", "sum"],
        ["distance", "sum-2"],
        ["perturbation", "mixture"],
    ]
    assert '"scale": "star"' in section("Strategies")[1][2]
    assert all(run.resumed for run in Study.from_config("study.toml").run("out"))

    Path("study.toml").write_text(COMPOSED.replace("0.01", "0.02"))
    again = Study.from_config("study.toml").run("out")
    assert [run.resumed for run in again] == [False, False, True, True]


@pytest.mark.parametrize(("stop", "value"), [("target", 1e6), ("patience", 5)])
def test_the_summary_says_what_stopped_a_run(stop, value):
    plan = Study(graphs=["karate"], indices=[], annealer=SHORT | {stop: value})
    for _ in ("done", "resumed"):
        (run,) = plan.run("out")
        assert run.stopped == summary("out")[0]["stopped"] == stop


def test_a_start_is_found_from_the_studys_folder_and_counts_by_its_content():
    karate = nsgkit.example_graph("karate")
    Path("plans").mkdir()
    text = 'graphs = ["karate"]\nindices = []\n[annealer]\nstart = "earlier.json"\neffort = 1e-4'
    Path("plans/study.toml").write_text(text)
    for seed in (0, 1):
        earlier = nsgkit.Annealer(**SHORT).run(karate, seed)
        earlier.brief().save("plans/earlier.json")
        (run,) = Study.from_config("plans/study.toml").run("out")
        assert not run.resumed
        assert run.value <= earlier.distance
        assert Result.load(run.path).config["start"]["cells"] == list(earlier.nsg.cells)


def test_a_seed_is_given_in_one_place():
    with pytest.raises(ConfigError, match="seeds or in annealer, not in both"):
        Study(graphs=["g12"], seeds=[1], annealer={"seed": 2})


def test_an_impossible_constraint_fails_only_its_own_runs():
    plan = Study(graphs=["g12", "karate"], indices=[], annealer=SHORT | {"n_edges": 100})
    small, large = plan.run("out")
    assert "66" in small.error
    assert large.nsg.n_edges == 100


def test_a_perturbation_that_took_no_part_is_not_ranked(caplog):
    plan = Study(
        graphs=["g12", "karate"],
        distances=["walk", "degree", "edits"],
        perturbations=["move", "hamming"],
        indices=[],
        annealer=SHORT | {"exhaustive": 12, "start": "suggested"},
    )
    for _ in ("done", "resumed"):
        caplog.clear()
        plan.run("out")
        rows = section("Distances")
        assert [row[:3] for row in rows] == [
            ["g12", "walk", "(not used)"],
            ["g12", "degree", "(not used)"],
            ["g12", "edits", "(not used)"],
            ["karate", "walk", "move"],
            ["karate", "walk", "hamming"],
            ["karate", "degree", "(not used)"],
            ["karate", "edits", "(not used)"],
        ]
        assert {(row[0], row[1]) for row in rows if "*" in row[3]} == {("karate", "walk")}
        used = [row for row in summary("out") if "perturbation" not in row["unused"].split()]
        assert [(row["graph"], row["distance"]) for row in used] == [("karate", "walk")] * 2
        assert "10 of 12 runs did not use the perturbation, the schedule or" in caplog.text


def test_a_setting_that_nobody_chose_gets_no_note(caplog):
    Study(graphs=["g12"], indices=[], annealer={"preset": "default"}).run("out")
    assert "did not use" not in caplog.text


def test_a_plugin_inside_a_composite_reaches_the_workers_and_the_hash():
    def study(weight):
        class Edges(nsgkit.Distance):
            def bind(self, graph):
                return lambda nsg: weight * abs(nsg.n_edges - graph.n_edges)

        distance = {"name": "sum", "terms": [{"name": "sum", "terms": ["walk", Edges()]}, "degree"]}
        return Study(graphs=["karate"], distances=[distance], indices=[], annealer=SHORT)

    (apart,) = study(1).run("out", jobs=2)
    (here,) = study(1).run("here")
    assert (apart.error, apart.nsg, apart.value) == (None, here.nsg, here.value)
    assert [study(weight).run("out")[0].resumed for weight in (1, 2)] == [True, False]
