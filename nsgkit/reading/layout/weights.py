"""Which column of an edge list holds the weights, and what the other columns say of its rows."""

from collections import Counter, defaultdict
from itertools import groupby
from math import isclose, isnan

from nsgkit.reading.intake import Intake
from nsgkit.reading.layout.layouts import EdgeList
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import ERRORS, error_cause, number
from nsgkit.reading.rows.headings import Role
from nsgkit.reading.rows.table import Column, Table
from nsgkit.reading.tally import Candidate
from nsgkit.support.errors import ConfigError

_LONG_RISE = 10  # A nameless column that rises through so many rows is a time.
_SHARE_OF_PAIRS = 0.8  # A list with a row for so many of all pairs is a melted matrix,
_FEWEST_PAIRS = 6  # if it has this many.
_ROUNDING = 0.005  # How far a total may be from the sum of its rounded terms.


def weight_column(intake: Intake, table: Table, layout: EdgeList) -> int | None:
    """Return the column that the user named, or the one that plainly holds weights."""
    if intake.weight is False:
        return None
    if intake.weight is not None and (table.names or intake.weight != "weight"):
        return _stated_column(intake, table, layout, table.find(intake.weight))
    found = _columns_of_amounts(intake, table, layout)
    named = [column for column in found if Role.WEIGHT in column.roles]
    if not named and not intake.is_weighing:
        found = _likeliest_counts(found)
    found = [column for column in named if column.name.lower() == "weight"] or named or found
    if not intake.is_weighing:
        if named and _have_the_same_zeros(found):
            found = found[:1]
        presence = _column_of_presence(table, layout)
        if presence and not named:
            named = [presence]
            found = named
    is_single = len(found) == 1 or (bool(found) and not table.names)
    if is_single and (named or intake.is_weighing or _is_plain_weight(table, layout, found[0])):
        intake.decisions.options["weight"] = table.key(found[0].index)
        return _stated_column(intake, table, layout, found[0].index)
    if found and intake.is_weighing:
        shown = [table.shown(column.index) for column in found]
        candidates = [
            Candidate(f"the column {name}", {"weight": table.key(column.index)})
            for name, column in zip(shown, found, strict=True)
        ]
        cause = f"the columns {', '.join(shown)} could all be weights (--weight)."
        raise intake.ambiguity(cause, candidates)
    with_zero = [table.shown(column.index) for column in found if 0 in column.values]
    if with_zero:
        remedy = "if a weight: --weight"
        intake.tally.remark(f"kept the edges with 0 in the column {with_zero[0]} ({remedy})")
    return None


def _stated_column(intake: Intake, table: Table, layout: EdgeList, index: int) -> int:
    column = table.column(index)
    if index in layout.columns or (column.has_words and not column.has_answers):
        raise ConfigError(f"The column {table.shown(index)} holds names, not weights.")
    if index in table.dropped:
        raise ConfigError(f"The column {table.shown(index)} is in both weight and drop.")
    for error in sorted(ERRORS.intersection(column.cells)):
        if intake.is_weighing:
            raise intake.error(None, f"a weight is {error_cause(error)}.")
        intake.tally.remark("kept the edges whose weight is an error")
    return index


def _columns_of_amounts(intake: Intake, table: Table, layout: EdgeList) -> list[Column]:
    """Return the other columns of numbers, less ids, times and measurements."""
    may_be_time = not (table.names or intake.is_weighing) and len(table.rows) >= _LONG_RISE
    found = []
    for column in _other_columns(table, layout):
        is_nameless_after_ends = not column.name and column.index > max(layout.columns)
        is_id = column.role is Role.THING or (
            bool(headings.is_index(column.name)) and not is_nameless_after_ends
        )
        is_id = is_id or (column.index < min(layout.columns) and column.counts_up)
        is_rate = Role.WEIGHT in column.roles and "per" in headings.tokens(column.name)
        is_tally = headings.plain(column.name) == "interaction"  # As a word, it would be a type.
        is_fact = Role.FACT in column.roles and not (is_rate or is_tally)
        is_aside = headings.is_measurement(column.name) or headings.is_grouping(column.name)
        is_count = headings.is_count(column.name)
        is_other = (is_id or is_fact or is_aside) and not is_count
        n_errors = sum(cell in ERRORS for cell in column.cells)
        is_numeric = 2 * (len(column.numbers) + n_errors) > len(column.cells)
        if is_numeric and not is_other and not (may_be_time and column.rises):
            found.append(column)
    return found


