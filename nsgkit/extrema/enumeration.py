"""Visiting every NSG, and keeping those that the first evaluation cannot tell from the best."""

import math

import numpy as np
from numpy.typing import NDArray

from nsgkit.cells import enumerator
from nsgkit.cells.constraints import Constraints
from nsgkit.cells.enumerator import Enumerator, enumerate_with, shares
from nsgkit.cells.measure import Measure
from nsgkit.engine.driver import Driver
from nsgkit.extrema.objective import Objective, reach
from nsgkit.graphs.nsg import NSG

_Floats = NDArray[np.float64]

MOST_TIES = 200_000  # Each takes memory, and some microseconds to settle.


class Enumeration:
    """One pass over all the allowed NSGs. What it keeps does not depend on the threads.

    Attributes:
        visited: How many NSGs it has evaluated.
        undefined: How many of those have the value nan.
        is_complete: Whether there was room for all the contenders.
        unused: The settings that it has no use for.
    """

    unused = ("schedule", "perturbation", "effort")

    def __init__(self, objective: Objective, constraints: Constraints, count: int) -> None:
        self._objective = objective
        self._count = count
        is_compiled = count > enumerator.FEW and objective.kernel() is not None
        measure = Measure(objective, objective, constraints.n_vertices) if is_compiled else None
        self._chains = [_Keeper(objective, constraints, ranks, measure) for ranks in shares(count)]
        self.visited = 0
        self.undefined = 0
        self.is_complete = True

    def run(self, driver: Driver) -> None:
        """Visit the NSGs, until the driver stops."""
        enumerate_with(driver, self._chains)
        if not driver.steps:  # Even a search that is stopped at once owes an answer.
            self._chains[0].advance(np.zeros(1), -math.inf)
        self.visited = self._count - sum(len(chain.ranks) for chain in self._chains)
        self.undefined = sum(chain.undefined for chain in self._chains)

    def contenders(self) -> list[NSG]:
        """Return the NSGs that may be the best so far, at most `MOST_TIES` of them."""
        near = _Contenders()
        for chain in self._chains:
            near.merge(chain.near)
        near.prune()
        self.is_complete = not near.least_dropped <= reach(near.least)
        nsgs = [self._chains[0].nsg(rank) for rank in near.ranks.tolist()]
        if nsgs:
            self._objective.confirm(nsgs[0], float(near.energies[0]))
        return nsgs


class _Contenders:
    """The ranks whose energies are within reach of the least."""

    def __init__(self) -> None:
        self.ranks = np.empty(0, dtype=np.int64)
        self.energies = np.empty(0)
        self.least = math.inf
        self.least_dropped = math.nan

    def add(self, ranks: NDArray[np.int64], energies: _Floats) -> None:
        self.least = float(energies.min(initial=self.least))
        self.ranks = np.append(self.ranks, ranks)
        self.energies = np.append(self.energies, energies)
        if len(self.ranks) > 2 * MOST_TIES:
            self.prune()

    def merge(self, other: "_Contenders") -> None:
        self.least_dropped = float(np.fmin(self.least_dropped, other.least_dropped))
        self.add(other.ranks, other.energies)

    def prune(self) -> None:
        in_reach = np.count_nonzero(self.energies <= reach(self.least))
        order = self.energies.argsort(kind="stable")[:in_reach]
        if len(order) > MOST_TIES:
            first_dropped = self.energies[order[MOST_TIES]]
            self.least_dropped = float(np.fmin(self.least_dropped, first_dropped))
        self.ranks = self.ranks[order[:MOST_TIES]]
        self.energies = self.energies[order[:MOST_TIES]]


class _Keeper(Enumerator):
    """An enumerator that keeps the contenders, and counts the NSGs that have no value."""

    def __init__(
        self, objective: Objective, constraints: Constraints, ranks: range, measure: Measure | None
    ) -> None:
        super().__init__(constraints, ranks, objective.energy, measure)
        self._objective = objective
        self.near = _Contenders()
        self.undefined = 0

    def keep(self, first: int, energies: _Floats) -> None:
        super().keep(first, energies)
        is_undefined = np.isnan(energies)
        if is_undefined.any() and not self.undefined:  # If this hides an error, it is raised.
            self._objective.confirm(self.nsg(first + int(is_undefined.argmax())), math.nan)
        self.undefined += int(np.count_nonzero(is_undefined))
        near = np.flatnonzero(energies <= reach(self.best_energy))
        self.near.add(first + near, energies[near])
