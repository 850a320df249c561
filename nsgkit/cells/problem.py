"""What all the chains of one search over cells share."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nsgkit.cells import loop, repair
from nsgkit.cells.conforming import conforming
from nsgkit.cells.constraints import Constraints
from nsgkit.cells.measure import Measure
from nsgkit.cells.moves import Moves
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels.pointers import address
from nsgkit.strategies import Perturbation

# The entries of a memo. A chain's own leaves room in a processor's cache for the distance's data.
# Python is slow enough to deserve a larger one, and runs on one thread, so all its chains share it.
_OWN_MEMO = 2**12
_SHARED_MEMO = 2**18


class Problem:
    """A perturbation, a distance and constraints, compiled and ready for chains.

    Attributes:
        perturbation: The strategy.
        measure: The distance.
        constraints: Which NSGs are allowed.
        moves: The perturbation's tree.
        task: All of these, as the loop reads them.
        repair: How the loop keeps the number of edges, if it must.
        growth: The most cells that one step can add.
        compiled: Whether a step never calls Python. Only then may chains run on several threads.
    """

    def __init__(
        self, perturbation: Perturbation, measure: Measure, constraints: Constraints
    ) -> None:
        self.perturbation = perturbation
        self.measure = measure
        self.constraints = constraints
        order = constraints.n_vertices if constraints.connected else constraints.n_vertices + 1
        self.moves = Moves(perturbation, measure.callouts, order)
        self.growth = self.moves.growth + repair.GROWTH
        self.compiled = not measure.callouts
        measuring = loop.Measuring(
            address=measure.address,
            is_exact=measure.is_exact,
            most_cells=constraints.limits.most_cells,
            has_apex=not constraints.connected,
        )
        self.task = loop.Task(
            links=self.moves.links,
            move_data=self.moves.data,
            measure=measuring,
            measure_data=measure.kernel.data,
            halt=measure.callouts.halt,
        )
        self.repair: loop.Repair | None = None
        if constraints.n_edges:
            where = address(repair.repair, repair.REPAIR)
            self.repair = loop.Repair(where, *constraints.state_limits)
        self.metropolis = loop.metropolis(self.repair is not None, self.moves.is_mixture)
        self._shared_memo = _new_memo(_SHARED_MEMO) if measure.is_exact else None

    def memo(self) -> loop.Memo:
        """Return a memo for a new chain."""
        return self._shared_memo or _new_memo(_OWN_MEMO)

    def move_counts(self, chains: Iterable[Any]) -> tuple[dict[str, Any], ...]:
        """Say what each move of a mixture did in these chains."""
        return tuple(self.moves.summary([chain.scores for chain in chains]))


def allowed_start(
    nsg: NSG, constraints: Constraints, measure: Measure, rng: np.random.Generator
) -> NSG:
    """Return `nsg` if it keeps the constraints, or else the closest of some like it that do."""
    if constraints.allows(nsg):
        return nsg
    return min(dict.fromkeys(conforming(nsg, constraints, rng)), key=measure.energy)


def _new_memo(size: int) -> loop.Memo:
    return loop.Memo(np.zeros(size, dtype=np.int64), np.zeros(size))
