"""A table seen as a list: which columns could hold the ends of its edges."""

from collections.abc import Callable
from math import gcd
from statistics import median

from nsgkit.reading.rows import headings
from nsgkit.reading.rows.headings import Role
from nsgkit.reading.rows.table import Column, Table

MAX_CANDIDATES = 8
_SHARE_OF_LOOPS = 1 / 3  # Two columns that are equal more often say the same thing twice.
_SHARE_OF_NAMES = 1 / 3  # Two ends have so much of the smaller vocabulary in common.
_SHARE_OF_RANGE = 0.5  # Two columns of ids overlap by so much of their range.
_LOOPS_BY_CHANCE = 3  # If chance would give so many, their absence means something.
_SURE_LOOPS = 5  # It takes so many to overrule first columns that are a list themselves.
_REPEATS_FOR_PROOF = 3  # So many repeated cells must agree to show that a column follows another.
_EPOCH = 1e8  # Larger numbers may be seconds since 1970.
_CLOCK = 1e4  # Larger numbers that rise in steps are seconds, if the ids are smaller.
_YEARS = (1000, 2100)
_RECENT_YEARS = (1900, 2100)
_SHORTEST_TICK = 5  # Ids seldom rise in steps of so many, as the readings of a sensor do.
_LONG_COUNT = 12  # A first column that counts so many rows may be no end.


def possible_ends(table: Table) -> list[Column]:
    """Return the columns that could be ends. Each kind of misfit goes only if two others stay."""
    columns = table.kept_columns
    for is_misfit in (_is_empty, _is_fact, _is_row_id):
        columns = _without(columns, is_misfit)
    fewer = _without_constants(_without(columns, lambda each: headings.is_description(each.name)))
    if _could_pair(fewer[0], fewer[1]):
        columns = fewer
    columns = _without(columns, lambda column: column.index in table.filters)
    parts = {part for each in columns for part in table.whole_name(each.index)[:-1]}
    columns = _without(columns, lambda column: column.index in parts)
    return columns[:MAX_CANDIDATES]


def _without(columns: list[Column], is_misfit: Callable[[Column], bool]) -> list[Column]:
    """Drop misfits. If fewer than two columns would be left, the first misfits stay."""
    misfits = [column for column in columns if is_misfit(column)]
    n_needed = max(2 - (len(columns) - len(misfits)), 0)
    return [column for column in columns if column not in misfits[n_needed:]]


def _could_pair(a: Column, b: Column) -> bool:
    """Tell two columns of words or of numbers, or words and numbers that are named as ids."""
    numbers = a if a.numbers else b
    return a.has_words == b.has_words or numbers.role is Role.THING or numbers is a


def _is_empty(column: Column) -> bool:
    return not any(column.cells)


def _is_fact(column: Column) -> bool:
    """Tell a weight, a time or a measurement."""
    is_one_word = len(column.roles) == 1
    is_named = column.role in (Role.WEIGHT, Role.FACT) and (bool(column.numbers) or is_one_word)
    is_measured = bool(column.numbers) and headings.is_aside(column.name)
    holds_facts = column.has_fractions or column.has_dates or column.has_dictionaries
    return is_named or is_measured or holds_facts


def _is_row_id(column: Column) -> bool:
    if not column.is_under_header:
        return False
    is_id = bool(headings.is_index(column.name))
    is_id = is_id or (column.name.lower().endswith(" id") and column.rises)
    return is_id and (column.never_repeats or (bool(column.numbers) and not column.name))


def _without_constants(columns: list[Column]) -> list[Column]:
    """Drop columns such as `country` that have a single value, unless that is a star's hub."""
    fewer = _without(columns, _is_one_group)
    a, b = fewer[:2]
    if columns[1] is not a or share_names(a, b):
        return fewer
    is_about_leaves = a.never_repeats or b.never_repeats or follows(b, a) or len(b.values) == 1
    is_named_so = a.role is Role.THING and not any(b.roles) and not b.has_binomials
    return columns if is_about_leaves or is_named_so else fewer


def _is_one_group(column: Column) -> bool:
    return len(column.values) == 1 < len(column.cells) and headings.is_grouping(column.name)


def count_loops(a: Column, b: Column) -> int:
    """Count the rows in which two columns are equal."""
    return sum(x == y != "" for x, y in zip(a.cells, b.cells, strict=True))


def count_pairs(a: Column, b: Column) -> int:
    """Count the different pairs of cells in two columns."""
    return len(set(zip(a.cells, b.cells, strict=True)))


def is_simple_list(a: Column, b: Column) -> bool:
    """Tell whether two columns give a new edge, and no loop, in every row."""
    return count_loops(a, b) == 0 and count_pairs(a, b) == len(a.cells)


def n_shared(a: Column, b: Column) -> int:
    """Count the names that two columns share, or return 0 if the columns are mostly equal."""
    if count_loops(a, b) > _SHARE_OF_LOOPS * len(a.cells) or len(a.values | b.values) <= 2:
        return 0
    return len(a.values.keys() & b.values.keys())


