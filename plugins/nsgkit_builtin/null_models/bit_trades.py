"""Curveball trades on bit sets, for a small or dense table.

Sixteen chains walk side by side, each in a *lane*. They are the last axis of every array, and the
innermost loops have no branches, so that those compile to vector instructions.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, jit
from nsgkit_builtin.null_models.random_bits import STRIDE, random_bits
from nsgkit_builtin.null_models.rounds import FIRST, SIZE, draw_distance
from nsgkit_builtin.null_models.stacks import STEP_SECONDS, stack_height

_Words = NDArray[np.uint64]
_Rows = NDArray[np.int32]

_LANES = 16
_MOST_CELLS = 2**20  # A run holds all its samples as whole tables, which must stay small.
_SECONDS_PER_WORD = 8e-9  # In one trade.
_SECONDS_PER_LINK = 4e-9  # To unpack a sample.

_NONE = np.uint64(0)
_ALL = np.uint64(0xFFFFFFFFFFFFFFFF)
_ONE = np.uint64(1)
_LOW_OF_2 = np.uint64(0x5555555555555555)
_LOW_OF_4 = np.uint64(0x3333333333333333)
_LOW_OF_8 = np.uint64(0x0F0F0F0F0F0F0F0F)
_EACH_BYTE = np.uint64(0x0101010101010101)

# A trade's scratch has a run of lanes for each of these. For each word of a row, `sets` holds the
# links still to be dealt, those that u keeps, and a random half of the first.
_POOL, _KEPT, _HALF = range(0, 3 * _LANES, _LANES)
# `tally` holds how many more links u needs, how many the pool and the half hold, and whether u
# takes the half, as a mask.
_NEED, _IN_POOL, _IN_HALF, _TAKE = range(0, 4 * _LANES, _LANES)


class BitTrades:
    """Many chains at a time. `seconds` is infinite for a graph that they do not suit."""

    lanes = _LANES

    def __init__(self, graph: nsgkit.Graph, rounds: NDArray[np.int64]) -> None:
        self._graph = graph
        self._rounds = rounds
        self.seconds = math.inf
        if graph.sides is None or not len(rounds):
            return
        self._n_columns = int(np.count_nonzero(graph.sides))
        self._n_rows = graph.n_vertices - self._n_columns
        if self._n_rows * self._n_columns <= _MOST_CELLS:
            is_of_rows = rounds[:, FIRST] == 0
            words_per_trade = np.where(is_of_rows, _words(self._n_columns), _words(self._n_rows))
            n_words = float(words_per_trade @ rounds[:, SIZE])
            self.seconds = _SECONDS_PER_WORD * n_words + _SECONDS_PER_LINK * graph.n_edges

    def walk(self, seed: int, burn_in: int, count: int) -> Iterator[_Rows]:
        """Yield the samples' neighbours, a stack at a time. Empty ones break up a long wait."""
        graph = self._graph
        state = np.array([seed], np.uint64)
        table = self._packed()
        rows = table[:, :, None].repeat(_LANES, axis=2)
        columns = np.empty((self._n_columns, _words(self._n_rows), _LANES), np.uint64)
        n_steps = burn_in + math.ceil(count / _LANES)
        history = np.empty((n_steps, _LANES, *table.shape), np.uint64)
        stride = math.ceil(STEP_SECONDS / (_LANES * self.seconds))
        for start in range(0, n_steps, stride):
            if start:
                yield np.empty((0, len(graph.neighbours)), np.int32)
            _walk(rows, columns, self._rounds, state, history[start : start + stride])
        by_chain = history[burn_in:].swapaxes(0, 1).copy()
        tables = by_chain.reshape(-1, *table.shape)[:count]
        height = stack_height(graph)
        for start in range(0, count, height):
            yield _unpacked(tables[start : start + height], graph.offsets)

    def _packed(self) -> _Words:
        """Return the table, with each row as words of bits."""
        graph = self._graph
        rows = np.arange(self._n_rows).repeat(graph.degrees[: self._n_rows])
        columns = graph.neighbours[: graph.n_edges] - self._n_rows
        cells = np.zeros((self._n_rows, 64 * _words(self._n_columns)), bool)
        cells[rows, columns] = True
        return np.packbits(cells, axis=1, bitorder="little").view("<u8")


def _words(bits: int) -> int:
    return (bits + 63) // 64


@jit
def _walk(
    rows: _Words, columns: _Words, rounds: NDArray[np.int64], state: _Words, history: _Words
) -> None:
    """Fill each step of the history after all the columns' rounds and then the rows'."""
    sets = np.zeros((max(rows.shape[1], columns.shape[1]), 3 * _LANES), np.uint64)
    tally = np.zeros(4 * _LANES, np.uint64)
    counter = state[0]
    for step in range(len(history)):
        for turn in range(2):  # A loop, so that the trade is compiled only once.
            is_rows_turn = turn == 1
            table = rows if is_rows_turn else columns
            _transpose(columns if is_rows_turn else rows, table)
            for number in range(len(rounds)):
                is_of_rows = rounds[number, FIRST] == 0
                if is_of_rows != is_rows_turn:
                    continue
                size = rounds[number, SIZE]
                counter += STRIDE
                other = draw_distance(rounds, number, counter)
                for one in range(size):
                    counter = _trade(table, one, other, sets, tally, counter)
                    other = other + 1 if other + 1 < size else 0
        for row in range(len(rows)):
            for word in range(rows.shape[1]):
                for lane in range(_LANES):
                    history[step, lane, row, word] = rows[row, word, lane]
    state[0] = counter


