"""Indices, tables, files, pictures and the command."""

import csv
import json
import pickle
import re
import shlex
from html import unescape
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from typer.testing import CliRunner

import nsgkit
from nsgkit import FormatError, Graph, GraphError, Modules, plot
from nsgkit.cli import app
from nsgkit.plot.modules import SIZE
from nsgkit.plot.style import LAYOUT
from tests.modular.oracles import KARATE, LESMIS, edge_set, planted, quick, staircases
from tests.results.test_report import HOSTILE, Page


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def lesmis():
    return quick(LESMIS, removal_cost=2, samples=3).compare(["randic", "wiener"])


@pytest.fixture(scope="module")
def web():
    return quick(planted(0, (30, 20), 0.05, two_mode=True)[0]).compare(["energy"])


@pytest.fixture(params=["lesmis", "web"])
def found(request):
    return request.getfixturevalue(request.param)


def rows_of(path):
    with Path(path).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def run(line, code=0):
    outcome = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert outcome.exit_code == code, outcome.stderr
    return outcome


def test_the_closed_forms_give_the_models_indices_without_building_it(lesmis, monkeypatch):
    names = ["entropy", "randic", "energy", "log_estrada", "resolvent_energy", "spectral_radius"]
    expected = nsgkit.compute_indices(lesmis.to_graph(), names)
    monkeypatch.delattr("nsgkit.modular.record.Record.to_graph")
    assert nsgkit.compute_indices(lesmis, names) == pytest.approx(expected)


def test_a_plugin_index_needs_nothing_new(found):
    class Leaves(nsgkit.Index):
        name = "leaves"

        def of_graph(self, graph):
            return np.count_nonzero(graph.degrees == 1)

    leaves = found.compare([Leaves()]).indices["leaves"]
    assert leaves.nsg.value == np.count_nonzero(found.model.degrees == 1)


def test_an_index_of_distances_says_that_it_is_undefined(lesmis):
    wiener = lesmis.indices["wiener"]
    assert wiener.network.value > 0
    assert not np.isfinite(wiener.nsg.value)
    assert "connected" in wiener.nsg.note


def test_each_modules_edits_add_up(found):
    for module in found.modules:
        assert len(module.additions()) == module.edges_added
        assert len(module.removals()) == module.edges_removed
    assert sum(module.edits for module in found.modules) + found.edges_between == found.edits


def test_the_list_of_edits_turns_the_network_into_the_model(found):
    found.write_edits("edits.csv")
    position = {str(label): vertex for vertex, label in enumerate(found.labels)}
    edges = edge_set(found.graph)
    for row in rows_of("edits.csv"):
        ends = position[row["source"]], position[row["target"]]
        pair = min(ends), max(ends)
        assert (pair in edges) == (row["edit"] == "remove")
        assert int(row["source_module"]) == found.membership[ends[0]]
        edges ^= {pair}
    assert edges == edge_set(found.to_graph())


def test_the_members_fill_the_cells_of_their_nsgs(lesmis):
    lesmis.write_members("members.csv")
    rows = rows_of("members.csv")
    assert [row["label"] for row in rows] == list(LESMIS.labels)
    for number, nsg in enumerate(lesmis.nsgs):
        members = [row for row in rows if int(row["module"]) == number]
        cells = [int(row["cell"]) for row in members]
        assert tuple(np.bincount(cells)) == nsg.cells
        degrees = [int(row["model_degree"]) for row in members]
        assert degrees == [nsg.cell_degrees[cell] for cell in cells]


def test_saved_modules_open_without_the_network(found):
    found.save("first.json")
    loaded = Modules.load("first.json")
    loaded.save("second.json")
    assert Path("first.json").read_text() == Path("second.json").read_text()
    assert (str(loaded), loaded.nsgs, loaded.graph) == (str(found), found.nsgs, None)
    assert edge_set(loaded.to_graph()) == edge_set(found.to_graph())
    assert list(loaded.to_graph().labels) == list(found.graph.labels)
    assert pickle.loads(pickle.dumps(loaded)).to_dict() == found.to_dict()
    with pytest.raises(GraphError, match="do not hold the network"):
        loaded.write_edits("edits.csv")
    with pytest.raises(FormatError, match="nsgkit-modules"):
        nsgkit.Result.load("first.json")


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: stored.pop("sheets"),
        lambda stored: stored.update(version=99),
        lambda stored: stored.update(removal_cost=0),
        lambda stored: stored.update(null_samples=[]),
        lambda stored: stored["vertices"]["degrees"].reverse(),
        lambda stored: stored["vertices"]["modules"].pop(),
        lambda stored: stored["modules"]["kept"].reverse(),
        lambda stored: stored["sheets"][0]["rows"].pop(),
    ],
)
def test_a_damaged_file_is_refused(lesmis, damage):
    lesmis.save("modules.json")
    stored = json.loads(Path("modules.json").read_text())
    damage(stored)
    Path("modules.json").write_text(json.dumps(stored))
    with pytest.raises(FormatError, match=r"modules\.json"):
        Modules.load("modules.json")


