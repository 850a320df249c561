import json
import math
from pathlib import Path

import attrs
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nsgkit
from nsgkit import FormatError, Result
from tests import generators

VERSION_1 = Path(__file__).parents[1] / "data" / "result-v1.json"
VERSION_2 = VERSION_1.with_name("result-v2.json")
NEW_IN_3 = {"version": 3, "moves": [], "terms": [], "unused": [], "sides": None}


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def reloaded(result, folder):
    result.save(folder / "first.json")
    loaded = Result.load(folder / "first.json")
    loaded.save(folder / "second.json")
    first, second = ((folder / name).read_text() for name in ("first.json", "second.json"))
    assert strict_json(first) == strict_json(second)
    return loaded


@settings(max_examples=25)
@given(generators.graphs(), st.sampled_from(["walk", "spectral"]), st.booleans())
def test_what_is_saved_loads_the_same(tmp_path_factory, graph, distance, connected):
    result = nsgkit.fit(graph, distance, connected=connected, exhaustive=6, effort=0.01, restarts=1)
    loaded = reloaded(result, tmp_path_factory.mktemp("result"))
    for name in ("nsg", "distance", "timeline", "indices", "config", "seed", "notes", "network"):
        assert getattr(loaded, name) == getattr(result, name)
    assert loaded.assignment.to_dict() == result.assignment.to_dict()


def test_loads_without_the_plugin_that_made_it(tmp_path):
    with nsgkit.Registry().activate():

        @nsgkit.register
        class Hopeless(nsgkit.Distance):
            name = "hopeless"

            def bind(self, graph):
                return lambda nsg: math.inf

        result = nsgkit.fit(nx.grid_2d_graph(4, 5), "hopeless", restarts=1)
    loaded = reloaded(result, tmp_path)
    assert (loaded.distance, loaded.config["distance"]) == (math.inf, {"name": "hopeless"})
    assert loaded.assignment.labels[:2] == ((0, 0), (0, 1))
    with pytest.raises(nsgkit.GraphError, match="does not hold the network"):
        loaded.compare()


def test_a_version_1_file_opens_whole(tmp_path):
    result = Result.load(VERSION_1)
    assert result.nsg == nsgkit.NSG([1, 2, 1, 1, 5, 2])
    assert result.network.fingerprint == nsgkit.example_graph("g12").fingerprint
    assert result.indices["wiener"].network.value == 186
    result.save(tmp_path / "again.json")
    migrated = strict_json(VERSION_1.read_text()) | {"lower_bound": None} | NEW_IN_3
    assert strict_json((tmp_path / "again.json").read_text()) == migrated
    assert nsgkit.Annealer.from_config(result.config).distance.name == "walk"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[:200], "not valid JSON"),
        (lambda text: "[" * 10**5, "not valid JSON"),
        (lambda text: "[1]", "not a result file"),
        (lambda text: text.replace('"version": 1', '"version": 99'), "Upgrade nsgkit"),
        (lambda text: text.replace('"version": 1', '"version": "1"'), "its version is '1'"),
        (lambda text: text.replace('"seed"', '"sead"'), "has no 'seed'"),
        (lambda text: text.replace("[1,2,1,1,5,2]", "[1,2,1,1,6,1]"), "do not fill the cells"),
    ],
)
def test_a_bad_file_is_explained(tmp_path, change, cause):
    (tmp_path / "bad.json").write_text(change(VERSION_1.read_text()))
    with pytest.raises(FormatError, match=cause):
        Result.load(tmp_path / "bad.json")


@settings(max_examples=300)
@given(st.data(), st.sampled_from([None, -1, 10**30, 0.5, "text", [], [[1]], {}, {"a": 1}]))
def test_a_damaged_file_gives_a_usable_result_or_an_error(tmp_path_factory, data, junk):
    parent = document = json.loads(VERSION_1.read_text())
    while True:
        keys = list(parent) if isinstance(parent, dict) else range(len(parent))
        key = data.draw(st.sampled_from(keys))
        if not (parent[key] and isinstance(parent[key], dict | list) and data.draw(st.booleans())):
            break
        parent = parent[key]
    parent[key] = junk
    path = tmp_path_factory.getbasetemp() / "damaged.json"
    path.write_text(json.dumps(document))
    try:
        outcome = Result.load(path)._repr_html_()
    except FormatError as error:
        outcome = str(error)
    assert "Yardsticks" in outcome or "damaged.json" in outcome


def test_a_version_2_file_opens_whole(tmp_path):
    result = Result.load(VERSION_2)
    assert (result.lower_bound, result.moves, result.terms, result.unused) == (6, (), (), ())
    result.save(tmp_path / "again.json")
    migrated = strict_json(VERSION_2.read_text()) | NEW_IN_3
    assert strict_json((tmp_path / "again.json").read_text()) == migrated


def test_the_parts_of_a_composed_fit_are_kept_and_shown(tmp_path):
    parts = {
        "moves": ({"name": "hop", "weight": 0.7, "proposed": 1200, "accepted": 30, "improved": 4},),
        "terms": ({"name": "far", "weight": 0.5, "scale": 2.0, "distance": math.inf},),
        "unused": ("schedule",),
        "stopped": "patience",
    }
    loaded = reloaded(attrs.evolve(Result.load(VERSION_2), **parts), tmp_path)
    assert {name: getattr(loaded, name) for name in parts} == parts
    assert strict_json(json.dumps(loaded.to_dict()))["moves"] == list(parts["moves"])
    nsgkit.write_report(loaded, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for view in (str(loaded), loaded._repr_html_(), page):
        assert "hop: weight 0.7, 1,200 proposed, 30 accepted, 4 improved" in view
        assert "far: inf, with weight 0.5 and scale 2" in view
    assert "may end elsewhere" not in page
