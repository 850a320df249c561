"""Reading all the rows of a matrix of text."""

from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.bytes.source import IF_EDGE_LIST, Source
from nsgkit.reading.edges.margins import Entries
from nsgkit.reading.edges.matrix import matrix_parts
from nsgkit.reading.intake import Intake, Parts, quoted
from nsgkit.reading.layout.layouts import Matrix
from nsgkit.reading.layout.selection import Selection
from nsgkit.reading.rows.cells import (
    ERRORS,
    MISSING,
    entry,
    error_cause,
    is_entry,
    is_footnote,
    is_word,
    may_be_thousands,
    typed_ids,
)
from nsgkit.reading.rows.dialect import Dialect, RowReader, is_filled, value
from nsgkit.reading.rows.headings import is_description
from nsgkit.reading.rows.table import Table, cell_at
from nsgkit.support.errors import FormatError

_PLAIN_GAPS = frozenset(["", "-"])  # These need no remark.


class MatrixRows:
    """Collects the names and the nonzero entries of a matrix's rows."""

    def __init__(
        self, source: Source, dialect: Dialect, table: Table, layout: Matrix, selection: Selection
    ) -> None:
        self._source = source
        self._dialect = dialect
        self._table = table
        self._layout = layout
        self._selection = selection
        self._width = table.width if table.names else table.widest
        self._n_needed = max(layout.entries, default=-1) + 1
        self._has_names = any(table.column(index).filled for index in layout.labels)
        self._pick = _picker(layout)
        self._names: list[str] = []
        self._columns: list[NDArray[np.intp]] = []
        self._values: list[NDArray[np.float64]] = []
        self._entry = entry_reader(source, table, layout, dialect.delimiter)
        self._on_diagonal: FormatError | None = None  # In one mode, anything may stand there.

    def read(self, is_stated: bool) -> Parts:
        """Return the graph. `is_stated` says that the user called the table a matrix."""
        source = self._source
        table = self._table
        reader = RowReader(source, self._dialect)
        lines = (line for line in source.lines() if line[0] >= table.lines[0])
        for line, fields in reader.rows(lines):
            self._add_row(line, fields)
        reader.finish()
        self._selection.check_where()
        self._selection.finish(self._names)
        if not self._names or not self._layout.entries:
            raise source.error(None, "there are no rows of a matrix in it.")
        entries = self._entries()
        if source.two_mode is None and table.column(0).name.lower() in ("source", "from"):
            source.two_mode = set(entries.names[0]).isdisjoint(entries.names[1])  # A crosstab.
        parts = matrix_parts(source, entries, is_stated)
        if self._on_diagonal and parts.sides is not None:
            raise self._on_diagonal
        return parts

    def _entries(self) -> Entries:
        rows = np.repeat(np.arange(len(self._names)), list(map(len, self._columns)))
        pairs = np.column_stack([rows, np.concatenate(self._columns)])
        above = [cell_at(self._table.names, index) for index in self._layout.entries]
        names = [typed_ids(self._names), typed_ids(above)]
        return Entries(pairs, np.concatenate(self._values), names)

    def _add_row(self, line: int, fields: list[str]) -> None:
        name = self._name(fields)
        if self._is_no_row(name, fields):
            self._source.tally.remark(f"skipped the text on line {line}")
            return
        if not self._is_wanted(name, fields):
            return
        self._check_length(line, fields)
        row = self._pick(fields)
        meanings = {cell: self._entry(value(cell)) for cell in set(row)}
        entries = np.fromiter(map(meanings.__getitem__, row), np.float64, len(row))
        illegible = np.flatnonzero(np.isnan(entries)).tolist()
        if illegible and is_text_row(name, [value(x) if is_filled(x) else "" for x in row]):
            self._source.tally.remark(f"skipped the text on line {line}")
            return
        for place in illegible:
            error = self._entry_error(line, place, value(row[place]))
            if place != len(self._names):
                raise error
            self._on_diagonal = self._on_diagonal or error
        for gap in sorted(MISSING.intersection(map(value, meanings)) - _PLAIN_GAPS):
            self._source.tally.remark(f"took {quoted(gap)} for no edge")
        columns = np.flatnonzero(np.abs(entries) > 0)
        self._names.append(name)
        self._columns.append(columns)
        self._values.append(entries[columns])

    def _is_no_row(self, name: str, fields: list[str]) -> bool:
        """Tell a footnote, or a row of dashes with no name among rows that have one."""
        if is_footnote(value(fields[0])):
            return not any(is_filled(field) and is_entry(value(field)) for field in fields[1:])
        lacks_name = self._has_names and not name
        return lacks_name and all(value(field) in _PLAIN_GAPS for field in fields)

    def _name(self, fields: list[str]) -> str:
        parts = [cell_at(fields, index) for index in self._layout.labels]
        return " ".join(value(part) for part in parts if is_filled(part))

    def _is_wanted(self, name: str, fields: list[str]) -> bool:
        selection = self._selection
        if selection.drops(name):
            self._source.tally.remark(f"dropped the row {quoted(name)}")
            return False
        tested = selection.tested_cells(fields)
        return not tested or selection.keeps(list(map(value, tested)))

    def _check_length(self, line: int, fields: list[str]) -> None:
        if len(fields) < self._n_needed or any(map(is_filled, fields[self._width :])):
            size = len(self._layout.entries)
            found = max(len(fields) - (self._width - size), 0)
            cause = f"this row has {found:,} entries, not {size:,}"
            raise self._source.error(line, f"{cause}. {IF_EDGE_LIST}")

    def _entry_error(self, line: int, place: int, cell: str) -> FormatError:
        column = self._table.shown(self._layout.entries[place])
        if cell in ERRORS:
            cause = f"the column {column} has {error_cause(cell)}"
            return self._source.error(line, f"{cause}, or leave out its row or column (--drop).")
        cause = f"the entry {quoted(cell)} in the column {column} is not a number"
        remedy = "Correct it, or leave out its row or column (--drop)."
        return self._source.error(line, f"{cause}. {remedy} {IF_EDGE_LIST}")


def _picker(layout: Matrix) -> Any:
    """Return a function from the fields of a row to its entries. A slice is the fastest."""
    entries = layout.entries
    first = min(entries, default=0)
    if max(entries, default=-1) + 1 - first == len(entries):
        return itemgetter(slice(first, first + len(entries)))
    return itemgetter(*entries)


def entry_reader(
    intake: Intake, table: Table, layout: Matrix, delimiter: str = ","
) -> Callable[[str], float]:
    """Return what gives a cell's value. In `5,400` the comma may mark thousands or a fraction.

    It marks thousands if it always has three digits after it. Between semicolons, so does a point.
    """
    mark = "." if delimiter == ";" else ","
    entries = set(layout.entries)
    cells = (cell for each in table.columns if each.index in entries for cell in each.filled)
    marked = [cell for cell in cells if cell.count(mark) == 1]
    if intake.min_weight or not marked or not all(map(may_be_thousands, marked)):
        return entry
    intake.tally.remark(f"took {quoted(marked[0])} for thousands")
    return lambda cell: entry(cell.replace(mark, "") if may_be_thousands(cell) else cell)


def is_text_row(name: str, row: Sequence[str]) -> bool:
    """Tell a row with only words, such as each column's habitat or the header again."""
    cells = list(filter(None, row))
    is_plain = 2 * len(cells) > len(row) > 1 or is_description(name)
    return bool(cells) and is_plain and all(is_word(cell) and not is_entry(cell) for cell in cells)
