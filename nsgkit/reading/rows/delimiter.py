"""Finding what separates the fields of a table."""

import re

from nsgkit.reading.rows.cells import is_number
from nsgkit.reading.rows.headings import end_columns
from nsgkit.reading.rows.table import MAX_TITLE_ROWS

_MARKS = "\t;|,"  # Of two that split equally well, the earlier is the less likely in a name.
_MAX_LENGTH = 10_000
_LAST_LINES = 3
# What holds no delimiter: quoted text, a tuple, a dictionary, or a comment at the end of a line.
_GROUP = re.compile(r""""[^"]*"|(?<!\S)(\([^()]*\)|'[^']*')(?!\S)|(?<=\s)\{.*|\s#\s.*""")


def find_delimiter(lines: list[str]) -> str:
    """Return the mark that splits a header of known names, or else most lines, or else a space."""
    for line in lines[:MAX_TITLE_ROWS]:
        for mark in _MARKS:
            if mark in line and end_columns(line.split(mark)):
                return mark
    if _are_under_a_tabbed_comment(lines):
        return "\t"
    lines = [line for line in lines if not line.lstrip().startswith("#")] or lines
    bare = [_GROUP.sub("x", line[:_MAX_LENGTH]).strip(" ") for line in lines]
    best = max(_MARKS, key=lambda mark: _rows_split(bare, mark))
    if _marks_the_rows(bare, best) and not _is_split_by_blanks(bare):
        return best
    return " "


def _are_under_a_tabbed_comment(lines: list[str]) -> bool:
    """Tell a header such as `#OTU ID`, whose blank is no delimiter, above rows with its tabs."""
    if len(lines) < 2 or not lines[0].startswith("#") or " " not in lines[0]:
        return False
    n_tabs = lines[0].count("\t")
    return n_tabs > 1 and all(line.count("\t") == n_tabs for line in lines)


def _rows_split(lines: list[str], mark: str) -> tuple[int, int]:
    """Count the lines that a mark splits, and those in which it leaves two fields free of marks."""
    rows = [line.split(mark) for line in lines if mark in line]
    clean = [row for row in rows if not _has_mark(row[0] + row[1])]
    return len(rows), len(clean)


def _marks_the_rows(lines: list[str], mark: str) -> bool:
    """Tell whether most lines have a mark. Titles may outnumber the rows, so the last count too."""
    marked = [line for line in lines if mark in line]
    ending = lines[-_LAST_LINES:]
    marked_ending = [line for line in ending if mark in line]
    return 2 * len(marked) > len(lines) or 2 * len(marked_ending) >= len(ending) > 0


def _is_split_by_blanks(lines: list[str]) -> bool:
    """Tell rows whose marks are inside their fields."""
    rows = [line.split() for line in lines]
    if all(map(_has_text_after_tabs, lines[len(lines) // 2 :])):
        return False
    is_even = len(set(map(len, rows))) == 1
    if is_even and (_are_two_names(lines, rows) or _end_in_a_number(lines, rows)):
        return True
    # Single tabs may mark empty cells, or a header whose names hold spaces.
    is_tabbed = all("\t" in line for line in lines[len(lines) // 2 :])
    numbered = [row for row in rows if _starts_with_two_numbers(row)]
    return 2 * len(numbered) > len(rows) and (is_even or not is_tabbed)


def _has_text_after_tabs(line: str) -> bool:
    """Tell a row of plain fields between tabs, but for a later one that is text with blanks."""
    fields = line.split("\t")
    starts_plainly = all(len(field.split()) == 1 for field in fields[:2])
    texts = (field.split() for field in fields[2:])
    return starts_plainly and any(len(words) > 1 and not is_number(words[0]) for words in texts)


def _are_two_names(lines: list[str], rows: list[list[str]]) -> bool:
    """Tell rows of two words, not all of which have a mark."""
    return len(rows) > 1 and len(rows[0]) == 2 and not all(map(_has_mark, lines[1:]))


def _end_in_a_number(lines: list[str], rows: list[list[str]]) -> bool:
    """Tell rows such as `a b 0,5`, whose comma is a decimal one."""
    if any(line.count("\t") > 1 for line in lines):
        return False
    return all(
        len(row) > 2 and is_number(row[-1]) and not _has_mark(row[0] + row[1]) for row in rows
    )


def _starts_with_two_numbers(row: list[str]) -> bool:
    return len(row) > 1 and all(is_number(field) and "," not in field for field in row[:2])


def _has_mark(text: str) -> bool:
    return any(mark in text for mark in _MARKS)
