"""The top of a table: where its titles end, and which row names its columns."""

import re
from bisect import bisect
from collections.abc import Sequence
from itertools import takewhile

from nsgkit.reading.intake import Intake
from nsgkit.reading.layout.header_signs import has_words_over_numbers, is_header
from nsgkit.reading.options import TableOptions
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import counts_up, is_entry, is_number, is_word, joined_name
from nsgkit.reading.rows.table import MAX_TITLE_ROWS, Rows, Table
from nsgkit.reading.tally import Candidate

_CommentRows = Sequence[tuple[int, list[str]]]

_OBVIOUS_WIDTH = 8  # No one doubts a header of so many names, so it needs no remark.
_JUDGED_CELLS = 50  # Of a row that may be a title.
_FEWEST_NUMBERED = 3
_LAST_ROWS = 9  # These show how long a row of the table is.
_MAX_ROWS_ABOVE_COMMENT = 2  # A header in a comment may follow so many rows of another length.
_is_unit = re.compile(r"-|[(\[][A-Za-z]+[)\]]").fullmatch


def with_header(
    intake: Intake, table: Table, options: TableOptions, comments: _CommentRows
) -> Table:
    """Set the titles and the header apart from the rows. One of `comments` may be the header."""
    if options.header is False or not table.rows:
        return table
    wanted = _wanted_names(table, options)
    known = _known_header(table.rows, wanted)
    top = _count_titles(table) if known is None else known
    commented = None
    if known is None:
        commented = _commented_header(table, comments, top, wanted, bool(options.header))
    if commented is not None:
        _remark_on_titles(intake, table, len(table.rows) - len(commented.rows))
        return commented
    body = table.below(top + 1, table.rows[top])
    is_guess = known is None and not options.header and not wanted
    if is_guess and not is_header(body):
        _remark_on_titles(intake, table, top)
        if not top:
            intake.decisions.options["header"] = False
        return table.below(top)
    intake.decisions.options["header"] = True
    if is_guess and body.names[0] and table.width < _OBVIOUS_WIDTH:
        intake.tally.remark(f"took line {table.lines[top]} for a header (if not: --no-header)")
    body = _with_upper_header(intake, table, top, body)
    body = _without_units(intake, _without_numbering(intake, body))
    if _lacks_corner(intake, body, options):
        return body.below(0, ["", *body.names])
    return body


def _wanted_names(table: Table, options: TableOptions) -> set[str]:
    """Return the names of columns that the user gave, which the header must have."""
    keys = [key for end in options.columns or () for key in end]
    names = [key for key in [*keys, *options.where] if isinstance(key, str)]
    above = {cell for row in table.rows[:MAX_TITLE_ROWS] for cell in row}
    parts = [part for name in names for part in ([name] if name in above else name.split("+"))]
    if table.width > 2:  # What `drop` names may also be a row, or a vertex of an edge list.
        below = {cell for row in table.rows[1:] for cell in row}
        parts += [name for name in options.drop if name in table.rows[0] and name not in below]
    return {headings.plain(part) for part in parts if not part.isdigit()}


def _known_header(rows: Rows, wanted: set[str]) -> int | None:
    """Find a row that has the names that the user gave, or that names an edge's ends."""
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if wanted and wanted <= set(map(headings.plain, row)):
            return index
        if index == 0 and list(map(headings.plain, row[:2])) == ["source", "target"]:
            return index
        if _names_the_ends(rows, index):
            return index
        if len(row) > 1 and all(map(is_number, row[:2])):
            break
    return None


def _names_the_ends(rows: Rows, index: int) -> bool:
    """Tell `from` and `to` as a header from two vertices of those names."""
    row = rows[index]
    ends = headings.end_columns(row)
    if ends is None:
        return False
    others = [other for other in rows[:index] if len(other) == len(row)] + [*rows[index:]]
    vertices = {other[end] for other in others if other != row for end in ends if end < len(other)}
    if any(row[end] in vertices for end in ends):
        return False
    if headings.named_pairs(row):
        return True
    stem = row[ends[0]][:-1]  # Above `node3`, `node1` and `node2` are vertices too.
    return index + 1 < len(rows) and not any(vertex.startswith(stem) for vertex in vertices)


def _count_titles(table: Table) -> int:
    """Count the leading rows that cannot be part of the table below them."""
    most = min(len(table.rows) - 1, MAX_TITLE_ROWS)
    return next((index for index in range(most) if not _is_title(table, index)), most)


def _is_title(table: Table, index: int) -> bool:
    row = table.rows[index]
    below = table.rows[index + 1 :]
    words = set(filter(is_word, row[:_JUDGED_CELLS]))
    if not words and len(row) > 1:
        return False
    if _is_upper_row_of_header(table, index):
        return True
    if any(words.intersection(other[:2]) for other in below):  # They are vertices.
        return False
    next_start = below[0][0]
    is_above_table = is_number(next_start) or not next_start
    is_short = len(row) == 1 or (len(row) < table.width - 1 and is_above_table)
    is_long = len(row) > max(map(len, below[-_LAST_ROWS:]))
    is_prose = is_long and is_word(row[-1]) and "" not in [*row, *below[0]]
    if is_prose and not any(map(is_number, row)) and _heads_a_sparse_column(table, index):
        return False
    if is_short or is_prose or row[0].endswith(":"):
        return True
    is_next_a_row = len(below[0]) > 2 and all(map(is_entry, below[0][1:_JUDGED_CELLS]))
    return not is_next_a_row and has_words_over_numbers(table.below(index + 2, below[0]))


