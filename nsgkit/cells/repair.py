"""Bringing a proposal back to the allowed number of edges.

A clique's vertex gains an edge for each co-clique vertex that it passes on its way up the creation
sequence. A co-clique's vertex gains one for each clique vertex that it passes on its way down. So
moving vertices between cells of one kind changes the edges by a multiple of what lies between.
"""

import numpy as np
from numba import types

from nsgkit.cells.arrays import Cells, below, compact, edge_count, split
from nsgkit.kernels import inline, jit

_INTEGER = types.int64
REPAIR = _INTEGER(
    _INTEGER[::1], _INTEGER, _INTEGER, _INTEGER, _INTEGER, types.NumPyRandomGeneratorType("rng")
)
GROWTH = 2  # A repair splits one cell at most.

_ATTEMPTS = 24  # Most repairs need under six. One that fails costs only a rejected step.
_FURTHER_SHARE = 0.75  # The chance of passing one more cell. Near moves change the shape least.
_SPLIT_SHARE = 0.3  # A split always ends a repair, but few NSGs gain by the two new cells.


@jit
def repair(
    cells: Cells, count: int, fewest: int, most: int, most_cells: int, rng: np.random.Generator
) -> int:
    """Move vertices until there are `fewest` to `most` edges. Return the count of cells, or 0.

    A repair that fails leaves a connected NSG that is no further from the range than it was.
    """
    for _ in range(_ATTEMPTS):
        edges = edge_count(cells, count)
        if fewest <= edges <= most:
            return count
        needed = fewest - edges if edges < fewest else edges - most
        source = below(rng, count)
        is_clique = source % 2 == 1
        direction = 1 if is_clique == (edges < fewest) else -1
        may_split = count + GROWTH <= most_cells and rng.random() < _SPLIT_SHARE
        count = _shift(cells, count, source, direction, needed, most - fewest, may_split, rng)
    return count if fewest <= edge_count(cells, count) <= most else 0


@inline
def _shift(
    cells: Cells,
    count: int,
    source: int,
    direction: int,
    needed: int,
    slack: int,
    may_split: bool,
    rng: np.random.Generator,
) -> int:
    """Move vertices of `source` one way, to change the edges by `needed + slack` at most."""
    spare = _spare(cells, count, source)
    if not spare:
        return count
    target = source
    passed = 0
    while 0 <= target + 2 * direction < count:
        if passed + cells[target + direction] > needed + slack:
            break
        passed += cells[target + direction]
        target += 2 * direction
        enough = -(-needed // passed)
        if enough <= spare and enough * passed <= needed + slack:
            return _transfer(cells, count, source, target, enough)
        if rng.random() > _FURTHER_SHARE:
            break

    entered = target + direction
    rest = needed - passed
    if may_split and 0 <= entered < count and rest <= _spare(cells, count, entered):
        cells[source] -= 1
        before = rest if direction > 0 else cells[entered] - rest
        return compact(cells, split(cells, count, entered, before, 1))
    if not passed:
        return count
    return _transfer(cells, count, source, target, min(needed // passed, spare))


@inline
def _spare(cells: Cells, count: int, cell: int) -> int:
    """Count the vertices of a cell that may move or be passed: all but the last of all."""
    return int(cells[cell] - 1 if cell == count - 1 else cells[cell])


@inline
def _transfer(cells: Cells, count: int, source: int, target: int, amount: int) -> int:
    cells[source] -= amount
    cells[target] += amount
    return count if cells[source] else compact(cells, count)
