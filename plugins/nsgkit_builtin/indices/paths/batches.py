"""All the distances of a large graph: a batch of sources at a time, each by the quicker search."""

import threading
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit_builtin.indices.jobs import Job, run_jobs
from nsgkit_builtin.indices.paths import offsets, small, sweep
from nsgkit_builtin.indices.paths.core import BATCH, Core, exact_sum, find_core
from nsgkit_builtin.indices.renumbering import Rows, renumbered

_Counts = NDArray[np.int64]

# Components that end in the same block of this many vertices share a matrix. They are in order
# of size, so one that is larger than a block is alone.
_BLOCK = 64


class _Plan(NamedTuple):
    core: Core
    floods: NDArray[np.bool_]  # For each batch, whether a flood is quicker than offsets.
    seconds: float


def sums(graph: nsgkit.Graph) -> tuple[int, int, int] | None:
    """Return Wiener, Szeged and Co-PI, or None if the graph is disconnected."""
    plan = graph.derived(_plan_sums)
    if plan is None:
        return None
    distances, packed, _ = _search(plan, longest=0)
    core = plan.core
    n_u, n_v = sweep.unpack(packed)
    return (
        core.tree_products + distances // 2,
        core.tree_products + exact_sum(n_u * n_v),
        core.tree_gaps + exact_sum(abs(n_u - n_v)),
    )


def cost(graph: nsgkit.Graph) -> float:
    """Predict the seconds that `sums` takes on one core."""
    plan = graph.derived(_plan_sums)
    return plan.seconds if plan else 0.0


def pair_counts(graph: nsgkit.Graph) -> _Counts:
    """Count the ordered pairs at each distance from 1 on."""
    pairs = np.zeros(graph.n_vertices, np.int64)
    for piece in graph.derived(_plan_pieces):
        if isinstance(piece, Rows):
            found = small.pair_counts(piece)
        else:
            found = _search(piece, piece.core.graph.n_vertices)[2]
        pairs[: len(found)] += found
    return pairs


def counts_cost(graph: nsgkit.Graph) -> float:
    """Predict the seconds that `pair_counts` takes on one core."""
    seconds = 0.0
    for piece in graph.derived(_plan_pieces):
        if isinstance(piece, Rows):
            seconds += small.seconds(piece.n_vertices)
        else:
            tallied_singly = BATCH * np.count_nonzero(~piece.floods) * piece.core.graph.n_vertices
            seconds += piece.seconds + 5e-10 * float(tallied_singly)
    return seconds


def _plan_sums(graph: nsgkit.Graph) -> _Plan | None:
    core = graph.derived(find_core)
    return _plan(core) if core else None


def _plan_pieces(graph: nsgkit.Graph) -> list[_Plan | Rows]:
    """Plan each large component with its trees, and gather the small ones into small graphs."""
    whole = find_core(graph, prune=False)
    if whole:
        return [_plan(whole)]
    sizes = np.bincount(graph.components)
    order = np.lexsort((graph.components, sizes[graph.components])).astype(np.int32)
    rows = renumbered(graph, order[graph.degrees[order] > 0])
    ends = np.cumsum(np.sort(sizes[sizes > 1]))
    last_in_block = np.diff(ends // _BLOCK, append=-1) != 0
    pieces: list[_Plan | Rows] = []
    for start, stop in pairwise([0, *ends[last_in_block].tolist()]):
        piece = rows.part(start, stop)
        core = find_core(piece, prune=False) if stop - start > small.MOST_VERTICES else None
        pieces.append(_plan(core) if core else piece)
    return pieces


def _plan(core: Core) -> _Plan:
    """Where offsets might be quicker, one trial tells how many corrections they would need."""
    if not len(core.edges):
        return _Plan(core, np.zeros(0, bool), 0.0)
    batches = np.pad(core.anchors, (0, -len(core.anchors) % BATCH), "edge").reshape(-1, BATCH)
    by_flood = sweep.seconds(core, sweep.visits(core, batches))
    by_offsets = offsets.seconds(core)
    slow = np.flatnonzero(by_flood > by_offsets)
    if len(slow):
        by_offsets *= offsets.visits(core, batches[slow[len(slow) // 2]])
    return _Plan(core, by_flood <= by_offsets, float(np.minimum(by_flood, by_offsets).sum()))


def _search(plan: _Plan, longest: int) -> tuple[int, _Counts, _Counts]:
    """Return the sum of the distances, the edges' counts, and a tally of `longest` distances."""
    core = plan.core
    sweep.require_room(core)
    packed = np.zeros(len(core.edges), np.int64)
    pairs = np.zeros(longest, np.int64)
    lock = threading.Lock()

    def job(batch: int) -> Job[int]:
        sources = core.anchors[batch * BATCH : (batch + 1) * BATCH]
        own_pairs = np.zeros(longest, np.int64)
        if plan.floods[batch]:
            found = yield from sweep.flood_together(core, sources, own_pairs)
            distances = sum(found.sums.tolist())
            own = sweep.compare_ends(core, found)
        else:
            own = np.zeros_like(packed)
            distances = yield from offsets.compare_ends(core, sources, own, own_pairs)
        with lock:
            np.add(packed, own, out=packed)
            np.add(pairs, own_pairs, out=pairs)
        return distances

    distances = run_jobs("Finding all distances", map(job, range(len(plan.floods))))
    return sum(distances), packed, pairs
