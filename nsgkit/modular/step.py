"""The step: take a vertex out of its module, and draw a new place for it by heat bath.

A place is named by a cell. The vertex is joined to all the cells above that one, and to its own
neighbours within it. The lone vertices count as a last cell of every list, named by its header.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit.modular.cells import LONE, State, enter, leave, merge, new_cell, place, pop, push
from nsgkit.modular.prefetch import prefetch
from nsgkit.modular.task import Integers, Task

# Two more places: in no module, and at the centre of a new star of lone neighbours.
_ALONE = -1
_NEW_STAR = LONE

# The odds of a place that falls short of the best, in steps of a sixteenth of the temperature.
_RESOLUTION = 16
_MARGIN = 7  # In temperatures. A place that falls short by more is never drawn.
_WIDEST_MARGIN = 2.0**60  # In the task's prices, so that it fits a whole number however hot.
_ODDS = np.exp(-np.arange(_MARGIN * _RESOLUTION + 1) / _RESOLUTION)

_FITS_THE_CACHE = 30_000  # Vertices. With more, a step mostly waits for memory.
# How much work takes about as long as one fetch from memory.
_ARCS_AHEAD = 12
_VERTICES_AHEAD = 4

# The entries of a tally.
GAIN, MOVED, IMPROVED = range(3)


class Scratch(NamedTuple):
    """Room for one step.

    Attributes:
        headers: The lists that hold a neighbour of the vertex.
        places: The places on offer.
        gains: What each would gain.
        odds: The running sum of their odds.
    """

    headers: Integers
    places: Integers
    gains: NDArray[np.int64]
    odds: NDArray[np.float64]


def new_scratch(task: Task) -> Scratch:
    """Return room for any step. Each neighbour may bring a cell and a header to choose from."""
    size = 2 * int(np.diff(task.offsets).max(initial=0)) + 2
    return Scratch(
        headers=np.zeros(size, np.int32),
        places=np.zeros(size, np.int32),
        gains=np.zeros(size, np.int64),
        odds=np.zeros(size),
    )


@lean
def sweep(
    task: Task,
    state: State,
    scratch: Scratch,
    temperature: float,
    rng: np.random.Generator,
    tally: NDArray[np.int64],
) -> None:
    """Take a step with each vertex in turn. The temperature is in the task's prices."""
    cells = state.cells
    margin = int(min(_MARGIN * temperature, _WIDEST_MARGIN))
    sharpness = _RESOLUTION / temperature if margin else 0.0
    for vertex in range(len(task.sides)):
        if len(task.sides) > _FITS_THE_CACHE and vertex + _VERTICES_AHEAD < len(task.sides):
            _fetch_place(state, vertex + _VERTICES_AHEAD)
        old_header = cells[state.cell_of[vertex]].header
        old_degree = cells[state.cell_of[vertex]].degree
        n_lists = _count_neighbours(task, state, scratch, vertex)
        old_gain = _take_out(task, state, vertex)
        n_places, best = _offer_places(task, state, scratch, n_lists, margin)
        choice = _draw(scratch, n_places, best, margin, sharpness, rng)
        new_gain = scratch.gains[choice]
        _put_in(task, state, vertex, scratch.places[choice], new_gain)
        _clear_counts(task, state, scratch, vertex, n_lists)

        tally[GAIN] += new_gain - old_gain
        new = cells[state.cell_of[vertex]]
        if new_gain != old_gain or new.header != old_header or new.degree != old_degree:
            tally[MOVED] += 1
        if new_gain > old_gain:
            tally[IMPROVED] += 1


@lean
def gain_of_vertex(task: Task, state: State, scratch: Scratch, vertex: int) -> int:
    """Return what the model would lose if a vertex stood alone."""
    n_lists = _count_neighbours(task, state, scratch, vertex)
    own = state.cell_of[vertex]
    degree = state.cells[own].degree
    cell = state.cells[state.cells[own].header ^ task.across].below
    left = np.int64(degree)
    kept = 0
    while left > 0:
        left -= state.cells[cell].count - (1 if cell == own else 0)
        kept += state.cells[cell].linked
        cell = state.cells[cell].below
    _clear_counts(task, state, scratch, vertex, n_lists)
    return _gain(task, kept, degree)


@inline
def _gain(task: Task, kept: int, joined: int) -> int:
    return task.removal * kept - task.addition * (joined - kept)


@inline
def _count_neighbours(task: Task, state: State, scratch: Scratch, vertex: int) -> int:
    """Count a vertex's neighbours in each cell and list. Return how many lists hold any."""
    cells = state.cells
    n_lists = 0
    for arc in range(task.offsets[vertex], task.offsets[vertex + 1]):
        if len(task.sides) > _FITS_THE_CACHE and arc + 4 * _ARCS_AHEAD < len(task.neighbours):
            _fetch_neighbours(task, state, arc)
        cell = state.cell_of[task.neighbours[arc]]
        cells[cell].linked += 1
        if cell != LONE:
            header = cells[cell].header
            scratch.headers[n_lists] = header
            n_lists += 1 if cells[header].linked == 0 else 0
            cells[header].linked += 1
    return n_lists


