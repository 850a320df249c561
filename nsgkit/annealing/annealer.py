"""The Annealer: strategies and settings, combined."""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from nsgkit.annealing.config import plain, read_config, with_preset
from nsgkit.annealing.problem import as_bound, bind, blaming
from nsgkit.annealing.search import search
from nsgkit.annealing.settings import Settings
from nsgkit.annealing.starts import check_start
from nsgkit.annealing.supervisor import Callback
from nsgkit.annealing.verdict import blindness, remarks, yardsticks
from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.graphs.nsg import NSG
from nsgkit.options import check_integer
from nsgkit.results import Network, Result
from nsgkit.results.assignment import in_order
from nsgkit.runtime import limit_threads, note, serial_blas
from nsgkit.strategies import Distance
from nsgkit.strategies.registry import current_registry
from nsgkit.support.errors import GraphError, unknown_name
from nsgkit.support.files import PathLike
from nsgkit.support.pickles import backfilled
from nsgkit.support.words import vertices

DistanceSpec = str | Mapping[str, Any] | Distance


@backfilled
@attrs.frozen(kw_only=True, init=False)
class Annealer(Settings):
    """A search for the closest NSG. With no settings it is one plain chain, the paper's method.

    Each strategy is a name, a mapping of `name` and options, or an instance.

    >>> annealer = Annealer(distance="walk", schedule={"name": "geometric", "steps": 50_000})
    >>> annealer.run(nsgkit.example_graph("g12"), seed=0).nsg
    NSG([1, 2, 1, 1, 5, 2])

    Attributes:
        distance: What to minimise.
        perturbation: How to propose the next NSG.
        schedule: How many steps to take, and at what temperatures.
        effort: A factor on the schedule's number of steps.
        start: "random", "suggested" (by the distance), or an NSG or its cells.
        restarts: The number of independent chains. The best one wins.
        polish: Whether to finish with a descent from the winner.
        connected: False lets the NSG have isolated vertices.
        exhaustive: On graphs of up to this many vertices, try every NSG instead.
        time_limit: Seconds after which to stop searching. Preparing the distance is not counted.
        threads: The most threads to use; by default, all cores. It never changes the result.
        prove: Whether to go on until the distance's lower bound meets the answer, or time is up.
    """

    def __init__(self, **settings: Any) -> None:
        """Take the attributes as keywords. `preset`, "paper" or "default", fills in the rest."""
        settings, valid = with_preset(settings), attrs.fields_dict(Annealer)
        for key in settings:
            if key not in valid:
                raise unknown_name("setting", key, [*valid, "preset"])
        self.__attrs_init__(**settings)

    @classmethod
    def from_config(cls, source: PathLike | Mapping[str, Any], **overrides: Any) -> Annealer:
        """Take the settings from a mapping, or from a TOML or JSON file."""
        return cls(**with_preset({**read_config(source), **overrides}))

    def to_config(self) -> dict[str, Any]:
        """Return every setting as plain data, which `from_config` accepts."""
        settings = attrs.asdict(self, recurse=False)
        if isinstance(self.start, NSG):
            settings["start"] = attrs.asdict(self.start)
        config: dict[str, Any] = plain(settings)
        return config

    def run(
        self,
        graph: GraphLike,
        seed: int | None = None,
        *,
        callback: Callback | None = None,
        bound: Callable[[NSG], float] | None = None,
    ) -> Result:
        """Search for the NSG closest to `graph`. On Ctrl-C, return the best so far.

        Args:
            graph: The network.
            seed: Reproduces a run. Without one, a seed is drawn and recorded in the result.
            callback: Gets a `Progress` event in the calling thread, and returns True to stop.
            bound: What `self.distance.bind(graph)` returned, to share it between runs.
        """
        began = time.perf_counter()
        graph = _fittable(graph)
        seed = secrets.randbits(32) if seed is None else check_integer("seed", seed, least=0)
        check_start(self.start, graph.n_vertices, self.connected)
        with limit_threads(self.threads), serial_blas():
            ready = bind(self.distance, graph) if bound is None else as_bound(self.distance, bound)
            outcome = search(self, graph, ready, seed, callback)
            best, trivial = outcome.best, yardsticks(outcome.energy, graph.n_vertices)
            notes = tuple(remarks(graph, outcome, trivial, self.connected))
        return Result(
            nsg=best.nsg,
            distance=best.distance,
            lower_bound=best.lower_bound,
            assignment=None if best.order is None else in_order(graph, best.nsg, best.order),
            yardsticks=trivial,
            optimal=outcome.optimal,
            notes=notes,
            config=self.to_config(),
            seed=seed,
            timeline=outcome.timeline,
            steps=outcome.steps,
            stopped=outcome.stopped,
            compiled=outcome.compiled,
            seconds=time.perf_counter() - began,
            network=Network.of(graph),
            graph=graph,
        )


def fit(
    graph: GraphLike,
    distance: DistanceSpec = "spectral",
    *,
    seed: int | None = None,
    effort: float = 1.0,
    callback: Callback | None = None,
    **settings: Any,
) -> Result:
    """Find the NSG closest to a network, with no tuning.

    This is `Annealer(preset="default")`, and takes any of its settings. `effort` trades time for
    quality: 10 anneals ten times as long.

    >>> fit(nsgkit.example_graph("karate"), seed=0).nsg
    NSG([1, 2, 1, 1, 1, 1, 2, 1, 5, 1, 17, 1])
    """
    annealer = Annealer(**{"preset": "default", "distance": distance, "effort": effort, **settings})
    return annealer.run(graph, seed, callback=callback)


def compute_distance(graph: GraphLike, nsg: NSG, distance: DistanceSpec = "spectral") -> float:
    """Return the distance from a network to an NSG with as many vertices.

    For `edits` this is the count under the best assignment that a short search finds, and so an
    upper bound on the least.

    >>> round(compute_distance(nsgkit.example_graph("g12"), NSG([1, 2, 1, 1, 5, 2]), "walk"), 4)
    0.3119
    """
    graph, strategy = as_graph(graph), current_registry().create(Distance, distance)
    if not isinstance(nsg, NSG):
        raise GraphError(f"Expected an NSG, such as nsgkit.NSG([2, 1]), not {nsg!r:.80}.")
    if nsg.n_vertices != graph.n_vertices:
        raise GraphError(
            f"The graph has {vertices(graph.n_vertices)} and the NSG {nsg.n_vertices:,}. "
            "A distance needs as many in each."
        )
    with serial_blas(), blaming(strategy):
        bound = bind(strategy, graph).refined(nsg)
        value = float(bound(nsg))
        for remark in (*bound.notes(), *blindness(graph, nsg, value)):
            note(remark)
        return value


def _fittable(source: GraphLike) -> Graph:
    graph = as_graph(source)
    if graph.n_vertices < 2:
        raise GraphError(f"A fit needs at least two vertices; this graph has {graph.n_vertices}.")
    return graph
