"""Visiting every NSG, and keeping those that the first evaluation cannot tell from the best."""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nsgkit.annealing.problem import blaming
from nsgkit.annealing.supervisor import Supervisor
from nsgkit.extrema.objective import Objective, reach
from nsgkit.extrema.space import Layout, Space, unrank
from nsgkit.graphs.nsg import NSG
from nsgkit.indices.compiled import signed
from nsgkit.kernels import jit
from nsgkit.runtime import report_progress, thread_count, thread_map
from nsgkit.strategies import DistanceKernel

_Floats = NDArray[np.float64]

MOST_TIES = 200_000

_FEW = 256  # So many NSGs take less time in Python than loading a kernel does.
_BATCH, _PYTHON_BATCH = 2**15, 16


class Enumeration:
    """One pass over a space. What it keeps does not depend on how the ranks are shared out.

    Attributes:
        visited: How many NSGs it has evaluated.
        met_nan: Whether any of those has the value nan.
    """

    def __init__(self, objective: Objective, space: Space, count: int) -> None:
        self._objective, self._space, self._count = objective, space, count
        self._kernel = objective.kernel() if count > _FEW else None
        self._kept = np.empty(0, dtype=np.int64), np.empty(0)
        self._least = math.inf
        self._least_dropped = math.nan
        self.visited, self.met_nan = 0, False

    def run(self, supervisor: Supervisor) -> None:
        """Visit the NSGs, until the supervisor raises `Stop`."""
        batch = _BATCH if self._kernel else _PYTHON_BATCH
        # Python code gains nothing from threads, and a plugin's need not be safe on them.
        stride = batch * (2 * thread_count() if self._kernel else 1)
        evaluate = partial(self._compiled, self._kernel) if self._kernel else self._in_python
        for start in range(0, self._count, stride):
            if start:
                supervisor.check()
            report_progress("Enumerating", start / self._count)
            ranks = range(start, min(start + stride, self._count))
            batches = [ranks[first : first + batch] for first in range(0, len(ranks), batch)]
            for energies in thread_map(evaluate, batches):
                self._keep(energies)

    def contenders(self) -> list[NSG]:
        """Return the NSGs that may be the best so far, at most `MOST_TIES` of them."""
        self._prune()
        ranks, energies = self._kept
        nsgs = [self._nsg(rank) for rank in ranks.tolist()]
        if nsgs:
            self._objective.confirm(nsgs[0], float(energies[0]))
        return nsgs

    @property
    def is_complete(self) -> bool:
        """Whether there was room for all the contenders."""
        return not self._least_dropped <= reach(self._least)

    def _keep(self, energies: _Floats) -> None:
        undefined = np.isnan(energies)
        if undefined.any() and not self.met_nan:  # If this hides an error, it is raised.
            self.met_nan = True
            self._objective.confirm(self._nsg(self.visited + int(undefined.argmax())), math.nan)
        least = float(np.fmin.reduce(energies, initial=self._least))
        near = np.flatnonzero(energies <= reach(least))
        ranks, kept = self._kept
        self._kept = np.append(ranks, near + self.visited), np.append(kept, energies[near])
        self._least, self.visited = least, self.visited + len(energies)
        if len(ranks) > 2 * MOST_TIES:
            self._prune()

    def _prune(self) -> None:
        ranks, energies = self._kept
        order = energies.argsort(kind="stable")[: (energies <= reach(self._least)).sum()]
        if len(order) > MOST_TIES:
            self._least_dropped = float(np.fmin(self._least_dropped, energies[order[MOST_TIES]]))
        self._kept = ranks[order[:MOST_TIES]], energies[order[:MOST_TIES]]

    def _nsg(self, rank: int) -> NSG:
        return self._space.nsg(rank, compiled=self._count > _FEW)

    def _in_python(self, ranks: range) -> _Floats:
        return np.array([self._objective.energy(self._nsg(rank)) for rank in ranks])

    def _compiled(self, kernel: DistanceKernel, ranks: range) -> _Floats:
        space, energies = self._space, np.empty(len(ranks))
        cells = space.new_cells()
        work = kernel.new_work(len(cells))
        with blaming(self._objective):
            _evaluate(ranks.start, space.ways, space.layout, cells, kernel.data, work, energies)
        return energies


@jit
def _evaluate(
    first: int,
    ways: NDArray[np.int64],
    layout: Layout,
    cells: NDArray[np.int64],
    data: _Floats,
    work: _Floats,
    energies: _Floats,
) -> None:
    for place in range(len(energies)):
        count = unrank(first + place, ways, layout, cells)
        energies[place] = signed(cells[:count], math.inf, data, work)
