"""The walk distance in time that depends on the cells alone.

All vertices of a cell have the same row of the NSG's walk matrix, and the cells sort by degree:
isolated vertices, the co-cliques from last to first, then the cliques from first to last. So a
cell of a vertices with the entry w adds w (a w - 2 s) to the squared distance, where s sums the
network's column over the same rows: the difference of two running sums.

An NSG's columns soon *settle* into one vector times ratio^j, so all the later ones meet the
network's in one pass. If the network has many, a few sums stand for them: see `condensing`.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import WIDTH, all_set, fill, load, total, where
from nsgkit_builtin.distances.walk import segments
from nsgkit_builtin.distances.walk.condensing import condensed

Floats = NDArray[np.float64]

_ORDER, _LENGTH, _HELD, _WIDE, _HEADER = range(5)  # The first entries of the data.

_SETTLED = 64  # After so many columns, an NSG's have settled to twelve digits.
_HEAD = 16  # Most settle well enough for a search within so many, which are not condensed.
_CONDENSING_ERROR = 1e-9  # In a power of the ratio.

_NEGLIGIBLE = 1e-10  # An entry this small changes no distance that a double can hold.
_FADED = 1e-40  # A column with this squared norm is lost beside any other, and may yet underflow.
_TOLERANCE = 1e-8  # The relative error that a search may have in a squared distance.
_ROUNDING = 4e-15  # Of a squared norm.
_LIMIT_MARGIN = 1 + 1e-9  # So that a bound is still above the limit when its root is rounded.
_VANISHED = 40  # e to minus this power is lost beside 1.
_TINY = 1e-300  # It keeps a logarithm finite.


def walk_kernel(columns: list[Floats], length: int) -> nsgkit.DistanceKernel:
    """Pack the network's sorted columns, for walks of up to `length` steps.

    After a header comes a table with a row for each rank, of running sums down the columns. Any
    condensed copy of the columns lies beside them. Then come a row of their running squared norms,
    and a row of their numbers. Columns that are not held count as zero.
    """
    n_vertices = len(columns[0])
    held = len(columns)
    copy = {}
    if held > _SETTLED:
        copy = dict(enumerate(columns[:_HEAD])) | condensed(columns, _HEAD, _CONDENSING_ERROR)
    both = [*columns, *copy.values()]
    wide = len(both)

    data = np.zeros(_HEADER + (n_vertices + 3) * wide + WIDTH)
    data[:_HEADER] = n_vertices, length, held, wide
    table = running_sums(data)
    for first in range(0, wide, WIDTH):  # Whole cache lines at a time.
        table[1:, first : first + WIDTH] = np.cumsum(both[first : first + WIDTH], axis=1).T
    norms, numbers = data[_HEADER + table.size : -WIDTH].reshape(2, wide)
    norms[:held] = np.cumsum([np.square(column).sum() for column in columns])
    numbers.view(np.int64)[:] = [*range(held), *copy]
    return nsgkit.DistanceKernel(
        _walk, data, work_size=segments.WORK_SIZE, work_per_cell=segments.WORK_PER_CELL
    )


def running_sums(data: Floats) -> Floats:
    """Return the table of running sums in a kernel's data, as a view."""
    n_rows = int(data[_ORDER]) + 1
    return data[_HEADER : _HEADER + n_rows * int(data[_WIDE])].reshape(n_rows, -1)


@lean
def _walk(cells: NDArray[np.int64], limit: float, data: Floats, work: Floats) -> float:
    """Go column by column, until the NSG's have settled into multiples of its Perron vector.

    With no limit to search under, it goes on for longer, and gives twelve digits.
    """
    n_vertices = int(data[_ORDER])
    length = int(data[_LENGTH])
    held = int(data[_HELD])
    wide = int(data[_WIDE])
    table = data[_HEADER:]
    target_norms = table[(n_vertices + 1) * wide :]
    target_norm = target_norms[held - 1]
    if not len(cells):
        return math.sqrt(target_norm)
    nsg = segments.lay_out(cells, n_vertices, wide, work)
    shares = segments.start(nsg)
    previous_norm = nsg.degree + 1

    own = 0.0  # The terms of the squared distance that involve the NSG.
    for column in range(length):
        last_held = min(column, held - 1)
        shares, norm, overlap, cross = segments.step(nsg, shares, table[last_held:])
        own += norm - (2 * cross if column < held else 0.0)
        squared = own + target_norms[last_held]
        if squared > limit * limit * _LIMIT_MARGIN:
            return math.sqrt(squared)

        # What is no multiple of the last column errs only where it meets later columns.
        ratio = overlap / previous_norm
        squared_residual = norm - ratio * overlap
        at_stake = squared_residual * (norm + target_norm - target_norms[last_held])
        is_settled = squared_residual < _ROUNDING * norm + _NEGLIGIBLE**2
        if limit < math.inf:
            may_stop = is_settled or at_stake < (_TOLERANCE * squared) ** 2
        else:  # Rounding hides a residual that is too large for the network's columns to meet.
            may_stop = is_settled and column + 1 >= held
        if may_stop or column + 1 >= _SETTLED or norm < _FADED:
            own += norm * geometric_sum(ratio * ratio, length - 1 - column)
            own -= 2 * _tail(nsg, column, ratio, norm, data)
            break
        previous_norm = norm
    return math.sqrt(max(own + target_norm, 0.0))


@inline
def _tail(nsg: segments.Segments, column: int, ratio: float, norm: float, data: Floats) -> float:
    """Return the cross term of the columns after this one, which are its multiples."""
    held = int(data[_HELD])
    wide = int(data[_WIDE])
    table = data[_HEADER:]
    numbers = table[(int(data[_ORDER]) + 2) * wide :].view(np.int64)
    start, stop = 0, held
    if held < wide and column < _HEAD:
        start, stop = held, wide
    cross = fill(0.0)
    for first in range(start + column + 1, stop, WIDTH):
        powers = _powers(ratio, load(numbers, first) - column, held)
        if all_set(powers * powers * norm < _NEGLIGIBLE**2):
            break
        cross = cross + powers * segments.products(nsg, table[first:])
    return float(total(cross))


@inline
def _powers(ratio: float, exponents: Any, most: int) -> Any:
    """Raise the ratio to whole exponents, bit by bit. One below 1 gives 0: it lies past the end."""
    powers = where(fill(0) < exponents, fill(1.0), fill(0.0))
    bit = 1
    while bit < most:
        powers = where(fill(0) < (exponents & bit), powers * ratio, powers)
        ratio *= ratio
        bit *= 2
    return powers


@inline
def geometric_sum(ratio: float, terms: int) -> float:
    """Return ratio + ratio^2 + ... to so many terms, for a ratio from 0 to 1."""
    if ratio >= 1:
        return float(terms)
    reached = 1.0  # That is 1 - ratio^terms.
    if terms * (1 - ratio) <= _VANISHED:
        reached = -math.expm1(terms * math.log(ratio + _TINY))
    return ratio * reached / (1 - ratio)
