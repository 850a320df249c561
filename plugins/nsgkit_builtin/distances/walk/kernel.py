"""The walk distance in time that depends on the cells alone.

All vertices of a cell have the same row of the NSG's walk matrix, and the cells sort by degree:
isolated vertices, the co-cliques from last to first, then the cliques from first to last. So a
cell of a vertices with the entry w adds w (a w - 2 s) to the squared distance, where s sums the
network's column over the same rows: the difference of two running sums.

After the first 64 columns, an NSG's column j is one vector times ratio^j. From j = L to 2L, that
power is a polynomial of degree 15 in j, to within 1e-12. So 16 weighted sums of the network's
columns, one for each node of the interpolation, stand for all L of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import WIDTH, fill, load, store, total
from nsgkit.runtime import serial_blas

Floats = NDArray[np.float64]

_ORDER, _HELD, _LENGTH, _HEADER = range(4)  # The first entries of the data.

_HEAD = 64  # So many columns are held as they are.
_NODES = 16  # So many sums stand for each later block.
_ANGLES = np.pi * (np.arange(_NODES) + 0.5) / _NODES
_FIRST_NODES = _HEAD * (1.5 + 0.5 * np.cos(_ANGLES))

_NEGLIGIBLE = 1e-10  # An entry this small changes no distance that a double can hold.
_TOLERANCE = 1e-8  # The relative error that a search may have in a squared distance.
_ROUNDING = 4e-15  # Of a squared norm.
_LIMIT_MARGIN = 1 + 1e-9  # So that a bound is still above the limit when its root is rounded.
_VANISHED = 40  # e to minus this power is lost beside 1.
_TINY = 1e-300  # It keeps a logarithm finite.


class _Cells(NamedTuple):
    """An NSG, as the scratch array holds it."""

    sizes: Floats
    walks: Floats  # Each cell's entry in the latest column.
    rows: NDArray[np.uint64]  # Where the table has each cell's border, away from the middle.
    middle: np.uint64  # Where it has the border between the co-cliques and the cliques.
    scale: float  # 1 / the greatest degree.


def walk_kernel(columns: list[Floats], length: int) -> nsgkit.DistanceKernel:
    """Pack the network's sorted columns, for walks of up to `length` steps.

    After a header comes a table with a row for each rank, of running sums down the columns, and
    a last row of running sums of their squared norms. Columns that are not held count as zero.
    """
    norms = np.cumsum([np.square(column).sum() for column in columns])
    columns = [*columns[:_HEAD], *_condensed(columns)]
    n_vertices = len(columns[0])
    held = len(columns)
    data = np.zeros(_HEADER + (n_vertices + 2) * held + WIDTH)
    data[:_HEADER] = n_vertices, held, length
    table = running_sums(data)
    for first in range(0, held, WIDTH):  # Whole cache lines at a time.
        table[1:, first : first + WIDTH] = np.cumsum(columns[first : first + WIDTH], axis=1).T
    last_row = data[-WIDTH - held : -WIDTH]
    last_row[:_HEAD] = norms[:_HEAD]
    last_row[_HEAD:] = norms[-1]
    return nsgkit.DistanceKernel(_walk, data, work_size=held + WIDTH, work_per_cell=3)


def _condensed(columns: list[Floats]) -> Iterator[Floats]:
    """Yield the sums that stand for the later columns, by Chebyshev interpolation."""
    degrees = np.arange(_NODES)
    from_values = np.cos(np.outer(_ANGLES, degrees)) * np.where(degrees, 2, 1) / _NODES
    first = _HEAD
    while first < len(columns):
        block = np.array(columns[first : 2 * first])
        angles = np.arccos(2 * np.arange(len(block)) / first - 1)
        with serial_blas():
            sums = from_values @ np.cos(np.outer(degrees, angles)) @ block
        yield from sums
        first *= 2


def running_sums(data: Floats) -> Floats:
    """Return the table of running sums in a kernel's data, as a view."""
    n_rows = int(data[_ORDER]) + 1
    return data[_HEADER : _HEADER + n_rows * int(data[_HELD])].reshape(n_rows, -1)


@lean
def _walk(cells: NDArray[np.int64], limit: float, data: Floats, work: Floats) -> float:
    """Go column by column, until the NSG's have settled into multiples of its Perron vector.

    With no limit to search under, it goes through the whole head, and gives twelve digits.
    """
    n_vertices = int(data[_ORDER])
    held = int(data[_HELD])
    length = int(data[_LENGTH])
    table = data[_HEADER:]
    target_norms = table[(n_vertices + 1) * held :]
    target_norm = target_norms[held - 1]
    if not len(cells):
        return math.sqrt(target_norm)
    nsg, clique_sum, previous_norm = _lay_out(cells, n_vertices, held, work)

    own = 0.0  # The terms of the squared distance that involve the NSG.
    for column in range(length):
        last_held = min(column, held - 1)
        clique_sum, norm, overlap, cross = _step(nsg, clique_sum, table[last_held:])
        own += norm - (2 * cross if column < held else 0.0)
        squared = own + target_norms[last_held]
        if squared > limit * limit * _LIMIT_MARGIN:
            return math.sqrt(squared)

        # What is no multiple of the last column errs only where it meets later columns.
        ratio = overlap / previous_norm
        squared_residual = norm - ratio * overlap
        at_stake = squared_residual * (norm + target_norm - target_norms[last_held])
        is_settled = squared_residual < _ROUNDING * norm + _NEGLIGIBLE**2
        is_near_enough = is_settled or at_stake < (_TOLERANCE * squared) ** 2
        may_stop = limit < math.inf or column + 1 >= held
        if (is_near_enough and may_stop) or column + 1 == _HEAD < held:
            own += norm * geometric_sum(ratio * ratio, length - 1 - column)
            powers = work[3 * len(cells) :]
            used = _powers(ratio, column, held, _NEGLIGIBLE / nsg.walks[-1], powers)
            own -= 2 * _tail(nsg, powers, used, table[column + 1 :])
            break
        previous_norm = norm
    return math.sqrt(max(own + target_norm, 0.0))


