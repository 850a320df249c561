"""The NSGs of one order, and perhaps of one size: how many there are, and each by its rank.

In a creation sequence numbered from 0, a dominating vertex at position i adds i edges. So an NSG
with m edges is a partition of m into distinct parts below n. A connected one has the part n - 1.
"""

import math
from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import inline
from nsgkit.support.errors import GraphError
from nsgkit.support.words import counted, vertices

# Past either of these there are more than 10^13 NSGs, which nobody will enumerate.
_MOST_FREE_BITS = 44
_LARGEST_TOTAL = 640

_ANY_TOTAL = -1


class Layout(NamedTuple):
    """How ranks stand for NSGs. A rank lists the free parts or, of a dense NSG, those it lacks.

    Attributes:
        n_vertices: The order.
        largest_part: The last position whose bit is free.
        largest_listed: The largest part that a list can hold.
        total: The sum of each list, or -1 for any.
        unlisted_bit: The bit of a part that is not in the list.
    """

    n_vertices: int
    largest_part: int
    largest_listed: int
    total: int
    unlisted_bit: int


def edge_range(n_vertices: int, connected: bool) -> range:
    """Return the sizes that an NSG of this order can have."""
    fewest = n_vertices - 1 if connected else 0
    return range(fewest, math.comb(n_vertices, 2) + 1)


def check_size(n_vertices: int, n_edges: int, connected: bool) -> None:
    """Refuse a size that no NSG of this order has, and name those that some have."""
    sizes = edge_range(n_vertices, connected)
    if n_edges in sizes:
        return
    kind = "A connected NSG" if connected else "An NSG"
    most = counted(sizes[-1], "edge")
    span = most if sizes[0] == sizes[-1] else f"from {sizes[0]:,} to {most}"
    message = f"{kind} with {vertices(n_vertices)} has {span}, not {n_edges:,}."
    if 0 <= n_edges < sizes[0]:
        message += " For fewer, pass --allow-isolated or connected=False."
    raise GraphError(message)


@attrs.frozen
class Space:
    """The NSGs with `n_vertices` and, unless it is None, `n_edges`."""

    n_vertices: int
    n_edges: int | None
    connected: bool

    def __attrs_post_init__(self) -> None:
        if self.n_edges is not None:
            check_size(self.n_vertices, self.n_edges, self.connected)

    @property
    def largest_part(self) -> int:
        """The last position whose bit is free."""
        last = self.n_vertices - 1
        return max(last - 1, 0) if self.connected else last

    @property
    def excess(self) -> int:
        """The sum of the parts that are free, given a size."""
        return (self.n_edges or 0) - edge_range(self.n_vertices, self.connected).start

    @cached_property
    def layout(self) -> Layout:
        """What `unrank` needs to know."""
        largest = self.largest_part
        if self.n_edges is None:
            return Layout(self.n_vertices, largest, largest, _ANY_TOTAL, unlisted_bit=0)
        lacking = math.comb(largest + 1, 2) - self.excess
        total = min(lacking, self.excess)
        unlisted_bit = 1 if lacking < self.excess else 0
        return Layout(self.n_vertices, largest, min(largest, total), total, unlisted_bit)

    @cached_property
    def ways(self) -> NDArray[np.int64]:
        """Entry [p, s] counts the partitions of s into distinct free parts of at least p."""
        layout = self.layout
        ways = np.zeros((layout.largest_listed + 2, layout.total + 1), dtype=np.int64)
        if layout.total == _ANY_TOTAL:
            return ways
        ways[-1, 0] = 1
        for part in range(layout.largest_listed, 0, -1):
            ways[part] = ways[part + 1]
            ways[part, part:] += ways[part + 1, :-part]
        return ways

    @property
    def count(self) -> int | None:
        """How many NSGs there are; None if far too many to enumerate."""
        total = self.layout.total
        if total == _ANY_TOTAL:
            return 2**self.largest_part if self.largest_part <= _MOST_FREE_BITS else None
        return int(self.ways[1, total]) if total <= _LARGEST_TOTAL else None

    def new_cells(self) -> NDArray[np.int64]:
        """Return an array with room for the cells that `unrank` writes."""
        # One for each listed part, the first vertex, the unlisted parts, and the apex.
        return np.empty(self.layout.largest_listed + 3, dtype=np.int64)

    def nsg(self, rank: int, compiled: bool) -> NSG:
        """Return the NSG of a rank below `count`."""
        cells = self.new_cells()
        function = unrank if compiled else getattr(unrank, "py_func", unrank)
        count = function(rank, self.ways, self.layout, cells)
        sizes = cells[:count].tolist()
        return NSG(sizes, self.n_vertices - sum(sizes))


@inline
def unrank(rank: int, ways: NDArray[np.int64], layout: Layout, cells: NDArray[np.int64]) -> int:
    """Write the cells of the NSG of a rank, and return how many there are.

    Of one size, the lists that lack a part rank before those that have it. Of any size, the bits
    of the rank are the list.
    """
    n_vertices, largest_part, largest_listed, total, unlisted_bit = layout
    is_sized = total != _ANY_TOTAL
    cell = 0
    cells[0] = 1  # At first, each entry is where its cell ends.
    for part in range(1, largest_listed + 1):
        if is_sized:
            without = ways[part + 1, total]
            listed = 0
            if rank >= without:
                listed = 1
                rank -= without
                total -= part
        else:
            listed = rank & 1
            rank >>= 1
        bit = listed ^ unlisted_bit
        cell += (bit ^ cell) & 1  # A new cell begins where the kind changes.
        cells[cell] = part + 1
    if largest_listed < largest_part:
        cell += (unlisted_bit ^ cell) & 1
        cells[cell] = largest_part + 1
    has_apex = largest_part + 1 < n_vertices
    if has_apex:
        cell |= 1
        cells[cell] = n_vertices
    for later in range(cell, 0, -1):
        cells[later] -= cells[later - 1]
    return (cell + 1) // 2 * 2  # A last co-clique is no cell, but the isolated vertices.
