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
            if (column := self._of_edges[name]) is not None:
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
        for name, column in self._of_vertices.items():
            if not column or self._intake.two_mode is False:
                continue
            is_meant = name == "bipartite" or self._intake.two_mode
            values = [_kind(column.get(vertex)) for vertex in vertices]
            kinds = list(dict.fromkeys(values))
            is_binary = set(kinds) <= {0, 1}
            if None not in kinds and (is_binary or (is_meant and len(kinds) == 2)):
                first = 0 if is_binary else min(kinds) if _are_numbers(kinds) else kinds[0]
                sides = np.array([value != first for value in values])
                if is_meant or (len(kinds) == 2 and not edge_within_a_side(pairs, sides)):
                    return sides
            elif name == "bipartite":
                self._intake.tally.remark("ignored 'bipartite', which does not give two sides")
        return None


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
    found = number(value)
    return value if found is None else None if math.isnan(found) else found


def _are_numbers(values: list[Any]) -> bool:
    return all(isinstance(value, float) for value in values)
