"""The spectral distance for real cell sizes, with its gradient in O(r^2).

A root x of E_h (see `roots`) moves by -dE_h / E_h' when the coefficients change. One pass back
through the recurrence gives dE_h for all of them, for eight roots at a time.
"""

from typing import Any

import numpy as np

from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import WIDTH, absolute, fill, load, store, zero_rows
from nsgkit_builtin.distances.spectral.kernel import BOTTOM, TOP, Floats, row, squared_distance
from nsgkit_builtin.distances.spectral.roots import RESCALE_EVERY, find_roots

# A first cell of exactly one vertex puts a root at t = infinity, where it has no derivative.
_LEAST_FIRST_CELL = 1 + 1e-7


def relaxed_spectral(sizes: Floats, data: Floats, work: Floats) -> tuple[float, Floats]:
    """Return the squared distance and its gradient. The last size counts isolated vertices."""
    cells, levels = sizes[:-1].copy(), len(sizes) // 2
    cells[0] = max(cells[0], _LEAST_FIRST_CELL)
    b = 1 / (cells * np.append(1.0, cells[:-1]))
    diagonal, coupling = b[1::2].copy(), np.zeros(levels)
    diagonal[1:] += b[2::2]
    coupling[1:] = b[1:-1:2] * b[2::2]

    roots, pulls = np.ones(len(cells) + WIDTH), np.zeros(len(cells) + WIDTH)
    find_roots(cells, work)
    value, by_cliques = _compare(work[: len(cells)], cells[1::2].sum(), data, roots, pulls)
    sums = zero_rows(2 * levels, float)
    _pull_back(diagonal, coupling, b[0], roots, pulls, zero_rows(3 * levels, float), sums)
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
        roots[rank], pulls[rank] = eigenvalues[rank], 2 * (eigenvalues[rank] - data[met])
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
        by_e0, by_e1 = fill(0.0), 0.0 - load(pulls, first) * slope / (slope * slope + 1e-300)
        for level in range(len(diagonal) - 1, 0, -1):
            if level % RESCALE_EVERY == 0:
                scale = load(trail, 3 * level + 2)
                by_e0, by_e1 = by_e0 * scale, by_e1 * scale
            store(sums, 2 * level, load(sums, 2 * level) - by_e1 * load(trail, 3 * level + 1))
            store(sums, 2 * level + 1, load(sums, 2 * level + 1) - by_e1 * load(trail, 3 * level))
            by_e0, by_e1 = -coupling[level] * by_e1, by_e0 + (t - diagonal[level]) * by_e1
        store(sums, 0, load(sums, 0) - by_e1)
        store(sums, 1, load(sums, 1) + by_e1 * inverse)


@inline
def _forward(diagonal: Floats, coupling: Floats, t: Any, e1: Any, d1: Any, trail: Floats) -> Any:
    """Return dE_h/dt, and leave in `trail` each level's two inputs and any rescaling after it."""
    e0, d0 = fill(1.0), fill(0.0)
    for level in range(1, len(diagonal)):
        store(trail, 3 * level, e0)
        store(trail, 3 * level + 1, e1)
        shifted, weight = t - diagonal[level], coupling[level]
        e0, d0, e1, d1 = e1, d1, shifted * e1 - weight * e0, shifted * d1 + (e1 - weight * d0)
        if level % RESCALE_EVERY == 0:
            scale = 1.0 / (absolute(e0) + absolute(e1))
            store(trail, 3 * level + 2, scale)
            e0, d0, e1, d1 = e0 * scale, d0 * scale, e1 * scale, d1 * scale
    return d1
