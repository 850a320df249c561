"""Lanes, compiled and under NUMBA_DISABLE_JIT=1."""

import json

import numpy as np
import pytest

import nsgkit
from nsgkit.kernels import jit, lanes
from nsgkit.kernels.lanes import fill, load, store
from tests.processes import python


@jit
def use_each(integers, floats):
    bits, numbers = load(integers, 0), load(floats, 3)
    lanes.prefetch(floats, 0)
    store(integers, 0, lanes.popcount(bits) + (bits >> 61 ^ fill(5) | 8) * 3)
    store(integers, 1, bits & -2)
    differ = lanes.signs_differ(numbers, fill(-1.0))
    store(floats, 1, lanes.where(differ, lanes.square_root(lanes.absolute(numbers)), 1 / numbers))
    flags = lanes.any_set(numbers < 0.0), lanes.all_set(differ), lanes.all_set(bits)
    return lanes.total(bits), lanes.total(numbers), flags


def lane_values():
    rng = np.random.default_rng(0)
    integers, floats = rng.integers(-(2**63), 2**63, (2, 8)), rng.normal(size=12)
    whole, real, flags = use_each(integers, floats)
    return [integers.tolist(), floats.tolist(), int(whole), float(real), list(flags)]


@jit
def use_half(floats, places):
    gathered = lanes.gather(floats, lanes.load_half(places, 1))
    store(floats, 0, lanes.earlier_totals(gathered))
    store(floats, 4, gathered * lanes.inverse_magnitude(gathered))
    return lanes.total(gathered + lanes.fill_half(1.0))


def half_values():
    floats = np.array([0.75, 3.0, -40.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0])
    whole = use_half(floats, np.array([7, 8, 0, 2, 1]))
    return [whole, *floats[:8].tolist()]


def distances():
    graph = nsgkit.example_graph("g12").subgraph(range(9))  # Few enough NSGs to try them all.
    return [nsgkit.fit(graph, name, seed=0).distance for name in ("spectral", "walk")]


def without_compiling(function):
    script = f"import json, {function.__module__} as m; print(json.dumps(m.{function.__name__}()))"
    done = python("-c", script, NUMBA_DISABLE_JIT=1)
    return json.loads(done.stdout)


def test_plain_lanes_equal_compiled_ones():
    assert without_compiling(lane_values) == lane_values()


def test_half_lanes_gather_add_up_and_scale():
    expected = [-30.25, 0.0, 2.0, 2.75, -37.25, 1.0, 1.5, -1.25, 1.5]
    assert half_values() == without_compiling(half_values) == expected


def test_distances_that_use_lanes_work_without_compiling():
    assert without_compiling(distances) == pytest.approx(distances())
