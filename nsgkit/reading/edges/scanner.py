"""The compiled path through the plain rows of a large edge list. Python reads any other row."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit
from nsgkit.reading.edges.vertices import Vertices

_Array = NDArray[Any]

_TAB = ord("\t")
_NEWLINE = ord("\n")
_SPACE = ord(" ")
_QUOTE = ord('"')
_BACKSLASH = ord("\\")
_OPEN_BRACE = ord("{")
_CLOSE_BRACE = ord("}")
_ZERO = ord("0")
_NINE = ord("9")
_PLUS = ord("+")
_MINUS = ord("-")
_N = ord("N")
_A = ord("A")
_COMMENT_MARKS = tuple(b"#%/`")
_GROUP_MARKS = tuple(b"'(")  # Between blanks, these may open a name that has blanks.
_DECIMAL_MARKS = tuple(b".,")
_EXPONENT_MARKS = tuple(b"eE")

_MAX_DIGITS = 18  # So many always fit in 64 bits.
_MAX_DECIMAL = 39  # Characters.
_EXPONENT_LENGTH = len("e+00")
_HARD = -1  # In the place of a position: Python must read this row.
_NAME = -1  # In the place of an integer.

_MULTIPLIER = 0x5BD1E995  # It is odd and well mixed, and times 32 bits it does not overflow.
_LOW_32_BITS = 0xFFFFFFFF
_LOW_31_BITS = 0x7FFFFFFF
_BATCH = 128  # The cache misses of so many names overlap.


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
        """Take the columns of the tail, the head and the weight, and the width of a row."""
        self._layout = (ord(delimiter), *columns)
        self._names = _NameTable(vertices)
        self._codes = np.empty(0, np.int64)
        self._weights = np.empty(0)
        self._spans = np.empty((0, 3), np.int64)

    def scan(self, text: bytes, start: int) -> Scanned:
        """Read the plain rows from `start` on. The next scan overwrites the arrays of this one."""
        if len(self._codes) < len(text):
            self._codes = np.empty(len(text), np.int64)
            self._weights = np.empty(len(text))
            self._spans = np.empty((len(text), 3), np.int64)
        data = np.frombuffer(text, dtype=np.uint8)
        found = self._codes, self._weights, self._spans
        n_rows, n_names, stop, n_lines, n_extras = _scan(data, start, self._layout, found)
        if n_names:
            spans = self._spans[:n_names]
            self._codes[spans[:, 0]] = self._names.codes(data, spans)
        return Scanned(self._codes[: 2 * n_rows], self._weights[:n_rows], stop, n_lines, n_extras)


class _NameTable:
    """A hash table of the names so far, so that Python sees each name only once.

    The pool holds the names, one to a line. An empty slot holds 0. A full one holds a name's
    digest in the 32 bits above its number, and then its start in the pool.
    """

    def __init__(self, vertices: Vertices) -> None:
        self._vertices = vertices
        self._slots = np.zeros((0, 2), np.int64)
        self._pool = np.empty(0, np.uint8)
        self._codes = np.empty(0, np.int64)  # By a name's number.
        self._n_names = 0
        self._n_bytes = 0

    def codes(self, text: _Array, spans: _Array) -> _Array:
        """Return the code of the name in each span of the text."""
        n_known = self._n_names
        start = self._n_bytes
        self._make_room(n_known + len(spans), start + len(text))
        sizes = n_known, start
        numbers, self._n_names, self._n_bytes = _intern(text, spans, self._slots, self._pool, sizes)
        new = self._pool[start : self._n_bytes].tobytes().decode(errors="surrogatepass")
        self._codes[n_known : self._n_names] = self._vertices.codes(new)
        return np.asarray(self._codes[numbers])

    def _make_room(self, n_names: int, n_bytes: int) -> None:
        if len(self._pool) < n_bytes:
            self._pool = np.resize(self._pool, 2 * n_bytes)
        n_slots = (
            3 * n_names // 2 + 1
        )  # A third of them stay empty, which keeps the searches short.
        if len(self._slots) < n_slots:
            self._slots = _rehashed(self._slots, 1 << n_slots.bit_length())
            self._codes = np.resize(self._codes, len(self._slots))


@jit
def _scan(text: _Array, start: int, layout: tuple[int, ...], found: Any) -> tuple[int, ...]:
    """Put each end that is an integer in `codes`, and the place and bounds of a name in `spans`."""
    delimiter, tail, head, weight, width = layout
    codes, weights, spans = found
    n_lines = 0
    n_rows = 0
    n_names = 0
    n_extras = 0
    while start < len(text):
        if text[start] == _NEWLINE:
            start += 1
            n_lines += 1
            continue
        if text[_after_padding(text, start, _SPACE)] in _COMMENT_MARKS:
            break
        at = start
        column = 0
        n_ends = 0
        next_name = n_names
        last_extra = -1  # The last column that holds something, and no end.
        amount = np.nan
        while True:
            begin, end, at = _field(text, at, delimiter)
            if end > begin and column in (tail, head):
                place = 2 * n_rows + 1 if column == head else 2 * n_rows
                n_ends += 1
                codes[place] = _integer(text, begin, end)
                if codes[place] == _NAME:
                    spans[next_name, 0] = place
                    spans[next_name, 1] = begin
                    spans[next_name, 2] = end
                    next_name += 1
            elif end > begin:
                last_extra = column
                if column == weight and not _is_no_weight(text, begin, end):
                    amount = _real(text, begin, end)
            if at == _HARD or text[at] == _NEWLINE:
                break
            at += 1
            column += 1
        may_have_split_a_name = last_extra >= width and next_name > n_names
        if at == _HARD or n_ends < 2 or amount == np.inf or may_have_split_a_name:
            break
        start = at + 1
        weights[n_rows] = amount
        n_names = next_name
        n_lines += 1
        n_rows += 1
        if last_extra >= 0:
            n_extras += 1
    return n_rows, n_names, start, n_lines, n_extras


@inline
def _field(text: _Array, at: int, delimiter: int) -> tuple[int, int, int]:
    """Return a field's bounds and where the next delimiter is. `""` and `{}` are empty."""
    at = _after_padding(text, at, delimiter)
    begin = at
    first = text[at]
    other_delimiter = _TAB if delimiter == _SPACE else delimiter
    if first == _QUOTE:
        at += 1
        while text[at] not in (_QUOTE, _NEWLINE, _BACKSLASH):
            at += 1
        if text[at] != _QUOTE or text[at + 1] not in (delimiter, other_delimiter, _NEWLINE):
            return 0, 0, _HARD
    elif delimiter == _SPACE and first in _GROUP_MARKS:
        return 0, 0, _HARD
    elif delimiter == _SPACE and first == _OPEN_BRACE:  # A dictionary takes the rest of the line.
        delimiter = _NEWLINE
        other_delimiter = _NEWLINE
    while text[at] not in (delimiter, other_delimiter, _NEWLINE):
        at += 1
    end = at
    while end > begin and text[end - 1] in (_SPACE, _TAB):
        end -= 1
    is_wrapped = first == _QUOTE or (first == _OPEN_BRACE and text[end - 1] == _CLOSE_BRACE)
    if is_wrapped and end - begin == 2:
        end = begin
    return begin, end, at