@inline
def _lay_out(
    cells: NDArray[np.int64], n_vertices: int, held: int, work: Floats
) -> tuple[_Cells, float, float]:
    """Start from a column of ones. Also return its sum over the cliques, and its squared norm."""
    count = len(cells)
    sizes = work[:count]
    walks = work[count : 2 * count]
    rows = work[2 * count :].view(np.uint64)
    for cell in range(count):
        sizes[cell] = cells[cell]
        walks[cell] = 1.0
    cliques = 0
    for level in range(count // 2):
        cliques += cells[2 * level + 1]
    low = high = middle = n_vertices - cliques
    for level in range(count // 2):
        low -= cells[2 * level]
        high += cells[2 * level + 1]
        rows[2 * level] = low * held
        rows[2 * level + 1] = high * held
    joined = float(high - low)
    nsg = _Cells(sizes, walks, rows, np.uint64(middle * held), 1.0 / (joined - 1))
    return nsg, float(cliques), joined


@inline
def _step(nsg: _Cells, clique_sum: float, column: Floats) -> tuple[float, float, float, float]:
    """Advance the walks by one step, as two running sums over the cells.

    Return the new sum over the cliques, and the new column's inner products with itself, with
    the old one and with the network's.
    """
    sizes, walks, rows, middle, scale = nsg
    later_cliques = joined = clique_sum
    low = high = column[middle]
    clique_sum = norm = overlap = cross = 0.0
    for level in range(len(sizes) // 2):
        coclique = np.uint64(2 * level)
        clique = np.uint64(2 * level + 1)
        coclique_total = sizes[coclique] * walks[coclique]
        clique_total = sizes[clique] * walks[clique]
        joined += coclique_total
        of_coclique = later_cliques * scale
        of_clique = (joined - walks[clique]) * scale
        later_cliques -= clique_total
        walks[coclique] = of_coclique
        walks[clique] = of_clique

        clique_sum += sizes[clique] * of_clique
        norm += sizes[coclique] * of_coclique * of_coclique + sizes[clique] * of_clique * of_clique
        overlap += coclique_total * of_coclique + clique_total * of_clique
        lower = column[rows[coclique]]
        higher = column[rows[clique]]
        cross += of_coclique * (low - lower) + of_clique * (higher - high)
        low = lower
        high = higher
    return clique_sum, norm, overlap, cross


@inline
def _powers(ratio: float, column: int, held: int, least: float, out: Floats) -> int:
    """Write the power of `ratio` that takes `column` to each later one, and count those of use."""
    left_in_head = min(held, _HEAD) - 1 - column
    power = ratio
    used = 0
    while used < left_in_head and power > least:
        out[used] = power
        power *= ratio
        used += 1
    if held > _HEAD and power > least:
        rate = math.log(ratio)
        for node in range(_NODES):
            out[used + node] = math.exp(rate * (_FIRST_NODES[node] - column))
        used += _NODES
        behind = math.exp(rate * column)
        while used < held - 1 - column and out[used - 1] > least:
            for node in range(used, used + _NODES):  # Each block's nodes are twice the last's.
                out[node] = out[node - _NODES] * out[node - _NODES] * behind
            used += _NODES
    store(out, used, fill(0.0))
    return used


@inline
def _tail(nsg: _Cells, powers: Floats, used: int, columns: Floats) -> float:
    """Return the cross term of the remaining columns, which are the walks times each power."""
    cross = fill(0.0)
    for first in range(0, used, WIDTH):
        low = high = load(columns, int(nsg.middle) + first)
        of_cocliques = of_cliques = fill(0.0)
        for level in range(len(nsg.walks) // 2):
            coclique = np.uint64(2 * level)
            clique = np.uint64(2 * level + 1)
            lower = load(columns, int(nsg.rows[coclique]) + first)
            higher = load(columns, int(nsg.rows[clique]) + first)
            of_cocliques = of_cocliques + nsg.walks[coclique] * (low - lower)
            of_cliques = of_cliques + nsg.walks[clique] * (higher - high)
            low = lower
            high = higher
        cross = cross + (of_cocliques + of_cliques) * load(powers, first)
    return float(total(cross))


@inline
def geometric_sum(ratio: float, terms: int) -> float:
    """Return ratio + ratio^2 + ... to so many terms, for a ratio from 0 to 1."""
    if ratio >= 1:
        return float(terms)
    reached = 1.0  # That is 1 - ratio^terms.
    if terms * (1 - ratio) <= _VANISHED:
        reached = -math.expm1(terms * math.log(ratio + _TINY))
    return ratio * reached / (1 - ratio)
