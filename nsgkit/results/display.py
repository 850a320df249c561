"""A result in words, for the terminal, the report and a notebook alike."""

import math

from nsgkit.graphs.nsg import NSG
from nsgkit.results.record import Record
from nsgkit.support.words import counted, vertices

INDEX_HEADER = ("Index", "Network", "Kind", "NSG", "Relative error")

_MOST_CELLS_SHOWN = 60


def cells_text(nsg: NSG, most: int | None = _MOST_CELLS_SHOWN) -> str:
    """Write the cells as a list, leaving out the middle of one that is longer than `most`."""
    sizes = [str(size) for size in nsg.cells]
    if most and len(sizes) > most:
        sizes[most // 2 : -most // 2] = [f"... {len(sizes) - most:,} more ..."]
    isolated = f" and {nsg.isolated:,} isolated" if nsg.isolated else ""
    return f"[{', '.join(sizes)}]{isolated}"


def facts(result: Record) -> list[tuple[str, str]]:
    """Return the headline facts, each with its label."""
    network, nsg, edges = result.network, result.nsg, result.assignment
    name = f"{network.name}: " if network.name else ""
    trivial = ", ".join(
        f"{graph} {number_text(value)}" for graph, value in result.yardsticks.items()
    )
    route = counted(result.steps, "step")
    if result.steps:
        route += ", compiled" if result.compiled else ", in Python"
    return [
        ("Network", f"{name}{vertices(network.n_vertices)}, {counted(network.n_edges, 'edge')}"),
        ("NSG", cells_text(nsg)),
        ("Distance", _distance_text(result)),
        ("Yardsticks", trivial or "none"),
        (
            "Edges",
            f"{nsg.n_edges:,} in the NSG: {edges.edges_kept:,} kept, "
            f"{edges.edges_added:,} added; {edges.edges_removed:,} removed",
        ),
        ("Search", f"{route}, {result.seconds:.2f} s, seed {result.seed}"),
    ]


def number_text(value: float) -> str:
    """Write a distance to six figures or, if it is a whole number, in full."""
    return f"{value:.0f}" if float(value).is_integer() and abs(value) < 1e15 else f"{value:.6g}"


def _distance_text(result: Record) -> str:
    text = f"{number_text(result.distance)} ({result.config['distance']['name']})"
    if result.optimal:
        how = "exhaustive search" if result.steps else "its closed form"
        return f"{text}, proved optimal by {how if result.lower_bound is None else 'a lower bound'}"
    if result.lower_bound is None:
        return text
    return f"{text}; no NSG is closer than {number_text(result.lower_bound)}"


def index_rows(result: Record) -> list[tuple[str, ...]]:
    """Return a row for each index, under `INDEX_HEADER`."""
    return [
        (name, str(pair.network), pair.network.kind, str(pair.nsg), error_text(pair.relative_error))
        for name, pair in result.indices.items()
    ]


def error_text(error: float) -> str:
    """Write a relative error as a percentage or, when it is huge, as a factor."""
    if math.isnan(error):
        return "n/a"
    if math.isinf(error):
        return "unbounded"
    return f"{error:+.2%}" if abs(error) < 10 else f"{error + 1:.3g}x"


def all_notes(result: Record) -> list[str]:
    """Return the notes on the fit, then those on its indices."""
    names_by_note: dict[str, dict[str, None]] = {}
    for name, pair in result.indices.items():
        for side in (pair.network, pair.nsg):
            if side.note:
                names_by_note.setdefault(side.note, {})[name] = None
    on_indices = [f"{', '.join(names)}: {note}" for note, names in names_by_note.items()]
    return [*result.notes, *on_indices]
