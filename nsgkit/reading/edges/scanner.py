"""The compiled path through the plain rows of a large edge list. Python reads any other row."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit
from nsgkit.reading.edges.vertices import Vertices

_Array = NDArray[Any]
_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _PERCENT, _APOSTROPHE, _PARENTHESIS = b"\t\n \"#%'("
_SLASH, _ZERO, _BACKSLASH, _BACKTICK, _OPEN_BRACE, _CLOSE_BRACE = b"/0\\`{}"
_PLUS, _COMMA, _MINUS, _POINT, _E, _N = b"+,-.eN"
_BATCH = 128


class Scanned(NamedTuple):
    """The plain rows at the start of some text.

    Attributes:
        codes: The codes of their ends.
        weights: Their weights.
        stop: Where the first row that is not plain starts.
        n_lines: How many lines they take.
        n_extras: How many of them have more than two fields.
    """

    codes: _Array
    weights: _Array
    stop: int
    n_lines: int
    n_extras: int


class Scanner:
    """Turns plain rows into their weights and the codes of their ends."""

    def __init__(self, delimiter: str, columns: tuple[int, ...], vertices: Vertices) -> None:
        self._layout, self._vertices = (ord(delimiter), *columns), vertices
        # A slot holds 0, or a name's digest above its number, and its start in the pool of lines.
        self._slots, self._pool = np.zeros((0, 2), np.int64), np.empty(0, np.uint8)
        self._codes, self._n_names, self._used = np.empty(0, np.int64), 0, 0
        self._found: tuple[_Array, ...] = (self._codes,)

    def scan(self, text: bytes, start: int) -> Scanned:
        """Return the codes, the weights, the stop, and counts of lines and of those with extras."""
        if len(self._found[0]) < (size := len(text)):
            self._found = np.empty(size, np.int64), np.empty(size), np.empty((size, 3), np.int64)
        data, (codes, weights, spans) = np.frombuffer(text, dtype=np.uint8), self._found
        n_rows, n_names, stop, n_lines, n_extras = _scan(data, start, self._layout, self._found)
        if n_names:
            codes[spans[:n_names, 0]] = self._name_codes(data, spans[:n_names])
        return Scanned(codes[: 2 * n_rows], weights[:n_rows], stop, n_lines, n_extras)

    def _name_codes(self, data: _Array, spans: _Array) -> _Array:
        known, used = self._n_names, self._used
        if len(self._pool) < used + len(data):
            self._pool = np.resize(self._pool, 2 * (used + len(data)))
        if len(self._slots) < (least := 3 * (known + len(spans)) // 2 + 1):
            self._slots = _rehashed(self._slots, 1 << least.bit_length())
            self._codes = np.resize(self._codes, len(self._slots))
        at, self._n_names, self._used = _intern(data, spans, self._slots, self._pool, (known, used))
        new = self._pool[used : self._used].tobytes().decode(errors="surrogatepass")
        self._codes[known : self._n_names] = self._vertices.codes(new)
        return np.asarray(self._codes[at])


@jit
def _scan(text: _Array, start: int, layout: tuple[int, ...], found: Any) -> tuple[int, ...]:
    """Put each end that is an integer in `codes`, and the place of each other in `spans`."""
    (delimiter, tail, head, weight, width), (codes, weights, spans) = layout, found
    n_lines = n_rows = n_names = n_extras = 0
    while start < len(text):
        if text[start] == _NEWLINE:
            start, n_lines = start + 1, n_lines + 1
            continue
        if text[_after_padding(text, start, _SPACE)] in (_HASH, _PERCENT, _SLASH, _BACKTICK):
            break
        at, column, n_ends, names, last, amount = start, 0, 0, n_names, -1, np.nan
        while True:
            begin, end, at = _field(text, at, delimiter)
            if end > begin and column in (tail, head):
                place, n_ends = 2 * n_rows + (column == head), n_ends + 1
                codes[place] = _integer(text, begin, end)
                if codes[place] < 0:
                    spans[names, 0], spans[names, 1], spans[names, 2] = place, begin, end
                    names += 1
            elif end > begin:
                last = column
                if column == weight and text[begin] not in (_OPEN_BRACE, _N):
                    amount = _real(text, begin, end)
            if at < 0 or text[at] == _NEWLINE:
                break
            at, column = at + 1, column + 1
        if at < 0 or n_ends < 2 or amount == np.inf or (last >= width and names > n_names):
            break
        start, n_names, weights[n_rows] = at + 1, names, amount
        n_lines, n_rows, n_extras = n_lines + 1, n_rows + 1, n_extras + (last >= 0)
    return n_rows, n_names, start, n_lines, n_extras


@inline
def _field(text: _Array, at: int, delimiter: int) -> tuple[int, int, int]:
    """Return a field's bounds and where the next delimiter is, which is -1 for a hard field."""
    begin = at = _after_padding(text, at, delimiter)
    first, other = text[at], _TAB if delimiter == _SPACE else delimiter
    if first == _QUOTE:
        at += 1
        while text[at] not in (_QUOTE, _NEWLINE, _BACKSLASH):
            at += 1
        if text[at] != _QUOTE or text[at + 1] not in (delimiter, other, _NEWLINE):
            return 0, 0, -1
    elif delimiter == _SPACE and first in (_APOSTROPHE, _PARENTHESIS):
        return 0, 0, -1
    elif delimiter == _SPACE and first == _OPEN_BRACE:
        delimiter = other = _NEWLINE
    while text[at] not in (delimiter, other, _NEWLINE):
        at += 1
    end = at
    while end > begin and text[end - 1] in (_SPACE, _TAB):
        end -= 1
    is_wrapped = first == _QUOTE or (first == _OPEN_BRACE and text[end - 1] == _CLOSE_BRACE)
    return begin, begin if end - begin == 2 and is_wrapped else end, at


