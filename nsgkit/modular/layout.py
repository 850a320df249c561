"""A model in three flat arrays, and the best of two models, region by region."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit.modular.cells import LONE, State, place, pop
from nsgkit.modular.task import Integers, Task


class Layout(NamedTuple):
    """A model on a task's vertices. Degrees are enough to fix an NSG or a chain graph.

    Attributes:
        leaders: For each vertex, one that stands for its module. A lone vertex stands for itself.
        degrees: Each vertex's degree in the model.
        gains: For a leader, its module's gain; for any other vertex, 0.
    """

    leaders: Integers
    degrees: Integers
    gains: NDArray[np.int64]

    @property
    def gain(self) -> int:
        """The gain of the whole model."""
        return int(self.gains.sum())

    def copy(self) -> "Layout":
        """Return a layout with arrays of its own."""
        return Layout(self.leaders.copy(), self.degrees.copy(), self.gains.copy())


def empty_layout(n_vertices: int) -> Layout:
    """Return the model with no edges."""
    return Layout(
        leaders=np.arange(n_vertices, dtype=np.int32),
        degrees=np.zeros(n_vertices, np.int32),
        gains=np.zeros(n_vertices, np.int64),
    )


def combined(layouts: Iterable[Layout]) -> Layout:
    """Return a model that is, region by region, the best of these. Of equals, the later wins."""
    first, *others = layouts
    best = first.copy()
    for other in others:
        absorb(best, other, np.empty_like(best.leaders), np.empty_like(best.gains))
    return best


@lean
def write_layout(state: State, layout: Layout) -> None:
    """Copy a state into a layout."""
    cells = state.cells
    for vertex in range(len(layout.leaders)):
        cell = state.cell_of[vertex]
        module = cells[cell].header // 2
        leader = vertex if cell == LONE else cells[cells[2 * module].below].first
        layout.leaders[vertex] = leader
        layout.degrees[vertex] = cells[cell].degree
        layout.gains[vertex] = state.gains[module] if leader == vertex else 0


@lean
def read_layout(task: Task, layout: Layout, state: State) -> None:
    """Fill an empty state from a layout: the leaders first, as each opens a module."""
    for vertex in range(len(layout.leaders)):
        if layout.degrees[vertex] and layout.leaders[vertex] == vertex:
            module = pop(state.spare_modules)
            state.gains[module] = layout.gains[vertex]
            place(state, vertex, 2 * module + task.sides[vertex], layout.degrees[vertex])
    for vertex in range(len(layout.leaders)):
        if layout.leaders[vertex] != vertex:
            module = state.cells[state.cell_of[layout.leaders[vertex]]].header // 2
            place(state, vertex, 2 * module + task.sides[vertex], layout.degrees[vertex])


@lean
def absorb(best: Layout, other: Layout, regions: Integers, advantages: NDArray[np.int64]) -> int:
    """Take `other`'s modules wherever they are at least as good, and return what that gains.

    A *region* is a set of vertices that is a union of modules in both models, so each region can
    be taken from either. The last two arguments are scratch, with an entry for each vertex.
    """
    n_vertices = len(regions)
    for vertex in range(n_vertices):
        regions[vertex] = vertex
        advantages[vertex] = 0
    for vertex in range(n_vertices):
        first = root(regions, best.leaders[vertex])
        second = root(regions, other.leaders[vertex])
        regions[max(first, second)] = min(first, second)
    for vertex in range(n_vertices):
        regions[vertex] = regions[regions[vertex]]  # Its parent comes earlier, and so is done.
    for vertex in range(n_vertices):
        advantages[regions[best.leaders[vertex]]] += other.gains[vertex] - best.gains[vertex]

    gained = 0
    for vertex in range(n_vertices):
        if advantages[regions[best.leaders[vertex]]] >= 0:
            gained += other.gains[vertex] - best.gains[vertex]
            best.leaders[vertex] = other.leaders[vertex]
            best.degrees[vertex] = other.degrees[vertex]
            best.gains[vertex] = other.gains[vertex]
    return gained


@inline
def root(parents: Integers, vertex: int) -> int:
    """Return the top of a vertex's tree in a union-find forest, and halve the path to it."""
    while parents[vertex] != vertex:
        parents[vertex] = parents[parents[vertex]]
        vertex = parents[vertex]
    return vertex
