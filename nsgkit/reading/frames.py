"""A pandas frame, read as the table that it prints as: its index, and then its columns."""

import re
import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.edges.coded import Edges, remark_on_groups
from nsgkit.reading.edges.entries import entry_reader, is_text_row
from nsgkit.reading.edges.margins import Entries
from nsgkit.reading.edges.matrix import matrix_parts
from nsgkit.reading.intake import Intake, Parts, quoted
from nsgkit.reading.layout import weights
from nsgkit.reading.layout.decision import decide
from nsgkit.reading.layout.grid import Grid
from nsgkit.reading.layout.layouts import EdgeList, End, Matrix
from nsgkit.reading.layout.selection import Selection
from nsgkit.reading.options import ColumnKey, TableOptions
from nsgkit.reading.rows.cells import TOTALS, amount, joined_name, looks_one_mode
from nsgkit.reading.rows.headings import end_columns
from nsgkit.reading.rows.table import SAMPLED_ROWS, Table
from nsgkit.support.errors import ConfigError

_MISSING_CODE = -1  # What pandas gives to a gap.
_is_one_of_two_kinds = re.compile("(?i)host|lower|user|plant").match


def frame_parts(
    frame: Any, intake: Intake, options: TableOptions | None = None, format: str | None = None
) -> Parts:
    """Return the graph of a frame."""
    options = options or TableOptions()
    _check(frame, intake, options, format)
    options = _in_table_terms(frame, intake, options)
    table = _first_rows(frame)
    selection = Selection(intake, table, options)
    table = selection.evidence()
    declared = None
    if frame.columns.name is not None and not end_columns(table.names) and format is None:
        declared = Grid(table).matrix("its columns are the values of one variable")
    layout = decide(intake, table, options, format, declared)
    frame = _wanted_rows(frame, selection)
    if isinstance(layout, EdgeList):
        return _from_edges(intake, frame, table, layout, selection, format == "edgelist")
    return _from_matrix(intake, frame, table, layout, selection, format == "adjacency")


def _check(frame: Any, intake: Intake, options: TableOptions, format: str | None) -> None:
    if options.header is False or options.delimiter:
        raise ConfigError("A frame has no delimiter, and its header is its columns' labels.")
    if format not in (None, "adjacency", "edgelist"):
        raise ConfigError(f"The format of a frame is adjacency or edgelist, not {format}.")
    if frame.empty:
        raise intake.error(None, "there is nothing in it.")


def _in_table_terms(frame: Any, intake: Intake, options: TableOptions) -> TableOptions:
    """Restate the columns that the user gave as those of the table."""
    if intake.weight is not None and intake.weight is not False:
        intake.weight = _key(frame, intake.weight)
    columns = options.columns and [[_key(frame, key) for key in end] for end in options.columns]
    where = {_key(frame, key): cells for key, cells in options.where.items()}
    return attrs.evolve(options, columns=columns, where=where)


def _key(frame: Any, column: ColumnKey) -> ColumnKey:
    """Take a number for a column's label if there is one, and else count from 1 after the index."""
    if isinstance(column, str) or column in frame.columns:
        return str(column)
    if not 1 <= column <= frame.shape[1]:
        raise ConfigError(f"There is no column {column}: they count from 1 to {frame.shape[1]}.")
    return int(column + frame.index.nlevels)


def _series(frame: Any, index: int) -> Any:
    """Return a column of the table: a level of the index, or one of the frame's own."""
    n_levels = frame.index.nlevels
    if index < n_levels:
        return frame.index.get_level_values(index).to_series()
    return frame.iloc[:, index - n_levels]


def _first_rows(frame: Any) -> Table:
    first = frame.iloc[:SAMPLED_ROWS]
    levels = [_series(first, index) for index in range(frame.index.nlevels)]
    series = [*levels, *(column for _, column in first.items())]
    names = ["" if column.name is None else str(column.name) for column in series]
    rows = list(zip(*map(_texts, series), strict=True))
    return Table(rows, range(len(rows) + 1), len(rows) == len(frame), names=names)


def _texts(column: Any) -> list[str]:
    return ["" if gap else str(x) for x, gap in zip(column.tolist(), column.isna(), strict=True)]


def _numbers(column: Any, meaning: Callable[[str], float]) -> NDArray[np.float64]:
    if column.dtype.kind in "biuf":
        return np.asarray(column.to_numpy(dtype=np.float64, na_value=np.nan))
    return np.array(list(map(meaning, _texts(column))), dtype=np.float64)


def _wanted_rows(frame: Any, selection: Selection) -> Any:
    if not selection.conditions:
        return frame
    tested = [_texts(_series(frame, index)) for index in selection.conditions]
    kept = list(map(selection.keeps, zip(*tested, strict=True)))
    selection.check_where()
    return frame.iloc[np.flatnonzero(kept)]


def _names(frame: Any, columns: End) -> Any:
    """Return the names that some columns make up. Those of one column keep their type."""
    if len(columns) == 1:
        return _series(frame, columns[0])
    parts = zip(*(_texts(_series(frame, index)) for index in columns), strict=True)
    return sys.modules["pandas"].Series([joined_name(each) or None for each in parts], dtype=object)