@inline
def _after_padding(text: _Array, at: int, delimiter: int) -> int:
    while text[at] == _SPACE or (text[at] == _TAB and delimiter != _TAB):
        at += 1
    return at


@inline
def _integer(text: _Array, begin: int, end: int) -> int:
    """Return the value of up to 18 digits with no leading zero, and -1 for anything else."""
    number = 0
    for at in range(begin, end):
        if not _ZERO <= text[at] <= _ZERO + 9:
            return -1
        number = 10 * number + int(text[at]) - _ZERO
    return -1 if end - begin > 18 or (text[begin] == _ZERO and end - begin > 1) else number


@inline
def _real(text: _Array, begin: int, end: int) -> float:
    """Return the value of a plain decimal, to within rounding, and infinity for anything else."""
    digits, point, power, first = 0.0, 0, 0, begin + (text[begin] == _MINUS)
    if end - first > 4 and text[end - 4] | 32 == _E and text[end - 3] in (_PLUS, _MINUS):
        power = 10 * int(text[end - 2]) + int(text[end - 1]) - 11 * _ZERO
        power, end = power if text[end - 3] == _PLUS else -power, end - 4
    for at in range(first, end):
        if text[at] in (_POINT, _COMMA) and not point:
            point = end - at
        elif _ZERO <= text[at] <= _ZERO + 9:
            digits = 10 * digits + (int(text[at]) - _ZERO)
        else:
            return np.inf
    value: float = (-digits if first > begin else digits) / 10.0 ** (max(point - 1, 0) - power)
    return value if (point > 0) < end - first < 40 else np.inf


@jit
def _intern(text: _Array, spans: _Array, slots: _Array, pool: _Array, sizes: Any) -> Any:
    """Number each name by open addressing, and add new ones to the pool. Return its new sizes."""
    (n_names, used), mask, numbers, touched = sizes, len(slots) - 1, np.empty(len(spans), "i8"), 0
    for index in range(len(spans)):
        digest = 0
        for at in range(spans[index, 1], spans[index, 2]):
            digest = ((digest & 0xFFFFFFFF) + int(text[at])) * 0x5BD1E995  # It must not overflow.
        numbers[index] = max((digest ^ digest >> 29) & 0x7FFFFFFF, 1)
    for index in range(len(spans)):
        if index % _BATCH == 0:  # Touch what a batch will need, so that cache misses overlap.
            for ahead in range(index, min(index + _BATCH, len(spans))):
                touched += int(pool[slots[numbers[ahead] & mask, 1]])
            pool[-1] = touched & 255
        digest, begin, length = numbers[index], spans[index, 1], spans[index, 2] - spans[index, 1]
        slot = digest & mask
        while slots[slot, 0]:
            at, start = 0 if slots[slot, 0] >> 32 == digest else length + 1, slots[slot, 1]
            while at < length and text[begin + at] == pool[start + at]:
                at += 1
            if at == length and pool[start + at] == _NEWLINE:
                break
            slot = (slot + 1) & mask
        if not slots[slot, 0]:
            slots[slot, 0], slots[slot, 1] = digest << 32 | n_names, used
            for at in range(length + 1):
                pool[used + at] = text[begin + at] if at < length else _NEWLINE
            n_names, used = n_names + 1, used + length + 1
        numbers[index] = slots[slot, 0] & 0xFFFFFFFF
    return numbers, n_names, used


@jit
def _rehashed(slots: _Array, size: int) -> _Array:
    larger = np.zeros((size, 2), dtype=np.int64)
    for old in np.flatnonzero(slots[:, 0]):
        slot = (slots[old, 0] >> 32) & (size - 1)
        while larger[slot, 0]:
            slot = (slot + 1) & (size - 1)
        larger[slot, 0], larger[slot, 1] = slots[old, 0], slots[old, 1]
    return larger
