"""Running the chains of a distance that searches by itself."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from nsgkit.annealing.config import PRESETS
from nsgkit.annealing.outcome import Outcome
from nsgkit.annealing.problem import blaming, distance_to
from nsgkit.annealing.settings import Settings
from nsgkit.annealing.starts import checked
from nsgkit.annealing.supervisor import Supervisor
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.results.timeline import MOST_WINDOWS, Timeline
from nsgkit.runtime import thread_count
from nsgkit.strategies import BoundDistance, Candidate
from nsgkit.strategies.base import name_of
from nsgkit.strategies.distance import optional_method
from nsgkit.support.errors import PluginError


def own_search(
    settings: Settings, graph: Graph, bound: BoundDistance, seed: int, supervisor: Supervisor
) -> Outcome | None:
    """Run the distance's chains, if it has any, and as many again from the winner to polish."""
    seeds = np.random.SeedSequence(seed)

    def chains(start: Candidate | None) -> Sequence[Iterator[Candidate]] | None:
        rngs = [np.random.default_rng(each) for each in seeds.spawn(settings.restarts)]
        with blaming(settings.distance):
            offered = optional_method(bound, "chains")(
                rngs, settings.connected, settings.effort, start
            )
        return None if offered is None else list(offered)

    def best_of(stage: str, offered: Sequence[Iterator[Candidate]]) -> "_Follower":
        jobs = [partial(_Follower().follow, settings, chain) for chain in offered]
        return supervisor.best_of(stage, jobs, thread_count())

    given = settings.start
    if not (first := chains(Candidate(given, np.nan) if isinstance(given, NSG) else None)):
        return None
    supervisor.start_clock()
    winner = best_of("annealing", first)
    best = checked_candidate(settings, graph, winner.candidate)
    if settings.polish and not supervisor.stopped and (again := chains(best)):
        polished = checked_candidate(settings, graph, best_of("polishing", again).candidate)
        best = polished if polished.distance < best.distance else best
    with blaming(settings.distance):
        notes = (*bound.notes(), *_unused(settings))
    energy = partial(distance_to, settings.distance, bound)
    return Outcome(best=best, energy=energy, compiled=True, timeline=winner.timeline(), notes=notes)


def checked_candidate(settings: Settings, graph: Graph, candidate: object) -> Candidate:
    """Return what a distance yielded, unless it is no answer to this search."""
    name = name_of(settings.distance)
    if not isinstance(candidate, Candidate):
        raise PluginError(f"The distance {name!r} must yield a Candidate, not {candidate!r}.")
    checked(settings.distance, candidate.nsg, graph.n_vertices, settings.connected)
    order = candidate.order
    if order is not None and not np.array_equal(np.sort(order), np.arange(graph.n_vertices)):
        raise PluginError(f"The distance {name!r} gave an order that lacks some vertex.")
    return candidate


def _unused(settings: Settings) -> Iterator[str]:
    """Yield a note if the user chose a perturbation or a schedule, which this search ignores."""
    kinds = [
        kind
        for kind in ("perturbation", "schedule")
        if getattr(settings, kind) != getattr(Settings(**{kind: PRESETS["default"][kind]}), kind)
    ]
    if kinds:
        yield (
            f"The distance {name_of(settings.distance)!r} has a search of its own, which does "
            f"not use the {' or the '.join(kinds)}."
        )


class _Follower:
    """Shows a distance's chain to the supervisor, and keeps its history."""

    candidate: Candidate

    def __init__(self) -> None:
        self.step = self.steps = 0
        self.temperature = self.energy = self.best_energy = 0.0
        self._history: list[tuple[float, ...]] = []

    @property
    def best(self) -> NSG:
        return self.candidate.nsg

    def follow(self, settings: Settings, chain: Iterator[Candidate]) -> Iterator["_Follower"]:
        with blaming(settings.distance):
            for now in chain:
                self.candidate, self.temperature = now, now.temperature
                self.energy = now.distance if np.isnan(now.energy) else now.energy
                self.best_energy, self.steps = now.distance, max(now.steps, now.step)
                if now.step > self.step:
                    counts = now.step, now.accepted, now.improved
                    self._history.append((*counts, now.temperature, self.energy, now.distance))
                self.step = now.step
                yield self
            _ = self.candidate  # A chain that yields nothing is the distance's fault.

    def timeline(self) -> Timeline:
        rows = np.array(self._history).reshape(-1, 6)
        stride = max(math.ceil(len(rows) / MOST_WINDOWS), 1)
        rows = rows[::-stride][::-1]  # Thinned from the end, so that the last row stays.
        steps, accepted, improved = np.diff(rows[:, :3], axis=0, prepend=0).T
        return Timeline(
            step=rows[:, 0],
            temperature=rows[:, 3],
            acceptance_rate=accepted / steps,
            improvement_rate=improved / steps,
            energy=rows[:, 4],
            best_energy=rows[:, 5],
        )
