"""The `study` command."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from nsgkit.cli import inputs
from nsgkit.cli.console import printable, progress_bar, say
from nsgkit.study import Study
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
    plan, directory = Study.from_config(file), output or Path(f"{file.stem}-results")
    with ExitStack() as stack:
        client = stack.enter_context(connect(scheduler)) if scheduler else None
        with progress_bar():
            runs = plan.run(directory, jobs=jobs, client=client)
    failed, resumed = sum(bool(run.error) for run in runs), sum(run.resumed for run in runs)
    counts = f"{len(runs) - failed - resumed} done now, {resumed} done before, {failed} failed"
    print(printable(f"{counted(len(runs), 'run')}: {counts}. See {directory / 'summary.csv'}"))
    if lacking := sum(bool(skipped(run.indices)) for run in runs):
        say(f"Note: An index has no value in {counted(lacking, 'run')}. Resuming tries it again.")
    if failed:
        raise typer.Exit(1)
