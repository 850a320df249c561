"""The Distance strategy: how far an NSG is from a network."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies.base import Strategy, kernel_data
from nsgkit.strategies.candidate import Candidate
from nsgkit.strategies.chain import Chain
from nsgkit.support.alignment import aligned_zeros
from nsgkit.support.pickles import backfilled

MeasureFunction = Callable[
    [NDArray[np.int64], float, NDArray[np.float64], NDArray[np.float64]], float
]


class Distance(Strategy):
    """A measure of how far an NSG is from a network with as many vertices.

    Examples:
        >>> class EdgeGap(nsgkit.Distance):
        ...     name = "edge_gap"
        ...
        ...     def bind(self, graph):
        ...         return lambda nsg: abs(nsg.n_edges - graph.n_edges)
        >>> nsgkit.fit(nsgkit.example_graph("g12"), EdgeGap()).distance
        0.0
    """

    @abstractmethod
    def bind(self, graph: Graph) -> Callable[[NSG], float]:
        """Do the work on `graph` once, and return the function that measures an NSG.

        Return a `DistanceKernel` to run compiled, or a `BoundDistance` to offer more.
        """


class BoundDistance(ABC):
    """A distance to one network, with the extras that a search can use. It never changes.

    A fit takes the first route that is offered: `optimum`, then `chains`, then a search over cells
    with `weighted_terms`, `kernel` or plain calls. It ends with `lower_bounds` and `notes`.

    Examples:
        >>> class Bound(nsgkit.BoundDistance):
        ...     def __call__(self, nsg):
        ...         return nsg.n_edges
        ...
        ...     def optimum(self, connected):
        ...         return nsgkit.NSG([33, 1]) if connected else nsgkit.NSG([], 34)
        >>> class Sparsest(nsgkit.Distance):
        ...     def bind(self, graph):
        ...         return Bound()
        >>> result = nsgkit.fit(nsgkit.example_graph("karate"), Sparsest())
        >>> result.nsg, result.optimal, result.steps
        (NSG([33, 1]), True, 0)
    """

    @abstractmethod
    def __call__(self, nsg: NSG) -> float:
        """Return the distance, as accurately as it can be had."""

    def kernel(self) -> DistanceKernel | None:
        """Return the fast form that a search calls at each step, if there is one."""
        return None

    def weighted_terms(self) -> Sequence[tuple[Distance, Callable[[NSG], float], float, float]]:
        """Return the terms, if this is a sum of other distances that are never negative.

        Each is a distance, what its `bind` returned, a weight and a scale, and adds its value times
        the weight, divided by the scale. A search adds them itself, compiled as far as they are.
        """
        return ()

    def suggest(self, rng: np.random.Generator, connected: bool) -> NSG | None:
        """Return a good place for a chain to start, if one is known."""
        return None

    def starts(self, rng: np.random.Generator, connected: bool) -> Iterator[NSG]:
        """Yield ever better starts, the cheapest to find first. By default, what `suggest` gives.

        A chain starts from the last. A search that is stopped keeps the closest so far.
        """
        start = self.suggest(rng, connected)
        if start is not None:
            yield start

    def optimum(self, connected: bool) -> NSG | None:
        """Return the closest NSG of all, if it has a closed form. A fit then needs no search."""
        return None

    def chains(
        self,
        rngs: Sequence[np.random.Generator],
        connected: bool,
        effort: float,
        start: Candidate | None,
    ) -> Sequence[Chain | Iterator[Candidate]] | None:
        """Return a chain for each `rng`, if the distance has states and moves of its own.

        The chains run on threads. A `Chain` follows the schedule. An iterator goes its own way: it
        yields its best at once, and then many times a second. To polish, the search asks again,
        with the winner as `start`.
        """
        return None

    def lower_bounds(self, best: Candidate, connected: bool, prove: bool) -> Iterator[Candidate]:
        """Yield `best`, or something closer, with a `lower_bound` that rises.

        The first must be quick, as even a stopped search asks for it. With `prove`, go on until
        the bound meets the distance, yielding many times a second, or raise a `TooLargeError`.
        """
        yield from ()

    def refined(self, nsg: NSG) -> BoundDistance:
        """Return a version whose kernel is exact at `nsg`: this one, if it already is.

        A kernel may cut a corner, as that of `spectral` does when it holds only the network's
        largest and smallest eigenvalues. It then gives too low a distance for some NSGs. If a
        search ends at one of them, it searches again with the refined version.
        """
        return self

    def notes(self) -> Sequence[str]:
        """Return what the result should say about this distance, such as what was truncated."""
        return ()


@backfilled
@attrs.frozen(eq=False)
class DistanceKernel(BoundDistance):
    """A compiled distance.

    Attributes:
        function: A `nsgkit.kernels.jit` function `(cells, limit, data, work)` that returns the
            distance. Vertices in no cell are isolated, so `cells` may even be empty. Once it
            knows that the distance exceeds `limit`, it may return any lower bound that does too.
        data: What the function needs to know of the network. All chains share it.
        work_size: The fixed part of the length of `work`, each chain's own scratch array. It
            holds zeros at first and whenever it grows, and is otherwise kept between calls.
        work_per_cell: How much longer `work` must be for each cell.
        quadratic: Whether a call takes time in the square of the cells, so that steps are dear.

    Examples:
        >>> @nsgkit.kernels.jit
        ... def cell_count(cells, limit, data, work):
        ...     return data[0] * len(cells)
        >>> nsgkit.DistanceKernel(cell_count, [0.5])(nsgkit.NSG([3, 1, 2, 2]))
        2.0
    """

    function: MeasureFunction
    data: NDArray[np.float64] = attrs.field(default=(), converter=kernel_data)
    work_size: int = attrs.field(default=0, kw_only=True)
    work_per_cell: int = attrs.field(default=0, kw_only=True)
    quadratic: bool = attrs.field(default=False, kw_only=True)

    def __call__(self, nsg: NSG) -> float:
        """Run the kernel from Python."""
        cells = np.array(nsg.cells, dtype=np.int64)
        return self.function(cells, math.inf, self.data, self.new_work(len(cells)))

    def kernel(self) -> DistanceKernel:
        return self

    def new_work(self, n_cells: int) -> NDArray[np.float64]:
        """Return a scratch array for NSGs of up to `n_cells` cells. It starts on a cache line."""
        return aligned_zeros(self.work_size + self.work_per_cell * n_cells, float)
