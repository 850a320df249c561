"""The flags of `fit` that compose a setup."""

import json
import tomllib
from pathlib import Path

import pytest

import nsgkit
from tests.cli.test_commands import run


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def settings_of(flags):
    return tomllib.loads(run(f"fit karate --show-config {flags}").stdout)


@pytest.mark.parametrize(
    ("flags", "key", "value"),
    [
        ("--edges 80", "n_edges", 80),
        ("--edges 70:90", "n_edges", [70, 90]),
        ("--n-edges network", "n_edges", "network"),
        ("--max-cells 4", "max_cells", 4),
        ("--target 0.5", "target", 0.5),
        ("--patience 100", "patience", 100),
        ("--start random", "start", "random"),
        ("--seed 3", "seed", 3),
        ("--schedule linear", "schedule", {"name": "linear"}),
        (
            """--schedule '{name = "linear", steps = 9}'""",
            "schedule",
            {"name": "linear", "steps": 9},
        ),
    ],
)
def test_a_flag_becomes_its_setting(flags, key, value):
    assert settings_of(flags)[key] == value


def test_set_reaches_a_strategy_inside_another():
    flags = "--schedule reheating --set schedule.schedule=linear --set schedule.schedule.steps=9"
    assert settings_of(flags)["schedule"]["schedule"] == {"name": "linear", "steps": 9}


def test_a_composed_fit_is_the_same_as_in_python():
    flags = "--distance sum --perturbation mixture --edges network --effort 0.1 --seed 0"
    printed = json.loads(run(f"fit karate {flags} --brief --json -o first.json").stdout)
    settings = {"perturbation": "mixture", "n_edges": "network", "effort": 0.1, "seed": 0}
    expected = nsgkit.fit(nsgkit.example_graph("karate"), "sum", **settings).brief().to_dict()
    for key in ("cells", "distance", "terms", "moves"):
        assert printed[key] == expected[key]

    run(f"fit karate {flags} --brief --start first.json -o second.json")
    assert nsgkit.Result.load("second.json").distance <= printed["distance"]


def test_the_seed_of_a_configuration_is_used():
    Path("setup.toml").write_text('preset = "default"\nseed = 11\neffort = 0.1')
    assert json.loads(run("fit karate --config setup.toml --brief --json").stdout)["seed"] == 11


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--edges 5", "33 to 561"),
        ("--edges 1:2:3", "both ends"),
        ("--edges lots", "'network'"),
        ("--start missing.json", "missing.json"),
        ("--schedule '{name: linear}'", "not a TOML table"),
    ],
)
def test_a_bad_flag_exits_2_with_the_cause(flags, cause):
    assert cause in run(f"fit karate {flags}", code=2).stderr
