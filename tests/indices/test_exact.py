"""The fast exact paths against the definitions."""

import math
import os
import signal
import threading

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.sparse.csgraph import shortest_path

from nsgkit import NSG, Graph, TooLargeError
from nsgkit.eigen import dense
from nsgkit.indices import compute_indices
from nsgkit.runtime import limit_threads, watch_progress
from nsgkit_builtin.indices.jobs import run_jobs
from nsgkit_builtin.indices.paths import batches, offsets, small, sweep
from nsgkit_builtin.indices.paths import exact as distances
from nsgkit_builtin.indices.paths.core import exact_sum, find_core
from tests.datasets import expected, heavy_tailed, network
from tests.generators import graphs
from tests.indices import naive
from tests.indices.sampled import sample
from tests.kernels.test_lanes import without_compiling
from tests.processes import python

DISTANCE = ["wiener", "szeged", "co_pi"]
SPECTRAL = ["estrada", "energy", "resolvent_energy", "log_estrada"]
FAMILIES = {
    "heavy tails and trees": lambda: heavy_tailed(1300, 1800),
    "dense": lambda: nx.gnp_random_graph(520, 0.05, seed=1),
    "grid": lambda: nx.grid_2d_graph(25, 44),
    "triangles": lambda: nx.triangular_lattice_graph(12, 90),
    "odd cycle": lambda: nx.cycle_graph(701),
    "ladder": lambda: nx.ladder_graph(400),
    "lollipop": lambda: nx.lollipop_graph(20, 1200),
    "barbell": lambda: nx.barbell_graph(30, 600),
    "tree": lambda: nx.random_labeled_tree(700, seed=2),
    "hypercube": lambda: nx.hypercube_graph(9),
    "caves": lambda: nx.connected_caveman_graph(60, 9),
    "cycle with chords": lambda: nx.newman_watts_strogatz_graph(1400, 2, 0.004, seed=1),
    "tadpole": lambda: nx.tadpole_graph(600, 300),
}


ENGINES = {"floods": math.inf, "offsets": 0.0}


