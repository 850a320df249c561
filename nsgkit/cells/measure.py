"""A bound distance, in the form that the loop calls."""

import math
from functools import cached_property

import numpy as np
from numba.extending import is_jitted
from numpy.typing import NDArray

from nsgkit.cells.callouts import Callouts, Measurer, trusted_nsg
from nsgkit.cells.sums import sum_kernel
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels.pointers import address
from nsgkit.strategies import BoundDistance, Distance, DistanceKernel
from nsgkit.strategies.binding import PlainDistance, as_bound, as_energy
from nsgkit.strategies.blame import blaming, failure
from nsgkit.strategies.powers import power
from nsgkit.strategies.trials import MEASURE, checked_kernel


class Measure:
    """One kernel for a distance, whether that is compiled, plain Python, or a sum of both kinds.

    Attributes:
        distance: The strategy.
        callouts: The way back to Python, for this distance and for any perturbation beside it.
        kernel: The kernel.
        compiled: Whether the kernel never calls Python.
        known: The energies that are worked out, if the kernel is the bound distance itself.
    """

    def __init__(self, distance: Distance, bound: BoundDistance, n_vertices: int) -> None:
        self.distance = distance
        self.callouts = Callouts()
        self.known: dict[NSG, float] = {}
        self._n_vertices = n_vertices
        self._exact: dict[DistanceKernel, Measurer] = {}
        self.kernel = self._kernel_of(distance, bound)
        self.compiled = not self.callouts

    @property
    def is_exact(self) -> bool:
        """Whether the kernel is the bound distance itself, which never gives a mere bound."""
        return self.kernel in self._exact

    @cached_property
    def address(self) -> int:
        """Where the kernel's machine code is."""
        return address(self.kernel.function, MEASURE)

    def energy(self, nsg: NSG) -> float:
        """Return the distance as the loop sees it, and remember it if that spares a slow call."""
        if not self.is_exact:
            return self.measured(nsg)
        if nsg not in self.known:
            self.known[nsg] = self.measured(nsg)
        return self.known[nsg]

    def measured(self, nsg: NSG) -> float:
        """Return the distance as the loop sees it."""
        if self.is_exact:
            return self._exact[self.kernel](list(nsg.cells), math.inf)
        with blaming(self.distance), self.callouts.serving(None):
            return float(self.kernel(nsg))

    def _kernel_of(self, distance: Distance, bound: BoundDistance) -> DistanceKernel:
        kernel: DistanceKernel | None
        with blaming(distance):
            terms = power(bound, "weighted_terms", or_default=True)()
            kernel = None if terms else power(bound, "kernel", or_default=True)()
        if terms:
            return sum_kernel(
                [
                    (self._kernel_of(term, as_bound(term, its_bound)), weight / scale)
                    for term, its_bound, weight, scale in terms
                    if weight
                ]
            )
        if kernel is None:
            measurer = _calling(distance, bound, self._n_vertices)
            kernel = self.callouts.distance_kernel(measurer)
            self._exact[kernel] = measurer
            return kernel
        if not is_jitted(kernel.function):
            measurer = _interpreting(distance, kernel)
            return self.callouts.distance_kernel(measurer, kernel.quadratic)
        star = [self._n_vertices - 1, 1] if self._n_vertices > 1 else []
        checked: DistanceKernel = checked_kernel(distance, kernel, star)
        return checked


def _calling(distance: Distance, bound: BoundDistance, n_vertices: int) -> Measurer:
    """Measure by calling the bound distance. This runs at most steps, so it does little else."""
    function = bound.function if isinstance(bound, PlainDistance) else bound

    def measure(cells: list[int], limit: float) -> float:
        nsg = trusted_nsg(cells, n_vertices - sum(cells))
        try:
            energy = function(nsg)
        except Exception as error:
            raise failure(distance, error) from error
        if type(energy) is int or (isinstance(energy, float) and not math.isnan(energy)):
            return float(energy)
        return as_energy(distance, energy, nsg)

    return measure


def _interpreting(distance: Distance, kernel: DistanceKernel) -> Measurer:
    """Measure with a kernel whose function is not compiled, as while it is being debugged."""
    works: list[NDArray[np.float64]] = [kernel.new_work(0)]

    def measure(cells: list[int], limit: float) -> float:
        if len(works[0]) < kernel.work_size + kernel.work_per_cell * len(cells):
            works[0] = kernel.new_work(2 * len(cells))
        with blaming(distance):
            return float(kernel.function(np.array(cells, np.int64), limit, kernel.data, works[0]))

    return measure
