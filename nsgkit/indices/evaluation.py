"""The three ways to evaluate indices: exactly, by estimates, or by whichever is affordable."""

import math
import secrets
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, get_args

from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.indices.delays import announce, is_trivial
from nsgkit.indices.measurement import Measurement, is_finite
from nsgkit.indices.measurer import Measurer, Method
from nsgkit.indices.unions import DISCONNECTED, HasParts, Union
from nsgkit.options import check_integer, check_number
from nsgkit.runtime import note
from nsgkit.strategies import Estimate, Index
from nsgkit.strategies.base import name_of
from nsgkit.strategies.registry import current_registry, default_indices
from nsgkit.support.errors import ConfigError, unknown_name

Names: TypeAlias = Iterable[str | Mapping[str, Any] | Index] | Index | None

ACCURACY = 0.02


def compute_indices(graph: "GraphLike | NSG | HasParts", names: Names = None) -> dict[str, float]:
    """Return the exact indices of a graph or an NSG, however long that takes.

    Args:
        graph: A graph, an NSG, or what `modules` found.
        names: Names, mappings of a name and options, or `Index` instances. By default, the
            nine of the default set and those that plugins add.

    Raises:
        TooLargeError: An index needs more memory than is free.
        PluginError: An index failed.

    Examples:
        >>> compute_indices(nsgkit.NSG([2, 2, 3, 1, 1, 2]), ["wiener", "szeged"])
        {'wiener': 79, 'szeged': 163}
    """
    subject = _as_subject(graph)
    indices = create_indices(names)
    if isinstance(subject, Union):
        return _of_union(subject, indices)
    return _computed(subject, indices)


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

    Examples:
        >>> estimate_indices(nsgkit.example_graph("karate"), ["wiener"], seed=0)
        {'wiener': Estimate(value=1351, low=1351, high=1351)}
    """
    subject = _as_subject(graph)
    seed, accuracy = _sampling(seed, accuracy)
    indices = create_indices(names)
    return {
        name: _estimate(name, index, subject, seed, accuracy) for name, index in indices.items()
    }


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

    Examples:
        >>> energy = measure_indices(nsgkit.example_graph("karate"))["energy"]
        >>> print(energy, energy.kind)
        48.3032 exact
    """
    if method not in get_args(Method):
        raise unknown_name("method", method, get_args(Method))
    subject = _as_subject(graph)
    measurer = Measurer(subject, method, *_sampling(seed, accuracy))
    indices = create_indices(names)
    if method == "exact" and not isinstance(subject, Union):
        announce(indices, subject)
    return {name: measurer.measure(index) for name, index in indices.items()}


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


def _as_subject(graph: "GraphLike | NSG | HasParts") -> Graph | NSG | Union:
    if isinstance(graph, HasParts):
        return Union(graph)
    return graph if isinstance(graph, NSG) else as_graph(graph)


def _sampling(seed: int | None, accuracy: float) -> tuple[int, float]:
    seed = secrets.randbits(64) if seed is None else check_integer("seed", seed, least=0)
    return seed, check_number("accuracy", accuracy, most=1)


def _computed(subject: Graph | NSG, indices: dict[str, Index]) -> dict[str, float]:
    order = list(indices)
    if isinstance(subject, Graph):  # The dearest is the likeliest to be refused, so it goes first.
        order.sort(key=lambda name: calls.cost(indices[name], subject) or 0, reverse=True)
    for name, index in indices.items():
        reason = calls.why_undefined(index, subject)
        if reason:
            note(f"{name}: {reason}")
    announce(indices, subject)
    values = {name: calls.exact(indices[name], subject) for name in order}
    return {name: values[name] for name in indices}


def _of_union(union: Union, indices: dict[str, Index]) -> dict[str, float]:
    closed_forms = {name: union.closed_form(index) for name, index in indices.items()}
    values = {name: value for name, value in closed_forms.items() if value is not None}
    others = {name: index for name, index in indices.items() if name not in values}
    if others:
        values |= _computed(union.graph, others)
    undefined = [name for name in indices if _lacks_a_path(indices[name], values[name], union)]
    if undefined:
        note(f"{', '.join(undefined)}: {DISCONNECTED}")
    return {name: values[name] for name in indices}


def _lacks_a_path(index: Index, value: float, union: Union) -> bool:
    """Tell whether being disconnected is the likely reason that a value is not finite."""
    if is_finite(value) or not union.is_disconnected or not union.has_edges:
        return False
    if value == math.inf and calls.logarithm(index):  # It has overflowed.
        return False
    return not (calls.restates(index, "why_undefined") and calls.why_undefined(index, union.graph))


def _estimate(
    name: str, index: Index, subject: Graph | NSG | Union, seed: int, accuracy: float
) -> Estimate:
    if isinstance(subject, Union):
        value = subject.closed_form(index)
        if value is not None:
            return Estimate(value, value, value)
        subject = subject.graph
    if isinstance(subject, Graph) and not is_trivial(index, subject):
        found = calls.estimate(index, subject, seed, accuracy)
        if found:
            return found
    announce({name: index}, subject)
    value = calls.exact(index, subject)
    return Estimate(value, value, value)
