"""What the picture of nested modules needs to know of the network, in bounded space."""

from typing import NamedTuple

import numpy as np

from nsgkit.modular.edits import Fates
from nsgkit.modular.model import Model, Numbers
from nsgkit.results.portrait import MOST_BLOCKS, MOST_DRAWN_SINGLY

_FEWEST_IN_CLOSE_UP = 4  # Modules.


class Sheet(NamedTuple):
    """The top left corner of the adjacency matrix, in blocks, with the modules in order.

    Attributes:
        rows: The ranks at which blocks of rows start, and where the last ends.
        columns: The same for the columns.
        counts: For the kept, the added and the removed edges, the ones in each block.
    """

    rows: Numbers
    columns: Numbers
    counts: Numbers


def axes_of(model: Model) -> tuple[Numbers, Numbers]:
    """Return the vertices down the matrix, and those across it."""
    if model.sides is None:
        return model.order, model.order
    is_row = model.sides[model.order] == 0
    return model.order[is_row], model.order[~is_row]


def sheets_of(model: Model, fates: Fates) -> tuple[Sheet, ...]:
    """Return the whole matrix and, if that is too large to show each entry, its largest modules."""
    rows, columns = axes_of(model)
    whole = _sheet(rows, columns, fates, model)
    fitting = int(np.searchsorted(model.bounds, MOST_DRAWN_SINGLY, side="right")) - 1
    shown = max(fitting, _FEWEST_IN_CLOSE_UP)
    if max(len(rows), len(columns)) <= MOST_DRAWN_SINGLY or not model.n_modules:
        return (whole,)
    is_shown = (model.membership >= 0) & (model.membership < shown)
    if is_shown.all():
        return (whole,)
    return whole, _sheet(rows[is_shown[rows]], columns[is_shown[columns]], fates, model)


def _sheet(rows: Numbers, columns: Numbers, fates: Fates, model: Model) -> Sheet:
    row_bounds, row_of = _blocks(rows, len(model.order))
    column_bounds, column_of = _blocks(columns, len(model.order))
    # The last row and column collect what is not shown.
    shape = len(row_bounds), len(column_bounds)
    counts = []
    for pairs in fates:
        blocks = row_of[pairs[:, 0]] * shape[1] + column_of[pairs[:, 1]]
        one_way = np.bincount(blocks, minlength=shape[0] * shape[1]).reshape(shape)[:-1, :-1]
        counts.append(one_way + one_way.T if model.sides is None else one_way)
    return Sheet(row_bounds, column_bounds, np.array(counts))


def _blocks(vertices: Numbers, n_vertices: int) -> tuple[Numbers, Numbers]:
    """Cut ranked vertices into even blocks. Return the bounds, and each vertex's block."""
    n_blocks = len(vertices) if len(vertices) <= MOST_DRAWN_SINGLY else MOST_BLOCKS
    bounds = np.linspace(0, len(vertices), n_blocks + 1).round().astype(np.int64)
    block_of = np.full(n_vertices, n_blocks)
    block_of[vertices] = np.repeat(np.arange(n_blocks), np.diff(bounds))
    return bounds, block_of