def test_the_picture_counts_the_edits(found):
    legend = plot.plot_modules(found, Figure().subplots()).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == [
        f"{found.edges_kept} kept",
        f"{found.edges_added} added",
        f"{found.edges_removed} removed",
    ]


def test_the_picture_outlines_each_staircase():
    ax = plot.plot_modules(quick(staircases(3, 2)), Figure().subplots())
    _, first, _, second = (line.get_xydata().tolist() for line in ax.lines)
    assert first == [[3, 0], [3, 1], [2, 1], [2, 2], [1, 2], [1, 3]]
    assert second == [[5, 3], [5, 4], [4, 4], [4, 5]]


def test_the_title_stays_in_the_picture(lesmis):
    figure = Figure(SIZE, layout=LAYOUT)
    ax = plot.plot_modules(lesmis, figure.subplots())
    figure.draw_without_rendering()
    assert ax.title.get_window_extent().y1 <= figure.bbox.y1


def test_a_large_network_has_a_close_up():
    found = quick(nx.cycle_graph(600), effort=0.002)
    ax = plot.plot_modules(found, Figure().subplots(), close_up=True)
    assert ax.get_title().startswith("The largest")
    assert ax.get_xlim()[1] <= 200


def test_text_stays_text_in_the_report_and_the_notebook():
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3)], labels=[HOSTILE] * 4, name=HOSTILE)
    found = quick(graph, samples=2, start=[0, 0, 1, 1]).compare([])
    nsgkit.write_report(found, "page.html")
    assert "went on from a start" in Path("page.html").read_text(encoding="utf-8")
    for source in (Path("page.html").read_text(encoding="utf-8"), found._repr_html_()):
        page = Page(source)
        assert "script" not in page.tags
        assert HOSTILE in page.text
        assert {address[:22] for address in page.addresses} == {"data:image/png;base64,"}


def test_the_command_writes_its_outputs_and_the_report_repeats_it():
    schedule = "--schedule '{name = \"linear\", steps = 9000}'"
    search = f"modules karate {schedule} --effort 0.1 --samples 2 --index randic"
    printed = run(f"{search} -o m.json --members m.csv --edits e.csv --export m.edges").stdout
    saved = Modules.load("m.json")
    assert f"{saved.edits}: {saved.edges_added} added" in printed
    assert "randic" in printed
    assert (len(rows_of("m.csv")), len(rows_of("e.csv"))) == (34, saved.edits)
    assert nsgkit.read_graph("m.edges").n_edges == saved.model.n_edges

    run("report m.json")
    page = Path("m.html").read_text(encoding="utf-8")
    config, command = map(unescape, re.findall("<pre>(.*?)</pre>", page, re.DOTALL))
    Path("setup.toml").write_text(config)
    again = json.loads(run(command.removeprefix("nsgkit ") + " --json --index randic").stdout)
    assert again | {"seconds": 0} == saved.to_dict() | {"seconds": 0}


def test_a_configuration_may_hold_the_seed_and_the_start():
    quick(KARATE).compare([]).save("earlier.json")
    Path("setup.toml").write_text('seed = 5\nstart = "earlier.json"\ntarget = 24\n')
    found = json.loads(run("modules karate --config setup.toml --no-indices --json").stdout)
    assert (found["seed"], found["edits"], found["steps"]) == (5, 24, 0)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--removal-cost -1", "removal_cost"),
        ("--null density", "--samples"),
        ("--index randik", "randic"),
        ("--start missing.json", "missing.json"),
        ("--members a.csv --edits a.csv", "already"),
    ],
)
def test_the_command_refuses_bad_flags(flags, message):
    assert message in run(f"modules karate {flags}", code=2).stderr


def test_a_poor_fit_points_to_modules():
    def points(graph, distance):
        result = nsgkit.fit(graph, distance, connected=False, effort=0.03, seed=0)
        return sum(1 for note in result.notes if "nsgkit.modules" in note)

    assert points(KARATE, "edits") == 1
    assert points(nx.cycle_graph(40), "edits") == 1
    assert points(LESMIS, "spectral") == 1
    assert points(planted(0, (40,), 0.02)[0], "edits") == 0
