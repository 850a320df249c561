import random

import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, testing
from nsgkit.kernels import jit

CHECKS = {
    nsgkit.Index: testing.check_index,
    nsgkit.Distance: testing.check_distance,
    nsgkit.Perturbation: testing.check_perturbation,
    nsgkit.Schedule: testing.check_schedule,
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


BROKEN = {
    nsgkit.Index: {
        "of_nsg and of_graph": {"of_graph": order, "of_nsg": lambda self, nsg: sum(nsg.cells)},
        "relabelled": {"of_graph": lambda self, graph: int(graph.degrees[0])},
        "often miss": {"of_graph": order, "estimate": lambda *_: nsgkit.Estimate(1, 0, 2)},
    },
    nsgkit.Distance: {
        "relabelling": {"bind": lambda self, graph: lambda nsg: graph.degrees[0]},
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
}


@pytest.mark.parametrize(("kind", "fault"), [(k, fault) for k in BROKEN for fault in BROKEN[k]])
def test_a_broken_plugin_fails_for_its_own_fault(kind, fault):
    broken = type("Broken", (kind,), {"name": "broken", **BROKEN[kind][fault]})
    with pytest.raises(AssertionError, match=fault):
        CHECKS[kind](broken)
