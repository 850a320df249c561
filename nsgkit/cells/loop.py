"""The Metropolis loop over cells. It calls the strategies by address, so it serves them all.

Every first fit compiles this. Numba leaves out what is done with an argument that is None, and
is slow with a tuple of arrays, so each of those is unpacked at once.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from nsgkit.cells import moves
from nsgkit.cells.arrays import Cells, copy, edge_count
from nsgkit.cells.moves import choose, credit
from nsgkit.cells.repair import REPAIR
from nsgkit.kernels import inline, jit
from nsgkit.kernels.backend import backend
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
_exponential = inline(backend.exponential)


class Measuring(NamedTuple):
    """How to measure a state.

    Attributes:
        address: That of the distance's kernel.
        is_exact: Whether it ignores the limit, so that what it gives is never a mere bound.
        most_cells: The most cells without the apex.
        has_apex: Whether the last vertex of a state is an apex.
    """

    address: int
    is_exact: bool
    most_cells: int
    has_apex: bool


class Task(NamedTuple):
    """What all the chains of a search share.

    Attributes:
        links: Those of the perturbation's `Moves`.
        move_data: Their data.
        measure: The distance.
        measure_data: Its data.
        halt: A flag that a plugin in Python may raise.
    """

    links: NDArray[np.int64]
    move_data: _Floats
    measure: Measuring
    measure_data: _Floats
    halt: NDArray[np.bool_]


class Repair(NamedTuple):
    """The address of the kernel that repairs proposals, and the `Limits` on a state."""

    address: int
    fewest_edges: int
    most_edges: int
    most_cells: int


class Mixture(NamedTuple):
    """The rules of the perturbation's `Moves`, and one chain's weights and counts of the moves."""

    rules: _Floats
    scores: _Floats


class State(NamedTuple):
    """What is one chain's own.

    Attributes:
        cells: A row for each of the current state, the best and the candidate.
        counts: The cells in use in each row.
        energies: The distances of the first two.
        work: The distance's scratch array.
        salts: A random multiplier for each position in a row.
        crowded: More cells than this leave too little room for a proposal.
    """

    cells: NDArray[np.int64]
    counts: NDArray[np.int64]
    energies: _Floats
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
    repair: Repair | None,
    mixture: Mixture | None,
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
    links, move_data, measure, measure_data, halt = borrow(task)
    cells, counts, energies, work, salts, crowded = borrow(state)
    keys, recalled = borrow(memo)
    rng = borrow(rng)
    current = cells[CURRENT]
    best = cells[BEST]
    candidate = cells[CANDIDATE]
    order = 0
    for cell in range(counts[CURRENT]):
        order += current[cell]
    accepted = 0
    improved = 0

    for step in range(len(temperatures)):
        leaf = moves.ROOT
        if mixture is not None:
            leaf = choose(links, borrow(mixture).scores, rng)
        data = move_data[links[leaf, moves.DATA_START] : links[leaf, moves.DATA_END]]
        before = current[: counts[CURRENT]]
        count = _call_propose(links[leaf, moves.ADDRESS], before, candidate, rng, data)
        key = _checked_hash(candidate, count, order, salts)
        if not key:
            return -1 - leaf
        if repair is not None:
            count = _repaired(repair, candidate, count, before, rng)
            key = _checked_hash(candidate, count, order, salts)

        # Accepting with probability exp(-rise / T) is accepting any energy up to this limit.
        # Drawing it first lets a distance give up as soon as it is sure to exceed it.
        old_energy = energies[CURRENT]
        limit = math.inf
        if temperatures[step] < math.inf:
            limit = old_energy + temperatures[step] * _exponential(rng)

        slot = (key >> 32) & (len(keys) - 1)
        energy = recalled[slot]
        is_bound_enough = keys[slot] == key - 1 and energy > limit
        if not key:
            energy = math.nan  # It breaks a constraint, and nan is rejected.
        elif keys[slot] != key and not is_bound_enough:
            energy = _measured(measure, measure_data, work, candidate, count, limit)
            keys[slot] = key if energy <= limit or measure.is_exact else key - 1
            recalled[slot] = energy

        is_accepted = energy <= limit
        is_best = is_accepted and energy < energies[BEST]
        if is_accepted:
            accepted += 1
            if energy < old_energy:
                improved += 1
            proposal = candidate[:count]
            counts[CURRENT] = copy(proposal, current)
            energies[CURRENT] = energy
            if is_best:
                counts[BEST] = copy(proposal, best)
                energies[BEST] = energy
        if mixture is not None:
            rules, scores = borrow(mixture)
            credit(links, rules, scores, leaf, is_accepted, energy - old_energy, is_best)

        trace[step, chain.ENERGY] = energies[CURRENT]
        trace[step, chain.BEST_ENERGY] = energies[BEST]
        trace[step, chain.ACCEPTED] = accepted
        trace[step, chain.IMPROVED] = improved
        if (is_best and energy <= goal) or counts[CURRENT] > crowded or halt[0]:
            return step + 1
    return len(temperatures)


@inline
def _repaired(
    repair: Repair, candidate: Cells, count: int, current: Cells, rng: np.random.Generator
) -> int:
    """Give a candidate an allowed number of edges. Return its count of cells, or 0 on failure."""
    address, fewest, most, most_cells = repair
    if fewest < most and rng.random() < _SAME_EDGES_SHARE:
        most = edge_count(current, len(current))
        fewest = most
    repaired: int = _call_repair(address, candidate, count, fewest, most, most_cells, rng)
    return repaired


@inline
def _measured(
    measure: Measuring, data: _Floats, work: _Floats, cells: Cells, count: int, limit: float
) -> float:
    """Measure a candidate without its apex. One with too many cells gets nan."""
    last = cells[count - 1]
    if measure.has_apex:
        cells[count - 1] = last - 1
    visible = count if cells[count - 1] else count - 2
    energy = math.nan
    if visible <= measure.most_cells:
        energy = _call_measure(measure.address, cells[:visible], limit, data, work)
    cells[count - 1] = last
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
def metropolis(repairs: bool, mixes: bool) -> Callable[..., int]:
    """Return the loop, with or without its `Repair` and its `Mixture`.

    Calling one compiled form spares numba a look at each argument.
    """
    kernel: Any = _metropolis
    if not hasattr(kernel, "compile"):  # NUMBA_DISABLE_JIT is set.
        return _metropolis
    integer = types.int64
    integers = integer[::1]
    floats = types.float64[::1]
    table = types.float64[:, ::1]
    flag = types.boolean
    measuring = types.NamedTuple([integer, flag, integer, flag], Measuring)
    task = [integer[:, ::1], floats, measuring, floats, flag[::1]]
    state = [integer[:, ::1], integers, floats, floats, integers, integer]
    arguments = (
        types.NamedTuple(task, Task),
        types.NamedUniTuple(integer, len(Repair._fields), Repair) if repairs else types.none,
        types.NamedUniTuple(table, len(Mixture._fields), Mixture) if mixes else types.none,
        types.NamedTuple(state, State),
        types.NamedTuple([integers, floats], Memo),
        types.NumPyRandomGeneratorType("rng"),
        floats,
        types.float64,
        table,
    )
    entry_point: Callable[..., int] = kernel.compile(arguments)
    return entry_point
