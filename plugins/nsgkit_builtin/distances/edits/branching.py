"""Branch and bound on the core, one vertex at a time. It suits sparse networks.

A vertex's *deficit* is how much less it gains from the whole core so far than from its best
prefix. Appending c gains its neighbours of deficit 0, less its own deficit. Then its neighbours'
deficits fall by 1, to no less than 0, and all others rise by 1.

What is left to choose is a set T that goes on to the next core vertex, and an NSG on T, which gains
its own gain less the deficits in T. Among the closest NSGs take one with the fewest edges, and with
its twins in the core in rising order. Each rule below holds for that one.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, lean
from nsgkit_builtin.distances.edits.bits import (
    Bits,
    Vertices,
    add,
    common,
    count,
    discard,
    has,
    list_members,
    packed,
)
from nsgkit_builtin.distances.edits.network import NO_APEX, ROW, Layout, Network, counted
from nsgkit_builtin.distances.edits.pruning import (
    IMPOSSIBLE,
    Scratch,
    drop_hopeless,
    fewest_to_gain,
)

_Integers = NDArray[np.int64]

_NOT_BEGUN = -1


class _Problem(NamedTuple):
    """The vertices that have an edge, numbered by falling degree with any rows last.

    Attributes:
        rows: The neighbours of each.
        n_leaders: How many may enter the core. They come first.
        is_one_mode: Whether all may.
        core_depth: The depth of the first core vertex: 1 under an apex, and otherwise 0.
        apex_pairs: The edges that an apex has.
    """

    rows: Bits
    n_leaders: int
    is_one_mode: bool
    core_depth: int
    apex_pairs: int


class _Stack(NamedTuple):
    """The path from the root of the search. Each array has an entry for each depth.

    Attributes:
        vertex: The vertex that is being tried there.
        slack: That vertex's neighbours in T, less its deficit.
        gain: The gain of the vertices at lesser depths.
        fewest: The least size of a T that could beat the target.
        alive: The vertices that may be in T.
        debt_free: Those of them that have no deficit.
        deficits: The deficit of each.
    """

    vertex: _Integers
    slack: _Integers
    gain: _Integers
    fewest: _Integers
    alive: Bits
    debt_free: Bits
    deficits: _Integers

    @classmethod
    def at_root(cls, size: int) -> Self:
        """Begin with an empty core, and all of `size` vertices in T."""
        depths = size + 2
        everyone = packed(np.ones((depths, size), dtype=bool))
        return cls(
            vertex=np.full(depths, _NOT_BEGUN, np.int64),
            slack=np.zeros(depths, np.int64),
            gain=np.zeros(depths, np.int64),
            fewest=np.zeros(depths, np.int64),
            alive=everyone,
            debt_free=everyone.copy(),
            deficits=np.zeros((depths, size), np.int64),
        )


class Branching:
    """A search for an NSG that gains more than a target, which can be paused.

    Attributes:
        target: The gain to beat. It may be raised at any time.
        work: The work so far. A unit is about one operation on a word.
    """

    def __init__(self, network: Network, connected: bool, target: int) -> None:
        self.target = target
        self.work = 0
        self._network = network
        degrees = network.degrees
        ranked = np.lexsort((-degrees, network.roles == ROW))
        self._vertices = ranked[degrees[ranked] > 0].astype(np.int32)
        self._matrix = network.matrix(self._vertices)
        self._problem = _Problem(
            rows=packed(self._matrix),
            n_leaders=int(np.count_nonzero(network.roles[self._vertices] != ROW)),
            is_one_mode=not network.two_mode,
            core_depth=1 if connected else 0,
            apex_pairs=network.n_vertices - 1,
        )
        self._stack = _Stack.at_root(len(self._vertices))
        self._scratch = Scratch.for_vertices(len(self._vertices))
        self._depth = 0

    @property
    def finished(self) -> bool:
        """Whether the search is over, which proves that none beats the target."""
        return self._depth < 0

    def advance(self, work: int) -> Layout | None:
        """Search on. Return an NSG that beats the target if one turns up, and raise the target."""
        self._depth, done, length = _branch(
            self._problem, self._stack, self._scratch, self._depth, int(self.target), work
        )
        self.work += done
        if not length:
            return None
        layout = self._layout(self._stack.vertex[:length])
        self.target = layout.gain
        return layout

    def _layout(self, path: _Integers) -> Layout:
        """Give each vertex outside the core its best prefix."""
        core = path[self._problem.core_depth :]
        steps = np.where(self._matrix[core], 1, -1)
        prefix_gains = np.cumsum(np.vstack([np.zeros(len(self._vertices)), steps]), axis=0)
        keys = 2 * prefix_gains.argmax(axis=0).astype(np.int32)
        keys[path] = 0
        keys[core] = 2 * np.arange(len(core)) + 1
        apex = int(self._vertices[path[0]]) if self._problem.core_depth else NO_APEX
        return counted(self._network, Layout(self._vertices[keys > 0], keys[keys > 0], apex, 0))


@lean
def _branch(
    problem: _Problem, stack: _Stack, scratch: Scratch, depth: int, target: int, most_work: int
) -> tuple[int, int, int]:
    """Search depth first, until a path beats the target or the work is spent.

    This returns the depth to resume at, the work done, and the length of that path or else 0.
    """
    rows = problem.rows
    words = rows.shape[1]
    work = 0
    found = 0
    while depth >= 0 and work < most_work and not found:
        stack.vertex[depth] += 1
        vertex = stack.vertex[depth]
        if vertex == problem.n_leaders:
            depth -= 1
            continue
        if not has(stack.alive[depth], vertex):
            continue

        work += 1
        degree = common(rows[vertex], stack.alive[depth])
        if depth < problem.core_depth:
            gain = 2 * degree - problem.apex_pairs
        else:
            deficit = stack.deficits[depth, vertex]
            stack.slack[depth] = degree - deficit
            # A core vertex gains more from those below it than its deficit, or it would leave.
            if 2 * degree - deficit < stack.fewest[depth] or _is_late_twin(problem, stack, depth):
                continue
            gain = stack.gain[depth] + common(rows[vertex], stack.debt_free[depth]) - deficit
        if gain > target:
            found = depth + 1

        size = _append(problem, stack, scratch.members, depth)
        fewest = _prune(problem, stack, scratch, depth, size, target - gain + 1)
        work += 2 * size * (1 + words) + depth * (depth + words)
        if fewest != IMPOSSIBLE:
            depth += 1
            stack.vertex[depth] = _NOT_BEGUN
            stack.gain[depth] = gain
            stack.fewest[depth] = fewest
    return depth, work, found


@inline
def _is_late_twin(problem: _Problem, stack: _Stack, depth: int) -> bool:
    """Tell whether a vertex follows a twin in the core that it should have come before.

    They are twins if no other vertex can stop between them. One that does has no deficit, and is
    a neighbour of the first alone.
    """
    if depth <= problem.core_depth:
        return False
    vertex = stack.vertex[depth]
    before = stack.vertex[depth - 1]
    if vertex > before:
        return False
    rows = problem.rows
    debt_free = stack.debt_free[depth - 1]
    stops = 0
    for word in range(len(debt_free)):
        stops += count(debt_free[word] & rows[before, word] & ~rows[vertex, word])
    if has(debt_free, vertex) and has(rows[before], vertex):
        stops -= 1  # The vertex itself is among them.
    return stops == 0


@inline
def _append(problem: _Problem, stack: _Stack, members: Vertices, depth: int) -> int:
    """Put the vertex of a depth in the core. List and count the others of T, with new deficits."""
    leader = stack.vertex[depth]
    alive = stack.alive[depth + 1]
    for word in range(len(alive)):
        alive[word] = stack.alive[depth, word]
    discard(alive, leader)
    size = list_members(alive, members)
    for vertex in members[:size]:
        # Nothing is owed to an apex, nor by one column to another.
        is_column = not problem.is_one_mode and vertex < problem.n_leaders
        deficit = 0
        if depth >= problem.core_depth and not is_column:
            change = -1 if has(problem.rows[leader], vertex) else 1
            deficit = max(stack.deficits[depth, vertex] + change, 0)
        stack.deficits[depth + 1, vertex] = deficit
    return size


@inline
def _prune(
    problem: _Problem, stack: _Stack, scratch: Scratch, depth: int, size: int, need: int
) -> int:
    """Narrow T below a depth. Return its least size that could gain `need`, or `IMPOSSIBLE`."""
    alive = stack.alive[depth + 1]
    size = drop_hopeless(problem.rows, alive, stack.deficits[depth + 1], scratch, size)
    fewest = fewest_to_gain(need, problem.rows, alive, scratch, size)
    if fewest == IMPOSSIBLE:
        return IMPOSSIBLE
    _mark_debt_free(stack, depth + 1, scratch.members[:size])
    if not problem.is_one_mode:
        return 0
    while fewest * (fewest - 1) < 2 * need:  # T gains no more than it has pairs.
        fewest += 1
    return fewest if fewest <= _most_in_t(problem, stack, depth) else IMPOSSIBLE


@inline
def _mark_debt_free(stack: _Stack, depth: int, members: Vertices) -> None:
    debt_free = stack.debt_free[depth]
    for word in range(len(debt_free)):
        debt_free[word] = 0
    for vertex in members:
        if stack.deficits[depth, vertex] == 0:
            add(debt_free, vertex)


@inline
def _most_in_t(problem: _Problem, stack: _Stack, depth: int) -> int:
    """Bound T below a depth. Each core vertex can afford fewer non-neighbours than its slack."""
    most = len(problem.rows)
    for earlier in range(problem.core_depth, depth + 1):
        neighbours = problem.rows[stack.vertex[earlier]]
        slack = stack.slack[earlier]
        for later in range(earlier + 1, depth + 1):
            if not has(neighbours, stack.vertex[later]):
                slack -= 1
        if slack <= 0:
            return 0
        most = min(most, slack - 1 + common(neighbours, stack.alive[depth + 1]))
    return most
