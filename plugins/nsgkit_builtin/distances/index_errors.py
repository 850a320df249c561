"""The distance that fits an NSG to chosen indices."""

import math
import sys
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

import nsgkit
from nsgkit.options import check_number

_STARTS = 24  # So many sizes of clique are tried for a start.


def _to_indices(specs: Any) -> tuple[nsgkit.Index, ...]:
    several = specs if isinstance(specs, list | tuple) else [specs]
    if not several:
        raise nsgkit.ConfigError("indices must name at least one index.")
    return tuple(nsgkit.current_registry().create(nsgkit.Index, spec) for spec in several)


def _to_weights(weights: Any, distance: Any) -> tuple[float, ...]:
    names = [index.to_config()["name"] for index in distance.indices]
    if isinstance(weights, Mapping) and set(weights) <= set(names):
        weights = [weights.get(name, 1.0) for name in names]
    if not isinstance(weights, list | tuple) or len(weights) != len(names):
        raise nsgkit.ConfigError(
            f"weights must be a list with a number for each of {', '.join(names)}, "
            f"or a table by those names, not {weights!r}."
        )
    return tuple(check_number("A weight", weight) for weight in weights)


@attrs.frozen(kw_only=True)
class Indices(nsgkit.Distance):
    """The root of the weighted sum of the squared relative errors in some indices."""

    name = "indices"

    indices: tuple[nsgkit.Index, ...] = attrs.field(
        default=("entropy", "randic", "energy", "log_estrada"), converter=_to_indices
    )
    weights: tuple[float, ...] = attrs.field(
        factory=dict,
        converter=attrs.Converter(_to_weights, takes_self=True),  # type: ignore[misc]
    )

    def bind(self, graph: nsgkit.Graph) -> nsgkit.BoundDistance:
        targets = []
        remarks = []
        for index in self.indices:
            name, target = _target(graph, index)
            if not abs(target.value) <= sys.float_info.max:
                advice = target.note or "Leave it out, or fit its logarithm."
                shown = "beyond a double" if isinstance(target.value, int) else target
                raise nsgkit.GraphError(f"Cannot fit {name}, which is {shown} here. {advice}")
            if target.kind == "estimated":
                remarks.append(f"The fit aims at an estimate of the network's {name}.")
            targets.append(target.value)
        pairs = zip(self.weights, targets, strict=True)
        scales = [math.sqrt(weight) / (abs(target) or 1) for weight, target in pairs]
        compiled = nsgkit.index_error_kernel(self.indices, targets, scales, graph.n_vertices)
        forms = [nsgkit.power(index, "of_nsg", or_default=True) for index in self.indices]
        return _BoundIndices(forms, graph.n_vertices, targets, scales, compiled, remarks)


def _target(graph: nsgkit.Graph, index: nsgkit.Index) -> tuple[str, nsgkit.Measurement]:
    ((name, target),) = nsgkit.measure_indices(graph, [index]).items()
    if target.kind == "skipped":  # It was asked for by name, so it is worth the wait.
        target = nsgkit.measure_indices(graph, [index], method="exact")[name]
    return name, target


@attrs.frozen(eq=False)
class _BoundIndices(nsgkit.BoundDistance):
    closed_forms: list[Callable[[nsgkit.NSG], float]]
    n_vertices: int
    targets: list[float]
    scales: list[float]
    compiled: nsgkit.DistanceKernel | None
    remarks: list[str]

    def __call__(self, nsg: nsgkit.NSG) -> float:
        terms = zip(self.closed_forms, self.targets, self.scales, strict=True)
        try:
            errors = [scale * (of_nsg(nsg) - target) for of_nsg, target, scale in terms]
        except OverflowError:  # An integer index has passed the largest double.
            return math.inf
        distance = math.hypot(*errors)
        return math.inf if math.isnan(distance) else distance

    def kernel(self) -> nsgkit.DistanceKernel | None:
        return self.compiled

    def suggest(self, rng: np.random.Generator, connected: bool) -> nsgkit.NSG:
        """Try NSGs of two cells, over every scale: some indices overflow at most of them."""
        cliques = np.unique(np.geomspace(1, self.n_vertices - 1, _STARTS).astype(int))
        return min((nsgkit.NSG([self.n_vertices - size, size]) for size in cliques), key=self)

    def notes(self) -> list[str]:
        return self.remarks
