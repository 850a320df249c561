"""Choosing for one index between its exact value, an estimate, and skipping it."""

import math
from typing import Literal

import attrs

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.indices.delays import BUILDABLE, SMALL, described, is_trivial, why_slow
from nsgkit.indices.measurement import Measurement, is_finite
from nsgkit.indices.unions import DISCONNECTED, Union
from nsgkit.strategies import Estimate, Index
from nsgkit.strategies.blame import is_failure
from nsgkit.support.errors import NSGKitError

Method = Literal["auto", "exact", "estimate"]

_LONGEST_INTEGER = 10**4000  # Python neither writes nor reads an integer of over 4,300 digits.
_FORCE = "Force it with --exact, or method='exact'."


@attrs.frozen
class Measurer:
    """Measures indices of one subject, with the settings of `measure_indices`."""

    subject: Graph | NSG | Union
    method: Method
    seed: int
    accuracy: float

    def measure(self, index: Index) -> Measurement:
        """Measure an index. One that fails is skipped, with the cause as its note."""
        try:
            found = self._unexplained(index)
            if found.kind == "skipped" or found.logarithm or is_finite(found.high):
                return found
            return self._by_logarithm(index, found) or self._explained(found)
        except NSGKitError as error:
            return attrs.evolve(_skipped(str(error)), failed=is_failure(error))

    def _unexplained(self, index: Index) -> Measurement:
        subject = self.subject
        if isinstance(subject, Union):
            value = subject.closed_form(index)
            if value is not None:
                return _exact(value)
            subject = subject.graph
        reason = calls.why_undefined(index, subject)
        if reason:
            return _skipped(reason)
        if self.method == "exact":
            return _exact(calls.exact(index, subject))
        if isinstance(subject, NSG):
            return self._of_nsg(index, subject)
        return self._of_graph(index, subject)

    def _of_nsg(self, index: Index, nsg: NSG) -> Measurement:
        if calls.restates(index, "of_nsg"):
            return _exact(calls.exact(index, nsg))
        copes_with_size = calls.restates(index, "cost") or calls.restates(index, "estimate")
        limit = BUILDABLE if copes_with_size else SMALL
        if not limit.holds(nsg):
            return _skipped(f"It has no closed form, and {described(nsg)} is large. {_FORCE}")
        return self._of_graph(index, nsg.to_graph())

    def _of_graph(self, index: Index, graph: Graph) -> Measurement:
        delay = why_slow(index, graph)
        wants_estimate = bool(delay) if self.method == "auto" else not is_trivial(index, graph)
        found = calls.estimate(index, graph, self.seed, self.accuracy) if wants_estimate else None
        if found:
            return Measurement(*found, "estimated" if found.low < found.high else "exact")
        if delay:
            return _skipped(f"It has no estimator. As for its exact value, {delay}. {_FORCE}")
        return _exact(calls.exact(index, graph))

    def _by_logarithm(self, index: Index, found: Measurement) -> Measurement | None:
        """Add its logarithm to a value that has overflowed, if the index can give that."""
        logarithm = calls.logarithm(index) if found.high == math.inf else None
        if not logarithm:
            return None
        of_logarithm = self._unexplained(logarithm)
        if not math.isfinite(of_logarithm.high - of_logarithm.low):
            return None
        numbers = Estimate(of_logarithm.value, of_logarithm.low, of_logarithm.high)
        return attrs.evolve(found, kind=of_logarithm.kind, logarithm=numbers)

    def _explained(self, found: Measurement) -> Measurement:
        """Add the likely reason to a value that is not finite."""
        subject = self.subject
        has_edges = subject.has_edges if isinstance(subject, Union) else subject.n_edges > 0
        if found.value == -math.inf and not has_edges:
            return attrs.evolve(found, note="There are no edges.")
        return attrs.evolve(found, note=_if_disconnected(subject))


def _if_disconnected(subject: Graph | NSG | Union) -> str:
    """Say that a subject is disconnected, and what to do. If it is not, say nothing."""
    if isinstance(subject, Union):
        return DISCONNECTED if subject.is_disconnected else ""
    if isinstance(subject, NSG):
        advice = "Without its isolated vertices, the NSG is its largest component."
        is_disconnected = subject.isolated and subject.n_vertices > 1
        return f"The NSG is disconnected. {advice}" if is_disconnected else ""
    advice = "Use its largest component: --largest-component, or graph.largest_component()."
    return f"The graph is disconnected. {advice}" if subject.n_components > 1 else ""


def _exact(value: float) -> Measurement:
    if isinstance(value, int) and value > _LONGEST_INTEGER:
        logarithm = math.log(value)
        numbers = Estimate(logarithm, logarithm, logarithm)
        return Measurement(math.inf, math.inf, math.inf, logarithm=numbers)
    return Measurement(value, value, value)


def _skipped(reason: str) -> Measurement:
    return Measurement(math.nan, math.nan, math.nan, "skipped", reason)
