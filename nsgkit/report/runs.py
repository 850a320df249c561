"""What the pages of a fit and of nested modules both say about their search."""

import shlex
from typing import Any

import tomli_w

from nsgkit import plot
from nsgkit.modular.result import Modules
from nsgkit.report.html import picture
from nsgkit.results import Result, display
from nsgkit.strategies.arguments import plain

_TIMELINE_SIZE = 10.8, 4.0  # In inches.
_LONGEST_LIST = 60  # As many cells as the facts show.
_SHOWN_OF_LONG_LIST = 5


def run_context(run: Result | Modules, command: str) -> dict[str, Any]:
    """Return the notes, the indices, the timeline and how to repeat the run, for a template."""

    def draw_timeline(axes: Any) -> None:
        plot.plot_timeline(run, axes)
        axes[1, 0].set_xlabel("Step")

    config = plain(run.config)
    shown = _shortened(config)
    graph = run.arguments or ("GRAPH",)
    words = ["nsgkit", command, *graph, "--config", "setup.toml", "--seed", str(run.seed)]
    return {
        "run": run,
        "network": run.network,
        "notes": display.all_notes(run),
        "rows": display.index_rows(run),
        "timeline": picture(draw_timeline, _TIMELINE_SIZE, (2, 2)) if run.timeline else None,
        "config": tomli_w.dumps(shown),
        "is_shortened": shown != config,
        "lacks_start": _lacks_start(run),
        "command": shlex.join(words),
    }


def _shortened(setting: Any) -> Any:
    """Cut each long list, such as the vertices of a start, down to its first few entries."""
    if isinstance(setting, dict):
        return {key: _shortened(value) for key, value in setting.items()}
    if not isinstance(setting, list):
        return setting
    if len(setting) > _LONGEST_LIST:
        left_out = len(setting) - _SHOWN_OF_LONG_LIST
        setting = [*setting[:_SHOWN_OF_LONG_LIST], f"... {left_out:,} more"]
    return list(map(_shortened, setting))


def _lacks_start(run: Result | Modules) -> bool:
    """Tell whether the run had a start that neither its settings nor its command line name."""
    is_named = any(argument.startswith("--start=") for argument in run.arguments)
    return isinstance(run, Modules) and run.has_start and not is_named
