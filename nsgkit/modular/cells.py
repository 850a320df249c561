"""The modules as the search holds them: lists of cells, which one vertex at a time joins or leaves.

In an NSG or a chain graph, the vertices of one degree are twins, and form a *cell*. List a module's
cells by falling degree, and each vertex is joined to the first few: a *prefix*. A new vertex may be
joined to any prefix and to any part of the next cell, and the module stays nested.

A list is a ring through a *header*, a row of the same table that has no members and degree 0.
Module k has the headers 2k and 2k + 1, one for each side. A one-mode network uses only the first.

No operation looks further down a list than a vertex's degree, so a huge module costs no more than a
small one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline
from nsgkit.modular.task import Integers

LONE = 0  # The cell of the vertices that are in no module. It keeps no list of its members.
NOBODY = -1  # Ends a list of members.

_CELL = np.dtype(
    [
        ("count", np.int32),  # Of its members.
        ("degree", np.int32),  # Of each member, in the model.
        ("header", np.int32),
        ("above", np.int32),
        ("below", np.int32),
        ("first", np.int32),  # A member.
        ("linked", np.int32),  # During a step, the moving vertex's neighbours in this cell or list.
        ("padding", np.int32),  # So that two rows fill a cache line.
    ]
)
_MEMBER = np.dtype([("before", np.int32), ("after", np.int32)])


class State(NamedTuple):
    """The modules of one chain.

    Attributes:
        cells: The headers, and then the cells.
        cell_of: Each vertex's cell.
        members: Each vertex's place in the list of its cell's members.
        gains: Each module's gain.
        spare_cells: A stack of unused cells. Its first entry is its height.
        spare_modules: The same for modules.
    """

    cells: NDArray[Any]
    cell_of: Integers
    members: NDArray[Any]
    gains: NDArray[np.int64]
    spare_cells: Integers
    spare_modules: Integers


def empty_state(n_vertices: int) -> State:
    """Return the state in which every vertex is alone."""
    n_modules = n_vertices // 2 + 1  # Each has two vertices or more. Module 0 is never used.
    n_headers = 2 * n_modules
    cells = _aligned_rows(n_headers + n_vertices + 1)
    for link in ("header", "above", "below"):
        cells[link][:n_headers] = np.arange(n_headers)
    cells["first"] = NOBODY
    return State(
        cells=cells,
        cell_of=np.full(n_vertices, LONE, np.int32),
        members=np.zeros(n_vertices, _MEMBER),
        gains=np.zeros(n_modules, np.int64),
        spare_cells=_stack(n_headers, len(cells)),
        spare_modules=_stack(1, n_modules),
    )


def _aligned_rows(count: int) -> NDArray[Any]:
    """Return rows of zeros, none of which straddles two cache lines."""
    room = np.zeros((count + 1) * _CELL.itemsize, np.uint8)
    start = -room.ctypes.data % _CELL.itemsize
    return room[start : start + count * _CELL.itemsize].view(_CELL)


def _stack(first: int, end: int) -> Integers:
    return np.append(end - first, np.arange(first, end)[::-1]).astype(np.int32)


@inline
def pop(stack: Integers) -> int:
    """Take a spare cell or module."""
    spare = np.int64(stack[stack[0]])
    stack[0] -= 1
    return spare  # type: ignore[return-value]


@inline
def push(stack: Integers, spare: int) -> None:
    """Give back a cell or a module."""
    stack[0] += 1
    stack[stack[0]] = spare


@inline
def new_cell(state: State, below: int, degree: int) -> int:
    """Put an empty cell just above another, or at the bottom of the list of a header."""
    cells = state.cells
    cell = pop(state.spare_cells)
    above = cells[below].above
    cells[cell].degree = degree
    cells[cell].header = cells[below].header
    cells[cell].above = above
    cells[cell].below = below
    cells[above].below = cell
    cells[below].above = cell
    return cell


@inline
def _drop_cell(state: State, cell: int) -> None:
    cells = state.cells
    cells[cells[cell].above].below = cells[cell].below
    cells[cells[cell].below].above = cells[cell].above
    cells[cell].count = 0
    cells[cell].first = NOBODY
    cells[cell].linked = 0
    push(state.spare_cells, cell)


@inline
def enter(state: State, vertex: int, cell: int) -> None:
    """Make a vertex a member of a cell. No degree changes."""
    state.cell_of[vertex] = cell
    if cell == LONE:
        return
    first = state.cells[cell].first
    state.members[vertex].before = NOBODY
    state.members[vertex].after = first
    if first != NOBODY:
        state.members[first].before = vertex
    state.cells[cell].first = vertex
    state.cells[cell].count += 1


@inline
def leave(state: State, vertex: int) -> None:
    """Take a vertex out of its cell, and drop the cell if that empties it. No degree changes."""
    cell = state.cell_of[vertex]
    if cell == LONE:
        return
    state.cell_of[vertex] = LONE
    before = state.members[vertex].before
    after = state.members[vertex].after
    if before == NOBODY:
        state.cells[cell].first = after
    else:
        state.members[before].after = after
    if after != NOBODY:
        state.members[after].before = before
    state.cells[cell].count -= 1
    if state.cells[cell].count == 0:
        _drop_cell(state, cell)


@inline
def merge(state: State, cell: int, into: int) -> None:
    """Move all the members of a cell to another, or to `LONE`, and drop it."""
    cells = state.cells
    if into == LONE:
        cells[cells[cell].header].linked -= cells[cell].linked
    cells[into].linked += cells[cell].linked
    vertex = cells[cell].first
    while vertex != NOBODY:
        following = state.members[vertex].after
        enter(state, vertex, into)
        vertex = following
    _drop_cell(state, cell)


@inline
def place(state: State, vertex: int, header: int, degree: int) -> None:
    """Put a vertex in the cell of its degree in a list, making that cell if there is none."""
    cells = state.cells
    cell: int = cells[header].above
    while cell != header and cells[cell].degree < degree:
        cell = cells[cell].above
    if cells[cell].degree != degree:
        cell = new_cell(state, cells[cell].below, degree)
    enter(state, vertex, cell)
