import csv
import io
import json
import shlex

import pytest
from typer.testing import CliRunner

from nsgkit.cli import app
from nsgkit.extrema import search


def run(line, code=0):
    outcome = CliRunner().invoke(app, ["extremal", *shlex.split(line)], catch_exceptions=False)
    assert outcome.exit_code == code, outcome.stderr
    return outcome


def test_one_question_lists_its_ties_and_says_what_was_searched():
    heading, _, _, best, tie = run("spectral_radius --vertices 80 --edges 85").stdout.splitlines()
    assert "among connected NSGs, not among all graphs" in heading
    assert " ".join(best.split()) == "80 85 9.000000000000 yes 1 3 75 1"
    assert " ".join(tie.split()) == "85 tie 6 1 72 1"


@pytest.mark.parametrize(("edges", "change"), [("n+3", "25"), ("n+5", "80")])
def test_a_range_marks_where_the_pattern_changes(edges, change):
    text = run(f"spectral_radius --vertices 10:90 --edges {edges} --csv").stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    assert len(rows) == 81
    assert [row["vertices"] for row in rows if row["changed"] == "true"] == [change]


def test_json_options_and_impossible_pairs_in_a_range():
    line = (
        "general_randic --option alpha=2 --vertices 3:4 --edges 0:4 --min --allow-isolated --json"
    )
    outcome = run(line)
    records = json.loads(outcome.stdout)
    assert [record["value"] for record in records] == [0, 1, 8, 48, 0, 1, 8, 27, 97]
    assert "1 pair of n and m" in outcome.stderr
    record = json.loads(run("spanning_trees --vertices 15 --json").stdout)
    assert (record["value"], record["cells"]) == (1946195068359375, [1, 14])


def test_the_schedule_and_the_perturbation_are_those_of_the_function():
    flags = """--perturbation move --schedule '{name = "linear", steps = 300}' --json"""
    question = "randic --vertices 14 --edges 40"
    record = json.loads(run(f"{question} --method anneal {flags}").stdout)
    settings = {"method": "anneal", "schedule": {"name": "linear", "steps": 300}}
    expected = search.extremal("randic", 14, 40, perturbation="move", **settings)
    assert record == {**expected.to_dict(), "changed": False}
    assert 16 * 300 <= record["steps"] < 32 * 300
    assert "does not use the schedule or the perturbation" in run(f"{question} {flags}").stderr


def test_ctrl_c_keeps_the_finished_rows(monkeypatch):
    def interrupted(index, n, m, **settings):
        if n == 6:
            raise KeyboardInterrupt
        return extremal(index, n, m, **settings)

    extremal = search.extremal
    monkeypatch.setattr(search, "extremal", interrupted)
    assert len(json.loads(run("energy --vertices 4:9 --json", code=130).stdout)) == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("energy --vertices 10 --edges 46", "from 9 to 45 edges"),
        ("energy --vertices 5:10 --edges 50:60", "from 9 to 45 edges"),
        ("energy --vertices 5:10 --edges n:-1", "empty range"),
        ("energy --vertices 2:10 --edges n-3:0", "3 vertices has from 2 to 3 edges, not 0"),
        ("energy --vertices 10:5", "must rise"),
        ("energy --vertices 9000 --edges 0:99999999", "Narrow the range"),
        ("energy --vertices ten", "as in 24 or 10:80"),
        ("energy --vertices 10 --edges 20:10", "empty range"),
        ("energy --vertices 10 --json --csv", "not both"),
        ("energy --vertices 10 --option alpha", "KEY=VALUE"),
        ("energy --vertices 10 --schedule linaer", "Did you mean 'linear'"),
        ("energy --vertices 10 --perturbation '{name = move}'", "not a TOML table"),
        ("enrgy --vertices 10", "Did you mean 'energy'"),
    ],
)
def test_bad_input(line, cause):
    assert cause in run(line, code=2).stderr
