"""The settings that modules share with a fit."""

import signal
import threading

import numpy as np
import pytest

import nsgkit
from nsgkit import ConfigError
from tests import datasets
from tests.annealing.plugins import Constant, notes_of
from tests.modular.oracles import KARATE, LESMIS, check_modules, quick, staircases

ENDLESS = {"effort": 1e6}
NOISY_NSG = datasets.noisy_nsg(40, 0.15)[0]


def outcome(found):
    return found.membership.tolist(), found.model.degrees.tolist(), found.steps, found.timeline


@pytest.mark.parametrize(
    "settings", [{}, {"schedule": "tempering"}, {"target": 71}, {"patience": 900}, {"samples": 2}]
)
def test_a_run_depends_on_its_seed_and_not_on_the_threads(settings):
    one, two = (quick(LESMIS, restarts=3, threads=count, **settings) for count in (1, 2))
    assert outcome(one) == outcome(two)
    assert str(one.null_test) == str(two.null_test)


def test_a_drawn_seed_and_the_config_repeat_a_run():
    first = nsgkit.modules(LESMIS, effort=0.02, removal_cost=2, schedule="linear")
    assert outcome(nsgkit.modules(LESMIS, seed=first.seed, **first.config)) == outcome(first)


@pytest.mark.parametrize("name", ["geometric", "linear", "logarithmic", "reheating", "tempering"])
def test_a_schedule_works_by_its_name_alone(name):
    found = quick(KARATE, schedule=name, effort=0.2, polish=False)
    assert found.edits == 24
    assert found.config["schedule"]["name"] == name


def test_a_users_schedule_drives_each_restart():
    schedule = Constant(0.25, steps=20 * 34)
    found = quick(KARATE, schedule=schedule, restarts=3, effort=1, polish=False)
    assert len(schedule.landscapes) == 3
    assert found.steps == 3 * 20 * 34
    assert set(found.timeline.temperature) == {0.25}
    changes = schedule.landscapes[0].sample_changes(20)
    assert changes.min() >= -1
    assert changes.max() > 0


def test_a_schedule_of_seconds_ends_cold():
    schedule = {"name": "linear", "start": 2.0, "end": 0.125, "seconds": 0.2}
    found = nsgkit.modules(LESMIS, schedule=schedule, restarts=1, polish=False)
    assert (found.stopped, found.timeline.temperature[-1]) == (None, 0.125)
    assert "went by the clock" in notes_of(found)


@pytest.mark.parametrize(
    ("stop", "value"), [("target", 80), ("patience", 2000), ("time_limit", 0.1)]
)
def test_a_stop_ends_an_endless_search(stop, value):
    found = quick(LESMIS, **ENDLESS, **{stop: value})
    assert found.stopped == stop
    assert found.edits <= (value if stop == "target" else 100)
    assert "best model up to then" in found.notes[0]
    check_modules(found, LESMIS)


def test_the_callback_hears_each_stage_in_the_calling_thread():
    threads = {}

    def listen(event):
        threads.setdefault(event.stage, set()).add(threading.get_ident())

    quick(NOISY_NSG, samples=1, callback=listen)
    assert list(threads) == ["annealing", "polishing", "comparing", "sampling"]
    assert set.union(*threads.values()) == {threading.get_ident()}


def press_ctrl_c():
    signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("stage", ["annealing", "polishing", "comparing", "sampling", "proving"])
@pytest.mark.parametrize(
    ("act", "reason"), [(lambda: True, "callback"), (press_ctrl_c, "interrupted")]
)
def test_any_stage_can_be_stopped_and_the_modules_are_kept(stage, act, reason):
    acted = []

    def listen(event):
        if event.stage != stage or acted:
            return False
        acted.append(event)
        return act()

    samples = 0 if stage == "proving" else 10**4
    found = quick(NOISY_NSG, samples=samples, prove=True, callback=listen)
    assert (found.stopped, found.optimal) == (reason, False)
    assert found.notes
    check_modules(found, NOISY_NSG)


def test_a_start_is_never_made_worse(tmp_path):
    good = quick(LESMIS, effort=0.2)
    good.compare([]).save(tmp_path / "good.json")
    too_hot = {"schedule": Constant(50.0, steps=200), "effort": 1, "polish": False}
    assert quick(LESMIS, **too_hot).edits > good.edits
    for start in (good, tmp_path / "good.json", str(tmp_path / "good.json")):
        assert quick(LESMIS, start=start, **too_hot).edits == good.edits


def test_a_fit_is_a_start():
    single = nsgkit.fit(KARATE, "edits", connected=False, effort=0.03, seed=0)
    found = quick(KARATE, start=single, target=single.distance)
    assert (found.edits, found.n_modules, found.steps) == (single.distance, 1, 0)


def test_groups_are_a_start():
    groups = np.where(np.arange(34) < 30, np.arange(34) % 2, -1)
    found = quick(KARATE, start=groups, target=78)
    assert (found.membership[30:] == -1).all()
    assert all(len(set(groups[module.positions])) == 1 for module in found.modules)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"restrats": 3}, "restarts"),
        ({"removal_cost": 0}, "removal_cost"),
        ({"removal_cost": float("nan")}, "removal_cost"),
        ({"samples": -1}, "samples"),
        ({"null": "density"}, "needs samples"),
        ({"null": "degres", "samples": 2}, "degrees"),
        ({"seed": -1}, "seed"),
        ({"start": [0, 1]}, "each of 34 vertices"),
        ({"start": [0.5] * 34}, "whole number"),
    ],
)
def test_a_bad_setting_is_refused(settings, message):
    with pytest.raises(ConfigError, match=message):
        quick(KARATE, **settings)


def test_a_start_from_another_network_is_refused():
    with pytest.raises(ConfigError, match="same vertices"):
        quick(KARATE, start=quick(staircases(3)))
