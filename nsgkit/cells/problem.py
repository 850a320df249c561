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

# The entries of a memo. A chain's own fits a processor's cache. Python is slow enough to deserve a
# larger one, and runs on one thread, so that all its chains can share it.
_OWN_MEMO = 2**15
_SHARED_MEMO = 2**18


class Problem:
    """A perturbation, a distance and constraints, compiled and ready for chains.

    Attributes:
        perturbation: The strategy.
        measure: The distance.
        constraints: Which NSGs are allowed.
        moves: The perturbation's tree.
        task: All of these, as the loop reads them.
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
        self.task = loop.Task(
            tree=self.moves.tree,
            measure=measure.address,
            measure_data=measure.kernel.data,
            is_exact=measure.is_exact,
            repair=address(repair.repair, repair.REPAIR) if constraints.n_edges else 0,
            limits=constraints.state_limits,
            most_cells=constraints.limits.most_cells,
            has_apex=not constraints.connected,
            halt=measure.callouts.halt,
        )
        self.metropolis = loop.metropolis()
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
