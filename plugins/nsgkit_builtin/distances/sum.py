"""A distance made of others."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

import nsgkit
from nsgkit import options
from nsgkit_builtin.distances.relaxation import RelaxedDistance, improving
from nsgkit_builtin.weights import checked_weights, weights_field

_YARDSTICKS: dict[str, Callable[[int], nsgkit.NSG]] = {
    "edgeless": lambda order: nsgkit.NSG([], order),
    "star": lambda order: nsgkit.NSG([order - 1, 1]),
}


def _to_scale(scale: Any) -> str | None:
    if scale is None or (isinstance(scale, str) and scale in _YARDSTICKS):
        return scale
    raise nsgkit.ConfigError(f"scale must be 'edgeless' or 'star', not {scale!r}.")


@attrs.frozen(kw_only=True)
class Sum(nsgkit.Distance):
    """The sum of `terms` times `weights`. `scale` divides each by its value at a trivial graph."""

    name = "sum"

    terms: tuple[nsgkit.Distance, ...] = options.strategies(nsgkit.Distance, ("spectral", "walk"))
    weights: tuple[float, ...] | None = weights_field()
    scale: str | None = attrs.field(default=None, converter=_to_scale)

    def __attrs_post_init__(self) -> None:
        checked_weights(self.weights, len(self.terms), "terms")

    def bind(self, graph: nsgkit.Graph) -> nsgkit.BoundDistance:
        weights = checked_weights(self.weights, len(self.terms), "terms")
        terms = []
        for distance, weight in zip(self.terms, weights, strict=True):
            bound = distance.bind(graph)
            terms.append(_Term(distance, bound, weight, self._scale_of(distance, bound, graph)))
        return _BoundSum(tuple(terms))

    def _scale_of(
        self, distance: nsgkit.Distance, bound: Callable[[nsgkit.NSG], float], graph: nsgkit.Graph
    ) -> float:
        if self.scale is None:
            return 1.0
        scale = bound(_YARDSTICKS[self.scale](graph.n_vertices))
        if not 0 < scale < math.inf:
            raise nsgkit.ConfigError(
                f"The term {_name(distance)!r} is {scale:g} at the {self.scale} graph, which "
                "cannot be its scale. Choose another scale, or leave it out and set the weights."
            )
        return float(scale)


class _Term(NamedTuple):
    distance: nsgkit.Distance
    bound: Callable[[nsgkit.NSG], float]
    weight: float
    scale: float

    def power(self, name: str) -> Any:
        """Return an optional method of the bound distance, or its default."""
        return nsgkit.power(self.bound, name, or_default=True)

    def share(self, nsg: nsgkit.NSG, bound: Callable[[nsgkit.NSG], float]) -> float:
        """Return what the term adds to the sum, measured by `bound`."""
        value = bound(nsg)
        if value < 0:
            raise nsgkit.PluginError(
                f"The term {_name(self.distance)!r} gave {value:g} for {nsg}. "
                "A term of a sum must never be negative."
            )
        return self.weight / self.scale * value


@attrs.frozen(eq=False)
class _BoundSum(RelaxedDistance):
    terms: tuple[_Term, ...]

    def __call__(self, nsg: nsgkit.NSG) -> float:
        return sum(term.share(nsg, term.bound) for term in self._counted())

    def weighted_terms(self) -> Sequence[_Term]:
        return self.terms

    def starts(self, rng: np.random.Generator, connected: bool) -> Iterator[nsgkit.NSG]:
        """Offer whichever of the terms' starts is best for the sum."""
        terms = self._counted()
        # A kernel never refines its distance, which for another term's start could take long.
        quick = [term.power("kernel")() or term.bound for term in terms]
        return improving(
            (nsg for term in terms for nsg in _starts(term, rng, connected)),
            lambda nsg: sum(map(lambda term, bound: term.share(nsg, bound), terms, quick)),
        )

    def refined(self, nsg: nsgkit.NSG) -> _BoundSum:
        terms = tuple(_refined(term, nsg) for term in self.terms)
        is_same = all(new is old for new, old in zip(terms, self.terms, strict=True))
        return self if is_same else _BoundSum(terms)

    def notes(self) -> list[str]:
        return [note for term in self._counted() for note in term.power("notes")()]

    def _counted(self) -> list[_Term]:
        return [term for term in self.terms if term.weight]


def _starts(term: _Term, rng: np.random.Generator, connected: bool) -> Iterator[nsgkit.NSG]:
    optimum = term.power("optimum")(connected)
    yield from term.power("starts")(rng, connected) if optimum is None else [optimum]


def _refined(term: _Term, nsg: nsgkit.NSG) -> _Term:
    refined = nsgkit.power(term.bound, "refined")
    bound = term.bound if refined is None or not term.weight else refined(nsg)
    return term if bound is term.bound else term._replace(bound=bound)


def _name(distance: nsgkit.Distance) -> str:
    return str(distance.to_config()["name"])
