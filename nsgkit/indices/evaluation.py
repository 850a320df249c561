"""Evaluating indices, and choosing between the exact value and an estimate."""

import math
import secrets
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, get_args

import attrs

from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.indices.measurement import Kind, Measurement
from nsgkit.indices.unions import DISCONNECTED, HasParts, Union
from nsgkit.options import check_integer, check_number
from nsgkit.runtime import note
from nsgkit.strategies import Estimate, Index
from nsgkit.strategies.base import name_of
from nsgkit.strategies.blame import is_failure
from nsgkit.strategies.registry import current_registry, default_indices
from nsgkit.support.errors import ConfigError, NSGKitError, unknown_name
from nsgkit.support.words import counted, vertices

Method = Literal["auto", "exact", "estimate"]
Names: TypeAlias = Iterable[str | Mapping[str, Any] | Index] | Index | None

ACCURACY = 0.02

# Predicted seconds for one index: what is worth the wait, and what no estimate would improve on.
_AFFORDABLE = 10.0
_TRIVIAL = 0.05
# Vertices and edges: where any reasonable index is quick, and where building an NSG is.
_SMALL = 2_000, 20_000
_BUILDABLE = 1_000_000, 2_000_000
# Python neither writes nor reads an integer of over 4,300 digits.
_LONGEST_INTEGER = 10**4000

_METHODS = get_args(Method)
_FORCE = "Force it with --exact, or method='exact'."


def compute_indices(graph: "GraphLike | NSG | HasParts", names: Names = None) -> dict[str, float]:
    """Return the exact indices of a graph or an NSG, however long that takes.

    >>> compute_indices(NSG([2, 2, 3, 1, 1, 2]), ["wiener", "szeged"])
    {'wiener': 79, 'szeged': 163}

    Args:
        graph: A graph, an NSG, or what `modules` found.
        names: Names, mappings of a name and options, or `Index` instances. By default, the
            nine of the default set and those that plugins add.

    Raises:
        TooLargeError: An index needs more memory than is free.
        PluginError: An index failed.
    """
    subject, indices = _as_subject(graph), create_indices(names)
    if isinstance(subject, Union):
        return _of_union(subject, indices)
    return _computed(subject, indices)


def _of_union(union: Union, indices: dict[str, Index]) -> dict[str, float]:
    values = _closed_forms(union, indices)
    others = {name: index for name, index in indices.items() if name not in values}
    if others:
        values |= _computed(union.graph, others)
    undefined = [name for name in indices if _lacks_a_path(indices[name], values[name], union)]
    if undefined:
        note(f"{', '.join(undefined)}: {DISCONNECTED}")
    return {name: values[name] for name in indices}


def _closed_forms(union: Union, indices: dict[str, Index]) -> dict[str, float]:
    values = {name: union.closed_form(index) for name, index in indices.items()}
    return {name: value for name, value in values.items() if value is not None}


def _lacks_a_path(index: Index, value: float, union: Union) -> bool:
    """Tell whether being disconnected is the likely reason that a value is not finite."""
    if abs(value) < math.inf or not union.is_disconnected or not union.has_edges:
        return False
    if value == math.inf and calls.logarithm(index):  # It has overflowed.
        return False
    return not (calls.restates(index, "why_undefined") and calls.why_undefined(index, union.graph))


def _computed(subject: Graph | NSG, indices: dict[str, Index]) -> dict[str, float]:
    order = list(indices)
    if isinstance(subject, Graph):  # The dearest is the likeliest to be refused, so it goes first.
        order.sort(key=lambda name: calls.cost(indices[name], subject) or 0, reverse=True)
    for name, index in indices.items():
        if reason := calls.why_undefined(index, subject):
            note(f"{name}: {reason}")
    announce(indices, subject)
    values = {name: calls.exact(indices[name], subject) for name in order}
    return {name: values[name] for name in indices}


