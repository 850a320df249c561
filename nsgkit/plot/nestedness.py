"""The packed matrix of a network, under the staircase of its closest nested network."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nsgkit.nesting.result import Nestedness, links_by_fate
from nsgkit.plot.style import (
    ADDED,
    NETWORK,
    NSG_COLOUR,
    PALE_REMOVED,
    edit_key,
    literal,
    new_axes,
    stairs,
)
from nsgkit.support.former import moved_from
from nsgkit.support.words import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

__getattr__ = moved_from(__name__)

_Integers = NDArray[np.int64]

_MOST_LABELS = 450  # Beyond this many rows or columns, blocks of them are drawn as one.
_BLOCKS = 200
_FAINTEST_DENSITY = 0.1  # The scale reaches at least so far down.

# Sizes in inches. A page scrolls down more easily than across, so a tall matrix gets roomier rows.
_SIZE_IN_BLOCKS = 8.0, 7.0
_USUAL_SIDE = 7.5
_SMALLEST_CELL = 0.09
_SMALLEST_TALL_ROW = 0.125
_LARGEST_CELL = 0.32
_LEGEND_WIDTH = 1.6
_TITLE_HEIGHT = 0.5
_LABEL_ROOM = 1.0
_LEAST_WIDTH = 5.0
_LEAST_HEIGHT = 1.8

# Sizes of text, in points.
_POINTS_PER_INCH = 72
_SMALLEST_TEXT = 3.0
_LARGEST_TEXT = 9.0
_TEXT_PER_CELL = 0.85
_LETTER_WIDTH = 0.55  # As a share of the size.


def packed_size(found: Nestedness) -> tuple[float, float]:
    """Return the inches that `plot_packed` needs to show every label."""
    rows = found.closest.rows
    columns = found.closest.columns
    longer = max(len(rows), len(columns))
    if longer > _MOST_LABELS:
        return _SIZE_IN_BLOCKS
    cell = min(_USUAL_SIDE / longer, _LARGEST_CELL)
    cell_width = max(cell, _SMALLEST_CELL)
    cell_height = max(cell, _SMALLEST_TALL_ROW if len(rows) > len(columns) else _SMALLEST_CELL)
    width = cell_width * len(columns) + _label_inches(found, rows, cell_height) + _LEGEND_WIDTH
    height = cell_height * len(rows) + _label_inches(found, columns, cell_width) + _TITLE_HEIGHT
    return max(width, _LEAST_WIDTH), max(height, _LEAST_HEIGHT)


def plot_packed(found: Nestedness, ax: Axes | None = None) -> Axes:
    """Draw the matrix, fullest rows and columns first, with the staircase and the edits.

    The closest nested network has every cell above and to the left of the staircase. A large
    matrix is drawn as the density of blocks, on logarithmic axes.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> found = nsgkit.nestedness([[1, 1, 0], [1, 0, 1]], two_mode=True, samples=0)
        >>> nsgkit.plot.plot_packed(found, Figure().subplots()).get_title()
        '1 edit to the closest chain graph found'
    """
    ax = new_axes(size=packed_size(found)) if ax is None else ax
    closest = found.closest
    height = len(closest.rows)
    width = len(closest.columns)
    place = np.empty(found.graph.n_vertices, np.int64)
    place[closest.rows] = np.arange(height)
    place[closest.columns] = np.arange(width)
    kept, removed, added = (place[cells] for cells in links_by_fate(found))
    if max(height, width) <= _MOST_LABELS:
        _draw_cells(found, ax, {NETWORK: kept, PALE_REMOVED: removed, ADDED: added})
    else:
        _draw_blocks(ax, np.vstack([kept, removed]), height, width)
    across, down = stairs(closest.reach)
    ax.plot(across + 1, down + 1, color=NSG_COLOUR, linewidth=1.6, clip_on=False, zorder=3)
    ax.set(xlim=(1, width + 1), ylim=(height + 1, 1))
    target = "NSG" if found.graph.sides is None else "chain graph"
    ax.set_title(f"{counted(closest.edits, 'edit')} to the closest {target} found")
    return ax


def _labels(found: Nestedness, positions: _Integers) -> list[str]:
    return [literal(str(found.graph.labels[vertex])) for vertex in positions.tolist()]


def _text_size(cell_inches: float) -> float:
    return min(_TEXT_PER_CELL * _POINTS_PER_INCH * cell_inches, _LARGEST_TEXT)


def _label_inches(found: Nestedness, positions: _Integers, cell_inches: float) -> float:
    """Return the length of the longest label beside cells of this size."""
    letters = max(map(len, _labels(found, positions)))
    return letters * _LETTER_WIDTH * _text_size(cell_inches) / _POINTS_PER_INCH


def _draw_cells(found: Nestedness, ax: Axes, by_colour: dict[str, _Integers]) -> None:
    from matplotlib.colors import ListedColormap

    closest = found.closest
    height = len(closest.rows)
    width = len(closest.columns)
    grid = np.zeros((height, width))
    for code, cells in enumerate(by_colour.values(), 1):
        grid[tuple(cells.T)] = code
    inches = np.array(ax.get_position().size) * ax.figure.bbox.size / ax.figure.dpi
    room_across, room_down = np.maximum(inches - _LABEL_ROOM, inches / 2)
    column_text = _text_size(room_across / width)
    row_text = _text_size(room_down / height)
    ax.pcolormesh(
        np.arange(width + 1) + 1,
        np.arange(height + 1) + 1,
        grid,
        cmap=ListedColormap(["white", *by_colour]),
        vmin=0,
        vmax=len(by_colour),
        edgecolor="white",
        linewidth=min(column_text, row_text) / _LARGEST_TEXT,
    )
    _name_along(ax.xaxis, _labels(found, closest.columns), column_text)
    _name_along(ax.yaxis, _labels(found, closest.rows), row_text)
    ax.tick_params("x", labelrotation=90, labeltop=True, labelbottom=False)
    kept = found.graph.n_edges - closest.removed
    key = edit_key(kept, closest.added, closest.removed, removed_colour=PALE_REMOVED)
    ax.legend(handles=key, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handlelength=1)


def _name_along(axis: Axis, labels: list[str], size: float) -> None:
    legible = labels if size >= _SMALLEST_TEXT else []
    axis.set_ticks(np.arange(len(legible)) + 1.5, legible)
    axis.set_tick_params(length=0, pad=3, labelsize=size)


def _draw_blocks(ax: Axes, links: _Integers, height: int, width: int) -> None:
    from matplotlib.colors import LinearSegmentedColormap, LogNorm

    down = np.unique(np.geomspace(1, height + 1, _BLOCKS).round())
    across = np.unique(np.geomspace(1, width + 1, _BLOCKS).round())
    counts, _, _ = np.histogram2d(links[:, 0] + 1, links[:, 1] + 1, (down, across))
    density = np.ma.masked_equal(counts / np.outer(np.diff(down), np.diff(across)), 0)
    shades = LinearSegmentedColormap.from_list("density", ["#dfeaf5", NETWORK])
    scale = LogNorm(min(density.filled(1).min(), _FAINTEST_DENSITY), 1)
    mesh = ax.pcolormesh(across, down, density, cmap=shades, norm=scale, rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label="Density of links", shrink=0.8)
    ax.set(xscale="log", yscale="log", xlabel="Column rank", ylabel="Row rank")
