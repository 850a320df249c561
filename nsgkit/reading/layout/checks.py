"""Checking a guess at an edge list against the table. Each check gives the cause of a refusal."""

from collections.abc import Sequence
from itertools import combinations

from nsgkit.reading.intake import Intake
from nsgkit.reading.layout import ends
from nsgkit.reading.layout.layouts import EdgeList
from nsgkit.reading.layout.rules import Evidence
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import counts_up, is_word
from nsgkit.reading.rows.table import Column, Table
from nsgkit.reading.tally import Candidate

_MAY_BE_GROUP = "one of its first columns may only sort the rows into groups"
_MAX_OFFERED = 6
_NARROWEST_MATRIX = 3
_JUDGED_CELLS = 9
_FEW_VALUES = 2  # A column of no more values is a property of the edges, and no rival for an end.
_SHARE_OF_REPEATS = 0.1  # A list may repeat so many of its edges by accident.


def check_even_rows(intake: Intake, table: Table, delimiter: str) -> None:
    """Refuse rows that may be lists of neighbours, or hold names that were split at blanks."""
    lengths = {len(row) for row in table.rows if all(map(str.isdecimal, row))} - {1}
    are_neighbours = len(lengths) > 2 and not table.names
    if are_neighbours or (delimiter == " " and _has_split_names(table)):
        candidates = [
            Candidate("each row lists a vertex and its neighbours", {"format": "adjlist"}),
            Candidate("the same, with a relation after the vertex", {"format": "sif"}),
            Candidate("the first two fields are the ends", {"columns": (1, 2)}),
        ]
        cause = (
            "its rows may list a vertex's neighbours (see also --format metis), or hold names "
            "with blanks (quote them, or set --delimiter)."
        )
        raise intake.ambiguity(cause, candidates)


def _has_split_names(table: Table) -> bool:
    """Tell rows with more words than a header has names, or than an edge has ends."""
    first, second = table.columns[:2]
    counts = {_count_words(row) for row in table.rows if len(row) > 1}
    if not first.has_words or max(counts, default=0) <= max(len(table.names), 2):
        return False
    if table.names or len(counts) > 1:
        return True
    is_apart = first.values.keys().isdisjoint(second.values) and not table.quotes_words
    is_one_name = ends.follows(first, second) and ends.follows(second, first)
    return is_apart and (counts != {3} or is_one_name)  # Three words may be a relation.


def _count_words(row: Sequence[str]) -> int:
    return len([x for x in row[:_JUDGED_CELLS] if is_word(x) and not x.startswith("{")])


def check_guess(intake: Intake, seen: Evidence, guess: EdgeList, may_be_matrix: bool) -> None:
    """Refuse a guess that the table speaks against, and offer the other readings."""
    table = seen.table
    if headings.plain("".join(table.names[:2])) in ("idlabel", "idname") and 1 in guess.columns:
        raise intake.error(None, "this is a table of nodes. Give the edges, or set --columns.")
    if not table.rows:
        return
    a = table.merged(guess.tail)
    b = table.merged(guess.head)
    are_one_kind = ends.share_names(a, b) and (a.has_words or ends.count_loops(a, b) == 0)
    if are_one_kind and not (_is_numbered_square(seen) and seen.grid.size == 2):
        return
    could_be_matrix = may_be_matrix and (_is_numbered_square(seen) or _could_be_matrix(seen, a, b))
    rivals = _rivals(seen, guess, a, b)
    cause = _repeats_rows(a, b, rivals) or _starts_with_a_group(a, b, rivals)
    if could_be_matrix:
        cause = "it could be a matrix, or a list with facts about each edge"
    if cause is None:
        return
    offered = _edge_lists(seen, guess, rivals)
    if could_be_matrix:
        offered.insert(0, seen.grid.matrix().candidate(table))
    raise intake.ambiguity(f"the table has no clear reading, as {cause}.", offered)


def _rivals(seen: Evidence, guess: EdgeList, a: Column, b: Column) -> list[Column]:
    """Return the other columns of words that could be an end, and say something new."""
    others = [each for each in seen.candidates if each.index not in guess.columns]
    words = [each for each in others if each.has_words and len(each.values) > 1]
    if _is_named_as_vertices(a) and _is_named_as_vertices(b):
        words = [each for each in words if any(each.roles) or headings.is_heading(each.name)]
    return [each for each in words if not (ends.follows(each, a) or ends.follows(each, b))]


