"""NumPy's and SciPy's matrices, whether a caller passes them or a file holds them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.intake.rules import Intake, Parts
from nsgkit.support.words import counted

SAY_TWO_MODE = "If its rows and columns are two kinds of vertex, set two_mode (--two-mode)."


def matrix_parts(intake: Intake, matrix: Any, two_mode: bool | None, first: int = 0) -> Parts:
    """Return the graph of a dense or sparse matrix of numbers, with ids from `first`."""
    (n, k), two_mode = matrix.shape, bool(two_mode)
    if n != k and not two_mode:
        raise intake.error(None, f"{not_square(n, k)} For edges, use Graph.from_edges.")
    if isinstance(matrix, np.ndarray):
        at = matrix.nonzero()
        pairs, values = np.column_stack(at), matrix[at]
    else:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        if not entries.data.all():
            entries.eliminate_zeros()
        pairs, values = np.column_stack([entries.row, entries.col]), entries.data
    if np.isnan(values).any():
        raise intake.error(None, "it holds NaN. Put 0 where there is no edge.")
    pairs, values = finite(intake, pairs, values, n * k if two_mode else n * n - n, two_mode)
    columns = range(first + n, first + n + k) if two_mode else None
    return intake.matrix(pairs, values, range(first, first + n), columns)


def not_square(n_rows: int, n_columns: int) -> str:
    """Say why a matrix is refused."""
    shape = f"{counted(n_rows, 'row')} and {counted(n_columns, 'column')}"
    return f"a matrix of {shape} is not an adjacency matrix. {SAY_TWO_MODE}"


def finite(
    intake: Intake, pairs: NDArray[Any], values: NDArray[Any], n_cells: int, two_mode: bool
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Drop the infinite entries, which mark non-edges, unless some of `n_cells` hold 0 too.

    The cells are those that could be edges: in a one-mode matrix, not the diagonal.
    """
    if not (infinite := np.isinf(values)).any():
        return pairs, values
    counts = np.ones(len(pairs), dtype=bool) if two_mode else pairs[:, 0] != pairs[:, 1]
    if infinite[counts].any():
        if np.count_nonzero(values[counts]) < n_cells:
            cause = "it holds both inf and 0, and either could mean no edge."
            raise intake.error(None, f"{cause} Put 0 where there is none, and a finite weight.")
        intake.tally.remark("took inf for no edge")
    return pairs[~infinite], values[~infinite]
