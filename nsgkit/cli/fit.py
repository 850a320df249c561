"""The `fit` command."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import attrs
import tomli_w
import typer

from nsgkit.annealing.annealer import Annealer
from nsgkit.annealing.config import key_and_value, read_config, with_preset
from nsgkit.annealing.settings import MOST_ENUMERATED
from nsgkit.cli import inputs
from nsgkit.cli.console import INTERRUPTED, print_table, progress_bar, say
from nsgkit.cli.outputs import AssignmentFile, ExportFile, Outputs
from nsgkit.cli.plugins import require_working
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import measure_indices
from nsgkit.results import Result, display, storage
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
    exhaustive: Annotated[
        bool, typer.Option("--exhaustive", help="Try every NSG, which proves the optimum.")
    ] = False,
    prove: Annotated[
        bool, typer.Option("--prove", help="Go on until the lower bound meets the answer.")
    ] = False,
    time_limit: Annotated[float | None, typer.Option(help="Seconds to search at most.")] = None,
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
        "distance": distance,
        "perturbation": perturbation,
        "effort": effort,
        "connected": False if allow_isolated else None,
        "exhaustive": MOST_ENUMERATED if exhaustive else None,
        "prove": prove or None,
        "time_limit": time_limit,
        "threads": threads,
    }
    annealer = _annealer(config, flags, changes or [])
    if show_config:
        print(tomli_w.dumps(annealer.to_config()), end="")
        return

    # Whatever can be wrong with the options is found now, not after the run.
    names, measuring = [] if no_indices else index, inputs.measuring(exact, estimate, accuracy)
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
        result = attrs.evolve(annealer.run(network, seed), arguments=(*source.arguments(), *loaded))
        interrupted = result.stopped == "interrupted"
        brief |= interrupted and network.n_vertices + network.n_edges > _QUICK_SIZE
        safe, failure = result.brief(), None
        if brief:
            result = safe
        else:
            outputs.save_for_now(safe)
            try:
                result = result.compare(names, **measuring)
                if output or report:
                    _ = result.portrait
            except (Exception, KeyboardInterrupt) as error:
                say("The indices and the spectrum are left out.")
                result, failure = safe, error
    try:
        _print_result(result, as_json)
    finally:
        with progress_bar(), limit_threads(annealer.threads):
            outputs.write(result, rescue=True)
    if failure:
        raise failure
    if interrupted:
        raise typer.Exit(INTERRUPTED)
    if index:
        pairs = result.indices.items()
        require_working(name for name, pair in pairs if pair.network.failed or pair.nsg.failed)


def _annealer(file: Path | None, flags: Mapping[str, Any], changes: list[str]) -> Annealer:
    """Layer the settings: a preset, then a file, then flags, then --set."""
    settings = {"preset": "default"} if file is None else read_config(file)
    settings = with_preset(settings | {k: v for k, v in flags.items() if v is not None})
    for change in changes:
        key, value = key_and_value(change, "--set takes KEY=VALUE, such as restarts=4")
        key, _, option = key.partition(".")
        if option:
            strategy = settings.get(key, Annealer().to_config().get(key))
            table = strategy if isinstance(strategy, dict) else {"name": strategy}
            value = table | {option: value}
        settings[key] = value
    return Annealer(**settings)


def _print_result(result: Result, as_json: bool) -> None:
    if as_json:
        print(json.dumps(storage.summary(result), allow_nan=False), flush=True)
    else:
        print_table(display.facts(result))
        if result.indices:
            print()
            print_table([display.INDEX_HEADER, *display.index_rows(result)], right=(1, 3, 4))
        print(end="", flush=True)
    for remark in display.all_notes(result):
        say(f"Note: {remark}")