def _is_upper_row_of_header(table: Table, index: int) -> bool:
    """Tell a row such as `plant, bees, , flies` above one that starts with `plant` again."""
    row, lower = table.rows[index : index + 2]
    has_gaps = "" in row or len(row) < len(lower)
    if not (has_gaps and row[0] == lower[0] and all(map(is_word, lower))):
        return False
    return has_words_over_numbers(table.below(index + 2, lower))


def _heads_a_sparse_column(table: Table, index: int) -> bool:
    """Tell a header that is longer than most rows, since it ends in a column such as `notes`."""
    row = table.rows[index]
    is_remark = headings.is_remark(row[-1])
    return is_remark and has_words_over_numbers(table.below(index + 1, row))


def _commented_header(
    table: Table, comments: _CommentRows, n_titles: int, wanted: set[str], is_stated: bool
) -> Table | None:
    """Return the table under the last comment that reads as its header, if one does."""
    found = None
    for line, words in comments:
        n_above = bisect(table.lines[:-1], line)
        are_titles = all(len(row) != table.width for row in table.rows[:n_above])
        is_on_top = n_above <= n_titles or (n_above <= _MAX_ROWS_ABOVE_COMMENT and are_titles)
        if len(words) != table.width or not is_on_top:
            continue
        is_named = headings.end_columns(words) or any(headings.twins(words))
        is_wanted = wanted.intersection(map(headings.plain, words))
        is_marked = "#" in words[0] and not is_stated
        if is_named or is_wanted or (is_marked and is_header(table.below(n_above, words))):
            found = table.below(max(n_above, n_titles), [words[0].lstrip("#"), *words[1:]])
    return found


def _remark_on_titles(intake: Intake, table: Table, n_titles: int) -> None:
    if n_titles:
        intake.tally.remark(f"skipped the title above line {table.lines[n_titles]}")


def _with_upper_header(intake: Intake, table: Table, top: int, body: Table) -> Table:
    """Use a higher row too, if the last above the numbers has half of each name, or a class."""
    corner, *names = body.names
    if top and _is_first_part(table.rows[top - 1], body.names):
        _remark_on_titles(intake, table, top - 1)
        parts = zip(table.rows[top - 1], body.names, strict=True)
        return body.below(0, [joined_name(part) for part in parts])
    is_classing = len(set(names)) < len(names) or headings.is_description(corner)
    for index, row in enumerate(table.rows[:top] if is_classing else ()):
        is_whole = len(row) == body.width == len(set(row))
        if is_whole and not headings.is_description(row[0]):
            _remark_on_titles(intake, table, index)
            intake.tally.remark(f"skipped the text below the header on line {table.lines[top]}")
            return body.below(0, row)
    _remark_on_titles(intake, table, top)
    return body


def _is_first_part(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Tell a row of genera above a row of species, by the first words of the two."""
    corners = [next(filter(None, row), "") for row in (upper, lower)]
    return len(upper) == len(lower) and headings.first_part(corners, 1) == 0


def _without_numbering(intake: Intake, body: Table) -> Table:
    """Skip a row such as `genus, species, no., 1, 2, 3`, whose words name the first columns."""
    row = body.rows[0] if len(body.rows) > 1 else ()
    words = list(takewhile(is_word, row))
    numbers = row[len(words) :]
    if len(words) < 2 or len(numbers) < _FEWEST_NUMBERED or not counts_up(numbers):
        return body
    if not headings.is_index(words[-1]):
        return body
    intake.tally.remark(f"took line {body.lines[0]} for the numbers of the columns")
    return body.below(1, [*words, *body.names[len(words) :]])


def _without_units(intake: Intake, body: Table) -> Table:
    if len(body.rows) <= 1 or body.width <= 2 or len(body.rows[0]) < 2:
        return body
    first, second = body.rows[0][:2]
    if _is_unit(second) and (not first or _is_unit(first)):
        intake.tally.remark(f"took line {body.lines[0]} for a row of units")
        return body.below(1, body.names)
    return body


def _lacks_corner(intake: Intake, table: Table, options: TableOptions) -> bool:
    """Tell R's row names, which have no name above them, from a last column without one."""
    first, second, *more = table.columns
    is_one_short = table.width == len(table.names) + 1
    if not (is_one_short and more and first.name and first.never_repeats):
        return False
    is_wide = len(more) > 1
    if first.has_words:
        return not second.has_words and (table.quotes_words or is_wide or first.name in first.cells)
    if table.quotes_words or (second.has_words and more[0].has_words):
        return True
    if second.has_words or len(table.rows) < 2 or not first.counts_up:
        return is_wide and not headings.end_columns(table.names) and not more[-1].has_words
    if not (is_wide or more[0].has_words or more[0].has_fractions or options.columns):
        candidates = [
            Candidate("the first field is a row number", {"columns": (2, 3)}),
            Candidate("the last field has no name", {"columns": (1, 2)}),
        ]
        cause = "the header is one name short, so the first field may be a row number."
        raise intake.ambiguity(cause, candidates, table.lines[0])
    return is_wide
