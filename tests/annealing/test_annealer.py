import json
import math
import signal
import threading

import attrs
import numpy as np
import pytest
import tomli_w

import nsgkit
from nsgkit import NSG, Annealer, ConfigError, PluginError
from nsgkit.engine import run
from nsgkit.kernels import jit
from tests import naive

KARATE = nsgkit.example_graph("karate")
SHORT = {"name": "geometric", "start": 3, "end": 1e-3, "steps": 3000}
ENDLESS = {"name": "geometric", "steps": 10**15}


@attrs.frozen
class Measuring(nsgkit.Distance):
    name = "measuring"
    function: object

    def bind(self, graph):
        return self.function


@attrs.frozen
class Proposing(nsgkit.Perturbation):
    name = "proposing"
    function: object
    compiled: bool = False

    def propose(self, nsg, rng):
        return self.function(nsg, rng)

    def kernel(self):
        return nsgkit.PerturbationKernel(self.function) if self.compiled else None


@attrs.frozen
class Planning(nsgkit.Schedule):
    name = "planning"
    cooling: object

    def plan(self, landscape):
        return self.cooling


def outcome(result):
    return result.nsg, result.distance, result.timeline, result.steps


@pytest.mark.parametrize("connected", [True, False])
@pytest.mark.parametrize("perturbation", ["hamming", "multiscale"])
def test_python_and_compiled_loops_take_the_same_steps(perturbation, connected):
    fast = Annealer(
        distance="degree", perturbation=perturbation, schedule=SHORT, connected=connected
    )
    slow = attrs.evolve(
        fast,
        distance=Measuring(lambda nsg: naive.degree(KARATE, nsg)),
        perturbation=Proposing(fast.perturbation.propose),
    )
    compiled, python = fast.run(KARATE, seed=1), slow.run(KARATE, seed=1)
    assert (compiled.compiled, python.compiled) == (True, False)
    assert outcome(compiled) == outcome(python)


@pytest.mark.parametrize("name", ["walk", "spectral"])
def test_the_loop_is_plain_metropolis(name):
    """No memo, no early rejection and no fast distance: only the same random numbers."""
    graph, start = nsgkit.example_graph("g14"), NSG([7, 7])
    annealer = Annealer(distance=name, schedule=SHORT | {"steps": 1000}, start=start)
    rng = np.random.default_rng(np.random.SeedSequence(5).spawn(1)[0])
    state, energies = start, [naive.DISTANCES[name](graph, start)]
    for temperature in np.geomspace(3, 1e-3, 1000):
        proposal = annealer.perturbation.propose(state, rng)
        energy = naive.DISTANCES[name](graph, proposal)
        if math.exp(-rng.standard_exponential()) <= math.exp(
            min((energies[-1] - energy) / temperature, 0)
        ):
            state = proposal
        energies.append(naive.DISTANCES[name](graph, state))
    result = annealer.run(graph, seed=5)
    assert result.timeline.energy == pytest.approx(energies[5::5])
    assert result.distance == pytest.approx(min(energies))


def test_a_drawn_seed_repeats_the_run_however_it_is_sliced(monkeypatch):
    graph = nsgkit.example_graph("benzenoid")
    annealer = Annealer(schedule=SHORT | {"start": 1e3}, start=[95, 1])
    first = annealer.run(graph)
    monkeypatch.setattr(run, "_LONGEST_CALL", 7)
    assert outcome(annealer.run(graph, first.seed)) == outcome(first)
    assert annealer.run(graph, first.seed + 1).timeline != first.timeline


def test_a_chain_outgrows_its_arrays():
    graph = nsgkit.Graph.from_edges([(0, 1)], 2000)
    many_cells = Measuring(lambda nsg: 2000 - len(nsg.cells))
    result = Annealer(distance=many_cells, schedule=SHORT, start=[1999, 1]).run(graph, seed=0)
    assert len(result.nsg.cells) > 1000


def test_a_callback_sees_progress_in_the_calling_thread_and_can_stop():
    events = []

    def watch(event):
        assert threading.current_thread() is threading.main_thread()
        events.append(event)
        return len(events) == 5

    result = Annealer(schedule=ENDLESS).run(KARATE, seed=0, callback=watch)
    assert (result.stopped, len(events)) == ("callback", 5)
    assert [event.step for event in events] == sorted({event.step for event in events})
    assert result.distance <= events[-1].best_energy + 1e-6
    assert events[-1].best_energy == pytest.approx(naive.spectral(KARATE, events[-1].best))


def test_a_time_limit_gives_the_best_so_far():
    result = Annealer(schedule=ENDLESS, time_limit=0.05, restarts=4).run(KARATE, seed=0)
    assert result.stopped == "time_limit"
    assert result.distance == pytest.approx(naive.spectral(KARATE, result.nsg))
    assert "time limit" in result.notes[0]


@pytest.mark.parametrize("distance", ["walk", Measuring(lambda nsg: nsg.n_edges)])
def test_ctrl_c_gives_the_best_so_far(distance):
    annealer = Annealer(distance=distance, schedule=ENDLESS, restarts=3, polish=True)
    result = annealer.run(KARATE, seed=0, callback=lambda _: signal.raise_signal(signal.SIGINT))
    assert (result.stopped, result.nsg.n_vertices) == ("interrupted", 34)


