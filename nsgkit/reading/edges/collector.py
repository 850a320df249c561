"""Collecting the edges from all the rows of an edge list of text."""

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.coded import Edges
from nsgkit.reading.edges.vertices import Vertices, is_natural
from nsgkit.reading.intake import quoted
from nsgkit.reading.layout.layouts import EdgeList, End
from nsgkit.reading.layout.selection import Selection
from nsgkit.reading.rows.cells import amount, is_footnote, is_number, is_word, joined_name
from nsgkit.reading.rows.dialect import Dialect, RowReader, csv_field, is_filled, value
from nsgkit.runtime import require_memory

_Blocks = Iterator[tuple[int, str]]

COMPILED_FROM = 3_000_000  # Python reads this much in less time than the scanner takes to compile.
_DETOUR = 2000  # After a row that the scanner cannot read, Python reads this much.
_MAX_ENDS = 2**31
_BYTES_PER_END = 12.0
_LAST_DIGIT = 1e-14
_DECLARATION = re.compile(r"# (?:vertex|isolated (?:vertex|(target))): (.+)").fullmatch
_is_summary = re.compile(r"(?i)(grand )?(totals?|sum):?|\(\d+ rows?\)|[-=+|]{3,}").fullmatch
_REMEDY = "The file may be truncated, or need quotes, --delimiter, --columns or --format"


