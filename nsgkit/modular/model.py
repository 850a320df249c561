"""Nested modules on a network's vertices.

A module's members and their degrees fix it. Rank the members by falling degree, and each is joined
to the first few: to those of the other side, if there are two modes.
"""

from __future__ import annotations

from collections import Counter
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.results.assignment import (
    ISOLATED,
    Assignment,
    cells_by_degree,
    fitted_degrees,
    staircase,
)
from nsgkit.runtime import require_memory

Numbers = NDArray[np.int64]

ALONE = -1  # The module of a vertex that is in none.

_BYTES_PER_EDGE = 80.0  # While a list of edges is built.


@attrs.frozen(eq=False, repr=False, slots=False)
class Model:
    """A graph whose components are NSGs or, with `sides`, chain graphs.

    Attributes:
        membership: Each vertex's module, from 0, or `ALONE`.
        degrees: Each vertex's degree.
        sides: None, or each vertex's side.
    """

    membership: Numbers
    degrees: Numbers
    sides: NDArray[np.int8] | None

    @classmethod
    def of(cls, groups: NDArray[Any], degrees: NDArray[Any], sides: Any) -> Model:
        """Number any groups from the largest down. Of equals, the denser and then the earlier."""
        joined = np.flatnonzero(degrees)
        _, firsts, inverse, sizes = np.unique(
            groups[joined], return_index=True, return_inverse=True, return_counts=True
        )
        degree_sums = np.bincount(inverse, degrees[joined])
        numbers = np.argsort(np.lexsort((firsts, -degree_sums, -sizes)))
        membership = np.full(len(degrees), ALONE)
        membership[joined] = numbers[inverse]
        degrees = degrees.astype(np.int64)
        membership.flags.writeable = degrees.flags.writeable = False
        return cls(membership, degrees, sides)

    @classmethod
    def of_assignment(cls, assignment: Assignment, sides: NDArray[np.int8] | None) -> Model:
        """Take an NSG on a network's vertices: with two sides, only its edges between them."""
        degrees = fitted_degrees(attrs.evolve(assignment, sides=sides))
        return cls.of(np.zeros_like(degrees), degrees, sides)

    @property
    def n_modules(self) -> int:
        """How many components have an edge."""
        return int(self.membership.max(initial=ALONE)) + 1

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return int(self.degrees.sum()) // 2

    @cached_property
    def order(self) -> Numbers:
        """The vertices by module, then by side, then by falling degree. Lone ones come last."""
        return np.lexsort((-self.degrees, self._lists))

    @cached_property
    def bounds(self) -> Numbers:
        """Where each module starts in `order`, and where the last one ends."""
        return self._list_starts[:-1:2]

    def members(self, module: int) -> Numbers:
        """Return a module's vertices, as they come in `order`."""
        return self.order[self.bounds[module] : self.bounds[module + 1]]

    def totals(self, vertices: NDArray[Any]) -> Numbers:
        """Count, for each module, how many of these vertices are in it. They may repeat."""
        return np.bincount(self.membership[vertices] + 1, minlength=self.n_modules + 1)[1:]

    def edge_counts(self) -> Numbers:
        """Return the number of edges in each module."""
        degrees_before = np.append(0, np.cumsum(self.degrees[self.order]))
        return np.diff(degrees_before[self.bounds]) // 2

    def cells(self) -> Numbers:
        """Return each vertex's position in the `cells` of its module's NSG; -1 if it is alone."""
        ranked_cells: dict[NSG, Numbers] = {}
        for nsg in set(self.nsgs):
            sizes, _ = staircase(nsg)
            ranked_cells[nsg] = np.repeat(cells_by_degree(nsg), sizes)
        lone = np.full(len(self.order) - self.bounds[-1], ISOLATED)
        return np.concatenate([*map(ranked_cells.__getitem__, self.nsgs), lone])[self._places]

    def joins(self, pairs: NDArray[Any]) -> NDArray[np.bool_]:
        """Tell which pairs of different vertices are edges."""
        tails, heads = pairs.T
        starts, ends = self._prefixes
        places = self._places[heads]
        is_edge: NDArray[np.bool_] = (starts[tails] <= places) & (places < ends[tails])
        return is_edge

    def edges(self) -> Numbers:
        """Return the edges, module by module. With two modes, the row comes first."""
        job = f"A model of {self.n_edges:,} edges"
        require_memory(_BYTES_PER_EDGE * self.n_edges, job, "Work from its modules' NSGs.")
        starts, ends = (each[self.order] for each in self._prefixes)
        firsts = np.maximum(starts, np.arange(1, len(starts) + 1))  # Each edge from its top end.
        counts = np.maximum(ends - firsts, 0)
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        heads = self.order[np.repeat(firsts, counts) + steps]
        return np.column_stack([np.repeat(self.order, counts), heads])

    def induced(self, vertices: Numbers) -> Model:
        """Return the model on some of the vertices, in the order given."""
        is_kept = np.zeros(len(self.degrees), bool)
        is_kept[self._places[vertices]] = True
        kept_before = np.append(0, np.cumsum(is_kept))
        starts, ends = (each[vertices] for each in self._prefixes)
        degrees = kept_before[ends] - kept_before[starts]
        places = self._places[vertices]
        degrees[(starts <= places) & (places < ends)] -= 1
        sides = None if self.sides is None else self.sides[vertices]
        return Model.of(self.membership[vertices], degrees, sides)

    def is_consistent(self) -> bool:
        """Tell whether the degrees are those of connected NSGs, or chain graphs."""
        starts, ends = self._prefixes
        opposite = self._opposite_lists
        if (self.degrees < 0).any() or (ends > self._list_starts[opposite + 1]).any():
            return False
        if ((self.degrees == 0) != (self.membership == ALONE)).any():
            return False
        # Each vertex must be in as many prefixes as its own prefix is long.
        room = len(self.degrees) + 1
        covers = np.cumsum(np.bincount(starts, minlength=room) - np.bincount(ends, minlength=room))
        return np.array_equal(covers[self._places], ends - starts)

    @cached_property
    def nsgs(self) -> tuple[NSG, ...]:
        """The NSG of each module. A two-mode model has none."""
        if self.sides is not None:
            return ()
        known: dict[bytes, NSG] = {}  # Most modules are small, and alike.
        nsgs = []
        for degrees in np.split(self.degrees[self.order], self.bounds[1:])[: self.n_modules]:
            key = degrees.tobytes()
            if key not in known:
                known[key] = nsg_of_degrees(degrees)
            nsgs.append(known[key])
        return tuple(nsgs)

    def nsg_parts(self) -> Counter[NSG] | None:
        """Count the components of each shape, the lone vertices included. None with two modes."""
        if self.sides is not None:
            return None
        n_lone = int(np.count_nonzero(self.membership == ALONE))
        return Counter(self.nsgs) + Counter({NSG([], 1): n_lone})

    @cached_property
    def _lists(self) -> Numbers:
        """Module k has the lists 2k and 2k + 1, one for each side. Lone vertices share the last."""
        lists = 2 * self.membership + (0 if self.sides is None else self.sides)
        return np.where(self.membership == ALONE, 2 * self.n_modules, lists)

    @property
    def _opposite_lists(self) -> Numbers:
        if self.sides is None:
            return self._lists
        return np.where(self.membership == ALONE, self._lists, self._lists ^ 1)

    @cached_property
    def _list_starts(self) -> Numbers:
        return np.append(0, np.cumsum(np.bincount(self._lists, minlength=2 * self.n_modules + 1)))

    @cached_property
    def _places(self) -> Numbers:
        places = np.empty_like(self.order)
        places[self.order] = np.arange(len(places))
        return places

    @cached_property
    def _prefixes(self) -> tuple[Numbers, Numbers]:
        """The places in `order` between which each vertex's neighbours are, and perhaps itself."""
        starts = self._list_starts[self._opposite_lists]
        ends = starts + self.degrees
        ends[(starts <= self._places) & (self._places < ends)] += 1
        return starts, ends


def nsg_of_degrees(degrees: NDArray[Any]) -> NSG:
    """Return the connected NSG with these degrees.

    From the lowest degree up, its cells are the co-cliques, last first, and then the cliques.
    """
    sizes = np.unique(degrees, return_counts=True)[1].tolist()
    levels = (len(sizes) + 1) // 2
    if len(sizes) % 2:  # The first vertex of all is a twin of the first clique.
        sizes[levels - 1 : levels] = [1, sizes[levels - 1] - 1]
    cells = np.column_stack([sizes[:levels][::-1], sizes[levels:]])
    return NSG(cells.ravel().tolist())
