"""One whole search: take the best route that the distance offers, then bound the answer."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial

import attrs

from nsgkit.annealing.cell_search import CellSearch
from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.own_search import checked_candidate, own_search
from nsgkit.annealing.problem import blaming, distance_to
from nsgkit.annealing.settings import Settings
from nsgkit.annealing.starts import checked
from nsgkit.annealing.supervisor import Callback, Progress, Stop, Supervisor
from nsgkit.graphs.graph import Graph
from nsgkit.strategies import BoundDistance, Candidate
from nsgkit.strategies.base import name_of
from nsgkit.strategies.distance import optional_method
from nsgkit.support.errors import ConfigError, PluginError, TooLargeError

_SECONDS_BETWEEN_EVENTS = 0.05


def search(
    settings: Settings, graph: Graph, bound: BoundDistance, seed: int, callback: Callback | None
) -> Outcome:
    """Use the distance's closed form or its own search if it has one, and anneal otherwise."""
    supervisor = Supervisor(callback, settings.time_limit)
    outcome = _closed_form(settings, graph, bound)
    if outcome is None:
        _check_provable(settings, graph, bound)
        outcome = (
            own_search(settings, graph, bound, seed, supervisor)
            or CellSearch(settings, graph, bound, seed, supervisor).run()
        )
    stopped = supervisor.stopped
    outcome = _bounded(settings, graph, bound, supervisor, outcome)
    stopped = stopped if outcome.optimal else supervisor.stopped
    return attrs.evolve(outcome, stopped=stopped, steps=supervisor.steps)


def _closed_form(settings: Settings, graph: Graph, bound: BoundDistance) -> Outcome | None:
    """Return the distance's own optimum, if any, unless the start shows a wish to anneal."""
    if settings.start != "suggested" and not settings.prove:
        return None
    with blaming(settings.distance):
        if (nsg := optional_method(bound, "optimum")(settings.connected)) is None:
            return None
        bound = bound.refined(checked(settings.distance, nsg, graph.n_vertices, settings.connected))
        best, notes = Candidate(nsg, float(bound(nsg))), tuple(bound.notes())
    energy = partial(distance_to, settings.distance, bound)
    return Outcome(best=best, energy=energy, compiled=True, optimal=True, notes=notes)


def _check_provable(settings: Settings, graph: Graph, bound: BoundDistance) -> None:
    bounds = type(bound).lower_bounds is not BoundDistance.lower_bounds
    if settings.prove and not bounds and graph.n_vertices > settings.exhaustive:
        raise ConfigError(
            f"The distance {name_of(settings.distance)!r} has no lower bound, so prove cannot "
            "work. Use the 'edits' distance or, on a small graph, exhaustive (--exhaustive)."
        )


def _bounded(
    settings: Settings, graph: Graph, bound: BoundDistance, supervisor: Supervisor, outcome: Outcome
) -> Outcome:
    """Raise the lower bound until it meets the answer, the distance gives up, or time is up."""
    best, notes, told = outcome.best, outcome.notes, 0.0
    prove = not outcome.optimal and (settings.prove or graph.n_vertices <= settings.exhaustive)

    def bounds() -> Iterator[Candidate]:
        with blaming(settings.distance):
            lower_bounds = optional_method(bound, "lower_bounds")
            yield from lower_bounds(outcome.best, settings.connected, prove)

    try:
        with closing(bounds()) as rising, suppress(Stop):  # type: ignore[type-var]
            for offered in rising:
                best = checked_candidate(settings, graph, offered)
                if _gap(settings, best) <= 0:
                    break
                supervisor.check()
                if prove and time.monotonic() > told + _SECONDS_BETWEEN_EVENTS:
                    told = time.monotonic()
                    supervisor.tell(_proving(best))
    except TooLargeError as refusal:
        notes = (*notes, str(refusal))
    except KeyboardInterrupt:
        supervisor.stop("interrupted")
    optimal = outcome.optimal or (best.lower_bound is not None and _gap(settings, best) <= 0)
    return attrs.evolve(outcome, best=best, optimal=optimal, notes=notes)


def _gap(settings: Settings, best: Candidate) -> float:
    if best.lower_bound is None or not best.lower_bound <= best.distance + 1e-9 * best.distance:
        raise PluginError(
            f"The distance {name_of(settings.distance)!r} gave the lower bound "
            f"{best.lower_bound!r} for an NSG at {best.distance!r}."
        )
    return best.distance - best.lower_bound


def _proving(best: Candidate) -> Progress:
    return Progress(
        stage="proving",
        fraction=max(best.lower_bound or 0.0, 0.0) / (best.distance or 1.0),
        chain=0,
        step=0,
        steps=0,
        temperature=0.0,
        energy=best.distance,
        best_energy=best.distance,
        best=best.nsg,
        lower_bound=best.lower_bound,
    )