@inline
def _transpose(source: _Words, target: _Words) -> None:
    target[:] = 0
    for i in range(len(source)):
        for j in range(len(target)):
            for lane in range(target.shape[2]):
                bit = (source[i, j >> 6, lane] >> np.uint64(j & 63)) & _ONE
                target[j, i >> 6, lane] |= bit << np.uint64(i & 63)


@inline
def _trade(table: _Words, u: int, v: int, sets: _Words, tally: _Words, counter: Any) -> Any:
    """Deal u its share of the pool by halving, as if by random keys that are sorted bit by bit.

    A random half is kept if u needs that many, and otherwise becomes the pool. It ends when u
    needs none of the pool, or all, in every lane.
    """
    words = range(table.shape[1])
    lanes = range(table.shape[2])

    # Pool the links that only one of the two has.
    for k in lanes:
        tally[_NEED + k] = 0
        tally[_IN_POOL + k] = 0
        tally[_IN_HALF + k] = 0
    for w in words:
        for k in lanes:
            of_u = table[u, w, k]
            of_v = table[v, w, k]
            sets[w, _POOL + k] = of_u ^ of_v
            sets[w, _KEPT + k] = of_u & of_v
            tally[_NEED + k] += _bit_count(of_u & ~of_v)
            tally[_IN_POOL + k] += _bit_count(of_u ^ of_v)
    undecided = _NONE
    for k in lanes:
        undecided |= min(tally[_NEED + k], tally[_IN_POOL + k] - tally[_NEED + k])
    if not undecided:
        return counter

    while undecided:
        # Draw a half.
        for w in words:
            for k in lanes:
                counter += STRIDE
                half = sets[w, _POOL + k] & random_bits(counter)
                sets[w, _HALF + k] = half
                tally[_IN_HALF + k] += _bit_count(half)
        # Decide whether u takes it.
        undecided = _NONE
        for k in lanes:
            need = tally[_NEED + k]
            in_pool = tally[_IN_POOL + k]
            in_half = tally[_IN_HALF + k]
            take = _ALL if in_half <= need else _NONE
            need -= in_half & take
            in_pool = in_pool - in_half if take else in_half
            tally[_NEED + k] = need
            tally[_IN_POOL + k] = in_pool
            tally[_IN_HALF + k] = _NONE
            tally[_TAKE + k] = take
            undecided |= min(need, in_pool - need)
        # If it does, the other half becomes the pool.
        for w in words:
            for k in lanes:
                half = sets[w, _HALF + k]
                take = tally[_TAKE + k]
                sets[w, _KEPT + k] |= half & take
                sets[w, _POOL + k] = half ^ (sets[w, _POOL + k] & take)

    for w in words:
        for k in lanes:
            takes_the_rest = _ALL if tally[_NEED + k] else _NONE
            dealt = sets[w, _KEPT + k] | (sets[w, _POOL + k] & takes_the_rest)
            table[v, w, k] ^= table[u, w, k] ^ dealt
            table[u, w, k] = dealt
    return counter


@jit
def _unpacked(tables: _Words, offsets: _Rows) -> _Rows:
    """Turn each table into the lists of neighbours of its rows and its columns."""
    height, n_rows, n_words = tables.shape
    neighbours = np.empty((height, offsets[-1]), np.int32)
    ends = offsets.astype(np.uint32)  # Of each column's list so far.
    for k in range(height):
        arc = np.uint64(0)
        for vertex in range(n_rows, len(ends)):
            ends[vertex] = offsets[vertex]
        for row in range(n_rows):
            for w in range(n_words):
                bits = tables[k, row, w]
                while bits:
                    lowest = _bit_count(~bits & (bits - _ONE))
                    column = np.uint64(n_rows + 64 * w) + lowest
                    neighbours[k, arc] = column
                    neighbours[k, ends[column]] = row
                    ends[column] += 1
                    arc += _ONE
                    bits &= bits - _ONE
    return neighbours


@inline
def _bit_count(bits: Any) -> Any:
    """Sum the bits in twos, fours and eights. The compiler knows this as one instruction."""
    twos = bits - ((bits >> _ONE) & _LOW_OF_2)
    fours = (twos & _LOW_OF_4) + ((twos >> np.uint64(2)) & _LOW_OF_4)
    eights = (fours + (fours >> np.uint64(4))) & _LOW_OF_8
    return (eights * _EACH_BYTE) >> np.uint64(56)