def _from_edges(
    intake: Intake,
    frame: Any,
    table: Table,
    layout: EdgeList,
    selection: Selection,
    is_stated: bool,
) -> Parts:
    codes, keys = _coded([_names(frame, layout.tail), _names(frame, layout.head)])
    weight = weights.weight_column(intake, table, layout)
    amounts = None if weight is None else _numbers(_series(frame, weight), amount)
    edges = Edges(codes.reshape(-1, 2), amounts, [codes[:0], codes[:0]])
    suspects = set() if weight is None else weights.suspected_totals(table, layout, weight)
    if suspects or selection.names:
        for code, name in enumerate(map(str, keys)):
            if selection.drops(name):
                edges.drop_vertex(intake, name, code)
            elif name in suspects and name not in TOTALS:
                edges.drop_unnamed_totals(intake, name, code, is_stated)
    selection.finish(keys)
    for name in sorted(TOTALS.intersection(keys)):
        edges.drop_named_totals(intake, name, keys.index(name))
    edges.drop_gaps(intake, _MISSING_CODE)
    for column in weights.grouping_columns(table, layout):
        values = _series(frame, column.index).drop_duplicates()
        remark_on_groups(intake, table, column.index, _texts(values))

    def identify(codes: NDArray[Any]) -> tuple[NDArray[Any], Sequence[Hashable]]:
        is_used = np.bincount(codes) > 0
        ids = [keys[code] for code in np.flatnonzero(is_used).tolist()]
        return (is_used.cumsum() - 1)[codes], ids

    return edges.parts(intake, table, identify)


def _coded(ends: list[Any]) -> tuple[NDArray[Any], list[Any]]:
    """Return the code of each end, row by row, and what each code stands for."""
    are_numbers = all(end.dtype.kind in "iuf" for end in ends)
    are_integers = all(end.dtype.kind == "i" and not end.hasnans for end in ends)
    both = [end.to_numpy(dtype=np.int64 if are_integers else object) for end in ends]
    codes, values = sys.modules["pandas"].factorize(np.column_stack(both).ravel(), sort=are_numbers)
    # A gap turns a column of integers into floats.
    keys = [int(x) if isinstance(x, float) and x.is_integer() else x for x in values.tolist()]
    return codes, keys


def _from_matrix(
    intake: Intake, frame: Any, table: Table, layout: Matrix, selection: Selection, is_stated: bool
) -> Parts:
    n_levels = frame.index.nlevels
    places = [index - n_levels for index in layout.entries if index >= n_levels]
    is_named_by_index = all(index < n_levels for index in layout.labels)
    rows = (frame.index if is_named_by_index else _names(frame, layout.labels)).tolist()
    is_kept = [not selection.drops(str(name)) for name in rows]
    selection.finish(rows)
    for place in _text_rows(frame.iloc[:, places], rows):
        intake.tally.remark(f"skipped the text in the row {quoted(rows[place])}")
        is_kept[place] = False
    if not places or not any(is_kept):
        raise intake.error(None, "there are no entries of a matrix in it.")
    is_numbered = frame.index.name is None and rows == list(range(len(rows)))
    rows = [name for name, kept in zip(rows, is_kept, strict=True) if kept]
    block = frame.iloc[np.flatnonzero(is_kept), places]
    grid = _grid(intake, block, entry_reader(intake, table, layout))
    columns = frame.columns[places].tolist()
    if is_numbered and isinstance(columns[0], str):
        rows = [""] * len(rows)
    elif intake.two_mode is None:
        intake.two_mode = _is_two_mode_crosstab(frame, rows, columns, grid)
    filled = np.nonzero(np.abs(grid) > 0)
    entries = Entries(np.column_stack(filled), grid[filled], [rows, columns])
    return matrix_parts(intake, entries, is_stated)


def _text_rows(block: Any, names: list[Any]) -> list[int]:
    """Return the rows of words. They leave most columns of the frame with no numeric type."""
    n_numeric = len([dtype for dtype in block.dtypes if dtype.kind in "biuf"])
    if 2 * n_numeric >= block.shape[1]:
        return []
    rows = zip(*(_texts(column) for _, column in block.items()), strict=True)
    return [place for place, row in enumerate(rows) if is_text_row(str(names[place]), row)]


def _grid(intake: Intake, block: Any, meaning: Callable[[str], float]) -> NDArray[np.float64]:
    columns = []
    for _, column in block.items():
        entries = _numbers(column, meaning)
        is_gap = np.isnan(entries)
        if is_gap.any() and column.dtype.kind not in "biuf":
            shown = quoted(column.iloc[is_gap.argmax()])
            raise intake.error(None, f"the entry {shown} of the matrix is not a number.")
        if is_gap.any():
            intake.tally.remark("took NaN for no edge")
        columns.append(entries)
    return np.column_stack(columns)


def _is_two_mode_crosstab(
    frame: Any, rows: list[Any], columns: list[Any], grid: NDArray[np.float64]
) -> bool | None:
    """Tell, by the names of the two axes, whether equal labels are different vertices."""
    if frame.index.name is None or frame.columns.name is None:
        return None
    axes = [str(frame.index.name), str(frame.columns.name)]
    if end_columns(axes) and not _is_one_of_two_kinds(axes[0]):
        return set(rows).isdisjoint(columns)
    are_numbered_things = axes[0] != axes[1] and isinstance(rows[0], int)
    if are_numbered_things and not (rows == columns and looks_one_mode(grid)):
        return True
    return None
