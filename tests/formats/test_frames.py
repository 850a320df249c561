import io

import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import ConfigError, Graph, GraphError, read_graph
from tests.formats.layouts import described
from tests.formats.support import edge_set, path

pd = pytest.importorskip("pandas")

VISITS = pd.DataFrame({"plant": ["p", "p", "q"], "bee": ["x", "y", "y"], "n": [2, 1, 4]})
TIES = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "weight": [5, 1, 2]})


@pytest.mark.parametrize("name", [int, str, "v{}".format, lambda i: (i, "x")])
@pytest.mark.parametrize("seed", range(3))
def test_a_matrix_is_matched_by_its_labels(name, seed):
    network = nx.relabel_nodes(nx.gnm_random_graph(9, 14, seed=seed), name)
    frame = nx.to_pandas_adjacency(network).sample(frac=1, axis=1, random_state=seed)
    for shuffled in (frame, frame.sample(frac=1, random_state=9), frame > 0):
        graph = Graph(shuffled)
        assert (list(graph.ids), graph.sides) == (list(shuffled.index), None)
        assert edge_set(graph) == set(map(frozenset, network.edges))


@pytest.mark.parametrize(
    "frame",
    [
        TIES,
        TIES[["weight", "target", "source"]],
        TIES.set_index("source"),
        TIES.set_index(["source", "target"]),
        TIES.set_axis(["e1", "e2", "e3"]),
        TIES.set_axis(["u", "v", "w"], axis=1),
        TIES.astype("Int64"),
        TIES.astype("category"),
        pd.concat([TIES, TIES]),
        pd.concat([TIES, pd.DataFrame({"source": [3, 0], "target": [None, 2], "weight": [1, 0]})]),
        pd.DataFrame([(0, 1), (1, 2), (2, 3)]),
        pd.DataFrame([(0, 1, 0.5), (1, 2, 0.5), (2, 3, 1.5)]),
        pd.crosstab(TIES.source, TIES.target),
        pd.crosstab(TIES.source, TIES.target, margins=True),
        TIES.pivot(index="source", columns="target", values="weight"),
        pd.DataFrame(nx.to_numpy_array(nx.path_graph(4))),
    ],
)
def test_frames_of_one_path(frame):
    graph = Graph(frame)
    assert (sorted(graph.ids), edge_set(graph), graph.sides) == (
        [0, 1, 2, 3],
        path(0, 1, 2, 3),
        None,
    )
    assert all(type(vertex) is int for vertex in graph.ids)


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (pd.crosstab(VISITS.plant, VISITS.bee), {}),
        (pd.crosstab(VISITS.plant, VISITS.bee, margins=True), {}),
        (VISITS.pivot(index="plant", columns="bee", values="n"), {}),
        (pd.DataFrame([[2, 1], [0, 4]], index=["p", "q"], columns=["x", "y"]), {}),
        (pd.read_csv(io.StringIO(",x,y\np,2,1\nq,0,4\n")), {}),
        (pd.DataFrame([[2, 1], [-1, 4]], index=["p", "q"], columns=["x", "y"]), {}),
        (VISITS, {"two_mode": True}),
    ],
)
def test_frames_of_two_modes(frame, options):
    graph = Graph(frame, **options)
    assert (graph.ids, graph.sides.tolist()) == (tuple("pqxy"), [0, 0, 1, 1])
    assert edge_set(graph) == path(*"xpyq")


def test_a_crosstab_of_numbered_things_has_two_modes():
    seats = pd.DataFrame({"director": [1, 2, 2, 3, 3], "board": [1, 1, 2, 2, 3]})
    expected = described(Graph(seats, two_mode=True))
    assert described(Graph(pd.crosstab(seats.director, seats.board))) == expected
    assert len(expected[0]) == 6


def test_options_and_names_that_look_missing(caplog):
    frame = pd.DataFrame({"k": [9, 0], "x": ["NA", "b"], "y": ["b", "c"], "z": ["c", "d"]})
    assert edge_set(read_graph(frame, columns=("x", "z"), weight="k")) == path("NA", "c")
    assert "1 zero weight" in caplog.text
    assert edge_set(read_graph(frame, columns=(3, 4))) == path(*"bcd")
    assert nsgkit.compute_indices(TIES, ["wiener"]) == nsgkit.compute_indices(
        nx.path_graph(4), ["wiener"]
    )
    with pytest.raises(ConfigError, match="no column 5"):
        read_graph(frame, columns=(1, 5))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame(), "nothing in it"),
        (pd.DataFrame([(1, 2), (2, 3)]), r"format='adjacency'"),
        (pd.DataFrame({"k": [*"sss"], "q": [*"abc"], "r": [*"xyz"]}), r"columns=\('q', 'r'\)"),
        (pd.DataFrame(np.eye(3), index=[*"abc"], columns=[*"bcd"]), "share some names"),
        (pd.DataFrame([[0, "?"], [1, 0]], index=[*"ab"], columns=[*"ab"]), "'.' of the matrix"),
    ],
)
def test_frames_that_are_refused(frame, message):
    with pytest.raises(GraphError, match=message):
        Graph(frame)
