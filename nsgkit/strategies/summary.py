"""The quickest way to write a distance: say what to compare."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.runtime import note
from nsgkit.strategies.agreement import TINY_CELLS, agree
from nsgkit.strategies.blame import blaming, fault, title_of
from nsgkit.strategies.distance import BoundDistance, Distance
from nsgkit.strategies.inheritance import is_outdated
from nsgkit.support.errors import GraphError, NSGKitError
from nsgkit.support.words import vertices

_Summary = NDArray[np.float64]

_QUICK_TO_BUILD = 300  # Vertices. Beyond this, building an NSG at each step takes milliseconds.


class SummaryDistance(Distance):
    """The Euclidean distance between two summaries. Only `of_graph` is required.

    A summary is a number or an array. It must have one shape for all graphs of one order, and must
    not depend on how the vertices are numbered. An NSG whose summary has a nan is infinitely far.

    Examples:
        >>> class TopDegrees(nsgkit.SummaryDistance):
        ...     name = "top_degrees"
        ...
        ...     def of_graph(self, graph):
        ...         return sorted(graph.degrees)[-2:]
        >>> path = nsgkit.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
        >>> TopDegrees().bind(path)(nsgkit.NSG([3, 1]))
        1.4142135623730951
    """

    @abstractmethod
    def of_graph(self, graph: Graph) -> ArrayLike:
        """Return the summary of any graph."""

    def of_nsg(self, nsg: NSG) -> ArrayLike:
        """Return the summary of an NSG. Override this with a closed form on the cells."""
        return self.of_graph(nsg.to_graph())

    def bind(self, graph: Graph) -> BoundDistance:
        target = _summary(self, self.of_graph, graph)
        if not np.isfinite(target).all():
            raise GraphError(
                f"{title_of(self)} cannot be used here: the network's summary is not finite."
            )
        if _has_closed_form(self):
            _check_closed_form(self)
            return _BoundSummary(self, self.of_nsg, target)
        if graph.n_vertices > _QUICK_TO_BUILD:
            note(
                f"{title_of(self)} has no of_nsg, so each step builds an NSG of "
                f"{vertices(graph.n_vertices)}. A closed form on the cells would be much quicker."
            )
        return _BoundSummary(self, partial(SummaryDistance.of_nsg, self), target)


@attrs.frozen(eq=False)
class _BoundSummary(BoundDistance):
    distance: SummaryDistance
    of_nsg: Callable[[NSG], ArrayLike]
    target: _Summary

    def __call__(self, nsg: NSG) -> float:
        summary = _summary(self.distance, self.of_nsg, nsg)
        if summary.shape != self.target.shape:
            complaint = (
                f"gave a summary of shape {summary.shape} for {nsg}, and of {self.target.shape} "
                "for the network. Pad them to one shape"
            )
            raise fault(self.distance, complaint, self.of_nsg)
        return _length(summary - self.target)


def _summary(distance: SummaryDistance, method: Callable[[Any], Any], subject: object) -> _Summary:
    """Call a method, and return what it gives as a new array of floats."""
    with blaming(distance):
        given = method(subject)
        summary = np.array(given, ndmin=1)
    if summary.dtype.kind not in "biuf" or not summary.size:
        complaint = (
            f"gave {given!r:.80} as a summary, which is not a real number or an array of them"
        )
        raise fault(distance, complaint, method)
    return summary.astype(np.float64, copy=False)


def _length(vector: _Summary) -> float:
    """Return the Euclidean norm, scaled so that no square overflows. With a nan, it is inf."""
    largest = float(np.abs(vector).max())
    if not math.isfinite(largest):
        return math.inf
    return largest * float(np.linalg.norm(vector / largest)) if largest else 0.0


def _has_closed_form(distance: SummaryDistance) -> bool:
    is_default = getattr(distance.of_nsg, "__func__", None) is SummaryDistance.of_nsg
    return not is_default and not is_outdated(distance, "of_nsg", "of_graph")


def _check_closed_form(distance: SummaryDistance) -> None:
    """Compare `of_nsg` with `of_graph` on a tiny NSG, if both are defined there."""
    nsg = NSG(TINY_CELLS)
    try:
        closed = _summary(distance, distance.of_nsg, nsg)
        defined = _summary(distance, distance.of_graph, nsg.to_graph())
    except NSGKitError:
        return
    scale = float(np.abs(defined[np.isfinite(defined)]).max(initial=0.0))
    pairs = zip(closed.ravel().tolist(), defined.ravel().tolist(), strict=False)
    if closed.shape != defined.shape or not all(agree(*pair, scale) for pair in pairs):
        complaint = (
            f"disagrees with itself on {nsg}: of_nsg gives {closed.round(6).tolist()!r:.200}, "
            f"and of_graph gives {defined.round(6).tolist()!r:.200}"
        )
        raise fault(distance, complaint, distance.of_nsg)
