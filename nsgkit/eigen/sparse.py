"""The search on a large graph: more steps for convergence, more vectors for multiplicity."""

import math
from bisect import bisect

import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.banded import diagonalising_seconds
from nsgkit.eigen.census import End
from nsgkit.eigen.lanczos import WIDTH, likely_seconds, step_seconds
from nsgkit.eigen.ritz import Run
from nsgkit.graphs.graph import Graph
from nsgkit.runtime import report_progress, require_memory
from nsgkit.support.errors import TooLargeError

_STAGE = "Finding eigenvalues"
_ADVICE = "Use the walk or the degree distance, which need no eigenvalues."

_FIRST_STEPS = 6
_EASY_SECONDS = 15.0  # A search may always go on for this long, as predicted,
_STEPS_PER_VALUE = 25  # or for so many steps an eigenvalue. Real networks need 1 to 3.
_TRIAL_STEPS = 30  # Nothing is refused sooner, since few eigenvalues may be distinct.

# From one look at the Ritz values to the next, the steps grow by a factor.
_LEAST_GROWTH = 1.01  # Where looks cost nothing.
_MOST_GROWTH = 1.5  # No more than a third of the steps can then be in vain.
_LAST_GROWTH = 1.1  # The time that is left is not worth using unless it allows this much.
_MOST_LAST_GROWTH = 3  # Beyond this, the time left plays no part.


def sparse_ends(
    graph: Graph, kept: NDArray[np.bool_], top: int, bottom: int, budget: float, may_refuse: bool
) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
    """Return the largest and the smallest eigenvalues of some components, and their error.

    `budget` limits the predicted seconds. With `may_refuse`, a job far beyond that is an error.
    The first run stays with the graph, so that a later search need not repeat its steps. That
    search reads them just as it would a fresh run's.
    """
    shelf = graph.derived(_shelf)
    # Off the shelf, it is safe from other threads, and is not kept if Ctrl-C cuts a step short.
    first_run = shelf.pop(kept.tobytes(), None) or _start(graph, kept, WIDTH)
    search = _Search(graph, kept, first_run, top, bottom, budget)
    search.go_on(may_refuse)
    shelf[kept.tobytes()] = first_run
    largest, top_error = search.top.complete(search.run.ritz)
    smallest, bottom_error = search.bottom.complete(search.run.ritz)
    report_progress(_STAGE, 1.0)
    return largest, smallest, max(top_error, bottom_error)


class _Search:
    """The eigenvalues found so far, the run that is being read, and the predicted time spent."""

    def __init__(
        self, graph: Graph, kept: NDArray[np.bool_], run: Run, top: int, bottom: int, budget: float
    ) -> None:
        self.run = run
        self.top = End(-1, top)
        self.bottom = End(1, bottom)
        self._graph = graph
        self._kept = kept
        self._wanted = top + bottom
        self._budget = budget
        self._spent = 0.0
        self._steps = 0  # Those of the run that have been read.

    def go_on(self, may_refuse: bool) -> None:
        """Look at ever more steps, until nothing is missing or the time is used up."""
        steps = _FIRST_STEPS
        while steps > self._steps:
            width = self._look(steps)
            if not self._missing():
                return
            if not width:
                if may_refuse:
                    self._refuse_if_hopeless()
                steps = self._next_look()
            elif self._spent + _seconds(self._graph, width, 0, steps) <= self._budget:
                self.run = _start(self._graph, self._kept, width)
                self._steps = 0
                steps = _FIRST_STEPS

    def _missing(self) -> int:
        return self.top.missing + self.bottom.missing

    def _look(self, steps: int) -> int:
        """Read the run after so many steps. Return the width that a new run needs, if one does."""
        require_memory(64.0 * steps * self.run.width**2, _job(self._graph), _ADVICE)
        for _ in self.run.reach(steps):
            report_progress(_STAGE, 1 - self._missing() / self._wanted)
        self._spent += self._seconds_to(steps)
        self._steps = steps
        needed = max(self.top.read(self.run.ritz), self.bottom.read(self.run.ritz))
        return WIDTH * math.ceil(needed / WIDTH)

    def _seconds_to(self, steps: int) -> float:
        return _seconds(self._graph, self.run.width, self._steps, steps)

    def _refuse_if_hopeless(self) -> None:
        is_too_long = likely_seconds(self._graph, self._missing()) > self._budget
        if self._steps >= _TRIAL_STEPS and is_too_long:
            raise TooLargeError(
                f"{_job(self._graph)} would take hours, for {self._wanted:,} of them. {_ADVICE}"
            )

    def _next_look(self) -> int:
        """Guess the steps that will finish the search. The last look takes all the time left."""
        steps = self._steps
        growth = self._growth()
        possible = range(_MOST_LAST_GROWTH * steps)
        affordable = bisect(possible, self._seconds_left(), key=self._seconds_to) - 1
        if affordable < growth * steps:
            return affordable if affordable > _LAST_GROWTH * steps else steps
        if affordable < 1.2 * growth**2 * steps:  # There is hardly time for two more looks.
            return affordable
        return math.ceil(growth * steps)

    def _growth(self) -> float:
        """Grow by as much as the eigenvalues fall short, and by more where looks are dear."""
        width = self.run.width
        stepping = self._steps * step_seconds(self._graph, width)
        looking = diagonalising_seconds(self._steps * width, width)
        least = _LEAST_GROWTH + math.sqrt(looking / stepping) / 4
        shortfall = max(end.wanted / max(len(end.keys), 1) for end in (self.top, self.bottom))
        return min(max(shortfall, least), _MOST_GROWTH)

    def _seconds_left(self) -> float:
        is_slow = self._steps * self.run.width >= WIDTH * _STEPS_PER_VALUE * self._wanted
        limit = min(self._budget, _EASY_SECONDS) if is_slow else self._budget
        return limit - self._spent


def _shelf(_: Graph) -> dict[bytes, Run]:
    """Make the place where a graph keeps its first runs, by the vertices that they cover."""
    return {}


def _seconds(graph: Graph, width: int, taken: int, steps: int) -> float:
    """Predict the time to go on to so many steps, and to look at the Ritz values there."""
    looking = diagonalising_seconds(steps * width, width)
    return (steps - taken) * step_seconds(graph, width) + looking


def _start(graph: Graph, kept: NDArray[np.bool_], width: int) -> Run:
    require_memory(24.0 * graph.n_vertices * width, _job(graph), _ADVICE)
    return Run(graph, kept, width)


def _job(graph: Graph) -> str:
    return f"Finding the extreme eigenvalues of a graph of {graph.n_vertices:,} vertices"
