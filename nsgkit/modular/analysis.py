"""The job as a whole: the search, its bound, and its test against chance."""

import secrets
import time
from collections.abc import Iterator
from typing import Any, Unpack

import attrs
import numpy as np

from nsgkit.engine.driver import Driver, why_stopped
from nsgkit.engine.progress import Callback
from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.modular.bounds import Bracket
from nsgkit.modular.budget import usual_restarts
from nsgkit.modular.chance import Trial
from nsgkit.modular.edits import Counts, Fates
from nsgkit.modular.proof import check_solver
from nsgkit.modular.result import Modules
from nsgkit.modular.search import Problem, Start, find
from nsgkit.modular.settings import Keywords, Settings
from nsgkit.modular.starts import as_start
from nsgkit.nesting.null_test import NullTest
from nsgkit.options import check_integer
from nsgkit.results import Network
from nsgkit.runtime import limit_threads, require_memory
from nsgkit.strategies.arguments import plain
from nsgkit.support.errors import ConfigError, GraphError

# A chain's memory, and that of the edits and the bound.
_CHAIN_BYTES_PER_VERTEX = 130
_BYTES_PER_EDGE = 160


def modules(
    graph: GraphLike,
    *,
    removal_cost: float = 1.0,
    samples: int = 0,
    prove: bool = False,
    start: Any = None,
    seed: int | None = None,
    callback: Callback | None = None,
    **settings: Unpack[Keywords],
) -> Modules:
    """Find the fewest edits that make each component an NSG or, with two modes, a chain graph.

    The number of modules comes out of the search. On Ctrl-C, return the best so far.

    Args:
        graph: The network. It is two-mode if it has `sides`.
        removal_cost: What removing an edge costs, where adding one costs 1: from 0.01 to 100.
            Above 1, the modules keep more edges, and add more.
        samples: How many random networks to search in the same way, to test the edits against
            chance. Without any, the result makes no claim that modules exist.
        prove: Go on until the lower bound meets the cost. This needs the `prove` extra.
        start: Earlier modules, the result of a fit, the file of either, or each vertex's group as
            a whole number.
        seed: Reproduces a run. Without one, a seed is drawn and recorded in the result.
        callback: Gets a `Progress` event in the calling thread, and returns True to stop.
        **settings: `null`, the null model of the samples, and those of `fit`: `schedule`, `effort`,
            `restarts`, `polish`, `time_limit`, `target`, `patience` and `threads`.

    Examples:
        >>> found = nsgkit.modules(nsgkit.example_graph("karate"), seed=0)
        >>> found.edits
        24
        >>> round(nsgkit.compute_indices(found, ["entropy"])["entropy"])
        6
    """
    began = time.perf_counter()
    graph = as_graph(graph)
    if not graph.n_vertices:
        raise GraphError("The network has no vertices, so it has no modules.")
    usual = {"restarts": usual_restarts(graph.n_vertices, graph.n_edges)}
    own = {"removal_cost": removal_cost, "samples": samples, "prove": prove}
    checked = checked_settings({**usual, **settings, **own})
    seed = secrets.randbits(32) if seed is None else check_integer("seed", seed, least=0)
    _require_memory(graph, checked)
    with limit_threads(checked.threads):
        fields = _search(graph, checked, as_start(start, graph), Driver(checked, seed, callback))
    config = plain(attrs.asdict(checked, recurse=False))
    if not checked.samples:
        del config["null"]
    return Modules(
        **fields,
        ids=graph.ids,
        labels=graph.labels,
        removal_cost=checked.removal_cost,
        config=config,
        seed=seed,
        has_start=start is not None,
        network=Network.of(graph),
        graph=graph,
        seconds=time.perf_counter() - began,
    )


def checked_settings(given: dict[str, Any]) -> Settings:
    """Refuse a bad setting before any work."""
    settings = Settings.of(given)
    if "null" in given and not settings.samples:
        raise ConfigError("A null model needs samples: give samples=99 (--samples 99).")
    if settings.prove:
        check_solver()
    return settings


def _require_memory(graph: Graph, settings: Settings) -> None:
    n_chains = settings.restarts * (2 if settings.polish else 1)
    require_memory(
        n_chains * _CHAIN_BYTES_PER_VERTEX * graph.n_vertices + _BYTES_PER_EDGE * graph.n_edges,
        "A search for nested modules",
        "Use fewer restarts, or a part of the network.",
    )


def _search(graph: Graph, settings: Settings, start: Start, driver: Driver) -> dict[str, Any]:
    """Run the stages in turn, and return the fields of the result that they settle."""
    problem = Problem.of(graph, settings.removal_cost)
    found = find(problem, driver, start)
    search_stopped = driver.stopped
    supervisor = driver.supervisor
    if supervisor.stopped == "target":  # That ends the search, and not what follows it.
        supervisor.stopped = None

    model = problem.model(found.layout)
    fates = Fates.of(graph, model)
    bracket = Bracket(problem, found.layout, supervisor, driver.seed)
    with supervisor.until_interrupted():
        bracket.pack(np.concatenate([fates.added, fates.removed]))

    test = None
    if settings.samples and not supervisor.stopped:
        is_plain = start is None and settings.target is None
        trial = Trial(graph, settings, supervisor, driver.seed)
        with supervisor.until_interrupted():
            trial.run(problem.task.cost(found.layout.gain) if is_plain else None)
        test = trial.test

    notes = [*why_stopped(search_stopped, "model"), *driver.notes()]
    if settings.prove:
        with supervisor.until_interrupted():
            notes += bracket.prove()
    if bracket.layout is not found.layout:
        model = problem.model(bracket.layout)
        fates = Fates.of(graph, model)

    if supervisor.stopped and not bracket.is_closed and supervisor.stopped != search_stopped:
        notes.append("The run was stopped after the search, so the lower bound may be weak.")
    notes += _notes_on_test(test, settings, problem.task.cost(bracket.layout.gain))
    bound = bracket.lower_bound
    return {
        "model": model,
        "counts": Counts.of(fates, model),
        "lower_bound": int(bound) if settings.removal_cost.is_integer() else bound,
        "optimal": bracket.is_closed,
        "null_test": test,
        "notes": tuple(notes),
        "timeline": found.timeline,
        "steps": driver.steps,
        "stopped": supervisor.stopped or search_stopped,
    }


def _notes_on_test(test: NullTest | None, settings: Settings, cost: float) -> Iterator[str]:
    done = 0 if test is None else len(test.samples)
    if done < settings.samples:
        yield f"The run was stopped when {done:,} of its {settings.samples:,} samples were done."
    if test is not None and test.value != cost:
        yield (
            f"The test takes the network's {test.name} as {test.value:,.10g}, which is what the "
            "same search as the samples' found: with no start, target or proof."
        )