def test_an_error_in_a_callback_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        Annealer(schedule=ENDLESS).run(KARATE, callback=lambda event: 1 / 0)


def test_a_search_goes_on_when_its_distance_needs_refining():
    @attrs.frozen
    class Partial(nsgkit.BoundDistance):
        known: int  # Beyond this many edges it is optimistic.

        def __call__(self, nsg):
            return abs(nsg.n_edges - 100.25) if nsg.n_edges <= self.known else 0.0

        def refined(self, nsg):
            return self if nsg.n_edges <= self.known else Partial(10**6)

    result = Annealer(distance=Measuring(Partial(50)), schedule=SHORT).run(KARATE, seed=0)
    assert (result.nsg.n_edges, result.distance) == (100, 0.25)


@pytest.mark.parametrize(("name", "write"), [("a.toml", tomli_w.dumps), ("a.json", json.dumps)])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_come_back_from_a_file(tmp_path, name, write, encoding):
    annealer = Annealer(preset="default", start=NSG([2, 1], 4), connected=False, schedule=SHORT)
    (tmp_path / name).write_text(write(annealer.to_config()), encoding=encoding)
    assert Annealer.from_config(tmp_path / name) == annealer
    assert Annealer.from_config(tmp_path / name, restarts=3).restarts == 3


def test_a_plain_annealer_is_the_papers_method():
    assert Annealer() == Annealer(preset="paper")


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"restart": 2}, "Did you mean 'restarts'"),
        ({"restarts": 0}, "restarts must be"),
        ({"polish": "yes"}, "true or false"),
        ({"effort": -1}, "effort must be"),
        ({"exhaustive": True}, "from 0 to 40"),
        ({"preset": "papr"}, "Did you mean 'paper'"),
        ({"start": "rand"}, "Did you mean 'random'"),
        ({"start": [1, 2, 3]}, "in pairs"),
        ({"start": [1, 1]}, "2 vertices, and the graph 34"),
        ({"start": NSG([1, 1], 32)}, "connected=False"),
    ],
)
def test_bad_settings(settings, cause):
    with pytest.raises(ConfigError, match=cause):
        Annealer.from_config(settings).run(KARATE)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"a = ", "not valid TOML"),
        (b"{,", "not valid JSON"),
        (b"a='\xe9'", "UTF-8"),
        (None, "read"),
    ],
)
def test_bad_configuration_files(tmp_path, content, cause):
    if content:
        (tmp_path / "setup").write_bytes(content)
    with pytest.raises(ConfigError, match=cause):
        Annealer.from_config(tmp_path / "setup")


@jit
def counts_cells(cells, limit, data, work):
    return len(cells)


def test_a_kernel_may_return_an_integer():
    kernel = nsgkit.DistanceKernel(counts_cells)
    assert kernel(NSG([1, 1])) == 2
    result = Annealer(distance=Measuring(kernel), schedule=SHORT).run(KARATE, seed=0)
    assert (result.compiled, result.distance, result.timeline.energy[-1]) == (True, 2, 2)


@pytest.mark.parametrize("stage", ["suggest", "plan"])
def test_a_time_limit_cuts_preparation_short(stage):
    class Dawdling(nsgkit.BoundDistance):
        def __call__(self, nsg):
            return nsg.n_edges

        def suggest(self, rng, connected):
            while stage == "suggest":
                nsgkit.runtime.report_progress("Thinking")

    class Exploring(nsgkit.Schedule):
        def plan(self, landscape):
            landscape.descend(10**15)

    settings = {"distance": Measuring(Dawdling()), "schedule": Exploring(), "time_limit": 0.05}
    assert nsgkit.fit(KARATE, **settings).stopped == "time_limit"


@jit
def loses_a_vertex(cells, out, rng, data):
    out[0], out[1] = cells.sum() - 2, 1
    return 2


@jit
def lacks_arguments(cells):
    return 0.0


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"distance": Measuring(lambda nsg: math.nan)}, "'measuring' gave nan"),
        ({"distance": Measuring(lambda nsg: 1 / 0)}, "'measuring' failed with ZeroDivisionError"),
        ({"distance": Measuring(3)}, "must return a function"),
        ({"distance": Measuring(nsgkit.DistanceKernel(lacks_arguments))}, "does not compile"),
        ({"perturbation": Proposing(lambda nsg, rng: NSG([1, 1]))}, "'proposing' must propose"),
        ({"perturbation": Proposing(lambda nsg, rng: None)}, "'proposing' must propose"),
        ({"perturbation": Proposing(loses_a_vertex, compiled=True)}, "'proposing' must propose"),
        ({"schedule": Planning(None)}, "must return a Cooling"),
        ({"schedule": Planning(nsgkit.Cooling(5, lambda progress: -1))}, "negative"),
    ],
)
def test_a_misbehaving_strategy_is_named(settings, cause):
    with pytest.raises(PluginError, match=cause):
        Annealer(**{"schedule": SHORT, **settings}).run(KARATE, seed=0)
