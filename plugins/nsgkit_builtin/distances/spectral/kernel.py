"""The spectral distance in time that depends on the cells alone.

An NSG with h levels and kappa clique vertices has h positive eigenvalues and kappa negative
ones. Its zeros drop out of d^2 = 2m + sum x (x - 2 y), where the network's eigenvalue y has the
same rank as x. So only the network's top h and bottom kappa eigenvalues matter.
"""

import math

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, lean
from nsgkit_builtin.distances.spectral import roots

Floats = NDArray[np.float64]

TOP, BOTTOM, _TOP_SQUARES, _BOTTOM_SQUARES, _BOTTOM_SUMS = range(5)
_COLUMNS = 5
_TOLERANCE = 1e-8  # The relative error that a search may have in a root.
_LIMIT_MARGIN = 1 + 1e-9  # So that a bound is still above the limit when its root is rounded.


def spectral_kernel(n_edges: int, top: Floats, bottom: Floats) -> nsgkit.DistanceKernel:
    """Pack the known ends of a spectrum, each from the outside in, with a row for each rank.

    A sum over the ranks below k is the entry in row k plus k times that row's term. So beyond the
    last row the kernel repeats the last known eigenvalue, which gives a lower bound.
    """
    ranks = np.arange(max(len(top), len(bottom)))
    top = top.take(ranks, mode="clip")
    bottom = bottom.take(ranks, mode="clip")
    sums = [np.cumsum(terms) - (ranks + 1) * terms for terms in (top**2, bottom**2, bottom)]
    data = np.append(2.0 * n_edges, np.column_stack([top, bottom, *sums]))
    return nsgkit.DistanceKernel(
        _spectral,
        data,
        work_size=roots.WORK_SIZE,
        work_per_cell=roots.WORK_PER_CELL,
        quadratic=True,
    )


@inline
def row(data: Floats, rank: int) -> int:
    """Return where the row of a rank starts."""
    start = 1 + _COLUMNS * rank
    return start if start < len(data) else len(data) - _COLUMNS


@inline
def squared_distance(eigenvalues: Floats, cliques: float, data: Floats) -> float:
    """Return d^2 for an NSG with these quotient eigenvalues and so many clique vertices."""
    levels = len(eigenvalues) // 2
    outer = row(data, levels)
    inner = row(data, math.trunc(cliques))
    squared = data[0] + cliques - levels  # The eigenvalue -1, kappa - h times over.
    squared += 2 * (data[inner + _BOTTOM_SUMS] + cliques * data[inner + BOTTOM])
    squared -= 2 * (data[outer + _BOTTOM_SUMS] + levels * data[outer + BOTTOM])
    for rank in range(levels):
        high = eigenvalues[rank]
        low = eigenvalues[2 * levels - 1 - rank]
        met = row(data, rank)
        squared += high * (high - 2 * data[met + TOP]) + low * (low - 2 * data[met + BOTTOM])
    return squared  # type: ignore[no-any-return]


@lean
def _spectral(cells: NDArray[np.int64], limit: float, data: Floats, work: Floats) -> float:
    levels = len(cells) // 2
    earlier = cliques = own_squares = 0.0  # The squares add up to twice the NSG's edges.
    for level in range(levels):
        clique = cells[2 * level + 1]
        earlier += cells[2 * level]
        own_squares += clique * (2.0 * earlier + clique - 1)
        earlier += clique
        cliques += clique
    # Cauchy-Schwarz bounds the cross term without a single root.
    top = row(data, levels)
    bottom = row(data, math.trunc(cliques))
    met_squares = data[top + _TOP_SQUARES] + levels * data[top + TOP] * data[top + TOP]
    met_squares += data[bottom + _BOTTOM_SQUARES]
    met_squares += cliques * data[bottom + BOTTOM] * data[bottom + BOTTOM]
    squared = data[0] + own_squares - 2 * math.sqrt(own_squares * met_squares)
    if squared <= limit * limit * _LIMIT_MARGIN:
        roots.find_roots(cells, work, _TOLERANCE)
        squared = squared_distance(work[: len(cells)], cliques, data)
    return 0.0 if squared < 0 else math.sqrt(squared)
