"""The r quotient eigenvalues of an NSG in O(r^2), a group of lanes at a time.

Let b_i = 1 / (a_(i-1) a_i) for cell sizes a_i, and t = 1 / (x (x + 1)). The eigenvalues x are
the roots of E_h, for h = r / 2 levels, where

    E_0 = 1,    E_1 = t - b_2 + 1 / (a_1 (x + 1)),
    E_k = (t - b_(2k-1) - b_(2k)) E_(k-1) - b_(2k-2) b_(2k-1) E_(k-2).

Half are positive and half are at most -1. On either side, the sign changes in E_0 ... E_h count
the roots at a greater t, which lets each root be found apart from the others.

One root's iteration is a long chain in which each operation waits for the last. So all the roots
take an iteration together, stage by stage, and the processor overlaps their chains.

Most first fits compile this, so it avoids `int`, `min` and `**`, which numba compiles apart.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import (
    NATIVE_WIDTH,
    absolute,
    all_set,
    signs_differ,
    square_root,
    store,
    where,
)
from nsgkit.kernels.lanes import fill_native as fill
from nsgkit.kernels.lanes import load_native as load

_Floats = NDArray[np.float64]

RESCALE_EVERY = 16
"""So many levels of the recurrence can neither overflow nor underflow."""

# These are relative to t.
_LAST_STEP = 1e-5  # Convergence is cubic. Only a root this close to another errs by as much.
_NARROWEST = 1e-12  # A bracket this narrow holds a root that repeats.
_LEAST_SPACING = 1e-3

_MAX_ITERATIONS = 100
_CREEPING = 0.8  # Laguerre's step only creeps away from a root whose share of the slope is more.

# Whole sizes put no root but -1 at a t above 4 (Ghorbani, arXiv:1807.10302). A first cell of a
# little over one vertex has a root near -1, where t is unbounded.
_TOP_T = 4.5
_TOP_RELAXED_T = 1e12

_OFFSETS = np.arange(float(NATIVE_WIDTH))


class _Work(NamedTuple):
    """The rows of the scratch array, with an entry for each root unless it says otherwise."""

    eigenvalues: _Floats
    previous: _Floats  # Each t of the last call.
    diagonal: _Floats  # For each level.
    coupling: _Floats  # For each level.
    t: _Floats
    spacing: _Floats  # The likely distance to the next t.
    low: _Floats
    high: _Floats
    done: _Floats  # 1 or 0.
    value: _Floats  # These three are E_1 and its derivatives at first, and then E_h and its own.
    slope: _Floats
    half_curvature: _Floats
    changes: _Floats
    unfinished: _Floats  # Where each group of roots starts, if any of them is not done.


_ROWS = len(_Work._fields)
WORK_SIZE = 1 + NATIVE_WIDTH + _ROWS * NATIVE_WIDTH
WORK_PER_CELL = _ROWS


@lean
def find_roots(sizes: NDArray[Any], work: _Floats) -> None:
    """Write the eigenvalues, descending, at the start of `work`. The sizes may be real.

    `work` is zero at first. After that, the roots that it last held are the first guesses.
    """
    levels = len(sizes) // 2
    if not levels:
        return
    rows = _rows(work, levels)
    n_vertices = _coefficients(sizes, rows.diagonal, rows.coupling)
    _guess(rows, math.trunc(work[-1]), levels, n_vertices)
    work[-1] = levels
    # A first cell of one vertex is a twin of the first clique, and gives the root -1.
    twin = float(levels) if sizes[0] == 1 else -1.0
    top = _TOP_RELAXED_T if 1 < sizes[0] < 2 else _TOP_T
    groups = _begin(rows, twin, 1 / ((n_vertices + 1) * (n_vertices + 1)), top)
    for _ in range(_MAX_ITERATIONS):
        for group in range(groups):
            _first_level(rows, math.trunc(rows.unfinished[group]), 1.0 / sizes[0])
        for group in range(groups):
            _later_levels(rows, math.trunc(rows.unfinished[group]))
        left = 0
        for group in range(groups):
            first = rows.unfinished[group]
            rows.unfinished[left] = first
            left += 0 if _move(rows, math.trunc(first)) else 1
        groups = left
        if not groups:
            break
    _finish(rows, twin)


@inline
def _rows(work: _Floats, levels: int) -> _Work:
    """Cut up `work`. The rows that no later call reads are aligned, to load faster."""
    room = (len(work) - 1 - NATIVE_WIDTH) // (_ROWS * NATIVE_WIDTH) * NATIVE_WIDTH
    skip = (-np.int64(work.ctypes.data) // work.itemsize) % NATIVE_WIDTH
    aligned = work[2 * room + skip :]
    return _Work(
        eigenvalues=work,
        previous=work[room:],
        diagonal=aligned[:levels],
        coupling=aligned[room:],
        t=aligned[2 * room :],
        spacing=aligned[3 * room :],
        low=aligned[4 * room :],
        high=aligned[5 * room :],
        done=aligned[6 * room :],
        value=aligned[7 * room :],
        slope=aligned[8 * room :],
        half_curvature=aligned[9 * room :],
        changes=aligned[10 * room :],
        unfinished=aligned[11 * room :],
    )


@inline
def _coefficients(sizes: Any, diagonal: _Floats, coupling: _Floats) -> float:
    """Fill in the two coefficients of each level, and return the number of vertices."""
    inner = 1.0 / (float(sizes[0]) * sizes[1])
    diagonal[0] = inner
    n_vertices = float(sizes[0] + sizes[1])
    for level in range(1, len(diagonal)):
        coclique = float(sizes[2 * level])
        clique = float(sizes[2 * level + 1])
        between = 1.0 / (sizes[2 * level - 1] * coclique)
        coupling[level] = inner * between
        inner = 1.0 / (coclique * clique)
        diagonal[level] = between + inner
        n_vertices += coclique + clique
    return n_vertices


@inline
def _guess(rows: _Work, old_levels: int, levels: int, n_vertices: float) -> None:
    """Guess each t, and its distance from the next, by stretching the previous roots to fit."""
    stretch = (old_levels - 1) / (levels - 1 if levels > 1 else 1)
    for outer in range(levels):
        mirrored = 2 * levels - 1 - outer
        if old_levels > 1:
            near = math.trunc(outer * stretch)
            if near == old_levels - 1:
                near -= 1
            far = 2 * old_levels - 1 - near
            part = outer * stretch - near
            rows.spacing[outer] = rows.previous[near + 1] - rows.previous[near]
            rows.spacing[mirrored] = rows.previous[far - 1] - rows.previous[far]
            rows.t[outer] = rows.previous[near] + part * rows.spacing[outer]
            rows.t[mirrored] = rows.previous[far] + part * rows.spacing[mirrored]
        else:  # Take those of an NSG with equal cells.
            inverse_root = (6 * outer + 3) / n_vertices
            rows.t[outer] = rows.t[mirrored] = inverse_root * inverse_root
            rows.spacing[outer] = rows.spacing[mirrored] = rows.t[outer] / (outer + 2)


@inline
def _from_middle(rows: _Work, first: int) -> Any:
    """Return how far before the middle of the roots each of a group lies: 1/2 for the nearest."""
    return (len(rows.diagonal) - 0.5 - first) - load(_OFFSETS, 0)


@inline
def _side(rows: _Work, first: int) -> Any:
    """Return 1 for the positive roots of a group, and -1 for the others."""
    return where(fill(0.0) < _from_middle(rows, first), fill(1.0), fill(-1.0))


@inline
def _begin(rows: _Work, twin: float, low: float, high: float) -> int:
    """Bracket each root, and return the number of groups."""
    count = 2 * len(rows.diagonal)
    groups = 0
    for first in range(0, count, NATIVE_WIDTH):
        index = load(_OFFSETS, 0) + float(first)
        is_idle = (absolute(index - twin) < 0.5) | (count - 0.5 < index)
        t = load(rows.t, first)
        t = where((low < t) & (t < high), t, fill(1.0))
        store(rows.t, first, t)
        store(rows.spacing, first, absolute(load(rows.spacing, first)) + _LEAST_SPACING * t)
        store(rows.low, first, fill(low))
        store(rows.high, first, fill(high))
        store(rows.done, first, where(is_idle, fill(1.0), fill(0.0)))
        rows.unfinished[groups] = first
        groups += 1
    return groups


@inline
def _first_level(rows: _Work, first: int, weight: float) -> None:
    """Write E_1, E_1' and E_1''/2 for a group. `weight` is 1 / a_1."""
    t = load(rows.t, first)
    root = _side(rows, first) * square_root(t * (t + 4.0))  # Then 1 / (x + 1) is (root - t) / 2.
    inverse = 1.0 / root
    store(rows.value, first, t - rows.diagonal[0] + 0.5 * weight * (root - t))
    store(rows.slope, first, 1.0 + 0.5 * weight * ((t + 2.0) * inverse - 1.0))
    store(rows.half_curvature, first, -weight * inverse * inverse * inverse)


