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
from nsgkit.support.errors import ConfigError, GraphError


class Estimate(NamedTuple):
    """A value and its 95% interval. The three are equal when the value is exact.

    Examples:
        >>> nsgkit.estimate_indices(nsgkit.NSG([3, 1]), "wiener")
        {'wiener': Estimate(value=9, low=9, high=9)}
    """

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

    Examples:
        >>> def density(nsg, data, work):  # Put @nsgkit.kernels.jit above it to compile it.
        ...     return 2 * nsg.n_edges / (nsg.n_vertices * (nsg.n_vertices - 1))
        >>> nsgkit.IndexKernel(density)(nsgkit.NSG([3, 1]))
        0.5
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

    Most optional methods restate the value. A subclass that overrides `of_graph` or `of_nsg`
    therefore loses those that it inherits.

    Attributes:
        nested_when: For a measure of nestedness, which values are the more nested.

    Examples:
        >>> class Leaves(nsgkit.Index):
        ...     name = "leaves"
        ...
        ...     def of_graph(self, graph):
        ...         return int((graph.degrees == 1).sum())
        >>> nsgkit.compute_indices(nsgkit.NSG([3, 1]), Leaves())
        {'leaves': 3}
    """

    nested_when: ClassVar[Literal["higher", "lower"] | None] = None

    @staticmethod
    def from_networkx(
        function: Callable[..., float], /, name: str | None = None, **keywords: Any
    ) -> "Index":
        """Make an index of a function that takes a networkx graph and returns a number.

        Pass it wherever an index is taken, or to `nsgkit.register` to use it by name.

        Args:
            function: Such as `networkx.transitivity`.
            name: The index's name; by default, the function's.
            **keywords: Further arguments for the function.

        Examples:
            >>> import networkx as nx
            >>> transitivity = nsgkit.Index.from_networkx(nx.transitivity)
            >>> nsgkit.compute_indices(nsgkit.NSG([2, 2]), transitivity)
            {'transitivity': 0.75}
        """
        if not callable(function):
            raise ConfigError(f"from_networkx takes a function, not {function!r:.80}.")
        if name is None:
            name = getattr(function, "__name__", "")
            if not name.isidentifier():
                raise ConfigError(
                    "This function has no name. Give one: from_networkx(f, name=...)."
                )
        return _networkx_index(function, name, keywords)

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


class NetworkxIndex(Index):
    """The base of the classes that `Index.from_networkx` makes."""


def _networkx_index(function: Callable[..., float], name: str, keywords: dict[str, Any]) -> Index:
    """Make a class for one function, since the registry holds classes, and return its instance."""

    class FromNetworkx(NetworkxIndex):
        def of_graph(self, graph: Graph) -> float:
            import networkx as nx

            try:
                return function(graph.to_networkx(), **keywords)
            except nx.NetworkXNotImplemented:
                raise
            except nx.NetworkXException as error:  # It refuses this graph, say as disconnected.
                raise GraphError(str(error)) from error

        def __reduce__(self) -> tuple[Any, ...]:
            return _networkx_index, (function, name, keywords)

    # Messages, and the list of plugins, should speak of the function and not of this wrapper.
    arguments = [getattr(function, "__name__", name), *(f"{k}={v!r}" for k, v in keywords.items())]
    FromNetworkx.name = name
    FromNetworkx.__doc__ = function.__doc__
    FromNetworkx.__module__ = getattr(function, "__module__", None) or "networkx"
    FromNetworkx.__qualname__ = f"from_networkx({', '.join(arguments)})"
    vars(FromNetworkx.of_graph)["__wrapped__"] = function
    return FromNetworkx()
