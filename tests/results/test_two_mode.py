"""An assignment that counts only the pairs between two sides."""

import csv

import attrs
import numpy as np
import pytest
from matplotlib.figure import Figure

import nsgkit
from nsgkit import NSG, Graph, plot
from nsgkit.results.assignment import fitted_degrees, in_order
from tests import naive


def laid_at_random(seed, shape=(5, 7)):
    """Return a web, an assignment, and the adjacency matrix of its chain graph."""
    rng = np.random.default_rng(seed)
    web = Graph(rng.random(shape) < 0.4, two_mode=True)
    nsg = NSG.from_creation_sequence(rng.integers(2, size=web.n_vertices).tolist())
    order = rng.permutation(web.n_vertices)
    whole = naive.adjacency(in_order(web, nsg, order).to_graph())
    across = whole * (web.sides[:, None] != web.sides)
    return web, in_order(web, nsg, order, two_mode=True), across


def result_of(web, assignment):
    fitted = nsgkit.fit(web, "degree", connected=False)
    return attrs.evolve(fitted, nsg=assignment.nsg, assignment=assignment)


@pytest.mark.parametrize("seed", range(12))
def test_only_pairs_across_the_sides_count(tmp_path, seed):
    web, assignment, chain = laid_at_random(seed)
    change = chain - naive.adjacency(web)
    assert np.array_equal(naive.adjacency(assignment.to_graph()), chain)
    assert np.array_equal(fitted_degrees(assignment), chain.sum(axis=0))
    assert assignment.edges_added == (change > 0).sum() / 2
    assert assignment.edges_removed == (change < 0).sum() / 2

    result_of(web, assignment).write_edits(tmp_path / "edits.csv")
    position = {str(label): vertex for vertex, label in enumerate(web.labels)}
    with (tmp_path / "edits.csv").open(newline="", encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == np.abs(change).sum() / 2
    for row in rows:
        sign = change[position[row["source"]], position[row["target"]]]
        assert sign == {"add": 1, "remove": -1}[row["edit"]]


@pytest.mark.parametrize("shape", [(5, 7), (210, 4)])
def test_a_saved_result_pictures_and_measures_the_chain_graph(tmp_path, shape):
    web, assignment, chain = laid_at_random(1, shape)
    result_of(web, assignment).compare(["energy"]).save(tmp_path / "result.json")
    loaded = nsgkit.Result.load(tmp_path / "result.json")
    spectrum = np.linalg.eigvalsh(chain)[::-1]
    assert loaded.assignment.edges_added == assignment.edges_added
    assert loaded.indices["energy"].nsg.value == pytest.approx(np.abs(spectrum).sum())

    spectra, adjacency = Figure().subplots(2)
    assert plot.plot_spectra(loaded, spectra).lines[2].get_ydata()[:9] == pytest.approx(
        spectrum[:9]
    )
    outline = plot.plot_adjacency(loaded, adjacency).lines[0]
    area = (outline.get_xdata()[::2] - 1) @ np.diff(outline.get_ydata())[::2]
    assert area == chain.sum() / 2
    assert (adjacency.get_ylim()[0], adjacency.get_xlim()[1]) == (shape[0] + 1, shape[1] + 1)
