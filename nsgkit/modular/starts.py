"""What a user may give the search to start from."""

import os
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.modular.model import Model, Numbers
from nsgkit.modular.record import Record
from nsgkit.modular.saved import load_saved
from nsgkit.modular.search import Start
from nsgkit.results import Network, Result
from nsgkit.support.errors import ConfigError
from nsgkit.support.words import vertices


def as_start(given: Any, graph: Graph) -> Start:
    """Return earlier modules or a fit as a model, and anything else as groups of vertices."""
    if given is None:
        return None
    if isinstance(given, str | os.PathLike):
        given = load_saved(given)
    if isinstance(given, Record):
        _check_vertices(given.network, given.ids, graph)
        _check_sides(given.model, graph)
        return given.model
    if isinstance(given, Result):
        _check_vertices(given.network, given.assignment.ids, graph)
        return Model.of_assignment(given.assignment, graph.sides)
    return _groups(given, graph)


def _check_vertices(network: Network, ids: Sequence[Hashable], graph: Graph) -> None:
    if network.fingerprint != graph.fingerprint and list(ids) != list(graph.ids):
        raise ConfigError("start must be on the same vertices as the network, in the same order.")


def _check_sides(model: Model, graph: Graph) -> None:
    sides = [None if each.sides is None else each.sides.tolist() for each in (model, graph)]
    if sides[0] != sides[1]:
        raise ConfigError("start and the network must both have one mode, or the same two sides.")


def _groups(given: Any, graph: Graph) -> Numbers:
    """Give each vertex with a negative group one of its own."""
    try:
        groups = np.asarray(given)
    except ValueError:
        groups = np.empty(0)
    if groups.shape != (graph.n_vertices,) or groups.dtype.kind not in "iu":
        raise ConfigError(
            "start must be earlier modules, the result of a fit, the file of either, or a whole "
            f"number for each of {vertices(graph.n_vertices)}, not {given!r:.60}."
        )
    return np.where(groups < 0, -1 - np.arange(len(groups)), groups).astype(np.int64)
