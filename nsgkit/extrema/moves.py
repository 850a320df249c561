"""Proposals on the creation sequence that can keep the number of edges exactly.

A 1 at position i is a *part*, which adds i edges. A *slide* takes a part up or down to a free
position. Position 0 is both always and never taken, so a slide from it adds a part, and one to it
removes a part. Two opposite slides of one length keep m: they move one part up and another down,
split a part, or merge two. So does a *pass* of one vertex by some of the other kind, when a second
vertex passes back by as many.

The last vertex of a connected NSG never changes, so `bits` here is the sequence without it.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.cells import below
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import inline, jit
from nsgkit.strategies import Perturbation, PerturbationKernel

_Integers = NDArray[np.int64]

# The odds of each choice in a proposal. Small, local changes are the most often accepted, and the
# others keep every NSG within reach.
_PAIR_SHARE = 0.4  # Two changes, not one, so that the second may make up the first one's edges.
_FAR_SHARE = 0.4  # The target is any cell, not one near the source.
_NEAR = 3  # In cells, either way.
_FLIP_SHARE = 0.3  # A bit is flipped in each of the two cells, and no vertex moves.
_BLOCK_SHARE = 0.2  # Several vertices move, not one.
_NEW_CELL_SHARE = 0.25  # They change their kind from the target's, and so split it.

# The same for restoring m, which should disturb the cells as little as it can.
_PASS_SHARE = 0.7  # A pass, not a slide.
_SHORT_SLIDE_SHARE = 0.3  # A slide that makes up only some of the edges.
_MOST_REDRAWS = 7  # Of a vertex to pass, while it is the first of its cell.

_FLIP_CELLS = 2  # A flip inside a cell adds so many, and a flip of a whole cell removes so many.
_BELOW_ONE = 1 - 1e-9
_NOWHERE = -1


@attrs.frozen
class Moves(Perturbation):
    """Flip two bits or move some vertices, once or twice. If `sized`, further moves restore m."""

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
    is_sized = data[0]
    order = cells.sum()
    ends = out[: len(cells)]
    bits = out[order : 2 * order - 1]
    _write_bits(cells, ends, bits)
    size = _size(bits)
    changes = 2 if rng.random() < _PAIR_SHARE else 1
    for _ in range(changes):
        _change(bits, ends, rng)
    if is_sized:
        resize(bits, size, rng)
    return _write_cells(bits, out)


@jit
def resize(bits: _Integers, size: int, rng: np.random.Generator) -> None:
    """Move parts until they add up to `size`. A slide of 1 is always possible, so this ends."""
    missing = size - _size(bits)
    while missing:
        up = missing > 0
        if rng.random() < _PASS_SHARE:
            made_up = _pass(bits, abs(missing), up, rng)
        else:
            made_up = _some_slide(bits, abs(missing), up, rng)
        missing -= made_up if up else -made_up


@inline
def _write_bits(cells: _Integers, ends: _Integers, bits: _Integers) -> None:
    """Write where each cell ends, and the creation sequence."""
    end = 0
    for cell in range(len(cells)):
        first = end
        end += cells[cell]
        ends[cell] = end
        for vertex in range(first, min(end, len(bits))):
            bits[vertex] = cell & 1


@inline
def _write_cells(bits: _Integers, cells: _Integers) -> int:
    """Write the cells of a creation sequence and its last 1, and return their count."""
    cell = 0
    cells[0] = 1  # At first, each entry is where its cell ends.
    for vertex in range(1, len(bits)):
        cell += (bits[vertex] ^ cell) & 1  # A new cell begins where the kind changes.
        cells[cell] = vertex + 1
    cell |= 1
    cells[cell] = len(bits) + 1
    for later in range(cell, 0, -1):
        cells[later] -= cells[later - 1]
    return cell + 1


@inline
def _change(bits: _Integers, ends: _Integers, rng: np.random.Generator) -> None:
    """Draw two cells, and flip a bit in each or move vertices from one to the other."""
    source = below(rng, len(ends))
    target = source - _NEAR + below(rng, 2 * _NEAR + 1)
    if rng.random() < _FAR_SHARE or not 0 <= target < len(ends):
        target = below(rng, len(ends))
    if rng.random() < _FLIP_SHARE:
        bits[_vertex_of(source, ends, rng)] ^= 1
        bits[_vertex_of(target, ends, rng)] ^= 1
    else:
        _transfer(bits, source, target, ends, rng)


@inline
def _transfer(
    bits: _Integers, source: int, target: int, ends: _Integers, rng: np.random.Generator
) -> None:
    """Move one vertex, or a log-uniform number, from a cell into another or into a new one."""
    first = min(_first_of(source, ends), len(bits) - 1)
    place = _vertex_of(target, ends, rng)
    amount = 1
    if rng.random() < _BLOCK_SHARE:
        available = ends[source] - first
        amount = min(int((available + 1.0) ** rng.random()), len(bits) - first)
    place = min(place, len(bits) - amount)

    # The vertices in between close the gap, from whichever side they lie on.
    for vertex in range(first, place):
        bits[vertex] = bits[vertex + amount]
    for vertex in range(first - 1, place - 1, -1):
        bits[vertex + amount] = bits[vertex]
    bit = target & 1
    if rng.random() < _NEW_CELL_SHARE:
        bit ^= 1
    for vertex in range(place, place + amount):
        bits[vertex] = bit


@inline
def _pass(bits: _Integers, most: int, up: bool, rng: np.random.Generator) -> int:
    """Move a vertex past at most so many of the other kind, an edge for each, and count them."""
    vertex = below(rng, len(bits))
    for _ in range(below(rng, _MOST_REDRAWS + 1)):  # As a rule, take one that its cell can spare.
        if vertex and bits[vertex - 1] != bits[vertex]:
            vertex = below(rng, len(bits))
    bit = bits[vertex]
    dominates = bit == 1
    step = 1 if dominates == up else -1  # A later 1 adds edges, and so does an earlier 0.
    passed = 0
    while passed < most and 0 <= vertex + step < len(bits):
        neighbour = bits[vertex + step]
        bits[vertex] = neighbour
        passed += neighbour ^ bit
        vertex += step
    bits[vertex] = bit
    return passed


@inline
def _some_slide(bits: _Integers, most: int, up: bool, rng: np.random.Generator) -> int:
    """Slide a part by at most so many places, and return by how many."""
    length = min(most, len(bits) - 1)
    if rng.random() < _SHORT_SLIDE_SHARE:
        length = 1 + below(rng, length)
    while True:
        low = _find_slide(bits, length, up, rng)
        if low != _NOWHERE:
            bits[low] = 0 if up else 1
            bits[low + length] = 1 if up else 0
            return length
        length = 1 + below(rng, length - 1)


@inline
def _find_slide(bits: _Integers, length: int, up: bool, rng: np.random.Generator) -> int:
    """Return the lower end of a slide of this length, as a rule one that adds few cells."""
    places = len(bits) - length
    low = below(rng, places)
    few_enough = _FLIP_CELLS * (below(rng, 3) - 1)  # One pair fewer, as many, or one pair more.
    low_before = 1 if up else 0
    chosen = _NOWHERE
    fewest = 0
    for _ in range(places):
        low = low + 1 if low + 1 < places else 0
        high = low + length
        if bits[high] == low_before or (bits[low] != low_before and low):
            continue
        added = _new_cells(bits, low) + _new_cells(bits, high)
        if length == 1:  # Each flip counted on closing the boundary between the two, which stays.
            added += 2 * _FLIP_CELLS
        if chosen == _NOWHERE or added < fewest:
            chosen = low
            fewest = added
        if added <= few_enough:
            break
    return chosen


@inline
def _new_cells(bits: _Integers, vertex: int) -> int:
    """Count the cells that flipping a bit adds, away from the ends."""
    if not 0 < vertex < len(bits) - 1:
        return 0
    boundaries = (bits[vertex - 1] ^ bits[vertex]) + (bits[vertex + 1] ^ bits[vertex])
    return int(_FLIP_CELLS * (1 - boundaries))


@inline
def _vertex_of(cell: int, ends: _Integers, rng: np.random.Generator) -> int:
    """Draw the first vertex of a cell, its last, or any, with equal odds. It must have a bit."""
    first = _first_of(cell, ends)
    share = min(max(3 * rng.random() - 1, 0.0), _BELOW_ONE)
    vertex = first + int(share * (ends[cell] - first))
    last_with_a_bit = ends[-1] - 2
    return int(min(vertex, last_with_a_bit))


@inline
def _first_of(cell: int, ends: _Integers) -> int:
    return int(ends[cell - 1]) if cell else 0


@inline
def _size(bits: _Integers) -> int:
    size = 0
    for vertex in range(len(bits)):
        size += vertex * bits[vertex]
    return size
