"""The Perturbation strategy: how a chain proposes its next NSG."""

from abc import abstractmethod
from collections.abc import Callable, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.strategies.base import Strategy, kernel_data
from nsgkit.support.pickles import backfilled

ProposeFunction = Callable[
    [NDArray[np.int64], NDArray[np.int64], np.random.Generator, NDArray[np.float64]], int
]


@backfilled
@attrs.frozen(eq=False)
class PerturbationKernel:
    """A compiled proposal.

    Attributes:
        function: A `nsgkit.kernels.jit` function `(cells, out, rng, data)`. It writes the cells
            of its proposal at the start of `out`, and returns how many there are.
        data: Numbers for the function to read, such as options.
        growth: The most cells that one proposal can add. `out` has room for that many more.

    Examples:
        >>> import numpy as np
        >>> @nsgkit.kernels.jit
        ... def mirror(cells, out, rng, data):
        ...     for cell in range(len(cells)):
        ...         out[cell] = cells[len(cells) - 1 - cell]
        ...     return len(cells)
        >>> nsgkit.PerturbationKernel(mirror)(nsgkit.NSG([3, 1, 1, 2]), np.random.default_rng(0))
        NSG([2, 1, 1, 3])
    """

    function: ProposeFunction
    data: NDArray[np.float64] = attrs.field(default=(), converter=kernel_data)
    growth: int = attrs.field(default=8, kw_only=True)

    def __call__(self, nsg: NSG, rng: np.random.Generator) -> NSG:
        """Run the kernel from Python."""
        cells = np.array(nsg.cells, dtype=np.int64)
        out = np.empty(len(cells) + self.growth, dtype=np.int64)
        count = self.function(cells, out, rng, self.data)
        return NSG(out[:count].tolist(), nsg.isolated)


class Perturbation(Strategy):
    """A random step from one connected NSG to another with as many vertices.

    A perturbation never meets isolated vertices. When a search allows them, it works on the NSG
    plus one dominating vertex, which is connected, and removes that vertex to measure distances.

    A search calls `weighted_moves` once and, if that gives none, `kernel` once. If that too gives
    None, it calls `propose` at every step.

    Examples:
        >>> class Flip(nsgkit.Perturbation):
        ...     name = "flip"
        ...
        ...     def propose(self, nsg, rng):
        ...         bits = [int(bit) for bit in nsg.bits]
        ...         if bits:
        ...             bits[rng.integers(len(bits))] ^= 1
        ...         return nsgkit.NSG.from_bits(bits)
        >>> g12 = nsgkit.example_graph("g12")
        >>> nsgkit.fit(g12, "walk", perturbation=Flip(), exhaustive=0, restarts=1, seed=0).nsg
        NSG([1, 2, 1, 1, 5, 2])
    """

    @abstractmethod
    def propose(self, nsg: NSG, rng: np.random.Generator) -> NSG:
        """Return a neighbour of `nsg`, or `nsg` itself, drawing only from `rng`."""

    def kernel(self) -> PerturbationKernel | None:
        """Return the compiled form of `propose`, if there is one."""
        return None

    def weighted_moves(self) -> Sequence[tuple["Perturbation", float]]:
        """Return perturbations and their weights, if each proposal is made by one drawn from them.

        A search then draws them itself, compiled, and counts what each achieves.
        """
        return ()

    def adaptation_rate(self) -> float:
        """Return how far each step draws its move's weight towards what it earned: from 0 to 1."""
        return 0.0
