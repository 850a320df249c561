import sys
from html.parser import HTMLParser

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import nsgkit
from nsgkit import NSG, Graph, plot
from tests import datasets

HOSTILE = '<script>alert("x")</script> & $\\nomath{$ {{ 7*7 }} 日本'


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


class Hostile(nsgkit.Index):
    name = HOSTILE

    def of_graph(self, graph):
        return graph.n_edges


@pytest.fixture(scope="module")
def result():
    edges = nsgkit.example_graph("karate").edges()
    graph = Graph.from_edges(edges, labels=[HOSTILE] * 34, name=HOSTILE)
    return nsgkit.fit(graph, seed=7).compare(["wiener", Hostile()])


def test_the_report_is_self_contained_and_text_stays_text(tmp_path, result):
    nsgkit.write_report(result, tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert [address[:22] for address in page.addresses] == ["data:image/png;base64,"] * 5
    for text in (HOSTILE, "5.22633", "1351", "--config setup.toml --seed 7", "multiscale"):
        assert text in page.text


def test_a_notebook_shows_the_tables(result):
    page = Page(result._repr_html_())
    assert "script" not in page.tags
    assert HOSTILE in page.text
    assert "1351" in page.text


def test_the_pictures_hold_the_data(result):
    spectra, adjacency, errors, cells = Figure().subplots(4)
    _, network, nsg = plot.plot_spectra(result, spectra).lines
    assert np.linalg.norm(network.get_ydata() - nsg.get_ydata()) == pytest.approx(result.distance)

    outline = plot.plot_adjacency(result, adjacency).lines[0]
    reach, ones = outline.get_xdata()[::2] - 1, result.portrait.counts
    reach = np.repeat(reach, np.diff(outline.get_ydata())[::2])
    assert ones[np.arange(34) < reach[:, None]].sum() == 2 * result.assignment.edges_kept

    bars = plot.plot_index_errors(result, errors).patches
    assert [bar.get_width() for bar in bars] == pytest.approx([1052 / 1351 - 1, 70 / 78 - 1])
    sizes = [text.get_text() for text in plot.plot_cells(NSG([4, 2, 7, 1]), cells).texts]
    assert sizes[:4] == ["4", "2", "7", "1"]


def test_timelines_overlay(result):
    axes = plot.plot_timeline({"_one": result, "two": result}, Figure().subplots(4))
    assert [text.get_text() for text in axes[1].get_legend().texts] == ["_one", "two"]
    assert np.array_equal(axes[3].lines[1].get_ydata(), result.timeline.energy)


@pytest.mark.parametrize(
    "make", [lambda: nx.empty_graph(3), lambda: datasets.heavy_tailed(6000, 30_000)]
)
def test_the_report_stays_small_at_either_extreme(tmp_path, make):
    result = nsgkit.fit(make(), "degree", seed=0, connected=False, effort=0.01).compare(["randic"])
    nsgkit.write_report(result, tmp_path / "report.html")
    assert 10_000 < (tmp_path / "report.html").stat().st_size < 1_000_000


def test_a_missing_extra_is_named(tmp_path, monkeypatch, result):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(nsgkit.PluginError, match=r"\[plot\]"):
        nsgkit.write_report(result, tmp_path / "report.html")
    with pytest.raises(nsgkit.PluginError, match=r"\[plot\]"):
        plot.plot_cells(result)


def test_every_view_shows_the_parts_of_a_composed_fit(tmp_path):
    graph = nsgkit.example_graph("lesmis")
    composed = nsgkit.fit(
        graph,
        {"name": "sum", "terms": ["walk", "degree"]},
        perturbation={"name": "mixture", "moves": ["move", "hamming"]},
        effort=0.01,
        seed=0,
    ).brief()
    nsgkit.write_report(composed, tmp_path / "report.html")
    report = Page((tmp_path / "report.html").read_text(encoding="utf-8")).text
    stored = composed.to_dict()
    assert (len(stored["moves"]), len(stored["terms"])) == (2, 2)
    for view in (report, str(composed), Page(composed._repr_html_()).text):
        for move in stored["moves"]:
            assert (
                "{proposed:,} proposed, {accepted:,} accepted, {improved:,}".format(**move) in view
            )
        for term in stored["terms"]:
            assert "{name}: {distance:.6g}".format(**term) in view
    assert "cut short" not in report


def test_the_report_shortens_the_vertices_of_a_start(tmp_path):
    graph = nsgkit.example_graph("lesmis")
    result = nsgkit.fit(graph, "edits", start=nsgkit.fit(graph, "degree"), effort=0.01, seed=0)
    nsgkit.write_report(result.brief(), tmp_path / "report.html")
    report = Page((tmp_path / "report.html").read_text(encoding="utf-8")).text
    assert "... 72 more" in report
    assert "cut short" in report
    assert len(result.config["start"]["vertices"]) == 77