def _is_named_as_vertices(column: Column) -> bool:
    """Tell a name such as `author`, but not `site` or `sample`, which may only sort the rows."""
    name = column.name
    is_group = headings.is_grouping(name) or headings.is_place(name) or name.lower() == "group"
    return headings.is_heading(name) and not is_group


def _repeats_rows(a: Column, b: Column, rivals: list[Column]) -> str | None:
    """Object to ends that turn most rows into duplicates, where two other columns do not."""
    n_edges = ends.count_pairs(a, b)
    recurring = [rival for rival in rivals if not rival.never_repeats]
    for x, y in combinations([a, b, *recurring], 2):
        if ends.count_pairs(x, y) >= 2 * n_edges:
            return f"two columns give only {n_edges:,} different edges in {len(a.cells):,} rows"
    return None


def _starts_with_a_group(a: Column, b: Column, rivals: list[Column]) -> str | None:
    """Object to an end that may only sort the rows, as a site or a relation does."""
    has_repeats = ends.count_pairs(a, b) < (1 - _SHARE_OF_REPEATS) * len(a.cells)
    is_label = len(a.values) == 1 and not _is_named_as_vertices(a)
    for rival in rivals:
        is_before_a_list = is_label and rival.never_repeats and rival.index == b.index + 1
        if is_before_a_list and not ends.are_written_alike(a, b, unlike=rival):
            return _MAY_BE_GROUP
        if any(_sorts_rows(*pair, rival, has_repeats) for pair in ((a, b), (b, a))):
            return _MAY_BE_GROUP
    return None


def _sorts_rows(end: Column, other: Column, rival: Column, has_repeats: bool) -> bool:
    """Tell an end with fewer values than a rival, by its name or by the repeats that it leaves."""
    is_hub = len(end.values) == 1 and end.index > other.index
    if rival.never_repeats or is_hub:
        return False
    if headings.is_grouping(end.name) and len(end.values) <= len(rival.values):
        return has_repeats or len(rival.values) > _FEW_VALUES
    if not has_repeats or len(rival.values) <= _FEW_VALUES:
        return False
    is_better = end.index < other.index < rival.index and ends.is_simple_list(other, rival)
    return is_better or ends.is_category(end, other, rival)


def _is_numbered_square(seen: Evidence) -> bool:
    """Tell a square with its rows and columns numbered, as pandas shows an array."""
    grid = seen.grid
    is_numbered = counts_up(seen.table.names[1:]) and grid.has_blank_corner
    return is_numbered and grid.is_square and grid.is_legible and not grid.texts


def _could_be_matrix(seen: Evidence, a: Column, b: Column) -> bool:
    """Tell whether the columns after the ends, or with them, look like the entries of a matrix."""
    grid = seen.grid
    if not grid.is_legible or grid.size < 2:
        return False
    if any(map(ends.is_epoch, grid.judged)):
        return False
    if not seen.table.names:
        is_unlike_list = ends.count_pairs(a, b) < len(a.cells) and bool(ends.count_loops(a, b))
        is_even = is_unlike_list and grid.has_alike_columns and not a.rises
        is_like_matrix = is_even or (grid.has_pattern and not seen.starts_as_a_list)
        return grid.size > _NARROWEST_MATRIX and is_like_matrix
    is_entry_unknown = b.index in grid.entries and not headings.is_known(b.name)
    if grid.has_word_names and a.never_repeats and is_entry_unknown and not b.never_repeats:
        return grid.size >= _NARROWEST_MATRIX
    if grid.has_header_of_a_list or grid.size < _NARROWEST_MATRIX or seen.starts_as_a_list:
        return False
    if grid.has_pattern or grid.has_series_of_names:
        return not all(headings.is_generic(column.name) for column in grid.judged)
    return a.has_words and (a.never_repeats or b.never_repeats) and grid.has_alike_columns


def _edge_lists(seen: Evidence, guess: EdgeList, rivals: list[Column]) -> list[Candidate]:
    """Offer the guess, and then the other pairs of columns, those with most edges first."""
    table = seen.table
    columns = [table.column(guess.tail[-1]), table.column(guess.head[-1]), *rivals]
    pairs = list(combinations(columns, 2))[1:]
    pairs.sort(key=lambda pair: -ends.count_pairs(*pair))
    layouts = [guess, *(seen.edge_list(a, b, "") for a, b in pairs)]
    return [layout.candidate(table) for layout in layouts[:_MAX_OFFERED]]
