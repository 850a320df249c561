import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nsgkit
from nsgkit import NSG, Graph, compute_distance
from nsgkit_builtin.distances.spectral import roots
from nsgkit_builtin.distances.spectral.gradient import relaxed_spectral
from nsgkit_builtin.distances.walk import target
from nsgkit_builtin.distances.walk.condensing import condensed
from nsgkit_builtin.distances.walk.kernel import running_sums, walk_kernel
from nsgkit_builtin.distances.walk.start import relaxed_walk
from tests import generators, naive

each_distance = pytest.mark.parametrize("name", naive.DISTANCES)


def bind(name, graph):
    return nsgkit.Annealer(distance=name).distance.bind(Graph(graph))


def shuffled(graph, seed=0):
    order = np.random.default_rng(seed).permutation(graph.n_vertices)
    return Graph.from_edges(order[graph.edges()], graph.n_vertices)


def random_nsg(order, density, seed=0):
    return NSG.from_bits((np.random.default_rng(seed).random(order - 2) < density).tolist())


@each_distance
@given(pair=generators.graphs_with_nsgs(20))
def test_equals_its_definition_however_the_graph_is_labelled(name, pair):
    graph, nsg = pair
    expected = naive.DISTANCES[name](graph, nsg)
    assert compute_distance(graph, nsg, name) == pytest.approx(expected, abs=1e-10)
    assert compute_distance(shuffled(graph), nsg, name) == pytest.approx(expected, abs=1e-10)
    assert bind(name, graph).kernel()(nsg) ** 2 == pytest.approx(expected**2, abs=1e-7)


@each_distance
@given(nsg=generators.nsgs(max_vertices=60))
def test_a_threshold_graph_is_at_zero_from_its_own_nsg(name, nsg):
    assert compute_distance(shuffled(nsg.to_graph()), nsg, name) < 1e-11


@each_distance
def test_so_is_a_large_one(name):
    nsg = NSG([3, 5, 400, 2, 6000, 1])
    assert compute_distance(shuffled(nsg.to_graph()), nsg, name) < 1e-9


@pytest.mark.parametrize(
    "network",
    [nx.path_graph(150), nx.grid_2d_graph(3, 50), nx.complete_graph(150), nx.star_graph(149)],
    ids=["path", "grid", "complete", "star"],
)
@pytest.mark.parametrize("density", [0.02, 0.5, 0.99, 1])
def test_walks_that_tie_for_long_or_never_fade(network, density):
    graph, nsg = shuffled(Graph(network)), random_nsg(150, density)
    bound, expected = bind("walk", graph), naive.walk(graph, nsg)
    assert bound(nsg) == pytest.approx(expected, abs=1e-10)
    kernel = bound.kernel()
    assert kernel(nsg) ** 2 == pytest.approx(expected**2, rel=1e-11, abs=1e-7)
    work = kernel.new_work(len(nsg.cells))
    in_a_search = kernel.function(np.array(nsg.cells), expected + 1, kernel.data, work)
    assert in_a_search**2 == pytest.approx(expected**2, rel=3e-8, abs=1e-5)


@pytest.mark.parametrize("count", [17, 65, 3000])
def test_a_few_sums_stand_for_all_the_later_columns(count):
    columns = np.random.default_rng(count).random((count, 3))
    sums = condensed(list(columns), 16, 1e-9)
    ratios = np.append(1 - np.geomspace(1e-6, 1, 200), 1)[:, None]
    expected = ratios ** np.arange(16, count) @ columns[16:]
    assert ratios ** np.array(list(sums)) @ list(sums.values()) == pytest.approx(expected, abs=1e-7)
    assert len(sums) < 40


def test_walks_that_underflow_long_before_the_networks_fade():
    order, length = 200_000, 65
    kernel = walk_kernel([np.ones(order)] * length, length)
    hub, leaf = 1.0, 1.0
    expected = 0.0
    for _ in range(length):
        hub, leaf = leaf, hub / (order - 1)
        expected += (1 - hub) ** 2 + (order - 1) * (1 - leaf) ** 2
    assert kernel(NSG([order - 1, 1])) ** 2 == pytest.approx(expected, rel=1e-12)


def test_a_truncated_walk_distance_says_so(monkeypatch):
    monkeypatch.setattr(target, "_MOST_ENTRIES", 1)
    graph = Graph(nx.grid_2d_graph(10, 12))
    result = nsgkit.fit(graph, "walk", seed=0, effort=0.1)
    assert result.distance == pytest.approx(naive.walk(graph, result.nsg, length=64))
    assert any("truncated to walks of up to 64 steps" in note for note in result.notes)


def test_roots_equal_lapacks_from_any_first_guess():
    rng, work = np.random.default_rng(0), np.zeros(roots.WORK_SIZE + 600 * roots.WORK_PER_CELL)
    for count in 2 * np.append(rng.choice([1, 2, 3, 5, 8, 20, 33], 800), [300] * 6):
        scale = rng.choice([0.1, 1, 4, 12])
        sizes = np.exp(scale * rng.random(count)).round().astype(np.int64)
        if rng.random() < 0.3:  # A pattern makes roots that nearly repeat.
            sizes = np.resize(rng.choice([1, 1, 2, 50, 3000], rng.integers(1, 7)), count)
        expected = NSG(sizes).quotient_spectrum()
        for tolerance in (1e-8, 0.0):
            roots.find_roots(sizes, work, tolerance)
            np.testing.assert_allclose(work[:count], expected, rtol=1e-6)


