"""The settings of a search, checked."""

from collections.abc import Sequence
from typing import Any, Final, Literal

import attrs
import numpy as np

from nsgkit import options
from nsgkit.annealing.starts import Start, to_start
from nsgkit.cells.constraints import Constraints
from nsgkit.engine.controls import Controls, strategy_field
from nsgkit.graphs.graph import Graph
from nsgkit.strategies import Distance, Perturbation
from nsgkit.support.errors import ConfigError

MOST_ENUMERATED = 40  # In vertices. Each doubles the work, and so many take a day.
_ENDS = 2
_AS_THE_NETWORK: Final = "network"

_Edges = int | tuple[int, int] | Literal["network"] | None


def _to_edges(edges: Any) -> _Edges:
    if edges is None:
        return None
    if isinstance(edges, str) and edges == _AS_THE_NETWORK:
        return _AS_THE_NETWORK
    if isinstance(edges, np.ndarray):
        edges = edges.tolist()
    if not isinstance(edges, Sequence):
        return options.check_integer("n_edges", edges, least=0)
    if isinstance(edges, str | range) or len(edges) != _ENDS:
        raise ConfigError(
            f"n_edges must be a number, both ends of a range, or 'network', not {edges!r}."
        )
    fewest, most = (options.check_integer("n_edges", end, least=0) for end in edges)
    if fewest > most:
        raise ConfigError(f"n_edges must give its lower end first, unlike {edges!r}.")
    return fewest, most


@attrs.frozen(kw_only=True)
class Settings(Controls):
    """The attributes of an `Annealer`, which describes them."""

    distance: Distance = strategy_field(Distance, "spectral")
    perturbation: Perturbation = strategy_field(Perturbation, "hamming")
    start: Start = attrs.field(default="random", converter=to_start)
    connected: bool = options.flag(True)
    n_edges: _Edges = attrs.field(default=None, converter=_to_edges)
    max_cells: int | None = options.integer(None, least=2)
    exhaustive: int = options.integer(0, least=0, most=MOST_ENUMERATED)
    prove: bool = options.flag(False)
    seed: int | None = options.integer(None, least=0, most=2**63 - 1)


def constraints_of(settings: Settings, graph: Graph) -> Constraints:
    """Return the NSGs that a search of this network may visit."""
    edges = graph.n_edges if isinstance(settings.n_edges, str) else settings.n_edges
    ends = (edges, edges) if isinstance(edges, int) else edges
    return Constraints(graph.n_vertices, settings.connected, ends, settings.max_cells)
