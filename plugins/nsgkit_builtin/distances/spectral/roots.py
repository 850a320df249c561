"""The r quotient eigenvalues of an NSG in O(r^2), eight at a time.

Let b_i = 1 / (a_(i-1) a_i) for cell sizes a_i, and t = 1 / (x (x + 1)). The eigenvalues x are
the roots of E_h, for h = r / 2 levels, where

    E_0 = 1,    E_1 = t - b_2 + 1 / (a_1 (x + 1)),
    E_k = (t - b_(2k-1) - b_(2k)) E_(k-1) - b_(2k-2) b_(2k-1) E_(k-2).

Half are positive and half are at most -1. On either side, the sign changes in E_0 ... E_h count
the roots at a greater t, which lets each root be found apart from the others.

Most first fits compile this, so it avoids `int`, `min` and `**`, which numba compiles apart.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import (
    WIDTH,
    absolute,
    all_set,
    fill,
    load,
    signs_differ,
    square_root,
    store,
    where,
)

# Convergence is cubic, so a root is far more accurate than its last step is small.
_LAST_STEP = 1e-5
_MAX_ITERATIONS = 100
RESCALE_EVERY = 16
_OFFSETS = np.arange(float(WIDTH))

_WORK_ROWS = 6
WORK_SIZE = 1 + _WORK_ROWS * WIDTH
WORK_PER_CELL = _WORK_ROWS


@lean
def find_roots(sizes: NDArray[Any], work: NDArray[np.float64]) -> None:
    """Write the eigenvalues, descending, at the start of `work`. The sizes may be real.

    `work` is zero at first. After that, the roots that it last held are the first guesses.
    """
    count, room = len(sizes), (len(work) - 1) // _WORK_ROWS
    levels = count // 2
    found, guesses, spacings = work[room:], work[2 * room :], work[3 * room :]
    diagonal, coupling = work[4 * room : 4 * room + levels], work[5 * room :]
    if not levels:
        return
    n_vertices = _coefficients(sizes, diagonal, coupling)
    _guess(found, math.trunc(work[-1]), levels, n_vertices, guesses, spacings)
    work[-1] = levels
    # Whole sizes put no root but -1 at a t above 4 (Ghorbani, arXiv:1807.10302).
    bracket = 1 / ((n_vertices + 1) * (n_vertices + 1)), 1e12 if 1 < sizes[0] < 2 else 4.5
    for first in range(0, count, WIDTH):
        index = load(_OFFSETS, 0) + float(first)
        side = where(index < levels - 0.5, fill(1.0), fill(-1.0))
        # A first cell of one vertex is a twin of the first clique, and gives the root -1.
        is_twin = absolute(index - float(levels)) < (0.5 if sizes[0] == 1 else 0.0)
        t = _converge(
            (diagonal, coupling, 1.0 / sizes[0]),
            side,
            absolute(index - (levels - 0.5)),
            load(guesses, first),
            load(spacings, first),
            bracket,
            is_twin | (count - 0.5 < index),
        )
        t = where(is_twin, fill(4.0), t)
        store(found, first, t)
        store(work, first, where(is_twin, fill(-1.0), side * square_root(1.0 / t + 0.25) - 0.5))


@inline
def _coefficients(sizes: Any, diagonal: Any, coupling: Any) -> float:
    """Fill in the two coefficients of each level, and return the number of vertices."""
    inner = 1.0 / (float(sizes[0]) * sizes[1])
    diagonal[0], n_vertices = inner, float(sizes[0] + sizes[1])
    for level in range(1, len(diagonal)):
        coclique, clique = float(sizes[2 * level]), float(sizes[2 * level + 1])
        between = 1.0 / (sizes[2 * level - 1] * coclique)
        coupling[level] = inner * between
        inner = 1.0 / (coclique * clique)
        diagonal[level] = between + inner
        n_vertices += coclique + clique
    return n_vertices


@inline
def _guess(
    found: Any, old_levels: int, levels: int, n_vertices: float, guesses: Any, spacings: Any
) -> None:
    """Guess each t, and its distance from the next, by stretching the previous roots to fit."""
    last = 2 * levels - 1
    stretch = (old_levels - 1) / (levels - 1 if levels > 1 else 1)
    for outer in range(levels):
        if old_levels > 1:
            near = math.trunc(outer * stretch)
            near -= near == old_levels - 1
            far, part = 2 * old_levels - 1 - near, outer * stretch - near
            spacings[outer] = found[near + 1] - found[near]
            spacings[last - outer] = found[far - 1] - found[far]
            guesses[outer] = found[near] + part * spacings[outer]
            guesses[last - outer] = found[far] + part * spacings[last - outer]
        else:
            guesses[outer] = guesses[last - outer] = math.pow((6 * outer + 3) / n_vertices, 2.0)
            spacings[outer] = spacings[last - outer] = guesses[outer] / (outer + 2)


@inline
def _converge(
    recurrence: Any, side: Any, rank: Any, t: Any, spacing: Any, bracket: Any, done: Any
) -> Any:
    """Find the roots that have `rank - 1/2` others at a greater t, by Laguerre's method.

    Where its root is not the next one, or the step would only creep away from another, a lane
    strides by the expected spacing instead, or bisects its bracket.
    """
    degree = len(recurrence[0]) + 1.0
    low, high = fill(bracket[0]), fill(bracket[1])
    t = where((low < t) & (t < high), t, fill(1.0))
    spacing = absolute(spacing) + 1e-3 * t
    for _ in range(_MAX_ITERATIONS):
        value, slope, half_curvature, above = _evaluate(recurrence, side, t)
        ranks_off = above - rank
        rising = fill(0.0) < ranks_off
        low, high = where(rising, t, low), where(rising, high, t)
        ascent = where(signs_differ(value, ranks_off), 0.0 - slope, slope)
        spread = (degree - 1) * slope * slope - 2 * degree * value * half_curvature
        spread = square_root(absolute((degree - 1) * spread))
        step = degree * absolute(value) / (spread - ascent)
        target = where(rising, t + step, t - step)
        approaching = (absolute(ranks_off) < 1.0) & (degree * ascent < 0.8 * spread)
        arrived = approaching & (step < _LAST_STEP * t)
        approaching = arrived | (approaching & (low < target) & (target < high))
        stride, middle = ranks_off * spacing, square_root(low * high)
        leap = where(absolute(stride) < absolute(middle - t), t + stride, middle)
        spacing = where(approaching, spacing, 2.0 * spacing)
        t = where(done, t, where(approaching, target, leap))
        done = done | arrived | (high - low < 1e-12 * high)
        if all_set(done):
            break
    return t


@inline
def _evaluate(recurrence: Any, side: Any, t: Any) -> Any:
    """Return E_h, E_h' and E_h''/2 up to one positive factor, and the count of sign changes."""
    diagonal, coupling, first_weight = recurrence
    root = side * square_root(t * (t + 4.0))  # Then 1 / (x + 1) is (root - t) / 2.
    inverse = 1.0 / root
    zero = fill(0.0)
    e0, d0, c0 = fill(1.0), zero, zero
    e1 = t - diagonal[0] + 0.5 * first_weight * (root - t)
    d1 = 1.0 + 0.5 * first_weight * ((t + 2.0) * inverse - 1.0)
    c1 = -first_weight * inverse * inverse * inverse
    changes = where(signs_differ(e0, e1), zero + 1.0, zero)
    for first in range(1, len(diagonal), RESCALE_EVERY):
        end = first + RESCALE_EVERY if first + RESCALE_EVERY < len(diagonal) else len(diagonal)
        for level in range(np.uint64(first), np.uint64(end)):
            shifted, weight = t - diagonal[level], coupling[level]
            e2 = shifted * e1 - weight * e0
            d2 = shifted * d1 + (e1 - weight * d0)
            c2 = shifted * c1 + (d1 - weight * c0)
            changes = where(signs_differ(e1, e2), changes + 1.0, changes)
            e0, d0, c0, e1, d1, c1 = e1, d1, c1, e2, d2, c2
        scale = 1.0 / (absolute(e0) + absolute(e1))
        e0, d0, c0 = e0 * scale, d0 * scale, c0 * scale
        e1, d1, c1 = e1 * scale, d1 * scale, c1 * scale
    return e1, d1, c1, changes
