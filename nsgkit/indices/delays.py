"""Predicting how long an exact value takes, and warning of those that are slow."""

from typing import NamedTuple

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.runtime import note
from nsgkit.strategies import Index
from nsgkit.support.errors import NSGKitError
from nsgkit.support.words import counted, vertices

AFFORDABLE = 10.0
"""The predicted seconds that one index is worth."""

TRIVIAL = 0.05
"""The predicted seconds that no estimate would improve on."""


class Size(NamedTuple):
    """A limit on a graph or an NSG."""

    n_vertices: int
    n_edges: int

    def holds(self, subject: Graph | NSG) -> bool:
        """Tell whether the subject is no larger."""
        return subject.n_vertices <= self.n_vertices and subject.n_edges <= self.n_edges


SMALL = Size(2_000, 20_000)
"""Any reasonable index is quick up to here."""

BUILDABLE = Size(1_000_000, 2_000_000)
"""Building an NSG as a graph is quick up to here."""


def announce(indices: dict[str, Index], subject: Graph | NSG) -> None:
    """Warn of exact values that may be slow. Those with one prediction likely share the work."""
    slow: dict[str, list[str]] = {}
    for name, index in indices.items():
        try:
            reason = why_slow(index, subject)
        except NSGKitError:
            reason = "the cost could not be predicted"
        if reason:
            slow.setdefault(reason, []).append(name)
    for reason, names in slow.items():
        note(f"Computing {', '.join(names)} exactly: {reason}.")


def why_slow(index: Index, subject: Graph | NSG) -> str:
    """Say why the exact value may be slow. If it will be quick, say nothing."""
    if isinstance(subject, NSG):
        is_quick = calls.restates(index, "of_nsg") or SMALL.holds(subject)
        return "" if is_quick else f"with no closed form, {described(subject)} must be built"
    seconds = calls.cost(index, subject)
    if seconds is None:
        return "" if SMALL.holds(subject) else f"the cost on {described(subject)} is unknown"
    return "" if seconds <= AFFORDABLE else f"that takes about {duration(seconds)} on one core"


def is_trivial(index: Index, graph: Graph) -> bool:
    """Tell whether the exact value is known to be as quick as any estimate."""
    seconds = calls.cost(index, graph)
    return seconds is not None and seconds <= TRIVIAL


def described(subject: Graph | NSG) -> str:
    """Name a subject by its size."""
    what = "an NSG" if isinstance(subject, NSG) else "a graph"
    return f"{what} of {vertices(subject.n_vertices)} and {counted(subject.n_edges, 'edge')}"


def duration(seconds: float) -> str:
    """Write a predicted time roughly, in its largest unit."""
    for unit, length in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"
