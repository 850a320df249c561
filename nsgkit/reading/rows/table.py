"""The first rows of a table, which are the evidence for its layout."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from statistics import mode

import attrs

from nsgkit.reading.intake import quoted
from nsgkit.reading.options import ColumnKey
from nsgkit.reading.rows import cells, headings
from nsgkit.support.errors import ConfigError, unknown_name

SAMPLED_ROWS = 1000
MAX_TITLE_ROWS = 30
_JUDGED_CELLS = 20_000  # The columns of a wide table are judged by fewer rows,
_FEWEST_JUDGED_ROWS = 100  # but not by fewer than these.
_FIRST_COLUMNS = 200  # Only so many columns are judged,
_LAST_COLUMNS = 20  # and these, which may hold notes or a taxonomy.
_GLANCE = 9  # So many cells show whether a column holds dates.

Rows = Sequence[Sequence[str]]


class Column:
    """A column of a table's first rows.

    Attributes:
        index: Its place, from 0.
        name: Its heading, which may be empty.
        cells: What each row has in it.
        is_under_header: Whether the table has a header that reaches it.
    """

    def __init__(
        self, index: int, name: str, cells: Sequence[str], is_under_header: bool = False
    ) -> None:
        self.is_under_header = is_under_header
        self.index = index
        self.name = name
        self.cells = cells

    @cached_property
    def roles(self) -> list[headings.Role | None]:
        """What each word of its name stands for."""
        return headings.roles(self.name)

    @property
    def role(self) -> headings.Role | None:
        """What the last word of its name stands for."""
        return self.roles[-1] if self.roles else None

    @cached_property
    def filled(self) -> list[str]:
        """The cells that are no gap and no error."""
        return [x for x in self.cells if x not in cells.MISSING and x not in cells.ERRORS]

    @cached_property
    def numbers(self) -> list[float]:
        """Its numbers, if most of what it holds are numbers, and otherwise none."""
        found = [cells.number(cell) for cell in self.filled if cells.is_number(cell)]
        return found if 2 * len(found) > len(self.filled) else []

    @cached_property
    def entries(self) -> list[float]:
        """Its cells as the entries of a matrix."""
        return list(map(cells.entry, self.cells))

    @cached_property
    def values(self) -> Counter[object]:
        """How often it holds each number or word."""
        return Counter(self.numbers or self.filled)

    @property
    def has_words(self) -> bool:
        """Whether it holds something, and that is not mostly numbers."""
        return bool(self.filled) and not self.numbers

    @cached_property
    def has_dates(self) -> bool:
        """Whether it holds dates or times of day."""
        return any(map(cells.is_date, self.filled[:_GLANCE]))

    @cached_property
    def has_answers(self) -> bool:
        """Whether it holds only words such as `yes` and `absent`."""
        return bool(self.filled) and all(map(cells.is_answer, self.filled))

    @cached_property
    def has_binomials(self) -> bool:
        """Whether most of what it holds are the scientific names of species."""
        return 2 * len(list(filter(cells.is_binomial, self.filled))) > len(self.filled)

    @cached_property
    def style(self) -> tuple[bool, ...]:
        """Whether most of its names start with a capital, have a blank, and end in a digit."""
        styles = [(cell[0].isupper(), " " in cell, cell[-1].isdecimal()) for cell in self.filled]
        return mode(styles or [()])

    @cached_property
    def has_fractions(self) -> bool:
        """Whether any of its numbers is not whole."""
        return any(value % 1 for value in self.numbers)

    @property
    def has_dictionaries(self) -> bool:
        """Whether it holds the attributes of edges, as networkx writes them."""
        return any("{'" in cell for cell in self.cells[:_GLANCE])

    @cached_property
    def rises(self) -> bool:
        """Whether its numbers grow, and never fall."""
        return len(self.values) > 1 and bool(self.numbers) and self.numbers == sorted(self.numbers)

    @cached_property
    def never_repeats(self) -> bool:
        """Whether each row has a cell of its own."""
        return len(set(self.cells)) == len(self.cells)

    @cached_property
    def counts_up(self) -> bool:
        """Whether it counts the rows, from 0 or 1."""
        return cells.counts_up(self.cells)


@attrs.frozen(slots=False)
class Table:
    """The values in a table's first rows.

    Attributes:
        rows: The cells of each row, less the empty ones at its end.
        lines: The line of each row, and then a later one.
        is_whole: Whether there are no more rows.
        quotes_words: Whether words have quotes that they do not need, as R writes them.
        names: The header, if it has been found.
        dropped: The columns that the user dropped.
        filters: The columns by which the user picks rows.
    """

    rows: Rows
    lines: Sequence[int]
    is_whole: bool
    quotes_words: bool = False
    names: Sequence[str] = ()
    dropped: frozenset[int] = frozenset()
    filters: frozenset[int] = frozenset()
    _columns: dict[int, Column] = attrs.field(init=False, factory=dict, repr=False, eq=False)

    @cached_property
    def width(self) -> int:
        """How many columns it has: as many as its header or its usual row, and at least two."""
        widths = [len(row) for row in self.rows if len(row) > 1]
        return max(len(self.names), mode(widths or [2]))

    @cached_property
    def widest(self) -> int:
        """How many columns its longest row has."""
        return max([self.width, *map(len, self.rows)])

    @cached_property
    def columns(self) -> list[Column]:
        """Its `width` columns or, if those are very many, the first and the last of them."""
        first = range(min(self.width, _FIRST_COLUMNS))
        last = range(max(self.width - _LAST_COLUMNS, len(first)), self.width)
        return [self.column(index) for index in (*first, *last)]

    @cached_property
    def kept_columns(self) -> list[Column]:
        """Its `columns`, less those that are dropped."""
        return [column for column in self.columns if column.index not in self.dropped]

    @cached_property
    def kept_names(self) -> list[str]:
        """Its header, with nothing above the columns that are dropped."""
        return ["" if index in self.dropped else name for index, name in enumerate(self.names)]

    def column(self, index: int) -> Column:
        """Return any column, even one that only the longest rows have."""
        if index not in self._columns:
            judged = self.rows[: max(_JUDGED_CELLS // self.width, _FEWEST_JUDGED_ROWS)]
            own = [cell_at(row, index) for row in judged]
            name = cell_at(self.names, index)
            self._columns[index] = Column(index, name, own, index < len(self.names))
        return self._columns[index]

    def joined(self, indices: Sequence[int]) -> list[str]:
        """Return the name that some columns make up in each row."""
        parts = zip(*(self.column(index).cells for index in indices), strict=True)
        return list(map(cells.joined_name, parts))

    def merged(self, indices: Sequence[int]) -> Column:
        """Return some columns as one, in the place of the last."""
        last = self.column(indices[-1])
        return last if len(indices) == 1 else Column(last.index, last.name, self.joined(indices))

    def whole_name(self, index: int) -> tuple[int, ...]:
        """Return the columns of a name that ends in this one, as `genus` and `species` make one."""
        first = headings.first_part(self.names, index)
        if first is None or first in self.dropped or not self.column(index).has_words:
            return (index,)
        rows = zip(self.column(first).cells, self.column(index).cells, strict=True)
        is_whole = [start[:1].isupper() and rest[:1] == start[:1] for start, rest in rows]
        return (index,) if 2 * sum(is_whole) > len(is_whole) else (first, index)

    def below(self, start: int, names: Sequence[str] = ()) -> "Table":
        """Return the table that starts at a later row, under a header."""
        return attrs.evolve(self, rows=self.rows[start:], lines=self.lines[start:], names=names)

    def named(self, name: str) -> list[int]:
        """Return the columns of a name or, if there are none, of that name in another case."""
        exact = [index for index, own in enumerate(self.names) if own == name]
        folded = name.casefold()
        return exact or [index for index, own in enumerate(self.names) if own.casefold() == folded]

    def find(self, column: ColumnKey) -> int:
        """Return the index of the column that a user gave by name, or by number from 1."""
        if isinstance(column, str) and self.named(column):
            return self.named(column)[0]
        if not str(column).removeprefix("-").isdecimal():
            raise unknown_name("column", str(column), filter(None, self.names))
        if not 1 <= int(column) <= self.widest:
            raise ConfigError(f"There is no column {column}: they count from 1 to {self.widest}.")
        return int(column) - 1

    def key(self, index: int) -> ColumnKey:
        """Return what a user would give for a column: its name if that is clear, or its number."""
        name = cell_at(self.names, index)
        is_clear = name.isprintable() and set(name).isdisjoint(",+=") and name == name.strip()
        return name if name and is_clear and self.named(name) == [index] else index + 1

    def shown(self, index: int) -> str:
        """Return what a message calls a column."""
        name = cell_at(self.names, index)
        return quoted(name) if name else str(index + 1)


def cell_at(row: Sequence[str], index: int) -> str:
    """Return a cell, which is empty beyond the end of its row."""
    return row[index] if index < len(row) else ""
