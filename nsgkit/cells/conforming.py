"""Turning a start into NSGs of a similar shape that keep the constraints."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells import repair
from nsgkit.cells.constraints import Constraints
from nsgkit.graphs.nsg import NSG

_REPAIRS = 8  # Of each stretched NSG. They are random, and some fail.
_TWO_CELL_STARTS = 32  # Enough to try all there are on a small graph.
# The factors by which cells are stretched: steps of 0.07%, from a millionth to a million.
_FACTORS = 40_001
_FACTOR_STEP = 1e6 ** (2 / _FACTORS)


def conforming(nsg: NSG, constraints: Constraints, rng: np.random.Generator) -> Iterator[NSG]:
    """Yield one or more allowed NSGs, as like `nsg` as a quick method can make them."""
    coarse = _coarsened(nsg, constraints.limits.most_cells)
    if constraints.allows(coarse):
        yield coarse
        return
    for stretched in dict.fromkeys([coarse, *_stretched(coarse, constraints)]):
        for _ in range(_REPAIRS):
            yield from _repaired(stretched, constraints, rng)
    yield from filter(constraints.allows, _simplest(constraints))


def _coarsened(nsg: NSG, most_cells: int) -> NSG:
    """Swap neighbouring cells, which merges each with the next of its kind.

    That changes as many edges as the product of their sizes, so the least product goes first.
    """
    cells = list(nsg.cells)
    while len(cells) > most_cells:
        inner = np.array(cells[1:-1])
        first = 1 + int(np.argmin(inner[:-1] * inner[1:]))
        cells[first - 1] += cells[first + 1]
        cells[first + 2] += cells[first]
        del cells[first : first + 2]
    return NSG(cells, nsg.isolated)


def _stretched(nsg: NSG, constraints: Constraints) -> Iterator[NSG]:
    """Scale the cliques, the co-cliques or both, to about the nearest allowed number of edges."""
    fewest, most, _ = constraints.limits
    wanted = min(max(nsg.n_edges, fewest), most)
    is_clique = np.arange(len(nsg.cells)) % 2 == 1
    if nsg.cells:
        for chosen in (is_clique, ~is_clique, np.ones_like(is_clique)):
            yield from _nearest(partial(_scaled, nsg, chosen, constraints.connected), wanted)


def _nearest(scaled: Callable[[int], NSG | None], wanted: int) -> Iterator[NSG]:
    """Yield the scaled NSGs on each side of the wanted number of edges."""

    def has_enough(step: int) -> bool:
        nsg = scaled(step)
        return nsg is None or nsg.n_edges >= wanted

    step = max(bisect_left(range(_FACTORS), True, key=has_enough), 1)
    yield from filter(None, [scaled(step - 1), scaled(step)])


def _scaled(nsg: NSG, chosen: NDArray[np.bool_], connected: bool, step: int) -> NSG | None:
    """Scale some cells. The vertices of lowest degree make up the difference, if they can."""
    cells = np.array(nsg.cells)
    factor = _FACTOR_STEP ** (step - _FACTORS // 2)
    running = np.round(np.cumsum(cells[chosen]) * factor)  # So that rounding does not add up.
    cells[chosen] = np.maximum(np.diff(running, prepend=0), 1)
    left = nsg.n_vertices - int(cells.sum())
    if not connected and left >= 0:
        return NSG(cells.tolist(), left)
    cells[-2] += left
    return NSG(cells.tolist()) if cells[-2] > 0 else None


def _repaired(nsg: NSG, constraints: Constraints, rng: np.random.Generator) -> Iterator[NSG]:
    state = constraints.state_of(nsg)
    cells = np.array([*state, *[0] * repair.GROWTH], dtype=np.int64)
    fewest, most, most_cells = constraints.state_limits
    count = repair.repair(cells, len(state), fewest, most, most_cells, rng)
    if count:
        yield from filter(constraints.allows, [constraints.nsg_of(cells[:count].tolist())])


def _simplest(constraints: Constraints) -> Iterator[NSG]:
    """Yield NSGs of two cells, and the quasi-star. If any NSG is allowed, one of these is."""
    cliques = constraints.two_cell_cliques()
    stride = max(len(cliques) // _TWO_CELL_STARTS, 1)
    yield from map(constraints.two_cell_nsg, cliques[::stride].tolist())

    order = constraints.n_vertices
    bits = [0] * order
    left = max(constraints.limits.fewest_edges, order - 1 if constraints.connected else 0)
    for position in reversed(range(1, order)):
        if position <= left:
            bits[position] = 1
            left -= position
    yield NSG.from_creation_sequence(bits)
