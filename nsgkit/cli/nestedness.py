"""The `nestedness` command."""

import json
import sys
import textwrap
from collections.abc import Callable, Generator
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
from nsgkit.cli.plugins import require_working
from nsgkit.cli.rehearsals import rehearsing_nestedness
from nsgkit.graphs.graph import Graph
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
_PER_MEASURE = ("value", "mean", "sd", "z", "p", "tail")
_DEFAULT_COLUMNS = list(dict.fromkeys(chain(*analysis.DEFAULT_MEASURES.values())))
_LINE_WIDTH = 96


class _Outcome(NamedTuple):
    file: str
    found: Nestedness | None
    error: str = ""

    def to_dict(self) -> dict[str, Any]:
        if self.found is None:
            return {"file": self.file, "error": self.error}
        return {"file": self.file, **self.found.to_dict()}


_Outcomes = Generator[_Outcome, None, None]


@inputs.reading
def nestedness(
    sources: list[inputs.Source],
    measure: Annotated[
        list[str] | None,
        typer.Option("--measure", "--index", help="Any index, in place of the usual. Repeatable."),
    ] = None,
    null: Annotated[
        str, typer.Option(help="The null model: degrees, density, or a plugin's.")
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
    settings: dict[str, Any] = {
        "null": null,
        "samples": samples,
        "seed": seed,
        "effort": effort,
        "prove": prove,
        "time_limit": time_limit,
    }
    checked = analysis.Settings(**settings)  # A bad setting is refused before any file is read.
    chosen = create_indices(measure) if measure else {}
    files = [each for source in sources for each in _files_of(source)]
    is_batch = files != sources[:1]  # A folder is one, even if it holds a single file.
    is_writing = any((report, export, edits))
    if is_batch and is_writing:
        raise ConfigError("--report, --export and --edits take one network. Give one file.")
    outputs = Outputs(report=report, export=export, edits=edits)
    outputs.check(keep=[files[0].name, *(plugin or ())])

    def analyse(graph: Graph) -> Nestedness:
        measures = list(chosen.values())
        with rehearsing_nestedness(graph, measures, checked.null):
            return analysis.nestedness(graph, measures or None, **settings)

    outcomes = _outcomes(files, analyse, is_batch=is_batch, several_graphs=not is_writing)
    if as_csv:
        outcomes = _as_csv(outcomes, list(chosen) or _DEFAULT_COLUMNS)
    elif as_json:
        outcomes = _as_json(outcomes, is_batch)
    else:
        outcomes = _as_text(outcomes)
    with limit_threads(threads), closing(outcomes):
        _carry_out(outcomes, outputs, len(files))


def _carry_out(outcomes: _Outcomes, outputs: Outputs, n_files: int) -> None:
    """Work through the networks, and only then raise an error for those that went wrong."""
    n_skipped = 0
    broken_measures = []
    for outcome in outcomes:
        sys.stdout.flush()
        found = outcome.found
        if found is None:
            n_skipped += 1
            continue
        _write(found, outputs)
        if found.closest.stopped == "interrupted":
            raise KeyboardInterrupt
        broken_measures += [name for name, test in found.measures.items() if test.failed]
    if n_skipped:
        raise NSGKitError(f"{n_skipped:,} of {counted(n_files, 'file')} could not be measured.")
    require_working(broken_measures)


def _files_of(source: inputs.Source) -> list[inputs.Source]:
    """A folder stands for the files in it."""
    if not source.name or source.name in ("-", *EXAMPLE_NAMES):
        return [source]
    names = []
    with suppress(OSError):  # The reader will name the cause.
        if Path(source.name).is_dir():
            paths = sorted(Path(source.name).glob("[!.]*"))
            names = [str(path) for path in paths if not path.is_dir()]
    return [attrs.evolve(source, name=name) for name in names] or [source]


def _outcomes(
    files: list[inputs.Source],
    analyse: Callable[[Graph], Nestedness],
    *,
    is_batch: bool,
    several_graphs: bool,
) -> _Outcomes:
    """Yield each network's findings. In a batch, a bad file yields its error instead."""
    for file in files:
        name = str(file.name)
        try:
            graphs = file.graphs(several_graphs)
            # Reading on to the end of a file of one graph brings out its notes before the work.
            for graph in chain(list(islice(graphs, 2)), graphs):
                with progress_bar():
                    found = analyse(graph)
                    _ = found.closest  # Search while the bar shows.
                yield _Outcome(name, found)
        except Exception as error:
            if not is_batch:
                raise
            cause = str(error) if isinstance(error, NSGKitError) else repr(error)
            say(f"Skipped {cause}" if cause.startswith(name) else f"Skipped {name}: {cause}")
            yield _Outcome(name, None, cause)


# Each of these prints the outcomes as they come, and passes them on.


def _as_text(outcomes: _Outcomes) -> _Outcomes:
    gap = ""
    for outcome in outcomes:
        if outcome.found is not None:
            print(gap, end="")
            _print_summary(outcome.found)
            gap = "\n\n"
        yield outcome


def _as_json(outcomes: _Outcomes, is_batch: bool) -> _Outcomes:
    """Print one object, or a list that is closed even after Ctrl-C."""
    first = [] if is_batch else list(islice(outcomes, 2))
    is_list = len(first) != 1
    print("[" if is_list else "", end="")
    try:
        for number, outcome in enumerate(chain(first, outcomes)):
            separator = ",\n" if number else ""
            print(separator + json.dumps(outcome.to_dict(), allow_nan=False), end="")
            yield outcome
    finally:
        print("]" if is_list else "")


def _as_csv(outcomes: _Outcomes, names: list[str]) -> _Outcomes:
    table = CsvPrinter()
    keys = [(name, key) for name in names for key in _PER_MEASURE]
    titles = [name if key == "value" else f"{name}_{key}" for name, key in keys]
    for number, outcome in enumerate(outcomes):
        if number == 0:
            table.writerow([*_FACTS, *titles, "notes", "error"])
        fields = outcome.to_dict()
        measures = fields.get("measures", {})
        numbers = [measures.get(name, {}).get(key) for name, key in keys]
        notes = " ".join(fields.get("notes", ()))
        table.writerow([*map(fields.get, _FACTS), *numbers, notes, outcome.error])
        yield outcome


def _print_summary(found: Nestedness) -> None:
    print_table(facts(found))
    print()
    print_table(measure_rows(found), right=range(1, 6))
    for paragraph in reading(found):
        lines = textwrap.wrap(printable(paragraph), _LINE_WIDTH, break_on_hyphens=False)
        print("", *lines, sep="\n")


def _write(found: Nestedness, outputs: Outputs) -> None:
    outputs.write_each(
        report=lambda path: nsgkit.write_report(found, path),
        export=lambda path: nsgkit.write_graph(found.nested, path),
        edits=found.write_edits,
    )
