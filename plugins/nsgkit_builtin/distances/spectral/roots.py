"""The r quotient eigenvalues of an NSG in O(r^2), a group of lanes at a time.

Let b_i = 1 / (a_(i-1) a_i) for cell sizes a_i, and t = 1 / (x (x + 1)). The eigenvalues x are
the roots of E_h, for h = r / 2 levels, where

    E_0 = 1,    E_1 = t - b_2 + 1 / (a_1 (x + 1)),
    E_k = (t - b_(2k-1) - b_(2k)) E_(k-1) - b_(2k-2) b_(2k-1) E_(k-2).

Half are positive and half are at most -1. On either side, the sign changes in E_0 ... E_h count
the roots at a greater t, which lets each root be found apart from the others.

One root's iteration is a long chain in which each operation waits for the last. So all the roots
take an iteration together, stage by stage, and the processor overlaps their chains. Each root is
sought in a *slot*, a lane of some group. The last slot moves into that of a root that is found,
so that the groups stay full.

Most first fits compile this, so it avoids `int`, `min` and `**`, which numba compiles apart.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit.kernels.lanes import (
    NATIVE_WIDTH,
    absolute,
    inverse_magnitude,
    signs_differ,
    square_root,
    store,
    where,
)
from nsgkit.kernels.lanes import fill_native as fill
from nsgkit.kernels.lanes import load_native as load

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

# A level changes the size of E by a factor from about the least t to the greatest. So much change,
# as a natural logarithm, leaves room for its derivatives in a double.
_SAFE_CHANGE = 550.0

# These are relative to t.
_SHORT_STEP = 0.1  # A longer step may cross many orders of magnitude, and foretells nothing.
_LAST_STEP = 1e-7  # Only a root this close to another errs by as much after such a step.
_NARROWEST = 1e-12  # A bracket this narrow holds a root that repeats.

_MAX_ITERATIONS = 100
_CREEPING = 0.8  # Laguerre's step only creeps away from a root whose share of the slope is more.
_OUTER_SHARE = 0.75  # A new level adds a root on each side, most often about this far inwards.

# Whole sizes put no root but -1 at a t above 4 (Ghorbani, arXiv:1807.10302). A first cell of a
# little over one vertex has a root near -1, where t is unbounded.
_TOP_T = 4.5
_TOP_RELAXED_T = 1e12
_TWIN_T = 4.0  # It stands in for the t of the root -1, as a guess for the next call.
_TINY = 1e-300  # It keeps an idle lane from dividing by 0.

_OFFSETS = np.arange(float(NATIVE_WIDTH))

# A group has a row of lanes for each of these. Those from `_VALUE` on last for one iteration.
_GROUP_SIZE = 14 * NATIVE_WIDTH
(
    _T,
    _RANK,  # Of the root, from the greatest eigenvalue down.
    _FROM_MIDDLE,  # How far before the middle of the roots this one lies: 1/2 for the nearest.
    _LOW,
    _HIGH,
    _OLD_STEP,  # The last move, if that was a short step of Laguerre's method, or else 0.
    _VALUE,  # These three are E_1 and its derivatives at first, and then E_h and its own.
    _SLOPE,
    _HALF_CURVATURE,
    _RANKS_OFF,  # The roots from t up to this one, less 1/2. Downwards, it is negative.
    _STEP,
    _HEADWAY,  # It is negative if the step would only creep away from another root.
    _IS_FOUND,  # 1 or 0.
    _LEAVING,  # A list of the places of the slots whose roots are found.
) = range(0, _GROUP_SIZE, NATIVE_WIDTH)

# The scratch array holds the eigenvalues, each t, and two coefficients for each level. Then come
# the groups, and last of all the number of levels in the last call.
WORK_PER_CELL = 3 + _GROUP_SIZE // NATIVE_WIDTH
WORK_SIZE = WORK_PER_CELL * NATIVE_WIDTH + 1


@lean
def find_roots(sizes: NDArray[Any], work: _Floats, tolerance: float) -> None:
    """Write the eigenvalues, descending, at the start of `work`. The sizes may be real.

    `work` is zero at first. After that, the roots that it last held are the first guesses.
    Convergence is cubic, so two steps in a row foretell the error that is left. A root is found
    when that is below `tolerance`, relative to t.
    """
    levels = len(sizes) // 2
    if not levels:
        return
    room = (len(work) - 1) // (WORK_PER_CELL * NATIVE_WIDTH) * NATIVE_WIDTH
    found = work[room:]
    coefficients = work[2 * room :]
    groups = work[3 * room :]
    whole = groups.view(np.int64)  # For the rows that hold whole numbers.
    first_cell = float(sizes[0])
    n_vertices = _fill_coefficients(sizes, coefficients)
    bottom = 1 / ((n_vertices + 1) * (n_vertices + 1))
    top = _TOP_RELAXED_T if 1 < first_cell < 2 else _TOP_T
    most_change = top if top * bottom > 1 else 1 / bottom  # In the size of E, at one level.
    safe_levels = math.trunc(_SAFE_CHANGE / math.log(most_change))
    _begin(groups, whole, levels, found, math.trunc(work[-1]), bottom, top)
    work[-1] = levels

    slots = 2 * levels
    has_twin = first_cell == 1  # That vertex is a twin of the first clique, and gives the root -1.
    if has_twin:
        found[levels] = _TWIN_T
        slots = _vacate(groups, _place(levels), slots)
    boldness = 1.0
    for iteration in range(1, _MAX_ITERATIONS + 1):
        _first_level(groups, slots, coefficients[0], 1.0 / first_cell)
        _later_levels(groups, slots, levels, coefficients, safe_levels)
        _laguerre(groups, slots, levels)
        narrowest = _NARROWEST if iteration < _MAX_ITERATIONS else 1.0
        _move(groups, whole, slots, levels, boldness, narrowest, tolerance)
        slots = _retire(groups, whole, slots, found)
        if not slots:
            break
        boldness *= 2

    for first in range(0, 2 * levels, NATIVE_WIDTH):
        side = _side((levels - 0.5 - first) - load(_OFFSETS, 0))
        store(work, first, side * square_root(1.0 / (load(found, first) + _TINY) + 0.25) - 0.5)
    if has_twin:
        work[levels] = -1.0


@inline
def _place(slot: int) -> int:
    """Return where a slot's entry is in the first row of its group.

    Numba tests each index for a minus sign, unless it can see that there is none.
    """
    unsigned: Any = np.uint32(slot)
    place: int = unsigned // NATIVE_WIDTH * (_GROUP_SIZE - NATIVE_WIDTH) + unsigned
    return place


@inline
def _side(from_middle: Any) -> Any:
    """Return 1 for the positive roots of a group, and -1 for the others."""
    return where(fill(0.0) < from_middle, fill(1.0), fill(-1.0))


@inline
def _fill_coefficients(sizes: Any, coefficients: _Floats) -> float:
    """Write each level's diagonal and coupling in turn, and return the number of vertices."""
    n_vertices = 0.0
    inner = 0.0
    clique = math.inf  # Nothing lies between the first level and an earlier one.
    for level in range(len(sizes) // 2):
        coclique = float(sizes[2 * level])
        between = 1.0 / (clique * coclique)
        coefficients[2 * level + 1] = inner * between
        clique = float(sizes[2 * level + 1])
        inner = 1.0 / (coclique * clique)
        coefficients[2 * level] = between + inner
        n_vertices += coclique + clique
    return n_vertices


@inline
def _begin(
    groups: _Floats,
    whole: _Integers,
    levels: int,
    found: _Floats,
    old_levels: int,
    low: float,
    high: float,
) -> None:
    """Give each root a slot, a bracket and a guess. Idle lanes get the last root."""
    count = 2 * levels
    idle = -count % NATIVE_WIDTH
    for slot in range(count + idle):
        rank = slot if slot < count else count - 1
        is_positive = rank < levels
        outer = rank if is_positive else count - 1 - rank  # Its rank from the nearer end.
        if old_levels > 1:
            if outer > _OUTER_SHARE * levels:
                outer += old_levels - levels
            if outer < 0:
                outer = 0
            elif outer >= old_levels:
                outer = old_levels - 1
            old_rank = outer if is_positive else 2 * old_levels - 1 - outer
            t = found[old_rank]
        else:  # Take that of an NSG with equal cells.
            t = (6 * outer + 3) * (6 * outer + 3) * low
        at = _place(slot)
        groups[at + _T] = t if low < t < high else 1.0
        groups[at + _FROM_MIDDLE] = levels - 0.5 - rank
        whole[at + _RANK] = rank
        groups[at + _LOW] = low
        groups[at + _HIGH] = high
        groups[at + _OLD_STEP] = 0.0


@inline
def _first_level(groups: _Floats, slots: int, diagonal: float, weight: float) -> None:
    """Write E_1, E_1' and E_1''/2. `weight` is 1 / a_1, and 1 / (x + 1) is (root - t) / 2."""
    for first in range(0, slots, NATIVE_WIDTH):
        at = _place(first)
        t = load(groups, at + _T)
        root = _side(load(groups, at + _FROM_MIDDLE)) * square_root(t * (t + 4.0))
        inverse = 1.0 / root
        store(groups, at + _VALUE, t - diagonal + 0.5 * weight * (root - t))
        store(groups, at + _SLOPE, 1.0 + 0.5 * weight * ((t + 2.0) * inverse - 1.0))
        store(groups, at + _HALF_CURVATURE, -weight * inverse * inverse * inverse)


@inline
def _later_levels(
    groups: _Floats, slots: int, levels: int, coefficients: _Floats, safe_levels: int
) -> None:
    """Go on to E_h, E_h' and E_h''/2, up to one positive factor, and count the sign changes.

    Each e has its d = e' and its c = e'' / 2 beside it. Those ending in 1 are the latest.
    """
    for first in range(0, slots, NATIVE_WIDTH):
        at = _place(first)
        t = load(groups, at + _T)
        e0 = fill(1.0)
        d0 = c0 = fill(0.0)
        e1 = load(groups, at + _VALUE)
        d1 = load(groups, at + _SLOPE)
        c1 = load(groups, at + _HALF_CURVATURE)
        changes = where(signs_differ(e0, e1), fill(1.0), fill(0.0))
        start = 1
        while start < levels:
            stop = start + safe_levels if start + safe_levels < levels else levels
            for level in range(start, stop):
                shifted = t - coefficients[np.uint64(2 * level)]
                weight = coefficients[np.uint64(2 * level + 1)]
                e2 = shifted * e1 - weight * e0
                d2 = shifted * d1 + (e1 - weight * d0)
                c2 = shifted * c1 + (d1 - weight * c0)
                changes = where(signs_differ(e1, e2), changes + 1.0, changes)
                e0, d0, c0 = e1, d1, c1
                e1, d1, c1 = e2, d2, c2
            scale = inverse_magnitude(absolute(e0) + absolute(e1))
            e0, d0, c0 = e0 * scale, d0 * scale, c0 * scale
            e1, d1, c1 = e1 * scale, d1 * scale, c1 * scale
            start = stop
        store(groups, at + _VALUE, e1)
        store(groups, at + _SLOPE, d1)
        store(groups, at + _HALF_CURVATURE, c1)
        store(groups, at + _RANKS_OFF, changes - absolute(load(groups, at + _FROM_MIDDLE)))


@inline
def _laguerre(groups: _Floats, slots: int, levels: int) -> None:
    """Work out the length of Laguerre's step, in the direction of each slot's root."""
    degree = levels + 1.0
    for first in range(0, slots, NATIVE_WIDTH):
        at = _place(first)
        value = load(groups, at + _VALUE)
        slope = load(groups, at + _SLOPE)
        half_curvature = load(groups, at + _HALF_CURVATURE)
        ascent = where(signs_differ(value, load(groups, at + _RANKS_OFF)), 0.0 - slope, slope)
        spread = (degree - 1) * slope * slope - 2 * degree * value * half_curvature
        spread = square_root(absolute((degree - 1) * spread))
        store(groups, at + _STEP, degree * absolute(value) / (spread - ascent))
        store(groups, at + _HEADWAY, _CREEPING * spread - degree * ascent)


@inline
def _move(
    groups: _Floats,
    whole: _Integers,
    slots: int,
    levels: int,
    boldness: float,
    narrowest: float,
    tolerance: float,
) -> None:
    """Take Laguerre's step, and mark the roots that are found.

    Where its root is not the next one, or the step would only creep, a lane strides or bisects
    its bracket instead. The k-th t goes roughly as k^2, and so lies 2 t / k from the next.
    """
    for first in range(0, slots, NATIVE_WIDTH):
        at = _place(first)
        t = load(groups, at + _T)
        ranks_off = load(groups, at + _RANKS_OFF)
        rising = fill(0.0) < ranks_off
        low = where(rising, t, load(groups, at + _LOW))
        high = where(rising, load(groups, at + _HIGH), t)

        step = load(groups, at + _STEP)
        old = load(groups, at + _OLD_STEP)
        target = where(rising, t + step, t - step)
        approaching = (absolute(ranks_off) < 1.0) & (fill(0.0) < load(groups, at + _HEADWAY))
        is_near = (step * step) * (step * step) < tolerance * t * old * old * old
        arrived = approaching & (is_near | (step < _LAST_STEP * t))
        approaching = arrived | (approaching & (low < target) & (target < high))

        rank = levels + 1.5 - absolute(load(groups, at + _FROM_MIDDLE))
        stride = 2 * boldness * ranks_off * t / rank
        middle = square_root(low * high)
        leap = where(absolute(stride) < absolute(middle - t), t + stride, middle)

        is_short = approaching & (step < _SHORT_STEP * t)
        is_found = arrived | (high - low < narrowest * high)
        store(groups, at + _T, where(approaching, target, leap))
        store(groups, at + _LOW, low)
        store(groups, at + _HIGH, high)
        store(groups, at + _OLD_STEP, where(is_short, step, fill(0.0)))
        store(whole, at + _IS_FOUND, where(is_found, fill(1), fill(0)))


@inline
def _retire(groups: _Floats, whole: _Integers, slots: int, found: _Floats) -> int:
    """Record each t that is found, vacate its slot, and return how many slots are left.

    The slots are listed first, as a branch on each would be mispredicted half of the time.
    """
    count = 0
    for slot in range(slots):
        at = _place(slot)
        whole[_place(count) + _LEAVING] = at
        count += whole[at + _IS_FOUND]
    while count:
        count -= 1
        vacant: Any = np.uint32(whole[_place(count) + _LEAVING])
        found[np.uint64(whole[vacant + _RANK])] = groups[vacant + _T]
        slots = _vacate(groups, vacant, slots)
    return slots


@inline
def _vacate(groups: _Floats, vacant: int, slots: int) -> int:
    """Move the last slot to this place, and return how many are left."""
    last = _place(slots - 1)
    for row in range(_T, _VALUE, NATIVE_WIDTH):
        groups[vacant + row] = groups[last + row]
    return slots - 1
