"""A study's summary, and its two tables in the manner of the paper."""

import csv
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from statistics import median

from nsgkit.results.display import cells_text, number_text
from nsgkit.study.records import Run, skipped
from nsgkit.study.setups import Setup, legend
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
_STAR = r" \*"
_ROUNDING = 1e-12  # Values that differ by a smaller part share a star.
# What Markdown reads as markup. An underscore inside a word is none.
_MARKUP = re.compile(r"[\\`*\[\]|~$!]|(?<![^\W_])_|_(?![^\W_])")


def write_tables(
    directory: Path, runs: Sequence[Run], *, setups: Sequence[Setup], chosen: Sequence[str]
) -> None:
    """Write summary.csv and tables.md. Neither depends on how or when the runs were done.

    `chosen` names the settings that the user gave.
    """
    with write_atomically(directory / "summary.csv") as stream:
        table = csv.writer(stream, lineterminator="\n")
        for row in _summary_rows(runs, directory, chosen):
            table.writerow(map(spreadsheet_text, row))
    done = [run for run in runs if not run.error]
    with write_atomically(directory / "tables.md") as stream:
        stream.write("\n".join(_sections(done, setups)))


def _summary_rows(
    runs: Sequence[Run], directory: Path, chosen: Sequence[str]
) -> Iterator[list[object]]:
    """A further column is there only if some run has something to say in it."""
    extras = [_extras(run, chosen) for run in runs]
    columns = [name for name in extras[0] if any(each[name] != "" for each in extras)]
    yield [*_SUMMARY, *columns]
    for run, extra in zip(runs, extras, strict=True):
        labels = [run.graph, run.distance, run.perturbation, run.seed]
        yield [*labels, *_ending(run, directory), *(extra[name] for name in columns)]


def _extras(run: Run, chosen: Sequence[str]) -> dict[str, object]:
    return {
        "lower_bound": "" if run.lower_bound is None else run.lower_bound,
        "skipped_indices": " ".join(skipped(run.indices)),
        "stopped": run.stopped or "",
        "unused": " ".join(name for name in chosen if name in run.unused),
    }


def _ending(run: Run, directory: Path) -> list[object]:
    if run.nsg is None or run.path is None:
        return ["", "", "", "failed", run.error, ""]
    file = run.path.relative_to(directory).as_posix()
    return [list(run.nsg.cells), run.nsg.isolated, run.value, "ok", "", file]


def _sections(runs: Sequence[Run], setups: Sequence[Setup]) -> Iterator[str]:
    yield _section(
        "Distances",
        "The closest NSG over all seeds. "
        "A star marks the best perturbation for each graph and distance.",
        _distance_rows(runs),
    )
    yield _section(
        "Indices",
        "The network, and its closest NSG under each distance. "
        "A star marks the NSG that comes nearest in each column.",
        _index_rows(runs),
    )
    labels = [
        [kind, _escaped(label), _escaped(json.dumps(config, ensure_ascii=False))]
        for kind, label, config in legend(setups)
    ]
    if labels:
        header = ["Kind", "Label", "Configuration"]
        yield _section("Strategies", "What the labels above stand for.", [header, *labels])


def _distance_rows(runs: Sequence[Run]) -> Iterator[list[str]]:
    is_bounded = any(run.lower_bound is not None for run in runs)
    header = ["Graph", "Distance", "Perturbation", "Best", "Median", "Cells"]
    yield [*header, "Lower bound"] if is_bounded else header
    for rivals in _groups(runs, lambda run: (run.graph, run.distance)):
        groups = _groups(rivals, _perturbation_used)
        stars = _stars(map(_score_of_perturbation, groups))
        for seeds, star in zip(groups, stars, strict=True):
            row = _distance_row(seeds, star)
            yield [*row, _highest_bound(seeds)] if is_bounded else row


def _perturbation_used(run: Run) -> str | None:
    return None if "perturbation" in run.unused else run.perturbation


def _score_of_perturbation(seeds: Sequence[Run]) -> float:
    """One that took no part has no score."""
    return min(map(_value, seeds)) if _perturbation_used(seeds[0]) else math.nan


def _distance_row(seeds: Sequence[Run], star: str) -> list[str]:
    best = min(seeds, key=_value)
    assert best.nsg
    labels = [best.graph, best.distance, _perturbation_used(best) or "(not used)"]
    return [
        *map(_escaped, labels),
        number_text(_value(best)) + star,
        number_text(median(map(_value, seeds))),
        cells_text(best.nsg),
    ]


def _highest_bound(runs: Sequence[Run]) -> str:
    bounds = [run.lower_bound for run in runs if run.lower_bound is not None]
    return number_text(max(bounds)) if bounds else ""


def _index_rows(runs: Sequence[Run]) -> Iterator[list[str]]:
    names = list(runs[0].indices) if runs else []
    yield ["Graph", "Row", "Edges", *map(_escaped, names)]
    for on_graph in _groups(runs, lambda run: run.graph):
        first = on_graph[0]
        assert first.network
        graph = _escaped(first.graph)
        of_network = [str(first.indices[name].network) for name in names]
        yield [graph, "original", str(first.network.n_edges), *of_network]

        by_distance = _groups(on_graph, lambda run: run.distance)
        winners = [min(rivals, key=_value) for rivals in by_distance]
        columns = [_edges_column(winners, first.network.n_edges)]
        columns += [_index_column(winners, name) for name in names]
        for run, *values in zip(winners, *columns, strict=True):
            yield [graph, _escaped(run.distance), *values]


def _edges_column(runs: Sequence[Run], of_network: int) -> list[str]:
    counts = [run.nsg.n_edges for run in runs if run.nsg]
    stars = _stars(abs(count - of_network) for count in counts)
    return [f"{count}{star}" for count, star in zip(counts, stars, strict=True)]


def _index_column(runs: Sequence[Run], name: str) -> list[str]:
    pairs = [run.indices[name] for run in runs]
    stars = _stars(abs(pair.relative_error) for pair in pairs)
    return [f"{pair.nsg}{star}" for pair, star in zip(pairs, stars, strict=True)]


def _groups(runs: Iterable[Run], key: Callable[[Run], object]) -> list[list[Run]]:
    groups: dict[object, list[Run]] = {}
    for run in runs:
        groups.setdefault(key(run), []).append(run)
    return list(groups.values())


def _value(run: Run) -> float:
    return math.inf if run.value is None else run.value


def _stars(values: Iterable[float]) -> list[str]:
    """Mark the least finite values."""
    scores = list(values)
    least = min(filter(math.isfinite, scores), default=math.nan)
    return [_STAR if math.isclose(score, least, rel_tol=_ROUNDING) else "" for score in scores]


def _escaped(text: str) -> str:
    """Keep a user's text from being read as Markdown or HTML."""
    text = _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _section(title: str, caption: str, rows: Iterable[list[str]]) -> str:
    header, *body = rows
    rule = ["---"] * len(header)
    table = "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))
    return f"# {title}\n\n{caption}\n\n{table}"
