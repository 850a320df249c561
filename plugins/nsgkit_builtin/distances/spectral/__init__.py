"""The spectral distance."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import attrs
import numpy as np

import nsgkit
from nsgkit.eigen import Extremes, extreme_eigenvalues
from nsgkit_builtin.distances.degree import closest_by_degrees
from nsgkit_builtin.distances.relaxation import SMALL_GRAPH, RelaxedDistance, improving, once_each
from nsgkit_builtin.distances.spectral.kernel import spectral_kernel
from nsgkit_builtin.distances.spectral.start import relaxations, relaxed

_FEW_CELLS = 48  # Above so many, even a small graph gains from a relaxation.

# The closest NSG has about as many levels as the spectral radius, and a few more clique vertices.
_CLIQUES_PER_RADIUS = 1.1
_SPARE = 8  # So many more eigenvalues are found at each end,
_GROWTH = 32  # or one in so many, if that is more and the first guess proved too low.


@attrs.frozen
class Spectral(nsgkit.Distance):
    """The Euclidean distance between the sorted adjacency spectra."""

    name = "spectral"

    def bind(self, graph: nsgkit.Graph) -> nsgkit.BoundDistance:
        radius = graph.derived(_spectrum_ends, 1, 0).top[0]  # Its work serves the rest too.
        top = math.ceil(radius) + _SPARE
        bottom = math.ceil(_CLIQUES_PER_RADIUS * radius) + _SPARE
        return _BoundSpectral(graph, top, bottom)


class _BoundSpectral(RelaxedDistance):
    """The distance from at least the `top` largest and the `bottom` smallest eigenvalues."""

    def __init__(self, graph: nsgkit.Graph, top: int, bottom: int) -> None:
        self._graph = graph
        self._known = graph.derived(_spectrum_ends, top, bottom)
        self._kernel = spectral_kernel(graph.n_edges, self._known.top, self._known.bottom)
        self._relaxer = once_each(partial(relaxed, self._kernel))

    def __call__(self, nsg: nsgkit.NSG) -> float:
        known = self.refined(nsg)._known
        own = nsg.spectrum()
        if len(known.top) == len(own):
            return math.sqrt(np.square(own - known.top).sum())
        levels, cliques = _needed(nsg)
        met = np.append(known.top[:levels], known.bottom[:cliques])
        gaps = np.append(own[:levels], own[::-1][:cliques]) - met
        against_zeros = max(2 * self._graph.n_edges - np.square(met).sum(), 0)
        return math.sqrt(np.square(gaps).sum() + against_zeros)

    def kernel(self) -> nsgkit.DistanceKernel:
        return self._kernel

    def refined(self, nsg: nsgkit.NSG) -> _BoundSpectral:
        levels, cliques = _needed(nsg)
        top = len(self._known.top)
        bottom = len(self._known.bottom)
        if levels <= top and cliques <= bottom:
            return self
        return _BoundSpectral(self._graph, _grown(top, levels), _grown(bottom, cliques))

    def starts(self, rng: np.random.Generator, connected: bool) -> Iterator[nsgkit.NSG]:
        return improving(self._candidates(rng, connected), self._kernel)

    def notes(self) -> list[str]:
        if not self._known.error:
            return []
        return [
            "The network's extreme eigenvalues lie too close together to resolve, so the search "
            f"for them was truncated. Each may be off by about {self._known.error:.1g}."
        ]

    def _candidates(self, rng: np.random.Generator, connected: bool) -> Iterator[nsgkit.NSG]:
        outline = self._graph.derived(_outline, connected)
        yield outline
        is_easy = outline.n_vertices <= SMALL_GRAPH and len(outline.cells) <= _FEW_CELLS
        if outline.cells and not is_easy:
            yield from relaxations(self._relaxer, outline, self._known.top[0], rng, connected)


def _outline(graph: nsgkit.Graph, connected: bool) -> nsgkit.NSG:
    return closest_by_degrees(np.sort(graph.degrees)[::-1], connected)


def _needed(nsg: nsgkit.NSG) -> tuple[int, int]:
    """Count an NSG's positive eigenvalues, one a level, and its negative, one a clique vertex."""
    return len(nsg.cells) // 2, sum(nsg.cells[1::2])


def _grown(held: int, needed: int) -> int:
    """Leave room for the next winner, which will be like the last."""
    return max(held, needed + max(_SPARE, needed // _GROWTH))


def _spectrum_ends(graph: nsgkit.Graph, top: int, bottom: int) -> Extremes:
    try:
        spectrum = nsgkit.NSG.from_graph(graph).spectrum()
    except nsgkit.GraphError:
        return extreme_eigenvalues(graph, top, bottom)
    return Extremes(spectrum, spectrum[::-1], 0.0)