def plain_counts(graph):
    distance = shortest_path(graph.adjacency(), unweighted=True)
    return [0, *(np.bincount(distance[np.isfinite(distance)].astype(int))[1:] // 2).tolist()]


def choose(patch, engine):
    patch.setattr(small, "MOST_VERTICES", 2 * batches._BLOCK)
    patch.setattr(offsets, "seconds", lambda core: ENGINES[engine])


@pytest.mark.parametrize("engine", ENGINES)
@given(graphs(max_vertices=20))
def test_each_search_follows_the_definitions(engine, graph):
    connected = graph.largest_component()
    with pytest.MonkeyPatch.context() as patch:
        choose(patch, engine)
        assert batches.sums(connected) == tuple(naive.distance_indices(connected).values())


@given(graphs(min_vertices=1, max_vertices=20))
def test_matrix_products_follow_the_definitions(graph):
    truths = naive.distance_indices(graph)
    assert distances.sums(graph)._asdict() == pytest.approx(truths, nan_ok=True, abs=0, rel=0)
    assert distances.distance_counts(graph) == plain_counts(graph)


def test_matrix_products_are_exact_at_their_limit():
    graph = Graph(nx.lollipop_graph(150, small.MOST_VERTICES - 150))
    assert small.sums(graph) == batches.sums(graph)


def test_a_small_graph_needs_no_compiled_search():
    script = (
        "import sys, nsgkit; from nsgkit_builtin.indices.paths import exact;"
        "graph = nsgkit.example_graph('karate'); exact.cost(graph);"
        "print(exact.sums(graph).wiener);"
        "assert 'nsgkit_builtin.indices.paths.batches' not in sys.modules"
    )
    assert python("-c", script).stdout.split() == ["1351"]


@pytest.mark.parametrize("family", FAMILIES)
def test_distance_indices_over_several_batches(family, monkeypatch):
    graph = Graph(FAMILIES[family]())
    truths, counts = naive.distance_indices(graph), plain_counts(graph)
    for engine in None, *ENGINES:
        if engine:
            choose(monkeypatch, engine)
        shuffled = graph.subgraph(np.random.default_rng(0).permutation(graph.n_vertices))
        found = compute_indices(shuffled, DISTANCE)
        assert found == truths
        assert {type(value) for value in found.values()} == {int}
        assert distances.distance_counts(shuffled) == counts


@pytest.mark.parametrize("family", ["odd cycle", "grid", "heavy tails and trees"])
def test_scattered_sources_give_the_same_by_any_search(family):
    core, rng = find_core(Graph(FAMILIES[family]())), np.random.default_rng(0)
    chosen = rng.integers(len(core.edges), size=256)
    ends, packed = core.edges[chosen].ravel().astype(int), np.zeros(len(core.edges), int)
    near = offsets.compare_ends(core, ends, packed, np.zeros(0, int))
    found, total = run_jobs("", [sweep.flood(core, ends), near])
    assert (found.sums.sum(), sweep.compare_ends(core, found).tolist()) == (total, packed.tolist())
    every = batches._search(batches._plan(core), 0)[1]
    assert (sweep.unpack(every[chosen]) == sweep.compare_sources(core, found).T).all()


def test_a_long_cycle_passes_16_bits():
    n = 70_001
    cycle = Graph.from_edges(np.column_stack([np.arange(n), np.roll(np.arange(n), 1)]))
    core, packed = find_core(cycle), np.zeros(n, int)
    (total,) = run_jobs("", [offsets.compare_ends(core, np.arange(99), packed, np.zeros(0, int))])
    assert total == 99 * (n * n - 1) // 4
    assert np.sum(sweep.unpack(packed)) == 99 * (n - 1)


def test_distances_are_counted_within_components():
    sizes = [1, 1, 2, 3, 63, 64, 65, 130, 401, 700, *[5] * 60]
    graph = Graph(nx.disjoint_union_all(map(nx.path_graph, sizes)))
    shuffled = graph.subgraph(np.random.default_rng(0).permutation(graph.n_vertices))
    assert distances.distance_counts(shuffled) == plain_counts(graph)
    assert 0 < distances.counts_cost(shuffled) < 1
    assert distances.distance_counts(Graph.from_edges([], 500)) == [0]


def searched_values():
    graph = Graph(nx.wheel_graph(270))
    graph = Graph.from_edges([*graph.edges(), (5, 270), (270, 271), (271, 272), (272, 90)])
    values = []
    for engine in ENGINES:
        with pytest.MonkeyPatch.context() as patch:
            choose(patch, engine)
            values += [*distances.sums(Graph(graph)), *distances.distance_counts(Graph(graph))]
    for name in DISTANCE:
        values += sample(graph, name, seed=0, accuracy=1)
    return values


def test_the_searches_work_without_compiling():
    assert without_compiling(searched_values) == searched_values()


def test_a_long_path_passes_64_bits():
    n = 4_000_000
    path = Graph.from_edges(np.column_stack([np.arange(n - 1), np.arange(1, n)]))
    wiener = (n**3 - n) // 6
    assert wiener > 2**63
    assert list(compute_indices(path, DISTANCE).values()) == [wiener, wiener, n * (n - 2) // 2]


def test_sums_do_not_wrap():
    assert exact_sum(np.full(1000, 2**62 + 12345)) == 1000 * (2**62 + 12345)


def test_a_large_disconnected_graph():
    found = compute_indices(nx.disjoint_union(nx.cycle_graph(900), nx.path_graph(5)), DISTANCE)
    assert list(found.values()) == pytest.approx([math.inf, math.nan, math.nan], nan_ok=True)


@given(graphs(min_vertices=1))
def test_merging_twins_and_splitting_components_keeps_the_spectrum(graph):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dense, "WHOLE", 0)
        found = compute_indices(graph, SPECTRAL)
    assert found == pytest.approx(naive.spectral_indices(graph), rel=1e-11, abs=1e-11)


def test_many_components_need_no_large_matrix():
    piece, copies = Graph(nx.petersen_graph()), 20_000
    edges = piece.edges() + 10 * np.arange(copies)[:, None, None]
    found = compute_indices(Graph.from_edges(edges.reshape(-1, 2)), ["energy", "estrada"])
    assert found["energy"] == pytest.approx(16 * copies)
    assert found["estrada"] == pytest.approx(copies * naive.spectral_indices(piece)["estrada"])


def test_a_large_nsg_agrees_with_its_graph():
    nsg = NSG([40, 3, 700, 20, 9000, 5])
    assert compute_indices(nsg.to_graph()) == pytest.approx(compute_indices(nsg), rel=1e-10)


def test_threads_change_nothing():
    graph, found = heavy_tailed(1100, 4000), []
    for threads in 1, 3:
        with limit_threads(threads):
            found.append(compute_indices(Graph(graph)))
    assert found[0] == found[1]


def test_a_spectrum_beyond_memory_is_refused_before_other_work():
    cycle = Graph.from_edges(np.column_stack([np.arange(500_000), np.roll(np.arange(500_000), 1)]))
    with pytest.raises(TooLargeError, match=r"GB of memory.*estimate_indices"):
        compute_indices(cycle)


@pytest.mark.skipif(os.name != "posix", reason="sends itself a signal")
def test_ctrl_c_stops_a_sweep():
    graph, reports = Graph(nx.cycle_graph(200_000)), []

    def interrupt(stage, fraction):
        reports.append(fraction)
        if len(reports) == 1:
            threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()

    with limit_threads(2), watch_progress(interrupt), pytest.raises(KeyboardInterrupt):
        compute_indices(graph, ["wiener"])
    assert max(reports) < 0.5


@pytest.mark.parametrize(
    "file",
    [
        "Geant2012.graphml",
        "dolphins.gml",
        "adjnoun.gml",
        "email-Eu-core.txt.gz",
        "facebook_combined.txt.gz",
        "power.gml.gz",
        "ca-GrQc.txt.gz",
        "email-Enron.txt.gz",
        "soc-Slashdot0902.txt.gz",
    ],
)
def test_real_networks(file):
    graph, known = network(file).largest_component(), expected()[file]["largest_component"]
    names = [name for name in known if name not in SPECTRAL or graph.n_vertices < 2000]
    found = compute_indices(graph, names)
    assert found == pytest.approx({name: known[name] for name in names}, rel=1e-10)
    assert [found[name] for name in DISTANCE] == [known[name] for name in DISTANCE]
