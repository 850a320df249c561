import networkx as nx
import pytest

import nsgkit
from nsgkit.kernels import inline, interpreter, jit
from nsgkit.nesting.canonical import canonical_order
from nsgkit.nesting.stacks import reordered


@inline
def double(number):
    return 2 * number


@jit
def quadruple(number):
    return double(double(number))


def test_a_small_job_compiles_neither_the_kernel_nor_its_helpers():
    assert interpreter.for_size(quadruple, 10)(3) == 12
    assert not quadruple.signatures
    assert not double.signatures
    assert interpreter.for_size(quadruple, 10**6) is quadruple


@pytest.mark.parametrize(
    "source",
    [
        nx.les_miserables_graph(),
        nx.davis_southern_women_graph(),
        nx.random_regular_graph(3, 40, seed=0),
        nx.gnm_random_graph(60, 50, seed=0),
        nx.empty_graph(3),
    ],
)
def test_a_network_is_ordered_alike_either_way(source, monkeypatch):
    found = []
    for most in (10**6, 0):
        monkeypatch.setattr(interpreter, "_MOST_INTERPRETED", most)
        graph = nsgkit.Graph(source)
        order = canonical_order(graph)
        found.append((order.tolist(), reordered(graph, order).fingerprint))
    assert found[0] == found[1]
