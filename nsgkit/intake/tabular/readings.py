"""The readings that a table could have, scored on what its cells show, as in docs/tables.md."""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from nsgkit.intake.rules import Intake
from nsgkit.intake.tabular import cells
from nsgkit.intake.tabular.cells import Column, counts, is_index, is_word, plain
from nsgkit.intake.tabular.matrix import entry, is_one_mode, name_key
from nsgkit.intake.tabular.table import Table, TableOptions
from nsgkit.support.errors import ConfigError

_CLEAR, _SURE, _NAMED = 1, 6, 20  # A lead that wins, one that needs no remark, and proof by names.


class Reading(NamedTuple):
    """An edge list on the columns `ends` or, without those, a matrix after `n_labels` columns."""

    points: float
    ends: tuple[int, int] | None = None
    n_labels: int = 0

    def described(self, table: Table) -> tuple[str, str]:
        """Return it in words, and the flag that picks it."""
        if self.ends is None:
            return "a matrix", "--format adjacency"
        words = f"an edge list on the columns {' and '.join(map(table.shown, self.ends))}"
        return words, f"--columns {self.ends[0] + 1},{self.ends[1] + 1}"


def choose(intake: Intake, table: Table, options: TableOptions, format: str = "") -> Reading:
    """Return the reading that the user asked for or that clearly wins, or refuse."""
    commas = [x for row in table.rows for x in row[:50] if "," in x and cells.is_number(x)]
    if intake.min_weight and commas and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", x) for x in commas):
        raise intake.error(None, f"{commas[0]} could be a fraction or thousands. Drop the comma.")
    if options.columns:
        if (tail := table.find(options.columns[0])) == (head := table.find(options.columns[1])):
            raise ConfigError("columns must name two different columns.")
        return Reading(0, (tail, head))
    n_labels, two_mode = _count_labels(table), bool(intake.two_mode)
    readings = [] if format == "adjacency" else list(_edge_lists(table, two_mode))
    points = 0 if format == "edgelist" else _matrix(table, n_labels, two_mode)
    readings += [Reading(points, None, n_labels)] if points > 0 or not readings else []
    best, *others = sorted(readings, key=lambda reading: -reading.points)
    lead = best.points - max(others[0].points, 0) if others else _NAMED
    if lead < _CLEAR:
        listed = "".join("\n  {}: {}".format(*x.described(table)) for x in [best, *others[:2]])
        raise intake.error(None, f"the table has no clear reading. Pick one by its flag:{listed}")
    if best.ends and best.points < 9 and plain("".join(table.names[:2])) in ("idlabel", "idname"):
        raise intake.error(None, "this is a table of nodes. Give the edges, or set --columns.")
    is_guess = best.points < _NAMED and table.width > 2 and (table.names or best.ends != (0, 1))
    if (is_guess or lead < 1.5) if best.ends else lead < _SURE:
        flag = "--columns" if best.ends else "--format edgelist"
        intake.tally.remark(f"took it for {best.described(table)[0]} (if not: {flag})")
    return best


def _edge_lists(table: Table, two_mode: bool) -> Iterator[Reading]:
    """Yield a reading for each two columns that could hold the ends."""
    columns, named = table.columns, _named_pairs(table)
    doubts = [_doubt(table, column) for column in columns]
    likely = [column.index for column in columns if doubts[column.index] <= sorted(doubts)[1]][:6]
    for a, b in [*named, *(x for x in combinations(likely, 2) if not {x, x[::-1]} & {*named})]:
        passed = [columns[at] for at in likely if at < max(a, b) and at not in (a, b)]
        place = 3 - sum(3 - _aside(column, columns[a], columns[b]) for column in passed)
        points = max(place, -1) + _kinship(columns[a], columns[b], two_mode)
        points *= max(doubts[a], doubts[b]) < 2
        yield Reading(named[a, b] + max(points, 0) if (a, b) in named else points, (a, b))


