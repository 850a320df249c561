import subprocess
import sys
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nsgkit import Graph
from nsgkit.eigen import Lanczos, extreme_eigenvalues, extremes, sparse
from nsgkit.runtime import limit_threads, watch_progress
from nsgkit.support.errors import ConfigError, TooLargeError
from tests.datasets import heavy_tailed
from tests.eigen import families
from tests.generators import graphs

CORE = nx.barabasi_albert_graph(200, 3, seed=1)
CLIQUE = nx.complete_graph(12)

REPEATING = {
    "grid": lambda: families.grid(30),
    "torus": lambda: families.torus(24),
    "hypercube": lambda: families.hypercube(12),
    "star": lambda: families.complete_bipartite(1, 100_000),
    "complete bipartite": lambda: families.complete_bipartite(20, 3000),
    "windmill": lambda: families.windmill(5000),
    "windmill just past the range": lambda: families.windmill(38),
    "few cliques": lambda: families.cliques(25, 30),
    "many cliques": lambda: families.cliques(3000, 5),
    "ring of cliques": lambda: families.with_dense_spectrum(nx.ring_of_cliques(30, 12)),
    "caves": lambda: families.with_dense_spectrum(nx.connected_caveman_graph(15, 30)),
    "tree": lambda: families.with_dense_spectrum(nx.balanced_tree(3, 5)),
    "gadgets on one vertex": lambda: families.with_gadgets(CORE, CLIQUE, [0] * 25, 0),
}

counts = st.integers(0, 40)


def at_most_dense(size):
    """Search, but for components that together are no dearer than one of this size."""
    return mock.patch.multiple(
        extremes, _TRIVIAL=1e-7 * size**2, eigenvalues_cost=lambda _: float("inf")
    )


def searches(graph, top, bottom):
    stages = []
    with watch_progress(lambda stage, _: stages.append(stage)):
        found = extreme_eigenvalues(graph, top, bottom)
    return "Finding eigenvalues" in stages, len(found.top) == graph.n_vertices


def deviation(found, spectrum):
    ascending = np.sort(spectrum)
    top = found.top - ascending[::-1][: len(found.top)]
    bottom = found.bottom - ascending[: len(found.bottom)]
    return abs(np.concatenate([top, bottom])).max()


def check(graph, spectrum, top, bottom):
    found = extreme_eigenvalues(graph, top, bottom)
    assert found.error == 0.0
    assert len(found.top) >= min(top, len(spectrum))
    assert len(found.bottom) >= min(bottom, len(spectrum))
    assert deviation(found, spectrum) <= 2e-9 * max(spectrum)
    return found


@given(graphs(min_vertices=1, max_vertices=30))
def test_a_small_graph_gives_its_whole_spectrum(graph):
    found = check(*families.with_dense_spectrum(graph), 1, 1)
    assert len(found.top) == len(found.bottom) == graph.n_vertices


@pytest.mark.parametrize("n", [0, 1, 100_000])
def test_no_edges(n):
    found = extreme_eigenvalues(Graph.from_edges([], n), 3, 3)
    assert found.top.tolist() == found.bottom.tolist() == [0.0] * n


def test_many_small_components_give_the_whole_spectrum():
    assert len(check(*families.cliques(20_000, 4), 5, 5).top) == 80_000


@given(
    graphs(max_vertices=40).filter(lambda graph: graph.n_edges), counts, counts, st.integers(0, 6)
)
def test_any_split_between_the_methods(graph, top, bottom, dense_size):
    with at_most_dense(dense_size):
        check(*families.with_dense_spectrum(graph), top, bottom)


@settings(max_examples=25)
@given(graphs(max_vertices=8), st.lists(st.integers(0, 9), max_size=12), st.integers(0, 6), counts)
def test_any_gadgets(gadget, anchors, stalk, count):
    with at_most_dense(0):
        check(
            *families.with_gadgets(nx.wheel_graph(10), gadget.to_networkx(), anchors, stalk),
            count,
            9,
        )


@pytest.mark.parametrize("name", REPEATING)
def test_repeated_eigenvalues(name):
    with at_most_dense(0):
        check(*REPEATING[name](), 40, 45)


@pytest.mark.parametrize("stalk", range(6))
def test_eigenvalues_that_nearly_repeat(stalk):
    with at_most_dense(0):
        check(*families.with_gadgets(CORE, CLIQUE, range(0, 200, 20), stalk), 20, 20)


@pytest.mark.parametrize("copies", range(9, 16))
def test_a_repeat_is_not_counted_while_only_part_of_it_has_converged(copies):
    anchors = [0] * copies + [1, 1, 1, 2, 2, 2]
    with at_most_dense(0):
        check(*families.with_gadgets(nx.star_graph(30), nx.star_graph(3), anchors, 4), 59, 30)


@pytest.mark.parametrize("stalk", [2, 3])
def test_a_value_just_beyond_a_many_fold_repeat_is_not_averaged_with_it(stalk):
    graph, spectrum = families.with_gadgets(
        nx.path_graph(2), nx.complete_graph(13), [0] * 20, stalk
    )
    with at_most_dense(0):
        assert deviation(check(graph, spectrum, 3, 0), spectrum) < 1e-11


@pytest.mark.parametrize("stalk", [4, 5, 6])
def test_a_many_fold_repeat_with_others_very_close(stalk):
    anchors = [0] * 11 + [1] * 7 + [2] * 6
    with at_most_dense(0):
        check(
            *families.with_gadgets(nx.balanced_tree(2, 3), nx.star_graph(24), anchors, stalk),
            40,
            40,
        )


