"""The contract of a Perturbation."""

from collections.abc import Callable

import numpy as np

from nsgkit.cells.callouts import Callouts
from nsgkit.cells.moves import Moves
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Perturbation, PerturbationKernel
from nsgkit.strategies.powers import power
from nsgkit.support.errors import GraphError
from nsgkit.testing.cases import ORDERS
from nsgkit.testing.contract import (
    BrokenContractError,
    checking,
    require,
    require_state,
    safe_kernel,
)

_STEPS = 40  # In each walk.


def check_perturbation(perturbation: object) -> None:
    """Check that proposals are valid and reproducible, go somewhere, and equal the kernel's.

    Examples:
        >>> class Shuffle(nsgkit.Perturbation):
        ...     name = "shuffle"
        ...
        ...     def propose(self, nsg, rng):
        ...         return nsgkit.NSG(rng.permutation(nsg.cells))
        >>> nsgkit.testing.check_perturbation(Shuffle)
    """
    rng = np.random.default_rng(0)
    with checking(Perturbation, perturbation) as strategy:
        starts = [NSG.from_bits(rng.integers(2, size=order - 2).tolist()) for order in ORDERS * 2]
        if power(strategy, "weighted_moves"):
            Moves(
                strategy, Callouts(), max(ORDERS)
            )  # It checks the weights and the moves' kernels.
        kernel = power(strategy, "kernel", or_default=True)()
        if kernel is not None:
            kernel = safe_kernel(strategy, kernel, starts)
        has_moved = False
        for seed, start in enumerate(starts):
            path = _walk(strategy.propose, start, seed)
            require(
                path == _walk(strategy.propose, start, seed), "a seed does not repeat proposals"
            )
            if kernel is not None:
                _check_kernel(kernel, path, seed)
            has_moved = has_moved or len(set(path)) > 1
        require(has_moved, "it never proposes another NSG")


def _check_kernel(kernel: PerturbationKernel, path: list[NSG], seed: int) -> None:
    start = path[0]
    growth = np.diff([len(nsg.cells) for nsg in path]).max()
    require(growth <= kernel.growth, f"a proposal adds {growth} cells: raise growth")
    require(path == _walk(kernel, start, seed), f"the kernel leaves propose from {start}")
    cells = np.array(start.cells, dtype=np.int64)
    out = np.empty(len(cells) + kernel.growth, dtype=np.int64)
    kernel.function(cells, out, np.random.default_rng(seed), kernel.data)
    require(tuple(cells) == start.cells, f"the kernel alters the cells of {start}")


def _walk(propose: Callable[[NSG, np.random.Generator], NSG], start: NSG, seed: int) -> list[NSG]:
    rng = np.random.default_rng(seed)
    path = [start]
    for _ in range(_STEPS):
        current = path[-1]
        try:
            proposal = propose(current, rng)
        except GraphError as error:
            raise BrokenContractError(
                f"A proposal from {current} is not an NSG. {error}"
            ) from error
        require_state(proposal, start.n_vertices, True, f"propose on {current}")
        path.append(proposal)
    return path
