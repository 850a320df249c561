"""A measure against the samples of a null model."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nsgkit.modular.result import Modules
from nsgkit.nesting.null_test import NullTest, to_digits
from nsgkit.nesting.result import Nestedness
from nsgkit.plot.style import NSG_COLOUR, PALE_REMOVED, literal, prepared, say_instead
from nsgkit.support.errors import ConfigError, unknown_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 30
_MOST_TICKS = 5
_WIDEST_COUNTED = 1e6  # Over a wider range, it cannot be seen that the samples are whole numbers.


def plot_null(
    found: Nestedness | Modules, measure: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a measure, by default the first, against the histogram of its null samples.

    Nested modules have one measure: their edits.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> found = nsgkit.nestedness(nsgkit.example_graph("karate"), "nodf", samples=19)
        >>> nsgkit.plot.plot_null(found, "nodf", Figure().subplots()).get_xlabel()
        'Higher is more nested'
    """
    test = _chosen(found, measure)
    ax = prepared(ax)
    samples = test.samples[np.isfinite(test.samples)]
    if len(samples) and not test.is_constant and np.isfinite(test.z):
        _histogram(test, samples, ax)
    else:
        ax.set_title(literal(test.name))
        say_instead(ax, f"{to_digits(test.value)}\n{_why_no_histogram(test)}")
    return ax


def _chosen(found: Nestedness | Modules, measure: str | None) -> NullTest:
    if isinstance(found, Nestedness):
        tests = found.measures
    elif found.null_test is None:
        raise ConfigError("These modules were not tested against chance. Search with samples=99.")
    else:
        tests = {found.null_test.name: found.null_test}
    name = next(iter(tests), "") if measure is None else measure
    if name not in tests:
        raise unknown_name("measure", name, tests)
    return tests[name]


def _why_no_histogram(test: NullTest) -> str:
    if not len(test.samples):
        return "Not tested"
    if test.is_constant:
        return f"It does not vary under the {literal(test.null)} null"
    return "No histogram"


def _histogram(test: NullTest, samples: NDArray[np.float64], ax: Axes) -> None:
    from matplotlib.ticker import MaxNLocator

    null = literal(test.null)
    counts, bins = np.histogram(samples, _bins(samples))
    ax.stairs(counts, bins, fill=True, color=PALE_REMOVED, label=f"{null} null")
    ax.axvline(test.value, ymax=0.85, color=NSG_COLOUR, linewidth=2, label="network")
    ax.set_ylim(top=1.25 * ax.get_ylim()[1])  # Room for the legend.
    ax.xaxis.set_major_locator(MaxNLocator(_MOST_TICKS, integer=isinstance(test.value, int)))
    ax.yaxis.set_major_locator(MaxNLocator(_MOST_TICKS, integer=True))
    ax.ticklabel_format(axis="x", useOffset=False)
    meaning = f"{test.tail.capitalize()} is more nested" if test.nested_when else None
    ax.set(xlabel=meaning, ylabel="Samples")
    p = to_digits(test.p, 3)
    ax.set_title(f"{literal(test.name)}\np = {p} for {test.tail}, against {null}", size=11)
    ax.legend(
        loc="upper center", ncols=2, fontsize=9, edgecolor="none", framealpha=0.9, handlelength=1
    )


def _bins(samples: NDArray[np.float64]) -> NDArray[np.float64]:
    """If the samples are whole numbers, each bar takes equally many."""
    low = samples.min()
    high = samples.max()
    if (samples == samples.round()).all() and high - low < _WIDEST_COUNTED:
        width = (high - low) // _BINS + 1
        return np.arange(low - 0.5, high + width, width, dtype=float)
    return np.linspace(low, high, _BINS + 1)