@inline
def _after_padding(text: _Array, at: int, delimiter: int) -> int:
    while text[at] == _SPACE or (text[at] == _TAB and delimiter != _TAB):
        at += 1
    return at


@inline
def _integer(text: _Array, begin: int, end: int) -> int:
    """Return the value of some digits with no leading zero. Anything else is a name."""
    number = 0
    for at in range(begin, end):
        if not _ZERO <= text[at] <= _NINE:
            return _NAME
        number = 10 * number + int(text[at]) - _ZERO
    has_leading_zero = text[begin] == _ZERO and end - begin > 1
    return _NAME if has_leading_zero or end - begin > _MAX_DIGITS else number


@inline
def _is_no_weight(text: _Array, begin: int, end: int) -> bool:
    """Tell a dictionary, or a gap such as `NA`, `NaN` or `None`. `N` and `No` are weights."""
    if text[begin] == _N:
        return bool(end - begin > 2 or text[end - 1] == _A)
    return bool(text[begin] == _OPEN_BRACE)


@inline
def _real(text: _Array, begin: int, end: int) -> float:
    """Return the value of a plain decimal, to within rounding, and infinity for anything else."""
    is_negative = text[begin] == _MINUS
    if is_negative:
        begin += 1
    exponent = 0
    if _has_exponent(text, begin, end):
        exponent = 10 * (int(text[end - 2]) - _ZERO) + int(text[end - 1]) - _ZERO
        if text[end - 3] == _MINUS:
            exponent = -exponent
        end -= _EXPONENT_LENGTH
    digits = 0.0
    has_point = False
    for at in range(begin, end):
        if text[at] in _DECIMAL_MARKS and not has_point:
            has_point = True
            exponent -= end - at - 1
        elif _ZERO <= text[at] <= _NINE:
            digits = 10 * digits + (int(text[at]) - _ZERO)
        else:
            return np.inf
    shortest = 2 if has_point else 1
    if not shortest <= end - begin <= _MAX_DECIMAL:
        return np.inf
    value: float = digits / 10.0**-exponent
    return -value if is_negative else value


