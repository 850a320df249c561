"""Deciding the layout of a table: by what the user says, or else by the first rule that applies."""

from nsgkit.reading.intake import Intake, quoted
from nsgkit.reading.layout.checks import check_guess
from nsgkit.reading.layout.layouts import EdgeList, End, Layout, Matrix
from nsgkit.reading.layout.rules import RULES, Evidence
from nsgkit.reading.options import ColumnKey, TableOptions
from nsgkit.reading.rows.cells import is_number, may_be_thousands
from nsgkit.reading.rows.table import Table
from nsgkit.support.errors import ConfigError

_JUDGED_CELLS = 50


def decide(
    intake: Intake,
    table: Table,
    options: TableOptions,
    format: str | None = None,
    declared: Layout | None = None,
) -> Layout:
    """Return the layout of a table, or refuse it. The input itself may have `declared` one."""
    _check_commas(intake, table)
    if len(table.kept_columns) < 2:
        raise ConfigError("drop (--drop) must leave at least two columns.")
    seen = Evidence(table, bool(intake.two_mode))
    rule, layout = _first_that_applies(seen, options, format, declared)
    decisions = intake.decisions
    decisions.header = list(table.names)
    if isinstance(layout, EdgeList) and layout.is_guess:
        check_guess(intake, seen, layout, may_be_matrix=format != "edgelist")
    decisions.rule = rule
    decisions.reason = layout.reason
    decisions.layout = layout.described(table)
    decisions.options["format"] = "edgelist" if isinstance(layout, EdgeList) else "adjacency"
    decisions.options |= layout.options(table)
    _remark_on_guess(intake, table, layout)
    return layout


def _first_that_applies(
    seen: Evidence, options: TableOptions, format: str | None, declared: Layout | None
) -> tuple[str, Layout]:
    if options.columns:
        return "stated", _stated_list(seen.table, options.columns)
    if format == "adjacency":
        return "stated", seen.grid.matrix("the format option says so")
    if declared is not None:
        return "declared", declared
    rules = [rule for rule in RULES if format != "edgelist" or rule.format == format]
    outcomes = ((rule.name, rule.apply(seen)) for rule in rules)
    return next((name, layout) for name, layout in outcomes if layout is not None)


def _stated_list(table: Table, columns: tuple[tuple[ColumnKey, ...], ...]) -> EdgeList:
    tail, head = (_found(table, keys) for keys in columns)
    if tail == head:
        raise ConfigError("columns must name two different columns.")
    for index in table.dropped.intersection(tail + head):
        raise ConfigError(f"The column {table.shown(index)} is in both columns and drop.")
    return EdgeList(tail, head, "the columns option names them")


def _found(table: Table, keys: tuple[ColumnKey, ...]) -> End:
    """Return the columns of an end. `genus+species` is two, unless one has that name."""
    parts: list[ColumnKey] = []
    for key in keys:
        parts += key.split("+") if isinstance(key, str) and not table.named(key) else [key]
    return tuple(map(table.find, parts))


def _check_commas(intake: Intake, table: Table) -> None:
    """Refuse numbers such as 1,200 if a threshold depends on what the comma means."""
    if not intake.min_weight:
        return
    cells = (cell for row in table.rows for cell in row[:_JUDGED_CELLS])
    commas = [cell for cell in cells if "," in cell and is_number(cell)]
    if commas and all(map(may_be_thousands, commas)):
        raise intake.error(None, f"{commas[0]} could be a fraction or thousands. Drop the comma.")


def _remark_on_guess(intake: Intake, table: Table, layout: Layout) -> None:
    if isinstance(layout, Matrix):
        for index in layout.skipped:
            if index not in table.dropped and not table.column(index).counts_up:
                intake.tally.remark(f"skipped the column {table.shown(index)}")
        first = table.column(min(layout.entries, default=0))
        if first.name and not layout.labels and first.never_repeats and 0 not in first.values:
            intake.tally.remark(f"took {quoted(first.name)} for a vertex (if it holds ids: --drop)")
        if layout.is_guess:
            intake.tally.remark("took it for a matrix (if not: --format edgelist)")
        return
    is_usual = table.width == 2 or (not table.names and layout.columns == (0, 1))
    is_joined = len(layout.columns) > 2 and intake.decisions.rule != "stated"
    if is_joined or (layout.is_guess and not is_usual):
        intake.tally.remark(f"took it for {layout.described(table)} (if not: --columns)")
