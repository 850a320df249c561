"""The cell diagram."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from nsgkit.graphs.nsg import NSG
from nsgkit.plot.style import FAINT, NSG_COLOUR, prepared, say_instead
from nsgkit.results import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LEVELS_DRAWN = 10
_LARGEST_IN_FULL = 9_999_999  # A longer number would run into the next box.
_SCALE_FLOOR = 0.7  # Below 1, so that a cell of one vertex shows on the logarithmic axis.
_PALE = "#c5cad0"


def plot_cells(source: Result | NSG, ax: Axes | None = None) -> Axes:
    """Draw an NSG's cells and their joins or, beyond 20 cells, the size of each by level.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> nsgkit.plot.plot_cells(nsgkit.NSG([2, 1, 3, 2]), Figure().subplots()).get_title()
        '4 cells'
    """
    nsg = source.nsg if isinstance(source, Result) else source
    ax = prepared(ax)
    isolated = f", and {nsg.isolated:,} isolated" if nsg.isolated else ""
    ax.set_title(f"{len(nsg.cells):,} cells{isolated}")
    if not nsg.cells:
        say_instead(ax, "No edges")
    elif len(nsg.cells) <= 2 * _MOST_LEVELS_DRAWN:
        _diagram(nsg, ax)
    else:
        _profile(nsg, ax)
    return ax


def _diagram(nsg: NSG, ax: Axes) -> None:
    levels = len(nsg.cells) // 2
    for clique in range(levels):
        for coclique in range(clique + 1):
            ax.plot([clique, coclique], [1, 0], color=FAINT, linewidth=0.8)
    ax.plot([0, levels - 1], [1, 1], color=NSG_COLOUR, linewidth=7, alpha=0.35)
    for index, size in enumerate(nsg.cells):
        level, is_clique = divmod(index, 2)
        face = NSG_COLOUR if is_clique else "white"
        ink = "white" if is_clique else "black"
        box = {"boxstyle": "round,pad=0.5", "facecolor": face, "edgecolor": NSG_COLOUR}
        text = str(size) if size <= _LARGEST_IN_FULL else f"{size:.1e}"
        ax.text(level, is_clique, text, color=ink, ha="center", va="center", size=9, bbox=box)
    middle = (levels - 1) / 2
    ax.text(middle, 1.2, "Cliques, all joined to each other", ha="center", color=NSG_COLOUR)
    ax.text(middle, -0.2, "Co-cliques", ha="center", va="top")
    ax.set(xlim=(-0.6, levels - 0.4), ylim=(-0.4, 1.4))
    ax.set_axis_off()


def _profile(nsg: NSG, ax: Axes) -> None:
    bounds = np.arange(len(nsg.cells) // 2 + 1) + 0.5
    cocliques, cliques = np.array(nsg.cells, dtype=float).reshape(-1, 2).T
    ax.stairs(cocliques, bounds, baseline=_SCALE_FLOOR, fill=True, color=_PALE, label="Co-cliques")
    ax.stairs(cliques, bounds, baseline=None, color=NSG_COLOUR, linewidth=1.3, label="Cliques")
    ax.set(xlabel="Level, in creation order", ylabel="Vertices in the cell", yscale="log")
    ax.set(xlim=bounds[[0, -1]], ylim=(_SCALE_FLOOR, max(10, 2 * max(nsg.cells))))
    ax.legend(frameon=False, loc="upper left")
