"""A table seen as a matrix: which columns would name its rows, and what its entries are like."""

import math
from collections import Counter
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.layout.layouts import Matrix
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import counts_up, is_entry, is_word, looks_one_mode
from nsgkit.reading.rows.headings import Role
from nsgkit.reading.rows.table import Column, Table

WIDE = 8  # An edge list with so many columns of numbers would have a header that says so.
SHARE_OF_OWN_NAMES = Fraction(2, 3)  # More of a matrix's rows have a name of their own.
_JUDGED = 50  # Rows, and columns of entries.
_MAX_KEYS = 3  # So many columns of ids or row numbers may come before the entries.
_LONG_RISE = 8  # Entries do not rise through so many rows by chance,
_LONG_COUNT = 4  # nor count through so many.
_MAX_MARK_LENGTH = 2  # A shorter word, such as `?` or `2a`, may be a mistyped entry.
_SHARE_WITH_ZERO = 0.75  # Of the columns of a sparse matrix.
_SHARE_OF_ZEROS = 0.2  # Of the entries of a sparse matrix.
_ALIKE_FACTOR = 4  # The largest entries of alike columns differ by no more.
_SHARE_OF_TYPOS = 0.1  # With more words among its entries, a table is no matrix,
_SHARE_OF_TYPOS_IF_PLAIN = 0.3  # unless it has a blank corner or zeros.
_SHARE_OF_KNOWN = 0.25  # So many names such as `weight` are the header of a list.
_SHORTEST_SERIES = 3


