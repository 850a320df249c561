"""Where chains start: at the NSGs that convex indices favour, and at every number of cells.

Each is built as its free bits, where a 1 at position i is a part that adds i edges.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.space import Space
from nsgkit.extrema.moves import resize
from nsgkit.graphs.nsg import NSG

_Bits = NDArray[np.int64]

_MOST_CORNERS = 300  # Each is evaluated. Annealing soon reaches those that lie between.


def corners(space: Space) -> Iterator[NSG]:
    """Yield the quasi-star, the quasi-complete graph and those between.

    With no size given, they are the complete split graphs, and cliques with pendant or isolated
    vertices.
    """
    counts = np.unique(np.linspace(0, space.largest_part, _MOST_CORNERS).astype(int)).tolist()
    family = _corners_of_any_size if space.n_edges is None else _corners_of_one_size
    for bits in family(space, counts):
        yield _nsg(bits, space)


def even(space: Space, count: int, rng: np.random.Generator) -> Iterator[NSG]:
    """Yield NSGs with equal cliques and equal co-cliques, from two cells to the most that fit."""
    order = space.largest_part + 1
    pairs = max(math.comb(order, 2), 1)
    density = 0.5 if space.n_edges is None else space.excess / pairs
    most_levels = max(order * min(density, 1 - density), 1)  # A level needs a 0 and a 1.
    for levels in np.linspace(1, most_levels**0.5, count) ** 2:
        place_in_level = (np.arange(order) + 0.5) * round(levels) / order % 1
        bits = (place_in_level > 1 - density).astype(np.int64)
        if space.n_edges is not None:
            resize(bits, space.excess, rng)
        yield _nsg(bits, space)


def _corners_of_any_size(space: Space, counts: list[int]) -> Iterator[_Bits]:
    for count in counts:
        yield _largest_parts(space, count)
        smallest_parts = _no_parts(space)
        smallest_parts[1 : count + 1] = 1
        yield smallest_parts


def _corners_of_one_size(space: Space, counts: list[int]) -> Iterator[_Bits]:
    """Take so many of the largest parts, and the rest of the edges from the smallest."""
    for count in counts:
        bits = _largest_parts(space, count)
        left = space.excess - int(np.flatnonzero(bits).sum())
        if left < 0:
            break
        # The parts from 1 to this are the fewest that add up to more than is left.
        last = (math.isqrt(8 * left + 1) + 1) // 2
        bits[1 : last + 1] = 1
        if last <= space.largest_part - count:
            surplus = math.comb(last + 1, 2) - left
            bits[surplus] = 0
        yield bits
    yield _quasi_star(space)


def _quasi_star(space: Space) -> _Bits:
    """Take each part that still fits, from the largest."""
    bits = _no_parts(space)
    left = space.excess
    for part in range(space.largest_part, 0, -1):
        if part <= left:
            bits[part] = 1
            left -= part
    return bits


def _largest_parts(space: Space, count: int) -> _Bits:
    bits = _no_parts(space)
    bits[len(bits) - count :] = 1
    return bits


def _no_parts(space: Space) -> _Bits:
    return np.zeros(space.largest_part + 1, dtype=np.int64)


def _nsg(bits: _Bits, space: Space) -> NSG:
    apex = [1] if space.connected else []
    return NSG.from_creation_sequence(bits.tolist() + apex)
