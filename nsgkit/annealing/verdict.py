"""Putting a distance in proportion: yardsticks, and notes on a poor fit."""

import math
from collections.abc import Callable, Iterator

from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.starts import as_nsg
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.results.display import number_text
from nsgkit.support.errors import NSGKitError
from nsgkit.support.words import vertices

_ZERO = 1e-6  # To rounding error.
_BARELY_CLOSER = 0.9
_WORTH_ISOLATING = 0.98

_STOPS = {
    "time_limit": "The search reached its time limit",
    "callback": "The callback stopped the search",
    "interrupted": "The search was interrupted",
}


def yardsticks(energy: Callable[[NSG], float], order: int) -> dict[str, float]:
    """Return the distances of two graphs that know nothing of the network but its order."""
    trivial = {"edgeless": NSG([], order), "star": NSG([order - 1, 1])}
    distances = {name: _try_energy(energy, nsg) for name, nsg in trivial.items()}
    return {name: distance for name, distance in distances.items() if math.isfinite(distance)}


def blindness(graph: Graph, nsg: NSG, distance: float) -> Iterator[str]:
    """Yield a note if an NSG is at distance 0 from a network that is another graph."""
    if abs(distance) < _ZERO and as_nsg(graph) != nsg:
        yield (
            "This distance cannot tell the network from this NSG, though they are different "
            "graphs. A distance of 0 does not mean that the network is nested."
        )


def why_stopped(outcome: Outcome) -> Iterator[str]:
    """Yield a note if the search was cut short."""
    if outcome.stopped:
        yield f"{_STOPS[outcome.stopped]}. This is the best NSG up to then."


def coverage(graph: Graph, nsg: NSG, noun: str) -> Iterator[str]:
    """Yield a note if an NSG on the network's vertices leaves out most of those with an edge."""
    if 2 * sum(nsg.cells) < (graph.degrees > 0).sum():
        yield (
            f"This {noun} covers one dense neighbourhood, of {vertices(sum(nsg.cells))}, and "
            f"leaves the other {nsg.isolated:,} isolated. It is not a model of the whole network."
        )


def remarks(
    graph: Graph, outcome: Outcome, trivial: dict[str, float], connected: bool
) -> Iterator[str]:
    """Yield what a user should know before relying on a fit."""
    nsg, distance, placed = outcome.best.nsg, outcome.best.distance, outcome.best.order is not None
    yield from why_stopped(outcome)
    yield from outcome.notes
    if graph.sides is not None:
        yield (
            "This network has two modes, and the fit treats it as an ordinary graph. For its "
            "closest chain graph, use nsgkit.nestedness (nsgkit nestedness)."
        )
    yield from blindness(graph, nsg, distance)
    if distance < _ZERO:
        return
    if placed:
        yield from coverage(graph, nsg, "NSG")
    name = min(trivial, key=trivial.__getitem__, default=None)
    if name and distance > _BARELY_CLOSER * trivial[name]:
        how = "barely" if distance < trivial[name] * (1 - 1e-9) else "no"
        yield (
            f"This NSG is {how} closer than the {name} graph, at {number_text(trivial[name])}, "
            "so it says little about the network."
        )
    if connected:
        # Where vertices are placed, measuring an NSG is a search in itself, so try just one.
        loose = list(_isolating(nsg))
        freed = min(_try_energy(outcome.energy, each) for each in (loose[-1:] if placed else loose))
        if freed < _WORTH_ISOLATING * distance:
            yield (
                "A connected NSG needs a vertex joined to all others, which makes this fit worse. "
                f"With isolated vertices the distance falls to {number_text(freed)} or less: "
                "use connected=False (--allow-isolated)."
            )


def _isolating(nsg: NSG) -> Iterator[NSG]:
    """Yield NSGs like this one, with more and more of its lowest vertices cut loose."""
    cells, order = list(nsg.cells), nsg.n_vertices
    for _ in range(24):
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
