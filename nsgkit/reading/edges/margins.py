"""The rows and columns of a matrix that are no vertices: totals, coordinates, ranks and counts."""

from collections.abc import Hashable, Sequence
from copy import copy
from itertools import permutations
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.intake import Intake, quoted
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import TOTALS
from nsgkit.reading.tally import Candidate
from nsgkit.support.errors import NSGKitError

_Array = NDArray[Any]

_NOUNS = ("row", "column")
_ROUNDING = 0.98  # A total may fall so far short of its rounded terms.
_DEPTH = 3  # A margin that only its numbers betray is among so many first or last lines.
_FEWEST_SUMS = 3  # So many sums of several terms do not come out right by chance,
_FEWEST_COUNTS = 5  # nor so many counts, or fewer that add up to `_LARGE_COUNT`,
_FEWEST_RANKS = 8  # nor do so many counts of individuals make a ranking.
_FEWEST_CELLS = 4  # A shorter line shows no pattern.
_LARGE_COUNT = 12
_SHARE_OF_FRACTIONS = 0.75  # So many cells of a measurement hold fractions of their own.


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
    for axis in (0, 1):
        _settle(intake, entries, axis, _properties(entries, axis), is_stated)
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

    def ignore_blank_corner(self, n_lines: int) -> None:
        """Expect nothing in its last cell, if that is empty where a full line crosses it."""
        if len(self.own) > _FEWEST_CELLS and self.own[-1] == 0 and 2 * self.terms[-1] > n_lines:
            self.sums[-1] = 0
            self.terms[-1] = 0

    def without(self, other: "_Line") -> "_Line":
        """Return it as it would be if another line were not there."""
        line = copy(self)
        line.sums = self.sums - other.own
        line.terms = self.terms - np.where(other.own != 0, 1, 0)
        return line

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
        return bool(self.terms.max() > 1 and np.array_equal(self.own, self.terms))

    def is_long(self) -> bool:
        """Tell a line that would hardly be a sum or a count of the others by chance."""
        is_large = len(self.own) >= _FEWEST_CELLS and self.own.sum() >= _LARGE_COUNT
        return bool(len(self.own) >= _FEWEST_COUNTS or is_large)

    def is_a_ranking(self) -> bool:
        """Tell a line that holds each number from 1 once."""
        ranks = np.arange(1, len(self.own) + 1)
        return len(self.own) >= _FEWEST_CELLS and np.array_equal(np.sort(self.own), ranks)

    def is_measured(self) -> bool:
        """Tell a line of many different fractions."""
        fractions = np.unique(self.own[self.own % 1 != 0])
        return len(self.own) >= _FEWEST_CELLS and len(fractions) >= _SHARE_OF_FRACTIONS * len(
            self.own
        )


def _by_name(entries: Entries, axis: int) -> list[int]:
    """Return the lines that are named as the sampling effort, or as a measurement and hold one."""
    found = []
    own_words = _own_words(entries, axis)
    for place, name in enumerate(map(str, entries.names[axis])):
        is_aside = name in own_words and _is_named_as_no_vertex(entries, axis, place)
        if is_aside or headings.is_effort(name):
            found.append(place)
    return found


def _own_words(entries: Entries, axis: int) -> set[Hashable]:
    """Return the names that may be meant as words: not numbers, codes or the other side's."""
    names = entries.names[axis]
    words: set[Hashable] = {name for name in names if isinstance(name, str)}
    if headings.are_codes(names):
        words = {word for word in words if not headings.is_code(str(word))}
    return words.difference(entries.names[1 - axis])


def _is_named_as_no_vertex(entries: Entries, axis: int, place: int) -> bool:
    name = str(entries.names[axis][place])
    if headings.is_taxonomic(name) and place not in entries.pairs[:, axis]:
        return True
    is_named = headings.is_aside(name) or headings.is_remark(name)
    return is_named and _is_a_quantity(entries, axis, place)


def _is_a_quantity(entries: Entries, axis: int, place: int) -> bool:
    """Tell a line that is mostly filled, and not only with 1."""
    own = entries.values[entries.pairs[:, axis] == place]
    return _is_mostly_filled(entries, axis, place) and bool((own != 1).any())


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


class _Found(NamedTuple):
    """Some lines, what they seem to be, and whether that is sure."""

    places: list[int]
    what: str = ""
    is_sure: bool = False


