"""The NSGs of one order, and perhaps of one size: how many there are, and each by its rank.

In a creation sequence numbered from 0, a dominating vertex at position i adds i edges. So an NSG
with m edges is a partition of m into distinct parts below n. A connected one has the part n - 1.
"""

import math
from functools import cached_property

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import inline
from nsgkit.support.errors import GraphError
from nsgkit.support.words import counted, vertices

# n; the largest free part; the largest part that can be listed; the sum of the listed parts, or
# -1 for any size; and 1 if the listed parts are those that are missing.
Layout = tuple[int, int, int, int, int]

# Past either of these there are more than 10^13 NSGs, which nobody will enumerate.
_MOST_FREE_BITS, _LARGEST_TOTAL = 44, 640


def edge_range(n_vertices: int, connected: bool) -> range:
    """Return the sizes that an NSG of this order can have."""
    return range((n_vertices - 1) * connected, math.comb(n_vertices, 2) + 1)


@attrs.frozen
class Space:
    """The NSGs with `n_vertices` and, unless it is None, `n_edges`."""

    n_vertices: int
    n_edges: int | None
    connected: bool

    def __attrs_post_init__(self) -> None:
        sizes = edge_range(self.n_vertices, self.connected)
        if self.n_edges is not None and self.n_edges not in sizes:
            kind = "A connected NSG" if self.connected else "An NSG"
            most = counted(sizes[-1], "edge")
            span = most if sizes[0] == sizes[-1] else f"from {sizes[0]:,} to {most}"
            advice = " For fewer, pass --allow-isolated or connected=False."
            raise GraphError(
                f"{kind} with {vertices(self.n_vertices)} has {span}, not {self.n_edges:,}."
                + advice * (0 <= self.n_edges < sizes[0])
            )

    @property
    def largest_part(self) -> int:
        """The last position whose bit is free."""
        return max(self.n_vertices - 1 - self.connected, 0)

    @property
    def excess(self) -> int:
        """The sum of the parts that are free, given a size."""
        return (self.n_edges or 0) - (self.n_vertices - 1) * self.connected

    @cached_property
    def layout(self) -> Layout:
        """What `unrank` needs to know. Of a dense NSG, it lists the parts that are missing."""
        missing = math.comb(self.largest_part + 1, 2) - self.excess
        inverted = self.n_edges is not None and missing < self.excess
        total = -1 if self.n_edges is None else min(missing, self.excess)
        top = self.largest_part if total < 0 else min(self.largest_part, total)
        return self.n_vertices, self.largest_part, top, total, int(inverted)

    @cached_property
    def ways(self) -> NDArray[np.int64]:
        """Entry [p, s] counts the partitions of s into distinct free parts of at least p."""
        *_, top, total, _ = self.layout
        ways = np.zeros((top + 2, total + 1), dtype=np.int64)
        ways[-1, :1] = 1
        for part in range(top if total > 0 else 0, 0, -1):
            ways[part] = ways[part + 1]
            ways[part, part:] += ways[part + 1, :-part]
        return ways

    @property
    def count(self) -> int | None:
        """How many NSGs there are; None if far too many to enumerate."""
        *_, top, total, _ = self.layout
        if total < 0:
            return 1 << top if top <= _MOST_FREE_BITS else None
        return int(self.ways[1, total]) if total <= _LARGEST_TOTAL else None

    def new_cells(self) -> NDArray[np.int64]:
        """Return an array with room for the cells that `unrank` writes."""
        *_, top, _, _ = self.layout
        return np.empty(top + 3, dtype=np.int64)

    def nsg(self, rank: int, compiled: bool) -> NSG:
        """Return the NSG of a rank below `count`."""
        cells = self.new_cells()
        function = unrank if compiled else getattr(unrank, "py_func", unrank)
        sizes = cells[: function(rank, self.ways, self.layout, cells)].tolist()
        return NSG(sizes, self.n_vertices - sum(sizes))


@inline
def unrank(rank: int, ways: NDArray[np.int64], layout: Layout, cells: NDArray[np.int64]) -> int:
    """Write the cells of the NSG of a rank, and return how many there are."""
    n_vertices, largest_part, top, total, inverted = layout
    cell, cells[0], is_sized = 0, 1, total >= 0  # At first, each entry is where its cell ends.
    for part in range(1, top + 1):
        if is_sized:
            without = ways[np.uint64(part + 1), np.uint64(total)]
            bit = np.int64(rank >= without)
            rank, total = rank - bit * without, total - bit * part  # type: ignore[assignment]
        else:
            rank, bit = rank >> 1, rank & 1  # type: ignore[assignment]
        cell += (bit ^ inverted ^ cell) & 1  # type: ignore[assignment]
        cells[np.uint64(cell)] = part + 1
    if top < largest_part:
        cell += (inverted ^ cell) & 1
        cells[cell] = largest_part + 1
    if largest_part + 1 < n_vertices:
        cell |= 1
        cells[cell] = n_vertices
    for later in range(cell, 0, -1):
        cells[np.uint64(later)] -= cells[np.uint64(later - 1)]
    return (cell + 1) // 2 * 2
