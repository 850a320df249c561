"""The network and its NSG, side by side."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.plot.style import (
    ADDED,
    FAINT,
    NETWORK,
    NSG_COLOUR,
    REMOVED,
    edit_key,
    literal,
    prepared,
    say_instead,
)
from nsgkit.results import Result
from nsgkit.results.assignment import Assignment, chain_reach, staircase
from nsgkit.results.display import error_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_MARKERS = 120  # More would run together.
_FAINTEST_DENSITY = 0.1  # The scale reaches at least so far down.
_WITHIN_COLOURS = [ADDED, "#cfe0f0", NETWORK]  # From an empty block to a full one.
_BEYOND_COLOURS = ["#f3f3f3", REMOVED]
_LONGEST_BAR = 10.0  # A relative error beyond this runs off the scale, and keeps its label.


def plot_spectra(result: Result, ax: Axes | None = None) -> Axes:
    """Draw both spectra by rank. For a large network, draw only their two ends.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> result = nsgkit.fit(nsgkit.example_graph("g12"), "walk", seed=0)
        >>> nsgkit.plot.plot_spectra(result, Figure().subplots()).get_title()
        'Spectra'
    """
    ax = prepared(ax)
    top = result.portrait.top
    bottom = result.portrait.bottom
    if not len(top):
        say_instead(ax, "The network's spectrum is not known")
        return ax
    fitted = _fitted_spectrum(result.assignment)
    gap = np.full(max(len(top) // 6, 1) if len(bottom) else 0, np.nan)
    network = np.concatenate([top, gap, bottom[::-1]])
    model = np.concatenate([fitted[: len(top)], gap, fitted[len(fitted) - len(bottom) :]])
    places = np.arange(1, len(network) + 1)
    marker = "o" if len(places) <= _MOST_MARKERS else None
    label = "Chain graph" if result.assignment.two_mode else "NSG"
    ax.axhline(0, color=FAINT, linewidth=0.6)
    ax.plot(places, network, color=NETWORK, marker=marker, markersize=4, label="Network")
    ax.plot(places, model, color=NSG_COLOUR, marker=marker, markersize=2.5, lw=1, label=label)
    ax.set(title="Spectra", xlabel="Rank", ylabel="Eigenvalue")
    if len(bottom):
        ticks = [1, len(top), len(network) - len(bottom) + 1, len(network)]
        ranks = [1, len(top), len(fitted) - len(bottom) + 1, len(fitted)]
        ax.set_xticks(ticks, [f"{rank:,}" for rank in ranks])
        ax.get_xticklabels()[2].set_horizontalalignment("left")
        ax.axvspan(ticks[1] + 0.5, ticks[2] - 0.5, color=FAINT, alpha=0.15, linewidth=0)
        ax.set_title("The two ends of the spectra")
    ax.legend(frameon=False, loc="upper right")
    return ax


def _fitted_spectrum(assignment: Assignment) -> NDArray[np.float64]:
    """Return the eigenvalues of the NSG or of the chain graph, in descending order."""
    if not assignment.two_mode:
        return assignment.nsg.spectrum()
    # Those of a chain graph are plus and minus the singular values of its classes of twins.
    reach = chain_reach(assignment)
    reaches, n_rows = np.unique(reach[reach > 0], return_counts=True)
    n_columns = np.diff(reaches, prepend=0)
    values = np.linalg.svd(np.tril(np.sqrt(np.outer(n_rows, n_columns))), compute_uv=False)
    zeros = np.zeros(len(assignment.cells) - 2 * len(values))
    return np.concatenate([values, zeros, -values[::-1]])


def plot_adjacency(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the network's adjacency matrix in the fitted order, with the edits marked.

    The NSG has every edge above and to the left of the staircase: those that the network lacks
    are added, and the network's edges beyond it are removed. A large network is drawn as the
    density of blocks, on logarithmic axes. A two-mode fit is drawn as its rows by its columns.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> result = nsgkit.fit(nsgkit.example_graph("g12"), "walk", seed=0)
        >>> nsgkit.plot.plot_adjacency(result, Figure().subplots()).get_title()
        "Edges under the NSG's staircase"
    """
    ax = prepared(ax)
    edges = result.assignment
    matrix = _rows_by_columns(result) if edges.two_mode else _whole_matrix(result)
    _shade(ax, matrix)
    in_blocks = len(matrix.rows) < matrix.rows[-1] or len(matrix.columns) < matrix.columns[-1]
    if in_blocks:
        ax.set(xscale="log", yscale="log")
    ax.set(xlim=(1, matrix.columns[-1]), ylim=(matrix.rows[-1], 1))
    if edges.two_mode:
        ax.set(title="Edges under the staircase", xlabel="Column rank", ylabel="Row rank")
    else:
        ax.set(title="Edges under the NSG's staircase", xlabel="Vertex rank", ylabel="Vertex rank")
        ax.set_aspect("equal")
    ax.spines[["top", "right"]].set_visible(True)
    key = edit_key(edges.edges_kept, edges.edges_added, edges.edges_removed)
    title = "Shaded by density" if in_blocks else None
    ax.legend(
        handles=key,
        title=title,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        handlelength=1,
        fontsize=9,
        title_fontsize=9,
    )
    return ax


