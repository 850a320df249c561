"""The null models: uniform, mixed, and the same for any order or number of threads."""

import math
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

import nsgkit
from nsgkit.nesting.canonical import canonical_order
from nsgkit.nesting.sampling import Sampler
from nsgkit_builtin.null_models import bit_trades, list_trades, stacks
from tests.nesting.webs import (
    REAL,
    lag_correlation,
    real_web,
    shared_with_network,
    sparse_web,
    symmetric,
    table_of,
    uneven_table,
    web,
)


@pytest.fixture(params=["bits", "lists"])
def trades(request, monkeypatch):
    """Make a two-mode network take each way of trading in turn."""
    if request.param == "lists":
        monkeypatch.setattr(bit_trades, "_MOST_CELLS", 0)


class Code(nsgkit.Index):
    """A number that tells any two small graphs apart."""

    name = "code"

    def of_graph(self, graph):
        return self.of_stack(graph.offsets[None], graph.neighbours[None], None)[0]

    def of_stack(self, offsets, neighbours, sides):
        tails = (np.arange(neighbours.shape[1])[:, None] >= offsets[:, None, 1:]).sum(2)
        return np.where(tails > neighbours, 2 ** (tails * (tails - 1) // 2 + neighbours), 0).sum(1)


class Recorder(nsgkit.Index):
    name = "recorder"

    def __init__(self):
        self.seen = []

    def of_graph(self, graph):
        self.seen.append(graph)
        return 0


def model(null):
    return nsgkit.current_registry().create(nsgkit.NullModel, null)


def assert_uniform(graph, null):
    graph = graph.subgraph(canonical_order(graph))
    pairs = combinations(range(graph.n_vertices), 2)
    cells = [(u, v) for u, v in pairs if graph.sides is None or graph.sides[u] != graph.sides[v]]
    degrees = graph.degrees.tolist()
    possible = {
        sum(2 ** (v * (v - 1) // 2 + u) for u, v in edges)
        for edges in combinations(cells, graph.n_edges)
        if null == "density"
        or np.bincount(np.ravel(edges), minlength=len(degrees)).tolist() == degrees
    }
    values, _ = Sampler(graph, model(null), 200 * len(possible)).measure({"code": Code()}, seed=0)
    counts = Counter(values["code"].tolist())
    assert len(possible) > 1
    assert set(counts) == possible
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize(
    "table",
    [
        [[1, 0], [0, 1]],
        [[1, 1, 0], [1, 0, 1], [0, 1, 0]],
        [[1, 1, 1, 0], [1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0]],
        [[1, 1, 0, 0, 0], [0, 0, 1, 1, 0], [0, 0, 0, 0, 0]],
        np.eye(4),
    ],
)
def test_two_mode_degrees_is_uniform(table, trades):
    assert_uniform(web(table), "degrees")


@pytest.mark.parametrize(
    "edges",
    [
        [(0, 1), (2, 3)],
        [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)],
        [(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (3, 5), (2, 5)],
    ],
)
def test_one_mode_degrees_is_uniform(edges):
    assert_uniform(nsgkit.Graph.from_edges(edges), "degrees")


@pytest.mark.parametrize(
    "graph", [web([[1, 1, 0], [0, 0, 1]]), nsgkit.Graph.from_edges([(0, 1), (1, 2)], 5)]
)
def test_density_is_uniform(graph):
    assert_uniform(graph, "density")


@pytest.mark.parametrize("null", ["degrees", "density"])
@pytest.mark.parametrize("shape", [(70, 130), (130, 5), None])
def test_a_users_index_sees_whole_graphs_on_the_same_vertices(shape, null, trades):
    rng = np.random.default_rng(0)
    table = uneven_table(rng, *(shape or (40, 40)))
    graph = web(table) if shape else nsgkit.Graph(symmetric(table))
    graph, recorder = graph.subgraph(rng.permutation(graph.n_vertices)), Recorder()
    found = nsgkit.nestedness(graph, [recorder, "nodf"], null=null, samples=20)
    assert len({each.fingerprint for each in recorder.seen}) == 21
    for sample in recorder.seen:
        rebuilt = nsgkit.Graph.from_edges(sample.edges(), graph.n_vertices, sides=graph.sides)
        assert (rebuilt.fingerprint, rebuilt.n_edges) == (sample.fingerprint, graph.n_edges)
        assert sample.labels == graph.labels
        assert null == "density" or (sample.degrees == graph.degrees).all()
    one_by_one = [nsgkit.compute_indices(sample, ["nodf"])["nodf"] for sample in recorder.seen[1:]]
    assert sorted(one_by_one) == sorted(found.measures["nodf"].samples)


def test_only_a_nested_table_has_nothing_to_swap():
    by_totals = {}
    for cells in product((0, 1), repeat=9):
        table = np.reshape(cells, (3, 3))
        by_totals.setdefault((*table.sum(0), *table.sum(1)), []).append(table)
    for tables in by_totals.values():
        assert bool(model("degrees").why_fixed(web(tables[0]))) == (len(tables) == 1)


def hard_tables():
    """Barely unnested tables have few trades to make, and a hub changes little in each."""
    rng = np.random.default_rng(0)
    hubs = rng.random((30, 100)) < 0.04
    hubs[0], hubs[:, 0] = rng.random(100) < 0.6, rng.random(30) < 0.5
    frayed = np.add.outer(np.arange(40), np.arange(40)) + rng.normal(0, 2, (40, 40)) < 40
    return hubs, ~hubs, frayed, np.tri(20, k=-1) + np.eye(20, k=1)


@pytest.mark.parametrize("table", hard_tables())
def test_successive_samples_are_uncorrelated(table):
    for test in nsgkit.nestedness(web(table), samples=4000).measures.values():
        assert abs(lag_correlation(test.samples)) < 0.06


def test_the_first_sample_has_forgotten_the_network(trades):
    graph = sparse_web(80, 50, 500)
    first, later = shared_with_network(graph, seeds=100)
    assert abs(first.mean() - later.mean()) < 3.5 * later.std() / math.sqrt(len(first))


@pytest.mark.parametrize("name", REAL)
def test_real_webs_agree_with_vegan(name):
    graph, expected = real_web(name)
    for null, vegan in expected.get("null_nodf", {}).items():
        test = nsgkit.nestedness(graph, "nodf", null=null).measures["nodf"]
        error = vegan["sd"] * math.sqrt(1 / 499 + 1 / 999)
        assert test.mean == pytest.approx(vegan["mean"], abs=3.5 * error + 0.005)
        assert test.sd == pytest.approx(vegan["sd"], abs=3 * error + 0.005)
    assert abs(lag_correlation(nsgkit.nestedness(graph, "nodf").measures["nodf"].samples)) < 0.11


def numbers(graph, **settings):
    found = nsgkit.nestedness(graph, **{"samples": 150, **settings})
    return [(test.value, test.p, test.samples.tolist()) for test in found.measures.values()]


@pytest.mark.parametrize("null", ["degrees", "density"])
@pytest.mark.parametrize("one_mode", [False, True])
def test_only_the_seed_changes_the_samples(null, one_mode, trades):
    rng = np.random.default_rng(3)
    table = uneven_table(rng, 50, 50, fill=0.4)
    rows, columns = rng.permutation(50), rng.permutation(50)
    graph, shuffled = web(table), web(table[rows][:, columns])
    if one_mode:
        graph, shuffled = (
            nsgkit.Graph(symmetric(table)),
            nsgkit.Graph(symmetric(table)[rows][:, rows]),
        )
    first = numbers(graph, null=null, threads=1, samples=400)
    assert first == numbers(graph, null=null, threads=5, samples=400)
    assert first == numbers(shuffled, null=null, samples=400)
    assert first != numbers(graph, null=null, seed=1, samples=400)


def test_where_the_work_is_cut_changes_nothing(monkeypatch, trades):
    graph = sparse_web(60, 40, 300)
    whole = numbers(graph, samples=40)
    monkeypatch.setattr(stacks, "_ENTRIES", 1)
    for module in (bit_trades, list_trades):
        monkeypatch.setattr(module, "STEP_SECONDS", 1e-5)
    assert numbers(graph, samples=40) == whole


def test_the_canonical_order_ignores_the_given_one():
    rng = np.random.default_rng(0)
    for n in rng.integers(1, 40, 200).tolist():
        edges = rng.integers(0, n, (rng.integers(2 * n), 2))
        graphs = [nsgkit.Graph.from_edges(each, n) for each in (edges, rng.permutation(n)[edges])]
        assert len({graph.subgraph(canonical_order(graph)).fingerprint for graph in graphs}) == 1


def test_labels_settle_what_the_canonical_order_cannot():
    ring = np.eye(5, dtype=int) + np.eye(5, k=1, dtype=int) + np.eye(5, k=-4, dtype=int)
    table = np.block([[ring, np.zeros((5, 2))], [np.zeros((2, 5)), np.ones((2, 2))]])
    graph, rng = web(table), np.random.default_rng(0)
    copies = [graph.subgraph(rng.permutation(14)) for _ in range(10)]
    assert len({table_of(each.subgraph(canonical_order(each))).tobytes() for each in copies}) == 1
