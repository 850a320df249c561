"""The contract of a NullModel."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.nesting import draws
from nsgkit.nesting.sampling import Sampler
from nsgkit.strategies import NullModel
from nsgkit.strategies.powers import power
from nsgkit.support.errors import GraphError, PluginError
from nsgkit.testing.cases import shuffled
from nsgkit.testing.contract import checking, require

_FEW = 8  # Samples that show a model to be valid and repeatable.
_MANY = 200  # Samples on each side of a comparison of two distributions.
# How far two means may be apart, in standard errors. Chance alone hardly ever goes so far.
_MOST_ERRORS = 5.0


def check_null_model(null_model: object) -> None:
    """Check that samples are valid, reproducible and varied, on networks of one mode and of two.

    A fast sampler must give each link as often as `sample` does, and degrees that vary as much. A
    model may refuse some of the networks with a `GraphError`.

    Examples:
        >>> class HalfTheLinks(nsgkit.NullModel):
        ...     name = "half_the_links"
        ...
        ...     def sample(self, graph, rng):
        ...         kept = rng.permutation(graph.edges())[: graph.n_edges // 2]
        ...         return nsgkit.Graph.from_edges(kept, graph.n_vertices)
        >>> nsgkit.testing.check_null_model(HalfTheLinks)
    """
    with checking(NullModel, null_model) as model:
        for words in ("keeps", "interpretation"):
            require(isinstance(power(model, words), str | None), f"{words} is not text")
        graphs = [graph for graph in _networks() if not _refuses(model, graph)]
        require(graphs, "it refuses every network")
        has_varied = False
        for graph in graphs:
            drawn = _fingerprints(_plain_samples(model, graph, _FEW))
            again = _fingerprints(_plain_samples(model, graph, _FEW))
            require(drawn == again, "sample draws from something other than its rng")
            has_varied = has_varied or len(set(drawn)) > 1
            if draws.why_fixed(model, graph):
                broken = f"why_fixed says that {graph} is its own only sample, and it is not"
                require(set(drawn) == {graph.fingerprint}, broken)
            elif power(model, "sampler"):
                _check_sampler(model, graph)
        require(has_varied, "all the samples of a network are the same")


def _networks() -> Iterator[Graph]:
    """Yield, for each mode, a network with a vertex that has no links, and a nested one."""
    rng = np.random.default_rng(0)
    ragged = [[0, 1, 1, 0, 1, 1], [1, 1, 0, 1, 0, 0], [0, 0, 0, 0, 0, 0], [0, 1, 0, 0, 1, 0]]
    for table in (ragged, np.tri(3, dtype=int)):
        web = Graph(table, two_mode=True)
        yield web.subgraph(rng.permutation(web.n_vertices))  # Rows need not come first.
    tangle = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 5), (3, 6), (4, 7), (5, 6), (6, 7)]
    yield shuffled(Graph.from_edges(tangle, 9), rng)
    yield Graph.from_edges([(0, 1), (1, 2), (1, 3), (2, 3)])


def _refuses(model: NullModel, graph: Graph) -> bool:
    try:
        _plain_samples(model, graph, 1)
    except PluginError as error:
        if isinstance(error.__cause__, GraphError):
            return True
        raise
    return False


def _plain_samples(model: NullModel, graph: Graph, count: int) -> list[Graph]:
    rng = np.random.default_rng(1)
    return [draws.sample(model, graph, rng) for _ in range(count)]


def _fingerprints(graphs: list[Graph]) -> list[str]:
    return [graph.fingerprint for graph in graphs]


def _check_sampler(model: NullModel, graph: Graph) -> None:
    sampler = Sampler(graph, model, _MANY)
    fast = list(sampler.graphs(seed=2))
    repeats = _fingerprints(fast) == _fingerprints(list(sampler.graphs(seed=2)))
    require(repeats, "the sampler draws from something other than its seed")
    of_fast = _features(fast)
    of_plain = _features(_plain_samples(model, graph, _MANY))
    gaps = np.abs(of_fast.mean(axis=0) - of_plain.mean(axis=0))
    errors = np.sqrt((of_fast.var(axis=0) + of_plain.var(axis=0)) / _MANY)
    broken = f"the sampler and sample draw from different distributions on {graph}"
    require((gaps <= _MOST_ERRORS * errors).all(), broken)


def _features(graphs: list[Graph]) -> NDArray[np.float64]:
    """Return a row for each graph: its adjacency matrix, and the sum of its squared degrees."""
    n = graphs[0].n_vertices
    features = np.zeros((len(graphs), n * n + 1))
    for row, graph in zip(features, graphs, strict=True):
        row[graph.edges() @ (n, 1)] = 1
        row[-1] = graph.degrees @ graph.degrees
    return features
