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
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import WIDTH, fill, load, store, total
from nsgkit.runtime import serial_blas

Floats = NDArray[np.float64]

_HEADER = 3
_NEGLIGIBLE = 1e-10
_TOLERANCE = 1e-8
_HEAD, _NODES = 64, 16
_ANGLES = np.pi * (np.arange(_NODES) + 0.5) / _NODES
_FIRST_NODES = _HEAD * (1.5 + 0.5 * np.cos(_ANGLES))


def walk_kernel(columns: list[Floats], length: int) -> nsgkit.DistanceKernel:
    """Pack the network's sorted columns, for walks of up to `length` steps.

    After a header comes a table with a row for each rank, of running sums down the columns, and
    a last row of running sums of their squared norms. Columns that are not held count as zero.
    """
    norms = np.cumsum([np.square(column).sum() for column in columns])
    columns = [*columns[:_HEAD], *_condensed(columns)]
    n_vertices, held = len(columns[0]), len(columns)
    data = np.zeros(_HEADER + (n_vertices + 2) * held + WIDTH)
    data[:_HEADER] = n_vertices, held, length
    table = running_sums(data)
    for first in range(0, held, WIDTH):  # Whole cache lines at a time.
        table[1:, first : first + WIDTH] = np.cumsum(columns[first : first + WIDTH], axis=1).T
    data[-WIDTH - held : -WIDTH] = np.append(norms[:_HEAD], norms[[-1] * (held - _HEAD)])
    return nsgkit.DistanceKernel(_walk, data, work_size=held + WIDTH, work_per_cell=3)


def _condensed(columns: list[Floats]) -> Iterator[Floats]:
    """Yield the sums that stand for the later columns, by Chebyshev interpolation."""
    first, degrees = _HEAD, np.arange(_NODES)
    from_values = np.cos(np.outer(_ANGLES, degrees)) * np.where(degrees, 2, 1) / _NODES
    while block := columns[first : 2 * first]:
        angles = np.arccos(2 * np.arange(len(block)) / first - 1)
        with serial_blas():
            sums = from_values @ np.cos(np.outer(degrees, angles)) @ np.array(block)
        yield from sums
        first *= 2


def running_sums(data: Floats) -> Floats:
    """Return the table of running sums in a kernel's data, as a view."""
    n_vertices, held = int(data[0]), int(data[1])
    return data[_HEADER : _HEADER + (n_vertices + 1) * held].reshape(-1, held)