class EdgeRows:
    """Reads the rows of an edge list.

    Attributes:
        vertices: What the codes of the ends stand for.
        is_compiled: Whether the list was long enough for the compiled scanner.
    """

    def __init__(
        self,
        source: Source,
        dialect: Dialect,
        layout: EdgeList,
        selection: Selection,
        *,
        weight: int | None,
        width: int,
    ) -> None:
        """Take the column of the weights, and how many fields a row may have."""
        self._source = source
        self._dialect = dialect
        self._layout = layout
        self._selection = selection
        self._weight = weight
        self._width = width
        self._reader = RowReader(source, dialect)
        self._n_needed = max(layout.columns) + 1
        self._n_name_fields = len(layout.columns)
        self._ends = array("q")
        self._weights = array("d")
        self._alone = array("q"), array("q")
        self._start = 0
        self._n_extras = 0
        self.vertices = Vertices()
        self.is_compiled = False

    def read(self, blocks: _Blocks, start: int) -> Edges:
        """Return the edges from the line `start` on, as the codes of `vertices`."""
        self._start = start
        for line, text in self._for_python(blocks):
            self._add_lines(line, text)
        self._reader.finish()
        self._source.tally.count(extras=self._n_extras)
        weights = np.asarray(self._weights)
        least = self._source.min_weight
        if least:  # The scanner may be off in the last digit.
            weights[np.isclose(weights, least, _LAST_DIGIT, 0)] = least
        return Edges(
            np.asarray(self._ends).reshape(-1, 2),
            None if self._weight is None else weights,
            [np.asarray(codes) for codes in self._alone],
        )

    def _for_python(self, blocks: _Blocks) -> Iterable[tuple[int, str]]:
        """Return the text that Python must read: all of it, or what the scanner leaves."""
        is_plain = self._n_name_fields == 2 and not self._selection.conditions
        if not (is_plain and self._dialect.delimiter.isascii()):
            return blocks
        first = []
        size = 0
        for block in blocks:
            first.append(block)
            size += len(block[1])
            if size >= COMPILED_FROM:
                self.is_compiled = True
                return self._scan(chain(first, blocks))
        return first

    def _scan(self, blocks: Iterable[tuple[int, str]]) -> _Blocks:
        """Read the plain rows, and yield the text of the others."""
        from nsgkit.reading.edges.scanner import Scanner

        weight = -1 if self._weight is None else self._weight
        columns = (*self._layout.columns, weight, self._width)
        scanner = Scanner(self._dialect.delimiter, columns, self.vertices)
        for line, block in blocks:
            self._check_room(line, len(block))
            text = block.encode(errors="surrogatepass")
            at = 0
            while at < len(text):
                if line >= self._start and not self._reader.inside_quotes:
                    scanned = scanner.scan(text, at)
                    self._ends.frombytes(scanned.codes.data.cast("B"))
                    if self._weight is not None:
                        self._weights.frombytes(scanned.weights.tobytes())
                    self._n_extras += scanned.n_extras
                    line += scanned.n_lines
                    at = scanned.stop
                stop = text.find(b"\n", at + _DETOUR) + 1 or len(text)
                yield line, text[at:stop].decode(errors="surrogatepass")
                line += text.count(b"\n", at, stop)
                at = stop

    def _check_room(self, line: int, n_characters: int) -> None:
        if len(self._ends) + n_characters >= _MAX_ENDS:
            raise self._source.too_large(line, "there are about 2^30 edges")
        needed = _BYTES_PER_END * len(self._ends)
        require_memory(needed, "Reading more edges", "Use a part of the file.")

    def _add_lines(self, first: int, text: str) -> None:
        lines = enumerate(text.split("\n")[:-1], first)
        # A comment above the first row may declare a vertex.
        wanted = (each for each in lines if each[0] >= self._start or each[1].startswith("#"))
        for line, fields in self._reader.rows(wanted):
            if line >= self._start:
                self._add_row(line, fields)
        for line, comment in self._reader.comments:
            self._add_comment(line, comment)
        self._reader.comments.clear()

    def _add_comment(self, line: int, comment: str) -> None:
        declared = _DECLARATION(comment)
        if declared and len(Dialect(" ").split(declared[2]) or []) == 1:
            side = 1 if declared[1] else 0
            self._alone[side].append(self.vertices.code(declared[2], is_name=True))
            return
        is_like_a_name = comment[1:2].isalnum() and line >= self._start
        if is_like_a_name and len(self._dialect.split(comment) or []) == self._width:
            self._source.tally.count(commented=1)

    def _add_row(self, line: int, fields: list[str]) -> None:
        if len(fields) == 1 and all(map(is_number, fields[0].split())):
            fields = fields[0].split()  # It was typed with another kind of blank.
        if self._selection.conditions and not self._is_wanted(fields):
            return
        if len(fields) < self._n_needed:
            if not self._skips_summary(fields, n_least=1):
                cause = f"an edge needs two ends, and this row is {quoted(' '.join(fields))}"
                raise self._source.error(line, f"{cause}. {_REMEDY}.")
            return
        tail = _end(fields, self._layout.tail)
        head = _end(fields, self._layout.head)
        if not (tail and head):
            if self._skips_summary(fields, n_least=2):
                return
        elif len(fields) > self._width and not (is_natural(tail) and is_natural(head)):
            self._check_surplus(line, fields)
        if len(fields) > 2 and len(list(filter(is_filled, fields))) > self._n_name_fields:
            self._n_extras += 1
        self._ends.append(self.vertices.code(tail))
        self._ends.append(self.vertices.code(head))
        if self._weight is not None:
            is_there = self._weight < len(fields)
            self._weights.append(amount(value(fields[self._weight])) if is_there else np.nan)

    def _is_wanted(self, fields: list[str]) -> bool:
        return self._selection.keeps(list(map(value, self._selection.tested_cells(fields))))

    def _skips_summary(self, fields: list[str], n_least: int) -> bool:
        """Tell a footnote, or a row such as `Total` with so many fields, and remark on it."""
        filled = list(filter(is_filled, fields))
        first = value(filled[0])
        is_summary = len(filled) >= n_least and _is_summary(first)
        if not (is_summary or is_footnote(first)):
            return False
        self._source.tally.remark(f"skipped the row {quoted(first)}")
        return True

    def _check_surplus(self, line: int, fields: list[str]) -> None:
        """Refuse a word beyond the last column, which shows that a name was split."""
        surplus = next(filter(is_word, map(value, fields[self._width :])), None)
        if surplus and not surplus.startswith(("#", "{")):
            cause = f"this row has {len(fields)} fields where others have {self._width}"
            raise self._source.error(line, f"{cause}. {_REMEDY} adjlist or sif.")


def _end(fields: list[str], columns: End) -> str:
    """Return the field of an end, which is empty if the row has none."""
    if len(columns) > 1:
        return csv_field(joined_name([value(fields[column]) for column in columns]))
    field = fields[columns[0]]
    return field if is_filled(field) else ""
