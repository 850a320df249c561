"""A perturbation and a bound distance, in the form that the loop calls."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import attrs
import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted
from numpy.typing import NDArray

from nsgkit.annealing import loop
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels.compiler import with_signature
from nsgkit.runtime import thread_count
from nsgkit.strategies import (
    BoundDistance,
    Distance,
    DistanceKernel,
    Perturbation,
    PerturbationKernel,
    Strategy,
)
from nsgkit.strategies.base import name_of
from nsgkit.support.errors import NSGKitError, PluginError

_Kernel = TypeVar("_Kernel", PerturbationKernel, DistanceKernel)


@contextmanager
def blaming(strategy: Strategy) -> Iterator[None]:
    """Turn an unexpected error in a strategy's code into one that names the strategy."""
    try:
        yield
    except NSGKitError:
        raise
    except Exception as error:
        raise _failure(strategy, error) from error


def distance_to(distance: Distance, bound: BoundDistance, nsg: NSG) -> float:
    """Call a bound distance, and blame any error on the distance."""
    with blaming(distance):
        return bound(nsg)


def bind(distance: Distance, graph: Graph) -> BoundDistance:
    """Bind a distance, and give a plain function the interface of a `BoundDistance`."""
    with blaming(distance):
        return as_bound(distance, distance.bind(graph))


def as_bound(distance: Distance, bound: Callable[[NSG], float]) -> BoundDistance:
    """Give what `distance.bind` returned the interface of a `BoundDistance`."""
    if not callable(bound):
        raise PluginError(f"bind of {name_of(distance)!r} must return a function, not {bound!r}.")
    return bound if isinstance(bound, BoundDistance) else _PlainDistance(bound)


@attrs.frozen
class _PlainDistance(BoundDistance):
    function: Callable[[NSG], float]

    def __call__(self, nsg: NSG) -> float:
        return self.function(nsg)


class Problem:
    """What every chain of one search shares.

    A chain's state is always a connected NSG. To allow isolated vertices it carries an *apex*,
    one more vertex that dominates all others and is removed before measuring: NSGs of n vertices
    and connected NSGs of n + 1 correspond one to one.
    """

    def __init__(
        self,
        perturbation: Perturbation,
        distance: Distance,
        bound: BoundDistance,
        n_vertices: int,
        connected: bool,
    ) -> None:
        self.perturbation, self.distance, self.bound = perturbation, distance, bound
        self.n_vertices, self.connected = n_vertices, connected
        with blaming(perturbation):
            propose = perturbation.kernel()
        with blaming(distance):
            measure = bound.kernel()
        # Nothing says how many cells a Python proposal adds, so it gets room for any NSG.
        propose = propose or PerturbationKernel(self._propose_in_python, growth=n_vertices + 1)
        measure = measure or DistanceKernel(self._measure_in_python)
        self.propose = _compiled(perturbation, propose, loop.PROPOSE)
        self.measure = _compiled(distance, measure, loop.MEASURE)
        self.compiled = is_jitted(self.propose.function) and is_jitted(self.measure.function)
        self.loop = loop.compiled_metropolis() if self.compiled else loop.metropolis

    @property
    def threads(self) -> int:
        """Python code gains nothing from threads, and a plugin's need not be safe on them."""
        return thread_count() if self.compiled else 1

    def perturbed_by(self, perturbation: Perturbation) -> Problem:
        """Return the same problem with another perturbation."""
        return Problem(perturbation, self.distance, self.bound, self.n_vertices, self.connected)

    def state_of(self, nsg: NSG) -> tuple[int, ...]:
        """Return the cells of the chain's state that stands for an NSG."""
        if self.connected:
            return nsg.cells
        if nsg.isolated:
            return (*nsg.cells, nsg.isolated, 1)
        return (*nsg.cells[:-1], nsg.cells[-1] + 1)

    def nsg_of(self, state: list[int]) -> NSG:
        """Return the NSG that a chain's state stands for."""
        if self.connected:
            return NSG(state)
        return NSG(state[:-2], state[-2]) if state[-1] == 1 else NSG([*state[:-1], state[-1] - 1])

    def energy(self, nsg: NSG, work: NDArray[np.float64] | None = None) -> float:
        """Return the distance as the loop sees it. A chain's own `work` may make that quicker."""
        measure, cells = self.measure, np.array(nsg.cells, dtype=np.int64)
        work = measure.new_work(len(cells)) if work is None else work
        with blaming(self.distance):
            return measure.function(cells, math.inf, measure.data, work)

    def bad_proposal(self) -> PluginError:
        """Build the error for a proposal that is not a state."""
        return PluginError(
            f"The perturbation {name_of(self.perturbation)!r} must propose a connected NSG "
            "with as many vertices as the one it is given."
        )

    def _propose_in_python(self, cells: NDArray[np.int64], out: Any, rng: Any, _: Any) -> int:
        try:
            proposal = self.perturbation.propose(NSG(cells.tolist()), rng)
        except Exception as error:
            raise _failure(self.perturbation, error) from error
        if not isinstance(proposal, NSG) or proposal.isolated:
            raise self.bad_proposal()
        count = len(proposal.cells)
        if count > len(out):
            raise self.bad_proposal()
        out[:count] = proposal.cells
        return count

    def _measure_in_python(self, cells: NDArray[np.int64], *_: Any) -> float:
        sizes = cells.tolist()
        nsg = NSG(sizes, self.n_vertices - sum(sizes))
        try:
            energy = float(self.bound(nsg))
        except Exception as error:
            raise _failure(self.distance, error) from error
        if math.isnan(energy):
            raise PluginError(f"The distance {name_of(self.distance)!r} gave nan for {nsg}.")
        return energy


def _compiled(strategy: Strategy, kernel: _Kernel, signature: Any) -> _Kernel:
    if not is_jitted(kernel.function):
        return kernel
    try:
        return attrs.evolve(kernel, function=with_signature(kernel.function, signature))
    except (NumbaError, TypeError, RuntimeError) as error:
        raise PluginError(
            f"The kernel of {name_of(strategy)!r} does not compile for {signature}: {error}"
        ) from error


def _failure(strategy: Strategy, error: Exception) -> PluginError:
    return PluginError(f"{name_of(strategy)!r} failed with {type(error).__name__}: {error}")
