"""Indices of a disjoint union of NSGs, against the same indices of the built graph."""

import math
from collections import Counter

import networkx as nx
import pytest

import nsgkit
from nsgkit import NSG
from nsgkit.strategies.registry import builtins

LONE = NSG([], 1)
UNIONS = [
    [NSG([2, 2, 3, 1]), NSG([3, 1]), NSG([3, 1]), NSG([1, 4]), LONE, LONE],
    [NSG([1, 2, 1, 1, 5, 2])],
    [NSG([2, 2]), LONE],
    [LONE, LONE, LONE],
    [LONE],
]
WITHOUT_A_RULE = {"nodf", "discrepancy", "majorization_gap"}


class Parts:
    def __init__(self, nsgs):
        self.nsgs = nsgs
        self.builds = 0

    def nsg_parts(self):
        return Counter(self.nsgs)

    def to_graph(self):
        self.builds += 1
        return nsgkit.Graph(nx.disjoint_union_all(nsg.to_networkx() for nsg in self.nsgs))


@pytest.mark.parametrize("nsgs", UNIONS)
def test_closed_forms_equal_the_definitions_and_build_nothing(nsgs):
    names = sorted(set(builtins(nsgkit.Index)) - WITHOUT_A_RULE)
    union = Parts(nsgs)
    values = nsgkit.compute_indices(union, names)
    measured = nsgkit.measure_indices(union, names)
    estimated = nsgkit.estimate_indices(union, names)
    assert union.builds == 0
    expected = pytest.approx(nsgkit.compute_indices(union.to_graph(), names), nan_ok=True)
    assert values == expected
    assert {name: each.value for name, each in measured.items()} == expected
    assert {name: each.value for name, each in estimated.items()} == expected


def test_an_index_without_a_rule_gets_the_graph_built_once():
    class Components(nsgkit.Index):
        def of_graph(self, graph):
            return graph.n_components

    class Renewed(builtins(nsgkit.Index)["randic"]):
        name = "renewed"

        def of_graph(self, graph):
            return graph.n_vertices

    union = Parts(UNIONS[0])
    assert list(nsgkit.compute_indices(union, [Components(), Renewed()]).values()) == [6, 23]
    assert union.builds == 1


def test_an_index_that_needs_paths_says_why_it_has_no_value(caplog):
    union = Parts(UNIONS[0])
    assert nsgkit.compute_indices(union, ["wiener", "randic"])["wiener"] == math.inf
    assert "wiener: It is undefined on a disconnected graph" in caplog.text
    assert "disconnected" in nsgkit.measure_indices(union, ["szeged"])["szeged"].note


def test_an_overflow_is_not_blamed_on_the_modules(caplog):
    union = Parts([NSG([1, 999]), NSG([3, 1])])
    assert nsgkit.compute_indices(union, ["estrada"]) == {"estrada": math.inf}
    assert not caplog.text
    logarithm = nsgkit.measure_indices(union, ["estrada"])["estrada"].logarithm
    assert logarithm.value == pytest.approx(999)
