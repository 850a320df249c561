"""The vertices that an edge list mentions."""

import re
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.rows.cells import ERRORS, MISSING, TOTALS
from nsgkit.reading.rows.dialect import value

GAPS = MISSING | {"None", "null"}
is_natural = re.compile(r"0|[1-9][0-9]{0,17}").fullmatch

_are_words = re.compile(r"(?>[A-Za-z][ -~]*+\n)*+").fullmatch
_is_decimal = re.compile(r"-?(0|[1-9][0-9]{0,18})(\.[0-9]{1,30})?([eE]\+[0-9]{1,2})?").fullmatch
_MAX_SPREAD = 4  # Codes that span more than so many times their number are sorted, not marked.


class Vertices:
    """Gives each vertex a code: a natural number is its own, and a name gets a negative one.

    Attributes:
        named: The code of each name. It may lack those that `codes` met, unless `watched`.
        watched: The names that must be in `named` if they occur.
        bare: The codes of the words that, without quotes, may mark a gap.
    """

    def __init__(self) -> None:
        self._names: list[str] = []
        self._unlisted: list[Iterator[tuple[str, int]]] = []
        self.named: dict[str, int] = {}
        self.watched = {*GAPS, *TOTALS, *ERRORS}
        self.bare: dict[str, int] = {}

    def code(self, field: str, is_name: bool = False) -> int:
        """Return the code of the vertex in a field. With `is_name`, the field is never a gap."""
        name = value(field)
        if is_natural(name):
            return int(name)
        return self._listed(name, self.bare if field in GAPS and not is_name else self.named)

    def code_of_name(self, name: str) -> int:
        """Return the code of a vertex, given the name itself."""
        return int(name) if is_natural(name) else self._listed(name, self.named)

    def codes(self, lines: str) -> Sequence[int]:
        """Return the codes of new fields, one to a line. Ordinary words are listed only on need."""
        fields = lines.split("\n")[:-1]
        if not _are_words(lines) or not self.watched.isdisjoint(fields):
            return list(map(self.code, fields))
        start = len(self._names)
        self._names += fields
        codes: Sequence[int] = range(~start, ~len(self._names), -1)
        if self.named:
            codes = list(map(self.named.get, fields, codes))
        self._unlisted.append(zip(fields, codes, strict=True))
        return codes

    def positions(self, codes: NDArray[np.int64]) -> tuple[NDArray[np.int32], Sequence[Hashable]]:
        """Return each code's position, and the ids: numbers ascending, and names as they appear."""
        distinct, positions = _ranked(codes)
        if not len(distinct) or distinct[0] >= 0:
            return positions.astype(np.int32, copy=False), _as_ids(distinct)
        texts = [self._names[~code] if code < 0 else str(code) for code in distinct.tolist()]
        numbers = whole_numbers(texts)
        if numbers is not None:
            ids, merged = np.unique(np.array(numbers, dtype=object), return_inverse=True)
            return merged.astype(np.int32)[positions], ids.tolist()
        first = np.full(len(distinct), len(codes), dtype=np.int32)
        np.minimum.at(first, positions, np.arange(len(codes), dtype=np.int32))
        order = np.argsort(first)
        return np.argsort(order).astype(np.int32)[positions], [texts[i] for i in order.tolist()]

    def _listed(self, name: str, codes: dict[str, int]) -> int:
        while self._unlisted:
            self.named.update(self._unlisted.pop())
        if name not in codes:
            codes[name] = ~len(self._names)
            self._names.append(name)
        return codes[name]


def whole_numbers(names: Sequence[str]) -> list[int] | None:
    """Return the names as ints if all are whole numbers, such as -3, 12.0 or 1.2e+01."""
    if not names or not all(map(_is_decimal, names)):
        return None
    numbers = list(map(Decimal, names))
    return list(map(int, numbers)) if all(each == int(each) for each in numbers) else None


def _ranked(codes: NDArray[np.int64]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the distinct codes in ascending order, and the place of each code among them."""
    low = int(codes.min(initial=0))
    high = int(codes.max(initial=0))
    if high - low > _MAX_SPREAD * len(codes):
        return np.unique(codes, return_inverse=True)
    # A negative code indexes from the end, so rolling by `low` puts the marks in order.
    is_present = np.zeros(high - low + 1, dtype=bool)
    is_present[codes] = True
    is_present = np.roll(is_present, -low)
    places = np.roll(is_present.cumsum(dtype=np.int32) - 1, low)
    return np.flatnonzero(is_present) + low, places[codes]


def _as_ids(numbers: NDArray[Any]) -> Sequence[Hashable]:
    """Return ascending numbers as a range if they are one, which takes no memory."""
    if len(numbers) and numbers[-1] - numbers[0] == len(numbers) - 1:
        return range(int(numbers[0]), int(numbers[-1]) + 1)
    return list(numbers.tolist())
