"""Pictures of a network's nestedness."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from nsgkit.nesting.null_test import to_digits
from nsgkit.nesting.result import Nestedness, links_by_fate
from nsgkit.plot.style import NETWORK, NSG_COLOUR, literal, new_axes, prepared, say_instead
from nsgkit.support.errors import unknown_name
from nsgkit.support.words import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KEPT, _REMOVED, _ADDED = NETWORK, "#9aa7b4", "#f3b27a"
_MOST_LABELS = 450  # Beyond this many rows or columns, blocks of them are drawn as one.
_BLOCKS = 200
_BINS = 30
_SMALLEST_TEXT = 3.0


def packed_size(found: Nestedness) -> tuple[float, float]:
    """Return the inches that `plot_packed` needs to show every label."""
    sides = found.closest.columns, found.closest.rows
    counts = len(sides[0]), len(sides[1])
    if max(counts) > _MOST_LABELS:
        return 8.0, 7.0
    cell, longest = _cell_inches(*counts), [max(map(len, _labels(found, each))) for each in sides]
    margins = 0.55 * _points(cell) / 72 * longest
    width, height = cell * counts + margins[::-1] + (1.6, 0.5)
    return max(width, 5.0), max(height, 1.8)


def _labels(found: Nestedness, positions: Any) -> list[str]:
    return [literal(str(found.graph.labels[v])) for v in positions.tolist()]


def _points(cell: Any) -> Any:
    """Return the size of the labels of cells that measure so many inches."""
    return np.minimum(0.85 * 72 * cell, 9)


def _cell_inches(n_columns: int, n_rows: int) -> Any:
    """A page scrolls down more easily than across, so a tall matrix gets roomier rows."""
    least = 0.09, 0.125 if n_rows > n_columns else 0.09
    return np.clip(7.5 / max(n_columns, n_rows), least, 0.32)


def plot_packed(found: Nestedness, ax: Axes | None = None) -> Axes:
    """Draw the matrix, fullest rows and columns first, with the staircase and the edits.

    The closest nested network has every cell above and to the left of the staircase. A large
    matrix is drawn as the density of blocks, on logarithmic axes.
    """
    ax, closest = new_axes(size=packed_size(found)) if ax is None else ax, found.closest
    height, width = len(closest.rows), len(closest.columns)
    place = np.empty(found.graph.n_vertices, np.int64)
    place[closest.rows], place[closest.columns] = np.arange(height), np.arange(width)
    kept, removed, added = (place[cells] for cells in links_by_fate(found))
    if max(height, width) <= _MOST_LABELS:
        _cells(found, ax, [kept, removed, added])
    else:
        _blocks(ax, np.vstack([kept, removed]), height, width)
    corners = np.flatnonzero(np.diff(closest.reach, append=-1))
    across = np.repeat(closest.reach[corners], 2) + 1
    down = np.repeat([0, *corners + 1], 2)[1:-1] + 1
    ax.plot(across, down, color=NSG_COLOUR, linewidth=1.6, clip_on=False, zorder=3)
    ax.set(xlim=(1, width + 1), ylim=(height + 1, 1))
    target = "NSG" if found.graph.sides is None else "chain graph"
    ax.set_title(f"{counted(closest.edits, 'edit')} to the closest {target} found")
    return ax


def _cells(found: Nestedness, ax: Axes, fates: list[Any]) -> None:
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    closest, colours = found.closest, (_KEPT, _REMOVED, _ADDED)
    grid = np.zeros((len(closest.rows), len(closest.columns)))
    for code, cells in enumerate(fates, 1):
        grid[tuple(cells.T)] = code
    bounds = [np.arange(count + 1) + 1 for count in grid.shape[::-1]]
    inches = np.array(ax.get_position().size) * ax.figure.bbox.size / ax.figure.dpi
    cell = np.maximum(inches - 1.0, inches / 2) / grid.shape[::-1]
    points, shades = _points(cell), ListedColormap(["white", *colours])
    ax.pcolormesh(*bounds, grid, cmap=shades, vmin=0, vmax=3, edgecolor="white", lw=min(points) / 9)
    for axis, members, size in zip(
        (ax.xaxis, ax.yaxis), (closest.columns, closest.rows), points, strict=True
    ):
        labels = _labels(found, members) if size >= _SMALLEST_TEXT else []
        axis.set_ticks(np.arange(len(labels)) + 1.5, labels)
        axis.set_tick_params(length=0, pad=3, labelsize=size)
    ax.tick_params("x", labelrotation=90, labeltop=True, labelbottom=False)
    counts = found.graph.n_edges - closest.removed, closest.removed, closest.added
    words = (
        f"{count:,} {fate}"
        for count, fate in zip(counts, ("kept", "removed", "added"), strict=True)
    )
    patches = [Patch(color=colour, label=text) for colour, text in zip(colours, words, strict=True)]
    ax.legend(
        handles=patches, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handlelength=1
    )


def _blocks(ax: Axes, links: Any, height: int, width: int) -> None:
    from matplotlib.colors import LinearSegmentedColormap, LogNorm

    down, across = (
        np.unique(np.geomspace(1, count + 1, _BLOCKS).round()) for count in (height, width)
    )
    counts = np.histogram2d(links[:, 0] + 1, links[:, 1] + 1, (down, across))[0]
    density = np.ma.masked_equal(counts / np.outer(np.diff(down), np.diff(across)), 0)
    shades = LinearSegmentedColormap.from_list("density", ["#dfeaf5", _KEPT])
    scale = LogNorm(min(density.filled(1).min(), 0.1), 1)
    mesh = ax.pcolormesh(across, down, density, cmap=shades, norm=scale, rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label="Density of links", shrink=0.8)
    ax.set(xscale="log", yscale="log", xlabel="Column rank", ylabel="Row rank")


def plot_null(found: Nestedness, measure: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw a measure, by default the first, against the histogram of its null samples."""
    name = next(iter(found.measures), "") if measure is None else measure
    if name not in found.measures:
        raise unknown_name("measure", name, found.measures)
    ax, test = prepared(ax), found.measures[name]
    samples = test.samples[np.isfinite(test.samples)]
    ax.set_title(literal(name))
    if not len(samples) or test.is_constant or not np.isfinite(test.z):
        why = f"It does not vary under the {test.null} null" if test.is_constant else "No histogram"
        say_instead(ax, f"{to_digits(test.value)}\n{why if len(test.samples) else 'Not tested'}")
        return ax
    from matplotlib.ticker import MaxNLocator

    low, high = samples.min(), samples.max()
    bins = np.linspace(low, high, _BINS + 1)
    if (samples == samples.round()).all() and high - low < 1e6:  # Each bar takes as many integers.
        step = (high - low) // _BINS + 1
        bins = np.arange(low - 0.5, high + step, step)
    ax.stairs(
        np.histogram(samples, bins)[0], bins, fill=True, color=_REMOVED, label=f"{test.null} null"
    )
    ax.axvline(test.value, ymax=0.85, color=NSG_COLOUR, linewidth=2, label="network")
    ax.set_ylim(top=1.25 * ax.get_ylim()[1])
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=isinstance(test.value, int)))
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.ticklabel_format(axis="x", useOffset=False)
    meaning = f"{test.tail.capitalize()} is more nested" if test.nested_when else None
    ax.set(xlabel=meaning, ylabel="Samples")
    ax.set_title(
        f"{literal(name)}\np = {to_digits(test.p, 3)} for {test.tail}, against {test.null}", size=11
    )
    ax.legend(
        loc="upper center", ncols=2, fontsize=9, edgecolor="none", framealpha=0.9, handlelength=1
    )
    return ax
