"""Proposals on the creation sequence that can keep the number of edges exactly.

A *slide* takes a part up or down to a free position. Position 0 is both always and never taken, so
a slide from it adds a part, and one to it removes a part. Two opposite slides of one length keep m:
they move one part up and another down, split a part, or merge two. So does moving one vertex
past some of the other kind, and a second vertex back past as many.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.cells import below
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import inline, jit
from nsgkit.strategies import Perturbation, PerturbationKernel

_Integers = NDArray[np.int64]

_SLIDE_SHARE, _PAIR_SHARE, _BLOCK_SHARE, _NEW_CELL_SHARE = 0.3, 0.4, 0.2, 0.25
_PASS_SHARE = 0.7


@attrs.frozen
class Moves(Perturbation):
    """Slide a part or move some vertices, once or twice. If `sized`, further moves restore m."""

    n_vertices: int
    sized: bool

    def propose(self, nsg: NSG, rng: np.random.Generator) -> NSG:
        return self.kernel()(nsg, rng)

    def kernel(self) -> PerturbationKernel:
        """The proposal's own array has room for its bits, with or without an apex."""
        return PerturbationKernel(_propose, [self.sized], growth=2 * self.n_vertices + 2)


@jit
def _propose(
    cells: _Integers, out: _Integers, rng: np.random.Generator, data: NDArray[np.float64]
) -> int:
    order = cells.sum()
    ends, bits = out[: len(cells)], out[order : 2 * order - 1]  # The last vertex stays as it is.
    end = 0
    for cell in range(len(cells)):
        for vertex in range(end, min(end + cells[cell], order - 1)):
            bits[np.uint64(vertex)] = cell & 1
        ends[cell] = end = end + cells[cell]
    size = _size(bits)
    for _ in range(2 if rng.random() < _PAIR_SHARE else 1):
        source = below(rng, len(cells))
        target = source + below(rng, 7) - 3
        if rng.random() < 0.4 or not 0 <= target < len(cells):
            target = below(rng, len(cells))
        if rng.random() < _SLIDE_SHARE:
            bits[_vertex_of(source, ends, rng)] ^= 1
            bits[_vertex_of(target, ends, rng)] ^= 1
        else:
            _transfer(bits, source, target, ends, rng)
    if data[0]:
        resize(bits, size, rng)
    cell, out[0] = 0, 1
    for vertex in range(1, order):
        cell += ((bits[np.uint64(vertex)] if vertex < order - 1 else 1) ^ cell) & 1
        out[np.uint64(cell)] = vertex + 1
    for later in range(cell, 0, -1):
        out[later] -= out[later - 1]
    return cell + 1


@jit
def resize(bits: _Integers, size: int, rng: np.random.Generator) -> None:
    """Move parts until they add up to `size`. A slide of 1 is always possible, so this ends."""
    missing = size - _size(bits)
    while missing:
        if rng.random() < _PASS_SHARE:
            missing -= _pass(bits, missing, rng)
            continue
        length = min(abs(missing), len(bits) - 1)
        if rng.random() < 0.3:
            length = 1 + below(rng, length)
        while not _slide(bits, length, missing > 0, rng):
            length = 1 + below(rng, length - 1)
        missing -= length if missing > 0 else -length


@inline
def _pass(bits: _Integers, change: int, rng: np.random.Generator) -> int:
    """Move a vertex past those of the other kind, an edge for each, up to `change` edges in all."""
    vertex = below(rng, len(bits))
    for _ in range(below(rng, 8)):  # As a rule, take one that its cell can spare.
        if vertex and bits[vertex - 1] != bits[vertex]:
            vertex = below(rng, len(bits))
    bit, passed = bits[vertex], 0
    step = 1 if (change > 0) == bit else -1
    while passed < abs(change) and 0 <= vertex + step < len(bits):
        bits[np.uint64(vertex)] = bits[np.uint64(vertex + step)]
        passed, vertex = passed + (bits[np.uint64(vertex)] ^ bit), vertex + step
    bits[vertex] = bit
    return passed if change > 0 else -passed


@inline
def _slide(bits: _Integers, length: int, up: bool, rng: np.random.Generator) -> bool:
    """Make a random slide of a length, as a rule one that adds few cells. Tell if there is one."""
    places, chosen, fewest = len(bits) - length, -1, 9
    low, enough = below(rng, places), 2 * below(rng, 3) - 2
    for _ in range(places):
        low = low + 1 if low + 1 < places else 0
        high = low + length
        if bits[np.uint64(high)] != up and (bits[np.uint64(low)] == up or not low):
            added = _new_cells(bits, low) + _new_cells(bits, high) + 4 * (length == 1)
            if added < fewest:
                chosen, fewest = low, added
            if added <= enough:
                break
    if chosen >= 0:
        bits[chosen], bits[chosen + length] = not up, up
    return chosen >= 0


@inline
def _new_cells(bits: _Integers, vertex: int) -> int:
    """Count the cells that flipping a bit adds, away from the ends."""
    if not 0 < vertex < len(bits) - 1:
        return 0
    return int(2 * (1 - (bits[vertex - 1] ^ bits[vertex]) - (bits[vertex + 1] ^ bits[vertex])))


@inline
def _transfer(
    bits: _Integers, source: int, target: int, ends: _Integers, rng: np.random.Generator
) -> None:
    """Move one vertex, or a block of them, from a cell into another or into a new one."""
    first = min(ends[source - 1] if source else 0, len(bits) - 1)
    amount, place = 1, _vertex_of(target, ends, rng)
    if rng.random() < _BLOCK_SHARE:
        amount = min(int((ends[source] - first + 1.0) ** rng.random()), len(bits) - first)
    place = min(place, len(bits) - amount)
    for vertex in range(first, place):
        bits[np.uint64(vertex)] = bits[np.uint64(vertex + amount)]
    for vertex in range(first - 1, place - 1, -1):
        bits[np.uint64(vertex + amount)] = bits[np.uint64(vertex)]
    bit = (target + (rng.random() < _NEW_CELL_SHARE)) & 1
    for vertex in range(place, place + amount):
        bits[np.uint64(vertex)] = bit


@inline
def _vertex_of(cell: int, ends: _Integers, rng: np.random.Generator) -> int:
    """Draw the first vertex of a cell, its last, or any; but never the last of all."""
    first, draw = ends[cell - 1] if cell else 0, 3 * rng.random()
    share = min(max(draw - 1, 0.0), 1 - 1e-9)
    return int(min(first + int(share * (ends[cell] - first)), ends[-1] - 2))


@inline
def _size(bits: _Integers) -> int:
    size = 0
    for vertex in range(len(bits)):
        size += vertex * bits[vertex]
    return size
