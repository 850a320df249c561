"""Splitting lines into fields. The csv module cannot split on runs of blanks, or keep quotes."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from nsgkit.formats.source import Source
from nsgkit.support.spreadsheets import unguarded

_BLANKS, _MAX_ROW_LINES = " \t", 1000
_QUOTED = r'"(?:[^"]|"")*+"|"(?:[^"\\]|\\.)*+"'
_is_quoted = re.compile(_QUOTED).fullmatch
_is_unclosed = re.compile(r'"(?:[^"]|"")*+').fullmatch
_WORD, _GROUPING = re.compile(r"[^ \t]+"), re.compile(r"""["'({]""")
_NUMBER_THEN_COMMENT = re.compile(r"([0-9]+)\s*#( .*)?").fullmatch


class Dialect:
    """A space as `delimiter` is any run of blanks. With `hashtags`, `#word` is no comment."""

    def __init__(self, delimiter: str, hashtags: bool = False) -> None:
        self.delimiter = delimiter
        self.is_comment = re.compile(r"%|//|```|#" + r"(?!\w)" * hashtags).match
        if delimiter == " ":  # networkx writes tuples as names, and ends a row with a dictionary.
            grouped = rf"{_QUOTED}|'[^']{{0,999}}'|\((?:[^()]|\([^()]*\))*+\)|\{{.*"
            self._field = re.compile(rf"[ \t]*((?:{grouped})(?![^ \t])|[^ \t]+)()", re.DOTALL)
        else:
            end, pad = re.escape(delimiter), " " if delimiter == "\t" else r"[ \t]"
            field = rf"{pad}*+((?:{_QUOTED})(?={pad}*(?:{end}|\Z))|[^{end}]*){pad}*({end}?)"
            self._field = re.compile(field)

    def split(self, text: str) -> list[str] | None:
        """Return the fields of a row, quotes included, or None if it ends inside quotes."""
        if self.delimiter == " " and not _GROUPING.search(text):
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


class RowReader:
    """Makes rows of lines, which it may be given a few at a time. A quoted field can span lines."""

    def __init__(self, source: Source, dialect: Dialect) -> None:
        self._source, self._dialect, self._start = source, dialect, 0
        self.inside_quotes: list[str] = []  # The lines of a row that has not ended.
        self.comments: list[tuple[int, str]] = []

    def rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
        """Yield the first line and the fields of each row that is not empty."""
        for number, text in lines:
            if held := self.inside_quotes:
                held.append(text)
                fields = self._dialect.split("\n".join(held)) if '"' in text else None
                # A quotation mark that opens another field does not close this one.
                n_inside = sum(field.count("\n") for field in fields or () if _is_quoted(field))
                if len(held) > _MAX_ROW_LINES or (fields and n_inside + 1 < len(held)):
                    self.finish()
                if fields:
                    held.clear()
                    yield self._start, fields
            elif self._dialect.is_comment(text.lstrip(_BLANKS)):
                self.comments.append((number, text.strip(_BLANKS)))
            elif (fields := self._dialect.split(text)) is None:
                self._start, self.inside_quotes = number, [text]
            elif any(map(is_filled, fields)):
                yield number, fields

    def finish(self) -> None:
        """Refuse to end inside quotes."""
        if self.inside_quotes:
            raise self._source.error(self._start, "a quotation mark is never closed.")


def is_filled(field: str) -> bool:
    """Tell whether a field holds anything."""
    return field not in ("", '""', "{}")


def value(field: str) -> str:
    """Return what a field says: no quotes, no guard against spreadsheets, one form of accents."""
    if field.isascii() and field.isalnum():
        return field
    if _is_quoted(field):
        field = field[1:-1].replace('\\"' if '"' in field[1:-1].replace('""', "") else '""', '"')
    elif len(field) > 2 and field[0] == field[-1] == "'":
        field = field[1:-1]
    elif commented := _NUMBER_THEN_COMMENT(field):
        field = commented[1]
    else:
        field = field.replace("\xa0", " ").strip() or field
    return unicodedata.normalize("NFC", unguarded(field))
