"""The rehearsals of the commands that people try first. See `support/rehearsal.py`.

Each does one stage of the job on the network itself, briefly, and so compiles just what that stage
will call. They import late, as a run with its kernels in the cache never needs them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.runtime import limit_threads, silence_progress, thread_count
from nsgkit.strategies import BoundDistance, Candidate, Distance, Index, NullModel, Strategy
from nsgkit.strategies.binding import bind
from nsgkit.strategies.blame import is_built_in
from nsgkit.strategies.powers import power
from nsgkit.strategies.recording import with_parts
from nsgkit.strategies.registry import builtins
from nsgkit.support.rehearsal import rehearsing

if TYPE_CHECKING:
    from nsgkit.annealing.annealer import Annealer

_Stage = Callable[[Graph], object]

# On a larger network, a rehearsal's own work would outweigh the compiling that it shares.
_MOST_VERTICES = 1000
_MOST_EDGES = 20_000
_BOUNDS_TO_BRANCHING = 4  # The cheap bounds on the edits are three at most.


def rehearsing_fit(annealer: Annealer, graph: Graph) -> AbstractContextManager[None]:
    """Rehearse the annealing of cells, in the block."""
    stages = _fit_stages(annealer) if graph.n_vertices > annealer.exhaustive else []
    return _rehearsing(stages, graph, [annealer.distance, annealer.perturbation])


def rehearsing_nestedness(
    graph: Graph, measures: Sequence[Index], null: NullModel
) -> AbstractContextManager[None]:
    """Rehearse an analysis of nestedness, in the block. No measures means the usual ones."""
    return _rehearsing(_nestedness_stages(measures, null), graph, [null, *measures])


def _fit_stages(annealer: Annealer) -> list[_Stage]:
    """List the stages of a fit, which have no kernel in common."""
    in_cells: list[_Stage]
    in_cells = [partial(stage, annealer) for stage in (_measure_cells, _loop, _move)]
    in_cells.append(_place)
    return [partial(_if_in_cells, annealer.distance, stage) for stage in in_cells]


def _nestedness_stages(measures: Sequence[Index], null: NullModel) -> list[_Stage]:
    """List the stages of an analysis, which have no kernel in common."""
    return [_prove_edits, _search_edits, partial(_measure_stack, measures), partial(_sample, null)]


def _rehearsing(
    stages: list[_Stage], graph: Graph, strategies: list[Strategy]
) -> AbstractContextManager[None]:
    is_small = graph.n_vertices <= _MOST_VERTICES and graph.n_edges <= _MOST_EDGES
    is_ours = all(is_built_in(type(each)) for each in with_parts(*strategies))
    if not (is_small and is_ours and thread_count() > 1):
        stages = []
    return rehearsing([partial(_quietly, stage, graph) for stage in stages])


def _quietly(stage: _Stage, graph: Graph) -> None:
    """The copy has none of the locks that the original may hold at the fork."""
    with limit_threads(1), silence_progress():
        stage(Graph(graph))


def _if_in_cells(distance: Distance, stage: _Stage, graph: Graph) -> None:
    """A distance with a search or a formula of its own has no use for the stage."""
    bound = bind(distance, graph)
    if not (power(bound, "chains") or power(bound, "optimum")):
        stage(graph)


def _measure_cells(annealer: Annealer, graph: Graph) -> int:
    from nsgkit.cells.measure import Measure

    return Measure(annealer.distance, bind(annealer.distance, graph), graph.n_vertices).address


def _loop(annealer: Annealer, _: Graph) -> None:
    from nsgkit.cells.loop import metropolis

    mixes = power(annealer.perturbation, "weighted_moves", or_default=True)()
    metropolis(annealer.n_edges is not None, bool(mixes))


def _move(annealer: Annealer, graph: Graph) -> None:
    from nsgkit.cells.callouts import Callouts
    from nsgkit.cells.moves import Moves

    Moves(annealer.perturbation, Callouts(), graph.n_vertices)


def _place(graph: Graph) -> None:
    from nsgkit.results import Assignment

    half = graph.n_vertices // 2
    Assignment.find(graph, NSG([half, 1, graph.n_vertices - half - 3, 2]))


def _search_edits(graph: Graph) -> None:
    bound = _bound_edits(graph)
    bound.chains([np.random.default_rng(0)], False, 1.0, None)


def _bound_edits(graph: Graph) -> BoundDistance:
    distance = builtins(Distance)["edits"](two_mode=graph.sides is not None)  # type: ignore[call-arg]
    return bind(distance, graph)


def _prove_edits(graph: Graph) -> None:
    edgeless = Candidate(NSG([], graph.n_vertices), graph.n_edges)
    bounds = _bound_edits(graph).lower_bounds(edgeless, False, False)
    list(islice(bounds, _BOUNDS_TO_BRANCHING))


def _measure_stack(measures: Sequence[Index], graph: Graph) -> None:
    from nsgkit.indices import calls
    from nsgkit.nesting.analysis import default_measures
    from nsgkit.nesting.stacks import Stack

    for index in measures or default_measures(graph):
        calls.of_stack(index, *Stack.of_one(graph), graph.sides)


def _sample(null: NullModel, graph: Graph) -> None:
    from nsgkit.nesting import draws

    by_side = graph if graph.sides is None else graph.subgraph(np.argsort(graph.sides))
    sampler = draws.sampler(null, by_side)
    if sampler:
        next(draws.stacks(null, sampler, by_side, seed=0, count=1))
