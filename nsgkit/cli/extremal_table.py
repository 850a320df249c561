"""What `extremal` prints: a row for each size, as text, CSV or JSON."""

import json
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from nsgkit.cli.console import CsvPrinter, print_table, printable, say
from nsgkit.extrema.result import Extremum
from nsgkit.graphs.nsg import NSG

_SHOWN_TIES = 10  # As text. More would bury the table.
_EARLIER_TIES = 100  # Those of the row before that a shown tie may follow from. There can be 10^5.


class _Row(NamedTuple):
    best: Extremum
    changed: bool


class _Line(NamedTuple):
    """A line of the text table. Its fields are the columns."""

    vertices: str = ""
    edges: str = ""
    value: str = ""
    optimal: str = ""
    changed: str = ""
    cells: str = ""


def print_extrema(found: list[Extremum], as_json: bool, as_csv: bool, is_range: bool) -> None:
    """Print the results, and each of their notes once."""
    rows = [_Row(found[0], changed=False)]
    rows += [_Row(after, _has_changed(before, after)) for before, after in pairwise(found)]
    if as_json:
        records = [{**best.to_dict(), "changed": changed} for best, changed in rows]
        print(json.dumps(records if is_range else records[0], allow_nan=False))
    elif as_csv:
        _print_csv(rows)
    else:
        _print_text(rows, is_range)
    for remark in dict.fromkeys(note for best in found for note in best.notes):
        say(f"Note: {remark}")


def _has_changed(before: Extremum, after: Extremum) -> bool:
    """Tell whether some winner has a pattern that none had in the row before."""
    earlier = before.ties[:_EARLIER_TIES]
    return not all(any(_follows(old, new) for old in earlier) for new in after.ties[:_SHOWN_TIES])


def _follows(old: NSG, new: NSG) -> bool:
    """Tell whether two NSGs have the same cells, to within one vertex in each."""
    if len(old.cells) != len(new.cells):
        return False
    sizes = zip((*old.cells, old.isolated), (*new.cells, new.isolated), strict=True)
    return all(abs(before - after) <= 1 for before, after in sizes)


def _print_csv(rows: list[_Row]) -> None:
    table = CsvPrinter()
    table.writerow(list(_csv_record(rows[0])))
    for row in rows:
        table.writerow(list(_csv_record(row).values()))


def _csv_record(row: _Row) -> dict[str, object]:
    best = row.best
    return {
        "index": _title(best),
        "sense": best.sense,
        "among": best.among,
        "vertices": best.nsg.n_vertices,
        "edges": best.nsg.n_edges,
        "value": best.measurement if best.measurement.logarithm else best.value,
        "optimal": str(best.optimal).lower(),
        "changed": str(row.changed).lower(),
        "cells": " ".join(map(str, best.nsg.cells)),
        "isolated": best.nsg.isolated,
        "ties": len(best.ties),
        "others": "; ".join(map(_cells, best.ties[1:])),
    }


def _print_text(rows: list[_Row], is_range: bool) -> None:
    first = rows[0].best
    extreme = "largest" if first.sense == "max" else "smallest"
    print(printable(f"The {extreme} {_title(first)} among {first.among}, not among all graphs."))
    print()
    columns = [name for name in _Line._fields if is_range or name != "changed"]
    table = [[name.capitalize() for name in columns]]
    for row in rows:
        table += [[getattr(line, name) for name in columns] for line in _lines(row)]
    print_table(table, right=(0, 1, 2))


def _lines(row: _Row) -> Iterator[_Line]:
    best = row.best
    yield _Line(
        vertices=str(best.nsg.n_vertices),
        edges=str(best.nsg.n_edges),
        value=_value(best),
        optimal="yes" if best.optimal else "unproved",
        changed="*" if row.changed else "",
        cells=_cells(best.nsg),
    )
    for tie in best.ties[1:_SHOWN_TIES]:
        yield _Line(edges=str(tie.n_edges), value="tie", cells=_cells(tie))
    hidden = len(best.ties) - _SHOWN_TIES
    if hidden > 0:
        yield _Line(cells=f"and {hidden:,} more, which --json and --csv list")


def _title(best: Extremum) -> str:
    name = str(best.index["name"])
    options = ", ".join(f"{key}={value}" for key, value in best.index.items() if key != "name")
    return f"{name} ({options})" if options else name


def _value(best: Extremum) -> str:
    if best.measurement.logarithm or isinstance(best.value, int):
        return str(best.measurement)
    return f"{best.value:#.13g}"


def _cells(nsg: NSG) -> str:
    groups = [" ".join(map(str, nsg.cells))] if nsg.cells else []
    if nsg.isolated:
        groups.append(f"{nsg.isolated} isolated")
    return " + ".join(groups)