class _Matrix(NamedTuple):
    """A matrix in blocks, which start at the ranks in `rows` and `columns`, counted from 1.

    Each step of the staircase has a height, and reaches over some number of columns.
    """

    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    density: np.ma.MaskedArray[Any, Any]
    heights: NDArray[np.int64]
    reaches: NDArray[np.int64]


def _whole_matrix(result: Result) -> _Matrix:
    bounds = result.portrait.bounds
    sizes = np.diff(bounds).astype(float)
    pairs = np.outer(sizes, sizes) - np.diag(sizes)
    density = np.ma.masked_where(pairs == 0, result.portrait.counts / np.maximum(pairs, 1))
    return _Matrix(bounds + 1, bounds + 1, density, *staircase(result.nsg))


def _rows_by_columns(result: Result) -> _Matrix:
    bounds = result.portrait.bounds
    reach = chain_reach(result.assignment)
    split = int(np.searchsorted(bounds, len(reach)))
    rows = bounds[: split + 1]
    columns = bounds[split:] - len(reach)
    density = result.portrait.counts[:split, split:] / np.outer(np.diff(rows), np.diff(columns))
    reaches, heights = np.unique(reach, return_counts=True)
    return _Matrix(rows + 1, columns + 1, np.ma.array(density), heights[::-1], reaches[::-1])


def _shade(ax: Axes, matrix: _Matrix) -> None:
    """Draw the staircase, and shade the matrix in other colours on its two sides."""
    from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize

    across = np.repeat(matrix.reaches, 2) + 1
    down = np.repeat(np.cumsum([0, *matrix.heights]), 2)[1:-1] + 1

    def shade_side(border: int, density: Any, colours: list[str], scale: Normalize) -> None:
        """Shade what lies between the staircase and the left or the right border."""
        shades = LinearSegmentedColormap.from_list("density", colours)
        mesh = ax.pcolormesh(matrix.columns, matrix.rows, density, cmap=shades, norm=scale)
        (side,) = ax.fill([border, *across, border], [1, *down, matrix.rows[-1]], alpha=0)
        mesh.set(clip_path=side, rasterized=True)

    present = np.ma.masked_equal(matrix.density, 0)
    faintest = present.filled(1).min(initial=_FAINTEST_DENSITY)
    shade_side(matrix.columns[0], matrix.density, _WITHIN_COLOURS, Normalize(0, 1))
    shade_side(matrix.columns[-1], present, _BEYOND_COLOURS, LogNorm(faintest, 1))
    ax.plot(across, down, color=NSG_COLOUR, linewidth=1.2, clip_on=False)


def plot_index_errors(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the relative error of each of the NSG's indices.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> result = nsgkit.fit(nsgkit.example_graph("g12"), "walk", seed=0)
        >>> nsgkit.plot.plot_index_errors(result, Figure().subplots()).get_title()
        "Error of the NSG's indices"
    """
    ax = prepared(ax)
    errors = [pair.relative_error for pair in result.indices.values()]
    if not errors:
        say_instead(ax, "No indices were compared")
        return ax
    lengths = np.nan_to_num(np.clip(errors, -_LONGEST_BAR, _LONGEST_BAR))
    bars = ax.barh(range(len(errors)), lengths, color=NSG_COLOUR, height=0.6)
    ax.bar_label(bars, [error_text(error) for error in errors], padding=3, size=9)
    ax.set_yticks(range(len(errors)), [literal(name) for name in result.indices])
    ax.axvline(0, color=FAINT, linewidth=0.8)
    ax.set_xscale("symlog", linthresh=0.1)
    ax.set_xticks([-1, -0.1, 0, 0.1, 1, 10], ["-100", "-10", "0", "10", "100", "1000"])
    ax.set(xlim=(-30 * max(1, -min(lengths)), 30 * _LONGEST_BAR), ylim=(len(errors) - 0.5, -0.5))
    ax.set(title="Error of the NSG's indices", xlabel="Per cent of the network's")
    return ax
