"""The Annealer: strategies and settings, combined."""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Unpack

import attrs

from nsgkit.annealing.config import read_config, with_preset, write_config
from nsgkit.annealing.keywords import AnnealerKeywords, DistanceSpec, FitKeywords
from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.search import search
from nsgkit.annealing.settings import Settings, constraints_of
from nsgkit.annealing.starts import Placed, check_start, start_config
from nsgkit.annealing.verdict import blindness, remarks, yardsticks
from nsgkit.engine.progress import Callback
from nsgkit.graphs.graph import Graph, GraphLike, as_graph
from nsgkit.graphs.nsg import NSG
from nsgkit.options import check_integer
from nsgkit.results import Assignment, Network, Result
from nsgkit.results.assignment import in_order
from nsgkit.runtime import limit_threads, note, serial_blas
from nsgkit.strategies import BoundDistance, Distance
from nsgkit.strategies.arguments import plain
from nsgkit.strategies.base import name_of
from nsgkit.strategies.binding import as_bound, bind, distance_to
from nsgkit.strategies.blame import blaming
from nsgkit.strategies.powers import power, power_notes
from nsgkit.strategies.recording import recording_notes, with_parts
from nsgkit.strategies.registry import current_registry
from nsgkit.support.errors import GraphError, unknown_name
from nsgkit.support.files import PathLike
from nsgkit.support.pickles import backfilled
from nsgkit.support.words import vertices

_FEWEST_VERTICES = 2  # A connected NSG has two cells at least.


@backfilled
@attrs.frozen(kw_only=True, init=False)
class Annealer(Settings):
    """A search for the closest NSG. With no settings it is one plain chain, the paper's method.

    It takes the attributes below as keywords, and `preset="default"` for the settings of `fit`.
    Each strategy is a name, a mapping of `name` and options, or an instance.

    Attributes:
        distance: What to minimise.
        perturbation: How to propose the next NSG.
        schedule: How many steps to take, and at what temperatures.
        effort: A factor on the schedule's steps, or its seconds.
        start: "random", "suggested" (by the distance), an NSG or its cells, or an earlier
            `Result` or the path of its file.
        restarts: The number of independent chains. The best one wins.
        polish: Whether to finish with a descent from the winner.
        connected: False lets the NSG have isolated vertices.
        n_edges: The edges that the NSG must have: a number, both ends of a range, or "network"
            for as many as the network has.
        max_cells: The most cells that it may have.
        exhaustive: On graphs of up to this many vertices, try every NSG instead.
        time_limit: Seconds after which to stop searching. Preparing the distance is not counted.
        target: A distance that is close enough to stop at.
        patience: The steps without a closer NSG after which a chain stops.
        threads: The most threads to use; by default, all cores. It never changes the result.
        prove: Whether to go on until the distance's lower bound meets the answer, or time is up.
        seed: The seed of any run that is not given one.

    Examples:
        >>> schedule = {"name": "linear", "steps": 5000}
        >>> annealer = nsgkit.Annealer(
        ...     distance="walk", perturbation="multiscale", schedule=schedule, restarts=4
        ... )
        >>> annealer.run(nsgkit.example_graph("g12"), seed=0).nsg
        NSG([1, 2, 1, 1, 5, 2])
    """

    def __init__(self, **settings: Unpack[AnnealerKeywords]) -> None:
        """Take the attributes as keywords. `preset`, "paper" or "default", fills in the rest."""
        given = with_preset(settings)
        valid = attrs.fields_dict(Annealer)
        for key in given:
            if key not in valid:
                raise unknown_name("setting", key, [*valid, "preset"])
        self.__attrs_init__(**given)

    @classmethod
    def from_config(
        cls, source: PathLike | Mapping[str, Any], **overrides: Unpack[AnnealerKeywords]
    ) -> Annealer:
        """Take the settings from a mapping, or from a TOML or JSON file.

        Examples:
            >>> nsgkit.Annealer.from_config({"preset": "default", "max_cells": 6}).restarts
            8
        """
        return cls(**with_preset({**read_config(source), **overrides}))

    def to_config(self) -> dict[str, Any]:
        """Return every setting as plain data, which `from_config` accepts."""
        settings = {"distance": self.distance, "perturbation": self.perturbation}
        settings |= attrs.asdict(self, recurse=False)
        settings["start"] = start_config(self.start)
        config: dict[str, Any] = plain(settings)
        return config

    def save_config(self, path: PathLike) -> None:
        """Write every setting to a file for `from_config`: JSON if its name says so, else TOML."""
        write_config(self.to_config(), path)
        for remark in recording_notes(self.distance, self.perturbation, self.schedule):
            note(remark)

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
            seed: Reproduces a run. With no seed here or in the settings, one is drawn, and
                recorded in the result.
            callback: Gets a `Progress` event in the calling thread, and returns True to stop.
            bound: What `self.distance.bind(graph)` returned, to share it between runs.
        """
        began = time.perf_counter()
        graph = _fittable(graph)
        seed = self._seed(seed)
        check_start(self.start, graph.n_vertices, self.connected)
        constraints = constraints_of(self, graph)  # This refuses impossible ones, before slow work.
        with limit_threads(self.threads), serial_blas():
            ready = bind(self.distance, graph) if bound is None else as_bound(self.distance, bound)
            outcome = search(self, graph, ready, seed, callback)
            trivial = yardsticks(outcome.energy, graph.n_vertices)
            notes = (*remarks(graph, outcome, trivial, constraints), *self._cautions(ready))
            terms = tuple(_terms(self.distance, ready, outcome.best.nsg))
        return Result(
            nsg=outcome.best.nsg,
            distance=outcome.best.distance,
            lower_bound=outcome.best.lower_bound,
            assignment=self._assignment(graph, outcome),
            yardsticks=trivial,
            optimal=outcome.optimal,
            notes=notes,
            config=self._recorded(seed, outcome),
            seed=seed,
            timeline=outcome.timeline,
            steps=outcome.steps,
            stopped=outcome.stopped,
            moves=outcome.moves,
            terms=terms,
            unused=outcome.unused,
            compiled=outcome.compiled,
            seconds=time.perf_counter() - began,
            network=Network.of(graph),
            graph=graph,
        )

    def _seed(self, given: int | None) -> int:
        if given is not None:
            return check_integer("seed", given, least=0)
        return secrets.randbits(32) if self.seed is None else self.seed

    def _cautions(self, bound: BoundDistance) -> list[str]:
        """Say which of the strategies' members go unused, and which options go unrecorded."""
        strategies = self.distance, self.perturbation, self.schedule
        notes = power_notes(self.distance, bound)
        for strategy in with_parts(*strategies):
            notes += power_notes(strategy)
        return [*dict.fromkeys(notes), *recording_notes(*strategies)]

    def _assignment(self, graph: Graph, outcome: Outcome) -> Assignment | None:
        """Return the placing that the search found, or the start's if its NSG still stands."""
        best = outcome.best
        order = best.order
        if order is None and isinstance(self.start, Placed) and self.start.nsg == best.nsg:
            order = self.start.order_in(graph)
        return None if order is None else in_order(graph, best.nsg, order, two_mode=best.two_mode)

    def _recorded(self, seed: int, outcome: Outcome) -> dict[str, Any]:
        config = self.to_config()
        if self.seed is not None:
            config["seed"] = seed
        if isinstance(self.start, Placed) and outcome.best.order is None:
            del config["start"]["vertices"]  # The list is long, and this search did not read it.
        return config


