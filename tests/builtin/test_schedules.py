import math

import numpy as np
import pytest

import nsgkit


def timeline(scale, **schedule):
    class Scaled(nsgkit.Distance):
        def bind(self, graph):
            return lambda nsg: scale * abs(nsg.n_edges - 100.5)

    annealer = nsgkit.Annealer(distance=Scaled(), schedule=schedule)
    return annealer.run(nsgkit.example_graph("karate"), seed=0).timeline


def test_geometric_goes_from_start_to_end():
    temperature = timeline(1, name="geometric", start=100, end=0.01, steps=5).temperature
    assert temperature == pytest.approx([100, 10, 1, 0.1, 0.01])


def test_auto_follows_the_scale_of_the_distance():
    small, large = (timeline(scale, name="auto", steps=400) for scale in (2.0**-40, 2.0**40))
    assert large.temperature / small.temperature == pytest.approx(2.0**80)
    assert large.acceptance_rate.tolist() == small.acceptance_rate.tolist()


@pytest.mark.parametrize("level", [0, math.inf])
def test_auto_copes_with_a_flat_landscape(level):
    flat = timeline(level, name="auto", steps=400)
    assert flat.step[-1] == 400
    assert np.all(flat.acceptance_rate == 1)


@pytest.mark.parametrize("quadratic", [True, False])
def test_auto_spares_costly_steps_unless_a_descent_gains(quadratic):
    def landscape(energy, lower):
        return nsgkit.Landscape(
            start=nsgkit.NSG([1] * 296),
            energy=energy,
            compiled=True,
            quadratic=quadratic,
            sample_changes=np.ones,
            descend=lambda _: landscape(lower, lower),
        )

    auto = nsgkit.Annealer(schedule="auto").schedule
    steps = [auto.plan(landscape(1.0, lower)).steps for lower in (1, 0.9995, 0.5, 0)]
    assert steps == ([740, 1667, 3333, 3333] if quadratic else [3333] * 4)


def test_linear_falls_by_the_same_amount_at_each_step():
    temperature = timeline(1, name="linear", start=8, end=0, steps=5).temperature
    assert temperature == pytest.approx([8, 6, 4, 2, 0])


def test_logarithmic_falls_ever_more_slowly_to_its_end():
    temperature = timeline(1, name="logarithmic", start=9, end=1, steps=31).temperature
    assert temperature == pytest.approx(10 / np.log2(np.arange(2, 33)) - 1)


def test_reheating_repeats_a_schedule_ever_cooler():
    inner = {"name": "linear", "start": 8, "end": 0, "steps": 2}
    temperature = timeline(1, name="reheating", schedule=inner, cycles=3, factor=0.5).temperature
    assert temperature == pytest.approx([8, 3.2, 3.2, 0.8, 1.2, 0])


@pytest.mark.parametrize("name", ["linear", "logarithmic", "reheating", "tempering"])
def test_a_schedule_finds_temperatures_on_the_scale_of_the_distance(name):
    small, large = (timeline(scale, name=name, steps=400) for scale in (2.0**-40, 2.0**40))
    assert large.temperature == pytest.approx(2.0**80 * small.temperature)
    assert large.step[-1] == 400


@pytest.mark.parametrize("name", ["linear", "logarithmic", "reheating", "tempering"])
def test_a_schedule_copes_with_a_flat_landscape(name):
    assert timeline(0, name=name, steps=400).step[-1] == 400


def test_tempering_leaves_a_valley_that_traps_a_cold_chain():
    class TwoValleys(nsgkit.Distance):
        def bind(self, graph):
            return lambda nsg: min(abs(nsg.n_edges - 33) + 1, abs(nsg.n_edges - 80))

    def closest(**schedule):
        star = nsgkit.NSG([33, 1])
        annealer = nsgkit.Annealer(
            distance=TwoValleys(), perturbation="edge", start=star, schedule=schedule
        )
        return annealer.run(nsgkit.example_graph("karate"), seed=0).distance

    assert closest(name="linear", start=0.1, end=0.1, steps=20_000) == 1
    assert closest(name="tempering", start=50, end=0.1, steps=20_000) == 0


@pytest.mark.parametrize(
    ("schedule", "cause"),
    [
        ({"name": "linear", "steps": 10, "seconds": 1}, "not both"),
        ({"name": "geometric", "steps": 10, "seconds": 1}, "not both"),
        ({"name": "logarithmic", "start": 1, "end": 2}, "above the start"),
        ({"name": "reheating", "schedule": "cosine"}, "cosine"),
        ({"name": "tempering", "replicas": 1}, "replicas"),
    ],
)
def test_a_bad_schedule_is_refused(schedule, cause):
    with pytest.raises(nsgkit.ConfigError, match=cause):
        nsgkit.Annealer(schedule=schedule)
