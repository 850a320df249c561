"""The report of a fit."""

import shlex
from collections.abc import Callable
from typing import Any

import numpy as np
import tomli_w

from nsgkit import plot
from nsgkit.report.html import picture, write_page
from nsgkit.results import Result, display
from nsgkit.results.assignment import cell_kind, cells_by_degree
from nsgkit.strategies.arguments import plain
from nsgkit.support.files import PathLike

_CELLS_LISTED = 40
_LABELS_PER_CELL = 8


def write_fit(result: Result, path: PathLike) -> None:
    """Write one self-contained HTML page."""
    graph = result.arguments or ("GRAPH",)
    write_page(
        "fit.html",
        path,
        result=result,
        network=result.network,
        facts=display.facts(result),
        notes=display.all_notes(result),
        header=display.INDEX_HEADER,
        rows=display.index_rows(result),
        cells=_cell_rows(result),
        all_cells=display.cells_text(result.nsg, most=None),
        pictures={
            "cells": not result.assignment.two_mode and _picture(plot.plot_cells, result),
            "adjacency": _picture(plot.plot_adjacency, result),
            "spectra": len(result.portrait.top) and _picture(plot.plot_spectra, result),
            "errors": result.indices and _picture(plot.plot_index_errors, result),
            "timeline": result.timeline and _timeline(result),
        },
        config=tomli_w.dumps(plain(result.config)),
        command=shlex.join(
            ["nsgkit", "fit", *graph, "--config", "setup.toml", "--seed", str(result.seed)]
        ),
    )


def _picture(draw: Callable[[Result, Any], object], result: Result) -> str:
    return picture(lambda figure: draw(result, figure.subplots()))


def _timeline(result: Result) -> str:
    def draw(figure: Any) -> None:
        axes = figure.subplots(2, 2, sharex=True)
        plot.plot_timeline(result, axes)
        axes[1, 0].set_xlabel("Step")

    return picture(draw, (10.8, 4.0))


def _cell_rows(result: Result) -> list[dict[str, Any]]:
    """Describe the cells of highest degree, with a few of the vertices in each."""
    nsg, assignment = result.nsg, result.assignment
    sizes, degrees = [*nsg.cells, nsg.isolated], [*nsg.cell_degrees, 0]
    rows = []
    for cell in cells_by_degree(nsg)[:_CELLS_LISTED].tolist():
        members = np.flatnonzero(assignment.cells == cell)[:_LABELS_PER_CELL].tolist()
        if members:
            labels = [str(assignment.labels[vertex]) for vertex in members]
            kind, size = cell_kind(cell), sizes[cell]
            rows.append(dict(cell=cell, kind=kind, size=size, degree=degrees[cell], labels=labels))  # noqa: C408
    return rows
