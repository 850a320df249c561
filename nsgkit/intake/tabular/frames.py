"""A pandas frame, read as the table that it prints as: a matrix by its labels, or edges."""

import re
import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.intake.rules import Intake, Parts, quoted
from nsgkit.intake.tabular.cells import TOTALS, end_columns, number
from nsgkit.intake.tabular.edges import Edges, weight_column
from nsgkit.intake.tabular.matrix import entry, is_one_mode, matrix_parts
from nsgkit.intake.tabular.readings import choose
from nsgkit.intake.tabular.table import Table, TableOptions
from nsgkit.support.errors import ConfigError, GraphError

_SAMPLED_ROWS = 1000
_is_one_of_two_kinds = re.compile("(?i)host|lower|user|plant").match


def frame_parts(
    frame: Any, intake: Intake, options: TableOptions | None = None, format: str | None = None
) -> Parts:
    """Return the graph of a frame."""
    options = options or TableOptions()
    if options.header is False or options.delimiter:
        raise ConfigError("A frame has no delimiter, and its header is its columns' labels.")
    if format not in (None, "adjacency", "edgelist"):
        raise ConfigError(f"The format of a frame is adjacency or edgelist, not {format}.")
    if frame.empty:
        raise intake.error(None, "there is nothing in it.")
    levels = [frame.index.get_level_values(at).to_series() for at in range(frame.index.nlevels)]
    series = [*levels, *(column for _, column in frame.items())]
    names = ["" if column.name is None else str(column.name) for column in series]
    rows = list(zip(*(_texts(column.iloc[:_SAMPLED_ROWS]) for column in series), strict=True))
    table = Table(rows, range(len(rows) + 1), len(rows) == len(frame), names=names)
    if options.columns:
        options = TableOptions([_named(frame, column) for column in options.columns])
    if intake.weight is not None and intake.weight is not False:
        intake.weight = _named(frame, intake.weight)
    is_pivoted = frame.columns.name is not None and not end_columns(names)
    try:
        _, ends, n_labels = choose(intake, table, options, format or "adjacency" * is_pivoted)
    except GraphError as error:
        cause = re.sub(r"--columns (\d+),(\d+)", lambda m: _columns(names, m), str(error))
        cause = cause.replace("--format adjacency", "format='adjacency'")
        raise GraphError(cause.replace("by its flag", "with read_graph(frame, ...)")) from None
    if ends is not None:
        return _from_edges(intake, table, series, ends)
    return _from_matrix(intake, frame, series, max(n_labels, len(levels)))


def _texts(column: Any) -> list[str]:
    return ["" if gap else str(x) for x, gap in zip(column.tolist(), column.isna(), strict=True)]


def _named(frame: Any, column: int | str) -> int | str:
    """Take a number for a column's label if there is one, and else count from 1 after the index."""
    if isinstance(column, str) or column in frame.columns:
        return str(column)
    if not 1 <= column <= frame.shape[1]:
        raise ConfigError(f"There is no column {column}: they count from 1 to {frame.shape[1]}.")
    return int(column + frame.index.nlevels)


def _columns(names: list[str], numbers: re.Match[str]) -> str:
    return f"columns={tuple(names[int(at) - 1] for at in numbers.groups())!r}"


def _numbers(column: Any, meaning: Any) -> NDArray[np.float64]:
    if column.dtype.kind in "biuf":
        return np.asarray(column.to_numpy(dtype=np.float64, na_value=np.nan))
    return np.array(list(map(meaning, _texts(column))), dtype=np.float64)


def _from_edges(intake: Intake, table: Table, series: list[Any], ends: tuple[int, int]) -> Parts:
    are_numbers = all(series[end].dtype.kind in "iuf" for end in ends)
    are_integers = all(series[end].dtype.kind == "i" and not series[end].hasnans for end in ends)
    both = [series[end].to_numpy(dtype=np.int64 if are_integers else object) for end in ends]
    codes, values = sys.modules["pandas"].factorize(np.column_stack(both).ravel(), sort=are_numbers)
    # A gap turns a column of integers into floats.
    keys = [int(x) if isinstance(x, float) and x.is_integer() else x for x in values.tolist()]
    weight = weight_column(intake, table, ends)
    weights = _numbers(series[weight], number) if weight >= 0 else None
    edges = Edges(codes.reshape(-1, 2), weights, [codes[:0], codes[:0]])
    for name in sorted(TOTALS.intersection(keys)):
        edges.drop_totals(intake, name, keys.index(name))
    edges.drop_gaps(intake, -1)

    def identify(codes: NDArray[Any]) -> tuple[NDArray[Any], Sequence[Hashable]]:
        used = np.bincount(codes) > 0
        return (used.cumsum() - 1)[codes], [keys[at] for at in np.flatnonzero(used).tolist()]

    return edges.parts(intake, table, identify)


def _from_matrix(intake: Intake, frame: Any, series: list[Any], n_labels: int) -> Parts:
    grid = np.column_stack([_numbers(column, entry) for column in series[n_labels:]])
    for column, gaps in zip(series[n_labels:], np.isnan(grid).T, strict=True):
        if column.dtype.kind not in "biuf" and gaps.any():
            shown = quoted(column.iloc[gaps.argmax()])
            raise intake.error(None, f"the entry {shown} of the matrix is not a number.")
    if np.isnan(grid).any():
        intake.tally.remark("took NaN for no edge")
    columns = frame.columns[n_labels - frame.index.nlevels :].tolist()
    rows = (frame.index if n_labels == frame.index.nlevels else series[n_labels - 1]).tolist()
    axes = [str(frame.index.name), str(frame.columns.name)]
    if frame.index.name is None and rows == list(range(len(rows))) and isinstance(columns[0], str):
        rows = [""] * len(rows)
    elif intake.two_mode is None and "None" not in axes:
        # The axes of a crosstab say whether equal labels are one vertex.
        if end_columns(axes) and not _is_one_of_two_kinds(axes[0]):
            intake.two_mode = set(rows).isdisjoint(columns)
        elif axes[0] != axes[1] and isinstance(rows[0], int):
            intake.two_mode = None if rows == columns and is_one_mode(grid) else True
    at = np.nonzero(np.abs(grid) > 0)
    return matrix_parts(intake, np.column_stack(at), grid[at], [rows, columns])
