import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from nsgkit.cli import app, inputs

MANUAL = Path(__file__).parents[2] / "docs" / "tables.md"
VISITS = "site,flower,bee\n" + "".join(
    f"{site},f{i},b{j}\n" for site in ("fen", "dry heath") for i in range(3) for j in range(i + 4)
)


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("visits.csv").write_text("# seen in May\n" + VISITS)


def inspect(arguments, code=0):
    outcome = CliRunner().invoke(app, ["inspect", *shlex.split(arguments)], catch_exceptions=False)
    assert outcome.exit_code == code, outcome.output
    return json.loads(outcome.stdout) if "--json" in arguments else outcome.output


def test_the_manual_shows_what_is_printed():
    text = MANUAL.read_text()
    exec(re.search(r"(?s)```python\n(.*?)```", text)[1], {})
    assert inspect("birds.csv") == re.search(r"(?s)inspect birds.csv\n(.*?)```", text)[1]


def test_a_refused_file_has_candidates_whose_flags_read_it():
    assert "--columns flower,bee" in inspect("visits.csv --header", code=2)
    candidates = inspect("visits.csv --header --json", code=2)["candidates"]
    sizes = [inspect(f"visits.csv {each['flags']} --json")["edges"] for each in candidates]
    assert sizes == [6, 15, 12]


def test_the_flags_repeat_the_reading():
    first = inspect("visits.csv --where 'site=dry heath' --drop b0 --two-mode --json")
    assert [side["first"][0] for side in first["sides"]] == ["f0", "b1"]
    again = inspect(f"visits.csv {first['flags']} --json")
    assert (again["sides"], again["edges"], again["rule"]) == (first["sides"], 12, "stated")


def test_other_formats_examples_and_mistakes():
    Path("many.g6").write_text("Bw\nBg\n")
    assert inspect("many.g6 --graph 1 --json")["flags"] == "--format graph6 --graph 1"
    assert "2 graphs" in inspect("many.g6", code=2)
    assert inspect("karate --json")["edges"] == 78
    assert "COLUMN=VALUE" in inspect("visits.csv --where fen", code=2)
    assert "is an example" in inspect("karate --drop 1", code=2)


def test_a_result_records_each_repeated_flag():
    source = inputs.Source("v.csv", drop=["a", "b"], where=["site=fen"], sheet="May")
    expected = ["v.csv", "--drop=a", "--drop=b", "--where=site=fen", "--sheet=May"]
    assert list(source.arguments()) == expected
