"""Index kernels as the energy of a search.

A search passes its kernel one array of floats. So each index goes into that array with the address
of its machine code, and one cached kernel serves every choice of indices.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numba.extending import is_jitted
from numpy.typing import NDArray

from nsgkit.indices import calls
from nsgkit.kernels import inline, jit, pointers
from nsgkit.strategies import DistanceKernel, Index
from nsgkit.strategies.index import NSGView
from nsgkit.strategies.trials import EVALUATE, check_closed_forms, checked_kernel

_Floats = NDArray[np.float64]

_call = pointers.caller(EVALUATE)

# The data begin with a header. Each index then has a record: some fields, and its own data.
_ORDER, _ALL_WORK_SIZE, _ALL_WORK_PER_CELL, _HEADER = range(4)
_ADDRESS, _TARGET, _SCALE, _WORK_SIZE, _WORK_PER_CELL, _LENGTH, _FIELDS = range(7)

_VIEW_PER_CELL = 2  # The work array begins with each cell's size and degree.


def index_error_kernel(
    indices: Sequence[Index], targets: Sequence[float], scales: Sequence[float], n_vertices: int
) -> DistanceKernel | None:
    """Compile the root of the sum of (scale (index - target))^2; None if an index has no kernel.

    Where an index is nan, the distance is inf.

    Examples:
        >>> wiener = nsgkit.current_registry().create("index", "wiener")
        >>> kernel = nsgkit.index_error_kernel([wiener], targets=[20], scales=[1], n_vertices=6)
        >>> kernel(nsgkit.NSG([5, 1]))  # The star's Wiener index is 25.
        5.0
    """
    for index in indices:
        check_closed_forms(index)
    return _link(_errors, list(zip(indices, targets, scales, strict=True)), n_vertices)


def signed_kernel(index: Index, sign: int, n_vertices: int) -> DistanceKernel | None:
    """Compile an index times a sign, as `signed` computes it; None if it has no kernel."""
    return _link(signed, [(index, 0, sign)], n_vertices)


def _link(
    function: Any, terms: list[tuple[Index, float, float]], n_vertices: int
) -> DistanceKernel | None:
    records = []
    for index, target, scale in terms:
        kernel = calls.kernel(index, n_vertices)
        if not (kernel and is_jitted(kernel.function) and is_jitted(function)):
            return None
        kernel = checked_kernel(index, kernel, [n_vertices - 1, 1] if n_vertices > 1 else [])
        address = pointers.address(kernel.function, EVALUATE)
        sizes = kernel.work_size, kernel.work_per_cell, len(kernel.data)
        records.append(np.concatenate([[address, target, scale, *sizes], kernel.data]))
    # Those that need least are the likeliest to be quick, and may spare a step the others.
    records.sort(key=lambda record: (record[_WORK_PER_CELL], record[_LENGTH]))
    size = int(sum(record[_WORK_SIZE] for record in records))
    per_cell = int(sum(record[_WORK_PER_CELL] for record in records)) + _VIEW_PER_CELL
    data = np.concatenate([[n_vertices, size, per_cell], *records])
    return DistanceKernel(function, data, work_size=size, work_per_cell=per_cell)


@jit
def _errors(cells: NDArray[np.int64], limit: float, data: _Floats, work: _Floats) -> float:
    data = pointers.borrow(data)
    work = pointers.borrow(work)
    nsg, room = _view(cells, data, work)
    distance = 0.0
    record = data[_HEADER:]
    spare = work[_VIEW_PER_CELL * room :]
    while len(record) and distance <= limit:
        needed = int(record[_WORK_SIZE] + record[_WORK_PER_CELL] * room)
        distance = math.hypot(distance, _term(nsg, record, spare[:needed]))
        spare = spare[needed:]
        record = record[_FIELDS + int(record[_LENGTH]) :]
    return math.inf if math.isnan(distance) else distance


@inline
def signed(cells: NDArray[np.int64], limit: float, data: _Floats, work: _Floats) -> float:
    """Return the only index times its sign. It may be nan, which no chain accepts."""
    data = pointers.borrow(data)
    work = pointers.borrow(work)
    nsg, room = _view(cells, data, work)
    return _term(nsg, data[_HEADER:], work[_VIEW_PER_CELL * room :])


@inline
def _view(cells: NDArray[np.int64], data: _Floats, work: _Floats) -> tuple[NSGView, int]:
    """Lay out an NSG at the start of `work`, and say how many cells `work` has room for."""
    count = len(cells)
    room = int((len(work) - data[_ALL_WORK_SIZE]) / data[_ALL_WORK_PER_CELL])
    sizes = work[:count]
    degrees = work[room : room + count]
    joined = later_cliques = degree_sum = 0.0
    for cell in range(np.uint64(count)):
        sizes[cell] = cells[cell]
        joined += sizes[cell]
    left = joined
    for level in range(np.uint64(count // 2)):
        clique = np.uint64(count - 1 - 2 * np.int64(level))
        coclique = clique - np.uint64(1)
        degrees[clique] = left - 1 + later_cliques
        later_cliques += sizes[clique]
        degrees[coclique] = later_cliques
        degree_sum += sizes[clique] * degrees[clique] + sizes[coclique] * later_cliques
        left -= sizes[clique] + sizes[coclique]
    n = data[_ORDER]
    return NSGView(sizes, degrees, n, degree_sum / 2, n - joined), room


@inline
def _term(nsg: NSGView, record: _Floats, work: _Floats) -> float:
    own = record[_FIELDS : _FIELDS + int(record[_LENGTH])]
    value: float = _call(int(record[_ADDRESS]), nsg, own, work)
    return float(record[_SCALE] * (value - record[_TARGET]))
