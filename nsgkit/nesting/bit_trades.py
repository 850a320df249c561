"""Curveball trades on bit sets, for a small or dense table.

Sixteen chains walk side by side. They are the last axis of every array, and the innermost loops
have no branches, so that those compile to vector instructions.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.kernels import inline, jit
from nsgkit.nesting.random_bits import STRIDE, random_below, random_bits
from nsgkit.nesting.stacks import STEP_SECONDS, stack_height

_Words = NDArray[np.uint64]
_Rows = NDArray[np.int32]

_LANES = 16
_MOST_CELLS = 2**20
_ZERO, _ONE = np.uint64(0), np.uint64(1)
_EVERY_2, _EVERY_4, _EVERY_8, _BYTES = (np.uint64((2**64 - 1) // k) for k in (3, 5, 17, 255))

# Where each lane's numbers start in a trade's scratch: for each word, and for the whole row.
_POOL, _KEPT, _HALF = range(0, 3 * _LANES, _LANES)
_NEED, _SIZE, _COUNT, _TAKE = range(0, 4 * _LANES, _LANES)


class BitTrades:
    """Many chains at a time. `seconds` is infinite for a graph that they do not suit."""

    lanes = _LANES

    def __init__(self, graph: Graph, rounds: NDArray[np.int64]) -> None:
        self._graph, self._rounds, self.seconds = graph, rounds, math.inf
        if graph.sides is not None and len(rounds):
            n_columns = int(np.count_nonzero(graph.sides))
            self._shape = n_rows, _ = graph.n_vertices - n_columns, n_columns
            if n_rows * n_columns <= _MOST_CELLS:
                words = np.where(rounds[:, 0], _words(n_rows), _words(n_columns))
                self.seconds = 8e-9 * float(words @ rounds[:, 1]) + 4e-9 * graph.n_edges

    def walk(self, seed: np.uint64, burn_in: int, count: int) -> Iterator[_Rows]:
        """Yield the samples' neighbours, a stack at a time. Empty ones break up a long wait."""
        graph, state, (n_rows, n_columns) = self._graph, np.array([seed]), self._shape
        cells = np.zeros((n_rows, 64 * _words(n_columns)), bool)
        tails = np.arange(n_rows).repeat(graph.degrees[:n_rows])
        cells[tails, graph.neighbours[: graph.n_edges] - n_rows] = True
        rows = np.packbits(cells, 1, "little").view("<u8")[:, :, None].repeat(_LANES, 2)
        columns = np.empty((n_columns, _words(n_rows), _LANES), np.uint64)
        length = burn_in + math.ceil(count / _LANES)
        history = np.empty((length, _LANES, *rows.shape[:2]), np.uint64)
        stride = math.ceil(STEP_SECONDS / (_LANES * self.seconds))
        for start in range(0, length, stride):
            if start:
                yield np.empty((0, len(graph.neighbours)), np.int32)
            _walk(rows, columns, self._rounds, state, history[start : start + stride])
        tables = history[burn_in:].swapaxes(0, 1).copy().reshape(-1, *rows.shape[:2])[:count]
        for start in range(0, count, height := stack_height(graph)):
            yield _unpacked(tables[start : start + height], graph.offsets)


def _words(bits: int) -> int:
    return (bits + 63) // 64


@jit
def _walk(
    rows: _Words, columns: _Words, rounds: NDArray[np.int64], state: _Words, history: _Words
) -> None:
    """Fill each step of the history after all the columns' rounds and then the rows'."""
    by_word = np.zeros((max(rows.shape[1], columns.shape[1]), 3 * _LANES), np.uint64)
    by_row, counter = np.zeros(4 * _LANES, np.uint64), state[0]
    for step in range(len(history)):
        for is_rows in range(2):
            source, table = (columns, rows) if is_rows else (rows, columns)
            _transpose(source, table)
            for r in range(len(rounds)):
                if (rounds[r, 0] == 0) == is_rows:
                    counter += STRIDE
                    count = rounds[r, 1]
                    other = rounds[r, 2] + np.int64(random_below(counter, rounds[r, 3]))
                    for one in range(count):
                        counter = _trade(table, one, other, by_word, by_row, counter)
                        other = other + 1 if other + 1 < count else 0
        for row in range(len(rows)):
            for w in range(rows.shape[1]):
                for lane in range(_LANES):
                    history[step, lane, row, w] = rows[row, w, lane]
    state[0] = counter


