"""The `fit` command."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import attrs
import tomli_w
import typer

from nsgkit.annealing.annealer import Annealer
from nsgkit.annealing.config import (
    key_and_value,
    name_or_table,
    read_config,
    toml_value,
    with_preset,
)
from nsgkit.annealing.settings import MOST_ENUMERATED
from nsgkit.cli import inputs
from nsgkit.cli.console import print_table, progress_bar, say
from nsgkit.cli.ending import raise_any_failure
from nsgkit.cli.outputs import AssignmentFile, ExportFile, Outputs
from nsgkit.cli.rehearsals import rehearsing_fit
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import measure_indices
from nsgkit.results import Result, display
from nsgkit.runtime import limit_threads
from nsgkit.support.errors import ConfigError

_Name = str | None
_File = Path | None

# After an interruption, a network with more vertices and edges than this gets a brief result.
_QUICK_SIZE = 5000


@inputs.reading
def fit(
    source: inputs.Source,
    distance: Annotated[_Name, typer.Option(help="What to minimise; by default, spectral.")] = None,
    perturbation: Annotated[_Name, typer.Option(help="How to propose the next NSG.")] = None,
    schedule: Annotated[_Name, typer.Option(help="The steps, and their temperatures.")] = None,
    preset: Annotated[_Name, typer.Option(help="default, or paper for the paper's method.")] = None,
    config: Annotated[_File, typer.Option(help="A TOML or JSON file of settings.")] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Any setting, as in schedule.steps=5000."),
    ] = None,
    effort: Annotated[float | None, typer.Option(help="Anneal this many times as long.")] = None,
    allow_isolated: Annotated[
        bool, typer.Option("--allow-isolated", help="Let the NSG have isolated vertices.")
    ] = False,
    edges: Annotated[
        str | None,
        typer.Option(
            "--edges",
            "--n-edges",
            metavar="M[:M]",
            help="The NSG's edges: 250, a range as 240:266, or network for as many as it has.",
        ),
    ] = None,
    max_cells: Annotated[int | None, typer.Option(help="The most cells in the NSG.")] = None,
    start: Annotated[_Name, typer.Option(help="suggested, random, or a result file.")] = None,
    exhaustive: Annotated[
        bool, typer.Option("--exhaustive", help="Try every NSG, which proves the optimum.")
    ] = False,
    prove: Annotated[
        bool, typer.Option("--prove", help="Go on until the lower bound meets the answer.")
    ] = False,
    time_limit: Annotated[float | None, typer.Option(help="Seconds to search at most.")] = None,
    target: Annotated[float | None, typer.Option(help="Stop at this distance.")] = None,
    patience: Annotated[
        int | None, typer.Option(help="Stop a chain after so many steps with no closer NSG.")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="Reproduces a run.")] = None,
    threads: inputs.Threads = None,
    show_config: Annotated[
        bool, typer.Option("--show-config", help="Print the settings as TOML, and stop.")
    ] = False,
    index: inputs.IndexNames = None,
    exact: inputs.Exact = False,
    estimate: inputs.Estimated = False,
    accuracy: inputs.Accuracy = None,
    no_indices: Annotated[bool, typer.Option("--no-indices", help="Compare no indices.")] = False,
    brief: Annotated[
        bool, typer.Option("--brief", help="Leave out the indices and the spectrum, to save time.")
    ] = False,
    as_json: inputs.Json = False,
    output: Annotated[_File, typer.Option("--output", "-o", help="Save the result file.")] = None,
    report: Annotated[_File, typer.Option(help="Write an HTML report.")] = None,
    export: ExportFile = None,
    assignment: AssignmentFile = None,
    edits: Annotated[_File, typer.Option(help="Write the edges to add and remove as CSV.")] = None,
    plugin: inputs.Plugins = None,
) -> None:
    """Find the NSG closest to a network, and compare their indices."""
    inputs.load_plugins(plugin)
    flags = {
        "preset": preset,
        "distance": name_or_table(distance),
        "perturbation": name_or_table(perturbation),
        "schedule": name_or_table(schedule),
        "n_edges": _edges(edges),
        "max_cells": max_cells,
        "start": start,
        "target": target,
        "patience": patience,
        "effort": effort,
        "connected": False if allow_isolated else None,
        "exhaustive": MOST_ENUMERATED if exhaustive else None,
        "prove": prove or None,
        "time_limit": time_limit,
        "threads": threads,
    }
    annealer = _annealer(config, flags, changes or [])
    if show_config:
        seeded = {} if seed is None else {"seed": seed}
        print(tomli_w.dumps(annealer.to_config() | seeded), end="")
        return

    # Whatever can be wrong with the options is found now, not after the run.
    names = [] if no_indices else index
    measuring = inputs.measuring(exact, estimate, accuracy)
    measure_indices(NSG([1, 1]), index or [], **measuring)
    outputs = Outputs(
        result=output, report=report, export=export, assignment=assignment, edits=edits
    )
    outputs.check(keep=[source.name, config, *(plugin or ())])

    with progress_bar(), limit_threads(annealer.threads):
        (network,) = source.graphs(several=False)
        if exhaustive and network.n_vertices > MOST_ENUMERATED:
            raise ConfigError(
                f"--exhaustive takes at most {MOST_ENUMERATED} vertices, as each one doubles the "
                f"work, and this graph has {network.n_vertices:,}. Raise --effort instead."
            )
        loaded = (f"--plugin={file}" for file in plugin or ())
        with rehearsing_fit(annealer, network):
            result = annealer.run(network, seed)
        result = attrs.evolve(result, arguments=(*source.arguments(), *loaded))
        interrupted = result.stopped == "interrupted"
        failure = None
        if brief or (interrupted and network.n_vertices + network.n_edges > _QUICK_SIZE):
            result = result.brief()
        else:
            result, failure = _completed(result, outputs, names, measuring)
    try:
        _print_result(result, as_json)
    finally:
        with progress_bar(), limit_threads(annealer.threads):
            outputs.write(result, rescue=True)
    raise_any_failure(result, failure, has_named_indices=bool(index))


def _edges(text: str | None) -> Any:
    if text is None:
        return None
    ends = [toml_value(end.strip()) for end in text.split(":")]
    return ends[0] if len(ends) == 1 else ends


def _annealer(file: Path | None, flags: Mapping[str, Any], changes: list[str]) -> Annealer:
    """Layer the settings: a preset, then a file, then flags, then --set."""
    settings = {"preset": "default"} if file is None else read_config(file)
    given = {key: value for key, value in flags.items() if value is not None}
    settings = with_preset(settings | given)
    for change in changes:
        path, value = key_and_value(change, "--set takes KEY=VALUE, such as restarts=4")
        key, *options = path.split(".")
        before = settings.get(key, Annealer().to_config().get(key))
        settings[key] = _with_option(before, options, value)
    return Annealer(**settings)


def _with_option(strategy: Any, path: list[str], value: Any) -> Any:
    """Set an option of a strategy or, with a longer path, of a strategy among its options."""
    if not path:
        return value
    table = strategy if isinstance(strategy, dict) else {"name": strategy}
    return table | {path[0]: _with_option(table.get(path[0]), path[1:], value)}


def _completed(
    result: Result, outputs: Outputs, names: list[str] | None, measuring: Mapping[str, Any]
) -> tuple[Result, BaseException | None]:
    """Add the indices and the spectrum. If that fails, return the brief result with the error."""
    safe = result.brief()
    outputs.save_for_now(safe)
    try:
        compared = result.compare(names, **measuring)
        if outputs.result or outputs.report:
            _ = compared.portrait
    except (Exception, KeyboardInterrupt) as error:
        say("The indices and the spectrum are left out.")
        return safe, error
    return compared, None


def _print_result(result: Result, as_json: bool) -> None:
    if as_json:
        print(json.dumps(result.to_dict(), allow_nan=False), flush=True)
    else:
        print_table(display.facts(result))
        if result.indices:
            print()
            print_table([display.INDEX_HEADER, *display.index_rows(result)], right=(1, 3, 4))
        print(end="", flush=True)
    for remark in display.all_notes(result):
        say(f"Note: {remark}")