def share_names(a: Column, b: Column) -> bool:
    """Tell whether two columns draw on one vocabulary, as the ends of edges do."""
    shared = n_shared(a, b)
    return shared > 0 and shared >= _SHARE_OF_NAMES * min(len(a.values), len(b.values))


def avoid_each_other(a: Column, b: Column, n_loops: int = _LOOPS_BY_CHANCE) -> bool:
    """Tell columns of numbers that chance would make equal in several rows, and that never are.

    Small numbers share values whatever they mean, but only the ends of edges avoid loops.
    """
    by_chance = sum(count * b.values[value] for value, count in a.values.items()) / len(a.cells)
    return by_chance >= n_loops and count_loops(a, b) == 0 and have_one_range(a, b)


def have_one_range(a: Column, b: Column) -> bool:
    """Tell whether two columns of numbers agree, in their ranges or in their values."""
    if not (a.numbers and b.numbers):
        return False
    lows = min(a.numbers), min(b.numbers)
    highs = max(a.numbers), max(b.numbers)
    overlap = (min(highs) - max(lows) + 1) / (max(highs) - min(lows) + 1)
    shared = len(a.values.keys() & b.values.keys()) / len(a.values | b.values)
    return max(overlap, 2 * shared) >= _SHARE_OF_RANGE


def follows(column: Column, other: Column) -> bool:
    """Tell whether `other` fixes what a column says, as a species does its family."""
    if column is other:
        return False
    n_kinds = len(set(other.cells))
    is_tested = len(other.cells) - n_kinds >= _REPEATS_FOR_PROOF and len(column.values) > 1
    is_apart = column.values.keys().isdisjoint(other.values)
    words = headings.tokens(other.name)
    is_named_after = bool(words) and headings.tokens(column.name)[:-1] == words  # `bee_group`.
    return (is_tested or is_named_after) and is_apart and count_pairs(column, other) == n_kinds


def are_synonyms(a: Column, b: Column) -> bool:
    """Tell columns that mostly say the same, as a name and its corrected form do."""
    if 2 * count_loops(a, b) > len(a.cells):
        return True
    return follows(a, b) and follows(b, a)


def are_written_alike(a: Column, b: Column, unlike: Column) -> bool:
    """Tell two columns whose names are in one style, when those of a third are not."""
    return a.style == b.style != unlike.style


def is_category(column: Column, a: Column, b: Column) -> bool:
    """Tell whether a column has few values beside two others, as a site or a relation has."""
    return len(column.values) <= min(len(a.values), len(b.values) / 2)


def is_time_or_row_number(column: Column, a: Column, b: Column) -> bool:
    """Tell a first column of numbers that only orders the edges in the next two."""
    if not column.numbers or a.has_words != b.has_words:
        return False
    if a.has_words:
        is_clock = column.rises and min(column.numbers) > _CLOCK
        return is_epoch(column) or column.counts_up or is_clock or _are_repeated_years(column)
    if not (a.numbers and b.numbers) or count_loops(a, b):
        return False
    if column.counts_up:
        return _is_row_number(column, a, b)
    if not (is_epoch(column) or column.rises) or have_one_range(column, a):
        return False
    is_above_ids = median(column.numbers) > max(a.numbers + b.numbers)
    if is_above_ids and _has_steps_of_a_clock(column):
        return have_one_range(a, b) or (is_epoch(column) and not is_epoch(a))
    has_repeats = count_pairs(column, a) < len(column.cells)
    is_regular = is_above_ids and _has_regular_steps(column) and share_names(a, b)
    return have_one_range(a, b) and (
        has_repeats or is_regular or avoid_each_other(a, b, _SURE_LOOPS)
    )


def is_epoch(column: Column) -> bool:
    """Tell numbers that could all be seconds since 1970."""
    return min(column.numbers, default=0) > _EPOCH


def has_years(column: Column, span: tuple[int, int] = _YEARS) -> bool:
    """Tell numbers that could all be years."""
    return bool(column.numbers) and all(span[0] <= each <= span[1] for each in column.numbers)


def _are_repeated_years(column: Column) -> bool:
    return has_years(column, _RECENT_YEARS) and not column.never_repeats


def _has_regular_steps(column: Column) -> bool:
    """Tell times such as 20, 40 and 80."""
    return len(column.values) > 2 and gcd(*map(int, column.numbers)) >= _SHORTEST_TICK


def _is_row_number(column: Column, a: Column, b: Column) -> bool:
    """Tell a count of the rows from the first ends of a tree or a path, which count up too."""
    is_sorted = a.rises and share_names(a, b) and len(a.values) < len(a.cells)
    if not is_simple_list(a, b) or not (have_one_range(a, b) or is_sorted):
        return False
    ids = a.numbers + b.numbers
    if min(ids) > max(column.numbers) or count_loops(column, a):
        return True
    outruns_ids = max(column.numbers) > max(ids) + 1 or not have_one_range(column, a)
    return len(column.cells) >= _LONG_COUNT and (outruns_ids or avoid_each_other(a, b))


def _has_steps_of_a_clock(column: Column) -> bool:
    """Tell large numbers that, unlike a run of ids, leave gaps."""
    span = max(column.numbers) - min(column.numbers)
    return min(column.numbers) > _CLOCK and span >= 2 * len(column.values)
