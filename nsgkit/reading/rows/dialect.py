"""Splitting lines into fields. The csv module cannot split on runs of blanks, or keep quotes."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from nsgkit.reading.intake import Intake
from nsgkit.reading.rows.cells import ERRORS
from nsgkit.support.spreadsheets import unguarded

_BLANKS = " \t"
_MAX_ROW_LINES = 1000  # A row of more lines has a stray quotation mark.
_QUOTED = r'"(?>[^"]|"")*+"|"(?>[^"\\]|\\.)*+"'
_is_quoted = re.compile(_QUOTED).fullmatch
_is_unclosed = re.compile(r'"(?>[^"]|"")*+').fullmatch
_SPREADSHEET_ERROR = "|".join(map(re.escape, sorted([*ERRORS, "#N/A"])))
_WORD = re.compile(r"[^ \t]+")
_OPENS_A_GROUP = re.compile(r"""["'({]""")
# Between blanks, networkx writes tuples as names, and ends a row with a dictionary.
_GROUP = rf"{_QUOTED}|'[^']{{0,999}}'|\((?>[^()]|\([^()]*\))*+\)|\{{.*"
_FIELD_BETWEEN_BLANKS = re.compile(rf"[ \t]*((?:{_GROUP})(?![^ \t])|[^ \t]+)()", re.DOTALL)
_needs_no_quotes = re.compile(r"[\w.+-]*").fullmatch
_NUMBER_THEN_COMMENT = re.compile(r"([0-9]+)\s*#( .*)?").fullmatch


class Dialect:
    """A space as `delimiter` is any run of blanks. With `hashtags`, `#word` is no comment."""

    def __init__(self, delimiter: str, hashtags: bool = False) -> None:
        self.delimiter = delimiter
        hash_mark = r"#(?!\w)" if hashtags else "#"
        self.is_comment = re.compile(rf"%|//|```|(?!{_SPREADSHEET_ERROR}){hash_mark}").match
        self._field = _FIELD_BETWEEN_BLANKS if delimiter == " " else _field_before(delimiter)

    def split(self, text: str) -> list[str] | None:
        """Return the fields of a row, quotes included, or None if it ends inside quotes."""
        if self.delimiter == " " and not _OPENS_A_GROUP.search(text):
            return _WORD.findall(text)
        if self.delimiter != " " and '"' not in text:
            return [field.strip(_BLANKS) for field in text.split(self.delimiter)]
        fields = []
        for match in self._field.finditer(text.rstrip(_BLANKS) if self.delimiter == " " else text):
            fields.append(match[1].rstrip(_BLANKS))
            if not _is_quoted(fields[-1]) and _is_unclosed(text, match.start(1)):
                return None
            if self.delimiter != " " and not match[2]:
                break
        return fields


def _field_before(delimiter: str) -> re.Pattern[str]:
    """Return the pattern of a field, and of the delimiter after it."""
    end = re.escape(delimiter)
    pad = " " if delimiter == "\t" else r"[ \t]"
    return re.compile(rf"{pad}*+((?:{_QUOTED})(?={pad}*(?:{end}|\Z))|[^{end}]*){pad}*({end}?)")


class RowReader:
    """Makes rows of lines, which it may be given a few at a time. A quoted field can span lines.

    Attributes:
        inside_quotes: The lines of a row that has not ended.
        comments: The comments so far, each with its line.
    """

    def __init__(self, intake: Intake, dialect: Dialect) -> None:
        self._intake = intake
        self._dialect = dialect
        self._start = 0
        self.inside_quotes: list[str] = []
        self.comments: list[tuple[int, str]] = []

    def rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
        """Yield the first line and the fields of each row that is not empty."""
        for number, text in lines:
            if self.inside_quotes:
                fields = self._continued(text)
                if fields:
                    yield self._start, fields
            elif self._dialect.is_comment(text.lstrip(_BLANKS)):
                self.comments.append((number, text.strip(_BLANKS)))
            else:
                fields = self._dialect.split(text)
                if fields is None:
                    self._start = number
                    self.inside_quotes = [text]
                elif any(map(is_filled, fields)):
                    yield number, fields

    def finish(self) -> None:
        """Refuse to end inside quotes."""
        if self.inside_quotes:
            raise self._intake.error(self._start, "a quotation mark is never closed.")

    def _continued(self, text: str) -> list[str] | None:
        """Add a line to the row that has not ended, and return its fields if it ends there."""
        lines = self.inside_quotes
        lines.append(text)
        if len(lines) > _MAX_ROW_LINES:
            self.finish()
        fields = self._dialect.split("\n".join(lines)) if '"' in text else None
        if fields:
            n_inside = sum(field.count("\n") for field in fields if _is_quoted(field))
            if n_inside + 1 < len(lines):  # The mark opened another field, and closed none.
                self.finish()
            lines.clear()
        return fields


def is_filled(field: str) -> bool:
    """Tell whether a field holds anything."""
    return field not in ("", '""', "{}")


def value(field: str) -> str:
    """Return what a field says: no quotes, no guard against spreadsheets, one form of accents."""
    if field.isascii() and field.isalnum():
        return field
    return unicodedata.normalize("NFC", unguarded(_unquoted(field)))


def _unquoted(field: str) -> str:
    inside = field[1:-1]
    if _is_quoted(field):
        has_backslashes = '"' in inside.replace('""', "")
        return inside.replace('\\"' if has_backslashes else '""', '"')
    if inside and field[0] == field[-1] == "'":
        return inside
    commented = _NUMBER_THEN_COMMENT(field)
    if commented:
        return commented[1]
    return field.replace("\xa0", " ").strip() or field


def csv_line(cells: Iterable[str]) -> str:
    """Return a line that a comma splits into these cells again."""
    return ",".join(map(csv_field, cells)) + "\n"


def csv_field(cell: str) -> str:
    """Return a cell as a field, in quotes unless it is a plain word or number."""
    if cell.isalnum():
        return cell
    text = cell.replace("\xa0", " ").strip()
    return text if _needs_no_quotes(text) else '"' + text.replace('"', '""') + '"'
