"""The `extremal` command."""

import json
import re
from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple

import typer

from nsgkit.annealing.config import key_and_value
from nsgkit.cells.space import Space, edge_range
from nsgkit.cli import inputs
from nsgkit.cli.console import CsvPrinter, print_table, printable, progress_bar, say
from nsgkit.extrema import search
from nsgkit.extrema.result import Extremum
from nsgkit.graphs.nsg import NSG
from nsgkit.runtime import report_progress, silence_progress
from nsgkit.strategies import Index
from nsgkit.strategies.registry import current_registry
from nsgkit.support.errors import ConfigError
from nsgkit.support.words import counted, vertices

_Size = tuple[int, int | None]

_SHOWN_TIES, _MOST_ROWS = 10, 10**6


class _Row(NamedTuple):
    best: Extremum
    changed: bool


def extremal(
    index: Annotated[str, typer.Argument(help="An index that `nsgkit plugins` lists.")],
    orders: Annotated[
        str,
        typer.Option("--vertices", metavar="N[:N]", help="The order, or a range such as 10:80."),
    ],
    edges: Annotated[
        str | None,
        typer.Option(
            metavar="M[:M]", help="The size or a range, as 27, 20:30 or n+3. Default: any."
        ),
    ] = None,
    smallest: Annotated[bool, typer.Option("--min", help="Find the smallest value.")] = False,
    allow_isolated: Annotated[
        bool, typer.Option("--allow-isolated", help="Search disconnected NSGs as well.")
    ] = False,
    option: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="The index's, as alpha=-1.")
    ] = None,
    method: Annotated[str, typer.Option(help="auto, enumerate or anneal.")] = "auto",
    effort: Annotated[float, typer.Option(help="A factor on the steps of annealing.")] = 1.0,
    seed: Annotated[int, typer.Option(help="The seed of the annealing.")] = 0,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each search.")] = None,
    threads: inputs.Threads = None,
    as_json: inputs.Json = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, a row for each size.")] = False,
    plugin: inputs.Plugins = None,
) -> None:
    """Find the NSG with the largest or smallest value of an index."""
    inputs.load_plugins(plugin)
    inputs.check_one_format(as_json, as_csv)
    usage = "--option takes KEY=VALUE, as in alpha=-1"
    options = dict(key_and_value(text, usage) for text in option or ())
    chosen = current_registry().create(Index, {**options, "name": index})
    settings: dict[str, Any] = {"sense": "min" if smallest else "max", "method": method}
    settings |= {"effort": effort, "seed": seed, "time_limit": time_limit, "threads": threads}
    sizes, rows = _sizes(orders, edges, not allow_isolated), list[_Row]()
    try:
        with progress_bar():
            for best in _search(chosen, sizes, connected=not allow_isolated, **settings):
                rows.append(_Row(best, bool(rows) and _has_changed(rows[-1].best, best)))
                if best.stopped == "interrupted":
                    raise KeyboardInterrupt
    finally:  # Whatever ends a long table, its finished rows are kept.
        if rows:
            _print(rows, as_json, as_csv, several=":" in orders + (edges or ""))


def _sizes(orders: str, edges: str | None, connected: bool) -> list[_Size]:
    """List the orders and sizes to search, leaving out of a range those that no NSG has."""
    every = _range("--vertices", orders, None)
    too_long = ConfigError(f"A table has at most {_MOST_ROWS:,} rows. Narrow the range.")
    if len(every) > _MOST_ROWS:
        raise too_long
    if edges is None:
        return [(n, None) for n in every]
    sizes, wanted = list[_Size](), 0
    for n in every:
        asked, possible = _range("--edges", edges, n), edge_range(n, connected)
        wanted += len(asked)
        both = range(max(asked.start, possible.start), min(asked.stop, possible.stop))
        if len(sizes) + len(both) > _MOST_ROWS:
            raise too_long
        sizes += [(n, m) for m in both]
    if not wanted:
        raise ConfigError(f"--edges {edges} is an empty range.")
    if not sizes:
        Space(n, asked.start, connected)  # It raises the error that gives the range.
    if skipped := wanted - len(sizes):
        say(f"Note: Left out {counted(skipped, 'pair')} of n and m that no NSG of the search has.")
    return sizes


