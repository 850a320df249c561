"""An NSG's walks, a column at a time, and their products with the network's.

A step of the walks is two running sums over the levels, each waiting for the last. So the levels
are cut into a *segment* for each lane, and each segment starts from the totals of the others.
A *tier* holds one level of every segment. Empty levels fill up the last segments.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline
from nsgkit.kernels.lanes import (
    HALF_WIDTH,
    earlier_totals,
    fill,
    fill_half,
    gather,
    load,
    load_half,
    store,
    total,
)

_Floats = NDArray[np.float64]

# A tier has a row of lanes for each of these. One more tier comes first, with the borders at
# which the segments start.
_TIER = 6 * HALF_WIDTH
(
    _COCLIQUE_WEIGHT,  # The cell's size, times the scale.
    _CLIQUE_WEIGHT,
    _COCLIQUE_WALKS,  # The cell's entry in the latest column.
    _CLIQUE_WALKS,
    _LOW,  # Where the table has the co-clique's border with the cells of lower degree,
    _HIGH,  # and the clique's with those of higher.
) = range(0, _TIER, HALF_WIDTH)

WORK_SIZE = 2 * _TIER
WORK_PER_CELL = _TIER // (2 * HALF_WIDTH)


class Segments(NamedTuple):
    """An NSG, as the scratch array holds it."""

    floats: _Floats
    integers: NDArray[np.int64]  # The same memory.
    levels: int
    end: int  # Of the last tier.
    degree: float  # The greatest, which is 1 / the scale.


@inline
def lay_out(cells: NDArray[np.int64], n_vertices: int, wide: int, work: _Floats) -> Segments:
    """Write the weights and the borders, for a table whose rows are `wide` long."""
    integers = work.view(np.int64)
    levels = len(cells) // 2
    end = _TIER * (1 + (levels + HALF_WIDTH - 1) // HALF_WIDTH)
    cocliques = cliques = 0
    for level in range(levels):
        cocliques += cells[2 * level]
        cliques += cells[2 * level + 1]
    degree = cocliques + cliques - 1.0
    scale = 1 / degree

    low = high = n_vertices - cliques
    cell = 0
    for lane in range(HALF_WIDTH):
        integers[_LOW + lane] = low * wide
        integers[_HIGH + lane] = high * wide
        for place in range(_TIER + lane, end, _TIER):
            coclique = clique = 0
            if cell < len(cells):
                coclique = cells[np.uint64(cell)]
                clique = cells[np.uint64(cell + 1)]
            cell += 2
            low -= coclique
            high += clique
            at = np.uint32(place)
            work[at + _COCLIQUE_WEIGHT] = scale * coclique
            work[at + _CLIQUE_WEIGHT] = scale * clique
            integers[at + _LOW] = low * wide
            integers[at + _HIGH] = high * wide
    return Segments(work, integers, levels, end, degree)


@inline
def start(nsg: Segments) -> tuple[Any, Any]:
    """Begin with a column of ones, and return its shares.

    A cell's *share* of each neighbour's next entry is its weight times its own entry. These are
    summed over each segment's co-cliques, and over its cliques.
    """
    coclique_shares = clique_shares = fill_half(0.0)
    for at in range(_TIER, nsg.end, _TIER):
        store(nsg.floats, at + _COCLIQUE_WALKS, fill_half(1.0))
        store(nsg.floats, at + _CLIQUE_WALKS, fill_half(1.0))
        coclique_shares = coclique_shares + load_half(nsg.floats, at + _COCLIQUE_WEIGHT)
        clique_shares = clique_shares + load_half(nsg.floats, at + _CLIQUE_WEIGHT)
    return coclique_shares, clique_shares


@inline
def step(
    nsg: Segments, shares: tuple[Any, Any], column: _Floats
) -> tuple[tuple[Any, Any], float, float, float]:
    """Advance the walks by one step.

    Return the new column's shares, and its inner products with itself, with the old column and
    with the network's.
    """
    floats, integers, _, end, degree = nsg
    scale = 1 / degree
    coclique_shares, clique_shares = shares
    all_cliques = total(clique_shares)
    later_cliques = all_cliques - earlier_totals(clique_shares)
    joined = all_cliques + earlier_totals(coclique_shares)
    low = gather(column, load_half(integers, _LOW))
    high = gather(column, load_half(integers, _HIGH))
    coclique_shares = clique_shares = norm = overlap = cross = fill_half(0.0)
    for at in range(_TIER, end, _TIER):
        coclique_weight = load_half(floats, at + _COCLIQUE_WEIGHT)
        clique_weight = load_half(floats, at + _CLIQUE_WEIGHT)
        old_of_clique = load_half(floats, at + _CLIQUE_WALKS)
        old_coclique_share = coclique_weight * load_half(floats, at + _COCLIQUE_WALKS)
        old_clique_share = clique_weight * old_of_clique
        joined = joined + old_coclique_share
        of_coclique = later_cliques
        of_clique = joined - scale * old_of_clique
        later_cliques = later_cliques - old_clique_share
        store(floats, at + _COCLIQUE_WALKS, of_coclique)
        store(floats, at + _CLIQUE_WALKS, of_clique)

        coclique_share = coclique_weight * of_coclique
        clique_share = clique_weight * of_clique
        coclique_shares = coclique_shares + coclique_share
        clique_shares = clique_shares + clique_share
        norm = norm + coclique_share * of_coclique + clique_share * of_clique
        overlap = overlap + old_coclique_share * of_coclique + old_clique_share * of_clique
        lower = gather(column, load_half(integers, at + _LOW))
        higher = gather(column, load_half(integers, at + _HIGH))
        cross = cross + of_coclique * (low - lower) + of_clique * (higher - high)
        low = lower
        high = higher
    shares = coclique_shares, clique_shares
    return shares, degree * total(norm), degree * total(overlap), total(cross)


@inline
def products(nsg: Segments, columns: _Floats) -> Any:
    """Return the latest column's product with each of the network's next eight, as lanes."""
    floats, integers, levels, end, _ = nsg
    low = high = load(columns, integers[_LOW])
    of_cocliques = of_cliques = fill(0.0)
    place = _TIER
    for _ in range(levels):
        at = np.uint32(place)
        lower = load(columns, integers[at + _LOW])
        higher = load(columns, integers[at + _HIGH])
        of_cocliques = of_cocliques + floats[at + _COCLIQUE_WALKS] * (low - lower)
        of_cliques = of_cliques + floats[at + _CLIQUE_WALKS] * (higher - high)
        low = lower
        high = higher
        place += _TIER
        if place >= end:  # Go on with the next segment.
            place += _TIER + 1 - end
    return of_cocliques + of_cliques