@inline
def _fetch_place(state: State, vertex: int) -> None:
    prefetch(state.cells, state.cell_of[vertex])
    prefetch(state.members, state.members[vertex].before)
    prefetch(state.members, state.members[vertex].after)


@inline
def _fetch_neighbours(task: Task, state: State, arc: int) -> None:
    """Fetch what later arcs will need, one link of the chain of look-ups for each."""
    cells = state.cells
    cell_of = state.cell_of
    neighbours = task.neighbours
    prefetch(cell_of, neighbours[arc + 4 * _ARCS_AHEAD])
    prefetch(cells, cell_of[neighbours[arc + 3 * _ARCS_AHEAD]])
    prefetch(cells, cells[cell_of[neighbours[arc + 2 * _ARCS_AHEAD]]].header)
    header = cells[cell_of[neighbours[arc + _ARCS_AHEAD]]].header
    prefetch(cells, cells[header].below)
    prefetch(cells, cells[header].above)


@inline
def _clear_counts(task: Task, state: State, scratch: Scratch, vertex: int, n_lists: int) -> None:
    for arc in range(task.offsets[vertex], task.offsets[vertex + 1]):
        state.cells[state.cell_of[task.neighbours[arc]]].linked = 0
    for index in range(n_lists):
        state.cells[scratch.headers[index]].linked = 0


@inline
def _take_out(task: Task, state: State, vertex: int) -> int:
    """Make a vertex stand alone, and return the gain that is lost."""
    cells = state.cells
    own = state.cell_of[vertex]
    if own == LONE:
        return 0
    degree = cells[own].degree
    header = cells[own].header ^ task.across
    leave(state, vertex)

    last = header
    left = np.int64(degree)
    kept = 0
    while left > 0:
        last = cells[last].below
        cells[last].degree -= 1
        left -= cells[last].count
        kept += cells[last].linked

    # The vertex may have been all that told the end of its prefix from the next cell.
    following = cells[last].below
    if cells[last].degree == 0:
        merge(state, last, LONE)
    elif cells[last].degree == cells[following].degree:
        if cells[last].count <= cells[following].count:
            merge(state, last, following)
        else:
            merge(state, following, last)

    gain = _gain(task, kept, degree)
    state.gains[header // 2] -= gain
    if cells[header].below == header:
        push(state.spare_modules, header // 2)
    return gain


@inline
def _offer_places(
    task: Task, state: State, scratch: Scratch, n_lists: int, margin: int
) -> tuple[int, int]:
    """List the places that may be within `margin` of the best. Return how many, and its gain."""
    cells = state.cells
    lone = cells[LONE].linked
    best = task.removal * lone
    scratch.places[0] = _ALONE
    scratch.gains[0] = 0
    scratch.places[1] = _NEW_STAR
    scratch.gains[1] = best
    n_places = 2 if lone else 1

    for index in range(n_lists):
        header = scratch.headers[index]
        if cells[header].linked == 0:
            continue
        left = cells[header].linked + lone
        above = 0  # The gain from the cells that have been passed.
        cell = cells[header].below
        while left > 0 and above + task.removal * left >= best - margin:
            linked = lone if cell == header else cells[cell].linked
            if linked:
                gain = above + task.removal * linked
                scratch.places[n_places] = cell
                scratch.gains[n_places] = gain
                n_places += 1
                best = max(best, gain)
            above += _gain(task, linked, cells[cell].count)
            left -= linked
            cell = cells[cell].below
    return n_places, best


@inline
def _draw(
    scratch: Scratch,
    n_places: int,
    best: int,
    margin: int,
    sharpness: float,
    rng: np.random.Generator,
) -> int:
    total = 0.0
    for index in range(n_places):
        shortfall = best - scratch.gains[index]
        if shortfall <= margin:
            total += _ODDS[np.int64(shortfall * sharpness)]
        scratch.odds[index] = total
    drawn = total * rng.random()
    choice = 0
    while scratch.odds[choice] <= drawn:
        choice += 1
    return choice


@inline
def _put_in(task: Task, state: State, vertex: int, target: int, gain: int) -> None:
    """Join a lone vertex to the cells above `target`, and to its neighbours in that one."""
    if target == _ALONE:
        return
    cells = state.cells
    if target == _NEW_STAR:
        target = 2 * pop(state.spare_modules) + (task.sides[vertex] ^ task.across)
    header = cells[target].header
    source = LONE if target == header else target

    last = target
    if source == LONE or cells[source].linked < cells[source].count:
        last = new_cell(state, target, cells[target].degree)
        cells[source].linked = 0
        for arc in range(task.offsets[vertex], task.offsets[vertex + 1]):
            neighbour = task.neighbours[arc]
            if state.cell_of[neighbour] == source:
                leave(state, neighbour)
                enter(state, neighbour, last)

    degree = 0
    while last != header:
        cells[last].degree += 1
        degree += cells[last].count
        last = cells[last].above
    place(state, vertex, header ^ task.across, degree)
    state.gains[header // 2] += gain
