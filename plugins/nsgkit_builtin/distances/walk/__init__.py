"""The walk distance."""

import math
from collections.abc import Iterator
from functools import cache, partial

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit_builtin.distances.degree import closest_by_degrees
from nsgkit_builtin.distances.relaxation import SMALL_GRAPH, RelaxedDistance, improving, once_each
from nsgkit_builtin.distances.walk.kernel import Floats, geometric_sum, walk_kernel
from nsgkit_builtin.distances.walk.start import best_outline, relaxations, relaxed
from nsgkit_builtin.distances.walk.target import sorted_walks

# After this many steps, an NSG's walks are its Perron vector or have died out.
_SETTLED = 128
# Each cell slows every later step, so a thousand more must bring the NSG 0.01% closer.
_PRICE_OF_A_CELL = 1e-7
# A graph is nearly regular if its mean degree is this part of its greatest.
_NEARLY = 0.9
# The kernel subtracts large sums. It loses digits below this part of the network's own norm.
_NEAR_ZERO = 0.01


@attrs.frozen
class Walk(nsgkit.Distance):
    """The Frobenius distance between the scaled walk matrices, with their rows sorted."""

    name = "walk"

    def bind(self, graph: nsgkit.Graph) -> nsgkit.BoundDistance:
        return _BoundWalk(graph)


class _BoundWalk(RelaxedDistance):
    def __init__(self, graph: nsgkit.Graph) -> None:
        self._columns, self._truncated = sorted_walks(graph)
        self._length = len(self._columns) if self._truncated else graph.n_vertices - 1
        self._kernel = walk_kernel(self._columns, self._length)
        self._norm = math.sqrt(sum(np.square(column).sum() for column in self._columns))
        self._relaxer = once_each(partial(relaxed, self._kernel))
        self._degrees = np.sort(graph.degrees)[::-1]
        self._degree_fit = cache(partial(closest_by_degrees, self._degrees))
        self._outline = cache(partial(best_outline, self._kernel, self._columns[0][::-1]))

    def __call__(self, nsg: nsgkit.NSG) -> float:
        distance = self._kernel(nsg)
        return distance if distance > _NEAR_ZERO * self._norm else self._entry_by_entry(nsg)

    def _entry_by_entry(self, nsg: nsgkit.NSG) -> float:
        held = len(self._columns)
        walks = _cell_walks(nsg, min(self._length, held + _SETTLED))
        sizes = np.array([*nsg.cells, nsg.isolated])
        by_degree = np.argsort([*nsg.cell_degrees, 0], kind="stable")
        squared = 0.0
        for own, column in zip(walks[by_degree].T, self._columns, strict=False):
            squared += np.square(np.repeat(own, sizes[by_degree]) - column).sum()
        norms = (sizes[:, None] * walks**2).sum(axis=0)
        squared += norms[held:].sum()
        if len(norms) < self._length and norms[-1]:
            squared += norms[-1] * geometric_sum(norms[-1] / norms[-2], self._length - len(norms))
        return math.sqrt(squared)

    def kernel(self) -> nsgkit.DistanceKernel:
        return self._kernel

    def starts(self, rng: np.random.Generator, connected: bool) -> Iterator[nsgkit.NSG]:
        return improving(
            self._candidates(rng, connected),
            lambda nsg: self._kernel(nsg) * (1 + _PRICE_OF_A_CELL * len(nsg.cells)),
        )

    def notes(self) -> list[str]:
        notes = list(_blind_spots(self._degrees))
        if self._truncated:
            notes.append(
                f"The walk distance is truncated to walks of up to {self._length:,} steps, because "
                "this network is so nearly regular that longer ones do not fade."
            )
        return notes

    def _candidates(self, rng: np.random.Generator, connected: bool) -> Iterator[nsgkit.NSG]:
        yield self._degree_fit(connected)
        outline = self._outline(connected)
        yield outline
        if outline.n_vertices > SMALL_GRAPH:
            yield from relaxations(self._relaxer, outline, rng, connected)


def _blind_spots(degrees: NDArray[np.int64]) -> Iterator[str]:
    """Say so if dividing by the greatest degree makes the network look like a complete graph."""
    linked = degrees[degrees > 0]
    if not len(linked) or linked.max() == len(linked) - 1:
        return
    subject = (
        "This network"
        if len(linked) == len(degrees)
        else "Its isolated vertices aside, this network"
    )
    cause = "The walk distance divides by the greatest degree, so it cannot tell"
    advice = "The spectral and edits distances can."
    if linked.min() == linked.max():
        yield f"{subject} is regular. {cause} any regular graph from the complete graph. {advice}"
    elif linked.mean() >= _NEARLY * linked.max() and linked.max() < _NEARLY * (len(linked) - 1):
        yield (
            f"{subject} is nearly regular. {cause} it well from a nearly complete graph, and a "
            f"small distance does not mean that it is nested. {advice}"
        )


def _cell_walks(nsg: nsgkit.NSG, length: int) -> Floats:
    """Return the scaled walk counts, a row for each cell and a last one for isolated vertices."""
    sizes = np.array(nsg.cells, dtype=float)
    walks = np.zeros((len(sizes) + 1, length))
    column = np.ones(len(sizes))
    for step in range(length if nsg.cells else 0):
        weighted = sizes * column
        of_cliques = column[1::2].copy()
        column[::2] = np.cumsum(weighted[::-2])[::-1]
        column[1::2] = column[0] + np.cumsum(weighted[::2]) - of_cliques
        column /= sizes.sum() - 1
        walks[:-1, step] = column
    return walks
