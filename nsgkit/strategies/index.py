"""The Index strategy: a number that describes a graph."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, ClassVar, Literal, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies.base import Strategy, kernel_data


class Estimate(NamedTuple):
    """A value and its 95% interval. The three are equal when the value is exact."""

    value: float
    low: float
    high: float


class NSGView(NamedTuple):
    """What a closed form reads of an `NSG`, under the same names, in another kind of number."""

    cells: Any
    cell_degrees: Any
    n_vertices: Any
    n_edges: Any
    isolated: Any


def view_of(nsg: NSG) -> NSGView:
    """Return an NSG as a kernel sees it, in floats."""
    counts = np.array([nsg.n_vertices, nsg.n_edges, nsg.isolated], dtype=float)
    return NSGView(kernel_data(nsg.cells), kernel_data(nsg.cell_degrees), *counts)


@attrs.frozen(eq=False)
class IndexKernel:
    """A compiled closed form.

    Attributes:
        function: A `nsgkit.kernels.jit` function `(nsg, data, work)` that returns the index to
            eleven digits. Its `nsg` has an NSG's `cells`, `cell_degrees`, `n_vertices`, `n_edges`
            and `isolated`, all in floats. There may be no cells.
        data: Numbers for the function to read, such as options. All threads share them.
        work_size: The fixed part of the length of `work`, each thread's own scratch array. It
            holds zeros at first and whenever it grows, and is otherwise kept between calls.
        work_per_cell: How much longer `work` must be for each cell.
    """

    function: Callable[[Any, NDArray[np.float64], NDArray[np.float64]], float]
    data: NDArray[np.float64] = attrs.field(default=(), converter=kernel_data)
    work_size: int = attrs.field(default=0, kw_only=True)
    work_per_cell: int = attrs.field(default=0, kw_only=True)

    def __call__(self, nsg: NSG) -> float:
        """Run the kernel from Python."""
        work = np.zeros(self.work_size + self.work_per_cell * len(nsg.cells))
        with np.errstate(all="ignore"):
            return float(self.function(view_of(nsg), self.data, work))


class Index(Strategy):
    """A graph invariant. Only `of_graph` is required.

    `nsg_kernel`, `of_nsg_precisely` and `of_stack` restate the value. A subclass that overrides
    `of_graph` or `of_nsg` therefore loses those that it inherits.

    Attributes:
        nested_when: For a measure of nestedness, which values are the more nested.
    """

    nested_when: ClassVar[Literal["higher", "lower"] | None] = None

    @abstractmethod
    def of_graph(self, graph: Graph) -> float:
        """Return the exact value on any graph: an int, if the index is an integer."""

    def of_nsg(self, nsg: NSG) -> float:
        """Return the exact value on an NSG. Override this with a closed form on the cells."""
        return self.of_graph(nsg.to_graph())

    def of_union(self, parts: Mapping[NSG, int]) -> float | None:
        """Return the exact value on a disjoint union, such as nested modules; None if unable.

        `parts` says how often each connected NSG occurs. A lone vertex is `NSG([], 1)`.
        """
        return None

    def nsg_kernel(self, n_vertices: int) -> IndexKernel | None:
        """Return the compiled form of `of_nsg` for NSGs of this order, if there is one."""
        return None

    def of_nsg_precisely(self, nsg: Any) -> Decimal | int | None:
        """Return the value to about 60 digits, to decide a near tie; None if unable.

        `nsg` has the attributes that a kernel's has, in decimals of that precision. They take
        floats as constants, but turning one into a float, as `math.sqrt` does, counts as unable.
        """
        return None

    def of_stack(
        self, offsets: NDArray[np.int32], neighbours: NDArray[np.int32], sides: NDArray[Any] | None
    ) -> NDArray[np.float64] | None:
        """Return the values on many graphs at once, to speed up null models; None if unable.

        Row k of `offsets` and of `neighbours` describes graph k as in a `Graph`, but each vertex's
        neighbours are in any order. The graphs share `sides`. Threads may call this at once.
        """
        return None

    def why_undefined(self, graph: Graph | NSG) -> str:
        """Say why the index makes no sense for a graph, where its value is nan; else nothing."""
        return ""

    def estimate(self, graph: Graph, rng: np.random.Generator, accuracy: float) -> Estimate | None:
        """Estimate the value, aiming at a half-width of `accuracy` times it; None if unable."""
        return None

    def cost(self, graph: Graph) -> float | None:
        """Predict roughly how many seconds `of_graph` takes on one core; None if unknown."""
        return None

    def logarithm(self) -> "Index | None":
        """Return the index that is this one's natural logarithm, if this one can overflow.

        Where the value is `inf` and its logarithm is finite, it is shown from the logarithm.
        """
        return None
