from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nsgkit import ConfigError, Graph
from nsgkit.eigen import Lanczos, lanczos, product
from tests.datasets import heavy_tailed
from tests.generators import graphs


@settings(max_examples=60)
@given(graphs(max_vertices=30), st.sampled_from([1, 3, 8, 16]), st.booleans(), st.booleans())
def test_the_recurrence_holds_even_after_the_vectors_run_out(graph, width, coupled, two_sided):
    start = np.random.default_rng(0).integers(-1, 2, (graph.n_vertices, width))
    with mock.patch.multiple(lanczos, _ENTRIES_IN_SLICE=40, _ARCS_IN_SLICE=25):
        run = Lanczos(graph, start, coupled=coupled, two_sided=two_sided)
    np.testing.assert_allclose(run.vectors @ run.coupling, start, atol=1e-12)
    previous, related = 0 * start, np.ones((width, width)) if coupled else np.eye(width)
    for _ in range(8):
        current, back = run.vectors, run.coupling
        diagonal, coupling = run.step()
        image = previous @ back.T + current @ diagonal + run.vectors @ coupling
        np.testing.assert_allclose(image, graph.adjacency() @ current, atol=1e-11)
        alive = np.diag(current.any(axis=0))
        np.testing.assert_allclose(current.T @ current * related, alive, atol=1e-12)
        assert not (diagonal if two_sided else (current.T @ run.vectors * related).round(12)).any()
        assert not (np.array([diagonal, coupling]) * (1 - related)).any()
        previous = current


@pytest.mark.parametrize(
    "network",
    [nx.gnp_random_graph(200, 0.9, 0), nx.ring_of_cliques(30, 9), nx.lollipop_graph(60, 200)],
    ids=["dense", "cliques", "lollipop"],
)
def test_the_vectors_stay_orthonormal_in_a_long_run(network):
    graph = Graph(network)
    run = Lanczos(graph, np.random.default_rng(0).normal(size=(graph.n_vertices, 8)))
    for _ in range(100):
        before = run.vectors
        run.step()
        both = np.hstack([before, run.vectors])
        np.testing.assert_allclose(both.T @ both, np.diag(both.any(axis=0)), atol=2e-13)


@pytest.mark.parametrize("width", [5, 8, 20])
def test_a_step_over_many_batches_of_rows(width):
    graph = heavy_tailed(5 * product.BATCH_ROWS + 3, 500)
    run = Lanczos(graph, np.random.default_rng(0).normal(size=(graph.n_vertices, width)))
    current = run.vectors
    diagonal, coupling = run.step()
    image = current @ diagonal + run.vectors @ coupling
    np.testing.assert_allclose(image, graph.adjacency() @ current, atol=1e-12)


@pytest.mark.parametrize("shape", [(3,), (2, 8), (3, 0)])
def test_a_start_of_the_wrong_shape_is_refused(shape):
    with pytest.raises(ConfigError, match="a row for each vertex"):
        Lanczos(Graph.from_edges([(0, 1), (1, 2)]), np.ones(shape))