@inline
def _later_levels(rows: _Work, first: int) -> None:
    """Go on to E_h, E_h' and E_h''/2, up to one positive factor, and count the sign changes.

    Each e has its d = e' and its c = e'' / 2 beside it. Those ending in 1 are the latest.
    """
    levels = len(rows.diagonal)
    t = load(rows.t, first)
    e0 = fill(1.0)
    d0 = c0 = fill(0.0)
    e1 = load(rows.value, first)
    d1 = load(rows.slope, first)
    c1 = load(rows.half_curvature, first)
    changes = where(signs_differ(e0, e1), fill(1.0), fill(0.0))
    for start in range(1, levels, RESCALE_EVERY):
        stop = start + RESCALE_EVERY if start + RESCALE_EVERY < levels else levels
        for level in range(np.uint64(start), np.uint64(stop)):
            shifted = t - rows.diagonal[level]
            weight = rows.coupling[level]
            e2 = shifted * e1 - weight * e0
            d2 = shifted * d1 + (e1 - weight * d0)
            c2 = shifted * c1 + (d1 - weight * c0)
            changes = where(signs_differ(e1, e2), changes + 1.0, changes)
            e0, d0, c0 = e1, d1, c1
            e1, d1, c1 = e2, d2, c2
        scale = 1.0 / (absolute(e0) + absolute(e1))
        e0, d0, c0 = e0 * scale, d0 * scale, c0 * scale
        e1, d1, c1 = e1 * scale, d1 * scale, c1 * scale
    store(rows.value, first, e1)
    store(rows.slope, first, d1)
    store(rows.half_curvature, first, c1)
    store(rows.changes, first, changes)


