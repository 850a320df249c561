"""The whole spectrum of any graph: twins merged, then a dense or banded matrix for each component.

A class of k twins has k - 1 eigenvalues of its own: 0 if they are not adjacent, and -1 if they
are. The rest are those of the quotient, where classes of sizes a and b are joined by sqrt(ab).
"""

import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import nullcontext
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.rows import rows_of
from nsgkit.eigen.thin import find_bands
from nsgkit.eigen.twins import find_twins
from nsgkit.graphs.graph import Graph
from nsgkit.runtime import (
    in_this_context,
    report_progress,
    require_memory,
    serial_blas,
    thread_count,
)

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

WHOLE = 200
"""Up to this order, one matrix for the whole graph is quicker than finding its parts."""

_UNTHREADED = 32  # Up to this order LAPACK uses no threads.
_STACK_ENTRIES = 1_000_000  # Small matrices go to LAPACK in stacks of so many entries.
_ADVICE = (
    "Estimate the spectral indices instead (--estimate, or nsgkit.estimate_indices), "
    "and fit by the walk or the degree distance."
)


def eigenvalues(graph: Graph, *, degree_weight: float = 0) -> _Floats:
    """Return all the eigenvalues, descending and read-only. They are computed once for a graph.

    The matrix is A + `degree_weight` D, with the degrees on the diagonal of D. So -1 gives minus
    the Laplacian, and 1 the signless Laplacian. The result does not depend on the thread count.

    Raises:
        TooLargeError: If a component's dense matrix would not fit in memory.

    Examples:
        >>> eigenvalues(nsgkit.Graph.from_edges([(0, 1), (0, 2), (1, 2)])).round(9).tolist()
        [2.0, -1.0, -1.0]
    """
    return graph.derived(_eigenvalues, degree_weight)


def eigenvalues_cost(graph: Graph) -> float:
    """Predict the seconds that `eigenvalues` takes on one core, from the graph alone.

    Examples:
        >>> eigenvalues_cost(nsgkit.example_graph("benzenoid")) < 0.01
        True
    """
    n = graph.n_vertices
    return 1e-7 * n * n if n <= WHOLE else float(graph.derived(component_costs).sum())


def component_costs(graph: Graph) -> _Floats:
    """Predict the seconds for each component."""
    leaders = graph.derived(find_twins).leaders
    joined = leaders[graph.degrees[leaders] > 0]
    orders = np.bincount(graph.components[joined], minlength=graph.n_components).astype(float)
    costs = np.asarray(8e-11 * orders**3 + 1e-7 * orders**2)
    for component, band in graph.derived(find_bands).items():
        costs[component] = band.seconds
    return costs


def component_eigenvalues(graph: Graph, chosen: NDArray[np.bool_], weight: float = 0) -> _Floats:
    """Return the eigenvalues of the chosen components, ascending."""
    twins = graph.derived(find_twins)
    bands = graph.derived(find_bands)
    components = graph.components[twins.leaders]
    degrees = graph.degrees[twins.leaders]
    diagonal = twins.loops + float(weight) * degrees
    joined = chosen[components] & (degrees > 0)

    stacks = _stacks(graph, np.flatnonzero(joined & ~np.isin(components, list(bands))))
    columns = np.full(graph.n_vertices, -1, np.int32)
    for stack in stacks:
        columns[twins.leaders[stack]] = np.arange(stack.shape[1])
    jobs = [partial(bands[k].eigenvalues, twins.sizes, diagonal) for k in bands if chosen[k]]
    jobs += [partial(_solve, graph, diagonal, columns, stack) for stack in stacks]
    with serial_blas():
        of_quotients = _in_background(jobs)

    of_class = weight * degrees - np.where(twins.loops > 0, 1, 0)
    of_twins = np.repeat(of_class[joined], twins.sizes[joined] - 1)
    of_isolated = np.zeros(np.count_nonzero(chosen[graph.components[graph.degrees == 0]]))
    return np.sort(np.concatenate([*of_quotients, of_twins, of_isolated], axis=None))


def _eigenvalues(graph: Graph, weight: float) -> _Floats:
    n = graph.n_vertices
    if n <= WHOLE:
        matrix = np.diag(float(weight) * graph.degrees) if weight else np.zeros((n, n))
        matrix[np.arange(n).repeat(graph.degrees), graph.neighbours] = 1
        with nullcontext() if n <= _UNTHREADED else serial_blas():
            values = np.linalg.eigvalsh(matrix)
    else:
        values = component_eigenvalues(graph, np.ones(graph.n_components, bool), weight)
    values.flags.writeable = False
    return np.asarray(values[::-1], float)


def _stacks(graph: Graph, classes: _Integers) -> list[_Integers]:
    """Group components of one order, largest first and a row of classes each, for fewer calls."""
    components = graph.components[graph.derived(find_twins).leaders[classes]]
    orders = np.bincount(components)
    require_memory(
        16 * np.square(np.sort(orders)[-thread_count() :], dtype=float).sum(),
        f"The exact spectrum of a graph with {graph.n_vertices:,} vertices",
        _ADVICE,
    )
    waiting = classes[np.lexsort((components, -orders[components]))]
    stacks = []
    for order, count in np.transpose(np.unique(orders[orders > 0], return_counts=True))[::-1]:
        rows = waiting[: order * count].reshape(count, order)
        waiting = waiting[order * count :]
        at_once = max(1, _STACK_ENTRIES // order**2)
        stacks += np.split(rows, range(at_once, count, at_once))
    return stacks


def _solve(
    graph: Graph, diagonal: _Floats, columns: NDArray[np.int32], stack: _Integers
) -> _Floats:
    """`columns` places each leader in its matrix. Other vertices fall in a spare last column."""
    count, order = stack.shape
    twins = graph.derived(find_twins)
    leaders = twins.leaders[stack].ravel()
    roots = np.sqrt(twins.sizes[stack])
    padded = np.zeros((count * order, order + 1))
    rows = np.arange(len(leaders), dtype=np.int32).repeat(graph.degrees[leaders])
    padded[rows, columns[rows_of(graph, leaders)]] = 1
    matrices = padded.reshape(count, order, -1)[:, :, :order]
    matrices *= roots[:, :, None]
    matrices *= roots[:, None, :]
    matrices[:, range(order), range(order)] = diagonal[stack]
    return np.linalg.eigvalsh(matrices.transpose(0, 2, 1))  # LAPACK copies column by column.


def _in_background(jobs: Sequence[Callable[[], _Floats]]) -> list[_Floats]:
    """LAPACK cannot be interrupted, so wait for it on threads that Ctrl-C can leave behind."""
    results = [Future[_Floats]() for _ in jobs]
    waiting = deque(zip(jobs, results, strict=True))

    def work() -> None:
        while True:
            try:
                job, result = waiting.popleft()
            except IndexError:
                return
            try:
                result.set_result(job())
            except Exception as error:
                result.set_exception(error)

    try:
        for _ in range(min(thread_count(), len(jobs))):
            threading.Thread(target=in_this_context(work), daemon=True).start()
        while True:
            left = len(wait(results, timeout=0.1).not_done)
            if not left:
                break
            done = 1 - left / len(jobs) if len(jobs) > thread_count() else None
            report_progress("Finding all eigenvalues", done)
    finally:
        waiting.clear()
    return [result.result() for result in results]
