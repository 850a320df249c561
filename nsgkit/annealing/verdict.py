"""Putting a distance in proportion: yardsticks, and notes on a poor fit."""

import math
from collections.abc import Callable, Iterator

from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.starts import as_nsg
from nsgkit.cells.constraints import Constraints
from nsgkit.engine.driver import why_stopped
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.results.display import number_text
from nsgkit.support.errors import NSGKitError
from nsgkit.support.words import vertices

_ZERO = 1e-6  # To rounding error.
_ROUNDING = 1e-9
# Parts of the nearer yardstick's distance. Above the first, a fit says next to nothing. Above the
# second, it leaves more of the network unexplained than it explains.
_BARELY_CLOSER = 0.9
_POOR = 0.5
_FEWEST_FOR_MODULES = 20  # In vertices. On fewer, two modules would be little more than stars.
_WORTH_ISOLATING = 0.98  # A part of the distance. A smaller gain is not worth a second run.
_MOST_HALVINGS = 24  # Enough to empty a cell of ten million vertices.

_TRY_MODULES = "Several NSGs may fit where one cannot: try nsgkit.modules (nsgkit modules)."


def yardsticks(energy: Callable[[NSG], float], order: int) -> dict[str, float]:
    """Return the distances of two graphs that know nothing of the network but its order."""
    trivial = {"edgeless": NSG([], order), "star": NSG([order - 1, 1])}
    distances = {name: _try_energy(energy, nsg) for name, nsg in trivial.items()}
    return {name: distance for name, distance in distances.items() if math.isfinite(distance)}


def blindness(graph: Graph, nsg: NSG, distance: float) -> Iterator[str]:
    """Yield a note if an NSG is at distance 0 from a network that is another graph."""
    if abs(distance) < _ZERO and graph.derived(as_nsg) != nsg:
        yield (
            "This distance cannot tell the network from this NSG, though they are different "
            "graphs. A distance of 0 does not mean that the network is nested."
        )


def coverage(graph: Graph, nsg: NSG, noun: str) -> Iterator[str]:
    """Yield a note if an NSG on the network's vertices leaves out most of those with an edge."""
    if 2 * sum(nsg.cells) < (graph.degrees > 0).sum():
        yield (
            f"This {noun} covers one dense neighbourhood, of {vertices(sum(nsg.cells))}, and "
            f"leaves the other {nsg.isolated:,} isolated. It is not a model of the whole network."
        )


def remarks(
    graph: Graph, outcome: Outcome, trivial: dict[str, float], constraints: Constraints
) -> Iterator[str]:
    """Yield what a user should know before relying on a fit."""
    best = outcome.best
    yield from why_stopped(outcome.stopped)
    yield from outcome.notes
    if best.distance == math.inf:
        yield (
            "The distance is infinite for every NSG that the search tried, so this one is "
            "arbitrary. Check the distance, or give a start at which it is finite."
        )
        return
    if graph.sides is not None and not best.two_mode:
        yield (
            "This network has two modes, and the fit treats it as an ordinary graph. For its "
            "closest chain graph, use nsgkit.nestedness (nsgkit nestedness)."
        )
    if not best.two_mode:  # There, 0 edits give a chain graph, which is no NSG.
        yield from blindness(graph, best.nsg, best.distance)
    if best.distance >= _ZERO:
        yield from _shortfalls(graph, outcome, trivial)
        if constraints.connected:
            yield from _cost_of_connecting(outcome, constraints)


def _shortfalls(graph: Graph, outcome: Outcome, trivial: dict[str, float]) -> list[str]:
    """Return the notes on a poor fit. The last of them points to modules."""
    best = outcome.best
    notes: list[str] = []
    if best.order is not None:
        notes += coverage(graph, best.nsg, "chain graph" if best.two_mode else "NSG")
    name = min(trivial, key=trivial.__getitem__, default=None)
    is_poor = name is not None and best.distance > _POOR * trivial[name] > 0
    may_be_modular = graph.n_vertices >= _FEWEST_FOR_MODULES
    if name and best.distance > _BARELY_CLOSER * trivial[name]:
        how = "barely" if best.distance < trivial[name] * (1 - _ROUNDING) else "no"
        notes.append(
            f"This NSG is {how} closer than the {name} graph, at {number_text(trivial[name])}, "
            "so it says little about the network."
        )
    elif name and is_poor and may_be_modular and not notes:
        notes.append(
            f"This NSG is only {1 - best.distance / trivial[name]:.0%} closer than the {name} "
            f"graph, at {number_text(trivial[name])}."
        )
    if notes:
        notes[-1] += f" {_TRY_MODULES}"
    return notes


def _cost_of_connecting(outcome: Outcome, constraints: Constraints) -> Iterator[str]:
    best = outcome.best
    loose = list(filter(constraints.allows, _isolating(best.nsg)))
    if best.order is not None:  # Measuring an NSG is then a search in itself, so try just one.
        loose = loose[-1:]
    freed = min((_try_energy(outcome.energy, nsg) for nsg in loose), default=math.inf)
    if freed < _WORTH_ISOLATING * best.distance:
        yield (
            "A connected NSG needs a vertex joined to all others, which makes this fit worse. "
            f"With isolated vertices the distance falls to {number_text(freed)} or less: "
            "use connected=False (--allow-isolated)."
        )


def _isolating(nsg: NSG) -> Iterator[NSG]:
    """Yield NSGs like this one, with more and more of its lowest vertices cut loose."""
    cells = list(nsg.cells)
    order = nsg.n_vertices
    for _ in range(_MOST_HALVINGS):
        if cells[-2] > 1:
            cells[-2] //= 2
        else:
            del cells[-2:]
        yield NSG(cells, order - sum(cells))
        if not cells:
            return
    yield NSG([], order)


def _try_energy(measure: Callable[[NSG], float], nsg: NSG) -> float:
    """A plugin's distance need not be defined on graphs that its search never visits."""
    try:
        energy = measure(nsg)
    except NSGKitError:
        return math.inf
    return math.inf if math.isnan(energy) else float(energy)
