"""The paper's three perturbations.

The paper draws `hamming` neighbours uniformly, and gives only the neighbourhoods of the other two.
Those can merge cells anywhere but create them only at the ends, so a uniform draw drifts towards
few cells and seldom visits an optimum that has many. `merge_weight` is the chance of a change
that loses cells, relative to any other; 1 is uniform.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit import options
from nsgkit.cells import below, compact, copy, split
from nsgkit.kernels import inline, jit
from nsgkit_builtin.perturbations.compiled import Cells, CompiledPerturbation

# The destinations of `move`: a cell at one of these offsets, or two new cells at either end.
_OFFSETS = (-2, -1, 1, 2)
_NEW_FIRST_CELLS, _NEW_LAST_CELLS, _DESTINATIONS = range(len(_OFFSETS), len(_OFFSETS) + 3)


@attrs.frozen
class Hamming(CompiledPerturbation):
    """Flip any bit of the creation sequence but the first and the last."""

    name = "hamming"

    def kernel(self) -> nsgkit.PerturbationKernel:
        return nsgkit.PerturbationKernel(_hamming)


@attrs.frozen
class Edge(CompiledPerturbation):
    """Flip a bit at the edge of a cell, or the second bit, or the last but one."""

    name = "edge"

    merge_weight: float = options.number(0.1, above=1e-3, most=1)

    def kernel(self) -> nsgkit.PerturbationKernel:
        return nsgkit.PerturbationKernel(_edge, [self.merge_weight])


@attrs.frozen
class Move(CompiledPerturbation):
    """Move one vertex by one or two cells, or two vertices into new cells at either end."""

    name = "move"

    merge_weight: float = options.number(0.1, above=1e-3, most=1)

    def kernel(self) -> nsgkit.PerturbationKernel:
        return nsgkit.PerturbationKernel(_move, [self.merge_weight])


@jit
def _hamming(cells: Cells, out: Cells, rng: np.random.Generator, data: object) -> int:
    inner = _vertices_below(cells, len(cells)) - 2
    return _flip(cells, out, 1 + below(rng, inner)) if inner else copy(cells, out)


@jit
def _edge(cells: Cells, out: Cells, rng: np.random.Generator, data: NDArray[np.float64]) -> int:
    merge_weight = data[0]
    last_inner = _vertices_below(cells, len(cells)) - 2
    if not last_inner:
        return copy(cells, out)
    while True:  # Draw an end of a cell, or one of the two outer bits, until it is allowed.
        cell, end = divmod(below(rng, 2 * len(cells) + 2), 2)
        at_last = end == 1
        if cell == len(cells):
            vertex = last_inner if at_last else 1
        else:
            vertex = _vertices_below(cells, cell)
            if at_last:
                vertex += cells[cell] - 1
            if not 1 < vertex < last_inner or (at_last and cells[cell] == 1):
                continue
        count = _flip(cells, out, vertex)
        if count >= len(cells) or rng.random() < merge_weight:
            return count


@jit
def _move(cells: Cells, out: Cells, rng: np.random.Generator, data: NDArray[np.float64]) -> int:
    merge_weight = data[0]
    while True:  # Draw a cell and a destination, until the move is allowed.
        source, choice = divmod(below(rng, _DESTINATIONS * len(cells)), _DESTINATIONS)
        count = copy(cells, out)
        has_pair = cells[source] > 1
        if choice < len(_OFFSETS) and 0 <= source + _OFFSETS[choice] < count:
            out[source] -= 1
            out[source + _OFFSETS[choice]] += 1
        elif choice == _NEW_FIRST_CELLS and source <= 1 and has_pair:
            out[source] -= 2
            out[0] += 1
            count = split(out, count, 0, 1, 1)
        elif choice == _NEW_LAST_CELLS and source >= count - 2 and has_pair:
            out[source] -= 2
            out[count] = 1
            out[count + 1] = 1
            count += 2
        else:
            continue
        count = compact(out, count)
        if count % 2 == 0 and (count >= len(cells) or rng.random() < merge_weight):
            return count


@inline
def _vertices_below(cells: Cells, cell: int) -> int:
    """Count the vertices in the cells before this one."""
    count = 0
    for earlier in range(np.uint64(cell)):
        count += cells[earlier]
    return count


@inline
def _flip(cells: Cells, out: Cells, vertex: int) -> int:
    """Write to `out` the cells with one inner bit of the creation sequence changed."""
    cell = 0
    while vertex >= cells[cell]:
        vertex -= cells[cell]
        cell += 1
    count = copy(cells, out)
    out[cell] -= 1
    is_first = vertex == 0
    is_last = vertex == out[cell]
    if is_first and is_last:  # The cell is gone, and its neighbours merge.
        out[cell - 1] += 1 + cells[cell + 1]
        copy(cells[cell + 2 :], out[cell:])
        return count - 2
    if is_first or is_last:
        out[cell - 1 if is_first else cell + 1] += 1
        return count
    copy(cells[cell + 1 :], out[cell + 3 :])
    out[cell + 2] = out[cell] - vertex
    out[cell + 1] = 1
    out[cell] = vertex
    return count + 2
