"""The commands, and the options that come before one."""

from collections.abc import Container
from importlib import import_module
from typing import Annotated

import typer

from nsgkit.cli import version

# Each command is the function of its name in the module of its name, which is imported only when
# the command runs. The summaries are for `nsgkit --help`.
COMMANDS = {
    "fit": "Find the NSG closest to a network, and compare their indices.",
    "nestedness": "Measure how nested networks are, and compare with chance.",
    "modules": "Find nested modules: several NSGs that stand in for a network.",
    "extremal": "Find the NSG with the largest or smallest value of an index.",
    "indices": "Compute the indices of a network, of many, or of an NSG.",
    "inspect": "Show how a file is read, and the flags that repeat or change that.",
    "report": "Turn a saved result into one self-contained HTML page.",
    "study": "Run every combination of graphs, settings and seeds.",
    "plugins": "List the strategies that can be used by name.",
    "compile": "Compile and cache every kernel now, for an image or a cluster.",
}


def application(loading: Container[str]) -> typer.Typer:
    """Return an application that lists every command, and can run those in `loading`."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name, summary in COMMANDS.items():
        add = app.command(name, short_help=summary)
        if name in loading:
            from nsgkit.cli.console import command

            add(command(getattr(import_module(f"nsgkit.cli.{name}"), name)))
        else:
            add(lambda: None)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(version())
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Find the nested split graph (NSG) closest to a network, and how good a stand-in it is."""
