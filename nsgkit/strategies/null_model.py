"""The NullModel strategy: the random networks against which a measure is tested."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.strategies.base import Strategy


class NullSampler(ABC):
    """A null model of one network, which draws many samples at a time, as arrays.

    Attributes:
        seconds: Roughly how long one sample takes. It decides how the samples are split into runs,
            and so which are drawn: work it out from the graph's size, and do not time it.
        discarded: How many samples' worth of work each run does before its first, as a burn-in.

    Examples:
        >>> class Copies(nsgkit.NullSampler):
        ...     def __init__(self, graph):
        ...         self.graph = graph
        ...
        ...     def run(self, seed, count):
        ...         yield [self.graph.offsets] * count, [self.graph.neighbours] * count
        >>> offsets, neighbours = next(Copies(nsgkit.Graph.from_edges([(0, 1)])).run(0, 3))
        >>> np.shape(offsets), np.shape(neighbours)
        ((3, 3), (3, 2))
    """

    seconds: float = 1e-4
    discarded: int = 0

    @abstractmethod
    def run(self, seed: int, count: int) -> Iterator[tuple[NDArray[np.int32], NDArray[np.int32]]]:
        """Yield `count` samples, in stacks. Runs with other seeds go on at once, on threads.

        A stack is a pair (offsets, neighbours), as for `Index.of_stack`: row k of each describes
        sample k as in a `Graph`, with each vertex's neighbours in any order. Yield several times
        a second, if need be a stack of no rows, so that Ctrl-C is not kept waiting.
        """


class NullModel(Strategy):
    """Random networks that share something with a given one. Only `sample` is required.

    A test calls `why_fixed` and `sampler` once each. If it gets no sampler, it calls `sample` for
    each sample in turn, on one thread. A subclass that overrides `sample` loses the optional
    members that it inherits, since they describe another model.

    Attributes:
        keeps: What the samples share with the network, in words that follow "more nested than
            expected from", such as "the degrees".
        interpretation: What a test against this model does and does not show, for reports.

    Examples:
        >>> class Rewired(nsgkit.NullModel):
        ...     name = "rewired"
        ...
        ...     def sample(self, graph, rng):
        ...         edges = graph.edges()
        ...         edges[:, 1] = rng.permutation(edges[:, 1])
        ...         return nsgkit.Graph.from_edges(edges, graph.n_vertices)
        >>> karate = nsgkit.example_graph("karate")
        >>> found = nsgkit.nestedness(karate, "nodf", null=Rewired(), samples=19)
        >>> len(found.measures["nodf"].samples)
        19
    """

    keeps: ClassVar[str | None] = None
    interpretation: ClassVar[str | None] = None

    @abstractmethod
    def sample(self, graph: Graph, rng: np.random.Generator) -> Graph:
        """Return a random graph on the same vertices, drawing only from `rng`.

        It is given the network's labels and sides afterwards, so `Graph.from_edges(edges,
        graph.n_vertices)` will do. In a two-mode network, each edge must join the two sides.
        """

    def sampler(self, graph: Graph) -> NullSampler | None:
        """Return a faster way to draw from the same distribution, if there is one.

        `graph` is the network without its labels, in an order of its own: rows before columns,
        and each side by falling degree. The samples must number their vertices in that order.
        """
        return None

    def why_fixed(self, graph: Graph) -> str:
        """Say why the graph itself is the only possible sample, if it is; else nothing."""
        return ""
