"""What the samplers share: how much they yield at a time, and one sample as a graph."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import nsgkit

Stack = tuple[NDArray[np.int32], NDArray[np.int32]]

STEP_SECONDS = 0.05  # About the longest that a sampler works without yielding.

_ENTRIES = 2**18  # In one stack: few enough that measuring them never holds up Ctrl-C.


def stack_height(graph: nsgkit.Graph) -> int:
    """Return how many graphs of this size go in one stack."""
    return max(_ENTRIES // (len(graph.offsets) + len(graph.neighbours)), 1)


def one_sample(
    make_sampler: Callable[[nsgkit.Graph], nsgkit.NullSampler],
    graph: nsgkit.Graph,
    rng: np.random.Generator,
) -> nsgkit.Graph:
    """Put any graph in the order that a sampler needs, draw one sample, and undo the order."""
    sides = np.zeros(graph.n_vertices) if graph.sides is None else graph.sides
    order = np.lexsort((-graph.degrees, sides))
    stacks = make_sampler(graph.subgraph(order)).run(int(rng.integers(2**63)), 1)
    with np.errstate(over="ignore"):  # Uncompiled, the random bits would warn of their wrapping.
        offsets, neighbours = next(stack for stack in stacks if len(stack[0]))
    tails = np.repeat(order, np.diff(offsets[0]))
    edges = np.column_stack([tails, order[neighbours[0]]])
    return nsgkit.Graph.from_edges(edges, ids=graph.ids, labels=graph.labels, sides=graph.sides)
