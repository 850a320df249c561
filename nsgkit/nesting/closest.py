"""The closest nested network: an NSG or, between two modes, a chain graph."""

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.annealing.annealer import Annealer
from nsgkit.annealing.search import search
from nsgkit.annealing.verdict import coverage
from nsgkit.engine.driver import why_stopped
from nsgkit.graphs.graph import Graph
from nsgkit.nesting.canonical import canonical_order
from nsgkit.nesting.result import Closest
from nsgkit.results.assignment import in_order, ranking, staircase
from nsgkit.strategies import Distance
from nsgkit.strategies.binding import bind
from nsgkit.strategies.registry import builtins

_Integers = NDArray[np.int64]


def closest_nested(
    graph: Graph,
    *,
    seed: int,
    effort: float = 1.0,
    prove: bool = False,
    time_limit: float | None = None,
) -> Closest:
    """Search with the `edits` distance, in an order that ignores how the network was sorted."""
    order = canonical_order(graph)
    if not graph.n_edges:
        return _staircase(graph, order, np.zeros_like(order))
    ordered = graph.subgraph(order)
    is_two_mode = graph.sides is not None
    settings = Annealer(
        preset="default",
        distance=builtins(Distance)["edits"](two_mode=is_two_mode),  # type: ignore[call-arg]
        connected=False,
        effort=effort,
        prove=prove,
        time_limit=time_limit,
    )
    bound = bind(settings.distance, ordered)
    outcome = search(settings, ordered, bound, seed, None)
    best = outcome.best
    assert best.order is not None
    assert best.lower_bound is not None
    placed = in_order(ordered, best.nsg, best.order)
    sizes, reaches = staircase(best.nsg)
    own_notes = [note for note in outcome.notes if note not in bound.notes()]
    return attrs.evolve(
        _staircase(graph, order[ranking(placed, ordered)], np.repeat(reaches, sizes)),
        added=int(best.distance) - placed.edges_removed,
        removed=placed.edges_removed,
        lower_bound=int(best.lower_bound),
        optimal=outcome.optimal,
        stopped=outcome.stopped,
        notes=(
            *why_stopped(outcome.stopped),
            *own_notes,
            *coverage(graph, best.nsg, "nested network"),
        ),
    )


def _staircase(graph: Graph, ranked: _Integers, reach: _Integers) -> Closest:
    """Describe an NSG by its ranking and reach. Of two modes, keep only the edges between them."""
    if graph.sides is None:
        return Closest(graph=graph, rows=ranked, columns=ranked, reach=reach)
    rows = np.flatnonzero(graph.sides[ranked] == 0)
    columns = np.flatnonzero(graph.sides[ranked] == 1)
    reach = np.searchsorted(columns, reach[rows])
    return Closest(graph=graph, rows=ranked[rows], columns=ranked[columns], reach=reach)
