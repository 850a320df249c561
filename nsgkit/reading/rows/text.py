"""The first rows of a table of text."""

import re
from contextlib import suppress

import attrs

from nsgkit.reading.bytes.source import Source
from nsgkit.reading.rows.delimiter import find_delimiter
from nsgkit.reading.rows.dialect import Dialect, RowReader, is_filled, value
from nsgkit.reading.rows.headings import end_columns
from nsgkit.reading.rows.table import SAMPLED_ROWS, Table
from nsgkit.support.errors import FormatError

_LINES_FOR_DELIMITER = 100
_MAX_COMMENTS = 99  # A header is among the first comments.
_excel_hint = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE).fullmatch
_is_ruled_line = re.compile(r"[\s|:+]*[-=]{3}[-=\s|:+]*").fullmatch
_is_hashtag = re.compile(r"#[^\W\d]").match
_starts_with_quoted_word = re.compile(r'"\w+"').match

_Lines = list[tuple[int, str]]


@attrs.frozen
class Sample:
    """The start of a table of text.

    Attributes:
        dialect: How its lines are split.
        table: Its first rows, with any title and header still among them.
        preamble: The comments above its first row.
        comment_rows: The line and the cells of its first comments, since one may be a header.
    """

    dialect: Dialect
    table: Table
    preamble: list[str]
    comment_rows: list[tuple[int, list[str]]]


def take_sample(source: Source, delimiter: str | None) -> Sample:
    """Look at the start of a table, without using it up."""
    if source.is_converted:
        delimiter = delimiter or ","
    texts, is_whole = source.head_lines()
    lines = [(line, text) for line, text in enumerate(texts, 1) if not _is_ruled_line(text)]
    hint = _excel_hint(lines[0][1]) if lines else None
    if hint:
        delimiter = delimiter or hint[1]
        del lines[0]
    content = _content(lines)
    is_whole = is_whole and len(content) <= SAMPLED_ROWS
    del content[SAMPLED_ROWS:]
    last_line = content[-1][0] if content and not is_whole else len(texts)
    dialect = _dialect([text for _, text in content], delimiter)
    reader = RowReader(source, dialect)
    rows = {}
    with suppress(FormatError):  # Reading the whole table will meet it again, and report it.
        for line, fields in reader.rows(each for each in lines if each[0] <= last_line):
            rows[line] = _cells(_before_comment(fields, dialect))
    numbers = [*rows, last_line + 1]
    quotes_words = any(_starts_with_quoted_word(text) for _, text in content[1:])
    table = Table(list(rows.values()), numbers, is_whole, quotes_words)
    preamble = [text for line, text in reader.comments if line < numbers[0]]
    return Sample(dialect, table, preamble, _comment_rows(reader.comments, dialect))


def _content(lines: _Lines) -> _Lines:
    """Return the lines that are neither blank nor surely a comment."""
    is_comment = Dialect(" ", hashtags=True).is_comment
    return [(line, text) for line, text in lines if text.strip() and not is_comment(text.lstrip())]


def _dialect(texts: list[str], delimiter: str | None) -> Dialect:
    """Return the dialect. `#word` is a name if the second column has such names too."""
    plain = Dialect(delimiter or find_delimiter(texts[:_LINES_FOR_DELIMITER]))
    rows = (plain.split(text) or [] for text in texts if "#" in text)
    hashtags = any(len(row) > 1 and _is_hashtag(row[1]) and not end_columns(row) for row in rows)
    return Dialect(plain.delimiter, hashtags)


def _before_comment(fields: list[str], dialect: Dialect) -> list[str]:
    if dialect.delimiter == " " and "#" in fields[1:]:
        return fields[: fields.index("#", 1)]
    return fields


def _comment_rows(comments: _Lines, dialect: Dialect) -> list[tuple[int, list[str]]]:
    """Split comments as rows.

    Between blanks, the words of any comment would pass for a header. With another delimiter few
    would, and there the first cell starts with `#` to say so.
    """
    mark = "" if dialect.delimiter == " " else "#"
    rows = []
    for line, text in comments[:_MAX_COMMENTS]:
        fields = dialect.split(mark + text.lstrip("#%/ "))
        if fields:
            rows.append((line, _cells(fields)))
    return rows


def _cells(fields: list[str]) -> list[str]:
    """Return the values of the fields, up to the last that holds anything."""
    count = len(fields)
    while count > 1 and not is_filled(fields[count - 1]):
        count -= 1
    return [value(field) for field in fields[:count]]
