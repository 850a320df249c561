"""The work that a study hands out. It takes all it needs as arguments, and touches no file."""

import threading
from collections.abc import Callable, Collection
from typing import Any, Protocol

import attrs

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import Measurement, measure_indices
from nsgkit.results import Result
from nsgkit.runtime import limit_threads, serial_blas
from nsgkit.strategies.base import name_of
from nsgkit.strategies.binding import bind
from nsgkit.support.errors import NSGKitError

Measurements = dict[str, Measurement]


class Shared(Protocol):
    """A value that many tasks use."""

    @property
    def key(self) -> str: ...

    def open(self) -> Any: ...


class _Recent:
    """The last few values that this process made. Each is made once, whichever thread asks."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._entries: dict[object, tuple[threading.Lock, list[Any]]] = {}

    def get(self, key: object, make: Callable[[], Any]) -> Any:
        with self._lock:
            making, made = self._entries.pop(key, (threading.Lock(), []))
            self._entries[key] = making, made  # It is now the last to be dropped.
            if len(self._entries) > self._size:
                del self._entries[next(iter(self._entries))]
        with making:
            if not made:
                made.append(make())
        return made[0]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()


# Runs arrive in order of graph and distance, and these two can be large. Strategies are small.
_graphs = _Recent(2)
_bounds = _Recent(4)
_strategies = _Recent(64)


def forget() -> None:
    """Free what this process kept for a study."""
    for recent in (_graphs, _bounds, _strategies):
        recent.clear()


def measure_network(graph: Shared, indices: Shared, names: Collection[str] | None) -> Measurements:
    """Compute a graph's own indices: those that are named, or all."""
    return measure(_graphs.get(graph.key, graph.open), indices, names)


def measure(subject: Graph | NSG, indices: Shared, names: Collection[str] | None) -> Measurements:
    """Compute the indices that are named, or all."""
    every = _strategies.get(indices.key, indices.open)
    wanted = [index for index in every if names is None or name_of(index) in names]
    with limit_threads(1), serial_blas():
        return measure_indices(subject, wanted)


def fit_once(
    graph: Shared, annealer: Shared, indices: Shared, distance_key: str, seed: int
) -> tuple[Result, Measurements]:
    """Do one run. Return its result, without the graph, and the indices of its NSG."""
    with limit_threads(1), serial_blas():
        network = _graphs.get(graph.key, graph.open)
        setup = _strategies.get(annealer.key, annealer.open)
        bound = None
        if network.n_vertices > 1:  # Otherwise the run has a clearer error to give.
            bound = _bounds.get((graph.key, distance_key), lambda: bind(setup.distance, network))
        result = setup.run(network, seed, bound=bound)
        if result.stopped == "interrupted":
            raise KeyboardInterrupt
        # The two are computed on demand, which needs the graph.
        whole = attrs.evolve(
            result, graph=None, assignment=result.assignment, portrait=result.portrait
        )
        return whole, measure(result.nsg, indices, None)


def describe_failure(error: BaseException) -> str:
    """Put an error on one line."""
    text = str(error) if isinstance(error, NSGKitError) else f"{type(error).__name__}: {error}"
    return " ".join(text.split())