@inline
def _has_exponent(text: _Array, begin: int, end: int) -> bool:
    """Tell a number that ends as `1.5e-03` does."""
    mark = end - _EXPONENT_LENGTH
    if mark <= begin or text[mark] not in _EXPONENT_MARKS or text[mark + 1] not in (_PLUS, _MINUS):
        return False
    return bool(_ZERO <= text[end - 2] <= _NINE and _ZERO <= text[end - 1] <= _NINE)


@jit
def _intern(text: _Array, spans: _Array, slots: _Array, pool: _Array, sizes: Any) -> Any:
    """Number each name, and add new ones to the table. Return the numbers, and its new sizes."""
    n_names, n_bytes = sizes
    mask = len(slots) - 1
    numbers = np.empty(len(spans), np.int64)  # Each holds its name's digest until its turn.
    for index in range(len(spans)):
        numbers[index] = _digest(text, spans[index, 1], spans[index, 2])
    touched = 0
    for index in range(len(spans)):
        if index % _BATCH == 0:  # Touch what a batch will need. The store keeps the loads alive.
            for ahead in range(index, min(index + _BATCH, len(spans))):
                touched += int(pool[slots[numbers[ahead] & mask, 1]])
            pool[-1] = touched % 256
        digest = numbers[index]
        begin = spans[index, 1]
        length = spans[index, 2] - begin
        slot = digest & mask
        while slots[slot, 0] != 0:
            if slots[slot, 0] >> 32 == digest and _is_at(pool, slots[slot, 1], text, begin, length):
                break
            slot = (slot + 1) & mask
        if slots[slot, 0] == 0:
            slots[slot, 0] = digest << 32 | n_names
            slots[slot, 1] = n_bytes
            for at in range(length):
                pool[n_bytes + at] = text[begin + at]
            pool[n_bytes + length] = _NEWLINE
            n_names += 1
            n_bytes += length + 1
        numbers[index] = slots[slot, 0] & _LOW_32_BITS
    return numbers, n_names, n_bytes


@inline
def _digest(text: _Array, begin: int, end: int) -> int:
    """Return a hash of a name, from 1 to 2^31 - 1."""
    state = 0
    for at in range(begin, end):
        state = ((state & _LOW_32_BITS) + int(text[at])) * _MULTIPLIER
    return max((state ^ state >> 29) & _LOW_31_BITS, 1)


@inline
def _is_at(pool: _Array, start: int, text: _Array, begin: int, length: int) -> bool:
    """Tell whether the line at `start` of the pool is the name at `begin` of the text."""
    at = 0
    while at < length and text[begin + at] == pool[start + at]:
        at += 1
    return bool(at == length and pool[start + at] == _NEWLINE)


@jit
def _rehashed(slots: _Array, size: int) -> _Array:
    larger = np.zeros((size, 2), dtype=np.int64)
    mask = size - 1
    for old in np.flatnonzero(slots[:, 0]):
        slot = (slots[old, 0] >> 32) & mask
        while larger[slot, 0] != 0:
            slot = (slot + 1) & mask
        larger[slot, 0] = slots[old, 0]
        larger[slot, 1] = slots[old, 1]
    return larger
