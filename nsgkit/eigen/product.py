"""The arithmetic of a Lanczos step, on blocks of vectors that are stored as panels.

A panel holds eight vectors, with a row for each vertex. A row fills one cache line, so a product
with the adjacency matrix reads all eight at once. A block has the shape (panels, vertices, 8), and
a square matrix that acts on it is cut into tiles of eight by eight. A lone vector has a panel and
tiles of width one, which stay in the cache for a graph eight times as large.
"""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import WIDTH, fill, load, prefetch, store

_Floats = NDArray[np.float64]
_Positions = NDArray[np.uint32]

BATCH_ROWS = 16
"""So many rows are worked on together: few enough for their arithmetic to overlap the reading."""

# A row that is asked for so far ahead has arrived from memory when it is needed.
_ARCS_AHEAD = 256
_ROWS_AHEAD = 32


@lean
def update(
    offsets: _Positions,
    neighbours: _Positions,
    current: _Floats,
    other: _Floats,
    factors: _Floats,
    multiply: bool,
    measure: bool,
    start: int,
    stop: int,
    batch: _Floats,
    products: _Floats,
) -> None:
    """Replace some rows of the block W by those of W F + V G, or of W F + A V if `multiply`.

    Args:
        offsets: Where each row of A starts in `neighbours`.
        neighbours: The columns of A's ones.
        current: The block V.
        other: The block W.
        factors: The tiles of F, and then those of G.
        multiply: Whether A V takes the place of V G.
        measure: Whether the inner products are wanted.
        start: The first row.
        stop: The row after the last.
        batch: Scratch space: a block of `BATCH_ROWS` rows.
        products: The tiles of V' W and W' W, to which the new rows' shares are added.
    """
    panels = len(current)
    for first in range(start, stop, BATCH_ROWS):
        count = min(BATCH_ROWS, stop - first)
        for q in range(panels):
            new = batch[q, :count]
            if multiply:
                _gather(offsets[first:], neighbours, current[q], new)
            else:
                _clear(new)
            for p in range(panels):
                _add_product(other[p, first:], factors[0, p, q], new)
                if not multiply:
                    _add_product(current[p, first:], factors[1, p, q], new)
        for q in range(panels):
            new = batch[q, :count]
            _copy(new, other[q, first:])
            for p in range(panels if measure else 0):
                _add_inner_products(current[p, first:], new, products[0, p, q])
                _add_inner_products(batch[p], new, products[1, p, q])


@lean
def update_one(
    offsets: _Positions,
    neighbours: _Positions,
    v: _Floats,
    w: _Floats,
    factors: _Floats,
    multiply: bool,
    start: int,
    stop: int,
    products: _Floats,
) -> None:
    """Do as `update`, where V and W are plain vectors."""
    of_other = factors[0]
    of_current = 0.0 if multiply else factors[1]
    cross = 0.0
    square = 0.0
    for row in range(np.uint64(start), np.uint64(stop)):
        new = of_other * w[row] + of_current * v[row]
        if multiply:
            for arc in range(offsets[row], offsets[row + np.uint64(1)]):
                prefetch(v, _neighbour_ahead(neighbours, arc))
                new += v[neighbours[arc]]
        w[row] = new
        cross += v[row] * new
        square += new * new
    products[0] += cross
    products[1] += square


@inline
def _gather(offsets: _Positions, neighbours: _Positions, panel: _Floats, out: _Floats) -> None:
    """Set each row of `out` to the sum of the panel's rows at that vertex's neighbours."""
    for row in range(len(out)):
        gathered = fill(0.0)
        for arc in range(offsets[row], offsets[row + 1]):
            prefetch(panel, _neighbour_ahead(neighbours, arc))
            gathered = gathered + load(panel, neighbours[arc])
        store(out, row, gathered)


@inline
def _neighbour_ahead(neighbours: _Positions, arc: int) -> int:
    last_arc = len(neighbours) - 1
    ahead = arc + _ARCS_AHEAD if arc + _ARCS_AHEAD < last_arc else last_arc
    vertex: int = neighbours[np.uint64(ahead)]
    return vertex


@inline
def _clear(rows: _Floats) -> None:
    for row in range(len(rows)):
        store(rows, row, fill(0.0))


@inline
def _copy(rows: _Floats, out: _Floats) -> None:
    for row in range(len(rows)):
        store(out, row, load(rows, row))


@inline
def _add_product(rows: _Floats, tile: _Floats, out: _Floats) -> None:
    """Add `rows` times `tile` to `out`, as far as that reaches."""
    upper = load(tile, 0), load(tile, 1), load(tile, 2), load(tile, 3)  # They stay in registers.
    lower = load(tile, 4), load(tile, 5), load(tile, 6), load(tile, 7)
    for row in range(len(out)):
        prefetch(rows, row + _ROWS_AHEAD)
        product = load(out, row)
        for k in range(4):
            product = product + rows[row, k] * upper[k] + rows[row, k + 4] * lower[k]
        store(out, row, product)


@inline
def _add_inner_products(left: _Floats, right: _Floats, tile: _Floats) -> None:
    """Add left' right to `tile`, as far as `right` reaches. Four sums at once hide the latency."""
    for k in range(0, WIDTH, 4):
        sum0 = sum1 = sum2 = sum3 = fill(0.0)
        for row in range(len(right)):
            lanes = load(right, row)
            sum0 = sum0 + left[row, k] * lanes
            sum1 = sum1 + left[row, k + 1] * lanes
            sum2 = sum2 + left[row, k + 2] * lanes
            sum3 = sum3 + left[row, k + 3] * lanes
        store(tile, k, load(tile, k) + sum0)
        store(tile, k + 1, load(tile, k + 1) + sum1)
        store(tile, k + 2, load(tile, k + 2) + sum2)
        store(tile, k + 3, load(tile, k + 3) + sum3)
