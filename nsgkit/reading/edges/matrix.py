"""The graph of a table that is a matrix. Its names say whether it has one mode or two."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from nsgkit.reading.edges.arrays import (
    finite,
    not_square,
    one_mode_parts,
    two_mode_parts,
)
from nsgkit.reading.edges.margins import Entries, remove_margins
from nsgkit.reading.intake import Intake, Parts, quoted
from nsgkit.reading.rows.cells import counts_up, looks_one_mode
from nsgkit.reading.rows.headings import r_spelling
from nsgkit.reading.tally import Candidate

_Names = Sequence[Hashable]

_JUDGED = 100  # Rows and columns.
_EITHER = (
    Candidate("the rows and the columns are two kinds of vertex", {"two_mode": True}),
    Candidate("they are one kind", {"two_mode": False}),
)


class _OneMode(NamedTuple):
    """The vertices of a one-mode matrix, of which the rows are the first, and each column's."""

    vertices: _Names
    of_columns: Sequence[int]


def matrix_parts(intake: Intake, entries: Entries, is_stated: bool) -> Parts:
    """Return the graph of a matrix. `is_stated` says that the user called it one."""
    n, k = entries.shape
    n_cells = n * k - n if n == k else n * k
    entries.pairs, entries.values = finite(intake, entries.pairs, entries.values, n_cells, n != k)
    remove_margins(intake, entries, is_stated)
    sides = _Sides(intake, entries)
    one_mode = None if intake.two_mode else sides.one_mode()
    intake.decisions.options["two_mode"] = one_mode is None
    if one_mode is None:
        n, k = entries.shape
        rows = sides.rows or range(n)
        columns = sides.columns or range(n, n + k)
        return two_mode_parts(intake, entries.pairs, entries.values, rows, columns)
    entries.pairs[:, 1] = np.take(one_mode.of_columns, entries.pairs[:, 1])
    return one_mode_parts(intake, entries.pairs, entries.values, one_mode.vertices)


class _Sides:
    """The names beside a matrix and above it. Either is empty if that side has none."""

    def __init__(self, intake: Intake, entries: Entries) -> None:
        self._intake = intake
        self._is_told = intake.two_mode is False
        self._n, self._k = entries.shape
        self.rows, self.columns = ([] if set(side) <= {""} else side for side in entries.names)
        # Numbers that count from 0 or 1 name nothing.
        self._has_row_names = not counts_up(self.rows)
        self._has_column_names = not counts_up(list(map(r_spelling, self.columns)))
        size = min(self._n, self._k, _JUDGED)
        corner = np.zeros((size, size))
        inside = entries.pairs.max(axis=1) < size
        corner[tuple(entries.pairs[inside].T)] = entries.values[inside]
        self._looks_one_mode = looks_one_mode(corner)

    def one_mode(self) -> _OneMode | None:
        """Return the vertices, or None if the matrix has two modes."""
        if not self._can_be_matched():
            return self._by_shape()
        keys: list[Callable[[Hashable], str]] = [str]
        if self._looks_one_mode:
            keys.append(lambda name: r_spelling(name).lower())
        for key in [*keys, r_spelling]:
            matched = self._matched(list(map(key, self.rows)), list(map(key, self.columns)))
            if matched:
                return matched
        return self._partly_matched()

    def _can_be_matched(self) -> bool:
        if not (self.rows and self.columns):
            return False
        first = self.columns[0]
        are_offset = type(first) is int and (self._is_told or self.rows[0] != first)
        return self._has_row_names or self._has_column_names or are_offset

    def _matched(self, rows: list[str], columns: list[str]) -> _OneMode | None:
        if rows == columns:
            return _OneMode(self.rows, range(self._k))
        position = {name: place for place, name in enumerate(rows)}
        if len(position) == self._n == self._k and position.keys() == set(columns):
            return _OneMode(self.rows, [position[name] for name in columns])
        return None

    def _partly_matched(self) -> _OneMode | None:
        position = {r_spelling(name): place for place, name in enumerate(self.rows)}
        keys = list(map(r_spelling, self.columns))
        shared = [self.rows[position[key]] for key in keys if key and key in position]
        are_both_named = self._has_row_names and self._has_column_names
        if not (shared or are_both_named):
            return self._by_shape()
        if self._is_told:
            more = {
                k: name for k, name in zip(keys, self.columns, strict=True) if k not in position
            }
            position |= {key: place for place, key in enumerate(more, self._n)}
            return _OneMode([*self.rows, *more.values()], [position[key] for key in keys])
        # A quarter of the names may be on both sides by accident, or two unless that is most.
        smaller = min(self._n, self._k)
        if len(shared) > min(max(smaller / 4, 2), smaller / 2):
            cause = f"its rows and columns share some names, such as {quoted(shared[0])}"
            raise self._intake.ambiguity(f"{cause}, and not others.", _EITHER)
        if shared:
            remedy = "if not: --one-mode"
            self._intake.tally.remark(f"took {quoted(shared[0])} for two vertices ({remedy})")
        return None

    def _by_shape(self) -> _OneMode | None:
        """Decide by the shape, since at most one side has names."""
        intake = self._intake
        n = self._n
        if n != self._k:
            seems_cut = 2 < n < self._k and self._looks_one_mode and not self._has_row_names
            if self._is_told or not self.columns or seems_cut:
                intake.decisions.candidates = [_EITHER[0]]
                cause = f"{not_square(n, self._k)} Or it is truncated, or needs --header."
                raise intake.error(None, cause)
            return None
        is_named = self._has_row_names or self._has_column_names
        if not (self._is_told or self._looks_one_mode):
            if self.rows and self.columns and is_named:
                cause = "only one side of the square matrix has names."
                raise intake.ambiguity(cause, _EITHER)
            remedy = "if not: --two-mode"
            intake.tally.remark(f"took the rows and columns for the same vertices ({remedy})")
        if is_named and not self._has_row_names:
            return _OneMode(self.columns, range(n))
        return _OneMode(self.rows or self.columns or range(n), range(n))