def _likeliest_counts(columns: list[Column]) -> list[Column]:
    """Of columns under a header, prefer those named as counts, and then those that vary."""
    if not all(column.is_under_header for column in columns):
        return columns
    counts = [column for column in columns if headings.is_count(column.name)]
    return counts or [column for column in columns if len(column.values) > 1] or columns


def _have_the_same_zeros(columns: list[Column]) -> bool:
    """Tell columns such as `count` and `biomass`, of which any would drop the same rows."""
    zeros = {tuple(number(cell) == 0 for cell in column.cells) for column in columns}
    return len(zeros) == 1


def _column_of_presence(table: Table, layout: EdgeList) -> Column | None:
    """Return a column that says `present` or `absent`, or answers a name such as `detected`."""
    for column in _other_columns(table, layout):
        says_absent = "absent" in map(str.lower, column.filled)
        if column.has_answers and (says_absent or headings.is_presence(column.name)):
            return column
    return None


def _other_columns(table: Table, layout: EdgeList) -> list[Column]:
    used = table.filters.union(layout.columns)
    return [column for column in table.kept_columns if column.index not in used]


def _is_plain_weight(table: Table, layout: EdgeList, column: Column) -> bool:
    """Tell fractions, the cells of a melted matrix, or the counts of a survey."""
    tails = table.merged(layout.tail)
    heads = table.merged(layout.head)
    if column.has_fractions or _is_melted(tails, heads):
        return True
    are_two_kinds = heads.has_words and tails.values.keys().isdisjoint(heads.values)
    is_survey = are_two_kinds and bool(column.name) and not headings.is_generic(column.name)
    return (is_survey or headings.is_count(column.name)) and min(column.numbers, default=0) >= 0


def _is_melted(tails: Column, heads: Column) -> bool:
    """Tell a row for every pair, perhaps without the diagonal or the lower half."""
    pairs = {pair for pair in zip(tails.cells, heads.cells, strict=True) if all(pair)}
    n = len({tail for tail, _ in pairs})
    k = len({head for _, head in pairs})
    is_full = len(pairs) in (n * k - n, n * (k + 1) / 2) or len(pairs) > _SHARE_OF_PAIRS * n * k
    return is_full and len(pairs) > max(n, k) and len(pairs) >= _FEWEST_PAIRS


def suspected_totals(table: Table, layout: EdgeList, weight: int) -> set[str]:
    """Return the ends whose weight, in the first rows, is the sum of the others' more than once."""
    if not table.names:
        return set()
    weights = list(map(number, table.column(weight).cells))
    suspects = Counter[str]()
    for own, other in ((layout.tail, layout.head), (layout.head, layout.tail)):
        partners = defaultdict[str, list[tuple[float, str]]](list)
        for name, partner, amount in zip(
            table.joined(own), table.joined(other), weights, strict=True
        ):
            if not isnan(amount):
                partners[name].append((amount, partner))
        for *rest, (largest, partner) in map(sorted, partners.values()):
            total = sum(amount for amount, _ in rest)
            if len(rest) > 1 and total > 0 and isclose(largest, total, rel_tol=_ROUNDING):
                suspects[partner] += 1
    return {name for name, count in suspects.items() if count > 1}


def grouping_columns(table: Table, layout: EdgeList) -> list[Column]:
    """Return the columns that may tell several networks apart, by their name or their runs."""
    return [
        column
        for column in _other_columns(table, layout)
        if headings.is_grouping(column.name) or _comes_in_runs(table, layout, column)
    ]


def _comes_in_runs(table: Table, layout: EdgeList, column: Column) -> bool:
    """Tell words that each label one stretch of rows, and that no end accounts for."""
    n_values = len(column.values)
    if not column.has_words or column.has_dates or not 1 < n_values <= len(column.cells) / 3:
        return False
    if len(list(groupby(column.cells))) > n_values:
        return False
    ends = (table.joined(end) for end in (layout.tail, layout.head))
    return all(len(set(zip(end, column.cells, strict=True))) > len(set(end)) for end in ends)
