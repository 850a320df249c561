"""Where a chain starts."""

import math
import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.cells.constraints import Constraints
from nsgkit.graphs.graph import Graph, node_keys
from nsgkit.graphs.nsg import NSG
from nsgkit.results import Result
from nsgkit.strategies import BoundDistance, Distance
from nsgkit.strategies.blame import blaming, fault
from nsgkit.strategies.powers import power
from nsgkit.support.errors import ConfigError, GraphError, unknown_name
from nsgkit.support.words import vertices

START_RULES = ("random", "suggested")

# A uniformly random NSG has n / 2 cells, which on a large graph would make one step take minutes.
_MOST_RANDOM_CUTS = 1023


@attrs.frozen
class Placed:
    """An NSG that an earlier result laid on a network.

    Attributes:
        nsg: The NSG.
        vertices: The names of the network's vertices, in the order that the NSG creates them.
    """

    nsg: NSG
    vertices: tuple[str, ...] = attrs.field(repr=False)

    @classmethod
    def of(cls, result: Result) -> "Placed":
        """Take the NSG of a result, with its assignment."""
        assignment = result.assignment
        names = _names(assignment.ids, assignment.labels)
        return cls(result.nsg, tuple(names[assignment.creation_order()]))

    def order_in(self, graph: Graph) -> NDArray[np.int64] | None:
        """Return the positions of the vertices in a network, unless it has other vertices."""
        own = np.array(self.vertices, dtype=object)
        theirs = _names(graph.ids, graph.labels)
        own_by_name = own.argsort(kind="stable")
        theirs_by_name = theirs.argsort(kind="stable")
        if not np.array_equal(own[own_by_name], theirs[theirs_by_name]):
            return None
        order = np.empty(len(own), dtype=np.int64)
        order[own_by_name] = theirs_by_name
        return order


Start = str | NSG | Placed


def to_start(start: Any) -> Start:
    """Check the setting `start`. A result, or the path of one, becomes a `Placed`."""
    if isinstance(start, NSG | Placed) or (isinstance(start, str) and start in START_RULES):
        return start
    if isinstance(start, str) and not (Path(start).suffix or Path(start).is_file()):
        raise unknown_name("start", start, START_RULES)
    if isinstance(start, str | os.PathLike):
        start = Result.load(start)
    if isinstance(start, Result):
        return Placed.of(start)
    try:
        return _from_table(dict(start)) if isinstance(start, Mapping) else NSG(start)
    except (GraphError, TypeError) as error:
        raise ConfigError(
            f"start must be 'random', 'suggested', an NSG, a result or a result's file. {error}"
        ) from None


def start_config(start: Start) -> Any:
    """Return the setting `start` as data, which `to_start` accepts."""
    if isinstance(start, Placed):
        return {**attrs.asdict(start.nsg), "vertices": start.vertices}
    return attrs.asdict(start) if isinstance(start, NSG) else start


def given_nsg(start: Start) -> NSG | None:
    """Return the NSG to start from, unless a rule is to find one."""
    if isinstance(start, Placed):
        return start.nsg
    return start if isinstance(start, NSG) else None


def check_start(start: Start, n_vertices: int, connected: bool) -> None:
    """Refuse a given start that is not a state of this search."""
    nsg = given_nsg(start)
    if nsg is None:
        return
    if nsg.n_vertices != n_vertices:
        raise ConfigError(f"start has {vertices(nsg.n_vertices)}, and the graph {n_vertices:,}.")
    if nsg.isolated and connected:
        raise ConfigError("start has isolated vertices, so it needs connected=False.")


def suggested(
    graph: Graph,
    distance: Distance,
    bound: BoundDistance,
    connected: bool,
    rng: np.random.Generator,
) -> Iterator[NSG]:
    """Yield the distance's ever better starts, if it has any. An NSG's best start is itself."""
    itself = graph.derived(as_nsg)
    if itself and not (connected and itself.isolated):
        yield itself
        return
    with blaming(distance):
        for nsg in power(bound, "starts", or_default=True)(rng, connected):
            yield checked(distance, nsg, graph.n_vertices, connected)


def checked(distance: Distance, nsg: object, n_vertices: int, connected: bool) -> NSG:
    """Return an NSG that a distance offers, unless it is not a state of the search."""
    if not isinstance(nsg, NSG) or nsg.n_vertices != n_vertices or (connected and nsg.isolated):
        raise fault(distance, f"suggested {nsg!r}, which is not a state of this search")
    return nsg


def random_nsg(constraints: Constraints, rng: np.random.Generator) -> NSG:
    """Cut the vertices at an odd number of places, as fair coins for the inner bits would."""
    order = constraints.n_vertices if constraints.connected else constraints.n_vertices + 1
    count = min(int(rng.binomial(order - 2, 0.5)) | 1, _MOST_RANDOM_CUTS)
    cuts = np.sort(rng.choice(order - 1, count, replace=False)) + 1
    return constraints.nsg_of(np.diff(cuts, prepend=0, append=order).tolist())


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


def _from_table(table: dict[str, Any]) -> NSG | Placed:
    names = table.pop("vertices", None)
    nsg = NSG(**table)
    if names is None:
        return nsg
    if isinstance(names, str) or len(names) != nsg.n_vertices:
        raise GraphError(f"Its vertices must be a list of {nsg.n_vertices:,} names.")
    return Placed(nsg, tuple(map(str, names)))


def _names(ids: Sequence[Hashable], labels: Sequence[Hashable]) -> NDArray[np.object_]:
    return np.array(list(map(str, node_keys(ids, labels))), dtype=object)
