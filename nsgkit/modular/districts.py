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


def random_districts(task: Task, layout: Layout, rng: np.random.Generator) -> Integers:
    """Return each vertex's district. Modules with many edges between them tend to share one."""
    arcs = rng.integers(len(task.neighbours), size=task.n_vertices)
    tails = np.searchsorted(task.offsets, arcs, side="right") - 1
    return _grouped(layout.leaders, layout.leaders[tails], layout.leaders[task.neighbours[arcs]])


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
