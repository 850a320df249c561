"""The `report` command."""

from pathlib import Path
from typing import Annotated

import typer

import nsgkit
from nsgkit.cli.outputs import ExportFile, Outputs
from nsgkit.modular.result import Modules
from nsgkit.modular.saved import load_saved


def report(
    result: Annotated[Path, typer.Argument(help="A result file, from fit, modules or a study.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The page; by default, RESULT as .html.")
    ] = None,
    export: ExportFile = None,
    assignment: Annotated[
        Path | None,
        typer.Option("--assignment", "--members", help="Write each vertex's place as CSV."),
    ] = None,
) -> None:
    """Turn a saved result into one self-contained HTML page."""
    loaded = load_saved(result)
    page = output or result.with_suffix(".html")
    outputs = Outputs(report=page, export=export, assignment=assignment)
    outputs.check(keep=[result])
    if isinstance(loaded, Modules):
        write_modules(loaded, outputs)
    else:
        outputs.write(loaded)
    print(page)


def write_modules(found: Modules, outputs: Outputs, *, rescue: bool = False) -> None:
    """Write nested modules. With `rescue`, a failure leaves them saved somewhere."""
    outputs.write_each(
        found if rescue else None,
        result=found.save,
        report=lambda path: nsgkit.write_report(found, path),
        assignment=found.write_members,
        export=lambda path: nsgkit.write_graph(found.to_graph(), path),
        edits=found.write_edits,
    )