def fit(
    graph: GraphLike,
    distance: DistanceSpec = "spectral",
    *,
    seed: int | None = None,
    effort: float = 1.0,
    callback: Callback | None = None,
    **settings: Unpack[FitKeywords],
) -> Result:
    """Find the NSG closest to a network, with no tuning.

    This is `Annealer(preset="default")`, and takes any of its settings. `effort` trades time for
    quality: 10 anneals ten times as long.

    Examples:
        >>> karate = nsgkit.example_graph("karate")
        >>> nsgkit.fit(karate, seed=0).nsg
        NSG([1, 2, 1, 1, 1, 1, 2, 1, 5, 1, 17, 1])
        >>> nsgkit.fit(karate, n_edges=78, max_cells=6, seed=0).nsg.n_edges
        78
    """
    config = {"preset": "default", "distance": distance, "effort": effort, **settings}
    return Annealer.from_config(config).run(graph, seed, callback=callback)


def compute_distance(graph: GraphLike, nsg: NSG, distance: DistanceSpec = "spectral") -> float:
    """Return the distance from a network to an NSG with as many vertices.

    For `edits` this is the count under the best assignment that a short search finds, and so an
    upper bound on the least.

    Examples:
        >>> nsg = nsgkit.NSG([1, 2, 1, 1, 5, 2])
        >>> round(nsgkit.compute_distance(nsgkit.example_graph("g12"), nsg, "walk"), 4)
        0.3119
    """
    graph = as_graph(graph)
    strategy = current_registry().create(Distance, distance)
    if not isinstance(nsg, NSG):
        raise GraphError(f"Expected an NSG, such as nsgkit.NSG([2, 1]), not {nsg!r:.80}.")
    if nsg.n_vertices != graph.n_vertices:
        raise GraphError(
            f"The graph has {vertices(graph.n_vertices)} and the NSG {nsg.n_vertices:,}. "
            "A distance needs as many in each."
        )
    with serial_blas(), blaming(strategy):
        bound = power(bind(strategy, graph), "refined", or_default=True)(nsg)
        value = distance_to(strategy, bound, nsg)
        for remark in (*bound.notes(), *blindness(graph, nsg, value)):
            note(remark)
        return value


def _fittable(source: GraphLike) -> Graph:
    graph = as_graph(source)
    if graph.n_vertices < _FEWEST_VERTICES:
        raise GraphError(f"A fit needs at least two vertices; this graph has {graph.n_vertices}.")
    return graph


def _terms(distance: Distance, bound: BoundDistance, nsg: NSG) -> Iterator[dict[str, Any]]:
    """Yield a row for each term of a sum."""
    with blaming(distance):
        terms = power(bound, "weighted_terms", or_default=True)()
    for term, its_bound, weight, scale in terms:
        yield {
            "name": name_of(term),
            "weight": float(weight),
            "scale": float(scale),
            "distance": distance_to(term, its_bound, nsg),
        }
