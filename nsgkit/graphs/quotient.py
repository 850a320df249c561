"""The quotient matrix of an NSG's cells, and its eigenvalues."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from nsgkit.runtime import require_memory
from nsgkit.support.errors import TooLargeError

# LAPACK takes O(r^3), and errs by rounding error times n. Within these, neither matters.
_DENSE_CELLS = 400
_DENSE_VERTICES = 10**6
_MOST_VERTICES = 10**150  # So that a float holds the square.
_HALVINGS = 62  # Of a logarithm below 350, which leaves less than a float's last digit.


def quotient_matrix(cells: Sequence[int]) -> NDArray[np.float64]:
    """Return Q, where Q[i, j] counts the neighbours in cell j of a vertex in cell i."""
    count = len(cells)
    require_memory(32.0 * count**2, f"The quotient of {count:,} cells", "Use quotient_spectrum().")
    is_clique = np.arange(count) % 2
    joined = is_clique[np.maximum.outer(np.arange(count), np.arange(count))]
    matrix: NDArray[np.float64] = joined * _as_floats(cells) - np.diag(is_clique)
    return matrix


def quotient_spectrum(cells: Sequence[int]) -> NDArray[np.float64]:
    """Return the eigenvalues of the quotient matrix, in descending order."""
    sizes = _as_floats(cells)
    if len(cells) <= _DENSE_CELLS and sum(cells) <= _DENSE_VERTICES:
        symmetric = quotient_matrix(cells) * np.sqrt(np.divide.outer(sizes, sizes))
        return np.linalg.eigvalsh(symmetric)[::-1].astype(float)
    radii = _compiled_radii()
    return np.append(radii(sizes, 1.0)[::-1], -radii(sizes, -1.0)) - 0.5


def _as_floats(cells: Sequence[int]) -> NDArray[np.float64]:
    if sum(cells) > _MOST_VERTICES:
        raise TooLargeError("A quotient matrix is limited to NSGs of 10^150 vertices.")
    return np.array(cells, dtype=float)


@cache
def _compiled_radii() -> Callable[[NDArray[np.float64], float], NDArray[np.float64]]:
    from nsgkit.kernels import jit  # Most NSGs do without numba.

    return jit(_radii)


def _radii(sizes: NDArray[np.float64], side: float) -> NDArray[np.float64]:
    """Bisect for all the eigenvalues x = side * radius - 1/2 on one side at once, in O(r^2).

    With p_1 = a_1 + x and p_i = a_i - x (x + 1) / p_(i-1), the negative p_i count the
    eigenvalues on that side with a smaller radius.
    """
    levels = len(sizes) // 2
    low = np.full(levels, 0.5)
    high = np.full(levels, sizes.sum() + 1)
    middle = np.empty(levels)
    product = np.empty(levels)
    pivot = np.empty(levels)
    below = np.empty(levels)
    for _ in range(_HALVINGS):
        for rank in range(levels):
            middle[rank] = np.sqrt(low[rank] * high[rank])
            product[rank] = (middle[rank] - 0.5) * (middle[rank] + 0.5)
            pivot[rank] = sizes[0] - 0.5 + side * middle[rank]
            below[rank] = 1.0 if pivot[rank] < 0 else 0.0
        for size in sizes[1:]:
            for rank in range(levels):
                pivot[rank] = size - product[rank] / pivot[rank]
                below[rank] += 1.0 if pivot[rank] < 0 else 0.0
        for rank in range(levels):
            if below[rank] > rank:
                high[rank] = middle[rank]
            else:
                low[rank] = middle[rank]
    return middle
