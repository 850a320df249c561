"""The signs by which a first row of unknown names is told from the rows below it."""

from itertools import pairwise, takewhile

import numpy as np

from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import (
    counts_up,
    is_date,
    is_entry,
    is_number,
    is_word,
    looks_one_mode,
    number,
)
from nsgkit.reading.rows.table import Column, Table

_JUDGED_NAMES = 9
_ROWS_PER_CATEGORY = 4  # A column holds categories if its words recur more often than this.
_WIDE = 8  # No row of an edge list counts up through so many cells.
_LIST_WIDTH = 3  # That of `u v w`.
_SHORTEST_RUN = 3
_FAR_ID = 100  # `0,1` is no edge among ids that are all as large as this,
_ROWS_OF_FAR_IDS = 6  # if there are so many rows of them.
_BITS = frozenset("01")


def is_header(table: Table) -> bool:
    """Tell whether the names above a table differ from its rows as a header does."""
    if len(table.names) < 2 or (table.names[0] and not table.rows):
        return False
    top = _TopRow(table)
    return (
        has_words_over_numbers(table)
        or top.has_known_names()
        or top.is_above_categories()
        or top.recurs_beside()
        or top.has_blank_corner()
        or top.has_numbers_after_a_word()
        or top.has_a_run_after_words()
        or top.numbers_the_columns()
    )


def has_words_over_numbers(table: Table) -> bool:
    """Tell whether most columns of numbers or dates have a word above them."""
    first, second = table.columns[:2]
    vertices = {*first.cells, *second.cells}
    recurs = any(is_word(name) and name in vertices for name in table.names[:2])
    if recurs and first.has_words == second.has_words:
        return False
    named = [column for column in table.columns if column.name]
    marked = [column for column in named if _has_marks(column)]
    others = [each for each in named if each not in marked and (each.numbers or each.has_dates)]
    words = [each for each in others if is_word(each.name) and not is_date(each.name)]
    are_ends = marked == [first, second]  # Vertices may be called X and Y.
    if len(marked) > 1 and not are_ends:  # Above marks such as `x`, another mark is no word.
        words += [column for column in marked if not is_entry(column.name)]
        others += marked
    return 2 * len(words) > len(others)


def _has_marks(column: Column) -> bool:
    """Tell a column of a matrix's entries, some of which are words such as `x` or `yes`."""
    cells = set(column.filled)
    return all(map(is_entry, cells)) and not all(map(is_number, cells))


def _has_categories(column: Column) -> bool:
    """Tell a few words that recur. In the first two columns they may be hubs, unless so named."""
    if not column.has_words:
        return False
    if headings.is_grouping(column.name) or headings.is_description(column.name):
        return 2 * len(column.values) <= len(column.cells)
    return column.index > 1 and _ROWS_PER_CATEGORY * len(column.values) < len(column.cells)


class _TopRow:
    """A row that may be a header: its first cell, the corner, and the names after that."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._corner = table.names[0]
        self._names = Column(0, "", table.names[1:])
        self._first = table.columns[0]
        self._second = table.columns[1]
        self._below = {cell for column in table.columns for cell in column.cells}
        self._is_new = self._names.never_repeats and self._below.isdisjoint(self._names.cells)
        self._has_several_names = len(self._names.cells) > 1

    def has_known_names(self) -> bool:
        """It has two names such as `user` and `weight`, or starts with one such as `id`."""
        n_known = sum(map(headings.is_heading, self._table.names[:_JUDGED_NAMES]))
        is_id = headings.plain(self._corner) == "id"
        has_key = is_id or bool(self._first.role and self._second.numbers)
        needed = 1 if has_key and self._has_several_names else 2
        return self._is_new and n_known >= needed

    def is_above_categories(self) -> bool:
        """None of its cells recurs, though a column has only a few words, or all are 0 and 1."""
        if not self._is_new or self._corner in self._below or not self._has_several_names:
            return False
        return self._below <= _BITS or any(map(_has_categories, self._table.columns))

    def recurs_beside(self) -> bool:
        """After a corner, it repeats the first column, as in an adjacency matrix."""
        are_distinct = self._names.never_repeats and self._first.never_repeats
        is_matrix = are_distinct and bool(self._second.numbers)
        return is_matrix and self._has_corner() and self._is_beside()

    def has_blank_corner(self) -> bool:
        """It starts with a gap, above a first column that has none."""
        if self._corner or not self._has_several_names or not all(self._first.cells):
            return False
        return self._is_new or self._is_series() or self._is_beside() or not self._names.cells[0]

    def has_numbers_after_a_word(self) -> bool:
        """A word such as `site` is followed by years or ids."""
        if not is_word(self._corner) or self._corner in self._below:
            return False
        if len(self._names.cells) <= 2 and self._first.role is not headings.Role.THING:
            return False
        are_ids = bool(self._first.numbers and self._names.numbers) and self._names.never_repeats
        return are_ids or self._is_series()

    def has_a_run_after_words(self) -> bool:
        """Words such as `species` and `guild` are followed by 1, 2, 3 or 2001, 2002, 2003."""
        names = self._table.names
        words = list(takewhile(is_word, names))
        run = list(map(number, names[len(words) :]))
        is_run = len(run) >= _SHORTEST_RUN and all(b == a + 1 for a, b in pairwise(run))
        return is_run and any(map(headings.is_heading, words)) and self._below.isdisjoint(words)

    def numbers_the_columns(self) -> bool:
        """It counts from 0 or 1, as pandas writes it, above rows that it is unlike."""
        table = self._table
        if not counts_up(table.names):
            return False
        is_matrix = len(table.names) >= _WIDE or self._below <= _BITS or self._is_above_a_square()
        if self._has_several_names and (is_matrix or self._has_corner()):
            return True
        lowest = min(self._first.numbers + self._second.numbers, default=0)
        are_far = len(table.rows) >= _ROWS_OF_FAR_IDS and lowest >= _FAR_ID
        are_words = self._first.has_words and self._second.has_words
        return self._corner == "0" and (are_far or are_words)

    def _is_above_a_square(self) -> bool:
        """Tell a square. `1 2 3` is also an edge, so that needs to be an adjacency matrix."""
        table = self._table
        if len(table.rows) != len(table.names):
            return False
        entries = np.array([column.entries for column in table.columns])
        return len(table.names) > _LIST_WIDTH or looks_one_mode(entries)

    def _has_corner(self) -> bool:
        """Tell whether its first cell is no number, or is left out as R does."""
        return not is_number(self._corner) or self._table.width > len(self._table.names)

    def _is_beside(self) -> bool:
        shared = set(self._names.cells).intersection(self._first.cells)
        return 2 * len(shared) > min(len(self._names.cells), len(self._first.cells)) > 1

    def _is_series(self) -> bool:
        is_unlike_below = self._is_new or self._names.counts_up
        return self._names.rises and bool(self._second.numbers) and is_unlike_below
