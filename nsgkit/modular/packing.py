"""A lower bound on the cost, from obstructions that share no pair of vertices.

An *obstruction* is a path a - b - c - d or a - b - z - c - d in which a is not joined to c, nor b
to d. Then b and c are in one component and neither has all the other's neighbours, so every model
edits one of those five or six pairs. An induced P4, C4 or butterfly holds an obstruction, as does
an induced P5 of a two-mode network.

Each obstruction is charged an amount to all its pairs, and no pair may owe more than the price of
editing it. The amounts then add up to no more than any model's cost.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit, lean
from nsgkit.modular.task import Integers, Task

_LONGEST_PATH = 5
_MOST_PAIRS = 6
_LONG_PATHS = 0.25  # Their share of the trials in a one-mode network. They use up a pair more.

_TRIALS = 2 * 10**6  # For all rounds together: a few tenths of a second.
_TRIALS_PER_CALL = 10**5  # So that Ctrl-C is not kept waiting.
_MOST_TRIES = 300  # For one edit in one pass. More seldom find what these did not.
_TRIES_FOR_CHOICE = 8  # With fewer for each edit, it does not pay to be choosy.
_MOST_ROUNDS = 20
_GAP_SLOTS = 4  # For each arc. The pairs that are no edges are hashed to these.
_FEWEST_GAP_SLOTS = 2**16


def lower_bounds(task: Task, edits: Integers, rng: np.random.Generator) -> Iterator[int]:
    """Yield a bound that rises, in the task's prices, many times a second.

    Every obstruction holds one of a model's `edits`, so paths are drawn through those. The bound
    can meet the model's cost only if each holds just one, so such paths are taken first.
    """
    if not len(edits):
        return
    tries = min(max(_TRIALS // (3 * len(edits)), 1), _MOST_TRIES)
    passes = (1, 2, _MOST_PAIRS) if tries >= _TRIES_FOR_CHOICE else (_MOST_PAIRS,)
    rounds = min(max(_TRIALS // (3 * len(edits) * tries), 1), _MOST_ROUNDS)
    n_slots = len(task.neighbours) + max(_GAP_SLOTS * len(task.neighbours), _FEWEST_GAP_SLOTS)
    is_edit = np.zeros(n_slots, np.bool_)
    if len(passes) > 1:
        _mark(task, edits, is_edit)

    best = 0
    for round_ in range(rounds):
        order = rng.permutation(edits) if round_ else edits
        owed = np.zeros(n_slots, np.int32)
        bound = 0
        for most_edits in passes:
            for some in np.array_split(order, 1 + len(order) * tries // _TRIALS_PER_CALL):
                bound += _pack(task, some, is_edit, owed, tries, most_edits, rng)
                best = max(best, bound)
                yield best


@inline
def _slot(task: Task, first: int, second: int, n_slots: int) -> int:
    """Return where a pair's account is: at an arc if it is an edge, and after the arcs if not.

    Two pairs that are no edges may share a slot. That can only lower the bound.
    """
    hub = min(first, second)
    other = max(first, second)
    low = np.int64(task.offsets[other])
    high = np.int64(task.offsets[other + 1])
    while low < high:
        middle = (low + high) // 2
        if task.neighbours[middle] == hub:
            return middle  # type: ignore[return-value]
        if task.neighbours[middle] < hub:
            low = middle + 1
        else:
            high = middle
    n_arcs = len(task.neighbours)
    return n_arcs + (hub * len(task.sides) + other) % (n_slots - n_arcs)


@jit
def _mark(task: Task, edits: Integers, is_edit: NDArray[np.bool_]) -> None:
    for row in range(len(edits)):
        is_edit[_slot(task, edits[row, 0], edits[row, 1], len(is_edit))] = True


@inline
def _below(limit: int, rng: np.random.Generator) -> int:
    return int(limit * rng.random())


@inline
def _random_neighbour(task: Task, vertex: int, rng: np.random.Generator) -> int:
    degree = task.offsets[vertex + 1] - task.offsets[vertex]
    return task.neighbours[task.offsets[vertex] + _below(degree, rng)]  # type: ignore[no-any-return]


@inline
def _draw_path(
    task: Task, pair: Integers, is_edge: bool, path: Integers, rng: np.random.Generator
) -> int:
    """Draw a walk with the pair as one of its edges, or else as its a and c. Return its length."""
    length = _LONGEST_PATH if task.across or rng.random() < _LONG_PATHS else _LONGEST_PATH - 1
    turn = _below(2, rng)
    first = _below(length - 1, rng) if is_edge else 0
    second = first + 1 if is_edge else length - 2
    path[first] = pair[turn]
    path[second] = pair[1 - turn]
    for place in range(first - 1, -1, -1):
        path[place] = _random_neighbour(task, path[place + 1], rng)
    for place in range(first + 1, length):
        if place != second:
            path[place] = _random_neighbour(task, path[place - 1], rng)
    return length


@inline
def _credit(
    task: Task, path: Integers, length: int, owed: Integers, slots: NDArray[np.int64]
) -> int:
    """Fill in the slots of a walk's pairs. Return what all can still be charged.

    That is 0 if the walk is no obstruction.
    """
    credit = task.removal
    for pair in range(length + 1):
        is_step = pair < length - 1
        gap = pair - (length - 1)  # 0 for a and c, and 1 for b and d.
        first = path[pair if is_step else gap]
        second = path[pair + 1 if is_step else length - 2 + gap]
        slots[pair] = _slot(task, first, second, len(owed))
        if first == second or is_step != (slots[pair] < len(task.neighbours)):
            return 0
        credit = min(credit, (task.removal if is_step else task.addition) - owed[slots[pair]])
        if credit <= 0:
            return 0
    return credit


@jit
def _pack(
    task: Task,
    edits: Integers,
    is_edit: NDArray[np.bool_],
    owed: Integers,
    tries: int,
    most_edits: int,
    rng: np.random.Generator,
) -> int:
    """Charge the obstructions that are found through each edit, and return the total."""
    path = np.zeros(_LONGEST_PATH, np.int32)
    slots = np.zeros(_MOST_PAIRS, np.int64)
    return _pack_with(task, edits, is_edit, owed, tries, most_edits, rng, path, slots)


@lean
def _pack_with(
    task: Task,
    edits: Integers,
    is_edit: NDArray[np.bool_],
    owed: Integers,
    tries: int,
    most_edits: int,
    rng: np.random.Generator,
    path: Integers,
    slots: NDArray[np.int64],
) -> int:
    total = 0
    for row in range(len(edits)):
        own = _slot(task, edits[row, 0], edits[row, 1], len(owed))
        is_edge = own < len(task.neighbours)
        for _ in range(tries):
            if owed[own] >= (task.removal if is_edge else task.addition):
                break
            length = _draw_path(task, edits[row], is_edge, path, rng)
            amount = _credit(task, path, length, owed, slots)
            if amount and _count_edits(slots[: length + 1], is_edit) <= most_edits:
                total += amount
                for slot in slots[: length + 1]:
                    owed[slot] += amount
    return total


@inline
def _count_edits(slots: NDArray[np.int64], is_edit: NDArray[np.bool_]) -> int:
    count = 0
    for slot in slots:
        if is_edit[slot]:
            count += 1
    return count
