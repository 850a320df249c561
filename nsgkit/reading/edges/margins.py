"""The rows and columns of a matrix that are no vertices: totals, coordinates, ranks and counts."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.intake import Intake, quoted
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import TOTALS
from nsgkit.reading.tally import Candidate

_Array = NDArray[Any]

_NOUNS = ("row", "column")
_ROUNDING = 0.98  # A total may fall so far short of its rounded terms.
_DEPTH = 3  # A margin that only its numbers betray is among so many first or last lines.
_FEWEST_SUMS = 3  # So many sums of several terms do not come out right by chance,
_FEWEST_COUNTS = 5  # nor so many counts,
_FEWEST_RANKS = 8  # nor do so many counts of individuals make a ranking.
_FEWEST_CELLS = 4  # A shorter line shows no pattern.
_MOSTLY = 0.75


@attrs.define
class Entries:
    """The nonzero entries of a matrix.

    Attributes:
        pairs: The row and the column of each.
        values: The value of each.
        names: The names of the rows, and those of the columns. A line without one has "".
    """

    pairs: _Array
    values: _Array
    names: list[Sequence[Hashable]]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self.names[0]), len(self.names[1])

    def remove(self, axis: int, places: Sequence[int]) -> None:
        """Remove some rows (axis 0) or columns (axis 1)."""
        if not places:
            return
        gone = set(places)
        kept = ~np.isin(self.pairs[:, axis], places)
        self.pairs = self.pairs[kept]
        self.values = self.values[kept]
        self.pairs[:, axis] -= np.searchsorted(sorted(gone), self.pairs[:, axis])
        self.names[axis] = [name for at, name in enumerate(self.names[axis]) if at not in gone]


def remove_margins(intake: Intake, entries: Entries, is_stated: bool) -> None:
    """Remove the lines that are no vertices, and remark on each.

    If the user stated the format, a line that only its numbers make doubtful stays.
    """
    for axis in (0, 1):
        _skip(intake, entries, axis, _by_name(entries, axis))
    shape = None
    while shape != entries.shape:  # A total may add up only once the coordinates are gone.
        shape = entries.shape
        for axis in (0, 1):
            _skip(intake, entries, axis, _totals(entries, axis))
            _skip_by_numbers(intake, entries, axis, is_stated)
    for name in (name for names in entries.names for name in names if name in TOTALS):
        intake.tally.remark(f"took {quoted(name)} for a vertex, as it does not add up")


def _skip(intake: Intake, entries: Entries, axis: int, places: list[int], why: str = "") -> None:
    for place in places:
        intake.tally.remark(f"skipped the {_NOUNS[axis]} {quoted(entries.names[axis][place])}{why}")
    entries.remove(axis, places)


class _Line:
    """A row or a column, beside the others that run parallel to it.

    Attributes:
        own: Its entries, zeros included.
        others: The nonzero entries of the other lines.
        sums: For each of its cells, the sum of the other lines there.
        terms: For each of its cells, how many of the other lines are not 0 there.
    """

    def __init__(self, entries: Entries, axis: int, place: int, ignored: Sequence[int]) -> None:
        along = entries.pairs[:, axis]
        across = entries.pairs[:, 1 - axis]
        length = len(entries.names[1 - axis])
        is_own = along == place
        is_other = ~np.isin(along, [place, *ignored])
        self.own = np.bincount(across[is_own], entries.values[is_own], length)
        self.others = entries.values[is_other]
        self.sums = np.bincount(across[is_other], self.others, length)
        self.terms = np.bincount(across[is_other], minlength=length)

    @property
    def is_among_bits(self) -> bool:
        """Whether the other lines hold only 0 and 1, and it does not."""
        return bool((self.others == 1).all() and not np.isin(self.own, (0, 1)).all())

    def bounds_the_sums(self) -> bool:
        """Tell a total, which may include what the table leaves out, or count its terms."""
        covers = (self.own >= _ROUNDING * self.sums) | (self.own == self.terms)
        return bool(self.sums.any() and covers.all())

    def is_the_sum(self) -> bool:
        """Tell a line that is the sum of the others."""
        is_tested = np.count_nonzero(self.terms > 1) >= _FEWEST_SUMS
        return bool(is_tested and np.allclose(self.own, self.sums))

    def is_the_count(self) -> bool:
        """Tell a line that counts the others that are not 0."""
        is_tested = len(self.own) >= _FEWEST_COUNTS and self.terms.max() > 1
        return bool(is_tested and np.array_equal(self.own, self.terms))

    def is_a_ranking(self) -> bool:
        """Tell a line that holds each number from 1 once."""
        ranks = np.arange(1, len(self.own) + 1)
        return len(self.own) >= _FEWEST_CELLS and np.array_equal(np.sort(self.own), ranks)

    def is_measured(self) -> bool:
        """Tell a line of many different fractions."""
        fractions = np.unique(self.own[self.own % 1 != 0])
        return len(self.own) >= _FEWEST_CELLS and len(fractions) >= _MOSTLY * len(self.own)


def _by_name(entries: Entries, axis: int) -> list[int]:
    """Return the lines that are named as the sampling effort, or as a measurement and hold one."""
    found = []
    across = set(entries.names[1 - axis])
    for place, name in enumerate(entries.names[axis]):
        if not isinstance(name, str):
            continue
        if headings.is_effort(name):
            found.append(place)
        elif name not in across and (headings.is_aside(name) or headings.is_remark(name)):
            own = entries.values[entries.pairs[:, axis] == place]
            is_filled = 2 * len(own) > len(entries.names[1 - axis])
            is_blank_remark = headings.is_remark(name) and not len(own)
            if is_blank_remark or (is_filled and (own != 1).any()):
                found.append(place)
    return found


def _named_totals(entries: Entries, axis: int) -> list[int]:
    names = enumerate(entries.names[axis])
    return [at for at, name in names if not TOTALS.isdisjoint(headings.tokens(str(name)))]


def _totals(entries: Entries, axis: int) -> list[int]:
    """Return the lines that are named as totals and add up, and a last one that adds up exactly."""
    found: list[int] = []
    named = _named_totals(entries, axis)
    for place in named:
        ignorable = (found, named)
        if any(_Line(entries, axis, place, each).bounds_the_sums() for each in ignorable):
            found.append(place)
    last = len(entries.names[axis]) - 1
    if last > 0 and last not in found and _Line(entries, axis, last, found).is_the_sum():
        found.append(last)
    return found


def _skip_by_numbers(intake: Intake, entries: Entries, axis: int, is_stated: bool) -> None:
    """Skip, refuse or point out the outer lines whose numbers are unlike those of the rest."""
    lines = _outer_lines(entries, axis)
    if not lines:
        return None
    for find in (_counts, _measurements, _rankings):
        places, what, is_sure = find(entries, axis, lines)
        names = [entries.names[axis][place] for place in places]
        if not places:
            continue
        if is_sure and not is_stated:
            _skip(intake, entries, axis, places, f" as {what} (if a vertex: --format adjacency)")
            dropped = intake.decisions.options.get("drop", ())
            intake.decisions.options["drop"] = (*dropped, *map(str, names))
            return _skip_by_numbers(intake, entries, axis, is_stated)
        if find is _measurements and not is_stated:
            candidates = [
                Candidate("it is no vertex", {"drop": list(map(str, names))}),
                Candidate("it is a vertex", {"format": "adjacency"}),
            ]
            cause = f"the {_NOUNS[axis]} {quoted(names[0])} holds fractions, and the others do not."
            raise intake.ambiguity(cause, candidates)
        intake.tally.remark(f"took {quoted(names[0])} for a vertex (if it is {what}: --drop)")
        return None
    for place in (place for place, line in lines.items() if line.is_among_bits):
        name = quoted(entries.names[axis][place])
        intake.tally.remark(f"took {name} for a vertex, though only it has counts (if not: --drop)")
    return None


def _outer_lines(entries: Entries, axis: int) -> dict[int, _Line]:
    """Return the first and last lines that have a word for a name, on this side only."""
    names = entries.names[axis]
    if len(names) <= _DEPTH or not len(entries.values):
        return {}
    across = set(map(headings.r_spelling, entries.names[1 - axis]))
    totals = _named_totals(entries, axis)
    lines = {}
    for place in sorted({*range(_DEPTH), *range(len(names) - _DEPTH, len(names))}):
        name = names[place]
        is_own_word = isinstance(name, str) and name and headings.r_spelling(name) not in across
        if is_own_word and place not in totals and _is_mostly_filled(entries, axis, place):
            lines[place] = _Line(entries, axis, place, totals)
    return lines


def _is_mostly_filled(entries: Entries, axis: int, place: int) -> bool:
    n_filled = np.count_nonzero(entries.pairs[:, axis] == place)
    return bool(2 * n_filled > len(entries.names[1 - axis]))


_Found = tuple[list[int], str, bool]  # Some lines, what they seem to be, and whether that is sure.


def _where(lines: dict[int, _Line], test: Callable[[_Line], bool]) -> list[int]:
    return [place for place, line in lines.items() if test(line)]


def _counts(entries: Entries, axis: int, lines: dict[int, _Line]) -> _Found:
    def is_derived(line: _Line) -> bool:
        is_long = len(line.own) >= _FEWEST_COUNTS or line.is_among_bits
        return line.is_the_count() or (is_long and line.is_the_sum())

    return _where(lines, is_derived)[:1], "a count of the others", True


def _measurements(entries: Entries, axis: int, lines: dict[int, _Line]) -> _Found:
    """Find fractions among whole numbers. Two side by side, as coordinates are, are sure."""
    places = _where(lines, _Line.is_measured)
    rest = entries.values[~np.isin(entries.pairs[:, axis], places)]
    if not places or (rest % 1).any() or len(entries.names[axis]) < 2 * len(places):
        return [], "", False
    are_adjacent = len(places) > 1 and places[-1] - places[0] == len(places) - 1
    return places, "a measurement", are_adjacent or bool((rest == 1).all())


def _rankings(entries: Entries, axis: int, lines: dict[int, _Line]) -> _Found:
    """Find a single ranking. Counts that fall by one from line to line may be a vertex's."""
    places = _where(lines, _Line.is_a_ranking)
    if len(places) != 1:
        return [], "", False
    line = lines[places[0]]
    falls = bool((np.diff(line.own) < 0).all())
    is_long = len(line.own) >= _FEWEST_RANKS and not falls
    return places, "a rank", line.is_among_bits or is_long
