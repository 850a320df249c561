"""Cutting a network into districts of a few modules, each of which can be searched by itself.

No edge joins two modules, so a better model of one district is a better model of the network.
"""

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import jit
from nsgkit.modular.layout import Layout, root
from nsgkit.modular.task import Integers, Task

# With more, a gain in one part of a district is too often cancelled by a loss in another.
_MOST_MODULES = 3
_LEAST_LOSS = 0.1  # In edges. It gives a vertex that loses none some chance to be drawn.


def random_districts(task: Task, layout: Layout, rng: np.random.Generator) -> Integers:
    """Return each vertex's district. Modules with many edges between them tend to share one."""
    arcs = rng.integers(len(task.neighbours), size=task.n_vertices)
    tails = np.searchsorted(task.offsets, arcs, side="right") - 1
    return _grouped(layout.leaders, layout.leaders[tails], layout.leaders[task.neighbours[arcs]])


def cut_in_two(
    within: Task, districts: Integers, layout: Layout, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Part each district into the neighbourhood of a random vertex, and the rest.

    A vertex that loses many of its edges `within` the district is the likeliest, as it may be the
    hub of a module that the layout lacks.
    """
    degrees = np.diff(within.offsets)
    weights = (np.maximum(degrees - layout.degrees, 0) + _LEAST_LOSS) ** 2
    waits = rng.exponential(1 / weights)  # The shortest wait is a draw by weight.
    shortest = np.full(len(waits), np.inf)
    np.minimum.at(shortest, districts, waits)
    is_near = waits == shortest[districts]
    is_near[within.neighbours[np.repeat(is_near, degrees)]] = True
    return 2 * districts.astype(np.int64) + np.where(is_near, 1, 0)


def confined(task: Task, districts: NDArray[np.integer]) -> Task:
    """Return the task without the edges between districts."""
    is_inside = np.repeat(districts, np.diff(task.offsets)) == districts[task.neighbours]
    offsets = np.append(0, np.cumsum(is_inside))[task.offsets].astype(np.int32)
    return task._replace(offsets=offsets, neighbours=task.neighbours[is_inside])


@jit
def _grouped(leaders: Integers, tails: Integers, heads: Integers) -> Integers:
    """Unite the districts of each pair of leaders in turn, unless that makes one too large."""
    parents = leaders.copy()
    sizes = np.ones(len(leaders), np.int32)
    for pair in range(len(tails)):
        first = root(parents, tails[pair])
        second = root(parents, heads[pair])
        if first != second and sizes[first] + sizes[second] <= _MOST_MODULES:
            parents[second] = first
            sizes[first] += sizes[second]
    for vertex in range(len(parents)):
        parents[vertex] = root(parents, vertex)
    return parents
