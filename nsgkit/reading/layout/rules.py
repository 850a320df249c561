"""The rules that decide a table's layout. The first in `RULES` that applies wins.

A rule's name is its function's, and docs/tables.md has a sentence for each.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from nsgkit.reading.layout import ends
from nsgkit.reading.layout.grid import SHARE_OF_OWN_NAMES, WIDE, Grid
from nsgkit.reading.layout.layouts import EdgeList, Layout, Matrix
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.table import Column, Table

_LIST_WIDTH = 3  # That of `u v w`. A matrix of no more columns could as well be a list.
_ROWS_FOR_A_PATTERN = 5  # In fewer rows, two columns may avoid loops and repeats by chance.
# So many columns of one size are a matrix: under a header, with none, and after two like a list's.
_ALIKE_IF_NAMED = 4
_ALIKE_IF_BARE = 5
_ALIKE_AFTER_PAIRS = 6
_SHARE_OF_LOOPS = 0.1  # Classes are equal in more rows than this, and the ends of edges seldom.
_FAR_ID = 100  # Weights hardly share values with ids as large as this.
_SHARE_OF_EDGES = Fraction(
    2, 3
)  # Two columns that give no more of another pair's edges are no ends.


class Evidence:
    """What the rules look at.

    Attributes:
        table: The first rows of the table, under its header.
        two_mode: Whether the user said that the vertices are of two kinds.
    """

    def __init__(self, table: Table, two_mode: bool) -> None:
        self.table = table
        self.two_mode = two_mode

    @cached_property
    def grid(self) -> Grid:
        """The table as a matrix."""
        return Grid(self.table)

    @cached_property
    def candidates(self) -> list[Column]:
        """The columns that could be ends. There are at least two."""
        return ends.possible_ends(self.table)

    @cached_property
    def has_words_that_pair(self) -> bool:
        """Whether two columns of words share names, which those beside a matrix do not."""
        texts = self.grid.texts[: ends.MAX_CANDIDATES]
        return any(ends.share_names(a, b) for a, b in combinations(texts, 2))

    @cached_property
    def is_only_numbers(self) -> bool:
        """Whether, apart from a column of names, it is a block of numbers."""
        grid = self.grid
        n_texts = sum(column in grid.before for column in grid.texts)
        has_loose_text = any(each not in grid.before + grid.labels for each in grid.texts)
        is_loose_text_named = not has_loose_text or bool(self.table.names)
        is_text_apart = is_loose_text_named and not self.has_words_that_pair
        return grid.is_legible and n_texts <= 1 and is_text_apart

    @cached_property
    def starts_with_pairs(self) -> bool:
        """Whether its first possible ends are whole numbers that give a new edge in each row."""
        a, b = self.candidates[:2]
        are_ids = all(each.numbers and not each.has_fractions for each in (a, b))
        is_key = a in self.grid.labels and bool(self.table.names)
        if not are_ids or is_key:
            return False
        if self.two_mode:  # Then equal numbers are no loop, and so the order must show a list.
            return a.rises and ends.count_pairs(a, b) == len(a.cells)
        return ends.is_simple_list(a, b)

    @cached_property
    def starts_as_a_list(self) -> bool:
        """Whether it starts with pairs that chance would hardly give the columns of a matrix."""
        a, b = self.candidates[:2]
        if not self.starts_with_pairs or len(a.cells) < _ROWS_FOR_A_PATTERN:
            return False
        is_tall = len(a.cells) > self.grid.size
        return a.rises or len(a.values) == 1 or (is_tall and ends.share_names(a, b))

    def edge_list(self, a: Column, b: Column, reason: str, is_guess: bool = True) -> EdgeList:
        """Return the layout with its ends in two columns, and in any other parts of their names."""
        tail, head = (self.table.whole_name(column.index) for column in (a, b))
        if set(tail) & set(head):
            return EdgeList((a.index,), (b.index,), reason, is_guess)
        return EdgeList(tail, head, reason, is_guess)


def names_recur(seen: Evidence) -> Matrix | None:
    """The names above a table that recur beside it make it an adjacency matrix."""
    if seen.grid.names_recur:
        return seen.grid.matrix("its rows and columns have the same names")
    return None


def named_ends(seen: Evidence) -> EdgeList | None:
    """A header that names the ends, as `source` and `target` do, makes it an edge list."""
    table = seen.table
    pairs = [list(map(table.column, pair)) for pair in headings.named_pairs(table.kept_names)]
    if not pairs:
        return None
    a, b = max(pairs, key=lambda pair: min(len(column.filled) for column in pair))
    if _is_a_period(seen, a, b) or _are_species_of_a_matrix(seen, a):
        return None
    return seen.edge_list(a, b, "the header names them as the ends of an edge", is_guess=False)


def named_twins(seen: Evidence) -> EdgeList | None:
    """Two columns named as two of a thing, such as `gene1` and `gene2`, are the ends."""
    table = seen.table
    pairs = [list(map(table.column, pair)) for pair in headings.twin_things(table.kept_names)]
    if not pairs or (seen.grid.is_binary and pairs[0][0].index in seen.grid.entries):
        return None
    if any("-" in column.cells for column in pairs[0]):  # Another kind of id may have no gaps.
        pairs.sort(key=lambda pair: -len(pair[0].values | pair[1].values))
    a, b = pairs[0]
    return seen.edge_list(a, b, "the header names them as two of a kind")


def square(seen: Evidence) -> Matrix | None:
    """A square of numbers that is symmetric, or empty on its diagonal, is a matrix."""
    grid = seen.grid
    if seen.is_only_numbers and grid.size >= _LIST_WIDTH and grid.looks_one_mode:
        reason = "it is a square that is symmetric, or empty on its diagonal"
        return grid.matrix(reason, is_guess=grid.size < WIDE and not seen.table.names)
    return None


def named_rows(seen: Evidence) -> Matrix | None:
    """Numbers with names above them, and a different name beside each row, are a matrix."""
    grid = seen.grid
    if not seen.table.rows and grid.has_blank_corner:
        return grid.matrix("its header has a blank corner")
    if not (seen.table.names and grid.is_legible) or seen.has_words_that_pair:
        return None
    if grid.has_numbered_places and not grid.has_word_names and _has_species_only(seen):
        return grid.matrix("it has names above it, and a numbered place in each row", is_guess=True)
    if not grid.has_word_names and (not grid.labels or any(grid.row_names)):
        return None
    if grid.has_blank_corner and len(grid.labels) == 1 and not grid.other_texts:
        return grid.matrix("it has names above and beside it, and a blank corner")
    if _has_names_of_its_own(grid) and _has_entries_of_a_matrix(grid):
        is_guess = grid.size < _LIST_WIDTH or bool(grid.other_texts)
        return grid.matrix("it has names above it, and a name beside each row", is_guess)
    return None


def zeros(seen: Evidence) -> Matrix | None:
    """Numbers that are all 0 or 1, or have many zeros in most columns, are a matrix."""
    grid = seen.grid
    table = seen.table
    is_framed = bool(table.names and grid.before)
    is_told = seen.two_mode and len(table.rows) >= _ROWS_FOR_A_PATTERN
    narrowest = 2 if is_framed or is_told else _LIST_WIDTH
    if not seen.is_only_numbers or grid.size < narrowest:
        return None
    if grid.size == 2 and all(len(column.values) == 1 for column in grid.judged):
        return None
    is_guess = grid.size < WIDE and not is_framed
    if grid.is_binary and not _is_three_bare_columns(seen, unless_bits=True):
        return grid.matrix("its entries are all 0 or 1", is_guess)
    if grid.is_mostly_binary and (is_framed or grid.size > _LIST_WIDTH):
        return grid.matrix("most of its columns hold only 0 and 1", is_guess)
    if grid.is_sparse and not seen.starts_as_a_list and not _is_three_bare_columns(seen):
        return grid.matrix("many of its entries are 0, in most columns", is_guess)
    return None


def alike_columns(seen: Evidence) -> Matrix | None:
    """Many columns of numbers, or a few that are alike in size or in name, are a matrix."""
    grid = seen.grid
    if not seen.is_only_numbers or grid.size < _LIST_WIDTH or grid.has_header_of_a_list:
        return None
    if not grid.has_word_names and _has_facts_after_pairs(seen):
        return None
    if grid.size >= WIDE or (grid.size > _LIST_WIDTH and _has_no_whole_ends(seen)):
        return grid.matrix(f"it has {grid.size:,} columns of numbers")
    if grid.has_series_of_names and not all(headings.is_generic(x.name) for x in grid.judged):
        return grid.matrix("the names of its columns are a series", is_guess=True)
    has_names = grid.has_word_names and len(set(grid.row_names)) == len(grid.row_names)
    is_framed = (has_names and seen.two_mode) or (
        grid.has_blank_corner and not seen.starts_with_pairs
    )
    if is_framed and grid.size > _LIST_WIDTH:
        return grid.matrix("it has columns of numbers beside its names", is_guess=True)
    if grid.has_alike_columns and grid.size >= _fewest_alike_columns(seen):
        return grid.matrix("its columns hold numbers of one size", is_guess=True)
    return None


def only_two(seen: Evidence) -> EdgeList | None:
    """If only two columns could be ends, they are."""
    if len(seen.candidates) > 2:
        return None
    a, b = seen.candidates
    return seen.edge_list(a, b, "no other column could hold an end")


def paired_names(seen: Evidence) -> EdgeList | None:
    """Two early columns named as a pair, such as `i` and `j`, are the ends."""
    early = {column.index: column for column in seen.candidates[:3]}
    for tail, head in headings.twins(seen.table.names):
        if tail in early and head in early:
            return seen.edge_list(early[tail], early[head], "their names are a pair")
    return None


def shared_names(seen: Evidence) -> EdgeList | None:
    """The first two columns of words that have names in common are the ends."""
    words = [column for column in seen.candidates if column.has_words]
    for a, b in combinations(words, 2):
        are_first = [a, b] == seen.candidates[:2] and ends.n_shared(a, b) > 1
        if are_first or (ends.share_names(a, b) and not _are_classes(a, b, words)):
            return seen.edge_list(a, b, "they have names in common")
    return None


def two_of_species(seen: Evidence) -> EdgeList | None:
    """If just two columns hold species, by their headings or their names, they are the ends."""
    table = seen.table
    found: list[Column] = []
    for column in table.kept_columns:
        whole = table.merged(table.whole_name(column.index))
        is_species = whole.has_binomials or (whole.has_words and headings.is_of_species(whole.name))
        is_new = not any(ends.are_synonyms(whole, other) for other in found)
        if is_species and is_new and not headings.is_remark(whole.name):
            found.append(whole)
    if len(found) != 2 or all(column.never_repeats for column in found):
        return None
    return seen.edge_list(found[0], found[1], "they alone hold species")


def time_first(seen: Evidence) -> EdgeList | None:
    """A first column that is a time or a row number is followed by the ends."""
    first, a, b = seen.candidates[:3]
    if ends.is_time_or_row_number(first, a, b):
        return seen.edge_list(a, b, "the column before them is a time or a row number")
    return None


def relation_between(seen: Evidence) -> EdgeList | None:
    """A column of a few words, between two of numbers that are never equal, is a relation."""
    a, middle, b = seen.candidates[:3]
    if not (a.numbers and b.numbers and middle.has_words) or ends.count_loops(a, b):
        return None
    n_rows = len(a.cells)
    n_first_pairs = ends.count_pairs(a, middle)
    is_survey = n_first_pairs == n_rows and len(middle.values) > 2  # Sites, species and counts.
    are_one_kind = ends.have_one_range(a, b) or ends.n_shared(a, b) > 0
    loses_edges = n_first_pairs <= _SHARE_OF_EDGES * ends.count_pairs(a, b)
    is_needed = loses_edges and not headings.is_known(middle.name)
    is_few = 2 * len(middle.values) <= len(a.values | b.values)
    if is_few and (is_needed or (are_one_kind and not is_survey)):
        return seen.edge_list(a, b, "the column between them holds a relation")
    return None


def shared_numbers(seen: Evidence) -> EdgeList | None:
    """Two columns with the same numbers, never in one row, are the ends if the first two fail."""
    first, second = seen.candidates[:2]
    are_alike = first.has_words == second.has_words
    if _is_below_two_columns_of_ids(*seen.candidates[:3]):
        a, b = seen.candidates[1:3]
        return seen.edge_list(a, b, "they have the same numbers, far above the first column's")
    if are_alike and (ends.is_simple_list(first, second) or ends.avoid_each_other(first, second)):
        return None
    numbers = [column for column in seen.candidates if column.numbers]
    for a, b in combinations(numbers, 2):
        is_better = not are_alike or ends.count_pairs(a, b) > ends.count_pairs(first, second)
        if ends.avoid_each_other(a, b) and is_better:
            return seen.edge_list(a, b, "they have the same numbers, but never in one row")
    return None


def first_two(seen: Evidence) -> EdgeList:
    """Otherwise the ends are the first two columns that do not just describe another."""
    columns = seen.candidates
    if all(headings.is_grouping(column.name) for column in columns[:2]):
        others = [column for column in columns if not headings.is_grouping(column.name)]
        columns = others if len(others) >= 2 and others[1].has_words else columns
    for column in reversed(columns):
        if len(columns) > 2 and _describes_another(column, columns):
            columns = [each for each in columns if each is not column]
    return seen.edge_list(columns[0], columns[1], "they are the first that could be ends")


class Rule(NamedTuple):
    """A rule, and the `format` that it can give."""

    apply: Callable[[Evidence], Layout | None]
    format: str

    @property
    def name(self) -> str:
        """What the manual and `nsgkit inspect` call it."""
        return self.apply.__name__.replace("_", " ")


RULES = (
    Rule(names_recur, "adjacency"),
    Rule(named_ends, "edgelist"),
    Rule(named_twins, "edgelist"),
    Rule(square, "adjacency"),
    Rule(named_rows, "adjacency"),
    Rule(zeros, "adjacency"),
    Rule(alike_columns, "adjacency"),
    Rule(only_two, "edgelist"),
    Rule(paired_names, "edgelist"),
    Rule(shared_names, "edgelist"),
    Rule(two_of_species, "edgelist"),
    Rule(time_first, "edgelist"),
    Rule(relation_between, "edgelist"),
    Rule(shared_numbers, "edgelist"),
    Rule(first_two, "edgelist"),
)


def _is_a_period(seen: Evidence, start: Column, end: Column) -> bool:
    """Tell `start` and `end`, or `from` and `to`, that say when an edge in earlier columns held."""
    earlier = [column for column in seen.candidates if column.index < start.index]
    name = headings.plain(start.name)
    if name not in ("start", "from") or len(earlier) < 2:
        return False
    if start.has_dates or start.has_fractions:
        return True
    if not start.numbers or any(map(float.__gt__, start.entries, filter(None, end.entries))):
        return False
    return ends.has_years(start) or name == "start" or ends.share_names(earlier[0], earlier[1])


def _are_species_of_a_matrix(seen: Evidence, column: Column) -> bool:
    """Tell `plant` and `animal` that head counts, among others, beside the names of rows."""
    grid = seen.grid
    if headings.plain(column.name) not in ("plant", "host", "head") or not column.numbers:
        return False
    is_framed = grid.has_word_names and _has_names_of_its_own(grid)
    return grid.is_binary or (is_framed and grid.size > 2 and not grid.has_header_of_a_list)


def _is_three_bare_columns(seen: Evidence, unless_bits: bool = False) -> bool:
    """Tell `u v w`, unless the user says that it has two modes.

    With `unless_bits`, only 0 and 1 may be a matrix, since as a list they would have two vertices.
    """
    table = seen.table
    if table.names or table.widest != _LIST_WIDTH or seen.two_mode:
        return False
    is_bits = len(table.rows) > 2 and seen.grid.is_binary
    return not (unless_bits and is_bits)


def _has_facts_after_pairs(seen: Evidence) -> bool:
    """Tell two columns of ids that are followed by times or fractions, or are plainly a list."""
    a, b = seen.candidates[:2]
    if not (a.numbers and b.numbers) or a.has_fractions or b.has_fractions:
        return False
    if (a.index, b.index) in headings.twins(seen.table.names) and seen.starts_with_pairs:
        return True
    later = [column for column in seen.grid.judged if column.index > b.index]
    if any(map(ends.is_epoch, later)) and not ends.is_epoch(b):
        return True
    has_fractions = any(column.has_fractions for column in later)
    if has_fractions and (seen.grid.size < WIDE or seen.starts_with_pairs):
        return a not in seen.grid.labels or not seen.table.names
    is_sure = a.rises or ends.avoid_each_other(a, b) or not seen.grid.has_alike_columns
    return seen.starts_as_a_list and is_sure


def _has_no_whole_ends(seen: Evidence) -> bool:
    """Tell a block of fractions that the user says has two modes."""
    return seen.two_mode and all(column.has_fractions for column in seen.candidates)


def _fewest_alike_columns(seen: Evidence) -> int:
    """Return how many alike columns make a matrix: more if the first two could be a list."""
    table = seen.table
    a, b = seen.candidates[:2]
    if seen.starts_with_pairs and ends.share_names(a, b):
        return _ALIKE_AFTER_PAIRS
    has_names = bool(table.names) and not all(headings.is_generic(x.name) for x in seen.grid.judged)
    is_said = seen.grid.has_blank_corner or seen.two_mode
    if has_names and is_said and not any(headings.twins(table.names)):
        return _LIST_WIDTH
    if seen.starts_with_pairs and not is_said:
        return _ALIKE_AFTER_PAIRS
    return _ALIKE_IF_NAMED if table.names else _ALIKE_IF_BARE


def _has_species_only(seen: Evidence) -> bool:
    """Tell several columns, none of which is named as an id, a weight or a time."""
    names = [column.name for column in seen.grid.judged]
    are_unknown = not any(any(headings.roles(name)) for name in names)
    return seen.is_only_numbers and len(names) >= _LIST_WIDTH and are_unknown


def _has_names_of_its_own(grid: Grid) -> bool:
    """Tell whether each row has its own name. With no other text beside it, a third may not."""
    names = grid.row_names
    if grid.other_texts or len(grid.labels) > 1:
        return len(set(names)) == len(names)
    return len(set(names)) > SHARE_OF_OWN_NAMES * len(names)


def _has_entries_of_a_matrix(grid: Grid) -> bool:
    """Tell the entries of a matrix from the facts about an edge between two columns of text."""
    if grid.has_header_of_a_list or grid.size < 2:
        return False
    if len(grid.labels) > 1:
        is_one_name = not any(each.name for each in grid.labels) or all(
            headings.is_part_of_a_name(each.name) for each in grid.labels
        )
        return is_one_name and grid.size >= _LIST_WIDTH
    if not grid.other_texts:
        return grid.size >= _LIST_WIDTH or not grid.labels[0].has_dates
    are_asides = all(map(_is_about_its_row, grid.other_texts))
    return grid.size >= _LIST_WIDTH and (grid.has_pattern or grid.has_series_of_names or are_asides)


def _is_about_its_row(text: Column) -> bool:
    """Tell a date, a description, a group, or a second name for each row."""
    is_named = headings.is_description(text.name) or headings.is_grouping(text.name)
    return is_named or text.has_dates or text.never_repeats


def _is_below_two_columns_of_ids(first: Column, a: Column, b: Column) -> bool:
    """Tell small numbers, such as weights, before two columns that share large ones."""
    if not (first.numbers and a.numbers and b.numbers) or ends.count_loops(a, b):
        return False
    lowest = min(a.numbers + b.numbers)
    return lowest >= _FAR_ID and lowest > max(first.numbers) and ends.share_names(a, b)


def _are_classes(a: Column, b: Column, words: list[Column]) -> bool:
    """Tell two columns that say which class each of two richer columns belongs to."""
    n_names = len(a.values | b.values)
    richer = [each for each in words if len(each.values) > n_names]
    are_after_both = len([each for each in richer if each.index < a.index]) >= 2
    is_poorer = ends.count_pairs(a, b) <= ends.count_pairs(words[0], words[1])
    most_loops = 0 if is_poorer else _SHARE_OF_LOOPS * len(a.cells)
    if a not in words[:2] and ends.count_loops(a, b) > most_loops:
        return True
    follow = all(any(ends.follows(each, other) for other in words) for each in (a, b))
    return are_after_both or (follow and not ends.follows(a, b))


def _describes_another(column: Column, columns: list[Column]) -> bool:
    """Tell a family beside a species, a name beside an id, or a relation between two ends."""
    others = [each for each in columns if each is not column]
    a, b = others[:2]
    leaders = [other for other in others if column.has_words and ends.follows(column, other)]
    if headings.is_heading(column.name) and column.has_words:
        return any(ends.follows(leader, column) for leader in leaders)
    if leaders:
        return True
    if not (a.has_words and b.has_words) or column.index > b.index:
        return False
    if column.numbers:
        return column.role is not headings.Role.THING and ends.is_category(column, a, b)
    if ends.are_written_alike(a, column, unlike=b) and b.values.keys().isdisjoint(a.values):
        return False
    is_hub = len(b.values) <= 2 or (a.never_repeats and 2 * len(b.values) <= len(a.values))
    return a.index < column.index and len(column.values) == 1 and not is_hub
