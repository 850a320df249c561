import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

import nsgkit
from nsgkit import Graph, GraphError
from tests import generators


def test_weights_directions_repeats_and_loops_are_dropped():
    network = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("a", "b"), ("c", "c")])
    network.add_edge("b", (1, 2), weight=0)
    graph = Graph(network)
    assert graph.labels == ("a", "b", "c", (1, 2))
    assert graph.edges().tolist() == [[0, 1], [1, 3]]


@pytest.mark.parametrize("convert", [np.array, list, sparse.csr_array, sparse.coo_matrix])
def test_matrices(convert):
    graph = Graph(convert([[5, -2, 0], [2, 0, 0], [0, 0.5, 0]]))
    assert graph.edges().tolist() == [[0, 1], [1, 2]]


def test_a_stored_zero_is_no_edge():
    assert Graph(sparse.coo_array(([0.0], ([0], [1])), shape=(2, 2))).n_edges == 0


@given(generators.graphs())
def test_agrees_with_networkx(graph):
    network = graph.to_networkx()
    assert graph.degrees.tolist() == [degree for _, degree in network.degree]
    assert graph.n_components == nx.number_connected_components(network)
    largest = network.subgraph(max(nx.connected_components(network), key=len))
    assert nx.utils.graphs_equal(graph.largest_component().to_networkx(), largest)
    assert Graph(network).fingerprint == graph.fingerprint


def test_repeated_labels_fall_back_on_ids():
    network = Graph.from_edges([(0, 1)], ids=[7, 8], labels=["x", "x"]).to_networkx()
    assert dict(network.nodes("label")) == {7: "x", 8: "x"}


def test_is_immutable_even_after_pickling():
    graph = pickle.loads(pickle.dumps(nsgkit.example_graph("lesmis")))
    assert "Valjean" in graph.labels
    for array in (graph.degrees, graph.neighbours, graph.offsets):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_derived_values_are_computed_once():
    graph, calls = nsgkit.example_graph("g12"), []

    def work(graph, factor):
        calls.append(factor)
        return factor * graph.n_edges

    assert [graph.derived(work, factor) for factor in (2, 2, 3)] == [26, 26, 39]
    assert calls == [2, 3]


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Graph(np.ones((3, 2))), "from_edges"),
        (lambda: Graph([[0, 1], [1]]), "differ in length"),
        (lambda: Graph([[0, np.nan], [1, 0]]), "NaN"),
        (lambda: Graph("network.gml"), "read_graph"),
        (lambda: Graph([[0, np.inf, 0], [1, 0, 1], [1, 1, 0]]), "both inf and 0"),
        (lambda: Graph.from_edges([(0, 1)], sides=[1, 1]), "one side"),
        (lambda: Graph.from_edges([(0, 1)], sides=[1, 2]), "a 0 or a 1"),
        (lambda: Graph(None), "NoneType"),
        (lambda: Graph.from_edges([("a", "b")]), "positions"),
        (lambda: Graph.from_edges([(0, -1)]), "positions"),
        (lambda: Graph.from_edges([(0, 5)], 3), "position 5"),
        (lambda: Graph.from_edges([(0, 1)], labels=["x"]), "1 labels for 2"),
        (lambda: Graph.from_edges([(0, 1)], ids=["x", "x"]), "same id"),
        (lambda: Graph.from_edges([(0, 1)]).subgraph([0, 0]), "distinct"),
    ],
)
def test_bad_graphs_are_explained(build, cause):
    with pytest.raises(GraphError, match=cause):
        build()


def test_an_unknown_example_suggests_the_nearest():
    with pytest.raises(nsgkit.ConfigError, match="Did you mean 'karate'"):
        nsgkit.example_graph("karat")


def test_sides_survive():
    web = Graph.from_edges([(0, 1), (1, 2)], sides=[1, 0, 1, 0])
    assert repr(web) == "<Graph: 2 + 2 vertices, 2 edges>"
    assert web.subgraph([3, 2]).sides.tolist() == [0, 1]
    assert web.largest_component().sides.tolist() == [1, 0, 1]
    for copy in (pickle.loads(pickle.dumps(web)), Graph(web), Graph(web.to_networkx())):
        assert copy.sides.tolist() == [1, 0, 1, 0]
        assert not copy.sides.flags.writeable
    assert Graph(web, two_mode=False).sides is None


def test_a_pickle_without_sides_loads():
    old, graph = object.__new__(Graph), Graph.from_edges([(0, 1)])
    old.__setstate__((graph.offsets, graph.neighbours, graph.ids, graph.labels, ""))
    assert (old.sides, old.n_edges) == (None, 1)


@pytest.mark.parametrize("convert", [np.array, sparse.csr_array])
def test_two_mode_and_weighed_matrices(convert):
    web = Graph(convert([[3, 1, 0], [0, 0, 0]]), two_mode=True, min_weight=2)
    assert (web.sides.tolist(), web.edges().tolist()) == ([0, 0, 1, 1, 1], [[0, 2]])
    assert Graph(convert([[0, 1], [5, 0]]), min_weight=2).n_edges == 1


@pytest.mark.parametrize("convert", [np.array, sparse.csr_array, np.ma.masked_invalid])
def test_inf_marks_a_non_edge(convert):
    matrix = nx.to_numpy_array(nx.path_graph(3), nonedge=np.inf)
    assert Graph(convert(matrix)).edges().tolist() == [[0, 1], [1, 2]]
    assert Graph(convert([[np.inf, 0], [0, np.inf]])).n_edges == 0


def test_one_note_says_what_a_conversion_dropped(caplog):
    Graph(nx.path_graph(3)), Graph(1 - np.eye(3)), nsgkit.example_graph("lesmis")
    assert not caplog.messages
    network = nx.DiGraph([(0, 1, {"weight": 2}), (1, 2, {"weight": 0})])
    nsgkit.compute_indices(network, ["randic"])
    assert caplog.text.count("the DiGraph") == 1
    assert "directions of 2 edges, dropped the weights of 2" in caplog.text
    assert Graph(network, weight="weight").n_edges == 1


def test_igraph():
    import igraph

    network = igraph.Graph.Full_Bipartite(1, 2)
    network.vs["name"], network.es["flow"] = ["a", "b", "c"], [5, 1]
    graph = Graph(network, weight="flow", min_weight=2)
    assert (graph.ids, graph.sides.tolist(), graph.n_edges) == (("a", "b", "c"), [0, 1, 1], 1)
    network.vs["name"] = ["a", "b", "b"]
    assert (Graph(network).ids, Graph(network).labels) == (range(3), ("a", "b", "b"))


def test_a_molecule_loses_its_hydrogens():
    from rdkit import Chem

    graph = Graph(Chem.AddHs(Chem.MolFromSmiles("CCO")))
    assert (graph.labels, graph.n_edges) == (("C", "C", "O"), 2)


def test_the_compiled_components_agree_with_networkx(monkeypatch):
    monkeypatch.setattr("nsgkit.graphs.graph.COMPILED_EDGES", 0)
    rng = np.random.default_rng(0)
    for n_edges in range(0, 300, 5):
        graph = Graph.from_edges(rng.integers(150, size=(n_edges, 2)), 150)
        expected = sorted(nx.connected_components(graph.to_networkx()), key=min)
        found = [set(np.flatnonzero(graph.components == c)) for c in range(graph.n_components)]
        assert found == expected