@lean
def _walk(cells: NDArray[np.int64], limit: float, data: Floats, work: Floats) -> float:
    n_vertices, held, length = int(data[0]), int(data[1]), int(data[2])
    count, table = len(cells), data[_HEADER:]
    target_norms = table[(n_vertices + 1) * held :]
    if not count:
        return math.sqrt(target_norms[held - 1])
    sizes, walks, rows = work[:count], work[count : 2 * count], work[2 * count :].view(np.uint64)
    cliques = 0
    for level in range(count // 2):
        cliques += cells[2 * level + 1]
    low = high = middle = n_vertices - cliques
    for level in range(count // 2):  # Each cell's boundary, on its side away from the middle.
        low, high = low - cells[2 * level], high + cells[2 * level + 1]
        rows[2 * level], rows[2 * level + 1] = low * held, high * held
    for cell in range(count):
        sizes[cell], walks[cell] = cells[cell], 1.0
    places, scale = (rows, np.uint64(middle * held)), 1.0 / (high - low - 1)

    own, previous_norm, clique_sum = 0.0, float(high - low), float(cliques)
    for column in range(length):
        clique_sum, norm, overlap, cross = _step(
            sizes, walks, clique_sum, scale, places, table[min(column, held - 1) :]
        )
        own += norm - (2 * cross if column < held else 0.0)
        squared = own + target_norms[min(column, held - 1)]
        if squared > limit * limit * (1 + 1e-9):
            return math.sqrt(squared)
        # Once a column is a multiple of the last, it is the Perron vector, and so are the rest.
        ratio = overlap / previous_norm
        residual = norm - ratio * overlap  # Squared. It errs only where it meets later columns.
        at_stake = residual * (norm + target_norms[held - 1] + own - squared)
        settled = residual < 4e-15 * norm + _NEGLIGIBLE**2 or column + 1 == _HEAD < held
        if settled or at_stake < (_TOLERANCE * squared) ** 2:
            own += norm * geometric_sum(ratio * ratio, length - 1 - column)
            powers = work[3 * count :]
            used = _powers(ratio, column, held, _NEGLIGIBLE / walks[-1], powers)
            own -= 2 * _tail(walks, powers, used, places, table[column + 1 :])
            break
        previous_norm = norm
    return math.sqrt(max(own + target_norms[held - 1], 0.0))


@inline
def _step(
    sizes: Floats, walks: Floats, clique_sum: float, scale: float, places: Any, column: Floats
) -> tuple[float, float, float, float]:
    """Advance `walks` by one step, as two running sums over the cells.

    Return the new sum over the cliques, and the new column's inner products with itself, with
    the old one and with the network's.
    """
    rows, middle = places
    later_cliques = joined = clique_sum
    low = high = column[middle]
    clique_sum = norm = overlap = cross = 0.0
    for level in range(len(sizes) // 2):
        co, cl = np.uint64(2 * level), np.uint64(2 * level + 1)
        old_co, old_cl = sizes[co] * walks[co], sizes[cl] * walks[cl]
        joined += old_co
        new_co, new_cl = later_cliques * scale, (joined - walks[cl]) * scale
        later_cliques -= old_cl
        walks[co], walks[cl] = new_co, new_cl
        clique_sum += sizes[cl] * new_cl
        norm += sizes[co] * new_co * new_co + sizes[cl] * new_cl * new_cl
        overlap += old_co * new_co + old_cl * new_cl
        lower, higher = column[rows[co]], column[rows[cl]]
        cross += new_co * (low - lower) + new_cl * (higher - high)
        low, high = lower, higher
    return clique_sum, norm, overlap, cross


@inline
def _powers(ratio: float, column: int, held: int, least: float, out: Floats) -> int:
    """Write the power of `ratio` that takes `column` to each later one, and count those of use."""
    power, used, exact = ratio, 0, min(held, _HEAD) - 1 - column
    while used < exact and power > least:
        out[used] = power
        power, used = power * ratio, used + 1
    if held > _HEAD and power > least:
        rate = math.log(ratio)
        for node in range(_NODES):
            out[used + node] = math.exp(rate * (_FIRST_NODES[node] - column))
        used, behind = used + _NODES, math.exp(rate * column)
        while used < held - 1 - column and out[used - 1] > least:
            for node in range(used, used + _NODES):  # Each block's nodes are twice the last's.
                out[node] = out[node - _NODES] * out[node - _NODES] * behind
            used += _NODES
    store(out, used, fill(0.0))
    return used


@inline
def _tail(walks: Floats, powers: Floats, used: int, places: Any, columns: Floats) -> float:
    """Return the cross term of the remaining columns, which are `walks` times each power."""
    rows, middle = places
    cross = fill(0.0)
    for first in range(0, used, WIDTH):
        low = high = load(columns, int(middle) + first)
        cocliques = cliques = fill(0.0)
        for level in range(len(walks) // 2):
            co, cl = np.uint64(2 * level), np.uint64(2 * level + 1)
            lower = load(columns, int(rows[co]) + first)
            higher = load(columns, int(rows[cl]) + first)
            cocliques = cocliques + walks[co] * (low - lower)
            cliques = cliques + walks[cl] * (higher - high)
            low, high = lower, higher
        cross = cross + (cocliques + cliques) * load(powers, first)
    return float(total(cross))


@inline
def geometric_sum(ratio: float, terms: int) -> float:
    """Return ratio + ratio^2 + ... to so many terms, for a ratio from 0 to 1."""
    if ratio >= 1:
        return float(terms)
    unreached = 1.0 if terms * (1 - ratio) > 40 else -math.expm1(terms * math.log(ratio + 1e-300))
    return ratio * unreached / (1 - ratio)
