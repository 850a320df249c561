"""Weights and sides among the named attributes of edges and vertices."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.edges.simple import edge_within_a_side
from nsgkit.reading.intake import Intake, quoted

_WEIGHTS = ("weight", "value")
_SIDES = ("bipartite", "type")  # networkx's, and igraph's.
_WORDS = {"true": 1.0, "false": 0.0, "": math.nan, "na": math.nan, "null": math.nan}


class Attributes:
    """Collects what matters of the attributes of one graph's edges and vertices."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._wanted = (str(intake.weight),) if intake.weight_is_named else _WEIGHTS
        self._folded = [name.lower() for name in self._wanted]
        self._n_edges = 0
        self._of_edges: dict[Any, list[Any] | None] = {}
        self._of_vertices: dict[str, dict[Any, Any]] = {name: {} for name in _SIDES}

    def add_edge(self, values: Mapping[Any, Any]) -> None:
        """Take the next edge's attributes."""
        for name, value in values.items():
            if name not in self._of_edges:
                self._of_edges[name] = [] if str(name).lower() in self._folded else None
            column = self._of_edges[name]
            if column is not None:
                column += [1] * (self._n_edges - len(column))
                column.append(value)
        self._n_edges += 1

    def add_vertex(self, vertex: Any, values: Mapping[Any, Any]) -> None:
        """Take a vertex's attributes."""
        for name in _SIDES:
            if name in values and isinstance(values[name], str | int | float | np.generic):
                self._of_vertices[name][vertex] = values[name]

    def weights(self) -> NDArray[np.float64] | None:
        """Return the edges' weights, if any has one. One that lacks the attribute weighs 1."""
        intake = self._intake
        intake.edge_attributes = list(map(str, self._of_edges))
        if intake.weight is False or not self._n_edges:
            return np.ones(self._n_edges)
        found = {str(name): column for name, column in self._of_edges.items() if column}
        name = next(filter(None, (spelling(name, found) for name in self._wanted)), None)
        if name is None:
            return None
        weights = np.ones(self._n_edges)
        for edge, value in enumerate(found[name]):
            weight = number(value)
            if weight is None and intake.is_weighing:
                raise intake.error(None, f"an edge's {quoted(name)} is {quoted(value)}, no number.")
            weights[edge] = math.nan if weight is None else weight
        return weights

    def sides(self, vertices: Iterable[Any], pairs: NDArray[Any]) -> NDArray[np.bool_] | None:
        """Return the vertices' sides, if all have a `bipartite` or a `type` of two values.

        Many a `type` means something else, so unasked it must be 0 or 1, and fit the edges.
        """
        if self._intake.two_mode is False:
            return None
        for name, column in self._of_vertices.items():
            if not column:
                continue
            is_meant = name == "bipartite" or bool(self._intake.two_mode)
            sides = _two_kinds([_kind(column.get(vertex)) for vertex in vertices], is_meant)
            if sides is not None and (is_meant or _fit_the_edges(sides, pairs)):
                return sides
            if name == "bipartite":
                self._intake.tally.remark("ignored 'bipartite', which does not give two sides")
        return None


def _two_kinds(values: list[Any], is_meant: bool) -> NDArray[np.bool_] | None:
    """Tell which values are of the second kind: 1, or the larger number, or the later word."""
    kinds = list(dict.fromkeys(values))
    if set(kinds) <= {0, 1}:
        first = 0
    elif is_meant and len(kinds) == 2 and None not in kinds:
        are_numbers = all(isinstance(kind, float) for kind in kinds)
        first = min(kinds) if are_numbers else kinds[0]
    else:
        return None
    return np.array([value != first for value in values])


def _fit_the_edges(sides: NDArray[np.bool_], pairs: NDArray[Any]) -> bool:
    has_both = sides.any() and not sides.all()
    return bool(has_both) and not edge_within_a_side(pairs, sides)


def spelling(name: str, names: Iterable[str]) -> str | None:
    """Return `name` if it is among `names`, or else the first that differs only in case."""
    alike = [other for other in names if other.lower() == name.lower()]
    return name if name in alike else next(iter(alike), None)


def number(value: Any) -> float | None:
    """Return a value as a number: NaN if it is missing, and None if it is something else."""
    try:
        return math.nan if value is None else float(value)
    except (TypeError, ValueError):
        return _WORDS.get(value.strip().lower()) if isinstance(value, str) else None
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _kind(value: Any) -> Any:
    """Return a value as a number if it is one, and None if it is missing."""
    found = number(value)
    if found is None:
        return value
    return None if math.isnan(found) else found
