"""One whole search: take the best route that the distance offers, then bound the answer."""

import math
from functools import partial

import attrs

from nsgkit.annealing.bounding import bounded, check_provable
from nsgkit.annealing.cell_search import CellSearch
from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.own_search import OwnSearch
from nsgkit.annealing.settings import Settings, constraints_of
from nsgkit.annealing.starts import checked
from nsgkit.annealing.unused import ANNEALING, unused_notes
from nsgkit.engine.driver import Driver
from nsgkit.engine.progress import Callback
from nsgkit.graphs.graph import Graph
from nsgkit.strategies import BoundDistance, Candidate
from nsgkit.strategies.binding import distance_to
from nsgkit.strategies.blame import blaming, title_of
from nsgkit.strategies.powers import power


def search(
    settings: Settings, graph: Graph, bound: BoundDistance, seed: int, callback: Callback | None
) -> Outcome:
    """Use the distance's closed form or its own search if it has one, and the cells otherwise."""
    driver = Driver(settings, seed, callback)
    with driver.keeping_best():
        outcome = _closed_form(settings, graph, bound)
        if outcome is None:
            check_provable(settings, graph, bound)
            outcome = OwnSearch(settings, graph, bound, driver).run()
        if outcome is None:
            outcome = CellSearch(settings, graph, bound, driver).run()
        stopped = driver.stopped
        outcome = bounded(settings, graph, bound, driver.supervisor, outcome)
    if not outcome.optimal:  # A stop that came too late to prevent a proof changed nothing.
        stopped = driver.stopped
    return attrs.evolve(
        outcome,
        optimal=outcome.optimal and outcome.best.distance < math.inf,
        stopped=stopped,
        steps=driver.steps,
        notes=(*outcome.notes, *driver.notes()),
    )


def _closed_form(settings: Settings, graph: Graph, bound: BoundDistance) -> Outcome | None:
    """Return the distance's own optimum, if any, unless the start shows a wish to anneal."""
    if settings.start != "suggested" and not settings.prove:
        return None
    distance = settings.distance
    with blaming(distance):
        offered = power(bound, "optimum", or_default=True)(settings.connected)
        if offered is None:
            return None
        nsg = checked(distance, offered, graph.n_vertices, settings.connected)
        if not constraints_of(settings, graph).allows(nsg):
            return None
        bound = power(bound, "refined", or_default=True)(nsg)
        notes = power(bound, "notes", or_default=True)()
    reason = f"{title_of(distance)} has a formula for its closest NSG"
    remedy = "To anneal, set start='random'."
    return Outcome(
        best=Candidate(nsg, distance_to(distance, bound, nsg)),
        energy=partial(distance_to, distance, bound),
        compiled=True,
        optimal=True,
        notes=(*notes, *unused_notes(settings, ANNEALING, reason, remedy)),
        unused=ANNEALING,
    )
