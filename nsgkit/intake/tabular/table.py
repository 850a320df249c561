"""The start of a table: where its titles end, and whether a header follows them."""

import re
from bisect import bisect
from collections.abc import Sequence
from functools import cached_property
from statistics import mode
from typing import Any

import attrs

from nsgkit.intake.rules import Intake, quoted
from nsgkit.intake.tabular import cells
from nsgkit.intake.tabular.cells import Column, counts, is_number, is_word, plain
from nsgkit.support.errors import ConfigError, unknown_name

MAX_TITLE_ROWS = 30
_Rows = Sequence[Sequence[str]]
_Lines = Sequence[tuple[int, list[str]]]
_MARKS = {"tab": "\t", "\\t": "\t", "space": " ", "whitespace": " ", "comma": ",", "semicolon": ";"}
_is_units = re.compile(r"(-|[(\[][A-Za-z]+[)\]])?\n(-|[(\[][A-Za-z]+[)\]])").fullmatch


@attrs.frozen(init=False)
class TableOptions:
    """The options of `read_graph` that concern tables. None leaves one to be detected."""

    columns: Sequence[int | str] | None
    header: bool | None
    delimiter: str | None

    def __init__(self, columns: Any = None, header: Any = None, delimiter: Any = None) -> None:
        ends = list(map(str.strip, columns.split(","))) if isinstance(columns, str) else columns
        is_pair = isinstance(ends, Sequence) and len(ends) == 2 and "" not in ends
        if ends is not None and not (is_pair and {*map(type, ends)} <= {int, str}):
            raise ConfigError(f"columns must be two names, or two numbers from 1, not {columns!r}.")
        if header is not None and not isinstance(header, bool):
            raise ConfigError(f"header must be true or false, not {header!r}.")
        mark = _MARKS.get(delimiter, delimiter) if isinstance(delimiter, str) else ""
        if delimiter is not None and (len(mark) != 1 or mark in '"\r\n'):
            raise ConfigError(f"delimiter must be one character, tab or space, not {delimiter!r}.")
        self.__attrs_init__(ends, header, mark or None)


