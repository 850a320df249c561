"""What a search gives the engine: a state, and the step that changes it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.strategies.candidate import Candidate
from nsgkit.strategies.schedule import Cooling

# The columns of the trace that `Chain.advance` returns.
ENERGY, BEST_ENERGY, ACCEPTED, IMPROVED = range(4)
TRACE_COLUMNS = 4


class Chain(ABC):
    """A state that takes steps at the temperatures it is given, and remembers its best.

    A distance with moves of its own returns chains from `BoundDistance.chains`. Schedules,
    restarts, stops and callbacks then work as they do in any fit. Each chain has its own thread,
    on which the engine calls, in this order:

    1. `prepare`, once.
    2. `usual_cooling`, then `trial_change` and `branch` if the schedule explores the landscape.
    3. `advance`, until the cooling ends or the search is stopped.

    It may read `energy`, `best_energy` and `best` between any two calls, and before the first.
    What a chain does must depend on `rng` and the temperatures alone, and never on how the
    temperatures are divided among the calls.

    Attributes:
        rng: The chain's only source of randomness.
        stride: The steps that it takes at one temperature, such as a sweep over all vertices.
        compiled: Whether its steps run compiled.
        quadratic: Whether a step takes time in the square of the cells.

    Examples:
        A chain that looks for the best complete split graph, given its distance:

        >>> class Splits(nsgkit.Chain):
        ...     def __init__(self, distance, order, clique, rng):
        ...         self.distance, self.order, self.rng = distance, order, rng
        ...         self.clique = self.best_clique = clique
        ...
        ...     def nsg(self, clique):
        ...         return nsgkit.NSG([self.order - clique, clique])
        ...
        ...     def neighbour(self):
        ...         return min(max(self.clique + self.rng.choice([-1, 1]), 1), self.order - 1)
        ...
        ...     energy = property(lambda self: self.distance(self.nsg(self.clique)))
        ...     best_energy = property(lambda self: self.distance(self.nsg(self.best_clique)))
        ...
        ...     def best(self):
        ...         return nsgkit.Candidate(self.nsg(self.best_clique), self.best_energy)
        ...
        ...     def branch(self, rng):
        ...         return Splits(self.distance, self.order, self.best_clique, rng)
        ...
        ...     def trial_change(self):
        ...         return self.distance(self.nsg(self.neighbour())) - self.energy
        ...
        ...     def advance(self, temperatures, goal):
        ...         clique = self.neighbour()
        ...         rise = self.distance(self.nsg(clique)) - self.energy
        ...         accepted = rise <= temperatures[0] * self.rng.exponential()
        ...         if accepted:
        ...             self.clique = clique
        ...         if self.energy < self.best_energy:
        ...             self.best_clique = self.clique
        ...         return np.array([[self.energy, self.best_energy, accepted, rise < 0]])
        >>> class Bound(nsgkit.BoundDistance):
        ...     def __call__(self, nsg):
        ...         return abs(nsg.n_edges - 100)
        ...
        ...     def chains(self, rngs, connected, effort, start):
        ...         return [Splits(self, 34, 1, rng) for rng in rngs]
        >>> class HundredEdges(nsgkit.Distance):
        ...     def bind(self, graph):
        ...         return Bound()
        >>> karate = nsgkit.example_graph("karate")
        >>> schedule = {"name": "linear", "steps": 20}
        >>> nsgkit.fit(karate, HundredEdges(), schedule=schedule, restarts=1, seed=0).nsg
        NSG([31, 3])
    """

    rng: np.random.Generator
    stride: int = 1
    compiled: bool = True
    quadratic: bool = False

    @property
    @abstractmethod
    def energy(self) -> float:
        """The distance of the current state."""

    @property
    @abstractmethod
    def best_energy(self) -> float:
        """The least distance so far."""

    @abstractmethod
    def best(self) -> Candidate:
        """Return the best state so far."""

    @abstractmethod
    def advance(self, temperatures: NDArray[np.float64], goal: float) -> NDArray[np.float64]:
        """Take `stride` steps at each temperature in turn, and return a row for each stride.

        A row holds the energy, the best energy, and how many steps of this call so far were
        accepted and how many lowered the energy. A chain may return before the temperatures run
        out. It must do so when its best energy is at most `goal`, and when `stride` changes.
        No rows at all mean that it has nothing left to do.
        """

    @abstractmethod
    def branch(self, rng: np.random.Generator) -> Chain:
        """Return a new chain that stands at this one's best state, and needs no `prepare`."""

    @abstractmethod
    def trial_change(self) -> float:
        """Return the change in energy that one random step would make, without taking it."""

    def prepare(self) -> Iterator[Candidate]:
        """Do any slow work that precedes the cooling, yielding the best many times a second."""
        yield from ()

    def usual_cooling(self) -> Cooling | None:
        """Return the cooling that suits this chain at the search's effort, if it knows one.

        The `auto` schedule follows it, and the others take their temperatures from it.
        """
        return None
