"""Sets of vertices as rows of bits, 64 to a word."""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline

Bits = NDArray[np.uint64]
Vertices = NDArray[np.uint32]  # An unsigned index needs no test for counting from the end.

_ONE = np.uint64(1)
_SHIFT = 6
_WORD = 1 << _SHIFT


def packed(matrix: NDArray[np.bool_]) -> Bits:
    """Return each row of a matrix as words."""
    padded = np.pad(matrix, ((0, 0), (0, -matrix.shape[1] % _WORD)))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8").astype(np.uint64)


@inline
def count(word: np.uint64) -> int:
    """Count the ones. The compiler knows this loop, and makes it one instruction."""
    ones = 0
    while word:
        word = without_first(word)
        ones += 1
    return ones


@inline
def first_vertex(word: np.uint64, place: int) -> int:
    """Return the lowest vertex in a word, given the word's place in its row."""
    return _WORD * place + count(~word & (word - _ONE))


@inline
def without_first(word: np.uint64) -> np.uint64:
    """Return a word less its lowest vertex."""
    return word & (word - _ONE)


@inline
def has(row: Bits, vertex: int) -> bool:
    """Tell whether a vertex is in a set."""
    return bool(row[vertex >> _SHIFT] & _bit(vertex))


@inline
def add(row: Bits, vertex: int) -> None:
    """Put a vertex in a set."""
    row[vertex >> _SHIFT] |= _bit(vertex)


@inline
def discard(row: Bits, vertex: int) -> None:
    """Take a vertex out of a set."""
    row[vertex >> _SHIFT] &= ~_bit(vertex)


@inline
def common(first: Bits, second: Bits) -> int:
    """Count the vertices that are in both sets."""
    shared = 0
    for place in range(len(first)):
        shared += count(first[place] & second[place])
    return shared


@inline
def list_members(row: Bits, out: Vertices) -> int:
    """Write a set's vertices at the start of `out`, in rising order, and return their count."""
    listed = 0
    for place in range(len(row)):
        rest = row[place]
        while rest:
            out[listed] = first_vertex(rest, place)
            listed += 1
            rest = without_first(rest)
    return listed


@inline
def _bit(vertex: int) -> np.uint64:
    return _ONE << np.uint64(vertex & (_WORD - 1))
