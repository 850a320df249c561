"""The Metropolis loop over cells. It is compiled once, and calls the strategies by address."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from nsgkit.cells import moves
from nsgkit.cells.arrays import Cells, copy, edge_count
from nsgkit.cells.constraints import Limits
from nsgkit.cells.moves import Tree, choose, credit
from nsgkit.cells.repair import REPAIR
from nsgkit.kernels import inline, jit
from nsgkit.kernels.pointers import borrow, caller
from nsgkit.strategies import chain
from nsgkit.strategies.trials import MEASURE, PROPOSE

_Floats = NDArray[np.float64]

# The rows of `State.cells`, and the entries of its counts and energies.
CURRENT, BEST, CANDIDATE = range(3)

# Within a range of edges, this part of the proposals is repaired to the current number. The best
# NSGs lie at one end of the range as a rule, and few other proposals stay there.
_SAME_EDGES_SHARE = 0.5

_call_propose = caller(PROPOSE)
_call_measure = caller(MEASURE)
_call_repair = caller(REPAIR)


class Task(NamedTuple):
    """What all the chains of a search share.

    Attributes:
        tree: The perturbation.
        measure: The address of the distance's kernel.
        measure_data: Its data.
        is_exact: Whether it ignores the limit, so that what it gives is never a mere bound.
        repair: The address of the repair, or 0 if any number of edges will do.
        limits: The constraints on a state.
        most_cells: The most cells without the apex.
        has_apex: Whether the last vertex of a state is an apex.
        halt: A flag that a plugin in Python may raise.
    """

    tree: Tree
    measure: int
    measure_data: _Floats
    is_exact: bool
    repair: int
    limits: Limits
    most_cells: int
    has_apex: bool
    halt: NDArray[np.bool_]


class State(NamedTuple):
    """What is one chain's own.

    Attributes:
        cells: A row for each of the current state, the best and the candidate.
        counts: The cells in use in each row.
        energies: The distances of the first two.
        scores: The weights and the counts of the moves.
        work: The distance's scratch array.
        salts: A random multiplier for each position in a row.
        crowded: More cells than this leave too little room for a proposal.
    """

    cells: NDArray[np.int64]
    counts: NDArray[np.int64]
    energies: _Floats
    scores: _Floats
    work: _Floats
    salts: NDArray[np.int64]
    crowded: int


class Memo(NamedTuple):
    """The energies of recent candidates, by hash. An even key marks a mere lower bound."""

    keys: NDArray[np.int64]
    energies: _Floats


@jit
def _metropolis(
    task: Task,
    state: State,
    memo: Memo,
    rng: np.random.Generator,
    temperatures: _Floats,
    goal: float,
    trace: _Floats,
) -> int:
    """Take a step at each temperature, as `Chain.advance` does, and return how many were taken.

    If a move proposes something that is not a state, return -1 less the number of its leaf.
    """
    task, state, memo, rng = borrow((task, state, memo, rng))
    counts = state.counts
    energies = state.energies
    current = state.cells[CURRENT]
    candidate = state.cells[CANDIDATE]
    order = 0
    for cell in range(counts[CURRENT]):
        order += current[cell]
    accepted = 0
    improved = 0

    for step in range(len(temperatures)):
        leaf = choose(task.tree.links, state.scores, rng)
        link = task.tree.links[leaf]
        data = task.tree.data[link[moves.DATA_START] : link[moves.DATA_END]]
        count = _call_propose(link[moves.ADDRESS], current[: counts[CURRENT]], candidate, rng, data)
        key = _checked_hash(candidate, count, order, state.salts)
        if not key:
            return -1 - leaf
        if task.repair:
            count = _repaired(task, candidate, count, current[: counts[CURRENT]], rng)
            key = _checked_hash(candidate, count, order, state.salts)

        # Accepting with probability exp(-rise / T) is accepting any energy up to this limit.
        # Drawing it first lets a distance give up as soon as it is sure to exceed it.
        limit = math.inf
        if temperatures[step] < math.inf:
            limit = energies[CURRENT] + temperatures[step] * rng.standard_exponential()
        energy = _energy(task, state.work, memo, candidate, count, key, limit)

        rise = energy - energies[CURRENT]
        is_accepted = energy <= limit
        is_best = is_accepted and energy < energies[BEST]
        if is_accepted:
            accepted += 1
            if energy < energies[CURRENT]:
                improved += 1
            counts[CURRENT] = copy(candidate[:count], current)
            energies[CURRENT] = energy
        if is_best:
            counts[BEST] = copy(candidate[:count], state.cells[BEST])
            energies[BEST] = energy
        if leaf != moves.ROOT:
            credit(task.tree, state.scores, leaf, is_accepted, rise, is_best)

        trace[step, chain.ENERGY] = energies[CURRENT]
        trace[step, chain.BEST_ENERGY] = energies[BEST]
        trace[step, chain.ACCEPTED] = accepted
        trace[step, chain.IMPROVED] = improved
        if (is_best and energy <= goal) or counts[CURRENT] > state.crowded or task.halt[0]:
            return step + 1
    return len(temperatures)


@inline
def _repaired(
    task: Task, candidate: Cells, count: int, current: Cells, rng: np.random.Generator
) -> int:
    """Give a candidate an allowed number of edges. Return its count of cells, or 0 on failure."""
    fewest, most, most_cells = task.limits
    if fewest < most and rng.random() < _SAME_EDGES_SHARE:
        most = edge_count(current, len(current))
        fewest = most
    repaired: int = _call_repair(task.repair, candidate, count, fewest, most, most_cells, rng)
    return repaired


@inline
def _energy(
    task: Task, work: _Floats, memo: Memo, cells: Cells, count: int, key: int, limit: float
) -> float:
    """Recall or measure a candidate. One that breaks a constraint gets nan, which is rejected."""
    if not key:
        return math.nan
    slot = (key >> 32) & (len(memo.keys) - 1)
    energy: float = memo.energies[slot]
    if memo.keys[slot] == key or (memo.keys[slot] == key - 1 and energy > limit):
        return energy

    last = cells[count - 1]
    if task.has_apex:
        cells[count - 1] = last - 1
    visible = count if cells[count - 1] else count - 2
    energy = math.nan
    if visible <= task.most_cells:
        energy = _call_measure(task.measure, cells[:visible], limit, task.measure_data, work)
    cells[count - 1] = last
    memo.keys[slot] = key if energy <= limit or task.is_exact else key - 1
    memo.energies[slot] = energy
    return energy


@inline
def _checked_hash(cells: Cells, count: int, order: int, salts: NDArray[np.int64]) -> int:
    """Return an odd hash of the cells, or 0 unless they are a connected NSG of this order."""
    if count % 2 or not 0 < count <= len(cells):
        return 0
    mixed = 0
    total = 0
    smallest = 1
    for cell in range(np.uint64(count)):
        size = cells[cell]
        # As functions, these wrap round without a warning even in plain Python.
        mixed = np.add(mixed, np.multiply(size, salts[cell]))
        total += size
        smallest = size if size < smallest else smallest
    return mixed | 1 if smallest > 0 and total == order else 0


@cache
def metropolis() -> Callable[..., int]:
    """Return the loop. Calling its one compiled form spares numba a look at each argument."""
    kernel: Any = _metropolis
    if not hasattr(kernel, "compile"):  # NUMBA_DISABLE_JIT is set.
        return _metropolis
    integer = types.int64
    integers = integer[::1]
    floats = types.float64[::1]
    table = types.float64[:, ::1]
    tree = types.NamedTuple([integer[:, ::1], table, floats], Tree)
    limits = types.NamedUniTuple(integer, len(Limits._fields), Limits)
    flag = types.boolean
    task = [tree, integer, floats, flag, integer, limits, integer, flag, flag[::1]]
    state = [integer[:, ::1], integers, floats, table, floats, integers, integer]
    arguments = (
        types.NamedTuple(task, Task),
        types.NamedTuple(state, State),
        types.NamedTuple([integers, floats], Memo),
        types.NumPyRandomGeneratorType("rng"),
        floats,
        types.float64,
        table,
    )
    entry_point: Callable[..., int] = kernel.compile(arguments)
    return entry_point
