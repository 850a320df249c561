import json
import math
import os
import signal
from functools import cache
from itertools import product

import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, ConfigError, GraphError, TooLargeError, extremal
from nsgkit.cells import enumerator
from nsgkit.cells.space import Space, edge_range
from nsgkit.extrema import enumeration, starts
from nsgkit.extrema.moves import Moves
from nsgkit.runtime import watch_progress
from tests.indices import naive
from tests.naive import all_nsgs


@cache
def every_nsg(n, connected):
    return list(all_nsgs(n, connected))


@cache
def dense(nsg):
    return naive.indices(nsg) | naive.further_indices(nsg)


def assert_optimum(name, n, m, sense, connected):
    nsgs = [nsg for nsg in every_nsg(n, connected) if m in (None, size_of(nsg))]
    values = {nsg: dense(nsg)[name] for nsg in nsgs if not math.isnan(dense(nsg)[name])}
    if not values:
        with pytest.raises(GraphError, match="nan on every NSG"):
            extremal(name, n, m, sense, connected=connected)
        return
    expected = (max if sense == "max" else min)(values.values())
    ties = {
        nsg for nsg in values if math.isclose(values[nsg], expected, rel_tol=1e-12, abs_tol=1e-12)
    }
    best = extremal(name, n, m, sense, connected=connected)
    assert best.value == pytest.approx(expected, rel=1e-11, abs=1e-11)
    assert (set(best.ties), best.optimal, best.steps) == (ties, True, len(nsgs)), (n, m, sense)


size_of = cache(lambda nsg: nsg.n_edges)


@pytest.mark.parametrize("name", dense(NSG([1, 1])))
def test_against_dense_matrices(name, monkeypatch):
    for n, sense in product(range(1, 11), ("max", "min")):
        # Below the size at which it is worth loading, the kernel must give the same.
        monkeypatch.setattr(enumerator, "FEW", 0 if sense == "max" else 256)
        for connected in (True, False) if n <= 6 else (True,):
            for m in (None, *edge_range(n, connected)):
                assert_optimum(name, n, m, sense, connected)


@pytest.mark.parametrize("connected", [True, False])
def test_ranks_give_each_nsg_once(connected):
    for m in (None, *edge_range(9, connected)):
        space = Space(9, m, connected)
        expected = [nsg for nsg in every_nsg(9, connected) if m in (None, size_of(nsg))]
        assert space.count == len(expected)
        assert {space.nsg(rank, compiled=True) for rank in range(space.count)} == set(expected)


def parts(nsg):
    return [place for place, bit in enumerate(nsg.creation_sequence) if bit == "1"][-2::-1]


@pytest.mark.parametrize(
    ("n", "m", "winners", "radius"),
    [
        (24, 27, [[3, 1]], 5.077755960585),
        (25, 28, [[4]], 5.167391427060),
        (79, 84, [[3, 2, 1]], None),
        (80, 85, [[3, 2, 1], [6]], 9),
        (81, 86, [[6]], None),
    ],
)
def test_published_spectral_radii(n, m, winners, radius):
    best = extremal("spectral_radius", n_vertices=n, n_edges=m)
    assert ([parts(nsg) for nsg in best.ties], best.optimal, best.notes) == (winners, True, ())
    assert radius is None or best.value == pytest.approx(radius, abs=1e-12)


@pytest.mark.parametrize(("n", "energy"), [(9, 16.160207), (12, 22.649111), (64, 152.442126867)])
def test_published_energies(n, energy):
    best = extremal("energy", n_vertices=n, effort=0.2)
    assert (best.value, best.optimal) == (pytest.approx(energy, abs=1e-6), n < 64)


@pytest.mark.parametrize("m", [200, 880, 890, 1500])
def test_first_zagreb_is_largest_on_the_quasi_star_or_the_quasi_complete_graph(m):
    def squares(pairs):
        return int((np.bincount(np.ravel(pairs[:m])) ** 2).sum())

    pairs = [(u, v) for u in range(60) for v in range(u + 1, 60)]
    expected = max(squares(pairs), squares(sorted(pairs, key=lambda pair: pair[1])))
    assert extremal("first_zagreb", 60, m, connected=False, effort=0.01).value == expected


@pytest.mark.parametrize(
    ("name", "m", "sense", "connected"),
    [
        ("energy", None, "max", True),
        ("energy", 140, "max", True),
        ("spectral_radius", 120, "min", True),
        ("spectral_radius", 150, "max", True),
        ("abc", 90, "max", False),
        ("szeged", 100, "max", False),
        ("spanning_trees", 170, "max", True),
    ],
)
def test_annealing_finds_the_enumerated_optimum(name, m, sense, connected):
    proved = extremal(name, 24, m, sense, connected=connected)
    found = extremal(name, 24, m, sense, connected=connected, method="anneal", effort=0.1)
    assert (proved.optimal, found.optimal, found.method) == (True, False, "anneal")
    assert set(found.ties) <= set(proved.ties)


def test_annealing_the_smallest_spaces():
    for n, connected in product((1, 2, 3, 4), (True, False)):
        found = extremal("energy", n, connected=connected, method="anneal", effort=1e-3)
        assert found.value == pytest.approx(2 * n - 2)


