"""Where a chain starts."""

import math
from collections.abc import Iterator

import numpy as np

from nsgkit.annealing.problem import Problem, blaming
from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.strategies import Distance
from nsgkit.strategies.base import name_of
from nsgkit.strategies.distance import optional_method
from nsgkit.support.errors import ConfigError, GraphError, PluginError
from nsgkit.support.words import vertices

START_RULES = ("random", "suggested")

# A uniformly random NSG has n / 2 cells, which on a large graph would make one step take minutes.
_MOST_RANDOM_CUTS = 1023


def check_start(start: str | NSG, n_vertices: int, connected: bool) -> None:
    """Refuse a given start that is not a state of this search."""
    if isinstance(start, NSG) and start.n_vertices != n_vertices:
        raise ConfigError(f"start has {vertices(start.n_vertices)}, and the graph {n_vertices:,}.")
    if isinstance(start, NSG) and start.isolated and connected:
        raise ConfigError("start has isolated vertices, so it needs connected=False.")


def starts(
    rule: str | NSG, graph: Graph, problem: Problem, rng: np.random.Generator
) -> Iterator[NSG]:
    """Yield the states that a chain could start from, the cheapest first. There may be none."""
    if isinstance(rule, NSG):
        yield rule
    elif rule == "random":
        yield _random(problem, rng)
    elif (itself := as_nsg(graph)) and not (problem.connected and itself.isolated):
        yield itself
    else:
        with blaming(problem.distance):
            for nsg in optional_method(problem.bound, "starts")(rng, problem.connected):
                yield checked(problem.distance, nsg, problem.n_vertices, problem.connected)


def checked(distance: Distance, nsg: object, n_vertices: int, connected: bool) -> NSG:
    """Return an NSG that a distance offers, unless it is not a state of the search."""
    if not isinstance(nsg, NSG) or nsg.n_vertices != n_vertices or (connected and nsg.isolated):
        raise PluginError(
            f"The distance {name_of(distance)!r} suggested {nsg!r}, "
            "which is not a state of this search."
        )
    return nsg


def _random(problem: Problem, rng: np.random.Generator) -> NSG:
    """Cut the vertices at an odd number of places, as fair coins for the inner bits would."""
    order = problem.n_vertices + (not problem.connected)
    count = min(int(rng.binomial(order - 2, 0.5)) | 1, _MOST_RANDOM_CUTS)
    cuts = np.sort(rng.choice(order - 1, count, replace=False)) + 1
    return problem.nsg_of(np.diff(cuts, prepend=0, append=order).tolist())


def as_nsg(graph: Graph) -> NSG | None:
    """Return the NSG that a graph is, if it is one."""
    try:
        return NSG.from_graph(graph)
    except GraphError:
        return None


def complete_split(graph: Graph) -> NSG:
    """Return the NSG of two cells that has about as many edges as the graph."""
    half_sum = graph.n_vertices - 0.5
    clique = round(half_sum - math.sqrt(half_sum**2 - 2 * graph.n_edges))
    clique = min(max(clique, 1), graph.n_vertices - 1)
    return NSG([graph.n_vertices - clique, clique])
