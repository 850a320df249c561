"""Index kernels, the base class that gives one free, and the distance that runs on them."""

import math
from fractions import Fraction

import attrs
import numpy as np
import pytest

import nsgkit
from nsgkit import NSG
from nsgkit.indices import calls
from nsgkit.indices.compiled import signed_kernel
from nsgkit.indices.precision import precise_values
from nsgkit.kernels import jit
from nsgkit.strategies.registry import builtins
from nsgkit.testing import check_distance, check_index

KARATE = nsgkit.example_graph("karate")
LARGE = NSG([5, 9, 4000, 7], 979)


@pytest.mark.parametrize("name", [name for name in builtins(nsgkit.Index) if name != "discrepancy"])
def test_kernels_keep_eleven_digits_at_every_scale(name):
    index, rng = builtins(nsgkit.Index)[name](), np.random.default_rng(0)
    scales = [(2, 3), (12, 3), (150, 4)] + [(12, 10**4)] * (not hasattr(index, "of_edge"))
    nsgs = [NSG((top ** rng.random(count)).astype(int).tolist()) for count, top in scales]
    for nsg in (*nsgs, NSG([], 1), NSG([], 4), NSG([1, 1], 2), NSG([1, 700])):
        expected, kernel = index.of_nsg(nsg), signed_kernel(index, 1, nsg.n_vertices)
        expected = math.inf if expected > 1.7e308 else expected
        assert kernel(nsg) == pytest.approx(expected, rel=1e-11, nan_ok=True), nsg


@attrs.frozen
class Power(nsgkit.DegreeIndex):
    name = "power"
    exponent: float = 1.5

    def of_edge(self, low, high):
        return math.sqrt(low) * high**self.exponent


class Static(nsgkit.DegreeIndex):
    name = "static"

    @staticmethod
    def of_edge(low, high):
        return high - low


class Uncompilable(nsgkit.DegreeIndex):
    name = "uncompilable"

    def of_edge(self, low, high):
        return float(Fraction(low, high))


@pytest.mark.parametrize("index", [Power(), Static(), Uncompilable()])
def test_one_function_of_two_degrees_is_enough(index):
    check_index(index)
    assert nsgkit.fit(KARATE, {"name": "indices", "indices": [index]}, effort=0.01).compiled


def test_on_large_nsgs_the_function_is_compiled_if_it_can_be():
    for index in (Power(), Power(-1.0), Static()):
        assert signed_kernel(index, 1, 5000)(LARGE) == pytest.approx(index.of_nsg(LARGE))
    assert Uncompilable().nsg_kernel(5000) is None


def test_a_term_that_passes_through_a_float_is_not_called_precise():
    class Roots(Static):
        def of_edge(self, low, high):
            return np.sqrt(low) / high**0.5

    assert precise_values(Power(), [NSG([2, 1])]) is None
    assert precise_values(Uncompilable(), [NSG([2, 1])]) is None
    assert str(precise_values(Roots(), [NSG([2, 1])])[0]).startswith(
        "1.414213562373095048801688724209698078569671875376"
    )


@pytest.mark.parametrize("name", ["wiener", "energy", "sombor"])
@pytest.mark.parametrize("method", ["of_nsg", "of_graph"])
def test_a_subclass_with_another_value_does_not_inherit_the_kernel(name, method):
    base = builtins(nsgkit.Index)[name]
    assert calls.kernel(type("Renamed", (base,), {"name": "renamed"})(), 5)
    other = type("Other", (base,), {method: lambda self, subject: subject.n_edges})()
    assert calls.kernel(other, 5) is None
    assert precise_values(other, [NSG([2, 1])]) is None


@pytest.mark.parametrize("own", ["heat", None, lambda self, a, b, c: 0, property(lambda self: 2)])
def test_an_attribute_that_only_shares_the_name_is_left_alone(own):
    names = "nsg_kernel", "why_undefined", "of_nsg_precisely", "kernel", "formula"
    index = type("Mine", (builtins(nsgkit.Index)["wiener"],), dict.fromkeys(names, own))()
    check_index(index)
    assert nsgkit.extremal(index, 12).value == 121


@jit
def count_edges(nsg, data, work):
    if nsg.n_edges == data[1]:
        raise ValueError("unlucky")
    return int(nsg.n_edges + data[0])


@attrs.frozen
class Edges(nsgkit.Index):
    name = "edges"
    error: float = 0
    unlucky: int = -1

    def of_graph(self, graph):
        return graph.n_edges

    def nsg_kernel(self, n_vertices):
        error = self.error if n_vertices > 10 else 0  # The trial on a tiny NSG does not see it.
        return nsgkit.IndexKernel(count_edges, [error, self.unlucky])


def test_a_users_kernel_is_used_and_checked():
    check_index(Edges())
    assert nsgkit.extremal(Edges(), 18).nsg == NSG([1, 17])
    with pytest.raises(AssertionError, match="the kernel and of_graph differ"):
        check_index(Edges(error=1))
    with pytest.raises(nsgkit.PluginError, match=r"The kernel of 'edges' gives 67\.0"):
        nsgkit.extremal(Edges(error=1), 12)
    with pytest.raises(nsgkit.PluginError, match="'edges' failed with ValueError: unlucky"):
        nsgkit.extremal(Edges(unlucky=30), 12)


def test_the_distance_is_compiled_whenever_its_indices_are():
    class Plain(nsgkit.Index):
        of_graph = of_nsg = Edges.of_graph

    mixed = ["szeged", "sombor", "estrada", "kirchhoff", "spanning_trees", Edges()]
    check_distance({"name": "indices", "indices": mixed, "weights": [1, 2, 3, 4, 5, 6]})
    for indices, compiled in ((mixed, True), ([*mixed, Plain()], False)):
        result = nsgkit.fit(
            KARATE, {"name": "indices", "indices": indices}, effort=0.01, restarts=1
        )
        assert result.compiled == compiled


def test_a_count_beyond_a_double_cannot_be_fitted():
    with pytest.raises(nsgkit.GraphError, match=r"beyond a double.*logarithm"):
        nsgkit.fit(NSG([1, 144]), {"name": "indices", "indices": "spanning_trees"})
