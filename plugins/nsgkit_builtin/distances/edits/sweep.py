"""The heat bath: take each vertex out of the NSG, and draw a new key for it."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit_builtin.distances.edits.network import COLUMN, ROW, Integers, Roles

_Floats = NDArray[np.float64]

# A key that gains this much less than the best is never drawn.
MARGIN = 24
_NEVER = -(2**30)
_SPARE_LEVELS = 4  # Those with a loss small enough for a warm chain to take.

# The columns of the tallies. All but the gain are totals since the call began.
GAIN, MOVED, IMPROVED, WORK, TALLIES = range(5)
# The rows of the scratch array, each with an entry for every key: the vertices that have it, the
# neighbours of one vertex that have it, and what that vertex would gain by it.
_SIZES, _LINKED, _GAINS = range(3)

_VISIT_WORK = 8  # What a visit costs beyond its edges and its levels, in looks at an edge.
_LEVEL_WORK = 4
_KEYS_PER_WORK = 8  # Renumbering the keys is vectorised.


@lean
def sweeps(
    offsets: Integers,
    neighbours: Integers,
    roles: Roles,
    keys: Integers,
    odds: _Floats,
    uniforms: _Floats,
    scratch: Integers,
    marks: tuple[int, int, float],
    best_keys: Integers,
    tallies: NDArray[np.int64],
) -> tuple[int, int]:
    """Visit every vertex once for each row of `odds`, which are those of a loss of 0, 1, 2, ...

    `marks` holds the apex's gain, the gain to beat, and a gain at which to stop. This returns the
    sweeps made and the best gain. If that is new, its keys are in `best_keys`. A vertex with a
    negative key is left out. `scratch` has three rows of zeros, longer than any key.
    """
    apex_gain, best_gain, enough = marks
    sizes = scratch[_SIZES]
    linked = scratch[_LINKED]
    gains = scratch[_GAINS]
    core, present = _count_keys(keys, sizes)
    moved = 0
    improved = 0
    work = 0
    done = 0
    while done < len(odds):
        for vertex in range(len(keys)):
            old = keys[vertex]
            if old < 0:
                continue
            sizes[old] -= 1
            if old & 1:
                _leave_core(keys, sizes, old, core)
                core -= 1
            around = neighbours[offsets[vertex] : offsets[vertex + 1]]
            for neighbour in around:
                linked[keys[neighbour]] += 1
            degree = len(around) - linked[-1]
            depth, best = _fill_gains(roles[vertex], degree, core, present, sizes, linked, gains)
            deepest = 2 * depth + 2
            new = _draw(gains, deepest + 1, best, odds[done], uniforms[done, vertex])
            for neighbour in around:
                linked[keys[neighbour]] = 0

            if new != old:
                moved += 1
            if old > deepest or gains[new] > gains[old]:
                improved += 1
            work += degree + _LEVEL_WORK * depth + _VISIT_WORK
            if new & 1:
                _enter_core(keys, sizes, around, new, core)
                core += 1
                work += degree + len(keys) // _KEYS_PER_WORK
            keys[vertex] = new
            sizes[new] += 1

        gain = apex_gain + gain_of(offsets, neighbours, roles, keys)
        tallies[done, GAIN] = gain
        tallies[done, MOVED] = moved
        tallies[done, IMPROVED] = improved
        tallies[done, WORK] = work
        done += 1
        if gain > best_gain:
            best_gain = gain
            for vertex in range(len(keys)):
                best_keys[vertex] = keys[vertex]
        if gain >= enough:
            break
    for key in range(-1, 2 * core + 3):
        sizes[key] = 0
    return done, best_gain


@inline
def _count_keys(keys: Integers, sizes: Integers) -> tuple[int, int]:
    """Fill `sizes`, and count the vertices in the core and those that are not left out."""
    core = 0
    present = 0
    for key in keys:
        sizes[key] += 1
        if key >= 0:
            present += 1
            core += key & 1
    return core, present


@inline
def _fill_gains(
    role: int,
    degree: int,
    core: int,
    present: int,
    sizes: Integers,
    linked: Integers,
    gains: Integers,
) -> tuple[int, int]:
    """Work out what a vertex gains by each key. Return the deepest level tried, and the best gain.

    At a level, it gains `above` from the core before it and, in the core, `below` from the rest.
    """
    # Past twice its degree, a vertex misses most of the core before it, and only loses more.
    depth = core if role == COLUMN else min(core, 2 * degree + _SPARE_LEVELS)
    others = present - 1 - (core if role == COLUMN else 0)
    above = 0
    below = 2 * degree - others
    best = 0
    gains[0] = 0
    for level in range(depth + 1):
        below -= 2 * linked[2 * level] - sizes[2 * level]
        # In the core, it takes along its neighbours at the key that it splits.
        in_core = above + below + linked[2 * level]
        if role == ROW or (role == COLUMN and in_core <= 0):
            in_core = _NEVER
        step = 0 if role == COLUMN or level == core else 2 * linked[2 * level + 1] - 1
        above += step
        below -= step
        gains[2 * level + 1] = in_core
        gains[2 * level + 2] = above if step > 0 else _NEVER
        best = max(best, in_core, above)
    return depth, best


@inline
def _draw(gains: Integers, count: int, best: int, odds: _Floats, uniform: float) -> int:
    total = 0.0
    for key in range(count):
        total += odds[min(best - gains[key], MARGIN)]
    total *= uniform
    chosen = 0
    for key in range(count):
        weight = odds[min(best - gains[key], MARGIN)]
        total -= weight
        if weight > 0:
            chosen = key
            if total < 0:
                break
    return chosen


@inline
def _leave_core(keys: Integers, sizes: Integers, old: int, core: int) -> None:
    for vertex in range(len(keys)):
        keys[vertex] -= 2 if keys[vertex] > old else 0
    sizes[old - 1] += sizes[old + 1]
    for key in range(old, 2 * core - 1):
        sizes[key] = sizes[key + 2]
    sizes[2 * core - 1] = 0
    sizes[2 * core] = 0


@inline
def _enter_core(keys: Integers, sizes: Integers, around: Integers, new: int, core: int) -> None:
    for vertex in range(len(keys)):
        keys[vertex] += 2 if keys[vertex] >= new else 0
    for key in range(2 * core, new - 1, -1):
        sizes[key + 2] = sizes[key]
    sizes[new] = 0
    sizes[new + 1] = 0
    for neighbour in around:
        if keys[neighbour] == new - 1:
            keys[neighbour] = new + 1
            sizes[new - 1] -= 1
            sizes[new + 1] += 1


@lean
def gain_of(offsets: Integers, neighbours: Integers, roles: Roles, keys: Integers) -> int:
    """Return the gain of the NSG among the vertices whose keys are not negative."""
    gain = 0
    for vertex in range(len(keys)):
        own = keys[vertex]
        if own <= 0:
            continue
        if own & 1:  # Each of the NSG's edges costs 1 below, so one that is there earns 2.
            for edge in range(np.uint64(offsets[vertex]), np.uint64(offsets[vertex + 1])):
                gain += 2 if keys[np.uint32(neighbours[edge])] > own else 0
        if roles[vertex] != COLUMN:
            gain -= own // 2
    return gain