def estimate_indices(
    graph: "GraphLike | NSG | HasParts",
    names: Names = None,
    *,
    seed: int | None = None,
    accuracy: float = ACCURACY,
) -> dict[str, Estimate]:
    """Return each index with a 95% interval. It is exact where that is as cheap, or the only way.

    Args:
        graph: A graph, an NSG, or what `modules` found.
        names: As for `compute_indices`.
        seed: Fixes the estimates, whichever other indices are asked for.
        accuracy: The half-width to aim at, as a fraction of the value.
    """
    given, sampling = _as_subject(graph), _sampling(seed, accuracy)
    estimates = {}
    for name, index in create_indices(names).items():
        value = given.closed_form(index) if isinstance(given, Union) else None
        if value is not None:
            estimates[name] = Estimate(value, value, value)
            continue
        subject = given.graph if isinstance(given, Union) else given
        found = None
        if isinstance(subject, Graph) and not _is_within(_TRIVIAL, index, subject):
            found = calls.estimate(index, subject, *sampling)
        if found is None:
            announce({name: index}, subject)
        estimates[name] = found or Estimate(*[calls.exact(index, subject)] * 3)
    return estimates


def measure_indices(
    graph: "GraphLike | NSG | HasParts",
    names: Names = None,
    *,
    method: Method = "auto",
    seed: int | None = 0,
    accuracy: float = ACCURACY,
) -> dict[str, Measurement]:
    """Return each index exactly if that is affordable, and otherwise estimated or skipped.

    An index that fails, or would not fit in memory, is skipped with the cause as its note.

    Args:
        graph: A graph, an NSG, or what `modules` found.
        names: As for `compute_indices`.
        method: "auto" is exact up to a predicted ten seconds for an index, "exact" always is,
            and "estimate" only where an estimate would be no quicker.
        seed: Fixes the estimates.
        accuracy: The half-width that estimates aim at, as a fraction of the value.
    """
    if method not in _METHODS:
        raise unknown_name("method", method, _METHODS)
    subject, sampling = _as_subject(graph), _sampling(seed, accuracy)
    indices, measurements = create_indices(names), {}
    if method == "exact" and not isinstance(subject, Union):
        announce(indices, subject)
    for name, index in indices.items():
        try:
            measurement = _measure(index, subject, method, sampling)
            is_plain = measurement.kind != "skipped" and not measurement.logarithm
            if is_plain and not abs(measurement.high) < math.inf:
                measurement = _explained(measurement, index, subject, method, sampling)
        except NSGKitError as error:
            measurement = attrs.evolve(_skipped(str(error)), failed=is_failure(error))
        measurements[name] = measurement
    return measurements


def _measure(
    index: Index, subject: Graph | NSG | Union, method: Method, sampling: tuple[int, float]
) -> Measurement:
    if isinstance(subject, Union):
        value = subject.closed_form(index)
        if value is not None:
            return _exact(value)
        subject = subject.graph
    if reason := calls.why_undefined(index, subject):
        return _skipped(reason)
    if method == "exact" or (isinstance(subject, NSG) and calls.overrides(index, "of_nsg")):
        return _exact(calls.exact(index, subject))
    if isinstance(subject, NSG):
        predictable = calls.overrides(index, "cost") or calls.overrides(index, "estimate")
        if not _fits(subject, _BUILDABLE if predictable else _SMALL):
            return _skipped(f"It has no closed form, and {_size(subject)} is large. {_FORCE}")
        subject = subject.to_graph()
    if not _is_within(_AFFORDABLE if method == "auto" else _TRIVIAL, index, subject):
        if found := calls.estimate(index, subject, *sampling):
            kind: Kind = "estimated" if found.low < found.high else "exact"
            return Measurement(*found, kind)
        if delay := _delay(index, subject):
            return _skipped(f"It has no estimator. As for its exact value, {delay}. {_FORCE}")
    return _exact(calls.exact(index, subject))