def test_moves_and_starts_keep_the_size_and_reach_every_nsg():
    rng, space = np.random.default_rng(0), Space(11, 30, True)
    nsg, seen = space.nsg(0, compiled=True), set()
    for _ in range(2000):
        seen.add(nsg := Moves(11, sized=True).propose(nsg, rng))
    assert seen == {space.nsg(rank, compiled=True) for rank in range(space.count)}
    for m in edge_range(12, False):
        space = Space(12, m, False)
        found = {*starts.corners(space), *starts.even(space, 4, rng)}
        assert {(nsg.n_vertices, nsg.n_edges) for nsg in found} == {(12, m)}


@pytest.mark.parametrize("method", ["enumerate", "anneal"])
def test_threads_change_nothing(method):
    one, three = (
        extremal("laplacian_energy", 20, method=method, effort=0.02, threads=threads).to_dict()
        for threads in (1, 3)
    )
    assert one == three


def test_values_that_floats_cannot_tell_apart():
    n = 10**7  # The star wins on the second term of an expansion in 1 / sqrt(n).
    assert extremal("spectral_radius", n, n + 5).ties == (NSG([6, 1, n - 8, 1]),)
    assert extremal("resolvent_energy", 10**4, 10**4 + 5).ties == (NSG([1, 3, 10**4 - 5, 1]),)

    class Huge(nsgkit.Index):
        of_graph = of_nsg = lambda self, nsg: 10**400 + nsg.n_edges

    assert (extremal(Huge(), 7).value, extremal(Huge(), 7).ties) == (10**400 + 21, (NSG([1, 6]),))


def test_values_that_overflow():
    size = math.comb(800, 2) - 30
    best, logarithm = (extremal(name, 800, size) for name in ("estrada", "log_estrada"))
    assert (best.value, best.ties, best.optimal) == (math.inf, logarithm.ties, True)
    assert json.loads(json.dumps(best.to_dict(), allow_nan=False))["logarithm"]["value"] > 709
    assert extremal("spanning_trees", 145, math.comb(145, 2)).value == 145**143


def test_more_ties_than_can_be_listed(monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_TIES", 10)
    best = extremal("wiener", 18, 80)
    assert (len(best.ties), best.optimal, "only that many" in best.notes[0]) == (10, True, True)
    assert not extremal("resolvent_energy", 10**4, 10**4 + 40).optimal


class Independence(nsgkit.Index):
    """It has no closed form."""

    name = "independence"

    def of_graph(self, graph):
        nsg = NSG.from_graph(graph)
        return float(sum(nsg.cells[::2]) + nsg.isolated)


def test_an_index_with_only_a_definition():
    best = extremal(Independence(), 9, 20, "min")
    assert (best.value, best.optimal, "13 digits" in best.notes[0]) == (4, True, True)
    assert extremal(Independence(), 9, 20, "min", method="anneal", effort=0.05).value == 4


def test_an_index_that_fails_is_not_passed_over():
    class Augmented(nsgkit.DegreeIndex):
        def of_edge(self, low, high):
            return (low * high / (low + high - 2)) ** 3

    assert extremal(Augmented(), 12).nsg == NSG([1, 11])
    with pytest.raises(nsgkit.PluginError, match="ZeroDivisionError"):
        extremal(Augmented(), 12, connected=False)


@pytest.mark.parametrize("method", ["enumerate", "anneal"])
def test_ctrl_c_and_the_time_limit_keep_the_best_so_far(method):
    def interrupt(stage, fraction):
        if fraction:
            os.kill(os.getpid(), signal.SIGINT)

    with watch_progress(interrupt):
        first = extremal("energy", 38, method=method)
    second = extremal("energy", 38, method=method, time_limit=1e-9)
    for best, reason in ((first, "interrupted"), (second, "time_limit")):
        assert (best.stopped, best.optimal, best.nsg.n_vertices) == (reason, False, 38)
        assert best.value == pytest.approx(np.abs(best.nsg.spectrum()).sum())


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"n_edges": 46}, GraphError, "10 vertices has from 9 to 45 edges, not 46"),
        ({"n_edges": 8}, GraphError, "from 9 to 45 edges.*connected=False"),
        ({"n_edges": -1, "connected": False}, GraphError, "from 0 to 45 edges"),
        ({"n_vertices": 2, "n_edges": 2}, GraphError, "has 1 edge, not 2"),
        ({"n_edges": 9.5}, ConfigError, "n_edges must be a whole number"),
        ({"n_vertices": 0}, ConfigError, "n_vertices must be"),
        ({"sense": "maximum"}, ConfigError, "Did you mean 'max'"),
        ({"method": "guess"}, ConfigError, "Unknown method"),
        ({"index": "zagreb"}, ConfigError, "first_zagreb"),
        ({"index": "discrepancy"}, GraphError, "no value on an NSG"),
        ({"n_vertices": 60, "method": "enumerate"}, TooLargeError, "too many"),
        ({"n_vertices": 10**6}, TooLargeError, "at most 10,000 vertices"),
    ],
)
def test_bad_questions(arguments, error, cause):
    with pytest.raises(error, match=cause):
        extremal(**{"index": "energy", "n_vertices": 10} | arguments)
