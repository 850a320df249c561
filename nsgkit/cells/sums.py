"""One kernel for a weighted sum of distances' kernels."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.arrays import Cells
from nsgkit.cells.callouts import calls_out
from nsgkit.kernels import lean
from nsgkit.kernels.pointers import address, caller
from nsgkit.strategies import DistanceKernel
from nsgkit.strategies.trials import MEASURE

_Floats = NDArray[np.float64]

# The data begin with the two sizes of the whole work array. Each term then has these fields,
# followed by its own data.
_ALL_WORK_SIZE, _ALL_WORK_PER_CELL, _FIRST_TERM = range(3)
_ADDRESS, _FACTOR, _WORK_SIZE, _WORK_PER_CELL, _LENGTH, _FIELDS = range(6)

_call_measure = caller(MEASURE)


def sum_kernel(terms: Sequence[tuple[DistanceKernel, float]]) -> DistanceKernel:
    """Add up compiled kernels, each times its factor. Those that look cheapest go first."""
    kernels = [kernel for kernel, _ in terms]
    work_size = sum(kernel.work_size for kernel in kernels)
    work_per_cell = sum(kernel.work_per_cell for kernel in kernels)
    data: list[Sequence[float] | _Floats] = [[work_size, work_per_cell]]
    for kernel, factor in sorted(terms, key=lambda term: _cost(term[0])):
        where = address(kernel.function, MEASURE)
        data.append([where, factor, kernel.work_size, kernel.work_per_cell, len(kernel.data)])
        data.append(kernel.data)
    return DistanceKernel(
        _sum,
        np.concatenate(data),
        work_size=work_size,
        work_per_cell=work_per_cell,
        quadratic=any(kernel.quadratic for kernel in kernels),
    )


def _cost(kernel: DistanceKernel) -> tuple[bool, bool, int]:
    return calls_out(kernel), kernel.quadratic, kernel.work_per_cell


@lean
def _sum(cells: Cells, limit: float, data: _Floats, work: _Floats) -> float:
    """No term is negative, so each may give up at what the earlier ones have left of the limit."""
    room = (len(work) - data[_ALL_WORK_SIZE]) // max(data[_ALL_WORK_PER_CELL], 1.0)
    total = 0.0
    place = _FIRST_TERM
    used = 0
    while place < len(data) and total <= limit:
        term = data[place:]
        own_data = term[_FIELDS : _FIELDS + int(term[_LENGTH])]
        own_work = work[used : used + int(term[_WORK_SIZE] + term[_WORK_PER_CELL] * room)]
        own_limit = (limit - total) / term[_FACTOR] if total < np.inf else np.inf
        value = _call_measure(int(term[_ADDRESS]), cells, own_limit, own_data, own_work)
        if value < 0:
            raise ValueError("a term of the sum is negative")
        total += term[_FACTOR] * value
        if value > own_limit:  # It may be only a bound, which rounding must not make acceptable.
            return float(max(total, np.nextafter(limit, np.inf)))
        place += _FIELDS + len(own_data)
        used += len(own_work)
    return total
