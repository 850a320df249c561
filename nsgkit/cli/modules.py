"""The `modules` command."""

import json
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from nsgkit.annealing.config import name_or_table, read_config
from nsgkit.cli import inputs
from nsgkit.cli.console import print_table, progress_bar, say
from nsgkit.cli.ending import raise_any_failure
from nsgkit.cli.outputs import Outputs
from nsgkit.cli.report import write_modules
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import measure_indices
from nsgkit.modular import analysis, text
from nsgkit.modular.result import Modules
from nsgkit.modular.saved import load_saved
from nsgkit.results import display
from nsgkit.runtime import limit_threads
from nsgkit.support.errors import ConfigError

_File = Path | None

_MODULES_LISTED = 10


@inputs.reading
def modules(
    source: inputs.Source,
    removal_cost: Annotated[
        float | None, typer.Option(help="What removing an edge costs, where adding one costs 1.")
    ] = None,
    samples: Annotated[
        int | None, typer.Option(help="Test against so many random networks; by default, none.")
    ] = None,
    null: Annotated[str | None, typer.Option(help="Their null model; by default, degrees.")] = None,
    prove: Annotated[
        bool, typer.Option("--prove", help="Go on until the lower bound meets the answer.")
    ] = False,
    effort: Annotated[float | None, typer.Option(help="Search this many times as long.")] = None,
    restarts: Annotated[int | None, typer.Option(help="The number of chains.")] = None,
    schedule: Annotated[str | None, typer.Option(help="How to cool; by default, auto.")] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds to search at most.")] = None,
    target: Annotated[float | None, typer.Option(help="Stop at so few edits.")] = None,
    patience: Annotated[
        int | None, typer.Option(help="Stop a chain after so many steps without a gain.")
    ] = None,
    start: Annotated[_File, typer.Option(help="Saved modules, or a fit, to go on from.")] = None,
    config: Annotated[_File, typer.Option(help="A TOML or JSON file of settings.")] = None,
    seed: Annotated[int | None, typer.Option(help="Reproduces a run.")] = None,
    threads: inputs.Threads = None,
    index: inputs.IndexNames = None,
    exact: inputs.Exact = False,
    estimate: inputs.Estimated = False,
    accuracy: inputs.Accuracy = None,
    no_indices: Annotated[bool, typer.Option("--no-indices", help="Compare no indices.")] = False,
    as_json: inputs.Json = False,
    output: Annotated[_File, typer.Option("--output", "-o", help="Save the result file.")] = None,
    report: Annotated[_File, typer.Option(help="Write an HTML report.")] = None,
    members: Annotated[_File, typer.Option(help="Write each vertex's module as CSV.")] = None,
    edits: Annotated[_File, typer.Option(help="Write the edges to add and remove as CSV.")] = None,
    export: Annotated[_File, typer.Option(help="Write the modules as a graph file.")] = None,
    plugin: inputs.Plugins = None,
) -> None:
    """Find the fewest edits that leave only nested modules: NSGs, or chain graphs."""
    inputs.load_plugins(plugin)
    flags = {
        "removal_cost": removal_cost,
        "samples": samples,
        "null": name_or_table(null),
        "prove": prove or None,
        "effort": effort,
        "restarts": restarts,
        "schedule": name_or_table(schedule),
        "time_limit": time_limit,
        "target": target,
        "patience": patience,
        "threads": threads,
        "start": start,
        "seed": seed,
    }
    settings = {} if config is None else read_config(config)
    settings |= {key: value for key, value in flags.items() if value is not None}
    start = settings.pop("start", None)
    seed = settings.pop("seed", None)

    # Whatever can be wrong with the options is found now, not after the run.
    checked = analysis.checked_settings(settings)
    if not isinstance(start, str | Path | None):
        raise ConfigError(f"start must name saved modules or a saved fit, not {start!r:.60}.")
    measuring = inputs.measuring(exact, estimate, accuracy)
    measure_indices(NSG([1, 1]), index or [], **measuring)
    outputs = Outputs(result=output, report=report, assignment=members, edits=edits, export=export)
    outputs.check(keep=[source.name, config, start, *(plugin or ())])
    earlier = None if start is None else load_saved(start)

    with progress_bar(), limit_threads(checked.threads):
        (network,) = source.graphs(several=False)
        found = analysis.modules(network, start=earlier, seed=seed, **settings).compare([])
        more = [f"--plugin={file}" for file in plugin or ()]
        more += [f"--start={start}"] if start else []
        found = attrs.evolve(found, arguments=(*source.arguments(), *more))
        failure = None
        if not no_indices and found.stopped != "interrupted":
            outputs.save_for_now(found)
            found, failure = _with_indices(found, index, measuring)
    try:
        _print(found, as_json)
    finally:
        write_modules(found, outputs, rescue=True)
    raise_any_failure(found, failure, has_named_indices=bool(index))


def _with_indices(
    found: Modules, names: list[str] | None, measuring: dict[str, Any]
) -> tuple[Modules, BaseException | None]:
    """Compare the indices. If that fails, the modules are still worth having."""
    try:
        return found.compare(names, **measuring), None
    except (Exception, KeyboardInterrupt) as error:
        say("The indices are left out.")
        return found, error


def _print(found: Modules, as_json: bool) -> None:
    if as_json:
        print(json.dumps(found.to_dict(), allow_nan=False), flush=True)
    else:
        print_table(text.facts(found))
        if found.n_modules:
            print()
            print_table(text.module_table(found, _MODULES_LISTED), right=range(5))
        if found.n_modules > _MODULES_LISTED:
            print(f"... and {found.n_modules - _MODULES_LISTED:,} more, which --members writes.")
        if found.indices:
            print()
            print_table([text.INDEX_HEADER, *display.index_rows(found)], right=(1, 3, 4))
        print(end="", flush=True)
    for remark in display.all_notes(found):
        say(f"Note: {remark}")
