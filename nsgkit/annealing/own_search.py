"""Running the chains of a distance that searches by itself."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.settings import Settings, constraints_of
from nsgkit.annealing.starts import Placed, checked, given_nsg
from nsgkit.annealing.unused import unused_notes
from nsgkit.engine.driver import Driver, Search
from nsgkit.engine.landscape import descent
from nsgkit.graphs.graph import Graph
from nsgkit.strategies import BoundDistance, Candidate, Cooling, Distance
from nsgkit.strategies.binding import as_energy, distance_to
from nsgkit.strategies.blame import blaming, fault, title_of
from nsgkit.strategies.chain import TRACE_COLUMNS, Chain
from nsgkit.strategies.powers import power
from nsgkit.support.errors import ConfigError

_Generators = Sequence[np.random.Generator]
_Offered = Chain | Iterator[Candidate]


class OwnSearch(Search):
    """A distance's own chains, and as many again from the winner to polish."""

    def __init__(
        self, settings: Settings, graph: Graph, bound: BoundDistance, driver: Driver
    ) -> None:
        self._settings = settings
        self._graph = graph
        self._bound = bound
        self._driver = driver
        self._first: list[_Offered] = []
        # A plain `Annealer` has the paper's schedule, which is made for the paper's moves.
        self.keeps_usual_cooling = settings.schedule == Settings().schedule

    def run(self) -> Outcome | None:
        """Run the chains, if the distance has any."""
        settings = self._settings
        if power(self._bound, "chains") is None:
            return None
        self._first = self._offered(self._driver.generators(), self._given_start())
        if not self._first:
            return None
        if not constraints_of(settings, self._graph).is_free:
            raise ConfigError(
                f"{title_of(settings.distance)} has a search of its own, which cannot keep n_edges "
                "or max_cells. Leave those out, or choose another distance."
            )
        self._driver.start_clock()
        with blaming(settings.distance):
            chain, timeline = self._driver.anneal(self)
            best = checked_candidate(settings, self._graph, chain.best())
            notes = power(self._bound, "notes", or_default=True)()
        unused = tuple(self._unused())
        reason = f"{title_of(settings.distance)} has a search of its own"
        return Outcome(
            best=best,
            energy=partial(distance_to, settings.distance, self._bound),
            compiled=chain.compiled,
            timeline=timeline,
            notes=(*notes, *unused_notes(settings, unused, reason)),
            unused=unused,
        )

    def chains(self, rngs: _Generators) -> list[Iterable[Chain]]:
        return [self._begun(offered) for offered in self._first]

    def polishers(self, winner: Chain, rngs: _Generators) -> list[Chain]:
        best = checked_candidate(self._settings, self._graph, winner.best())
        return [
            each if isinstance(each, Chain) else _Follower(self._settings.distance, each, best)
            for each in self._offered(rngs, best)
        ]

    def _offered(self, rngs: _Generators, start: Candidate | None) -> list[_Offered]:
        settings = self._settings
        with blaming(settings.distance):
            return list(self._bound.chains(rngs, settings.connected, settings.effort, start) or ())

    def _begun(self, offered: _Offered) -> Iterator[Chain]:
        if isinstance(offered, Chain):
            yield offered
            return
        distance = self._settings.distance
        with blaming(distance):
            reports = iter(offered)
            first = next(reports, None)
        yield _Follower(distance, itertools.chain([first], reports), _as_candidate(distance, first))

    def _given_start(self) -> Candidate | None:
        start = self._settings.start
        nsg = given_nsg(start)
        if nsg is None:
            return None
        if not isinstance(start, Placed):
            return Candidate(nsg, math.nan)
        order = start.order_in(self._graph)
        if order is None:
            raise ConfigError(
                "start is the result for a network whose vertices have other names. "
                "To start from its NSG alone, pass start=result.nsg."
            )
        return Candidate(nsg, math.nan, order)

    def _unused(self) -> Iterator[str]:
        yield "perturbation"
        if self.keeps_usual_cooling or not all(isinstance(each, Chain) for each in self._first):
            yield "schedule"
        if self._settings.start == "random":
            yield "start"


def checked_candidate(settings: Settings, graph: Graph, offered: object) -> Candidate:
    """Return what a distance yielded, unless it is no answer to this search."""
    distance = settings.distance
    candidate = _as_candidate(distance, offered)
    checked(distance, candidate.nsg, graph.n_vertices, settings.connected)
    order = candidate.order
    if order is not None and not np.array_equal(np.sort(order), np.arange(graph.n_vertices)):
        raise fault(distance, "gave an order that lacks some vertex")
    return candidate


def _as_candidate(distance: Distance, offered: object) -> Candidate:
    if not isinstance(offered, Candidate):
        raise fault(distance, f"must yield a Candidate, not {offered!r}")
    return attrs.evolve(offered, distance=as_energy(distance, offered.distance, offered.nsg))


class _Follower(Chain):
    """An iterator of candidates, as a chain that does all its work while it prepares."""

    def __init__(self, distance: Distance, reports: Iterable[object], first: Candidate) -> None:
        self._distance = distance
        self._reports = reports
        self._latest = first

    @property
    def energy(self) -> float:
        return self._latest.distance if math.isnan(self._latest.energy) else self._latest.energy

    @property
    def best_energy(self) -> float:
        return self._latest.distance

    def best(self) -> Candidate:
        return self._latest

    def prepare(self) -> Iterator[Candidate]:
        with blaming(self._distance):
            for report in self._reports:
                self._latest = _as_candidate(self._distance, report)
                yield self._latest

    def usual_cooling(self) -> Cooling:
        return descent(0)

    def advance(self, temperatures: NDArray[np.float64], goal: float) -> NDArray[np.float64]:
        return np.empty((0, TRACE_COLUMNS))

    def branch(self, rng: np.random.Generator) -> Chain:
        return _Follower(self._distance, iter(()), self._latest)

    def trial_change(self) -> float:
        return 0.0
