import random

import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, testing
from nsgkit.kernels import jit
from tests.strategies.test_trials import writes_where_told

CHECKS = {
    nsgkit.Index: testing.check_index,
    nsgkit.Distance: testing.check_distance,
    nsgkit.Perturbation: testing.check_perturbation,
    nsgkit.Schedule: testing.check_schedule,
    nsgkit.NullModel: testing.check_null_model,
}


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in CHECKS for name in nsgkit.Registry().classes(kind)]
)
def test_every_built_in_keeps_its_contract(kind, name):
    assert CHECKS[kind](name) is None


@jit
def count_cells(cells, limit, data, work):
    return float(len(cells))


@jit
def gives_up_wrongly(cells, limit, data, work):
    return min(float(len(cells)), limit)


class CellCount(nsgkit.BoundDistance):
    def __init__(self, function, offset=0, start=None):
        self.function, self.offset, self.start = function, offset, start

    def __call__(self, nsg):
        return len(nsg.cells) + self.offset

    def kernel(self):
        return nsgkit.DistanceKernel(self.function)

    def suggest(self, rng, connected):
        return self.start


def claiming(**methods):
    """Bind to the count of cells, with some optional methods."""

    def bind(self, graph):
        return type("Claiming", (CellCount,), {"n": graph.n_vertices, **methods})(count_cells)

    return {"bind": bind}


def order(self, graph):
    return graph.n_vertices


def star(self, nsg, rng):
    return NSG([nsg.n_vertices - 1, 1])


def cooling(temperature):
    return {"plan": lambda self, landscape: nsgkit.Cooling(9, temperature)}


def thinned(self, graph, rng):
    return nsgkit.Graph.from_edges(rng.permutation(graph.edges())[1:], graph.n_vertices)


def built_in(null):
    return nsgkit.current_registry().create(nsgkit.NullModel, null)


def eats_a_cell(cells, *_):
    cells[0] += 1
    return float(len(cells))


def swaps_in_place(cells, out, rng, data):
    cells[:2] = cells[1::-1].copy()
    out[: len(cells)] = cells
    return len(cells)


def with_kernel(function):
    kernel = nsgkit.PerturbationKernel(function)
    return {"propose": lambda self, nsg, rng: kernel(nsg, rng), "kernel": lambda self: kernel}


def keeps_a_function(self, function=abs):
    self.function = function


BROKEN = {
    nsgkit.Index: {
        "nested_when = 'low'": {"of_graph": order, "nested_when": "low"},
        "of_union and of_graph": {"of_graph": order, "of_union": lambda self, parts: len(parts)},
        "not a number": {"of_graph": lambda self, graph: "3"},
        "Did you mean of_nsg": {"of_graph": order, "of_nsgs": lambda self, nsg: 0},
        "of_nsg and of_graph": {"of_graph": order, "of_nsg": lambda self, nsg: sum(nsg.cells)},
        "relabelled": {"of_graph": lambda self, graph: int(graph.degrees[0])},
        "often miss": {"of_graph": order, "estimate": lambda *_: nsgkit.Estimate(1, 0, 2)},
    },
    nsgkit.Distance: {
        "relabelling": {"bind": lambda self, graph: lambda nsg: graph.degrees[0]},
        "'3' as its distance": {"bind": lambda self, graph: lambda nsg: "3"},
        r"writes to work\[": {"bind": lambda *_: nsgkit.DistanceKernel(writes_where_told, (0, 0))},
        "alters the cells": {"bind": lambda self, graph: CellCount(eats_a_cell)},
        "connected, prove": claiming(lower_bounds=lambda self, best, connected, proof: ()),
        "terms and the distance": claiming(weighted_terms=lambda self: [(None, lambda _: 1, 1, 1)]),
        "is -1": {"bind": lambda self, graph: lambda nsg: -1},
        "between calls": {"bind": lambda self, graph: lambda nsg: random.random()},
        "kernel and the distance": {"bind": lambda self, graph: CellCount(count_cells, 1)},
        "misuses its limit": {"bind": lambda self, graph: CellCount(gives_up_wrongly)},
        "suggest gives": {"bind": lambda self, graph: CellCount(count_cells, 0, NSG([1, 1]))},
        "starts gives": claiming(starts=lambda self, rng, connected: iter([NSG([1, 1])])),
        "the optimum": claiming(optimum=lambda self, connected: NSG([self.n - 1, 1])),
        "lower_bounds claims 3": claiming(
            lower_bounds=lambda self, best, connected, prove: iter(
                [nsgkit.Candidate(best.nsg, best.distance, lower_bound=3)]
            )
        ),
    },
    nsgkit.Perturbation: {
        "not a connected NSG": {"propose": lambda self, nsg, rng: NSG([nsg.n_vertices, 1])},
        "is not an NSG": {"propose": lambda self, nsg, rng: NSG([nsg.n_vertices])},
        "never proposes": {"propose": lambda self, nsg, rng: nsg},
        "does not repeat": {
            "propose": lambda self, nsg, rng: NSG.from_bits(random.choices("01", k=len(nsg.bits)))
        },
        "alters the cells": with_kernel(swaps_in_place),
        "weights from 0": {"propose": star, "weighted_moves": lambda self: [(self, -1)]},
        "kernel leaves": {
            "propose": star,
            "kernel": lambda self: nsgkit.Annealer().perturbation.kernel(),
        },
    },
    nsgkit.Schedule: {
        "a temperature is -": cooling(lambda progress: 0.5 - progress),
        "more than the progress": cooling(lambda progress: np.arange(len(progress))),
        "not a Cooling": {"plan": lambda self, landscape: [1.0, 0.5]},
    },
    nsgkit.NullModel: {
        "are the same": {"sample": lambda self, graph, rng: graph},
        "other than its rng": {
            "sample": lambda self, graph, rng: thinned(self, graph, np.random.default_rng())
        },
        "two rows or two columns": {
            "sample": lambda self, graph, rng: NSG([1, graph.n_vertices - 1]).to_graph()
        },
        "refuses every": {"sample": lambda self, graph, rng: NSG([1])},
        "own only sample": {"sample": thinned, "why_fixed": lambda self, graph: "Just so."},
        "keeps is not text": {"sample": thinned, "keeps": ["links"]},
        "different distributions": {
            "sample": lambda self, graph, rng: built_in("degrees").sample(graph, rng),
            "sampler": lambda self, graph: built_in("density").sampler(graph),
        },
    },
}


@pytest.mark.parametrize(("kind", "fault"), [(k, fault) for k in BROKEN for fault in BROKEN[k]])
def test_a_broken_plugin_fails_for_its_own_fault(kind, fault):
    broken = type("Broken", (kind,), {"name": "broken", **BROKEN[kind][fault]})
    with pytest.raises(AssertionError, match=fault):
        CHECKS[kind](broken)


def test_options_that_no_configuration_can_hold_are_caught():
    members = {"name": "mine", "of_graph": order, "__init__": keeps_a_function}
    index = type("Mine", (nsgkit.Index,), members)
    testing.check_index(index)
    with pytest.raises(AssertionError, match="cannot record function"):
        testing.check_index(index(function=round))


def test_a_summary_s_closed_form_is_tried_with_isolated_vertices():
    members = {"name": "mine", "of_graph": order, "of_nsg": lambda self, nsg: sum(nsg.cells)}
    with pytest.raises(AssertionError, match=r"of_nsg and of_graph differ on .*isolated"):
        testing.check_distance(type("Mine", (nsgkit.SummaryDistance,), members))
