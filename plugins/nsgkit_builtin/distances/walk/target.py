"""The network's side of the walk distance: its scaled walk matrix, with the rows sorted."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.runtime import report_progress, require_memory
from nsgkit_builtin.hashing import tags, whole

# A column this much shorter than the first is rounding error, and so are all later ones.
_NEGLIGIBLE = 1e-13
# Columns that do not decay are cut off at this many entries in all, but not before 64 columns.
_MOST_ENTRIES = 2**24
_FEWEST_COLUMNS = 64
# Two columns or rows that differ by no more than this differ by rounding error.
_ROUNDING = 1e-14
_CHECK_EVERY = 8  # Columns. A check costs about as much as a sparse graph's column.
# From this mean degree on, a search for twins costs little beside counting walks.
_DENSE = 16
# Merging twins must leave at most this part of the arcs to be worth a copy of the graph.
_MOST_KEPT = 0.75

Floats = NDArray[np.float64]


def sorted_walks(graph: nsgkit.Graph) -> tuple[list[Floats], bool]:
    """Return the columns (A / max degree)^i 1 for i from 1, and whether any that count are cut."""
    n_vertices = graph.n_vertices
    max_degree = max(int(graph.degrees.max()), 1)
    most = min(n_vertices - 1, max(_MOST_ENTRIES // n_vertices, _FEWEST_COLUMNS))
    require_memory(
        20.0 * n_vertices * most + 48.0 * graph.n_edges,
        f"The walk distance on a graph of order {n_vertices:,}",
        "Use the degree distance, or a part of the network.",
    )
    quotient, sizes = _without_twins(graph)
    columns, alive = _columns(quotient, max_degree, most)
    rows = _row_order(quotient, max_degree, columns)
    order = np.repeat(rows, sizes[rows])
    for place, column in enumerate(columns):
        columns[place] = column[order]
    return columns, alive and len(columns) < n_vertices - 1


def _without_twins(graph: nsgkit.Graph) -> tuple[Any, NDArray[np.intp]]:
    """Merge vertices with the same neighbours. Return the quotient and its classes' sizes."""
    adjacency: Any = graph.adjacency()
    if 2 * graph.n_edges < _DENSE * graph.n_vertices:
        return adjacency, np.ones(graph.n_vertices, dtype=np.intp)
    own = tags(graph.n_vertices)
    around = whole(adjacency) @ own
    leaders = np.minimum(_first_equal(around), _first_equal(around + own))
    kept, classes, sizes = np.unique(leaders, return_inverse=True, return_counts=True)
    if graph.degrees[kept].sum() > _MOST_KEPT * len(graph.neighbours):
        return adjacency, np.ones_like(leaders)
    members = type(adjacency)((np.ones(len(classes)), classes, np.arange(len(classes) + 1)))
    return adjacency[kept] @ members, sizes


def _first_equal(keys: NDArray[np.int64]) -> NDArray[np.intp]:
    """Return for each key the position of the first that equals it."""
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first[inverse]


def _columns(matrix: Any, max_degree: int, most: int) -> tuple[list[Floats], bool]:
    """Return the columns until they fade, or `most` of them, and whether they have yet to fade."""
    columns = [matrix @ np.ones(matrix.shape[0]) / max_degree]
    floor = _NEGLIGIBLE**2 * np.square(columns[0]).sum()
    ratio = None
    while np.square(columns[-1]).sum() > floor:
        if len(columns) >= most:
            return columns, True
        report_progress("Counting walks")
        last = columns[-1]
        columns.append(matrix @ last / max_degree if ratio is None else ratio * last)
        if ratio is None and len(columns) % _CHECK_EVERY == 0:
            # Once a column is a multiple of the last, it is an eigenvector, and so are the rest.
            guess = columns[-1].sum() / last.sum()
            if np.abs(columns[-1] - guess * last).max() <= _ROUNDING * last.max():
                ratio = guess
    return columns, False


def _row_order(matrix: Any, max_degree: int, columns: list[Floats]) -> NDArray[np.intp]:
    """Sort the rows lexicographically by their exact walk counts.

    Rounding would split rows that tie and tie rows that differ, by the accident of the vertices'
    order. So the counts are whole numbers of as many digits as they need, in a base that leaves
    room to add up a vertex's neighbours. A row's rank is the number of rows known to precede it.
    """
    matrix = whole(matrix)
    n_rows = matrix.shape[0]
    digit_bits = 62 - max_degree.bit_length()
    counts = np.ones((n_rows, 1), dtype=np.int64)
    order = np.arange(n_rows)
    rank = np.zeros(n_rows, dtype=np.int64)
    for length in range(1, len(columns) + 1):
        report_progress("Sorting walks")
        counts = _carried(matrix @ counts, digit_bits)
        if not _split_ties(counts, order, rank) and _is_equitable(matrix, order, rank):
            break
        is_power_of_two = length.bit_count() == 1
        if is_power_of_two and _ties_are_alike(columns[length:], order[rank]):
            break
    return order


def _carried(digits: NDArray[np.int64], digit_bits: int) -> NDArray[np.int64]:
    """Carry each row's digits, least significant first, adding a digit if one is needed."""
    carry = np.zeros(len(digits), dtype=np.int64)
    for digit in digits.T:
        digit += carry
        carry = digit >> digit_bits
        digit &= (1 << digit_bits) - 1
    return np.column_stack([digits, carry]) if carry.any() else digits


def _split_ties(counts: NDArray[np.int64], order: Any, rank: NDArray[np.int64]) -> bool:
    """Sort each run of tied rows by one more column, and say whether any run split."""
    splitting = np.zeros(len(rank), dtype=bool)
    splitting[rank[(counts != counts[order[rank]]).any(axis=1)]] = True
    places = np.flatnonzero(splitting[rank[order]])
    if not len(places):
        return False
    rows = order[places]
    keys = np.column_stack([counts[rows], rank[rows]])
    resorted = np.lexsort(keys.T)
    keys = keys[resorted]
    order[places] = rows[resorted]
    starts_run = np.append(True, (keys[1:] != keys[:-1]).any(axis=1))
    rank[order[places]] = np.maximum.accumulate(np.where(starts_run, places, 0))
    return True


def _is_equitable(adjacency: Any, order: Any, rank: NDArray[np.int64]) -> bool:
    """Tell whether tied vertices have neighbours of the same ranks: then they tie for ever."""
    signature = adjacency @ tags(len(rank))[rank]
    return bool((signature == signature[order[rank]]).all())


def _ties_are_alike(columns: list[Floats], leaders: NDArray[np.intp]) -> bool:
    """Tell whether each row is the first of its ties, to rounding: then any order will do."""
    tied = np.flatnonzero(leaders != np.arange(len(leaders)))
    leaders = leaders[tied]
    return all(np.abs(each[tied] - each[leaders]).max(initial=0) <= _ROUNDING for each in columns)
