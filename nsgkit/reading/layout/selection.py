"""The part of a table that the user wants: the options `drop` and `where`."""

from collections.abc import Sequence

import attrs

from nsgkit.reading.intake import MAX_LISTED, Intake, listed, quoted
from nsgkit.reading.options import TableOptions
from nsgkit.reading.rows.cells import number
from nsgkit.reading.rows.table import Table, cell_at
from nsgkit.support.errors import ConfigError, unknown_name

_NAME_COLUMNS = 3  # The name of a row is among its first cells.


class Selection:
    """Which columns and rows of a table are read.

    Attributes:
        columns: The columns that are dropped.
        names: The other names in `drop`, each of which must be a row's or a vertex's.
        conditions: For each column in `where`, the cells that keep a row.
    """

    def __init__(self, intake: Intake, table: Table, options: TableOptions) -> None:
        self._intake = intake
        self._table = table
        self._drop = [part for name in options.drop for part in _listed_columns(table, name)]
        self._used = {name for name in self._drop if table.named(name)}
        self.columns = {index for name in self._drop for index in table.named(name)}
        self.names = [name for name in self._drop if name not in self._used]
        self.conditions = {table.find(key): cells for key, cells in options.where.items()}
        self._seen: dict[int, dict[str, None]] = {column: {} for column in self.conditions}
        self._unmet = {(column, x) for column, cells in self.conditions.items() for x in cells}
        self._verdicts: dict[tuple[int, str], bool] = {}
        self._n_kept = 0
        for column in sorted(self.columns):
            intake.tally.remark(f"dropped the column {table.shown(column)}")

    def evidence(self) -> Table:
        """Return the table by which the layout is judged, which has nothing that is dropped."""
        table = self._table
        dropped = set(self.names)
        rows = [row for row in table.rows if dropped.isdisjoint(row[:_NAME_COLUMNS])]
        return attrs.evolve(
            table,
            rows=rows or table.rows,
            dropped=frozenset(self.columns),
            filters=frozenset(self.conditions),
        )

    def keeps(self, cells: Sequence[str]) -> bool:
        """Tell whether a row meets `where`, given its cell in each of `conditions`. Count it."""
        is_kept = all([*map(self._meets, self.conditions, cells)])
        if is_kept:
            self._n_kept += 1
        else:
            self._intake.tally.count(unwanted=1)
        return is_kept

    def drops(self, name: str) -> bool:
        """Tell whether `drop` has the name of a row or a vertex."""
        if name not in self._drop:
            return False
        self._used.add(name)
        return True

    def finish(self, vertices: Sequence[object]) -> None:
        """Refuse what the user named and the table, with these vertices, turned out to lack."""
        table = self._table
        for name in self.names:
            if name not in self._used:
                known = [*filter(None, table.names), *map(str, vertices[:MAX_LISTED])]
                error = unknown_name("row or column", name, set(known[: 2 * MAX_LISTED]))
                raise ConfigError(f"drop (--drop): {error}")

    def check_where(self) -> None:
        """Refuse a value of `where` that no row had, once all rows have been seen."""
        for column, wanted in sorted(self._unmet):
            raise ConfigError(
                f"where (--where): no row of {self._intake.name} has {quoted(wanted)} in the "
                f"column {self._table.shown(column)}, which holds {listed(self._seen[column])}."
            )
        if self.conditions and not self._n_kept:
            raise ConfigError(f"where (--where): no row of {self._intake.name} meets all of it.")

    def tested_cells(self, row: Sequence[str]) -> list[str]:
        """Return the cells of a row that `keeps` needs."""
        return [cell_at(row, column) for column in self.conditions]

    def _meets(self, column: int, cell: str) -> bool:
        if (column, cell) not in self._verdicts:
            met = [wanted for wanted in self.conditions[column] if _are_equal(cell, wanted)]
            self._unmet.difference_update((column, wanted) for wanted in met)
            self._seen[column][cell] = None
            self._verdicts[column, cell] = bool(met)
        return self._verdicts[column, cell]


def _listed_columns(table: Table, name: str) -> list[str]:
    """Split `latitude,longitude`, if that is no column's name and each part is one."""
    parts = [part.strip() for part in name.split(",")]
    return parts if not table.named(name) and all(map(table.named, parts)) else [name]


def _are_equal(cell: str, wanted: str) -> bool:
    """Tell equal text, or one number in two spellings. `007` is a name, and not 7."""
    is_code = any(text.isdecimal() and text != str(int(text[:99])) for text in (cell, wanted))
    are_long = cell.isdecimal() and wanted.isdecimal()  # As floats, they might round to one.
    return cell == wanted or (number(cell) == number(wanted) and not is_code and not are_long)