class Grid:
    """The columns of a table, sorted as a matrix would have them.

    Attributes:
        texts: The columns of words or dates.
        before: The columns before the entries: names, ids and blanks.
        labels: The columns that make up the name of a row.
        entries: The indices of the columns of entries.
        judged: The first columns of entries, less those named as coordinates and the like.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._width = table.width if table.names else table.widest
        self.texts = _text_columns(table)
        self.before = self._columns_before_entries()
        self.labels = self._label_columns()
        others = {column.index for column in [*self.texts, *self.before]}
        others |= table.dropped | table.filters
        self.entries = [index for index in range(self._width) if index not in others]
        columns = [table.column(index) for index in self.entries[:_JUDGED]]
        self.judged = _without_asides(columns)

    def matrix(self, reason: str = "", is_guess: bool = False) -> Matrix:
        """Return the layout that reads the table so."""
        others = {each.index for each in [*self.texts, *self.before] if each.name or each.filled}
        labels = tuple(column.index for column in self.labels)
        skipped = sorted(others.difference(labels, self._table.filters))
        return Matrix(labels, self.entries, skipped, reason, is_guess)

    @property
    def size(self) -> int:
        """How many columns would be vertices."""
        return len(self.entries) if len(self.entries) > _JUDGED else len(self.judged)

    @property
    def other_texts(self) -> list[Column]:
        """The columns of text before the entries that do not name the rows."""
        return [each for each in self.texts if each in self.before and each not in self.labels]

    @cached_property
    def row_names(self) -> list[str]:
        """The names of the first rows."""
        return self._table.joined(tuple(column.index for column in self.labels))

    @property
    def has_word_names(self) -> bool:
        """Whether words name its rows."""
        return any(column in self.texts for column in self.labels)

    @property
    def has_numbered_places(self) -> bool:
        """Whether its rows are sites or plots, each with a number of its own."""
        return any(each.never_repeats and headings.is_place(each.name) for each in self.labels)

    @property
    def has_blank_corner(self) -> bool:
        """Whether it has a header, with nothing above the names of the rows."""
        return bool(self._table.names and self.before) and not self.before[-1].name

    @cached_property
    def names_recur(self) -> bool:
        """Whether the names above it are those beside most of its rows."""
        table = self._table
        above = [table.names[index] for index in self.entries if index < len(table.names)]
        if counts_up(above) or len(self.before) >= len(above) or len(table.rows) > len(above) + 2:
            return False
        if all(name[:1].isalpha() and headings.is_generic(name) for name in table.names):
            return False  # R calls the columns of any table V1, V2 and so on, the first included.
        beside = self.row_names[:_JUDGED]
        shared = set(map(headings.r_spelling, beside)) & set(map(headings.r_spelling, above))
        return len(shared) > max(len(beside) / 2, 1)

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """Its first entries, with NaN for a word, and without any few rows of text."""
        columns = [column.entries[:_JUDGED] for column in self.judged]
        values = np.array(columns, dtype=np.float64, ndmin=2).T
        is_text = np.isnan(values).all(axis=1)
        if values.shape[1] > 2 and 2 * is_text.sum() < len(values):
            values = values[~is_text]
        return np.where(np.isinf(values), 0, values)

    @cached_property
    def is_legible(self) -> bool:
        """Whether it has entries, and few of them are words."""
        if not self.values.size:
            return False
        is_plain = self.has_blank_corner or self._has_zeros_throughout
        most = _SHARE_OF_TYPOS_IF_PLAIN if is_plain else _SHARE_OF_TYPOS
        return bool(np.isnan(self.values).mean() <= most)

    @property
    def is_square(self) -> bool:
        """Whether it has as many rows as columns, as far as its first rows show."""
        height = len(self._table.rows)
        return self.size == height or (self.size > height and not self._table.is_whole)

    @property
    def looks_one_mode(self) -> bool:
        """Whether it is square, and symmetric or empty on its diagonal."""
        return self.is_square and looks_one_mode(self.values)

    @cached_property
    def is_binary(self) -> bool:
        """Whether it holds only 0 and 1. The diagonal of a square may hold anything."""
        is_bit = np.isin(self.values, (0, 1))
        if self.is_square:
            np.fill_diagonal(is_bit, True)
        return len(is_bit) > 1 and bool(is_bit.all())

    @property
    def is_mostly_binary(self) -> bool:
        """Whether most of its columns hold only 0 and 1, the first or second among them."""
        is_binary = np.asarray(np.isin(self.values, (0, 1)).all(axis=0))
        has_both = is_binary & self.values.any(axis=0) & ~self.values.all(axis=0)
        is_early = len(is_binary) > 2 and has_both[:2].any()
        return bool(is_early and has_both.sum() > 1 and 2 * is_binary.sum() > len(is_binary))

    @property
    def is_sparse(self) -> bool:
        """Whether many entries are 0, in most of its columns."""
        return self._has_zeros_throughout and bool((self.values == 0).mean() >= _SHARE_OF_ZEROS)

    @property
    def has_alike_columns(self) -> bool:
        """Whether the numbers in its columns are of one size, or most columns have a 0."""
        largest = np.nan_to_num(self.values).max(axis=0)
        return self._has_zeros_throughout or bool(_ALIKE_FACTOR * largest.min() >= largest.max())

    @property
    def has_series_of_names(self) -> bool:
        """Whether its columns have names such as `sp1`, `sp2` and `sp3`."""
        stems = Counter(each.name.rstrip("0123456789") for each in self.judged if each.name)
        return max(stems.values(), default=0) >= _SHORTEST_SERIES

    @property
    def has_pattern(self) -> bool:
        """Whether it has the bits, the zeros or the width of a matrix."""
        return self.is_binary or self.is_mostly_binary or self.is_sparse or self.size >= WIDE

    @property
    def has_header_of_a_list(self) -> bool:
        """Whether many of its columns have names such as `weight` or `user_id`."""
        names = [column.name for column in self.judged]
        known = list(filter(headings.is_known, names))
        return len(known) >= _SHARE_OF_KNOWN * self.size and not headings.are_codes(names)

    @property
    def _has_zeros_throughout(self) -> bool:
        return self.size > 2 and bool((self.values == 0).any(axis=0).mean() >= _SHARE_WITH_ZERO)

    def _columns_before_entries(self) -> list[Column]:
        """Return all up to the last text that has most numbers after it, or else the ids."""
        columns = self._table.kept_columns
        numbers = [each for each in columns if each not in self.texts and each.filled]
        for text in reversed(self.texts):
            earlier = [each for each in numbers if each.index < text.index]
            has_names = any(each.index < earlier[0].index for each in self.texts if earlier)
            n_doubtful = sum(not _is_about_rows(column) for column in earlier)
            is_leading = n_doubtful == 0 or (n_doubtful < _MAX_KEYS and not has_names)
            if is_leading and len(numbers) - len(earlier) >= max(n_doubtful, 1):
                return [each for each in columns if each.index <= text.index]
        if columns and columns[0] in self.texts:
            return columns[:1]
        keys: list[Column] = []
        for column in columns[:_MAX_KEYS]:
            if not self._is_key(column):
                return keys
            keys.append(column)
        return []

    def _is_key(self, column: Column) -> bool:
        """Tell a column of ids or row numbers, or a blank one, from a column of entries."""
        table = self._table
        is_square = table.is_whole and len(table.rows) == table.width - column.index
        if not column.name and (table.names or not (is_square or any(column.cells))):
            return True
        if not column.never_repeats:
            return False
        is_named = column.role is Role.THING or headings.is_grouping(column.name)
        if is_named or set(table.names[column.index + 1 :]) == set(column.cells):
            return True
        shortest = _LONG_RISE
        is_run = column.rises and column.numbers[-1] - column.numbers[0] < len(column.cells)
        if column.counts_up or (is_run and table.names and column.index == 0):
            shortest = _LONG_COUNT - 1 if table.names else _LONG_COUNT
        is_serial = column.rises and len(column.cells) >= shortest
        return not is_square and (is_serial or bool(column.name and headings.is_index(column.name)))

    def _label_columns(self) -> list[Column]:
        """Return the first of these: a name in parts, distinct words, distinct ids, any words."""
        table = self._table
        words = [each for each in self.texts if not headings.is_description(each.name)]
        leading = [each for each in words if each in self.before]
        for column in reversed(leading):
            parts = table.whole_name(column.index)
            if len(parts) > 1:
                return [table.column(index) for index in parts]
        if len(leading) > 1 and not any(column.name for column in leading):
            return leading
        distinct = [each for each in words if each.never_repeats and all(each.cells)]
        names = [each for each in distinct if not each.has_dates] or distinct
        ids = [each for each in self.before if each not in self.texts and each.never_repeats]
        named_ids = [each for each in ids if not headings.is_index(each.name)]
        are_asides = all(each.has_dates or _has_categories(each) for each in leading)
        if names and (names[0] in self.before or are_asides):
            return names[:1]
        if leading and not named_ids:
            return leading
        return named_ids[-1:] or ids[-1:] or self.before[-1:]


def _without_asides(columns: list[Column]) -> list[Column]:
    if headings.are_codes([column.name for column in columns]):
        return columns
    return [column for column in columns if not headings.is_aside(column.name)] or columns


def _has_categories(column: Column) -> bool:
    return len(column.values) <= SHARE_OF_OWN_NAMES * len(column.cells)


def _is_about_rows(column: Column) -> bool:
    """Tell a column of numbers that is surely no vertex."""
    is_serial = column.never_repeats and bool(headings.is_index(column.name)) and column.rises
    return is_serial or headings.is_aside(column.name) or headings.is_grouping(column.name)


def _text_columns(table: Table) -> list[Column]:
    """Return the columns of words, but not those of entries with a mark that is not understood."""
    columns = table.kept_columns
    mostly_words = [column for column in columns if _is_mostly_words(column)]
    others = [column for column in columns if column not in mostly_words]
    marks = {x for column in others for x in set(column.filled) if not is_entry(x)}
    return [each for each in mostly_words if each.index == 0 or _is_text(each, marks)]


def _is_mostly_words(column: Column) -> bool:
    if not column.has_words:
        return False
    if "X" in column.values and "Y" in column.values:  # Either alone could be a mark.
        return True
    n_words = sum(map(math.isnan, column.entries))
    return n_words > 0 if column.index == 0 else 2 * n_words > len(column.filled)


def _is_text(column: Column, marks: set[str]) -> bool:
    if headings.is_description(column.name) or 2 * len(column.filled) > len(column.cells):
        return True
    words = set(filter(is_word, column.filled)) - marks
    return any(len(word) > _MAX_MARK_LENGTH for word in words)
