"""A study's summary, and its two tables in the manner of the paper."""

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from statistics import median

from nsgkit.results.display import cells_text, number_text
from nsgkit.study.records import Run, skipped
from nsgkit.support.files import write_atomically
from nsgkit.support.spreadsheets import spreadsheet_text

_SUMMARY = [
    "graph",
    "distance",
    "perturbation",
    "seed",
    "cells",
    "isolated",
    "value",
    "status",
    "error",
    "file",
]
# Further columns, each there only if some run has something to say in it.
_EXTRAS: dict[str, Callable[[Run], object]] = {
    "lower_bound": lambda run: "" if run.lower_bound is None else run.lower_bound,
    "skipped_indices": lambda run: " ".join(skipped(run.indices)),
}
_STAR = r" \*"


def write_tables(runs: Sequence[Run], directory: Path) -> None:
    """Write summary.csv and tables.md. Neither depends on how or when the runs were done."""
    with write_atomically(directory / "summary.csv") as stream:
        table = csv.writer(stream, lineterminator="\n")
        extras = {name: read for name, read in _EXTRAS.items() if any(read(r) != "" for r in runs)}
        table.writerow([*_SUMMARY, *extras])
        for run in runs:
            row = [*_summary_row(run, directory), *(read(run) for read in extras.values())]
            table.writerow(map(spreadsheet_text, row))
    done = [run for run in runs if not run.error]
    with write_atomically(directory / "tables.md") as stream:
        stream.write(
            "# Distances\n\nThe closest NSG over all seeds. "
            "A star marks the best perturbation for each graph and distance.\n\n"
            f"{_markdown(_distance_rows(done))}\n"
            "# Indices\n\nThe network, and its closest NSG under each distance. "
            "A star marks the NSG that comes nearest in each column.\n\n"
            f"{_markdown(_index_rows(done))}"
        )


def _summary_row(run: Run, directory: Path) -> list[object]:
    labels = [run.graph, run.distance, run.perturbation, run.seed]
    if run.nsg is None or run.path is None:
        return [*labels, "", "", "", "failed", run.error, ""]
    file = run.path.relative_to(directory).as_posix()
    return [*labels, list(run.nsg.cells), run.nsg.isolated, run.value, "ok", "", file]


def _distance_rows(runs: Sequence[Run]) -> Iterator[list[str]]:
    bounded = any(run.lower_bound is not None for run in runs)
    yield [
        "Graph",
        "Distance",
        "Perturbation",
        "Best",
        "Median",
        "Cells",
        *["Lower bound"] * bounded,
    ]
    for rivals in _groups(runs, lambda run: (run.graph, run.distance)):
        groups = _groups(rivals, lambda run: run.perturbation)
        winners = [min(seeds, key=_value) for seeds in groups]
        for seeds, best, star in zip(groups, winners, _stars(map(_value, winners)), strict=True):
            assert best.nsg
            labels = map(_escaped, (best.graph, best.distance, best.perturbation))
            middle = median(map(_value, seeds))
            row = [*labels, _number(best.value) + star, _number(middle), cells_text(best.nsg)]
            bounds = [run.lower_bound for run in seeds if run.lower_bound is not None]
            yield row + [_number(max(bounds, default=None))] * bounded


def _index_rows(runs: Sequence[Run]) -> Iterator[list[str]]:
    names = list(runs[0].indices) if runs else []
    yield ["Graph", "Row", "Edges", *map(_escaped, names)]
    for on_graph in _groups(runs, lambda run: run.graph):
        winners = [min(rivals, key=_value) for rivals in _groups(on_graph, lambda r: r.distance)]
        first, graph = winners[0], _escaped(winners[0].graph)
        assert first.network
        edges = [run.nsg.n_edges for run in winners if run.nsg]
        stars = _stars(abs(count - first.network.n_edges) for count in edges)
        columns = [[f"{count}{star}" for count, star in zip(edges, stars, strict=True)]]
        for name in names:
            pairs = [run.indices[name] for run in winners]
            stars = _stars(abs(pair.relative_error) for pair in pairs)
            columns.append([f"{pair.nsg}{star}" for pair, star in zip(pairs, stars, strict=True)])
        own = (str(first.indices[name].network) for name in names)
        yield [graph, "original", str(first.network.n_edges), *own]
        for run, *values in zip(winners, *columns, strict=True):
            yield [graph, _escaped(run.distance), *values]


def _groups(runs: Iterable[Run], key: Callable[[Run], object]) -> list[list[Run]]:
    return [list(group) for _, group in groupby(runs, key)]


def _value(run: Run) -> float:
    return math.inf if run.value is None else run.value


def _number(value: float | None) -> str:
    return "" if value is None else number_text(value)


def _stars(values: Iterable[float]) -> list[str]:
    """Mark the least finite values."""
    scores = list(values)
    least = min(filter(math.isfinite, scores), default=math.nan)
    return [_STAR if math.isclose(score, least, rel_tol=1e-12) else "" for score in scores]


def _escaped(text: str) -> str:
    """Keep a user's text from being read as Markdown or HTML."""
    markup = r"[\\`*\[\]|~$!]|(?<![^\W_])_|_(?![^\W_])"
    text = re.sub(markup, r"\\\g<0>", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _markdown(rows: Iterable[list[str]]) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *body))