def _range(flag: str, text: str, n: int | None) -> range:
    """Read N or N:N, with both ends included. Given n, an end may also be n, n+K or n-K."""
    end = r"-?\d{1,18}" + ("" if n is None else r"|n(?:[+-]\d{1,18})?")
    if not (match := re.fullmatch(rf"({end})(?::({end}))?", text.replace(" ", ""))):
        examples = "24 or 10:80" if n is None else "27, 20:30 or n+3"
        raise ConfigError(
            f"{flag} takes a whole number or a range, as in {examples}, not {text!r}."
        )
    first, last = (
        (n or 0) + int(word[1:] or 0) if word[0] == "n" else int(word)
        for word in match.groups(match[1])
    )
    if n is None and not 1 <= first <= last:
        raise ConfigError(f"{flag} must be at least 1, and a range must rise, unlike {text!r}.")
    return range(first, last + 1)


def _search(index: Index, sizes: list[_Size], **settings: Any) -> Iterator[Extremum]:
    if len(sizes) == 1:
        yield search.extremal(index, *sizes[0], **settings)
        return
    for number, (n, m) in enumerate(sizes):
        report_progress(f"Searching at {vertices(n)}", number / len(sizes))
        with silence_progress():
            best = search.extremal(index, n, m, **settings)
        yield best


def _has_changed(before: Extremum, after: Extremum) -> bool:
    """Tell whether some winner is not one of the row before with each cell changed by at most 1."""

    def follows(old: NSG, new: NSG) -> bool:
        pairs = zip((old.isolated, *old.cells), (new.isolated, *new.cells), strict=False)
        return len(old.cells) == len(new.cells) and all(abs(a - b) <= 1 for a, b in pairs)

    olds, news = before.ties[: _SHOWN_TIES**2], after.ties[:_SHOWN_TIES]
    return not all(any(follows(old, new) for old in olds) for new in news)


def _print(rows: list[_Row], as_json: bool, as_csv: bool, several: bool) -> None:
    if as_json:
        records = [{**best.to_dict(), "changed": changed} for best, changed in rows]
        print(json.dumps(records if several else records[0], allow_nan=False))
    elif as_csv:
        _print_csv(rows)
    else:
        _print_text(rows, several)
    for remark in dict.fromkeys(note for best, _ in rows for note in best.notes):
        say(f"Note: {remark}")


def _print_csv(rows: list[_Row]) -> None:
    table = CsvPrinter()
    question = ["index", "sense", "among", "vertices", "edges"]
    table.writerow(
        [*question, "value", "optimal", "changed", "cells", "isolated", "ties", "others"]
    )
    for best, changed in rows:
        nsg, name = best.nsg, _title(best)
        value = best.measurement if best.measurement.logarithm else best.value
        cells, others = " ".join(map(str, nsg.cells)), "; ".join(map(_cells, best.ties[1:]))
        asked = name, best.sense, best.among, nsg.n_vertices, nsg.n_edges
        flags = str(best.optimal).lower(), str(changed).lower()
        table.writerow([*asked, value, *flags, cells, nsg.isolated, len(best.ties), others])


def _print_text(rows: list[_Row], several: bool) -> None:
    first = rows[0].best
    extreme = "largest" if first.sense == "max" else "smallest"
    print(printable(f"The {extreme} {_title(first)} among {first.among}, not among all graphs."))
    print()
    table = [("Vertices", "Edges", "Value", "Optimal", "Changed" * several, "Cells")]
    for best, changed in rows:
        size = str(best.nsg.n_vertices), str(best.nsg.n_edges)
        claim = "yes" if best.optimal else "unproved"
        table.append((*size, _value(best), claim, "*" * changed, _cells(best.nsg)))
        for tie in best.ties[1:_SHOWN_TIES]:
            table.append(("", str(tie.n_edges), "tie", "", "", _cells(tie)))
        if (more := len(best.ties) - _SHOWN_TIES) > 0:
            table.append(("", "", "", "", "", f"and {more:,} more, which --json and --csv list"))
    print_table((row if several else row[:4] + row[5:] for row in table), right=(0, 1, 2))


def _title(best: Extremum) -> str:
    options = ", ".join(f"{key}={value}" for key, value in best.index.items() if key != "name")
    return str(best.index["name"]) + (f" ({options})" if options else "")


def _value(best: Extremum) -> str:
    if best.measurement.logarithm or isinstance(best.value, int):
        return str(best.measurement)
    return f"{best.value:#.13g}"


def _cells(nsg: NSG) -> str:
    isolated = [f"+ {nsg.isolated} isolated"] if nsg.isolated else []
    return " ".join([*map(str, nsg.cells), *isolated]).removeprefix("+ ")
