"""Pictures of nested modules."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nsgkit.modular.model import Model
from nsgkit.modular.result import Modules
from nsgkit.modular.sheets import Sheet, axes_of
from nsgkit.plot.style import (
    ADDED,
    NETWORK,
    NSG_COLOUR,
    PALE_REMOVED,
    edit_key,
    literal,
    new_axes,
    say_instead,
    stairs,
)
from nsgkit.support.words import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = 7.6, 8.0  # In inches.

_MOST_LABELS = 90  # On one axis. More would be too small to read.
_LARGEST_TEXT = 9.0  # In points.
_TEXT_ROOM = 400.0  # The points of text that fit along one axis.
_SMALLEST_OUTLINED = 0.015  # As a share of the sheet. A line would hide a smaller module.
_FAINTEST = 0.12  # The opacity of the sparsest block that has an edge.
_MOST_STRETCH = 2.5  # A matrix that is longer than this many times its width fills the axes.


def plot_modules(found: Modules, ax: Axes | None = None, *, close_up: bool = False) -> Axes:
    """Draw the adjacency matrix, module after module down the diagonal, with the edits marked.

    Each module has every edge above and to the left of its staircase. Beyond 200 vertices, blocks
    of the matrix are shaded by their density. A two-mode network is drawn as rows by columns.

    Args:
        found: What `modules` returned.
        ax: The axes to draw on; by default, those of a new figure.
        close_up: In a network of more than 200 vertices, draw only the largest modules.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> found = nsgkit.modules(nsgkit.example_graph("g12"), seed=0)
        >>> nsgkit.plot.plot_modules(found, Figure().subplots()).get_title()
        '1 edit to 2 nested modules'
    """
    ax = new_axes(size=SIZE) if ax is None else ax
    sheet = found.sheets[-1 if close_up else 0]
    height = sheet.rows[-1]
    width = sheet.columns[-1]
    if not height or not width:
        say_instead(ax, "The matrix is empty")
        return ax
    ax.pcolormesh(sheet.columns, sheet.rows, _colours(sheet), rasterized=True)
    n_shown = _outline(found.model, sheet, ax)
    ax.set(xlim=(0, width), ylim=(height, 0))
    if max(height / width, width / height) <= _MOST_STRETCH:
        ax.set_aspect("equal")
    _label(found, sheet, ax)

    if sheet is found.sheets[0]:
        modules = counted(found.n_modules, "nested module")
        ax.set_title(f"{counted(found.edits, 'edit')} to {modules}")
    else:
        ax.set_title(f"The largest {n_shown:,} of {counted(found.n_modules, 'module')}")
    kept, added, removed = sheet.counts.sum(axis=(1, 2)) // (1 if found.two_mode else 2)
    ax.legend(
        handles=edit_key(kept, added, removed, removed_colour=PALE_REMOVED),
        title="Blocks are shaded by density" if _is_in_blocks(sheet) else None,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3,
        frameon=False,
    )
    return ax


def _is_in_blocks(sheet: Sheet) -> bool:
    return sheet.counts.shape[1:] != (sheet.rows[-1], sheet.columns[-1])


def _colours(sheet: Sheet) -> NDArray[np.float64]:
    """Mix the three colours by their counts, and fade them by the logarithm of the density."""
    from matplotlib.colors import to_rgb

    palette = np.array([to_rgb(colour) for colour in (NETWORK, ADDED, PALE_REMOVED)])
    marks = sheet.counts.sum(axis=0)
    mixed = np.tensordot(sheet.counts / np.maximum(marks, 1), palette, axes=(0, 0))
    is_marked = marks > 0
    log_density = np.log((marks / np.outer(np.diff(sheet.rows), np.diff(sheet.columns)))[is_marked])
    opacity = np.zeros(marks.shape)
    opacity[is_marked] = 1.0
    if len(log_density) and _is_in_blocks(sheet):
        ends = np.nextafter(log_density.min(), -np.inf), log_density.max()  # They must differ.
        opacity[is_marked] = np.interp(log_density, ends, (_FAINTEST, 1))
    faded: NDArray[np.float64] = 1 + opacity[..., None] * (mixed - 1)
    return faded.clip(0, 1)


def _outline(model: Model, sheet: Sheet, ax: Axes) -> int:
    """Draw a box and a staircase for each large module. Return how many the sheet holds."""
    rows, columns = axes_of(model)
    tops = np.append(0, np.cumsum(model.totals(rows)))
    lefts = np.append(0, np.cumsum(model.totals(columns)))
    shares = np.maximum(np.diff(tops) / sheet.rows[-1], np.diff(lefts) / sheet.columns[-1])
    is_shown = tops[1:] <= sheet.rows[-1]
    for module in np.flatnonzero(is_shown & (shares >= _SMALLEST_OUTLINED)):
        top, bottom = tops[module : module + 2]
        left, right = lefts[module : module + 2]
        reach = model.degrees[rows[top:bottom]]
        if model.sides is None:
            reach[np.arange(len(reach)) < reach] += 1  # It takes in the vertex's own column.
        across, down = stairs(reach)
        box = [left, right, right, left, left], [top, top, bottom, bottom, top]
        ax.plot(*box, color=NSG_COLOUR, linewidth=0.5, alpha=0.6)
        ax.plot(left + across, top + down, color=NSG_COLOUR, linewidth=1.2)
    return int(np.count_nonzero(is_shown))


def _label(found: Modules, sheet: Sheet, ax: Axes) -> None:
    """Name the vertices along each axis that has room, and number them along any other."""
    ax.xaxis.tick_top()
    rows, columns = axes_of(found.model)
    shown = {ax.yaxis: rows[: sheet.rows[-1]], ax.xaxis: columns[: sheet.columns[-1]]}
    longest = max(map(len, shown.values()))
    for axis, ranked in shown.items():
        count = longest if ax.get_aspect() == 1 else len(ranked)
        if count <= _MOST_LABELS:
            labels = [literal(str(found.labels[vertex])) for vertex in ranked.tolist()]
            axis.set_ticks(np.arange(len(ranked)) + 0.5, labels)
            axis.set_tick_params(
                length=0,
                labelsize=min(_TEXT_ROOM / count, _LARGEST_TEXT),
                labelrotation=90 if axis is ax.xaxis else 0,
            )
        else:
            axis.set_major_formatter("{x:,.0f}")
