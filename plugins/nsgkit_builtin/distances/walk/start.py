"""A start for a walk fit: real cell sizes, refined from a few levels to many."""

from collections.abc import Iterator

import numpy as np

import nsgkit
from nsgkit.kernels import inline, jit
from nsgkit.runtime import report_progress
from nsgkit_builtin.distances.degree import closest_by_degrees
from nsgkit_builtin.distances.relaxation import Minimum, Relaxer, Sizes, relax, rounded, sizes_of
from nsgkit_builtin.distances.walk.kernel import Floats, running_sums

# These bound the time of a relaxation, which need only be a good start.
_MOST_LEVELS = 400
_MOST_COLUMNS = 48
_ITERATIONS = 200

_OUTLINES = 24  # So many numbers of isolated vertices are tried.
_FIRST_LEVELS = range(4, 12)  # Each chain draws one, and so may reach another local minimum.
_LEAST_REFINEMENT = 1.1  # Subdividing must multiply the cells by this to be worth a relaxation.


def best_outline(kernel: nsgkit.DistanceKernel, descending: Floats, connected: bool) -> nsgkit.NSG:
    """Fit the first column alone, a degree distance, with more and fewer vertices isolated."""

    def outline(joined: int) -> nsgkit.NSG:
        report_progress("Finding a start")
        core = closest_by_degrees(descending[:joined] * (joined - 1), connected=True)
        return nsgkit.NSG(core.cells, len(descending) - joined)

    counts = [len(descending)]
    if not connected:
        counts += np.geomspace(2, len(descending), _OUTLINES).astype(int).tolist()
        counts.append(int(np.count_nonzero(descending)))
    return min((outline(max(count, 2)) for count in counts), key=kernel)


def relaxed(kernel: nsgkit.DistanceKernel, sizes: Sizes, connected: bool) -> Minimum:
    """Return a local minimum of `relaxed_walk` near `sizes`."""
    table = running_sums(kernel.data)
    length = min(table.shape[1], _MOST_COLUMNS)

    def objective(trial: Sizes) -> tuple[float, Sizes]:
        gradient = np.zeros_like(trial)
        return relaxed_walk(trial, table, length, gradient), gradient

    return relax(objective, sizes, connected, _ITERATIONS)


def relaxations(
    relaxer: Relaxer, outline: nsgkit.NSG, rng: np.random.Generator, connected: bool
) -> Iterator[nsgkit.NSG]:
    """Coarsen `outline`, then relax and subdivide it in turn. Yield each rounding."""
    levels = int(rng.integers(_FIRST_LEVELS.start, _FIRST_LEVELS.stop))
    guess = _coarsened(sizes_of(outline), levels)
    while True:
        sizes = relaxer(guess, connected).sizes
        yield rounded(sizes, rng)
        guess = _subdivided(sizes)
        if not _LEAST_REFINEMENT * len(sizes) < len(guess) <= 2 * _MOST_LEVELS:
            break
    finest = _coarsened(sizes_of(outline), _MOST_LEVELS)
    yield rounded(relaxer(finest, connected).sizes, rng)


def _coarsened(sizes: Sizes, levels: int) -> Sizes:
    """Merge levels down to at most so many, least where a merge would add the most edges."""
    pairs = sizes[:-1].reshape(-1, 2)
    importance = np.cumsum(np.append(0, np.sqrt(pairs[:-1, 1] * pairs[1:, 0])))
    group = np.floor(importance * (levels - 0.5) / max(importance[-1], 1))
    firsts = np.flatnonzero(np.diff(group, prepend=-1))
    return np.append(np.add.reduceat(pairs, firsts), sizes[-1])


def _subdivided(sizes: Sizes) -> Sizes:
    """Halve each level whose cells both have the vertices for it."""
    pairs = sizes[:-1].reshape(-1, 2)
    parts = np.where(pairs.min(axis=1) >= 2, 2, 1)
    return np.append(np.repeat(pairs / parts[:, None], parts, axis=0), sizes[-1])


@jit
def relaxed_walk(sizes: Floats, table: Floats, length: int, gradient: Floats) -> float:
    """Return the squared distance for real sizes, less a constant, and write its gradient.

    The running sums are interpolated between ranks. The gradient comes from one pass back
    through the columns: the step is self-adjoint when cells are weighted by their sizes.
    """
    count = len(sizes) - 1
    cells = sizes[:count]
    scale = 1 / (cells.sum() - 1)
    walks = np.ones((length + 1, count))
    for column in range(length):
        _multiply(cells, walks[column], scale, walks[column + 1])

    residuals = np.empty((length + 1, count))
    value = _compare(sizes, table, walks, residuals, gradient)
    adjoint = np.empty(count)
    pulled = np.zeros(count)
    by_max_degree = 0.0
    for column in range(length, 0, -1):
        for cell in range(count):
            adjoint[cell] = residuals[column, cell] + pulled[cell]
        _multiply(cells, adjoint, scale, pulled)
        for cell in range(count):
            joined = pulled[cell]
            if cell % 2:  # A clique's new vertex is joined to the rest of it too.
                joined += adjoint[cell] * scale
            gradient[cell] += walks[column - 1, cell] * joined
            by_max_degree -= cells[cell] * adjoint[cell] * walks[column, cell] * scale
    for cell in range(count):
        gradient[cell] += by_max_degree
    return value


@inline
def _multiply(cells: Floats, vector: Floats, scale: float, out: Floats) -> None:
    """Write the quotient matrix times `vector` times `scale`."""
    later_cliques = 0.0
    for cell in range(len(cells) - 1, 0, -2):
        later_cliques += cells[cell] * vector[cell]
        out[cell - 1] = later_cliques * scale
    joined = later_cliques
    for cell in range(1, len(cells), 2):
        joined += cells[cell - 1] * vector[cell - 1]
        out[cell] = (joined - vector[cell]) * scale


@inline
def _compare(
    sizes: Floats, table: Floats, walks: Floats, residuals: Floats, gradient: Floats
) -> float:
    """Meet the cells with the network's rows, from the highest degree down.

    Write each entry's derivative over its cell's size, and the gradient with the walks fixed.
    """
    count = len(sizes) - 1
    last_row = len(table) - 2
    top = last_row + 1.0
    value = 0.0
    pushed = 0.0
    for place in range(count):
        cell = count - 1 - 2 * place if 2 * place < count else 2 * place - count
        bottom = max(top - sizes[cell], 0.0)
        upper = min(int(top), last_row)
        lower = min(int(bottom), last_row)
        gradient[cell] = pushed  # A cell that grows pushes up every cell above it.
        for column in range(len(walks) - 1):
            entry = walks[column + 1, cell]
            at_top = table[upper + 1, column] - table[upper, column]
            at_bottom = table[lower + 1, column] - table[lower, column]
            met = table[upper, column] + (top - upper) * at_top
            met -= table[lower, column] + (bottom - lower) * at_bottom
            value += entry * (sizes[cell] * entry - 2 * met)
            residuals[column + 1, cell] = 2 * (entry - met / sizes[cell])
            gradient[cell] += entry * (entry - 2 * at_top)
            pushed -= 2 * entry * (at_top - at_bottom)
        top = bottom
    gradient[count] = pushed
    return value