def _skip_by_numbers(intake: Intake, entries: Entries, axis: int, is_stated: bool) -> None:
    """Skip, refuse or point out the outer lines whose numbers are unlike those of the rest."""
    lines = _outer_lines(entries, axis)
    if not lines:
        return
    for find in (_counts, _measurements, _rankings):
        found = find(entries, axis, lines)
        if not found.places:
            continue
        if find is _measurements and not (found.is_sure or is_stated):
            raise _doubt_on_fractions(intake, entries, axis, found.places)
        if _settle(intake, entries, axis, found, is_stated):
            _skip_by_numbers(intake, entries, axis, is_stated)
        return
    for place in (place for place, line in lines.items() if line.is_among_bits):
        name = quoted(entries.names[axis][place])
        intake.tally.remark(f"took {name} for a vertex, though only it has counts (if not: --drop)")


def _settle(intake: Intake, entries: Entries, axis: int, found: _Found, is_stated: bool) -> bool:
    """Skip the lines that were found, or only point them out. Tell whether they are skipped."""
    names = [str(entries.names[axis][place]) for place in found.places]
    if not names:
        return False
    if is_stated or not found.is_sure:
        for name in names:
            intake.tally.remark(f"took {quoted(name)} for a vertex (if it is {found.what}: --drop)")
        return False
    why = f" as {found.what} (if a vertex: --format adjacency)"
    _skip(intake, entries, axis, found.places, why)
    intake.decisions.options["drop"] = (*intake.decisions.options.get("drop", ()), *names)
    return True


def _doubt_on_fractions(
    intake: Intake, entries: Entries, axis: int, places: list[int]
) -> NSGKitError:
    names = [str(entries.names[axis][place]) for place in places]
    candidates = [
        Candidate("it is no vertex", {"drop": names}),
        Candidate("it is a vertex", {"format": "adjacency"}),
    ]
    cause = f"the {_NOUNS[axis]} {quoted(names[0])} holds fractions, and the others do not."
    return intake.ambiguity(cause, candidates)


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
            lines[place].ignore_blank_corner(len(names))
    return lines


def _is_mostly_filled(entries: Entries, axis: int, place: int) -> bool:
    n_filled = np.count_nonzero(entries.pairs[:, axis] == place)
    return bool(2 * n_filled > len(entries.names[1 - axis]))


def _properties(entries: Entries, axis: int) -> _Found:
    """Find the lines with names such as `Body mass (g)`, which a vertex might have too."""
    names = list(map(str, entries.names[axis]))
    own_words = _own_words(entries, axis)
    named = [place for place in headings.likely_properties(names) if names[place] in own_words]
    places = [place for place in named if _is_a_quantity(entries, axis, place)]
    leaves_a_matrix = len(names) - len(places) >= 2
    return _Found(places, "a property", leaves_a_matrix)


def _counts(entries: Entries, axis: int, lines: dict[int, _Line]) -> _Found:
    """Find a line that is the sum or the count of the others, or one of each."""
    what = "a count of the others"
    for place, line in lines.items():
        if line.is_the_count() or line.is_the_sum():
            is_sure = line.is_long() or (line.is_among_bits and len(line.own) >= _FEWEST_CELLS)
            return _Found([place], what, is_sure)
    for (first, total), (second, count) in permutations(lines.items(), 2):
        if total.without(count).is_the_sum() and count.without(total).is_the_count():
            return _Found(sorted([first, second]), what, is_sure=True)
    return _Found([])


def _measurements(entries: Entries, axis: int, lines: dict[int, _Line]) -> _Found:
    """Find fractions among whole numbers. Several side by side, as coordinates are, are sure."""
    has_fraction = entries.values % 1 != 0
    places = np.unique(entries.pairs[has_fraction, axis]).tolist()
    is_measured = any(lines[place].is_measured() for place in places if place in lines)
    if not is_measured or len(entries.names[axis]) < 2 * len(places):
        return _Found([])
    are_adjacent = len(places) > 1 and places[-1] - places[0] == len(places) - 1
    are_outer = all(place in lines and lines[place].is_measured() for place in places)
    is_block = are_adjacent and all(_is_mostly_filled(entries, axis, place) for place in places)
    if not (are_outer or is_block):
        return _Found([])
    rest = entries.values[~np.isin(entries.pairs[:, axis], places)]
    return _Found(places, "a measurement", are_adjacent or bool((rest == 1).all()))


def _rankings(entries: Entries, axis: int, lines: dict[int, _Line]) -> _Found:
    """Find a single ranking. Counts that fall by one from line to line may be a vertex's."""
    places = [place for place, line in lines.items() if line.is_a_ranking()]
    if len(places) != 1:
        return _Found([])
    line = lines[places[0]]
    falls = bool((np.diff(line.own) < 0).all())
    is_long = len(line.own) >= _FEWEST_RANKS and not falls
    return _Found(places, "a rank", line.is_among_bits or is_long)
