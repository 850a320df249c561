import math
from itertools import combinations, compress, product
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from nsgkit import NSG, Graph, GraphError, TooLargeError
from nsgkit.graphs import quotient
from tests import generators, naive


def test_the_papers_example():
    nsg = NSG([2, 2, 3, 1, 1, 2])
    assert nsg == NSG.from_bits("011000101") == NSG.from_creation_sequence("00110001011")
    assert (nsg.cells, nsg.n_vertices, nsg.n_edges) == ((2, 2, 3, 1, 1, 2), 11, 31)


@given(generators.nsgs())
def test_every_view_agrees_with_the_creation_sequence(nsg):
    matrix = naive.adjacency(nsg)
    assert NSG.from_creation_sequence(nsg.creation_sequence) == nsg
    assert np.array_equal(nsg.adjacency().toarray(), matrix)
    assert np.array_equal(nx.to_numpy_array(nsg.to_networkx()), matrix)
    assert np.array_equal(nsg.degrees, matrix.sum(axis=0))
    assert nsg.n_edges == matrix.sum() / 2
    assert nsg.spectrum() == pytest.approx(np.linalg.eigvalsh(matrix)[::-1], abs=1e-9)
    assert eval(repr(nsg)) == nsg


@given(generators.connected_nsgs())
def test_bits_and_quotient(nsg):
    assert NSG.from_bits(nsg.bits) == nsg
    membership = np.repeat(np.eye(len(nsg.cells)), nsg.cells, axis=0)
    assert np.array_equal(naive.adjacency(nsg) @ membership, membership @ nsg.quotient_matrix())


@given(generators.nsgs())
def test_no_eigenvalue_falls_in_ghorbanis_interval(nsg):
    near = [x for x in nsg.spectrum() if abs(x + 0.5) <= math.sqrt(0.5)]
    assert all(min(abs(x), abs(x + 1)) < 1e-9 for x in near)


@given(generators.nsgs())
def test_recognition_ignores_the_order_of_vertices(nsg):
    order = np.random.default_rng(0).permutation(nsg.n_vertices)
    assert NSG.from_graph(naive.adjacency(nsg)[order][:, order]) == nsg


def test_labelled_threshold_graphs_are_counted_right():
    def is_threshold(edges, n):
        try:
            return bool(NSG.from_graph(Graph.from_edges(edges, n)))
        except GraphError:
            return False

    def count(n):
        pairs = list(combinations(range(n), 2))
        subsets = product((0, 1), repeat=len(pairs))
        return sum(is_threshold(list(compress(pairs, subset)), n) for subset in subsets)

    assert [count(n) for n in range(1, 6)] == [1, 2, 8, 46, 332]  # OEIS A005840


def test_no_two_are_cospectral():
    spectra = {tuple(nsg.spectrum().round(7)) for nsg in naive.all_nsgs(9, connected=False)}
    assert len(spectra) == 2**8


@given(generators.connected_nsgs(40))
def test_bisection_equals_lapack(nsg):
    with mock.patch.object(quotient, "_DENSE_CELLS", 0):
        bisected = nsg.quotient_spectrum()
    assert bisected == pytest.approx(nsg.quotient_spectrum(), abs=1e-12)


def test_small_eigenvalues_survive_beside_huge_ones():
    huge, large = (NSG([2, 1, 1, size]).quotient_spectrum()[1:] for size in (10**40, 10**6 - 9))
    assert huge == pytest.approx(large, rel=1e-4)


def test_a_billion_vertices_cost_nothing():
    star = NSG([10**9, 1], isolated=10**12)
    assert star.n_edges == 10**9
    assert star.quotient_spectrum() == pytest.approx([10**4.5, -(10**4.5)])
    for build in (star.to_graph, star.to_networkx, star.spectrum):
        with pytest.raises(TooLargeError, match="GB of memory"):
            build()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: NSG([1, 2, 3]), "in pairs"),
        (lambda: NSG([1, 0]), "at least one vertex"),
        (lambda: NSG([1.5, 1]), "whole numbers"),
        (lambda: NSG("0101"), "from_bits"),
        (lambda: NSG(None), "whole numbers"),
        (lambda: NSG([]), "at least one vertex"),
        (lambda: NSG([1, 1], -1), "isolated"),
        (lambda: NSG.from_bits("012"), "0s and 1s"),
        (lambda: NSG([1, 1], 1).bits, "connected"),
        (lambda: NSG.from_graph(nx.path_graph(4)), "not a threshold graph"),
    ],
)
def test_bad_sequences_are_explained(build, cause):
    with pytest.raises(GraphError, match=cause):
        build()


def test_networkx_letters_are_a_creation_sequence():
    from networkx.algorithms.threshold import threshold_graph

    for letters in ("didid", list("iiddi")):
        assert NSG.from_creation_sequence(letters) == NSG.from_graph(threshold_graph(list(letters)))