def test_a_repeat_cut_short_at_one_end_is_not_skipped_while_the_other_goes_on():
    graph = nx.disjoint_union_all([CORE, *[nx.complete_graph(20)] * 6])
    with at_most_dense(0):
        check(*families.with_dense_spectrum(graph), 2, 40)


def test_a_large_component_beside_small_ones_and_isolated_vertices():
    (large, outer), (small, inner) = families.grid(50), families.cliques(3, 5)
    edges = np.vstack([large.edges(), small.edges() + large.n_vertices])
    with at_most_dense(100):
        check(Graph.from_edges(edges, 2600), np.r_[outer, inner, np.zeros(85)], 12, 12)


@pytest.mark.parametrize("family", [lambda: families.path(30_000), lambda: families.torus(120)])
def test_gaps_too_small_for_the_work_allowed_give_an_honest_error(family, monkeypatch):
    monkeypatch.setattr(sparse, "_EASY_SECONDS", 0.2)
    monkeypatch.setattr(sparse, "_STEPS_PER_VALUE", 1)
    graph, spectrum = family()
    found = extreme_eigenvalues(graph, 10, 12)
    assert (len(found.top), len(found.bottom)) == (10, 12)
    assert deviation(found, spectrum) <= found.error < 0.03


def test_too_many_repeats_for_the_work_allowed_give_an_honest_error(monkeypatch):
    monkeypatch.setattr(extremes, "_MOST", 0.03)
    graph, spectrum = families.hypercube(12)
    with at_most_dense(0):
        found = extreme_eigenvalues(graph, 75, 0)
    assert len(found.top) == 75
    assert deviation(found, spectrum) <= found.error + 1e-9
    assert 0 < found.error < 4.1


@pytest.mark.parametrize(
    "build", [lambda: heavy_tailed(40_000, 120_000), lambda: families.hypercube(14)[0]]
)
def test_the_thread_count_changes_no_bit(build):
    graph, results = build(), set()
    for threads in (1, 2, 5):
        with limit_threads(threads):
            found = extreme_eigenvalues(Graph(graph), 15, 15)
        results.add((found.top.tobytes(), found.bottom.tobytes()))
    assert len(results) == 1


def test_earlier_searches_change_no_bit():
    graph = heavy_tailed(6000, 18_000)
    for count in (10, 40, 3):
        resumed, fresh = (extreme_eigenvalues(each, count, count) for each in (graph, Graph(graph)))
        assert resumed.top.tolist() == fresh.top.tolist()
        assert resumed.bottom.tolist() == fresh.bottom.tolist()


def test_a_step_that_is_cut_short_spoils_no_later_search():
    graph = heavy_tailed(6000, 18_000)
    expected = extreme_eigenvalues(Graph(graph), 30, 30)
    extreme_eigenvalues(graph, 2, 2)
    with (
        mock.patch.object(Lanczos, "_principal_axes", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        extreme_eigenvalues(graph, 30, 30)
    assert extreme_eigenvalues(graph, 30, 30).top.tolist() == expected.top.tolist()


@pytest.mark.parametrize(
    ("build", "count", "searched", "whole"),
    [
        (lambda: heavy_tailed(2100, 6000), 5, True, False),
        (lambda: heavy_tailed(2100, 6000), 300, False, True),
        (lambda: families.path(7000)[0], 5, True, True),
        (lambda: families.complete_bipartite(30, 9000)[0], 5, False, True),
    ],
    ids=["few are wanted", "many are wanted", "slow convergence", "twins"],
)
def test_the_cheaper_method_is_chosen(build, count, searched, whole):
    assert searches(build(), count, count) == (searched, whole)


def test_progress_rises_to_the_end():
    fractions = []
    with watch_progress(lambda _, fraction: fractions.append(fraction)):
        extreme_eigenvalues(heavy_tailed(4000, 12_000), 15, 15)
    assert fractions == sorted(fractions)
    assert fractions[0] == 0 < fractions[-2] < fractions[-1] == 1


def test_a_hopeless_request_is_refused():
    with pytest.raises(TooLargeError, match=r"would take hours.*walk or the degree distance"):
        extreme_eigenvalues(families.path(60_000)[0], 20_000, 20_000)


def test_a_request_beyond_the_memory_is_refused(monkeypatch):
    graph = families.path(400_000)[0]
    monkeypatch.setattr("nsgkit.runtime._free_memory", lambda: 1e6)
    with pytest.raises(TooLargeError, match=r"GB of memory.*walk or the degree distance"):
        extreme_eigenvalues(graph, 10, 10)


def test_a_negative_count_is_refused():
    with pytest.raises(ConfigError, match="bottom must be a whole number"):
        extreme_eigenvalues(Graph.from_edges([(0, 1)]), 1, -1)


def test_a_small_graph_needs_neither_a_kernel_nor_scipys_graphs():
    script = (
        "import sys, nsgkit, nsgkit.eigen as eigen;"
        "graph = nsgkit.Graph.from_edges([(v, v + 1) for v in range(150)]);"
        "eigen.extreme_eigenvalues(graph, 1, 1), eigen.spectral_radius(graph);"
        "print({'nsgkit.eigen.product', 'scipy.sparse.csgraph'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_a_search_stops_at_the_time_that_it_is_given():
    graph, spectrum = families.path(3000)
    brief = extreme_eigenvalues(graph, 3, 3, seconds=0.01)
    assert 0 < deviation(brief, spectrum) <= brief.error
    assert extreme_eigenvalues(graph, 3, 3, seconds=10).error == 0
