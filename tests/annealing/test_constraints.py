"""The settings n_edges and max_cells."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nsgkit
from nsgkit import NSG, ConfigError
from nsgkit.cells import repair
from nsgkit.cells.conforming import conforming
from nsgkit.cells.constraints import Constraints
from tests import datasets, generators, naive
from tests.annealing.plugins import Formula, notes_of, short

KARATE = nsgkit.example_graph("karate")
SETTINGS = [
    {"n_edges": 14},
    {"n_edges": (18, 21)},
    {"max_cells": 2},
    {"max_cells": 5},
    {"n_edges": 17, "max_cells": 4},
]


def keeps(nsg, n_edges=(0, np.inf), max_cells=np.inf):
    fewest, most = np.broadcast_to(n_edges, 2)
    return fewest <= nsg.n_edges <= most and len(nsg.cells) <= max_cells


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("distance", ["spectral", "degree"])
@pytest.mark.parametrize("limits", SETTINGS, ids=str)
def test_enumeration_gives_the_closest_allowed_nsg(limits, distance, connected):
    graph = nsgkit.Graph(nx.gnp_random_graph(8, 0.4, seed=2))
    allowed = [nsg for nsg in naive.all_nsgs(8, connected) if keeps(nsg, **limits)]
    result = nsgkit.fit(graph, distance, connected=connected, **limits)
    assert result.optimal
    assert result.nsg in allowed
    definition = getattr(naive, distance)
    assert result.distance == pytest.approx(min(definition(graph, nsg) for nsg in allowed))


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("distance", ["spectral", "walk"])
@pytest.mark.parametrize(
    "limits",
    [{"n_edges": "network"}, {"n_edges": (30, 34)}, {"n_edges": 60, "max_cells": 6}],
    ids=str,
)
def test_annealing_equals_enumeration_at_17_vertices(limits, distance, connected):
    graph = nx.gnp_random_graph(17, 0.3, seed=5)
    annealed = nsgkit.fit(graph, distance, connected=connected, seed=0, **limits)
    proved = nsgkit.fit(graph, distance, connected=connected, exhaustive=17, **limits)
    assert annealed.compiled
    assert proved.optimal
    assert not annealed.optimal
    assert annealed.distance == pytest.approx(proved.distance)


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("start", ["random", "suggested", NSG([33, 1])], ids=str)
def test_a_search_stays_among_the_allowed_nsgs(start, connected):
    seen = set()

    def towards_the_complete_graph(nsg):
        seen.add(nsg)
        return 1000 - nsg.n_edges - len(nsg.cells)

    limits = {"n_edges": 100, "max_cells": 6}
    distance = Formula(towards_the_complete_graph)
    settings = {"start": start, "connected": connected, "schedule": short(500), "restarts": 1}
    result = nsgkit.fit(KARATE, distance, seed=0, **limits, **settings)
    assert (result.nsg.n_edges, len(result.nsg.cells)) == (100, 6)
    assert len([nsg for nsg in seen if keeps(nsg, **limits)]) > 20
    assert set(result.timeline.energy) <= {894, 896, 898}
    assert ("start breaks a constraint" in notes_of(result)) == isinstance(start, NSG)


def test_no_note_promises_what_the_constraints_forbid():
    graph = nx.disjoint_union(nx.complete_graph(6), nx.empty_graph(14))
    result = nsgkit.fit(graph, n_edges=60, seed=0)
    assert "With isolated vertices" not in notes_of(result)


@given(generators.connected_nsgs(), st.data())
def test_a_repair_reaches_the_range_or_says_that_it_failed(nsg, data):
    order = nsg.n_vertices
    fewest = data.draw(st.integers(order - 1, order * (order - 1) // 2))
    most = fewest + data.draw(st.integers(0, 3))
    cells = np.array([*nsg.cells, *[0] * repair.GROWTH])
    rng = np.random.default_rng(fewest)
    count = repair.repair(cells, len(nsg.cells), fewest, most, len(cells), rng)
    if count:
        repaired = NSG(cells[:count].tolist())
        assert repaired.n_vertices == order
        assert fewest <= repaired.n_edges <= most
    else:
        assert not fewest <= nsg.n_edges <= most


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("max_cells", [2, 3, 4, None])
def test_constraints_are_refused_exactly_when_no_nsg_keeps_them(max_cells, connected):
    nsgs = list(naive.all_nsgs(7, connected))
    rng = np.random.default_rng(0)
    for edges in range(24):
        allowed = {nsg for nsg in nsgs if keeps(nsg, edges, max_cells or np.inf)}
        if allowed:
            constraints = Constraints(7, connected, (edges, edges), max_cells)
            starts = set(conforming(nsgs[rng.integers(len(nsgs))], constraints, rng))
            assert starts
            assert starts <= allowed
        else:
            with pytest.raises(ConfigError):
                Constraints(7, connected, (edges, edges), max_cells)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"n_edges": 20}, "33 to 561"),
        ({"n_edges": (600, 700)}, "33 to 561"),
        ({"n_edges": 78, "max_cells": 2}, "nearest have 65 and 96"),
        ({"n_edges": (90, 80)}, "lower end first"),
        ({"n_edges": "many"}, "'network'"),
        ({"n_edges": 78.5}, "n_edges"),
        ({"max_cells": 1}, "max_cells"),
        ({"n_edges": 78, "distance": "edits"}, "cannot keep n_edges"),
    ],
)
def test_an_impossible_constraint_says_what_is_possible(settings, cause):
    with pytest.raises(ConfigError, match=cause):
        nsgkit.fit(KARATE, **settings)


def test_the_edges_are_kept_exactly_on_a_large_network():
    graph = datasets.heavy_tailed(2000, 8000)
    result = nsgkit.fit(graph, "walk", n_edges="network", restarts=2, effort=0.2, seed=0)
    assert result.compiled
    assert result.nsg.n_edges == graph.n_edges
