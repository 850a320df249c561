"""The first rows of a table, split by the delimiter that suits them best."""

import re
from contextlib import suppress

from nsgkit.formats.source import Source
from nsgkit.formats.tables.dialect import Dialect, RowReader, is_filled, value
from nsgkit.intake.tabular.cells import end_columns, is_number
from nsgkit.intake.tabular.table import MAX_TITLE_ROWS, Table, TableOptions, with_header
from nsgkit.support.errors import FormatError

OUR_HEADER = "# source target"  # Under it, every row is an edge and every word a name.
_MAX_LINES, _DELIMITERS = 1000, "\t;|,"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE).fullmatch
_RULE = re.compile(r"[\s|:+]*[-=]{3}[-=\s|:+]*").fullmatch
_GROUP = re.compile(r""""[^"]*"|(?<!\S)(\([^()]*\)|'[^']*')(?!\S)|(?<=\s)\{.*|\s#\s.*""")
_HASHTAG = re.compile(r"#[^\W\d]")


def take_sample(source: Source, options: TableOptions) -> tuple[Dialect, Table, str]:
    """Return a table's dialect, its start and the comments above it, without using them up."""
    (texts, whole), delimiter = source.head_lines(), options.delimiter
    lines = [(number, text) for number, text in enumerate(texts, 1) if not _RULE(text)]
    if lines and (hint := _EXCEL_HINT(lines[0][1])):
        delimiter, lines = delimiter or hint[1], lines[1:]
    is_comment = Dialect(" ", hashtags=True).is_comment
    content = [line for line in lines if line[1].strip() and not is_comment(line[1].lstrip())]
    whole, content = whole and len(content) <= _MAX_LINES, content[:_MAX_LINES]
    delimiter = delimiter or _delimiter([text for _, text in content[:100]])
    seconds = (Dialect(delimiter).split(text) or [] for _, text in content if "#" in text)
    hashtags = any(len(r) > 1 and _HASHTAG.match(r[1]) and not end_columns(r) for r in seconds)
    reader, rows, numbers = RowReader(source, dialect := Dialect(delimiter, hashtags)), [], []
    last = content[-1][0] if content and not whole else len(texts)
    with suppress(FormatError):  # Reading the table will meet it again, and report it.
        for line, fields in reader.rows(line for line in lines if line[0] <= last):
            stop = [*fields, "#"].index("#", 1) if delimiter == " " else None
            rows.append(_filled_values(fields[:stop]))
            numbers.append(line)
    comments = [text for line, text in reader.comments if not rows or line < numbers[0]]
    quotes = any(re.match(r'"\w+"', text) for _, text in content[1:])
    table = Table(rows, [*numbers, last + 1], whole, quotes)
    if comments and comments[0].lower() == OUR_HEADER and not options.header:
        return dialect, table, OUR_HEADER
    # Between blanks, the words of any comment would pass for a header. Elsewhere `#` marks one.
    mark = "#" * (delimiter != " ")
    split = ((at, dialect.split(mark + x.lstrip("#%/ "))) for at, x in reader.comments[:99])
    headers = [(at, _filled_values(fields)) for at, fields in split if fields]
    return dialect, with_header(source, table, options, headers), "\n".join(comments)


def _filled_values(fields: list[str]) -> list[str]:
    count = next((i for i in range(len(fields), 0, -1) if is_filled(fields[i - 1])), 1)
    return [value(field) for field in fields[:count]]


def _delimiter(lines: list[str]) -> str:
    for line in lines[:MAX_TITLE_ROWS]:
        for delimiter in _DELIMITERS:
            if delimiter in line and end_columns(line.split(delimiter)):
                return delimiter
    lines = [line for line in lines if not line.lstrip().startswith("#")] or lines
    bare = [_GROUP.sub("x", line[:10_000]).strip(" ") for line in lines]
    split = {mark: [line.split(mark) for line in bare if mark in line] for mark in _DELIMITERS}
    clean = {x: sum({*row[0], *row[1]}.isdisjoint(split) for row in split[x]) for x in split}
    best, ending = max(split, key=lambda mark: (len(split[mark]), clean[mark])), bare[-3:]
    # Titles may outnumber the rows of a short table, so its end has the last word.
    ends_so = 2 * sum(best in line for line in ending) >= len(ending) > 0
    is_marked = 2 * len(split[best]) > len(bare) or ends_so
    return best if is_marked and not _is_split_by_blanks(bare) else " "


def _is_split_by_blanks(lines: list[str]) -> bool:
    """Tell rows that are two names, start with two numbers, or end in a decimal comma."""
    rows = [line.split() for line in lines]
    even, starts = len(set(map(len, rows))) == 1, "".join("".join(row[:2]) for row in rows)
    is_clean = not set(starts) & set(",;|") and all(line.count("\t") < 2 for line in lines)
    is_pairs = rows[1:] and len(rows[0]) == 2 and not all({*x} & {*_DELIMITERS} for x in lines[1:])
    if even and (is_pairs or (is_clean and all(row[2:] and is_number(row[-1]) for row in rows))):
        return True
    pairs = [row[:2] for row in rows if len(row) > 1 and "," not in row[0] + row[1]]
    numbered = sum(all(map(is_number, pair)) for pair in pairs)
    # Single tabs may mark empty cells, or a header whose names hold spaces.
    tabbed = all("\t" in line for line in lines[-len(lines) // 2 :])
    return 2 * numbered > len(rows) and (even or not tabbed)
