"""A result in words, for the terminal, the report and a notebook alike."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol

from nsgkit.graphs.nsg import NSG
from nsgkit.results.assignment import Assignment
from nsgkit.results.record import Comparison, Network, Record
from nsgkit.support.words import counted, vertices

INDEX_HEADER = ("Index", "Network", "Kind", "NSG", "Relative error")

Fact = tuple[str, str]  # A label and its text.

_MOST_CELLS_SHOWN = 60
_LARGEST_EXACT = 1e15  # Beyond this, a float does not hold every digit of a whole number.
_LARGEST_PERCENTAGE = 10  # An error of 1000% or more reads better as a factor.


class Compared(Protocol):
    """A fit, or nested modules."""

    @property
    def indices(self) -> Mapping[str, Comparison]:
        """Each index on the network and on its stand-in."""

    @property
    def notes(self) -> tuple[str, ...]:
        """The notes on the search."""


def cells_text(nsg: NSG, most: int | None = _MOST_CELLS_SHOWN) -> str:
    """Write the cells as a list, leaving out the middle of one that is longer than `most`."""
    isolated = f" and {nsg.isolated:,} isolated" if nsg.isolated else ""
    return _list_text(nsg.cells, most) + isolated


def nsg_text(nsg: NSG) -> str:
    """Write an NSG as Python does, leaving out the middle of a long list of cells."""
    isolated = f", isolated={nsg.isolated}" if nsg.isolated else ""
    return f"NSG({_list_text(nsg.cells, _MOST_CELLS_SHOWN)}{isolated})"


def _list_text(cells: Sequence[int], most: int | None) -> str:
    sizes = [str(size) for size in cells]
    if most and len(sizes) > most:
        sizes[most // 2 : -most // 2] = [f"... {len(sizes) - most:,} more ..."]
    return f"[{', '.join(sizes)}]"


def facts(result: Record) -> list[Fact]:
    """Return the headline facts. One that continues the fact above it has an empty label."""
    yardsticks = [f"{graph} {number_text(value)}" for graph, value in result.yardsticks.items()]
    return [
        ("Network", network_text(result.network)),
        ("NSG", cells_text(result.nsg)),
        ("Distance", _distance_text(result)),
        ("Yardsticks", ", ".join(yardsticks) or "none"),
        ("Edges", _edges_text(result.assignment)),
        ("Search", _search_text(result)),
        *parts(result),
    ]


def parts(result: Record) -> list[Fact]:
    """Return what the parts of a composed setup did. A plain fit has none."""
    return [
        *_under_one_label("Terms", map(_term_text, result.terms)),
        *_under_one_label("Moves", map(_move_text, result.moves)),
    ]


def as_lines(labelled: Sequence[Fact]) -> list[str]:
    """Lay out facts in two columns."""
    width = max((len(label) for label, _ in labelled), default=0)
    return [f"{label:<{width}}  {text}" for label, text in labelled]


def number_text(value: float) -> str:
    """Write a distance to six figures or, if it is a whole number, in full."""
    if float(value).is_integer() and abs(value) < _LARGEST_EXACT:
        return f"{value:.0f}"
    return f"{value:.6g}"


def network_text(network: Network) -> str:
    """Write a network's name and size."""
    size = f"{vertices(network.n_vertices)}, {counted(network.n_edges, 'edge')}"
    return f"{network.name}: {size}" if network.name else size


def _under_one_label(label: str, texts: Iterable[str]) -> list[Fact]:
    return [("" if line else label, text) for line, text in enumerate(texts)]


def _distance_text(result: Record) -> str:
    text = f"{number_text(result.distance)} ({result.config['distance']['name']})"
    if result.optimal:
        return f"{text}, proved optimal by {_proof(result)}"
    if result.lower_bound is None:
        return text
    return f"{text}; no NSG is closer than {number_text(result.lower_bound)}"


def _proof(result: Record) -> str:
    if result.lower_bound is not None:
        return "a lower bound"
    return "exhaustive search" if result.steps else "its closed form"


def _edges_text(assignment: Assignment) -> str:
    model = "the chain graph between the sides" if assignment.two_mode else "the NSG"
    return (
        f"{assignment.n_edges:,} in {model}: {assignment.edges_kept:,} kept, "
        f"{assignment.edges_added:,} added; {assignment.edges_removed:,} removed"
    )


def _search_text(result: Record) -> str:
    route = [counted(result.steps, "step")]
    if result.steps:
        route.append("compiled" if result.compiled else "in Python")
    return ", ".join([*route, f"{result.seconds:.2f} s", f"seed {result.seed}"])


def _term_text(term: Mapping[str, Any]) -> str:
    return (
        f"{term['name']}: {number_text(term['distance'])}, "
        f"with weight {term['weight']:.3g} and scale {number_text(term['scale'])}"
    )


def _move_text(move: Mapping[str, Any]) -> str:
    return (
        f"{move['name']}: weight {move['weight']:.3g}, {move['proposed']:,} proposed, "
        f"{move['accepted']:,} accepted, {move['improved']:,} improved"
    )


def index_rows(result: Compared) -> list[tuple[str, ...]]:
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
    return f"{error:+.2%}" if abs(error) < _LARGEST_PERCENTAGE else f"{error + 1:.3g}x"


def all_notes(result: Compared) -> list[str]:
    """Return the notes on the fit, then those on its indices."""
    names_by_note: dict[str, dict[str, None]] = {}
    for name, pair in result.indices.items():
        for side in (pair.network, pair.nsg):
            if side.note:
                names_by_note.setdefault(side.note, {})[name] = None
    on_indices = [f"{', '.join(names)}: {note}" for note, names in names_by_note.items()]
    return [*result.notes, *on_indices]
