"""The graph of a matrix's entries, whether a table, a binary file or an object holds them."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.edges.simple import two_sides
from nsgkit.reading.intake import Intake, Parts
from nsgkit.support.words import counted

SAY_TWO_MODE = "If its rows and columns are two kinds of vertex, set two_mode (--two-mode)."

_Array = NDArray[Any]
_Names = Sequence[Hashable]


def array_parts(intake: Intake, matrix: Any, two_mode: bool | None, first: int = 0) -> Parts:
    """Return the graph of a dense or sparse matrix of numbers, with ids from `first`."""
    n, k = matrix.shape
    if n != k and not two_mode:
        raise intake.error(None, f"{not_square(n, k)} For edges, use Graph.from_edges.")
    pairs, values = _nonzero_entries(matrix)
    if np.isnan(values).any():
        raise intake.error(None, "it holds NaN. Put 0 where there is no edge.")
    n_cells = n * k if two_mode else n * n - n
    pairs, values = finite(intake, pairs, values, n_cells, bool(two_mode))
    rows = range(first, first + n)
    if two_mode:
        return two_mode_parts(intake, pairs, values, rows, range(first + n, first + n + k))
    return one_mode_parts(intake, pairs, values, rows)


def one_mode_parts(intake: Intake, pairs: _Array, weights: _Array | None, names: _Names) -> Parts:
    """Return the graph of an adjacency matrix, given the (row, column) of its nonzero entries.

    A pattern has no `weights`. Names that repeat become labels.
    """
    pairs = pairs.astype(np.int64, copy=False)
    is_symmetric = _is_symmetric(pairs)
    if is_symmetric:
        half = _heavier_half(pairs, weights, intake.min_weight)
        pairs = pairs.take(half, axis=0)
        weights = None if weights is None else weights[half]
    pairs = _weighed(intake, pairs, weights)
    if not is_symmetric:
        intake.tally.count(directions=len(pairs))
    return _named(pairs, names, None)


def two_mode_parts(
    intake: Intake, pairs: _Array, weights: _Array | None, rows: _Names, columns: _Names
) -> Parts:
    """Return the graph of a two-mode matrix, in which the columns follow the rows.

    The arguments are as for `one_mode_parts`. A negative entry is no edge, unless a threshold
    admits it.
    """
    pairs = pairs.astype(np.int64, copy=False)
    if weights is not None and intake.weight is not False and intake.min_weight is None:
        negative = weights < 0
        if negative.any():
            intake.tally.count(below_zero=int(np.count_nonzero(negative)))
            pairs = pairs[~negative]
            weights = weights[~negative]
    pairs = _weighed(intake, pairs, weights) + np.array([0, len(rows)])
    return _named(pairs, _joined(rows, columns), two_sides(len(rows), len(columns)))


def not_square(n_rows: int, n_columns: int) -> str:
    """Say why a matrix is refused."""
    shape = f"{counted(n_rows, 'row')} and {counted(n_columns, 'column')}"
    return f"a matrix of {shape} is not an adjacency matrix. {SAY_TWO_MODE}"


def finite(
    intake: Intake, pairs: _Array, values: _Array, n_cells: int, two_mode: bool
) -> tuple[_Array, _Array]:
    """Drop the infinite entries, which mark non-edges, unless some of `n_cells` hold 0 too.

    The cells are those that could be edges: in a one-mode matrix, not the diagonal.
    """
    infinite = np.isinf(values)
    if not infinite.any():
        return pairs, values
    could_be_edge = np.ones(len(pairs), dtype=bool) if two_mode else pairs[:, 0] != pairs[:, 1]
    if infinite[could_be_edge].any():
        if np.count_nonzero(values[could_be_edge]) < n_cells:
            cause = "it holds both inf and 0, and either could mean no edge."
            raise intake.error(None, f"{cause} Put 0 where there is none, and a finite weight.")
        intake.tally.remark("took inf for no edge")
    return pairs[~infinite], values[~infinite]


def _nonzero_entries(matrix: Any) -> tuple[_Array, _Array]:
    if isinstance(matrix, np.ndarray):
        places = matrix.nonzero()
        return np.column_stack(places), matrix[places]
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if not entries.data.all():
        entries.eliminate_zeros()
    return np.column_stack([entries.row, entries.col]), entries.data


def _packed(tails: _Array, heads: _Array) -> _Array:
    """Return one integer for each entry, in the order of rows and then of columns."""
    return np.asarray(tails << 32 | heads)


def _is_symmetric(pairs: _Array) -> bool:
    tails, heads = pairs.T
    if tails.sum() != heads.sum():
        return False
    return np.array_equal(np.sort(_packed(tails, heads)), np.sort(_packed(heads, tails)))


def _heavier_half(pairs: _Array, weights: _Array | None, min_weight: float | None) -> _Array:
    """Select one of each entry and its mirror image: the heavier, where that matters."""
    tails, heads = pairs.T
    upper = tails <= heads
    if weights is None or (min_weight is None and weights.all()):
        return np.flatnonzero(upper)
    entry = _packed(tails, heads).argsort()
    mirror = _packed(heads, tails).argsort()
    rank = np.where(weights == 0, -np.inf, weights)
    heavier = np.where(rank[mirror] > rank[entry], mirror, entry)
    return heavier.compress(upper[entry])


def _weighed(intake: Intake, pairs: _Array, weights: _Array | None) -> _Array:
    if weights is None:
        return pairs
    kept = intake.kept(weights)
    return pairs if kept.all() else pairs[kept]


def _named(pairs: _Array, names: _Names, sides: NDArray[np.int8] | None) -> Parts:
    if isinstance(names, range) or len(set(names)) == len(names):
        return Parts(pairs, names, sides=sides)
    return Parts(pairs, range(len(names)), names, sides=sides)


def _joined(rows: _Names, columns: _Names) -> _Names:
    if isinstance(rows, range):
        both = range(rows.start, rows.start + len(rows) + len(columns))
        if rows == both[: len(rows)] and columns == both[len(rows) :]:
            return both
    return [*rows, *columns]