def _explained(
    measurement: Measurement,
    index: Index,
    subject: Graph | NSG | Union,
    method: Method,
    sampling: tuple[int, float],
) -> Measurement:
    """Add to a value that is not finite its logarithm, or else the likely reason."""
    if measurement.high == math.inf and (logarithm := calls.logarithm(index)):
        found = _measure(logarithm, subject, method, sampling)
        if math.isfinite(found.high - found.low):
            logarithms = Estimate(found.value, found.low, found.high)
            return attrs.evolve(measurement, kind=found.kind, logarithm=logarithms)
    has_edges = subject.has_edges if isinstance(subject, Union) else subject.n_edges > 0
    if measurement.value == -math.inf and not has_edges:
        return attrs.evolve(measurement, note="There are no edges.")
    if isinstance(subject, Union):
        if subject.is_disconnected:
            return attrs.evolve(measurement, note=DISCONNECTED)
    elif isinstance(subject, NSG):
        if subject.isolated and subject.n_vertices > 1:
            advice = "Without its isolated vertices, the NSG is its largest component."
            return attrs.evolve(measurement, note=f"The NSG is disconnected. {advice}")
    elif subject.n_components > 1:
        advice = "Use its largest component: --largest-component, or graph.largest_component()."
        return attrs.evolve(measurement, note=f"The graph is disconnected. {advice}")
    return measurement


def announce(indices: dict[str, Index], subject: Graph | NSG) -> None:
    """Warn of exact values that may be slow. Those with one prediction likely share the work."""
    slow: dict[str, list[str]] = {}
    for name, index in indices.items():
        try:
            delay = _delay(index, subject)
        except NSGKitError:
            delay = "the cost could not be predicted"
        if delay:
            slow.setdefault(delay, []).append(name)
    for delay, names in slow.items():
        note(f"Computing {', '.join(names)} exactly: {delay}.")


def _delay(index: Index, subject: Graph | NSG) -> str:
    """Say why the exact value may be slow. If it will be quick, say nothing."""
    if isinstance(subject, NSG):
        quick = calls.overrides(index, "of_nsg") or _fits(subject, _SMALL)
        return "" if quick else f"with no closed form, {_size(subject)} must be built"
    seconds = calls.cost(index, subject)
    if seconds is None:
        return "" if _fits(subject, _SMALL) else f"the cost on {_size(subject)} is unknown"
    return "" if seconds <= _AFFORDABLE else f"that takes about {duration(seconds)} on one core"


def _is_within(seconds: float, index: Index, graph: Graph) -> bool:
    cost = calls.cost(index, graph)
    if cost is None:
        return seconds >= _AFFORDABLE and _fits(graph, _SMALL)
    return cost <= seconds


def _fits(subject: Graph | NSG, limits: tuple[int, int]) -> bool:
    return subject.n_vertices <= limits[0] and subject.n_edges <= limits[1]


def _size(subject: Graph | NSG) -> str:
    what = "an NSG" if isinstance(subject, NSG) else "a graph"
    return f"{what} of {vertices(subject.n_vertices)} and {counted(subject.n_edges, 'edge')}"


def duration(seconds: float) -> str:
    """Write a predicted time roughly, in its largest unit."""
    for unit, length in (("days", 86_400), ("hours", 3_600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"


def _exact(value: float) -> Measurement:
    if isinstance(value, int) and value > _LONGEST_INTEGER:
        return Measurement(math.inf, math.inf, math.inf, logarithm=Estimate(*[math.log(value)] * 3))
    return Measurement(value, value, value)


def _skipped(reason: str) -> Measurement:
    return Measurement(math.nan, math.nan, math.nan, "skipped", reason)


def _as_subject(graph: "GraphLike | NSG | HasParts") -> Graph | NSG | Union:
    if isinstance(graph, HasParts):
        return Union(graph)
    return graph if isinstance(graph, NSG) else as_graph(graph)


def _sampling(seed: int | None, accuracy: float) -> tuple[int, float]:
    seed = secrets.randbits(64) if seed is None else check_integer("seed", seed, least=0)
    return seed, check_number("accuracy", accuracy, most=1)


def create_indices(names: Any) -> dict[str, Index]:
    """Make the indices that a `names` argument stands for, by name."""
    if names is None:
        names = default_indices()
    elif isinstance(names, str) or not isinstance(names, Iterable) or _is_one_table(names):
        names = [names]
    indices: dict[str, Index] = {}
    for spec in names:
        index = spec if isinstance(spec, Index) else current_registry().create(Index, spec)
        first = indices.setdefault(name_of(index), index)
        if first is not index and (
            type(first) is not type(index) or first.to_config() != index.to_config()
        ):
            raise ConfigError(f"Two different indices are called {name_of(index)!r}.")
    return indices


def _is_one_table(names: object) -> bool:
    return isinstance(names, Mapping) and "name" in names
