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


def run_context(run: Result | Modules, command: str) -> dict[str, Any]:
    """Return the notes, the indices, the timeline and how to repeat the run, for a template."""

    def draw_timeline(axes: Any) -> None:
        plot.plot_timeline(run, axes)
        axes[1, 0].set_xlabel("Step")

    graph = run.arguments or ("GRAPH",)
    words = ["nsgkit", command, *graph, "--config", "setup.toml", "--seed", str(run.seed)]
    return {
        "run": run,
        "network": run.network,
        "notes": display.all_notes(run),
        "rows": display.index_rows(run),
        "timeline": picture(draw_timeline, _TIMELINE_SIZE, (2, 2)) if run.timeline else None,
        "config": tomli_w.dumps(plain(run.config)),
        "command": shlex.join(words),
    }
