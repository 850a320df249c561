"""The report of a fit."""

from functools import partial
from typing import NamedTuple

import numpy as np

from nsgkit import plot
from nsgkit.report.html import Picture, picture, write_page
from nsgkit.report.runs import run_context
from nsgkit.results import Result, display
from nsgkit.results.assignment import cell_kind, cells_by_degree
from nsgkit.support.files import PathLike

_CELLS_LISTED = 40
_LABELS_PER_CELL = 8


class _CellRow(NamedTuple):
    cell: int
    kind: str
    size: int
    degree: int
    labels: list[str]


def write_fit(result: Result, path: PathLike) -> None:
    """Write one self-contained HTML page."""
    write_page(
        "fit.html",
        path,
        **run_context(result, "fit"),
        facts=display.facts(result),
        header=display.INDEX_HEADER,
        cells=_cell_rows(result),
        all_cells=display.cells_text(result.nsg, most=None),
        pictures=_pictures(result),
    )


def _pictures(result: Result) -> dict[str, Picture]:
    """Return those that have something to show, by their descriptions."""
    plots = {}
    if not result.assignment.two_mode:
        plots["The NSG's cells"] = partial(plot.plot_cells, result)
    adjacency = "The network's adjacency matrix in the fitted order, with the edits marked"
    plots[adjacency] = partial(plot.plot_adjacency, result)
    if len(result.portrait.top):
        plots["The spectra of the network and the NSG"] = partial(plot.plot_spectra, result)
    if result.indices:
        plots["The relative error of each index"] = partial(plot.plot_index_errors, result)
    return {description: picture(draw) for description, draw in plots.items()}


def _cell_rows(result: Result) -> list[_CellRow]:
    """Describe the cells of highest degree, with a few of the vertices in each."""
    nsg = result.nsg
    assignment = result.assignment
    sizes = [*nsg.cells, nsg.isolated]
    degrees = [*nsg.cell_degrees, 0]
    rows = []
    for cell in cells_by_degree(nsg)[:_CELLS_LISTED].tolist():
        members = np.flatnonzero(assignment.cells == cell)[:_LABELS_PER_CELL].tolist()
        if members:
            labels = [str(assignment.labels[vertex]) for vertex in members]
            rows.append(_CellRow(cell, cell_kind(cell), sizes[cell], degrees[cell], labels))
    return rows
