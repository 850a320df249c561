"""Small kernels on an array of cells. Even positions are co-cliques, and odd ones cliques."""

import math

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline

Cells = NDArray[np.int64]


@inline
def below(rng: np.random.Generator, bound: int) -> int:
    """Draw a whole number from 0 to `bound - 1`, far quicker than `rng.integers` does.

    Examples:
        >>> below(np.random.default_rng(0), 10)
        6
    """
    return math.trunc(rng.random() * bound)


@inline
def copy(cells: Cells, out: Cells) -> int:
    """Copy the cells to the start of `out`, and return their count.

    Examples:
        >>> out = np.zeros(4, dtype=np.int64)
        >>> copy(np.array([5, 1]), out), out.tolist()
        (2, [5, 1, 0, 0])
    """
    for cell in range(len(cells)):
        out[cell] = cells[cell]
    return len(cells)


@inline
def split(cells: Cells, count: int, cell: int, before: int, inserted: int) -> int:
    """Cut a cell after `before` vertices, and put `inserted` new ones of the other kind there.

    The array holds `count` cells, and needs room for two more. This returns the new count.

    Examples:
        >>> cells = np.array([5, 1, 0, 0])
        >>> split(cells, 2, 0, 3, 4), cells.tolist()
        (4, [3, 4, 2, 1])
    """
    for later in range(count - 1, cell, -1):
        cells[later + 2] = cells[later]
    cells[cell + 2] = cells[cell] - before
    cells[cell + 1] = inserted
    cells[cell] = before
    return count + 2


@inline
def compact(cells: Cells, count: int) -> int:
    """Drop the empty ones of `count` cells, merge their neighbours, and return the new count.

    An odd count means that the last cell holds isolated vertices, which a proposal may not.

    Examples:
        >>> cells = np.array([3, 0, 2, 1])
        >>> cells[: compact(cells, 4)].tolist()
        [5, 1]
    """
    kept = 0
    for cell in range(count):
        size = cells[cell]
        if size and not kept and cell % 2:  # The first vertex of all counts as a co-clique.
            cells[0] = 1
            kept = 1
            size -= 1
        if size and kept % 2 == cell % 2:
            cells[kept] = size
            kept += 1
        elif size:
            cells[kept - 1] += size
    return kept


@inline
def edge_count(cells: Cells, count: int) -> int:
    """Count the edges. Each vertex of a clique has one to every vertex before it."""
    edges = 0
    earlier = 0
    for level in range(count // 2):
        earlier += cells[2 * level]
        clique = cells[2 * level + 1]
        edges += clique * earlier + clique * (clique - 1) // 2
        earlier += clique
    return edges