@inline
def _transpose(source: _Words, target: _Words) -> None:
    target[:] = 0
    for i in range(len(source)):
        for j in range(len(target)):
            for lane in range(target.shape[2]):
                bit = source[i, j >> 6, lane] >> np.uint64(j & 63) & _ONE
                target[j, i >> 6, lane] |= bit << np.uint64(i & 63)


@inline
def _trade(table: _Words, u: int, v: int, word: _Words, row: _Words, counter: Any) -> Any:
    """Deal u its share of the pool by halving, as if by random keys that are sorted bit by bit.

    A random half is kept if u needs that many, and otherwise becomes the pool. It ends when u
    needs none of the pool, or all.
    """
    words, lanes = range(table.shape[1]), range(table.shape[2])
    for k in lanes:
        row[_NEED + k] = row[_SIZE + k] = row[_COUNT + k] = 0
    for w in words:
        for k in lanes:
            a, b = table[u, w, k], table[v, w, k]
            word[w, _POOL + k], word[w, _KEPT + k] = a ^ b, a & b
            row[_NEED + k] += _bit_count(a & ~b)
            row[_SIZE + k] += _bit_count(a ^ b)
    undecided = _ZERO
    for k in lanes:
        undecided |= min(row[_NEED + k], row[_SIZE + k] - row[_NEED + k])
    if not undecided:
        return counter
    while undecided:
        for w in words:
            for k in lanes:
                counter += STRIDE
                half = word[w, _HALF + k] = word[w, _POOL + k] & random_bits(counter)
                row[_COUNT + k] += _bit_count(half)
        undecided = _ZERO
        for k in lanes:
            need, size, count = row[_NEED + k], row[_SIZE + k], row[_COUNT + k]
            take = ~_ZERO if count <= need else _ZERO
            need, size = need - (count & take), size - count if take else count
            row[_NEED + k], row[_SIZE + k] = need, size
            row[_COUNT + k], row[_TAKE + k] = _ZERO, take
            undecided |= min(need, size - need)
        for w in words:
            for k in lanes:
                half, take = word[w, _HALF + k], row[_TAKE + k]
                word[w, _KEPT + k] |= half & take
                word[w, _POOL + k] = half ^ word[w, _POOL + k] & take
    for w in words:
        for k in lanes:
            dealt = word[w, _KEPT + k] | word[w, _POOL + k] & (~_ZERO if row[_NEED + k] else _ZERO)
            table[v, w, k] ^= table[u, w, k] ^ dealt
            table[u, w, k] = dealt
    return counter


@jit
def _unpacked(tables: _Words, offsets: _Rows) -> _Rows:
    height, n_rows, n_words = tables.shape
    neighbours, ends = np.empty((height, offsets[-1]), np.int32), offsets.astype(np.uint32)
    for k in range(height):
        arc = _ZERO
        for column in range(n_rows, len(ends)):
            ends[column] = offsets[column]
        for row in range(n_rows):
            for w in range(n_words):
                bits = tables[k, row, w]
                while bits:
                    end = np.uint64(n_rows + 64 * w) + _bit_count(~bits & bits - _ONE)
                    neighbours[k, arc], neighbours[k, ends[end]] = end, row
                    ends[end] += 1
                    arc, bits = arc + _ONE, bits & bits - _ONE
    return neighbours


@inline
def _bit_count(bits: Any) -> Any:
    """Sum the bits in twos, fours and eights. The compiler knows this as one instruction."""
    bits = bits - (bits >> _ONE & _EVERY_2)
    bits = (bits & _EVERY_4) + (bits >> np.uint64(2) & _EVERY_4)
    return (bits + (bits >> np.uint64(4)) & _EVERY_8) * _BYTES >> np.uint64(56)
