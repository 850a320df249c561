"""The `extremal` command."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, cast

import typer

from nsgkit.annealing.config import key_and_value, name_or_table
from nsgkit.cli import inputs
from nsgkit.cli.console import progress_bar
from nsgkit.cli.extremal_table import print_extrema
from nsgkit.cli.sizes import Size, sizes_to_search
from nsgkit.extrema import search
from nsgkit.extrema.result import Extremum
from nsgkit.runtime import report_progress, silence_progress
from nsgkit.strategies import Index
from nsgkit.strategies.registry import current_registry
from nsgkit.support.words import vertices


def extremal(
    index: Annotated[str, typer.Argument(help="An index that `nsgkit plugins` lists.")],
    orders: Annotated[
        str,
        typer.Option("--vertices", metavar="N[:N]", help="The order, or a range such as 10:80."),
    ],
    edges: Annotated[
        str | None,
        typer.Option(
            metavar="M[:M]", help="The size or a range, as 27, 20:30 or n+3. Default: any."
        ),
    ] = None,
    smallest: Annotated[bool, typer.Option("--min", help="Find the smallest value.")] = False,
    allow_isolated: Annotated[
        bool, typer.Option("--allow-isolated", help="Search disconnected NSGs as well.")
    ] = False,
    option: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="The index's, as alpha=-1.")
    ] = None,
    method: Annotated[str, typer.Option(help="auto, enumerate or anneal.")] = "auto",
    perturbation: Annotated[str | None, typer.Option(help="How to propose the next NSG.")] = None,
    schedule: Annotated[str | None, typer.Option(help="The steps, and their temperatures.")] = None,
    effort: Annotated[float, typer.Option(help="A factor on the steps of annealing.")] = 1.0,
    seed: Annotated[int, typer.Option(help="The seed of the annealing.")] = 0,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for each search.")] = None,
    threads: inputs.Threads = None,
    as_json: inputs.Json = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, a row for each size.")] = False,
    plugin: inputs.Plugins = None,
) -> None:
    """Find the NSG with the largest or smallest value of an index."""
    inputs.load_plugins(plugin)
    inputs.check_one_format(as_json, as_csv)
    usage = "--option takes KEY=VALUE, as in alpha=-1"
    options = dict(key_and_value(text, usage) for text in option or ())
    connected = not allow_isolated
    search_at = partial(
        search.extremal,
        current_registry().create(Index, {**options, "name": index}),
        sense="min" if smallest else "max",
        connected=connected,
        method=cast(search.Method, method),
        perturbation=name_or_table(perturbation),
        schedule=name_or_table(schedule),
        effort=effort,
        seed=seed,
        time_limit=time_limit,
        threads=threads,
    )
    sizes = sizes_to_search(orders, edges, connected)
    is_range = ":" in orders or ":" in (edges or "")
    found: list[Extremum] = []
    try:
        with progress_bar():
            for best in _search_each(search_at, sizes):
                found.append(best)
                if best.stopped == "interrupted":
                    raise KeyboardInterrupt
    finally:  # Whatever ends a long table, its finished rows are kept.
        if found:
            print_extrema(found, as_json, as_csv, is_range)


def _search_each(search_at: Callable[..., Extremum], sizes: list[Size]) -> Iterator[Extremum]:
    """One search shows its own progress. Several show the table's."""
    if len(sizes) == 1:
        yield search_at(*sizes[0])
        return
    for done, size in enumerate(sizes):
        report_progress(f"Searching at {vertices(size.n_vertices)}", done / len(sizes))
        with silence_progress():
            best = search_at(*size)
        yield best
