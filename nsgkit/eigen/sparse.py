"""The search on a large graph: more steps for convergence, more vectors for multiplicity."""

import math
from bisect import bisect
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.banded import diagonalising_seconds
from nsgkit.eigen.census import End
from nsgkit.eigen.lanczos import WIDTH, likely_seconds, step_seconds
from nsgkit.eigen.layout import ADVICE
from nsgkit.eigen.ritz import Run
from nsgkit.graphs.graph import Graph
from nsgkit.runtime import report_progress, require_memory
from nsgkit.support.errors import TooLargeError

_STAGE = "Finding eigenvalues"

_FIRST_STEPS = 6
_EASY_SECONDS = 15.0  # A search may always go on for this long, as predicted,
_STEPS_PER_VALUE = 25  # or for so many steps an eigenvalue. Real networks need 1 to 3.
_TRIAL_STEPS = 30  # Nothing is refused sooner, since few eigenvalues may be distinct.


def sparse_ends(
    graph: Graph, kept: NDArray[np.bool_], top: int, bottom: int, budget: float
) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
    """Return the largest and the smallest eigenvalues of some components, and their error.

    `budget` limits the predicted seconds. The first run stays with the graph, so that a later
    search need not repeat its steps. That search reads them just as it would a fresh run's.
    """
    shelf = graph.derived(_shelf)
    # Off the shelf, it is safe from other threads, and is not kept if Ctrl-C cuts a step short.
    first = run = shelf.pop(kept.tobytes(), None) or _start(graph, kept, WIDTH)
    ends, wanted = (End(-1, top), End(1, bottom)), top + bottom
    width, steps, taken, missing, spent = WIDTH, _FIRST_STEPS, 0, wanted, 0.0
    while True:
        require_memory(64.0 * steps * width**2, _job(graph), ADVICE)
        for _ in run.reach(steps):
            report_progress(_STAGE, 1 - missing / wanted)
        spent += _seconds(graph, width, taken, steps)
        needed = WIDTH * math.ceil(max(end.read(run.ritz) for end in ends) / WIDTH)
        if not (missing := sum(end.missing for end in ends)):
            break
        if needed:
            if spent + _seconds(graph, needed, 0, steps) > budget:
                break
            run, width, steps, taken = _start(graph, kept, needed), needed, _FIRST_STEPS, 0
            continue
        if steps >= _TRIAL_STEPS and likely_seconds(graph, missing) > budget:
            raise TooLargeError(f"{_job(graph)} would take hours, for {wanted:,} of them. {ADVICE}")
        patient = steps * width < WIDTH * _STEPS_PER_VALUE * wanted
        left = (budget if patient else min(budget, _EASY_SECONDS)) - spent
        shortfall = max(end.wanted / max(len(end.keys), 1) for end in ends)
        taken, steps = steps, _next_look(graph, width, steps, shortfall, left)
        if steps == taken:
            break
    shelf[kept.tobytes()] = first
    (largest, top_error), (smallest, bottom_error) = (end.complete(run.ritz) for end in ends)
    report_progress(_STAGE, 1.0)
    return largest, smallest, max(top_error, bottom_error)


def _shelf(_: Graph) -> dict[bytes, Run]:
    """Make the place where a graph keeps its first runs, by the vertices that they cover."""
    return {}


def _seconds(graph: Graph, width: int, taken: float, steps: float) -> float:
    """Predict the time to go on to so many steps, and to look at the Ritz values there."""
    looking = diagonalising_seconds(steps * width, width)
    return (steps - taken) * step_seconds(graph, width) + looking


def _next_look(graph: Graph, width: int, steps: int, shortfall: float, seconds: float) -> int:
    """Guess the steps that will finish the search, within so many more seconds.

    Dear looks come less often, and the last takes all the time that is left.
    """
    looking = diagonalising_seconds(steps * width, width) / (steps * step_seconds(graph, width))
    growth = min(max(shortfall, 1.03 + math.sqrt(looking) / 4), 1.5)
    most = bisect(range(3 * steps), seconds, key=partial(_seconds, graph, width, steps)) - 1
    if most < growth * steps:
        return most if most > 1.1 * steps else steps
    return most if most < 1.2 * growth**2 * steps else math.ceil(growth * steps)


def _start(graph: Graph, kept: NDArray[np.bool_], width: int) -> Run:
    require_memory(24.0 * graph.n_vertices * width, _job(graph), ADVICE)
    return Run(graph, kept, width)


def _job(graph: Graph) -> str:
    return f"Finding the extreme eigenvalues of a graph of {graph.n_vertices:,} vertices"