@inline
def _move(rows: _Work, first: int) -> bool:
    """Take a step of Laguerre's method for a group, and tell whether all of it is done.

    Where its root is not the next one, or the step would only creep away from another, a lane
    strides by the expected spacing instead, or bisects its bracket.
    """
    t = load(rows.t, first)
    ranks_off = load(rows.changes, first) - absolute(_from_middle(rows, first))
    rising = fill(0.0) < ranks_off
    low = where(rising, t, load(rows.low, first))
    high = where(rising, load(rows.high, first), t)

    degree = len(rows.diagonal) + 1.0
    value = load(rows.value, first)
    slope = load(rows.slope, first)
    ascent = where(signs_differ(value, ranks_off), 0.0 - slope, slope)
    spread = (degree - 1) * slope * slope - 2 * degree * value * load(rows.half_curvature, first)
    spread = square_root(absolute((degree - 1) * spread))
    step = degree * absolute(value) / (spread - ascent)
    target = where(rising, t + step, t - step)
    approaching = (absolute(ranks_off) < 1.0) & (degree * ascent < _CREEPING * spread)
    arrived = approaching & (step < _LAST_STEP * t)
    approaching = arrived | (approaching & (low < target) & (target < high))

    spacing = load(rows.spacing, first)
    stride = ranks_off * spacing
    middle = square_root(low * high)
    leap = where(absolute(stride) < absolute(middle - t), t + stride, middle)

    was_done = fill(0.0) < load(rows.done, first)
    done = was_done | arrived | (high - low < _NARROWEST * high)
    store(rows.t, first, where(was_done, t, where(approaching, target, leap)))
    store(rows.spacing, first, where(approaching, spacing, 2.0 * spacing))
    store(rows.low, first, low)
    store(rows.high, first, high)
    store(rows.done, first, where(done, fill(1.0), fill(0.0)))
    return all_set(done)  # type: ignore[no-any-return]


@inline
def _finish(rows: _Work, twin: float) -> None:
    """Turn each t into its eigenvalue, and keep it for the next call."""
    for first in range(0, 2 * len(rows.diagonal), NATIVE_WIDTH):
        is_twin = absolute(load(_OFFSETS, 0) + (first - twin)) < 0.5
        t = where(is_twin, fill(4.0), load(rows.t, first))
        x = _side(rows, first) * square_root(1.0 / t + 0.25) - 0.5
        store(rows.previous, first, t)
        store(rows.eigenvalues, first, where(is_twin, fill(-1.0), x))
