"""The Lanczos recurrence on the adjacency matrix, for a block of vectors at once."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.runtime import serial_blas, thread_count, thread_map
from nsgkit.support.errors import ConfigError

_Floats = NDArray[np.float64]

WIDTH = 8
"""The vectors in a panel. Any two or more cost as much as so many."""

# Threads take slices of rows as they become free. These sizes make about a millisecond's work.
_ENTRIES_IN_SLICE = 2**17
_ARCS_IN_SLICE = 2**18
_THREAD_SECONDS = 1e-3  # The least work in a step that is worth another thread.

_IN_CACHE = 30_000  # A panel of so many rows is read at full speed,
_WORST_PENALTY = 3.5  # and a much larger one so many times as slowly.

_ORTHONORMAL = 3e-14  # How far a product of two neighbouring vectors may be out.
_ROUNDING = 1e-15  # How far it is out after a split of columns that are far from dependent.
_SPENT = 1e-14  # A new vector this much shorter than the longest so far is rounding error.
_LEAST_SQUARE = 1e-14  # Inner products cannot show a squared length below this part of theirs.
_MOST_PASSES = 6  # Each gains seven digits, and nearly always one is enough.


class Lanczos:
    """The recurrence A V_k = V_(k-1) B_k' + V_k D_k + V_(k+1) B_(k+1), from V_1 B_1 = start.

    It keeps two blocks V, each with orthonormal columns, and never looks further back. A column
    that vanishes stays zero. The rounding does not depend on the thread count.

    Args:
        graph: The graph whose adjacency matrix is A.
        start: A row for each vertex. Several columns are worked on in eights.
        coupled: If not, each column has a recurrence of its own, and D and B are diagonal.
        two_sided: Use the matrix [[0, A], [A, 0]], from the vectors [start, 0]. Its eigenvalues
            are A's with both signs, and D is zero.

    Attributes:
        coupling: The latest B.

    Examples:
        >>> run = Lanczos(nsgkit.Graph.from_edges([(0, 1), (0, 2), (1, 2)]), np.ones((3, 1)))
        >>> diagonal, coupling = run.step()
        >>> round(diagonal.item(), 9), coupling.item()
        (2.0, 0.0)
    """

    coupling: _Floats
    _doubt = 0.0  # How far V' V may be from `_overlaps`.

    def __init__(
        self, graph: Graph, start: _Floats, *, coupled: bool = True, two_sided: bool = False
    ) -> None:
        if np.ndim(start) != 2 or len(start) != graph.n_vertices or not np.size(start):
            raise ConfigError(
                f"start must have a row for each vertex, not shape {np.shape(start)}."
            )
        width = start.shape[1]
        self._blocks = _Blocks(graph, width)
        self._blocks.set_other(start)
        self._coupled = coupled
        self._two_sided = two_sided
        self._overlaps = np.eye(width)  # V' V, which is the identity but for rounding.
        self._longest = 0.0
        with serial_blas():
            self._advance(self._blocks.combine(np.eye(width), np.zeros((width, width))))
        self._longest = 0.0  # The start's length says nothing of A's.

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state if "_blocks" in state else _with_panels(state))

    @property
    def vectors(self) -> _Floats:
        """A copy of the block V that the next step multiplies."""
        return self._blocks.current_vectors()

    @staticmethod
    def cost(graph: Graph) -> float:
        """Predict the seconds that a step of eight vectors takes on one core."""
        return step_seconds(graph, WIDTH)

    def step(self) -> tuple[_Floats, _Floats]:
        """Multiply V_k by A, and return D_k and B_(k+1)."""
        with serial_blas():
            diagonal = self._advance(self._blocks.multiply(-self.coupling.T))
        return diagonal, self.coupling

    def _advance(self, products: _Floats) -> _Floats:
        """Split the block W into V D + V_next B, and move on to V_next. Return D.

        The inner products alone give D and B. They lose half the digits of nearly dependent
        columns, so an outcome in doubt is measured, and split again until it is orthonormal.
        """
        cross, square = self._related(products)
        self._longest = max(self._longest, math.sqrt(square.max()))
        diagonal = np.zeros_like(square)
        coupling = np.eye(len(square))
        for _ in range(_MOST_PASSES):
            along = 2 * cross - self._overlaps @ cross  # Undoes what V lacks of orthonormality.
            diagonal += along @ coupling
            squares, turn = self._principal_axes(square - cross.T @ along)
            lengths = np.sqrt(np.maximum(squares, _LEAST_SQUARE * square.max()))
            coupling = (lengths * turn).T @ coupling
            alive = abs(coupling).max(axis=1) > _SPENT * self._longest
            coupling[~alive] = 0
            scale = turn / np.where(alive, lengths, np.inf)
            shift = -along @ scale
            doubt = self._doubt_after(shift, square, lengths) if alive.all() else math.inf
            if doubt <= _ORTHONORMAL:
                self._blocks.combine(scale, shift, measure=False)
                square = np.eye(len(square))
                break
            doubt = 0.0
            cross, square = self._related(self._blocks.combine(scale, shift))
            if max(abs(cross).max(), abs(square - np.diag(alive)).max()) <= _ORTHONORMAL:
                break
        self._blocks.swap()
        self._overlaps = square
        self._doubt = doubt
        self.coupling = coupling
        return np.asarray((diagonal + diagonal.T) / 2)

    def _doubt_after(self, shift: _Floats, square: _Floats, lengths: _Floats) -> float:
        """Predict how far V_next will be from orthonormal, if it takes `shift` times V."""
        share = float(np.linalg.norm(shift, 2))
        inherited = self._doubt * share * max(share, 1)
        return inherited + _ROUNDING * float(square.max() / lengths.min() ** 2)

    def _related(self, products: _Floats) -> tuple[_Floats, _Floats]:
        """Return V' W and W' W, with zeros for vectors that belong to different spaces."""
        if not self._coupled:
            products = products * np.eye(len(self._overlaps))
        cross, square = products
        return np.zeros_like(cross) if self._two_sided else cross, square

    def _principal_axes(self, square: _Floats) -> tuple[_Floats, _Floats]:
        if self._coupled:
            return np.linalg.eigh(square)
        return square.diagonal(), np.eye(len(square))


class _Blocks:
    """The current block V and the other block W, as panels."""

    def __init__(self, graph: Graph, width: int) -> None:
        n = graph.n_vertices
        self._width = width
        self._lanes = 1 if width == 1 else WIDTH  # The vectors in a panel.
        self._panels = math.ceil(width / self._lanes)
        # A kernel need not check an unsigned index for wrapping round.
        self._offsets = graph.offsets.view(np.uint32)
        self._neighbours = graph.neighbours.view(np.uint32)
        self._useful_threads = math.ceil(step_seconds(graph, width) / _THREAD_SECONDS)
        by_rows = range(0, n, math.ceil(_ENTRIES_IN_SLICE / width))
        by_arcs = graph.offsets.searchsorted(range(0, len(graph.neighbours), _ARCS_IN_SLICE))
        self._slices = list(pairwise(sorted({*by_rows, *by_arcs.tolist(), n})))
        self._current = self._zeros(n)
        self._other = self._zeros(n)

    def set_other(self, vectors: _Floats) -> None:
        """Set W from a plain matrix."""
        for panel, first in zip(self._other, range(0, self._width, WIDTH), strict=True):
            panel[:, : self._width - first] = vectors[:, first : first + WIDTH]

    def current_vectors(self) -> _Floats:
        """Return V as a plain matrix."""
        return np.hstack(list(self._current))[:, : self._width]

    def multiply(self, of_other: _Floats) -> _Floats:
        """Set W = A V + W `of_other`, and return V' W and W' W."""
        return self._update(of_other, np.zeros_like(of_other), multiply=True, measure=True)

    def combine(self, of_other: _Floats, of_current: _Floats, measure: bool = True) -> _Floats:
        """Set W = W `of_other` + V `of_current`. Only `measure` makes it return V' W and W' W."""
        return self._update(of_other, of_current, multiply=False, measure=measure)

    def swap(self) -> None:
        """Make W the current block."""
        self._current, self._other = self._other, self._current

    def _update(
        self, of_other: _Floats, of_current: _Floats, multiply: bool, measure: bool
    ) -> _Floats:
        from nsgkit.eigen import product  # Small graphs do without numba.

        factors = self._as_tiles(np.array([of_other, of_current]))
        # Each slice has its own sums, so that their total does not depend on the threads.
        products = np.zeros((len(self._slices), *factors.shape))
        slices = list(zip(self._slices, products, strict=True))
        # The passes go to and fro, so that each starts on the rows that are still in the cache.
        waiting = iter(slices if multiply else slices[::-1])
        offsets = self._offsets
        neighbours = self._neighbours
        arrays = self._current, self._other, factors

        def work(_: int) -> None:
            batch = self._zeros(product.BATCH_ROWS)
            for rows, sums in waiting:
                if self._lanes == 1:
                    v, w, pair = map(np.ravel, arrays)
                    product.update_one(
                        offsets, neighbours, v, w, pair, multiply, *rows, sums.ravel()
                    )
                else:
                    product.update(
                        offsets, neighbours, *arrays, multiply, measure, *rows, batch, sums
                    )

        thread_map(work, range(min(thread_count(), len(self._slices), self._useful_threads)))
        return self._from_tiles(products.sum(axis=0))

    def _zeros(self, n_rows: int) -> _Floats:
        from nsgkit.kernels.lanes import zero_rows

        if self._lanes == 1:
            return np.zeros((1, n_rows, 1))
        return zero_rows(self._panels * n_rows, float).reshape(self._panels, n_rows, WIDTH)

    def _as_tiles(self, pair: _Floats) -> _Floats:
        size = self._panels * self._lanes
        padded = np.zeros((2, size, size))
        padded[:, : self._width, : self._width] = pair
        tiles = padded.reshape(2, self._panels, self._lanes, self._panels, self._lanes).swapaxes(
            2, 3
        )
        return np.ascontiguousarray(tiles)

    def _from_tiles(self, tiles: _Floats) -> _Floats:
        size = self._panels * self._lanes
        padded = tiles.swapaxes(2, 3).reshape(2, size, size)
        return padded[:, : self._width, : self._width]


def _with_panels(state: dict[str, Any]) -> dict[str, Any]:
    """Convert the state of a run that version 0.2 pickled, whose blocks are plain matrices."""
    layout = state["_layout"]
    blocks = _Blocks(layout.to_graph(), len(state["coupling"]))
    position = layout.order.argsort()
    blocks.set_other(state["_current"][position])
    blocks.swap()
    blocks.set_other(state["_other"][position])
    kept = {name: state[name] for name in ("_two_sided", "_overlaps", "_longest", "coupling")}
    return {**kept, "_blocks": blocks, "_coupled": bool(state["_mask"].all())}


def step_seconds(graph: Graph, width: int) -> float:
    """Predict the time of a step on one core. Cache misses slow down a large graph's."""
    n = graph.n_vertices
    panels = math.ceil(width / WIDTH)
    per_edge = 2 * min(max(n / _IN_CACHE, 1) ** 0.4, _WORST_PENALTY)
    return 1e-4 + 1e-9 * panels * (per_edge * graph.n_edges + (5 + 13 * panels) * n)


def likely_seconds(graph: Graph, wanted: int) -> float:
    """Predict a search that goes well: under a step for each eigenvalue, and reading them off."""
    steps = 30 + 0.7 * wanted
    return steps * step_seconds(graph, WIDTH) + 6e-6 * steps**2
