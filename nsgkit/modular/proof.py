"""A proof by CP-SAT: forbid the obstructions that its last answer holds, and ask again.

Each answer solves an easier problem, so its cost is a lower bound. One with no obstruction is the
best model of all. The module `packing` says what an obstruction is.
"""

import math
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.modular.model import Model
from nsgkit.modular.task import Task
from nsgkit.support.errors import missing_extra

MOST_VERTICES = 300  # That have an edge. Far fewer can be too many, unless they are nearly nested.

_PATHS_PER_PAIR = 12  # Of those through the same b and c, in one round.
_MOST_PATHS = 30_000  # In one round.
_POLL_SECONDS = 0.05
_ROUNDING = 1e-6  # The solver gives its bound, a whole number, as a float.

_Matrix = NDArray[np.bool_]
_Path = tuple[int, ...]


class Step(NamedTuple):
    """A lower bound in the task's prices and, at the very end, a model that meets it."""

    bound: int
    model: Model | None = None


def check_solver() -> None:
    """Raise now if a proof could not be attempted later."""
    if not find_spec("ortools"):
        raise missing_extra("prove", "A proof for nested modules")


def prove(task: Task, rng: np.random.Generator) -> Generator[Step, None, None]:
    """Yield a bound many times a second. The caller stops when it meets the best known cost."""
    network = np.zeros((task.n_vertices, task.n_vertices), bool)
    network[tuple(task.arcs().T)] = True
    programme = _Programme(task, network)
    answer = network
    bound = 0
    while True:
        paths = list(islice(_obstructions(answer, task, rng), _MOST_PATHS))
        if not paths:
            yield Step(bound, _model_of(answer, task))
            return
        for path in paths:
            programme.forbid(path)
        for bound in programme.solve():
            yield Step(bound)
        answer = programme.answer()


class _Programme:
    """A Boolean for each pair that some forbidden obstruction holds. Other pairs stay unedited."""

    def __init__(self, task: Task, network: _Matrix) -> None:
        from ortools.sat.python import cp_model

        self._task = task
        self._network = network
        self._model: Any = cp_model.CpModel()
        self._is_edited: dict[tuple[int, int], Any] = {}
        self._solver: Any = cp_model.CpSolver()
        self._optimal = cp_model.OPTIMAL
        self._solver.parameters.num_workers = 1
        self._solver.parameters.optimize_with_core = True
        self._solver.parameters.catch_sigint_signal = False

    def forbid(self, path: _Path) -> None:
        steps = [~self._is_edge(*step) for step in pairwise(path)]
        gaps = [self._is_edge(path[0], path[-2]), self._is_edge(path[1], path[-1])]
        self._model.add_bool_or(steps + gaps)

    def solve(self) -> Iterator[int]:
        """Yield the solver's bound while it works on its own thread, and then the least cost."""
        task = self._task
        self._model.minimize(
            sum(
                (task.removal if self._network[pair] else task.addition) * is_edited
                for pair, is_edited in self._is_edited.items()
            )
        )
        bounds = [0.0]
        self._solver.best_bound_callback = bounds.append
        with ThreadPoolExecutor(1) as pool:
            status = pool.submit(self._solver.solve, self._model)
            try:
                while wait([status], _POLL_SECONDS).not_done:
                    yield math.ceil(max(bounds) * (1 - _ROUNDING))
            finally:
                while wait([status], 0).not_done:
                    self._solver.stop_search()
                    wait([status], _POLL_SECONDS)
        if status.result() != self._optimal:
            raise MemoryError("The solver gave up.")
        yield round(self._solver.objective_value)

    def answer(self) -> _Matrix:
        """Return the network after the edits of the last solution."""
        answer = self._network.copy()
        for pair, is_edited in self._is_edited.items():
            if self._solver.value(is_edited):
                answer[pair] = answer[pair[::-1]] = not answer[pair]
        return answer

    def _is_edge(self, first: int, second: int) -> Any:
        pair = min(first, second), max(first, second)
        if pair not in self._is_edited:
            self._is_edited[pair] = self._model.new_bool_var("")
        return ~self._is_edited[pair] if self._network[pair] else self._is_edited[pair]


def _obstructions(joined: _Matrix, task: Task, rng: np.random.Generator) -> Iterator[_Path]:
    """Yield a few obstructions through each b and c: the short ones, if there are any."""
    shared = joined.astype(np.float32) @ joined
    only_first = joined.sum(axis=1, keepdims=True) - shared - joined  # Neighbours of b, not of c.
    unnested = np.triu((only_first > 0) & (only_first.T > 0))
    short = unnested & joined & (not task.across)
    for b, c in rng.permutation(np.argwhere(short if short.any() else unnested & (shared > 0))):
        starts = np.setdiff1d(np.flatnonzero(joined[b] & ~joined[c]), [c])
        ends = np.setdiff1d(np.flatnonzero(joined[c] & ~joined[b]), [b])
        bridges = [()] if joined[b, c] else np.argwhere(joined[b] & joined[c]).tolist()
        shape = len(starts), len(bridges), len(ends)
        count = min(math.prod(shape), _PATHS_PER_PAIR)
        for choice in rng.choice(math.prod(shape), count, replace=False):
            start, bridge, end = np.unravel_index(choice, shape)
            yield tuple(map(int, (starts[start], b, *bridges[bridge], c, ends[end])))


def _model_of(joined: _Matrix, task: Task) -> Model:
    graph = Graph.from_edges(np.argwhere(joined), task.n_vertices)
    return Model.of(graph.components, graph.degrees, task.sides if task.across else None)
