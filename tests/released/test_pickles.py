"""What a release pickled must load whole, and work. `make_pickles.py` made the archives."""

import pickle
import sys
import zipfile
from functools import cache
from pathlib import Path

import attrs
import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import options
from nsgkit.eigen.layout import Layout
from nsgkit.support.pickles import backfilled
from tests.processes import python
from tests.released.make_pickles import CELLS, g12, karate, lanczos

ARCHIVES = sorted((Path(__file__).parents[1] / "data").glob("pickles-*.zip"))


@cache
def stored():
    found = {}
    for file in ARCHIVES:
        with zipfile.ZipFile(file) as archive:
            for name in archive.namelist():
                found[f"{file.stem.removeprefix('pickles-')}/{name}"] = archive.read(name)
    return found


def each(*kinds):
    """Give a test each pickle whose name starts with one of these, as the fixture `value`."""
    keys = [key for key in stored() if key.partition("/")[2].startswith(kinds)]
    assert keys
    return pytest.mark.parametrize("value", keys, indirect=True)


@pytest.fixture
def value(request, tmp_path, monkeypatch):
    if "/kernel-" in request.param and sys.version_info[:2] != (3, 11):
        pytest.skip("Numba pickles a kernel as bytecode, and these are Python 3.11's.")
    monkeypatch.chdir(tmp_path)
    return pickle.loads(stored()[request.param])


def assert_whole(value):
    if isinstance(value, dict):
        parts = value.values()
    elif isinstance(value, list | tuple):
        parts = value
    elif attrs.has(type(value)):
        parts = [getattr(value, field.name) for field in attrs.fields(type(value))]
    elif isinstance(value, nsgkit.Study):
        parts = vars(value).values()
    else:
        parts = ()
    for part in parts:
        assert_whole(part)


@each("")
def test_every_field_is_there_and_survives_another_pickling(value):
    assert_whole(value)
    assert repr(value)
    assert type(pickle.loads(pickle.dumps(value))) is type(value)


@each("names")
def test_each_public_class_and_function_is_the_present_one(value):
    assert value == {name: getattr(nsgkit, name) for name in value}


def test_a_process_that_has_imported_nothing_can_load(tmp_path):
    (tmp_path / "index").write_bytes(stored()["0.1/strategy-Index-wiener"])
    code = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')).name)"
    assert python("-c", code, str(tmp_path / "index")).stdout.strip() == "wiener"


@each("annealer")
def test_an_annealer_runs_as_its_settings_say(value):
    again = nsgkit.Annealer.from_config(value.to_config())
    assert again.to_config() == value.to_config()
    assert value.run(g12(), seed=0).nsg == again.run(g12(), seed=0).nsg


@each("result")
def test_a_result_is_right_and_can_be_saved(value):
    graph = g12() if value.network.n_vertices == 12 else karate()
    assert value.network.fingerprint == graph.fingerprint
    if value.config["distance"]["name"] == "walk":
        assert value.distance == pytest.approx(nsgkit.compute_distance(graph, value.nsg, "walk"))
    else:
        assert value.distance == value.lower_bound
    assert nsgkit.Annealer.from_config(value.config).distance.name in str(value)
    assert "<table" in value._repr_html_()
    value.save("result.json")
    loaded = nsgkit.Result.load("result.json")
    assert (loaded.nsg, loaded.distance) == (value.nsg, value.distance)
    assert loaded.indices["wiener"].network.value == nx.wiener_index(graph.to_networkx())
    assert np.array_equal(loaded.timeline.energy, value.timeline.energy)


@each("strategy")
def test_a_strategy_has_the_options_of_a_new_one(value):
    if attrs.has(type(value)):
        assert repr(value) == repr(attrs.evolve(value))
    if isinstance(value, nsgkit.Index):
        nsg = nsgkit.NSG(CELLS)
        by_name = value.to_config()
        found = [nsgkit.compute_indices(nsg, [index]) for index in (value, by_name)]
        np.testing.assert_equal(*found)


@each("study")
def test_a_study_runs(value):
    Path("star.edges").write_text("0 1\n0 2\n0 3\n", encoding="utf-8")
    (run,) = value.run("results")
    assert (run.error, run.distance) == (None, "walk")


@each("nestedness")
def test_an_analysis_can_go_on(value):
    fresh = nsgkit.nestedness(value.graph, samples=0)
    assert value.closest.edits == fresh.closest.edits
    assert value.measures["nodf"].value == fresh.measures["nodf"].value
    assert "<table" in value._repr_html_()


@each("lanczos")
def test_a_recurrence_can_go_on(value):
    fresh = lanczos()
    for _ in range(3):
        np.testing.assert_allclose(value.step(), fresh.step())
        np.testing.assert_allclose(value.vectors, fresh.vectors, atol=1e-12)


def test_a_renumbered_graph_gets_its_order_back():
    path = Layout(np.array([0, 2, 3, 4]), np.array([2, 1, 0, 0]), order=np.array([1, 2, 0]))
    assert path.to_graph().edges().tolist() == [[0, 1], [1, 2]]


@each("kernel-distance")
def test_a_kernel_is_compiled_again(value):
    assert value(nsgkit.NSG(CELLS)) == 2 * len(CELLS)


@each("extremum")
def test_an_extremum_prints(value):
    assert "energy" in str(value)
    assert value.optimal


@backfilled
@attrs.frozen(kw_only=True)
class Slotted:
    old: int
    listed: list = attrs.Factory(list)
    checked: float = options.number(2)
    converted: str = attrs.field(default=3, converter=str)
    derived: int = attrs.Factory(lambda self: self.old + 1, takes_self=True)


@backfilled
@attrs.frozen(kw_only=True, slots=False)
class Plain:
    old: int
    listed: list = attrs.Factory(list)


@pytest.mark.parametrize("cls", [Slotted, Plain])
def test_new_fields_get_what_the_constructor_gives_them(cls):
    old = cls.__new__(cls)
    old.__setstate__({"old": 1})
    assert repr(old) == repr(cls(old=1))
    assert pickle.loads(pickle.dumps(cls(old=1, listed=[2]))).listed == [2]
