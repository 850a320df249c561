"""The `study` command."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from nsgkit.cli import inputs
from nsgkit.cli.console import printable, progress_bar, say
from nsgkit.study import Run, Study
from nsgkit.study.executors import connect
from nsgkit.study.records import skipped
from nsgkit.support.words import counted


def study(
    file: Annotated[Path, typer.Argument(help="The study, in TOML or JSON.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The directory; by default, FILE's name + -results."),
    ] = None,
    jobs: Annotated[int, typer.Option(help="How many runs at once, each on a local core.")] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    plugin: inputs.Plugins = None,
) -> None:
    """Run every combination of graphs, distances, perturbations and seeds, or resume doing so."""
    inputs.load_plugins(plugin)
    plan = Study.from_config(file)
    directory = output or Path(f"{file.stem}-results")
    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        with progress_bar():
            runs = plan.run(directory, jobs=jobs, client=client)
    print(printable(f"{_tally(runs)}. See {directory / 'summary.csv'}"))
    lacking = [run for run in runs if skipped(run.indices)]
    if lacking:
        count = counted(len(lacking), "run")
        say(f"Note: An index has no value in {count}. Resuming tries it again.")
    if any(run.error for run in runs):
        raise typer.Exit(1)


def _tally(runs: list[Run]) -> str:
    failed = len([run for run in runs if run.error])
    resumed = len([run for run in runs if run.resumed])
    fresh = len(runs) - failed - resumed
    return f"{counted(len(runs), 'run')}: {fresh} done now, {resumed} done before, {failed} failed"
