"""The spectral distance for real cell sizes, with its gradient in O(r^2).

A root x of E_h (see `roots`) moves by -dE_h / E_h' when the coefficients change. One pass back
through the recurrence gives dE_h for all of them, for eight roots at a time.
"""

from typing import Any

import numpy as np

from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import WIDTH, absolute, fill, load, store, zero_rows
from nsgkit_builtin.distances.spectral.kernel import BOTTOM, TOP, Floats, row, squared_distance
from nsgkit_builtin.distances.spectral.roots import find_roots

# A first cell of exactly one vertex puts a root at t = infinity, where it has no derivative.
_LEAST_FIRST_CELL = 1 + 1e-7
_TINY = 1e-300  # It keeps an idle lane from dividing 0 by 0.
_TOLERANCE = 0.0  # The recurrence magnifies any error in a root whose eigenvector is local.
_RESCALE_EVERY = 16  # So many levels of the recurrence can neither overflow nor underflow.

_OLDER, _NEWER, _SCALE, _TRAIL_ROWS = range(4)  # A level's rows in the trail.


def relaxed_spectral(sizes: Floats, data: Floats, work: Floats) -> tuple[float, Floats]:
    """Return the squared distance and its gradient. The last size counts isolated vertices."""
    levels = len(sizes) // 2
    cells = sizes[:-1].copy()
    cells[0] = max(cells[0], _LEAST_FIRST_CELL)
    b = 1 / (cells * np.append(1.0, cells[:-1]))
    diagonal = b[1::2].copy()
    diagonal[1:] += b[2::2]
    coupling = np.zeros(levels)
    coupling[1:] = b[1:-1:2] * b[2::2]

    roots = np.ones(len(cells) + WIDTH)
    pulls = np.zeros(len(cells) + WIDTH)
    find_roots(cells, work, _TOLERANCE)
    value, by_cliques = _compare(work[: len(cells)], cells[1::2].sum(), data, roots, pulls)
    sums = zero_rows(2 * levels, float)
    trail = zero_rows(_TRAIL_ROWS * levels, float)
    _pull_back(diagonal, coupling, b[0], roots, pulls, trail, sums)
    by_diagonal, by_coupling = sums.sum(axis=1).reshape(-1, 2).T

    by_log_b = np.append(b * np.repeat(by_diagonal, 2), 0.0)
    by_log_b[0] = b[0] * by_coupling[0]
    by_log_b[1:-2] += np.repeat(by_coupling[1:] * coupling[1:], 2)
    gradient = np.append(-(by_log_b[:-1] + by_log_b[1:]) / cells, 0.0)
    gradient[1::2] += by_cliques
    return value, gradient


@lean
def _compare(
    eigenvalues: Floats, cliques: float, data: Floats, roots: Floats, pulls: Floats
) -> tuple[float, float]:
    """Return d^2 and its derivative by kappa. Write each root, and the derivative by it."""
    count = len(eigenvalues)
    for rank in range(count):
        met = row(data, rank) + TOP if 2 * rank < count else row(data, count - 1 - rank) + BOTTOM
        roots[rank] = eigenvalues[rank]
        pulls[rank] = 2 * (eigenvalues[rank] - data[met])
    by_cliques = 1 + 2 * data[row(data, int(cliques)) + BOTTOM]
    return squared_distance(eigenvalues, cliques, data), by_cliques


@lean
def _pull_back(
    diagonal: Floats,
    coupling: Floats,
    first_weight: float,
    roots: Floats,
    pulls: Floats,
    trail: Floats,
    sums: Floats,
) -> None:
    """Add to `sums` the derivatives by each level's diagonal and coupling, lane by lane.

    The first level has no coupling, so the derivative by 1 / a_1 takes its place.
    """
    for first in range(0, 2 * len(diagonal), WIDTH):
        x = load(roots, first)
        inverse = 1.0 / (x + 1.0)
        t = inverse / x
        t_slope = 0.0 - (2.0 * x + 1.0) * t * t
        e1 = t - diagonal[0] + first_weight * inverse
        d1 = 1.0 - first_weight * inverse * inverse / t_slope
        slope = t_slope * _forward(diagonal, coupling, t, e1, d1, trail)
        by_e0 = fill(0.0)
        by_e1 = 0.0 - load(pulls, first) * slope / (slope * slope + _TINY)
        for level in range(len(diagonal) - 1, 0, -1):
            at = _TRAIL_ROWS * level
            if level % _RESCALE_EVERY == 0:
                scale = load(trail, at + _SCALE)
                by_e0 = by_e0 * scale
                by_e1 = by_e1 * scale
            store(sums, 2 * level, load(sums, 2 * level) - by_e1 * load(trail, at + _NEWER))
            store(sums, 2 * level + 1, load(sums, 2 * level + 1) - by_e1 * load(trail, at + _OLDER))
            by_older = -coupling[level] * by_e1
            by_e1 = by_e0 + (t - diagonal[level]) * by_e1
            by_e0 = by_older
        store(sums, 0, load(sums, 0) - by_e1)
        store(sums, 1, load(sums, 1) + by_e1 * inverse)


@inline
def _forward(diagonal: Floats, coupling: Floats, t: Any, e1: Any, d1: Any, trail: Floats) -> Any:
    """Return dE_h/dt, and leave in `trail` each level's two inputs and any rescaling after it.

    Each e has its d = e' beside it. Those ending in 1 are the latest.
    """
    e0 = fill(1.0)
    d0 = fill(0.0)
    for level in range(1, len(diagonal)):
        at = _TRAIL_ROWS * level
        store(trail, at + _OLDER, e0)
        store(trail, at + _NEWER, e1)
        shifted = t - diagonal[level]
        weight = coupling[level]
        e2 = shifted * e1 - weight * e0
        d2 = shifted * d1 + (e1 - weight * d0)
        e0, d0 = e1, d1
        e1, d1 = e2, d2
        if level % _RESCALE_EVERY == 0:
            scale = 1.0 / (absolute(e0) + absolute(e1))
            store(trail, at + _SCALE, scale)
            e0, d0 = e0 * scale, d0 * scale
            e1, d1 = e1 * scale, d1 * scale
    return d1
