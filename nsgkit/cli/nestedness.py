"""The `nestedness` command."""

import json
import sys
import textwrap
from collections.abc import Generator
from contextlib import closing, suppress
from itertools import chain, islice
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import attrs
import typer

import nsgkit
from nsgkit.cli import inputs
from nsgkit.cli.console import CsvPrinter, print_table, printable, progress_bar, say
from nsgkit.cli.outputs import Outputs
from nsgkit.graphs.samples import EXAMPLE_NAMES
from nsgkit.indices.evaluation import create_indices
from nsgkit.nesting import analysis
from nsgkit.nesting.result import Nestedness
from nsgkit.nesting.text import facts, measure_rows, reading
from nsgkit.runtime import limit_threads
from nsgkit.support.errors import ConfigError, NSGKitError
from nsgkit.support.words import counted

_FACTS = (
    *("file", "name", "two_mode", "rows", "columns", "vertices", "links"),
    *("edits", "added", "removed", "lower_bound", "optimal", "null", "samples", "seed"),
)
_PER_MEASURE = "value", "mean", "sd", "z", "p", "tail"


class _Outcome(NamedTuple):
    file: str
    found: Nestedness | None
    error: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.file,
            **(self.found.to_dict() if self.found else {"error": self.error}),
        }


_Outcomes = Generator[_Outcome, None, None]


@inputs.reading
def nestedness(
    sources: list[inputs.Source],
    measure: Annotated[
        list[str] | None,
        typer.Option("--measure", "--index", help="Any index, in place of the usual. Repeatable."),
    ] = None,
    null: Annotated[
        str, typer.Option(help="What the samples keep: all degrees, or only the density.")
    ] = "degrees",
    samples: Annotated[int, typer.Option(help="How many; 0 skips the null model.")] = 999,
    seed: Annotated[int, typer.Option(help="The seed of the samples and the search.")] = 0,
    effort: Annotated[float, typer.Option(help="Search this many times as long.")] = 1.0,
    prove: Annotated[bool, typer.Option("--prove", help="Try to prove the edits fewest.")] = False,
    time_limit: Annotated[float | None, typer.Option(help="Seconds to search at most.")] = None,
    threads: inputs.Threads = None,
    as_json: inputs.Json = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, a row for each file.")] = False,
    report: Annotated[Path | None, typer.Option(help="Write an HTML report.")] = None,
    export: Annotated[Path | None, typer.Option(help="Write the closest nested network.")] = None,
    edits: Annotated[Path | None, typer.Option(help="Write the edits as CSV.")] = None,
    plugin: inputs.Plugins = None,
) -> None:
    """Measure how nested networks are, and test whether that is more than chance."""
    inputs.load_plugins(plugin)
    inputs.check_one_format(as_json, as_csv)
    settings: dict[str, Any] = {"null": null, "samples": samples, "seed": seed}
    settings |= {"effort": effort, "prove": prove, "time_limit": time_limit}
    analysis.Settings(**settings)
    chosen = create_indices(measure) if measure else None
    files = [each for source in sources for each in _files_of(source)]
    several, outputs = files != sources[:1], Outputs(report=report, export=export, edits=edits)
    is_writing = any((report, export, edits))
    if several and is_writing:
        raise ConfigError("--report, --export and --edits take one network. Give one file.")
    outputs.check(keep=[files[0].name, *(plugin or ())])
    measures = chosen and list(chosen.values())
    outcomes = _outcomes(
        files, measures, settings, several_files=several, several_graphs=not is_writing
    )
    with limit_threads(threads):
        if as_csv:
            defaults = dict.fromkeys(chain(*analysis.DEFAULT_MEASURES.values()))
            outcomes = _as_csv(outcomes, list(chosen or defaults))
        else:
            outcomes = _as_json(outcomes, several) if as_json else _as_text(outcomes)
        failed = 0
        with closing(outcomes):
            for _, found, _ in outcomes:
                sys.stdout.flush()
                failed += found is None
                if found is not None:
                    _write(found, outputs)
                    if found.closest.stopped == "interrupted":
                        raise KeyboardInterrupt
    if failed:
        raise NSGKitError(f"{failed:,} of {counted(len(files), 'file')} could not be measured.")


def _files_of(source: inputs.Source) -> list[inputs.Source]:
    """A folder stands for the files in it."""
    with suppress(OSError):  # The reader will name the cause.
        if source.name and source.name not in ("-", *EXAMPLE_NAMES) and Path(source.name).is_dir():
            paths = sorted(Path(source.name).glob("[!.]*"))
            if names := [str(path) for path in paths if not path.is_dir()]:
                return [attrs.evolve(source, name=name) for name in names]
    return [source]


def _outcomes(
    files: list[inputs.Source],
    measures: Any,
    settings: dict[str, Any],
    *,
    several_files: bool,
    several_graphs: bool,
) -> _Outcomes:
    """Yield each network's findings. Among several files, a bad one yields its error instead."""
    for file in files:
        try:
            graphs = file.graphs(several_graphs)
            # Reading on to the end of a file of one graph brings out its notes before the work.
            for graph in chain(list(islice(graphs, 2)), graphs):
                with progress_bar():
                    found = analysis.nestedness(graph, measures, **settings)
                    _ = found.closest  # Search while the bar shows.
                yield _Outcome(str(file.name), found)
        except Exception as error:
            if not several_files:
                raise
            cause = str(error) if isinstance(error, NSGKitError) else repr(error)
            say(f"Skipped {cause if cause.startswith(str(file.name)) else f'{file.name}: {cause}'}")
            yield _Outcome(str(file.name), None, cause)


def _as_text(outcomes: _Outcomes) -> _Outcomes:
    gap = ""
    for outcome in outcomes:
        if found := outcome.found:
            print(gap, end="")
            print_table(facts(found))
            print()
            print_table(measure_rows(found), right=range(1, 6))
            for paragraph in reading(found):
                lines = textwrap.wrap(printable(paragraph), 96, break_on_hyphens=False)
                print("", *lines, sep="\n")
            gap = "\n\n"
        yield outcome


def _as_json(outcomes: _Outcomes, several: bool) -> _Outcomes:
    """Print one object, or a list that is closed even after Ctrl-C."""
    first = [] if several else list(islice(outcomes, 2))
    several = len(first) != 1
    print("[" if several else "", end="")
    try:
        for number, outcome in enumerate(chain(first, outcomes)):
            separator = ",\n" if number else ""
            print(separator + json.dumps(outcome.to_dict(), allow_nan=False), end="")
            yield outcome
    finally:
        print("]" if several else "")


def _as_csv(outcomes: _Outcomes, names: list[str]) -> _Outcomes:
    table = CsvPrinter()
    keys = [(name, key) for name in names for key in _PER_MEASURE]
    titles = [name if key == "value" else f"{name}_{key}" for name, key in keys]
    for number, outcome in enumerate(outcomes):
        if not number:
            table.writerow([*_FACTS, *titles, "notes", "error"])
        fields = outcome.to_dict()
        numbers = (fields.get("measures", {}).get(name, {}).get(key) for name, key in keys)
        remarks = " ".join(fields.get("notes", ())), outcome.error
        table.writerow([*map(fields.get, _FACTS), *numbers, *remarks])
        yield outcome


def _write(found: Nestedness, outputs: Outputs) -> None:
    outputs.write_each(
        report=lambda path: nsgkit.write_report(found, path),
        export=lambda path: nsgkit.write_graph(found.nested, path),
        edits=found.write_edits,
    )
