"""The Lanczos recurrence on the adjacency matrix, for a block of vectors at once."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.layout import lay_out
from nsgkit.graphs.graph import Graph
from nsgkit.runtime import serial_blas, thread_count, thread_map
from nsgkit.support.errors import ConfigError

_Floats = NDArray[np.float64]

WIDTH = 8
"""So many entries fill a cache line, so that many vectors cost little more than one."""

# A slice of rows stays in the cache while it is worked on.
_ENTRIES_IN_SLICE = 2**16
_ARCS_IN_SLICE = 2**18
_THREAD_SECONDS = 1e-3  # The least work in a step that is worth another thread.

_ORTHONORMAL = 3e-14  # How far a product of two neighbouring vectors may be out.
_SPENT = 1e-14  # A new vector this much shorter than the longest so far is rounding error.
_MOST_PASSES = 6  # Each gains seven digits, and nearly always one is enough.


class Lanczos:
    """The recurrence A V_k = V_(k-1) B_k' + V_k D_k + V_(k+1) B_(k+1), from V_1 B_1 = start.

    It keeps two blocks V, each with orthonormal columns, and never looks further back. A column
    that vanishes stays zero. The rounding does not depend on the thread count.

    >>> run = Lanczos(Graph.from_edges([(0, 1), (0, 2), (1, 2)]), np.ones((3, 1)))
    >>> diagonal, coupling = run.step()
    >>> round(diagonal.item(), 9), coupling.item()
    (2.0, 0.0)

    Args:
        graph: The graph whose adjacency matrix is A.
        start: A row for each vertex. A multiple of eight columns is quickest.
        coupled: If not, each column has a recurrence of its own, and D and B are diagonal.
        two_sided: Use the matrix [[0, A], [A, 0]], from the vectors [start, 0]. Its eigenvalues
            are A's with both signs, and D is zero.

    Attributes:
        coupling: The latest B.
    """

    def __init__(
        self, graph: Graph, start: _Floats, *, coupled: bool = True, two_sided: bool = False
    ) -> None:
        n = graph.n_vertices
        if np.ndim(start) != 2 or len(start) != n or not np.size(start):
            raise ConfigError(
                f"start must have a row for each vertex, not shape {np.shape(start)}."
            )
        width = start.shape[1]
        self._layout, self._two_sided = graph.derived(lay_out), two_sided
        self._mask = np.ones((width, width)) if coupled else np.eye(width)
        self._seconds = step_seconds(graph, width)
        by_arcs = self._layout.offsets.searchsorted(range(0, 2 * graph.n_edges, _ARCS_IN_SLICE))
        cuts = {*range(0, n, math.ceil(_ENTRIES_IN_SLICE / width)), *by_arcs.tolist(), n}
        self._slices = [slice(*bounds) for bounds in pairwise(sorted(cuts))]

        self._current, self._other = _aligned_zeros(n, width), _aligned_zeros(n, width)
        np.take(np.asarray(start, float), self._layout.order, 0, self._other, "clip")
        self._overlaps, self._longest = np.eye(width), 0.0
        with serial_blas():
            self._advance(lambda rows: self._other[rows].copy())
        self._longest = 0.0  # The start's length says nothing of A's.

    @property
    def vectors(self) -> _Floats:
        """A copy of the block V that the next step multiplies."""
        vectors = np.empty_like(self._current)
        vectors[self._layout.order] = self._current
        return vectors

    def step(self) -> tuple[_Floats, _Floats]:
        """Multiply V_k by A, and return D_k and B_(k+1)."""
        with serial_blas():
            return self._advance(self._multiply), self.coupling

    def _multiply(self, rows: slice) -> _Floats:
        offsets = self._layout.offsets[rows.start : rows.stop + 1]
        neighbours = self._layout.neighbours
        block: _Floats = self._other[rows] @ self.coupling.T.copy()
        if block.shape[1] % WIDTH:  # SciPy is slower, but has nothing to compile.
            from scipy.sparse import csr_array

            heads = neighbours[offsets[0] : offsets[-1]]
            arrays = np.ones(len(heads)), heads, offsets - offsets[0]
            matrix = csr_array(arrays, shape=(len(block), len(self._other)))
            return np.asarray(matrix @ self._current - block)
        from nsgkit.eigen.product import subtract_from_product

        subtract_from_product(offsets, neighbours, self._current, block)
        return block

    def _advance(self, make: Callable[[slice], _Floats]) -> _Floats:
        """Split what `make` gives into V D + V_next B, and move on to V_next. Return D.

        The inner products alone give D and B. They lose half the digits of nearly dependent
        columns, so the outcome is measured, and split again while it is not orthonormal.
        """
        cross, square = self._store(make)
        self._longest = max(self._longest, math.sqrt(square.max()))
        diagonal, coupling = np.zeros_like(square), np.eye(len(square))
        for _ in range(_MOST_PASSES):
            along = 2 * cross - self._overlaps @ cross  # Undoes what V lacks of orthonormality.
            diagonal += along @ coupling
            squares, turn = self._principal_axes(square - cross.T @ along)
            lengths = np.sqrt(np.maximum(squares, 1e-14 * square.max()))
            coupling = (lengths * turn).T @ coupling
            alive = abs(coupling).max(axis=1) > _SPENT * self._longest
            coupling[~alive] = 0
            scale = turn / np.where(alive, lengths, np.inf)
            cross, square = self._store(self._combination(scale, along @ scale))
            if max(abs(cross).max(), abs(square - np.diag(alive)).max()) <= _ORTHONORMAL:
                break
        self._current, self._other = self._other, self._current
        self._overlaps, self.coupling = square, coupling
        return np.asarray((diagonal + diagonal.T) / 2)

    def _principal_axes(self, square: _Floats) -> tuple[_Floats, _Floats]:
        if self._mask.all():
            return np.linalg.eigh(square)
        return square.diagonal(), self._mask

    def _combination(self, scale: _Floats, along: _Floats) -> Callable[[slice], _Floats]:
        def make(rows: slice) -> _Floats:
            block = self._other[rows] @ scale
            if not self._two_sided:
                block -= self._current[rows] @ along
            return block

        return make

    def _store(self, make: Callable[[slice], _Floats]) -> _Floats:
        """Make the other block W slice by slice, and return V' W and W' W."""
        products = np.zeros((len(self._slices), 2, *self._mask.shape))
        waiting = iter(list(zip(self._slices, products, strict=True)))

        def work(_: int) -> None:
            for rows, (cross, square) in waiting:
                self._other[rows] = block = make(rows)
                np.matmul(self._other[rows].T, block, out=square)
                if not self._two_sided:
                    np.matmul(self._current[rows].T, block, out=cross)

        threads = min(thread_count(), len(self._slices), math.ceil(self._seconds / _THREAD_SECONDS))
        thread_map(work, range(threads))
        total: _Floats = products.sum(axis=0) * self._mask
        return total


def step_seconds(graph: Graph, width: int) -> float:
    """Predict the time of a step on one core. Cache misses slow down a large graph's."""
    n, eights = graph.n_vertices, math.ceil(width / WIDTH)
    misses = math.sqrt(min(max(n * eights / 30_000, 1), 25))
    return 1e-4 + 1e-9 * eights * (3 * misses * graph.n_edges + (15 + 10 * eights) * n)


def likely_seconds(graph: Graph, wanted: int) -> float:
    """Predict a search that goes well: under a step for each eigenvalue, and reading them off."""
    steps = 30 + 0.7 * wanted
    return steps * step_seconds(graph, WIDTH) + 6e-6 * steps**2


def _aligned_zeros(count: int, width: int) -> _Floats:
    """Start at a cache line, so that no eight entries straddle two."""
    room = np.zeros(count * width + WIDTH)
    start = -room.ctypes.data // room.itemsize % WIDTH
    return room[start : start + count * width].reshape(count, width)
