"""Binding a distance to a network, and checking what the bound distance gives."""

import math
from collections.abc import Callable

import attrs

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies.blame import blaming, fault, real_number
from nsgkit.strategies.distance import BoundDistance, Distance


@attrs.frozen
class PlainDistance(BoundDistance):
    """A function that `bind` returned. It has every default and no power."""

    function: Callable[[NSG], float]

    def __call__(self, nsg: NSG) -> float:
        return self.function(nsg)


def bind(distance: Distance, graph: Graph) -> BoundDistance:
    """Bind a distance, and give a plain function the interface of a `BoundDistance`."""
    with blaming(distance):
        return as_bound(distance, distance.bind(graph))


def as_bound(distance: Distance, bound: Callable[[NSG], float]) -> BoundDistance:
    """Give what `distance.bind` returned the interface of a `BoundDistance`."""
    if not callable(bound):
        raise fault(distance, f"must return a function from bind, not {bound!r}", distance.bind)
    return bound if isinstance(bound, BoundDistance) else PlainDistance(bound)


def distance_to(distance: Distance, bound: BoundDistance, nsg: NSG) -> float:
    """Call a bound distance, and blame any error on the distance."""
    with blaming(distance):
        return as_energy(distance, bound(nsg), nsg)


def as_energy(distance: Distance, value: object, nsg: NSG) -> float:
    """Return what a distance gave for an NSG as a float. Text and nan are refused."""
    energy = float(real_number(distance, value, "distance"))
    if math.isnan(energy):
        raise fault(distance, f"gave nan for {nsg}")
    return energy
