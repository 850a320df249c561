"""Where chains start: at the NSGs that convex indices favour, and at every number of cells."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.space import Space
from nsgkit.extrema.moves import resize
from nsgkit.graphs.nsg import NSG

_MOST_CORNERS = 300


def corners(space: Space) -> Iterator[NSG]:
    """Yield the quasi-star, the quasi-complete graph and those between.

    Each takes some of the largest parts, and the rest of its edges from the smallest. With no size
    given, they are the complete split graphs, and cliques with pendant or isolated vertices.
    """
    top = space.largest_part
    for taken in np.unique(np.linspace(0, top, _MOST_CORNERS).astype(int)).tolist():
        bits = (np.arange(top + 1) > top - taken).astype(np.int64)
        if space.n_edges is None:
            yield from (_nsg(bits, space), _nsg(np.roll(bits[::-1], 1), space))
        elif (left := space.excess - int(np.flatnonzero(bits).sum())) >= 0:
            clique = (math.isqrt(8 * left + 1) + 1) // 2
            bits[1 : clique + 1] = 1
            if clique <= top - taken:
                bits[math.comb(clique + 1, 2) - left] = 0
            yield _nsg(bits, space)
    if space.n_edges is not None:
        bits, left = np.zeros(top + 1, dtype=np.int64), space.excess
        for part in range(top, 0, -1):
            bits[part] = part <= left
            left -= part * (part <= left)
        yield _nsg(bits, space)


def even(space: Space, count: int, rng: np.random.Generator) -> Iterator[NSG]:
    """Yield NSGs with equal cliques and equal co-cliques, from two cells to the most that fit."""
    order = space.largest_part + 1
    density = 0.5 if space.n_edges is None else space.excess / max(math.comb(order, 2), 1)
    most = max(order * min(density, 1 - density), 1)
    for levels in np.linspace(1, most**0.5, count) ** 2:
        phase = (np.arange(order) + 0.5) * round(levels) / order % 1
        bits = (phase > 1 - density).astype(np.int64)
        if space.n_edges is not None:
            resize(bits, space.excess, rng)
        yield _nsg(bits, space)


def _nsg(bits: NDArray[np.int64], space: Space) -> NSG:
    return NSG.from_creation_sequence(bits.tolist() + [1] * space.connected)
