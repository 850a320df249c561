"""Which NSGs a search may visit, and how a chain holds one."""

import math
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.space import Space, check_size, edge_range
from nsgkit.graphs.nsg import NSG
from nsgkit.support.errors import ConfigError, GraphError
from nsgkit.support.words import vertices

_UNLIMITED = 2**62
_CELLS_FOR_ANY_SIZE = 4  # The quasi-star has any number of edges, and at most so many cells.


class Limits(NamedTuple):
    """The constraints as kernels read them."""

    fewest_edges: int
    most_edges: int
    most_cells: int


@attrs.frozen
class Constraints:
    """The NSGs of one order that are allowed. There is always at least one.

    A chain's state is a connected NSG. To allow isolated vertices it carries an *apex*, one more
    vertex that dominates all others and is removed before measuring: the NSGs of n vertices and
    the connected NSGs of n + 1 correspond one to one.

    Attributes:
        n_vertices: The order.
        connected: Whether isolated vertices are ruled out.
        n_edges: The fewest and the most edges, or None for any.
        max_cells: The most cells, or None for any.
    """

    n_vertices: int
    connected: bool
    n_edges: tuple[int, int] | None = None
    max_cells: int | None = None

    def __attrs_post_init__(self) -> None:
        if self.n_edges is None:
            return
        fewest, most = self.n_edges
        possible = edge_range(self.n_vertices, self.connected)
        try:
            if most < possible[0] or fewest > possible[-1]:
                check_size(self.n_vertices, most if most < possible[0] else fewest, self.connected)
        except GraphError as error:
            raise ConfigError(f"n_edges cannot be met. {error}") from None
        if self.limits.most_cells < _CELLS_FOR_ANY_SIZE and not len(self.two_cell_cliques()):
            raise ConfigError(self._why_two_cells_fail())

    @property
    def is_free(self) -> bool:
        """Whether neither the edges nor the cells are limited."""
        return self.n_edges is None and self.max_cells is None

    @property
    def limits(self) -> Limits:
        """The constraints on an NSG, with a number for each that is not set."""
        fewest, most = self.n_edges or (0, _UNLIMITED)
        return Limits(fewest, most, self.max_cells or _UNLIMITED)

    @property
    def state_limits(self) -> Limits:
        """The same for a state. An apex has an edge to each vertex, and may add two cells."""
        if self.connected:
            return self.limits
        fewest, most, most_cells = self.limits
        return Limits(fewest + self.n_vertices, most + self.n_vertices, most_cells + 2)

    @property
    def space(self) -> Space:
        """The smallest `Space` that holds all the allowed NSGs."""
        fewest, most, _ = self.limits
        return Space(self.n_vertices, fewest if fewest == most else None, self.connected)

    def allows(self, nsg: NSG) -> bool:
        """Tell whether an NSG of this search keeps the constraints."""
        fewest, most, most_cells = self.limits
        return len(nsg.cells) <= most_cells and fewest <= nsg.n_edges <= most

    def state_of(self, nsg: NSG) -> tuple[int, ...]:
        """Return the cells of the chain's state that stands for an NSG."""
        if self.connected:
            return nsg.cells
        if nsg.isolated:
            return (*nsg.cells, nsg.isolated, 1)
        return (*nsg.cells[:-1], nsg.cells[-1] + 1)

    def nsg_of(self, state: list[int]) -> NSG:
        """Return the NSG that a chain's state stands for."""
        if self.connected:
            return NSG(state)
        if state[-1] == 1:
            return NSG(state[:-2], state[-2])
        return NSG([*state[:-1], state[-1] - 1])

    def two_cell_cliques(self) -> NDArray[np.int64]:
        """Return the sizes that the clique can have, in an allowed NSG of at most two cells."""
        fewest, most, _ = self.limits
        cliques, edges = self._two_cells(fewest)
        return np.asarray(cliques[(fewest <= edges) & (edges <= most)])

    def two_cell_nsg(self, clique: int) -> NSG:
        """Return an allowed NSG whose clique has one of the sizes in `two_cell_cliques`."""
        if not clique:
            return NSG([], self.n_vertices)
        coclique = int(self._cocliques(np.array(clique), self.limits.fewest_edges))
        return NSG([coclique, clique], self.n_vertices - coclique - clique)

    def _two_cells(self, wanted: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return each size of clique, and its fewest edges from `wanted` up, or else its most."""
        cliques = np.arange(1 if self.connected else 0, self.n_vertices)
        return cliques, cliques * self._cocliques(cliques, wanted) + _pairs(cliques)

    def _cocliques(self, cliques: NDArray[np.int64], wanted: int) -> NDArray[np.int64]:
        if self.connected:
            return self.n_vertices - cliques
        enough = -((_pairs(cliques) - wanted) // np.maximum(cliques, 1))
        return np.asarray(np.clip(enough, 1, self.n_vertices - cliques))

    def _why_two_cells_fail(self) -> str:
        fewest, most, _ = self.limits
        cliques, edges = self._two_cells(fewest)
        if not self.connected:  # One vertex fewer in the co-clique may come closer from below.
            can_shrink = edges - cliques > _pairs(cliques)
            edges = np.append(edges, (edges - cliques)[can_shrink])
        below = edges[edges < fewest].max()
        above = edges[edges > most].min(initial=math.comb(self.n_vertices, 2))
        kind = "connected NSG" if self.connected else "NSG"
        wanted = f"{fewest:,}" if fewest == most else f"from {fewest:,} to {most:,}"
        return (
            f"No {kind} with {vertices(self.n_vertices)} and two cells has {wanted} edges. The "
            f"nearest have {below:,} and {above:,}. With max_cells={_CELLS_FOR_ANY_SIZE}, any "
            "number is possible."
        )


def _pairs(sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    return sizes * (sizes - 1) // 2
