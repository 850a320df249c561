"""What the pictures share."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Final

import numpy as np
from numpy.typing import NDArray

from nsgkit.support.errors import missing_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.patches import Patch

NETWORK = "#1f5f9e"
NSG_COLOUR = "#d1600f"
FAINT = "#8a929b"
ADDED = "#f6b26b"
REMOVED = "#3b3b3b"
PALE_REMOVED = "#9aa7b4"  # Where the removed edges are many, and would drown the others.

LAYOUT: Final = "compressed"  # With "constrained", square axes can push their title off the figure.

_LONGEST_TEXT = 40  # In characters.


def new_axes(rows: int = 1, size: tuple[float, float] = (6.4, 4.2)) -> Any:
    """Open a figure with a column of axes."""
    try:
        from matplotlib import pyplot
    except ImportError:
        raise missing_extra("plot", "Plotting") from None
    _, axes = pyplot.subplots(rows, figsize=size, sharex=True, layout=LAYOUT)
    return axes


def prepared(ax: Axes | None) -> Axes:
    """Return the given axes, or new ones, without the top and right lines."""
    ready: Axes = new_axes() if ax is None else ax
    ready.spines[["top", "right"]].set_visible(False)
    return ready


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics, and from overflowing with it."""
    shown = "".join(char if char.isprintable() else " " for char in text)
    if len(shown) > _LONGEST_TEXT:
        shown = shown[: _LONGEST_TEXT - len("...")] + "..."
    return shown.replace("$", r"\$")


def say_instead(ax: Axes, message: str) -> None:
    """Explain an empty picture."""
    ax.text(0.5, 0.5, message, ha="center", va="center", color=FAINT, transform=ax.transAxes)
    ax.set_axis_off()


def stairs(reach: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the corners of a staircase, across and down, given how far each row reaches."""
    last_rows = np.flatnonzero(np.diff(reach, append=-1))
    across = np.repeat(reach[last_rows], 2)
    down = np.repeat([0, *last_rows + 1], 2)[1:-1]
    return across, down


def edit_key(kept: int, added: int, removed: int, removed_colour: str = REMOVED) -> list[Patch]:
    """Return the entries of a legend for the three kinds of edge."""
    from matplotlib.patches import Patch

    return [
        Patch(color=NETWORK, label=f"{kept:,} kept"),
        Patch(color=ADDED, label=f"{added:,} added"),
        Patch(color=removed_colour, label=f"{removed:,} removed"),
    ]
