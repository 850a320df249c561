"""A user's null model, with and without a fast sampler."""

import json
from collections import Counter

import attrs
import networkx as nx
import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

import nsgkit
from nsgkit.cli import app
from nsgkit.nesting.sampling import Sampler
from nsgkit.nesting.text import facts, reading
from nsgkit.strategies.registry import builtins
from tests.nesting.webs import table_of, uneven_table, web

WEB = web(uneven_table(np.random.default_rng(5), 9, 14, fill=2))
PATH = nsgkit.Graph.from_edges([(0, 1), (1, 2), (2, 3)], ids="abcd")


@attrs.frozen
class Coins(nsgkit.NullModel):
    name = "coins"
    keep: float = nsgkit.options.number(0.5, most=1)

    def sample(self, graph, rng):
        edges = graph.edges()
        return nsgkit.Graph.from_edges(edges[rng.random(len(edges)) < self.keep], graph.n_vertices)


class Links(nsgkit.Index):
    name = "links"

    def of_graph(self, graph):
        return graph.n_edges


def model(base=nsgkit.NullModel, **members):
    return type("Mine", (base,), {"name": "mine", "sample": Coins().sample, **members})()


def yielding(*stacks):
    run = {"run": lambda self, seed, count: iter(stacks)}
    return model(sampler=lambda self, graph: type("Fast", (nsgkit.NullSampler,), run)())


def test_one_method_is_enough(registry):
    registry.register(Coins)
    null = {"name": "coins", "keep": 0.25}
    found = nsgkit.nestedness(WEB, [Links(), "nodf"], null=null, samples=300)
    links = found.measures["links"]
    assert links.mean == pytest.approx(WEB.n_edges / 4, rel=0.05)
    assert "higher than expected by chance" in str(links)
    assert "coins null model" in reading(found)[-1]
    assert ("Null model", "coins (keep=0.25), 300 samples") in facts(found)
    assert found.to_dict()["null_options"] == {"keep": 0.25}
    assert "Did you mean keeps" not in " ".join(found.notes)


@pytest.mark.parametrize("null", [Coins(), "degrees", "density"])
def test_the_graphs_are_the_samples_that_are_measured(null, registry):
    graphs = list(Sampler(WEB, registry.create("null_model", null), 70).graphs(seed=3))
    assert all((each.sides == WEB.sides).all() and each.labels == WEB.labels for each in graphs)
    values = [nsgkit.compute_indices(each, "nodf")["nodf"] for each in graphs]
    for threads in (1, 3):
        found = nsgkit.nestedness(WEB, "nodf", null=null, samples=70, seed=3, threads=threads)
        assert found.measures["nodf"].samples == pytest.approx(values)


def test_a_sample_from_networkx_is_matched_by_name():
    def sample(self, graph, rng):
        return nsgkit.Graph(nx.Graph([("c", "d"), ("b", "c"), ("a", "b")]))

    (drawn,) = Sampler(PATH, model(sample=sample), 1).graphs(seed=0)
    assert drawn.fingerprint == PATH.fingerprint


def test_overriding_sample_drops_what_a_built_in_says_and_does():
    degrees = builtins(nsgkit.NullModel)["degrees"]
    found = nsgkit.nestedness(web(np.tri(6)), Links(), null=model(degrees), samples=30)
    assert found.measures["links"].mean < 21
    assert "degrees" not in " ".join([*reading(found), *found.notes])


@pytest.mark.parametrize(("null", "n_tables"), [("degrees", 5), ("density", 126)])
def test_a_built_in_s_plain_sample_is_uniform_in_any_order(null, n_tables, registry):
    graph = web([[0, 1, 0], [1, 0, 1], [1, 1, 0]]).subgraph([3, 0, 4, 1, 2, 5])
    strategy = registry.create("null_model", null)
    rng = np.random.default_rng(0)
    tables = Counter(table_of(strategy.sample(graph, rng)).tobytes() for _ in range(1200))
    assert len(tables) == n_tables
    assert stats.chisquare(list(tables.values())).pvalue > 0.001


def test_a_user_s_sampler_may_yield_lists():
    star = [[0, 3, 4, 5, 6]], [[3, 1, 2, 0, 0, 0]]
    found = nsgkit.nestedness(PATH, "spectral_radius", null=yielding(star, star), samples=2)
    assert found.measures["spectral_radius"].samples == pytest.approx([3**0.5] * 2)


OFFSETS = [[0, 1, 2, 2, 2]]


@pytest.mark.parametrize(
    ("null", "complaint"),
    [
        (model(sample=lambda *_: 1 / 0), "ZeroDivisionError"),
        (model(sample=lambda *_: nsgkit.Graph.from_edges([(0, -1)])), "GraphError"),
        (model(sample=lambda *_: nx.path_graph(4)), "a networkx.*not an nsgkit.Graph"),
        (model(sample=lambda *_: nsgkit.Graph.from_edges([(0, 1)])), "2 vertices, not of 4"),
        (model(sample=lambda *_: nsgkit.Graph.from_edges([(2, 3)])), "two rows or two columns"),
        (model(sampler=lambda *_: len), "not a NullSampler"),
        (yielding(), "0 samples of 1"),
        (yielding((OFFSETS[0], [1, 0])), "lacks a row"),
        (yielding(([[0, 1, 1, 2, 2]] * 2, [[2, 0]] * 2)), "more than 1 sample"),
        (yielding((OFFSETS, [[1.0, 0.0]])), "whole numbers"),
        (yielding((OFFSETS, [[1, 0, 0]])), "do not rise"),
        (yielding((OFFSETS, [[1, 4]])), "not a vertex"),
        (yielding((OFFSETS, [[0, 1]])), "a loop"),
        (yielding((OFFSETS, [[1, 2]])), "only one of its ends"),
        (yielding((OFFSETS, [[1, 0]])), "two rows or two columns"),
        (yielding(7), "pairs"),
    ],
)
def test_a_faulty_null_model_is_named(null, complaint):
    with pytest.raises(nsgkit.PluginError, match=f"null model 'mine'.*{complaint}.*plugins.py"):
        nsgkit.nestedness(web(np.eye(2)), "nodf", null=null, samples=1)


def test_the_command_takes_a_null_model_from_a_file(tmp_path):
    file = tmp_path / "same.py"
    file.write_text(
        "import nsgkit\n"
        "class Same(nsgkit.NullModel):\n"
        "    name = 'same'\n"
        "    def sample(self, graph, rng): return graph\n"
        "@nsgkit.hookimpl\n"
        "def nsgkit_null_models(): return [Same]\n"
    )
    flags = ["--plugin", str(file), "--null", "same", "--samples", "5", "--json"]
    with nsgkit.Registry().activate():
        done = CliRunner().invoke(app, ["nestedness", "g12", *flags])
    nodf = json.loads(done.stdout)["measures"]["nodf"]
    assert (nodf["null"], nodf["samples"], nodf["p"]) == ("same", 5, 1)