def sparse_families():
    grid = 2 * np.cos(np.pi * np.arange(1, 71) / 71)
    cliques = nx.disjoint_union_all([nx.complete_graph(7)] * 700)
    return [
        pytest.param(nx.grid_2d_graph(70, 70), np.add.outer(grid, grid).ravel(), id="grid"),
        pytest.param(cliques, np.repeat([6.0, -1.0], [700, 4200]), id="cliques"),
    ]


@pytest.mark.parametrize(("network", "spectrum"), sparse_families())
def test_spectral_is_exact_from_the_ends_of_a_spectrum_that_repeats(network, spectrum):
    bound = bind("spectral", network)
    for nsg in (NSG([1, 2, 3, 1, 4892, 1]), NSG([*[1] * 60, 4800, 10], 30)):
        expected = np.linalg.norm(np.sort(spectrum)[::-1] - nsg.spectrum())
        assert bound(nsg) == pytest.approx(expected, rel=1e-9)
        assert bound.kernel()(nsg) <= expected * (1 + 1e-9)
        assert bound.refined(nsg).kernel()(nsg) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("connected", [True, False])
@given(graph=generators.graphs(max_vertices=9))
def test_the_degree_distance_suggests_its_optimum(connected, graph):
    bound = bind("degree", graph)
    best = min(map(bound, naive.all_nsgs(graph.n_vertices, connected)))
    assert bound(bound.suggest(None, connected)) == best


@pytest.mark.parametrize("name", ["walk", "spectral"])
def test_a_relaxation_extends_the_distance_and_knows_its_gradient(name):
    kernel = bind(name, nsgkit.example_graph("karate")).kernel()

    def relaxed(sizes):
        gradient = np.zeros(len(sizes))
        if name == "walk":
            return relaxed_walk(sizes, running_sums(kernel.data), 33, gradient), gradient
        return relaxed_spectral(sizes, kernel.data, kernel.new_work(6))

    nsg, other = NSG([2, 3, 9, 1, 12, 2], 5), NSG([1, 1, 31, 1])
    values = [relaxed(np.array([*each.cells, each.isolated], float))[0] for each in (nsg, other)]
    assert values[0] - values[1] == pytest.approx(kernel(nsg) ** 2 - kernel(other) ** 2)

    sizes = np.array([1.3, 3.1, 9.2, 1.5, 12.3, 2.2, 4.4])
    gradient, shifts = relaxed(sizes)[1], 1e-5 * (np.eye(7) - np.eye(7)[-1])
    numeric = [(relaxed(sizes + d)[0] - relaxed(sizes - d)[0]) / 2e-5 for d in shifts]
    assert gradient - gradient[-1] == pytest.approx(numeric, rel=1e-4, abs=1e-6)


def test_a_spectral_gradient_does_not_depend_on_the_first_guesses():
    kernel = bind("spectral", nx.barabasi_albert_graph(300, 3, seed=0)).kernel()
    sizes = np.append(np.exp(np.random.default_rng(0).random(24)), 0)
    work = kernel.new_work(len(sizes))
    first, *later = (relaxed_spectral(sizes, kernel.data, work)[1] for _ in range(3))
    np.testing.assert_allclose(later, [first, first], rtol=3e-10)


def test_the_indices_distance_weighs_relative_errors():
    graph, nsg, names = nsgkit.example_graph("g14"), NSG([4, 2, 7, 1]), ["randic", "szeged"]
    own, other = (nsgkit.compute_indices(each, names) for each in (graph, nsg))
    randic, szeged = (other[name] / own[name] - 1 for name in names)
    for weights in ([1, 9], {"szeged": 9}):
        spec = {"name": "indices", "indices": names, "weights": weights}
        assert compute_distance(graph, nsg, spec) == pytest.approx(math.hypot(randic, 3 * szeged))


def test_fitting_an_index_beats_the_other_distances_on_it():
    graph = nsgkit.example_graph("karate")
    result = nsgkit.fit(graph, {"name": "indices", "indices": ["randic"]}, seed=0, restarts=2)
    assert abs(result.indices["randic"].relative_error) == pytest.approx(result.distance)
    assert result.distance < abs(nsgkit.fit(graph, seed=0).indices["randic"].relative_error) / 10
    assert nsgkit.Annealer.from_config(result.config).to_config() == result.config


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"indices": ["wiener"]}, "Cannot fit wiener.*largest"),
        ({"indices": []}, "at least one"),
        ({"indices": ["randik"]}, "Did you mean 'randic'"),
        ({"weights": [1]}, "a number for each"),
        ({"weights": {"wiener": 1}}, "a number for each"),
        ({"weights": {"randic": -1}}, "above 0"),
    ],
)
def test_the_indices_distance_refuses_what_it_cannot_fit(options, cause):
    with pytest.raises(nsgkit.NSGKitError, match=cause):
        nsgkit.fit(Graph.from_edges([(0, 1), (2, 3)]), {"name": "indices", **options})


def test_orders_must_match():
    with pytest.raises(nsgkit.GraphError, match="12 vertices and the NSG 2"):
        compute_distance(nsgkit.example_graph("g12"), NSG([1, 1]), "walk")
