"""The annealing timeline."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nsgkit.modular.result import Modules
from nsgkit.plot.style import literal, new_axes, prepared, say_instead
from nsgkit.results import Result
from nsgkit.results.timeline import Timeline
from nsgkit.support.errors import ConfigError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Run = Result | Modules

_SIZE = 6.4, 7.0  # In inches.
_PANELS = {
    "temperature": "Temperature",
    "acceptance_rate": "Accepted",
    "improvement_rate": "Improved",
    "energy": "Energy",
}


def plot_timeline(
    results: _Run | Iterable[_Run] | Mapping[str, _Run], axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """Draw temperature, acceptance rate, improvement rate and energy on four axes.

    Several runs are overlaid, named by their keys in a mapping, or else by their perturbations.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> result = nsgkit.fit(nsgkit.example_graph("karate"), seed=0)
        >>> [ax.get_ylabel() for ax in nsgkit.plot.plot_timeline(result, Figure().subplots(4))]
        ['Temperature', 'Accepted', 'Improved', 'Energy']
    """
    given: Any = new_axes(len(_PANELS), _SIZE) if axes is None else axes
    panels = [prepared(ax) for ax in np.ravel(given)]
    if len(panels) != len(_PANELS):
        raise ConfigError(f"A timeline needs {len(_PANELS)} axes, not {len(panels)}.")
    annealed = [(label, run.timeline) for label, run in _labelled(results) if run.timeline]
    if not annealed:
        for ax in panels:
            say_instead(ax, "There was no annealing" if ax is panels[0] else "")
        return panels
    _draw(dict(zip(_PANELS, panels, strict=True)), [timeline for _, timeline in annealed])
    if len(annealed) > 1:
        _add_legend(panels[1], [label for label, _ in annealed])
    return panels


def _draw(panels: dict[str, Axes], timelines: list[Timeline]) -> None:
    for column, ax in panels.items():
        for timeline in timelines:
            ax.plot(timeline.step, getattr(timeline, column), linewidth=1.2)
        ax.set_ylabel(_PANELS[column])
        if column.endswith("rate"):
            ax.set_ylim(bottom=0)
            ax.yaxis.set_major_formatter(lambda rate, _: f"{100 * rate:.3g}%")
    if all((timeline.temperature > 0).all() for timeline in timelines):
        panels["temperature"].set_yscale("log")
    panels["energy"].ticklabel_format(axis="y", useOffset=False)
    panels["energy"].set_xlabel("Step")


def _add_legend(ax: Axes, labels: list[str]) -> None:
    lines = ax.lines[-len(labels) :]
    legend = ax.legend(lines, ["run"] * len(labels), frameon=False, loc="upper right")
    # Matplotlib 3.9 would leave out a label that begins with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(literal(label))


def _labelled(results: _Run | Iterable[_Run] | Mapping[str, _Run]) -> list[tuple[str, _Run]]:
    if isinstance(results, Mapping):
        return [(str(label), result) for label, result in results.items()]
    runs = [results] if isinstance(results, Result | Modules) else list(results)
    labels = [
        "modules" if isinstance(run, Modules) else run.config["perturbation"]["name"]
        for run in runs
    ]
    if len(set(labels)) < len(labels):
        labels = [f"{label}, seed {run.seed}" for label, run in zip(labels, runs, strict=True)]
    return list(zip(labels, runs, strict=True))