def _named_pairs(table: Table) -> dict[tuple[int, int], int]:
    """Score the pairs of columns that the header names."""
    columns, twins = table.columns, list(cells.twin_columns(table.names))
    things = [ends for ends in twins if "thing" in columns[ends[0]].roles]
    if things and any("-" in columns[end].cells for end in things[0]):  # Other ids may be whole.
        things.sort(key=lambda ends: -len(columns[ends[0]].kinds | columns[ends[1]].kinds))
    points = dict.fromkeys(twins[:1], 2) | dict.fromkeys(things[:1], 9)
    if ends := cells.end_columns(table.names, twins=False):
        first = columns[ends[0]]  # `start` may head times, and `plant` a matrix's counts.
        is_vague = re.fullmatch("(?i)start|plant|host|head" + "|from" * (ends[0] > 1), first.name)
        points[ends] = 5 if is_vague and (first.numbers or _doubt(table, first) > 1) else _NAMED
    return points


def _doubt(table: Table, column: Column) -> int:
    """Tell how unlike an end a column is by itself: 0 if it could be one, and 3 if it is empty."""
    if not column.name and not any(column.cells):
        return 3
    is_fact = column.role in ("weight", "other") and (column.numbers or not column.roles[1:])
    if is_fact or column.has_fractions or column.has_dates or "{'" in "".join(column.cells[:9]):
        return 2
    is_id = is_index(column.name) or (column.name.lower().endswith(" id") and column.never_falls)
    is_serial = column.never_repeats or (column.numbers and not column.name)
    is_echo = column.has_words and any(map(column.echoes, table.columns[: column.index][:6]))
    return is_echo or bool(is_id and is_serial and column.index < len(table.names))


def _aside(column: Column, a: Column, b: Column) -> float:
    """Score passing over a column, as a time, a row number or a relation, to reach two others."""
    is_first, is_long = column.index < a.index, len(column.cells) >= 12
    is_time = column.never_falls or min(column.numbers, default=0) > 1e8
    ends = a.numbers + b.numbers or [0]
    is_apart = is_time and not min(ends) / 5 - 1 <= np.median(column.numbers) <= max(ends)
    # A column that is always the smaller of two is an end, listed first.
    is_unlike = is_apart or (is_long and any(map(float.__ge__, column.numbers, a.numbers)))
    if is_first and is_time and is_unlike and _alike(a, b) >= 0.5 > _alike(column, a):
        return 4 if is_apart else 2.5
    if is_first and (counts(column.cells) or min(column.numbers, default=0) > 1e8):
        return 2.5 if is_long or a.has_words else 1.5
    if a.has_words != b.has_words or not (a.has_words or column.has_words):
        return -1
    if len(column.kinds) <= min(len(a.kinds), len(b.kinds) / 2) and len(b.kinds) > 2 * is_first:
        return 4 if len(column.kinds) == 1 < len(a.kinds) / 2 and not is_first else 2.5
    return 1.5 if is_first and (column.never_repeats or is_time) else 0


def _alike(a: Column, b: Column) -> float:
    """Return how far two columns of numbers agree, in their ranges or their values."""
    lows, highs = ([f(a.numbers or [-1e9]), f(b.numbers or [1e9])] for f in (min, max))
    shared = len(a.kinds & b.kinds) / len(a.kinds | b.kinds) if a.numbers else 0
    return max((min(highs) - max(lows) + 1) / (max(highs) - min(lows) + 1), 2 * shared)


def _kinship(a: Column, b: Column, two_mode: bool) -> float:
    """Score two columns on drawing from one vocabulary, and on seldom being equal."""
    shared, n_rows = a.kinds.keys() & b.kinds.keys(), len(a.cells)
    loops = sum(x == y != "" for x, y in zip(a.cells, b.cells, strict=True))
    if not shared or (a.numbers and two_mode):
        return -2 * (a.has_words != b.has_words and bool(a.kinds and b.kinds))
    if 3 * loops > n_rows or len(a.kinds | b.kinds) < 3:
        return -3 * (2 * loops > n_rows > 2)
    if a.has_words:
        return 2 * (len(shared) > 1) + 4 * len(shared) / min(len(a.kinds), len(b.kinds))
    # Small numbers meet by chance, but then they are also equal by chance.
    by_chance = sum(a.kinds[value] * b.kinds[value] for value in shared) / n_rows
    return (4 * loops <= by_chance) * len(shared) / len(a.kinds | b.kinds) * (2 + min(by_chance, 8))


