"""The arguments that several commands share, and reading the graphs that they name."""

import functools
import inspect
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import attrs
import typer

from nsgkit import formats
from nsgkit.formats import FORMATS
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.samples import EXAMPLE_NAMES, example_graph
from nsgkit.reading.tally import Decisions
from nsgkit.runtime import note
from nsgkit.strategies.registry import current_registry
from nsgkit.support.errors import ConfigError, FormatError

if TYPE_CHECKING:
    from nsgkit.formats.inspection import Inspection

_PLAIN_OPTIONS = ("format", "sheet", "columns", "header", "delimiter", "encoding")
_RULES = ("two_mode", "weight", "min_weight")
_NEGATIONS = {"header": ["--no-header"], "two_mode": ["--one-mode"]}

GraphArgument = Annotated[
    str | None,
    typer.Argument(
        metavar="GRAPH", help=f"A file, - for standard input, or: {', '.join(EXAMPLE_NAMES)}."
    ),
]
_GraphArguments = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="Files, - for standard input, or examples.")
]
Format = Annotated[
    str | None,
    typer.Option("--format", help=f"The file's format, if not detected: {', '.join(FORMATS)}."),
]
Columns = Annotated[
    str | None,
    typer.Option(
        metavar="A,B", help="An edge list's two columns, by name or from 1. A+B,C joins A and B."
    ),
]
Drop = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Leave out a table's column, row or vertex. Repeatable."),
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="COLUMN=VALUE", help="Keep only a table's rows with this. Repeatable."),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")]
Header = Annotated[bool | None, typer.Option(help="Whether a table's first row names its columns.")]
Delimiter = Annotated[str | None, typer.Option(help="What separates a table's columns.")]
Encoding = Annotated[str | None, typer.Option(help="The file's text encoding, such as cp1252.")]
Which = Annotated[
    int | None, typer.Option("--graph", metavar="N", help="Which graph of a file, from 0.")
]
LargestComponent = Annotated[
    bool, typer.Option("--largest-component", help="Keep only the largest component.")
]
Plugins = Annotated[
    list[Path] | None, typer.Option("--plugin", help="Load a plugin file. Repeatable.")
]
IndexNames = Annotated[
    list[str] | None, typer.Option("--index", help="An index; by default, all. Repeatable.")
]
Exact = Annotated[bool, typer.Option("--exact", help="Compute indices exactly, however slowly.")]
Estimated = Annotated[bool, typer.Option("--estimate", help="Estimate indices, with intervals.")]
Accuracy = Annotated[
    float | None, typer.Option(help="The relative half-width that estimates aim at.")
]
Threads = Annotated[int | None, typer.Option(help="The most threads to use; by default, all.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def load_plugins(files: list[Path] | None) -> None:
    """Register the plugins that `--plugin` names."""
    for file in files or ():
        current_registry().load_file(file)


def check_one_format(as_json: bool, as_csv: bool) -> None:
    """Refuse `--json` together with `--csv`."""
    if as_json and as_csv:
        raise ConfigError("Give --json or --csv, not both.")


def measuring(exact: bool, estimate: bool, accuracy: float | None) -> dict[str, Any]:
    """Return the options of `measure_indices` that the flags ask for."""
    if exact and estimate:
        raise ConfigError("Give --exact or --estimate, not both.")
    options: dict[str, Any] = {"method": "auto"}
    if exact or estimate:
        options["method"] = "exact" if exact else "estimate"
    if accuracy is not None:
        options["accuracy"] = accuracy
    return options


@attrs.frozen
class Source:
    """GRAPH, and the flags that say how to read it. `reading` makes each field a flag."""

    name: str | None
    format: Format = None
    columns: Columns = None
    header: Header = None
    delimiter: Delimiter = None
    encoding: Encoding = None
    graph: Which = None
    largest_component: LargestComponent = False
    two_mode: Annotated[
        bool | None,
        typer.Option(
            "--two-mode/--one-mode", help="Whether rows and columns are two kinds of vertex."
        ),
    ] = None
    weight: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column or attribute of the weights.")
    ] = None
    min_weight: Annotated[float | None, typer.Option(help="Leave out lighter edges.")] = None
    no_weight: Annotated[
        bool, typer.Option("--no-weight", help="Ignore weights: keep a listed edge of weight 0.")
    ] = False
    drop: Drop = None
    where: Where = None
    sheet: Sheet = None

    def graphs(self, several: bool) -> Iterator[Graph]:
        """Yield the graphs. Unless `several` are welcome, a file of many must have one picked."""
        for graph in self._read(several and self.graph is None):
            yield graph.largest_component() if self.largest_component else graph

    def arguments(self) -> Iterator[str]:
        """Yield the arguments that would read the same graph again."""
        yield str(self.name)
        for key, value in attrs.asdict(self).items():
            flag = key.replace("_", "-")
            if value is True:
                yield f"--{flag}"
            elif value is False:
                yield from _NEGATIONS.get(key, ())
            elif isinstance(value, list | tuple):
                yield from (f"--{flag}={each}" for each in value)
            elif value is not None and key != "name":
                yield f"--{flag}={value}"

    def inspected(self) -> "Inspection":
        """Read the graph, and tell how."""
        from nsgkit.formats.inspection import Inspection, inspect_file

        if self._is_example():
            graph = self._example()
            return Inspection(Decisions(format="example"), {}, [], graph, None)
        return inspect_file(str(self.name), index=self.graph, **self._options())

    def _read(self, several: bool) -> Iterable[Graph]:
        if self._is_example():
            return [self._example()]
        if several:
            return formats.read_graphs(str(self.name), **self._options())
        return [formats.read_graph(self.name, index=self.graph, **self._options())]

    def _is_example(self) -> bool:
        """Tell an example from a file, which goes first, and refuse what is neither."""
        examples = ", ".join(EXAMPLE_NAMES)
        if self.name is None:
            raise ConfigError(f"Give a graph: a file, - or one of {examples}.")
        if self.name == "-" or _exists(self.name):
            return False
        if self.name not in EXAMPLE_NAMES:
            raise FormatError(f"There is no file {self.name}. The examples are {examples}.")
        return True

    def _example(self) -> Graph:
        for key in ("drop", "where", "sheet"):
            if getattr(self, key):
                raise ConfigError(f"--{key} is for tables, and {self.name} is an example.")
        for key in (*_PLAIN_OPTIONS, "graph"):
            if getattr(self, key) is not None:
                note(f"--{key} is for files, so it has no effect on the example {self.name}.")
        return Graph(example_graph(str(self.name)), **{key: getattr(self, key) for key in _RULES})

    def _options(self) -> dict[str, Any]:
        """Return the options of `read_graphs`."""
        if self.no_weight and self.weight is not None:
            raise ConfigError("Give --weight or --no-weight, not both.")
        options = {key: getattr(self, key) for key in (*_PLAIN_OPTIONS, *_RULES)}
        options["drop"] = self.drop or None
        options["where"] = _conditions(self.where or ()) or None
        if self.no_weight:
            options["weight"] = False
        return options


def _conditions(flags: Iterable[str]) -> dict[str, list[str]]:
    """Return what the `--where` flags ask for. Several for one column are alternatives."""
    conditions: dict[str, list[str]] = {}
    for flag in flags:
        column, equals, value = flag.partition("=")
        if not (column and equals):
            raise ConfigError(f"--where takes COLUMN=VALUE, such as site=heath, not {flag!r}.")
        conditions.setdefault(column.strip(), []).append(value.strip())
    return conditions


def reading(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command GRAPH and the reading flags in place of its first parameter, a `Source`.

    If that is a `list[Source]`, the command takes several files, which share the flags.
    """
    first, *own = inspect.signature(command).parameters.values()
    several = first.annotation == list[Source]
    _, *flags = inspect.signature(Source).parameters.values()
    argument = first.replace(
        annotation=_GraphArguments if several else GraphArgument,
        default=first.empty if several else None,
    )

    @functools.wraps(command)
    def run(**given: Any) -> None:
        names = given.pop(first.name)
        how = [given.pop(flag.name) for flag in flags]
        if several:
            command([Source(name, *how) for name in names], **given)
        else:
            command(Source(names, *how), **given)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (argument, *own, *flags)]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _exists(source: str) -> bool:
    try:
        return Path(source).exists() and not (source in EXAMPLE_NAMES and Path(source).is_dir())
    except OSError:  # Let the reader name the cause.
        return True
