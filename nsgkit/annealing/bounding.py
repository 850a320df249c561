"""How far from the optimum an answer can be: a distance's lower bounds."""

import time
from collections.abc import Generator
from contextlib import closing, suppress

import attrs

from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.own_search import checked_candidate
from nsgkit.annealing.settings import Settings, constraints_of
from nsgkit.engine.progress import Progress
from nsgkit.engine.supervisor import Stop, Supervisor
from nsgkit.graphs.graph import Graph
from nsgkit.strategies import BoundDistance, Candidate
from nsgkit.strategies.blame import blaming, fault, title_of
from nsgkit.strategies.powers import power, power_notes
from nsgkit.support.errors import ConfigError, TooLargeError

_SECONDS_BETWEEN_EVENTS = 0.05
_ROUNDING = 1e-9  # The part by which a bound may pass a distance, and be no fault.


def check_provable(settings: Settings, graph: Graph, bound: BoundDistance) -> None:
    """Refuse `prove` where neither a bound nor an enumeration could give a proof."""
    if not settings.prove or graph.n_vertices <= settings.exhaustive:
        return
    if power(bound, "lower_bounds") is None:
        refusal = (
            f"{title_of(settings.distance)} has no lower bound, so prove cannot work. Use the "
            "'edits' distance or, on a small graph, exhaustive (--exhaustive)."
        )
        raise ConfigError(" ".join([refusal, *power_notes(settings.distance, bound)]))
    if not constraints_of(settings, graph).is_free:
        raise ConfigError(
            "A lower bound takes no account of n_edges or max_cells, so prove cannot work with "
            "them. On a small graph, use exhaustive (--exhaustive)."
        )


def bounded(
    settings: Settings, graph: Graph, bound: BoundDistance, supervisor: Supervisor, outcome: Outcome
) -> Outcome:
    """Raise the lower bound until it meets the answer, the distance gives up, or time is up."""
    if not constraints_of(settings, graph).is_free:
        return outcome
    best = outcome.best
    notes = outcome.notes
    prove = not outcome.optimal and (settings.prove or graph.n_vertices <= settings.exhaustive)
    next_event = 0.0
    try:
        with closing(_bounds(settings, bound, best, prove)) as rising, suppress(Stop):
            for offered in rising:
                best = checked_candidate(settings, graph, offered)
                if _gap(settings, best) <= 0:
                    break
                supervisor.check()
                if prove and time.monotonic() > next_event:
                    next_event = time.monotonic() + _SECONDS_BETWEEN_EVENTS
                    supervisor.tell(_proving(best))
    except TooLargeError as refusal:
        notes = (*notes, str(refusal))
    except KeyboardInterrupt:
        supervisor.stop("interrupted")
    is_met = best.lower_bound is not None and _gap(settings, best) <= 0
    return attrs.evolve(outcome, best=best, optimal=outcome.optimal or is_met, notes=notes)


def _bounds(
    settings: Settings, bound: BoundDistance, best: Candidate, prove: bool
) -> Generator[Candidate, None, None]:
    with blaming(settings.distance):
        yield from power(bound, "lower_bounds", or_default=True)(best, settings.connected, prove)


def _gap(settings: Settings, best: Candidate) -> float:
    if best.lower_bound is None or not best.lower_bound <= best.distance * (1 + _ROUNDING):
        complaint = f"gave the lower bound {best.lower_bound!r} for an NSG at {best.distance!r}"
        raise fault(settings.distance, complaint)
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
