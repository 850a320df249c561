"""The `indices` command."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Annotated, Any, NamedTuple

import attrs
import typer

from nsgkit.cli import inputs
from nsgkit.cli.console import CsvPrinter, print_table, printable, progress_bar, say
from nsgkit.cli.plugins import require_working
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import Measurement, measure_indices
from nsgkit.results.display import cells_text
from nsgkit.runtime import limit_threads
from nsgkit.strategies import Index
from nsgkit.strategies.registry import current_registry, default_indices
from nsgkit.support.errors import ConfigError, GraphError
from nsgkit.support.words import counted, vertices


class _Row(NamedTuple):
    name: str
    n_vertices: int
    n_edges: int
    indices: dict[str, Measurement]


@inputs.reading
def indices(
    source: inputs.Source,
    cells: Annotated[str | None, typer.Option(help="An NSG instead, as 2,2,3,1,1,2.")] = None,
    isolated: Annotated[int, typer.Option(help="That NSG's isolated vertices.")] = 0,
    index: inputs.IndexNames = None,
    exact: inputs.Exact = False,
    estimate: inputs.Estimated = False,
    accuracy: inputs.Accuracy = None,
    seed: Annotated[int, typer.Option(help="The seed of the estimates.")] = 0,
    threads: inputs.Threads = None,
    as_json: inputs.Json = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, a row for each graph.")] = False,
    plugin: inputs.Plugins = None,
) -> None:
    """Compute the indices of a network, of each graph in a file, or of an NSG."""
    inputs.load_plugins(plugin)
    inputs.check_one_format(as_json, as_csv)
    if source.name is not None and (cells is not None or isolated):
        raise ConfigError("Give a graph, or an NSG by --cells and --isolated, not both.")
    measuring = inputs.measuring(exact, estimate, accuracy)
    chosen = [current_registry().create(Index, name) for name in index or default_indices()]
    subjects = source.graphs(several=True) if cells is None else [_parse_nsg(cells, isolated)]
    failed: list[str] = []
    rows = _measured(subjects, chosen, failed, seed=seed, **measuring)
    with limit_threads(threads):
        with progress_bar():
            first = list(islice(rows, 1 if as_csv else 2))  # A second shows that there are several.
        if as_json:
            _print_json(chain(first, rows), several=len(first) != 1)
        elif as_csv or len(first) != 1:
            _print_rows(chain(first, rows), "," if as_csv else "\t")
        else:
            _print_one(first[0])
    if index:
        require_working(failed)


def _parse_nsg(cells: str, isolated: int) -> NSG:
    try:
        sizes = [int(size) for size in cells.strip("[]() ").replace(",", " ").split()]
    except ValueError:
        raise GraphError(f"--cells takes whole numbers, as in 2,2,3,1, not {cells!r}.") from None
    return NSG(sizes, isolated)


def _measured(
    subjects: Iterable[Graph | NSG], chosen: list[Index], failed: list[str], **how: Any
) -> Iterator[_Row]:
    """Yield a row for each subject, and add the names of indices that fail to `failed`."""
    said = set()
    for subject in subjects:
        measured = measure_indices(subject, chosen, **how)
        failed += [name for name, value in measured.items() if value.failed]
        for remark in dict.fromkeys(value.note for value in measured.values()):
            if remark and remark not in said:
                said.add(remark)
                names = ", ".join(name for name, value in measured.items() if value.note == remark)
                say(f"Note: {names}: {remark}")
        name = cells_text(subject) if isinstance(subject, NSG) else subject.name
        yield _Row(name, subject.n_vertices, subject.n_edges, measured)


def _print_one(row: _Row) -> None:
    size = f"{vertices(row.n_vertices)}, {counted(row.n_edges, 'edge')}"
    print(printable(f"{row.name}: {size}"), end="\n\n")
    table = [(name, str(value), value.kind) for name, value in row.indices.items()]
    print_table([("Index", "Value", "Kind"), *table], right=(1,))


def _print_json(rows: Iterable[_Row], several: bool) -> None:
    print("[" if several else "", end="")
    for number, row in enumerate(rows):
        measured = {name: value.to_dict() for name, value in row.indices.items()}
        text = json.dumps({**row._asdict(), "indices": measured}, allow_nan=False)
        print(",\n" if number else "", text, sep="", end="")
    print("]" if several else "")


def _print_rows(rows: Iterable[_Row], delimiter: str) -> None:
    table = CsvPrinter(delimiter)
    for number, row in enumerate(rows):
        if not number:
            table.writerow(["graph", "name", "vertices", "edges", *row.indices, "estimated"])
        estimated = (
            f"{name} {value}" for name, value in row.indices.items() if value.kind == "estimated"
        )
        table.writerow(
            [
                number,
                row.name,
                row.n_vertices,
                row.n_edges,
                *map(_cell, row.indices.values()),
                "; ".join(estimated),
            ]
        )


def _cell(measurement: Measurement) -> object:
    """Give every digit of a number; one beyond a double comes from its logarithm."""
    if measurement.logarithm:
        return str(attrs.evolve(measurement, kind="exact"))
    return "" if measurement.kind == "skipped" else measurement.value
