"""A proof by CP-SAT, whose search for conflicts suits a nearly nested network."""

import math
import threading
from collections.abc import Generator, Iterator
from itertools import combinations
from typing import Any

import numpy as np

import nsgkit
from nsgkit_builtin.distances.edits.network import COLUMN, ROW, Layout, Network, Step, peeled

MOST_CLAUSES = 10**6  # A larger model takes longer to build than a user expects to wait.

_PAUSE_SECONDS = 0.05  # Often enough for a progress bar, and for Ctrl-C to feel immediate.
_ROUNDING = 1e-6  # The solver gives its bound, a whole number, as a float.


def clauses(network: Network) -> int:
    """Return the size of the model."""
    return len(_all_but(network, ROW)) ** 2 * len(_all_but(network, COLUMN))


def solve(network: Network, connected: bool, best: Layout) -> Iterator[Step]:
    """Yield the best layout and a ceiling on the gain, as the solver works on its own thread."""
    from ortools.sat.python import cp_model

    model = _Model(network, cp_model.CpModel())
    for upper, lower in combinations(model.leaders, 2):
        model.require_nested(upper, lower)
        yield best, network.n_edges
    if connected:
        model.require_apex()
    model.minimise_edits()

    solver: Any = cp_model.CpSolver()
    status = yield from _solving(solver, model, best)
    if status == cp_model.OPTIMAL:
        if network.n_edges - solver.objective_value > best.gain:
            edges = [pair for pair in model.pairs if solver.value(model.joined[pair])]
            best = _layout(network, edges, connected)
        yield best, best.gain


class _Model:
    """A Boolean for each pair of vertices, and clauses that make the true ones an NSG.

    Attributes:
        network: The network.
        program: The solver's own model.
        leaders: The vertices that may be in the core.
        pairs: The pairs that may be joined, each once.
        joined: The Boolean of each pair, in either order.
    """

    def __init__(self, network: Network, program: Any) -> None:
        self.network = network
        self.program = program
        self.leaders = _all_but(network, ROW)
        self._followers = _all_but(network, COLUMN)
        self.pairs = [
            (leader, follower)
            for leader in self.leaders
            for follower in self._followers
            if leader < follower or network.two_mode
        ]
        self.joined: dict[tuple[int, int], Any] = {}
        for leader, follower in self.pairs:
            variable = program.new_bool_var("")
            self.joined[leader, follower] = variable
            self.joined[follower, leader] = variable

    def require_nested(self, first: int, second: int) -> None:
        """Make one of two vertices have all the other's neighbours, apart from itself."""
        first_is_above = self.program.new_bool_var("")
        for third in self._followers:
            if third not in (first, second):
                to_first = self.joined[first, third]
                to_second = self.joined[second, third]
                self.program.add_bool_or(~first_is_above, ~to_second, to_first)
                self.program.add_bool_or(first_is_above, ~to_first, to_second)

    def require_apex(self) -> None:
        """Join some vertex to all the others."""
        is_apex = [self.program.new_bool_var("") for _ in self.leaders]
        self.program.add_bool_or(is_apex)
        for (vertex, _), joined in self.joined.items():
            self.program.add_implication(is_apex[vertex], joined)

    def minimise_edits(self) -> None:
        """Count the pairs that differ from the network's."""
        is_edge = self.network.matrix(np.arange(self.network.n_vertices, dtype=np.int32))
        joined = self.joined
        edits = (1 - joined[pair] if is_edge[pair] else joined[pair] for pair in self.pairs)
        self.program.minimize(sum(edits))


def _solving(solver: Any, model: _Model, best: Layout) -> Generator[Step, None, Any]:
    """Run the solver, for as long as the caller iterates. Return its status, if it has one."""
    solver.parameters.num_workers = 1
    solver.parameters.optimize_with_core = True
    solver.parameters.catch_sigint_signal = False
    lower_bounds = [0.0]
    solver.best_bound_callback = lower_bounds.append
    statuses = []

    def work() -> None:
        statuses.append(solver.solve(model.program))

    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    try:
        while worker.is_alive():
            fewest_edits = math.ceil(max(lower_bounds) - _ROUNDING)
            yield best, model.network.n_edges - fewest_edits
            worker.join(_PAUSE_SECONDS)
    finally:
        while worker.is_alive():  # A solver that has not yet begun misses the request.
            solver.stop_search()
            worker.join(_PAUSE_SECONDS)
    return statuses[0] if statuses else None


def _all_but(network: Network, role: int) -> list[int]:
    return [int(vertex) for vertex in np.flatnonzero(network.roles != role)]


def _layout(network: Network, edges: list[tuple[int, int]], connected: bool) -> Layout:
    """Take the solver's graph apart: a vertex with no edge if there is one, or else the top."""
    adjacency = nsgkit.Graph.from_edges(edges, network.n_vertices).adjacency().toarray()
    is_left = np.ones(network.n_vertices, dtype=bool)
    order = []
    bits = []
    while is_left.any():
        degrees = adjacency @ is_left
        loose = np.flatnonzero(is_left & (degrees == 0))
        if len(loose):
            order.append(loose[0])
            bits.append(0)
        else:
            may_dominate = is_left & (network.roles != ROW)
            order.append(np.where(may_dominate, degrees, 0).argmax())
            bits.append(1)
        is_left[order[-1]] = False
    return peeled(network, np.array(order), np.array(bits), connected)
