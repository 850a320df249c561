"""A Lanczos run from random vectors, and the Ritz values after any number of its steps."""

from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.banded import diagonalise
from nsgkit.eigen.lanczos import Lanczos
from nsgkit.graphs.graph import Graph

_Floats = NDArray[np.float64]

_SEED = 0  # Fixed, so that a graph's eigenvalues are the same to the last bit in every run.


@attrs.frozen(eq=False)
class Ritz:
    """The start vectors Z as sums of Ritz vectors y, which tend to eigenvectors.

    Rounding makes a converged Ritz value appear again and again. Those copies, or ghosts, share
    out the same parts of Z, so their weights and residuals add up to the right ones.

    Attributes:
        values: The Ritz values, ascending.
        amounts: How much of each y there is in each start vector.
        residuals: Each Ay - value y, as a combination of the next Lanczos vectors.
    """

    values: _Floats
    amounts: _Floats
    residuals: _Floats

    @property
    def width(self) -> int:
        """The number of start vectors."""
        return int(self.amounts.shape[1])


class Run:
    """The block tridiagonal matrix of a run from Gaussian vectors on some components.

    Attributes:
        width: The number of vectors.
        ritz: The Ritz values, as of the last `reach`.
    """

    ritz: Ritz

    def __init__(self, graph: Graph, kept: NDArray[np.bool_], width: int) -> None:
        start = np.random.default_rng(_SEED).standard_normal((graph.n_vertices, width))
        start[~kept] = 0
        self.width = width
        self._lanczos = Lanczos(graph, start)
        self._first_coupling = self._lanczos.coupling
        self._turn = np.eye(width)
        self._blocks: list[_Floats] = []  # Each step's D above its B.

    def reach(self, steps: int) -> Iterator[None]:
        """Set `ritz` from the first `steps` steps alone, yielding after each slice of the work."""
        while len(self._blocks) < steps:
            self._step()
            yield
        width = self.width
        blocks = np.array(self._blocks[:steps])
        # The eigenvectors' first rows give the amounts, and their last rows the residuals.
        rows = np.zeros((steps * width, 2 * width))
        rows[:width, :width] = self._first_coupling
        rows[-width:, width:] = blocks[-1, width:].T
        blocks[-1, width:] = 0
        columns = np.arange(width)[:, None]
        band = blocks[:, columns + np.arange(width + 1), columns].reshape(-1, width + 1)
        values = np.empty(len(band))
        yield from diagonalise(band, values, rows)
        order = values.argsort(kind="stable")
        self.ritz = Ritz(values[order], rows[order, :width], rows[order, width:])

    def _step(self) -> None:
        """Turning each block of vectors makes the couplings triangular, and the band narrow."""
        diagonal, coupling = self._lanczos.step()
        diagonal = self._turn.T @ diagonal @ self._turn
        self._turn, coupling = np.linalg.qr(coupling @ self._turn)
        self._blocks.append(np.vstack([diagonal, coupling]))