def _count_labels(table: Table) -> int:
    """Count the columns before a matrix's entries: names, row numbers and empty ones."""
    for column in reversed(table.columns[:-1][:3]):
        strange = np.isnan(list(map(entry, column.cells))).sum()
        if column.has_words and 2 * strange > len(column.cells) * (column.index > 0):
            return column.index + 1
    for at, column in enumerate(table.columns[:3]):
        height, is_square = len(column.cells), table.whole and len(table.rows) == table.width - at
        is_long = height > (3 - bool(table.names) if counts(column.cells) else 7)
        is_serial = (is_long and column.never_falls) or (column.name and is_index(column.name))
        is_listed = column.role == "thing" or {*table.names[at + 1 :]} == {*column.cells}
        is_blank = not column.name and (table.names or not (is_square or any(column.cells)))
        is_key = column.never_repeats and (is_listed or (is_serial and not is_square))
        if not (is_blank or is_key):
            return at
    return 0


def _matrix(table: Table, n_labels: int, two_mode: bool) -> float:
    """Score the table as a matrix."""
    names, rows, labels = table.names[n_labels:], table.rows[:50], table.columns[:n_labels]
    size = (table.width if names else max(map(len, rows), default=0)) - n_labels
    firsts = {name_key(next(filter(is_word, row[:9]), row[0] * n_labels)) for row in rows}
    n_listed = 0 if counts(names) else len(firsts & set(map(name_key, names)))
    if n_listed > max(len(rows) / 2, 1) and len(table.rows) <= size + 2 and n_labels < size:
        return 2 * _NAMED
    has_corner = bool(names and labels and not labels[-1].name)
    is_narrow = (names and labels) or (two_mode and len(rows) > 4)
    if not rows or size < (1 if has_corner and n_labels == 1 else 2 if is_narrow else 3):
        return 9 * (has_corner and not rows)
    shown = [[*map(entry, row[n_labels:][:50]), *[0] * 50][: min(size, 50)] for row in rows]
    grid = np.nan_to_num(shown, nan=np.nan, posinf=0, neginf=0)
    words, tops = [c for c in labels if c.has_words], np.nan_to_num(grid).max(axis=0)
    is_named = len(words) == 1 and (has_corner or len(words[0].kinds) > len(words[0].cells) / 1.5)
    is_square = size == len(table.rows) or (size > len(table.rows) and not table.whole)
    is_binary = len(rows) > 1 and (np.isin(grid, (0, 1)) + np.eye(*grid.shape) * is_square).all()
    has_zeros = size > 2 and (grid == 0).any(axis=0).mean() >= 0.75
    are_alike = 4 * tops.min() >= tops.max()
    is_even = has_zeros or size > 7 or (are_alike and (size > 3 or two_mode))
    is_sparse, fractions = has_zeros and (grid == 0).mean() >= 0.2, np.sum(grid % 1 > 0, axis=0) > 0
    stems, strange = [x.rstrip("0123456789") or x for x in names[:50]], np.isnan(grid).mean()
    evidence = [
        (names and is_named, 7 if size > 2 else 4 * (not table.columns[0].has_dates)),
        (has_corner, 3 if is_named or (size > 2 and are_alike and not counts(names)) else 0.5),
        (has_corner and size > 2 and not any(labels[-1].cells), 5),
        (is_binary or is_sparse, 6 if is_binary else 3),
        (is_even, min(size - 2, 7) + two_mode * (has_zeros + 2 * (len(names) > 2))),
        ((is_even or are_alike or size > 4) and any(stems.count(stem) > 2 for stem in stems), 3),
        (is_square, 1 + 2 * (has_corner and counts(names)) + 6 * (size > 2 and is_one_mode(grid))),
        (4 * sum(map(cells.is_known, names[:50])) >= size, -6),
        (not (is_named or is_sparse or fractions[:2].any()) and fractions.mean() > 0.1, -4),
        (strange, -3 if strange <= (0.3 if has_zeros or has_corner else 0.1) else -_NAMED),
    ]
    # Beside two columns of words, a matrix can only cast doubt on an edge list.
    return min(sum(points for holds, points in evidence if holds), 3.5 if words[1:] else _NAMED)