@attrs.frozen
class Table:
    """The values in a table's first rows."""

    rows: _Rows
    lines: Sequence[int]  # The line of each row, and then a later one.
    whole: bool  # Whether there are no more rows.
    quotes: bool = False  # Whether words have quotes that they do not need, as R writes them.
    names: Sequence[str] = ()

    @cached_property
    def columns(self) -> list[Column]:
        """Its first 200 columns."""
        names = [*self.names, *[""] * 200][: min(self.width, 200)]
        return [Column(self.rows[: 20_000 // len(names)], *named) for named in enumerate(names)]

    @cached_property
    def width(self) -> int:
        """How many columns it has."""
        return max(len(self.names), mode([len(row) for row in self.rows if len(row) > 1] or [2]))

    def below(self, start: int, names: Sequence[str] = ()) -> "Table":
        """Return the table that starts at a later row, under a header."""
        return Table(self.rows[start:], self.lines[start:], self.whole, self.quotes, names)

    def find(self, column: int | str) -> int:
        """Return the index of the column that a user gave by name, or by number from 1."""
        for key in (str, str.casefold):
            if isinstance(column, str) and key(column) in (names := list(map(key, self.names))):
                return names.index(key(column))
        if not str(column).removeprefix("-").isdecimal():
            raise unknown_name("column", str(column), filter(None, self.names))
        if int(column) not in range(1, (widest := max([self.width, *map(len, self.rows)])) + 1):
            raise ConfigError(f"There is no column {column}: they count from 1 to {widest}.")
        return int(column) - 1

    def shown(self, index: int) -> str:
        """Return what a message calls a column."""
        return quoted(self.names[index]) if any(self.names[index : index + 1]) else str(index + 1)


def with_header(intake: Intake, table: Table, options: TableOptions, comments: _Lines) -> Table:
    """Set the titles and the header apart from the rows. One of `comments` may be the header."""
    if options.header is False or not (rows := table.rows):
        return table
    wanted = {plain(x) for x in options.columns or () if isinstance(x, str) and not x.isdigit()}
    known = _known_header(rows, wanted)
    top, names = _count_titles(table) if known is None else known, None
    for line, words in (x for x in comments if known is None and len(x[1]) == table.width):
        at = bisect(table.lines[:-1], line)
        is_named = cells.end_columns(words) or any(cells.twin_columns(words))
        is_unlike = "#" in words[0] and not options.header and _is_header(table.below(at, words))
        is_above = at <= top or (at < 3 and table.width not in map(len, rows[:at]))
        if is_above and (is_named or is_unlike or wanted & {*map(plain, words)}):
            top, names = max(at, top), [words[0].lstrip("#"), *words[1:]]
    if top:
        intake.tally.remark(f"skipped the title above line {table.lines[top]}")
    if names:
        return table.below(top, names)
    body = table.below(top + 1, rows[top])
    if (is_guess := known is None and not options.header and not wanted) and not _is_header(body):
        return table.below(top)
    if is_guess and rows[top][0] and table.width < 8:
        intake.tally.remark(f"took line {table.lines[top]} for a header (if not: --no-header)")
    if len(body.rows) > 1 and body.width > 2 and _is_units("\n".join(body.rows[0][:2])):
        intake.tally.remark(f"took line {body.lines[0]} for a row of units")
        body = body.below(1, body.names)
    return body.below(0, ["", *body.names]) if _lacks_corner(intake, body, options) else body


def _known_header(rows: _Rows, wanted: set[str]) -> int | None:
    """Find a row that has the names that the user gave, or names of ends that are no vertices."""
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        words = list(map(plain, row[:200]))
        if (wanted and wanted <= set(words)) or (not index and words[:2] == ["source", "target"]):
            return index
        if ends := cells.end_columns(row):
            others = [x for x in rows[:index] if len(x) == len(row)] + [*rows[index:]]
            vertices = {x[end] for x in others if x != row for end in ends if end < len(x)}
            stem = "\n" if cells.end_columns(row, False) else row[ends[0]][:-1]  # As of node3.
            if not any(x.startswith(stem) or x in (row[ends[0]], row[ends[1]]) for x in vertices):
                return index if rows[index + 1 :] or stem == "\n" else None
        if len(row) > 1 and all(map(is_number, row[:2])):
            break
    return None


def _count_titles(table: Table) -> int:
    """Count the leading rows that cannot be part of the table below them."""
    for index, row in enumerate(table.rows[:-1][:MAX_TITLE_ROWS]):
        below, words = table.rows[index + 1 :], set(filter(is_word, row[:50]))
        is_prose = len(row) > max(map(len, below[-9:])) and "" not in [*row, *below[0]]
        is_short = len(row) == 1 or (len(row) < table.width - 1 and is_number(below[0][0]))
        is_title = is_short or row[0].endswith(":") or (is_prose and is_word(row[-1]))
        is_title = is_title or _has_words_over_numbers(table.below(index + 2, below[0]))
        if not (is_title and (words or len(row) == 1)) or any(words & {*x[:2]} for x in below):
            return index
    return min(len(table.rows) - 1, MAX_TITLE_ROWS)


def _has_words_over_numbers(table: Table) -> bool:
    first, second = table.columns[:2]
    recurs = {*first.cells, *second.cells} & {*filter(is_word, table.names[:2])}
    named = [c.name for c in table.columns if c.name and (c.numbers or c.has_dates)]
    words = [is_word(name) and not Column([[name]], 0).has_dates for name in named]
    return 2 * sum(words) > len(words) and not (recurs and first.has_words == second.has_words)


def _is_header(table: Table) -> bool:
    """Tell whether the names above a table differ from its rows as a header does."""
    (corner, *names), (first, second, *_) = table.names, table.columns
    seen, above = {x for c in table.columns for x in c.cells}, Column([[x] for x in names], 0)
    is_new = above.never_repeats and seen.isdisjoint(names)
    are_serial = above.never_falls and second.numbers and (is_new or counts(names))
    are_beside = 2 * len({*names} & {*first.cells}) > min(len(names), len(first.cells)) > 1
    is_gap = not is_number(corner) or table.width > len(table.names)
    are_far = len(table.rows) > 5 and min(first.numbers + second.numbers, default=0) > 99
    is_matrix = len(names) > 6 or seen <= {"0", "1"} or len(table.rows) == len(table.names)
    is_keyed = len(names) > 1 and (plain(corner) == "id" or (first.role and second.numbers))
    is_headed = is_word(corner) and corner not in seen and (len(names) > 2 or first.role == "thing")
    are_few = any(0 < 4 * len(c.kinds) < len(c.cells) and c.has_words for c in table.columns[2:])
    signs = [
        _has_words_over_numbers(table),
        is_new and sum(map(cells.is_known, table.names[:9])) + bool(is_keyed) > 1,
        is_new and corner not in seen and len(names) > 1 and (are_few or seen <= {"0", "1"}),
        is_gap and are_beside and above.never_repeats and first.never_repeats and second.numbers,
        not corner and names[1:] and all(first.cells) and (is_new or are_serial or are_beside),
        not corner and names[1:] and all(first.cells) and not names[0],
        is_headed and (are_serial or (first.numbers and above.numbers and above.never_repeats)),
        counts(table.names) and len(names) > 1 and (is_matrix or is_gap),
        counts(table.names) and corner == "0" and (are_far or first.has_words & second.has_words),
    ]
    return bool(names and (table.rows or not corner)) and any(signs)


def _lacks_corner(intake: Intake, table: Table, options: TableOptions) -> bool:
    """Tell R's row names, which have no name above them, from a last column without one."""
    first, second, *more = table.columns
    if table.width != len(table.names) + 1 or not (more and first.name and first.never_repeats):
        return False
    if first.has_words:
        return not second.has_words and (table.quotes or len(more) > 1 or first.name in first.cells)
    if table.quotes or second.has_words or len(table.rows) < 2 or not counts(first.cells):
        is_matrix = len(more) > 1 and not cells.end_columns(table.names)
        return table.quotes or is_matrix or (second.has_words and more[0].has_words)
    if len(more) == 1 and not (more[0].has_words or more[0].has_fractions or options.columns):
        cause = "the header is one name short, so the first field may be a row number"
        raise intake.error(table.lines[0], f"{cause}. Set --columns 2,3 if it is, and 1,2 if not.")
    return len(more) > 1
