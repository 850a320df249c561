"""The annealing timeline."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from nsgkit.plot.style import literal, new_axes, prepared, say_instead
from nsgkit.results import Result
from nsgkit.support.errors import ConfigError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANELS = {
    "temperature": "Temperature",
    "acceptance_rate": "Accepted",
    "improvement_rate": "Improved",
    "energy": "Energy",
}


def plot_timeline(
    results: Result | Iterable[Result] | Mapping[str, Result], axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """Draw temperature, acceptance rate, improvement rate and energy on four axes.

    Several runs are overlaid, named by their keys in a mapping, or else by their perturbations.
    """
    panels = [prepared(ax) for ax in (new_axes(4, (6.4, 7.0)) if axes is None else np.ravel(axes))]  # type: ignore[arg-type]
    if len(panels) != len(_PANELS):
        raise ConfigError(f"A timeline needs {len(_PANELS)} axes, not {len(panels)}.")
    runs = [(label, result.timeline) for label, result in _labelled(results) if result.timeline]
    if not runs:
        for number, ax in enumerate(panels):
            say_instead(ax, "" if number else "There was no annealing")
        return panels
    for ax, (column, title) in zip(panels, _PANELS.items(), strict=True):
        for _, timeline in runs:
            ax.plot(timeline.step, getattr(timeline, column), linewidth=1.2)
        ax.set_ylabel(title)
        if column.endswith("rate"):
            ax.set_ylim(bottom=0)
            ax.yaxis.set_major_formatter(lambda rate, _: f"{100 * rate:.3g}%")
    if all((timeline.temperature > 0).all() for _, timeline in runs):
        panels[0].set_yscale("log")
    panels[-1].ticklabel_format(axis="y", useOffset=False)
    panels[-1].set_xlabel("Step")
    if len(runs) > 1:
        lines = panels[1].lines[-len(runs) :]
        legend = panels[1].legend(lines, ["run"] * len(runs), frameon=False, loc="upper right")
        # Matplotlib 3.9 would leave out a label that begins with an underscore.
        for text, (label, _) in zip(legend.get_texts(), runs, strict=True):
            text.set_text(literal(label))
    return panels


def _labelled(
    results: Result | Iterable[Result] | Mapping[str, Result],
) -> list[tuple[str, Result]]:
    if isinstance(results, Mapping):
        return [(str(label), result) for label, result in results.items()]
    runs = [results] if isinstance(results, Result) else list(results)
    labels = [run.config["perturbation"]["name"] for run in runs]
    if len(set(labels)) < len(labels):
        labels = [f"{label}, seed {run.seed}" for label, run in zip(labels, runs, strict=True)]
    return list(zip(labels, runs, strict=True))
