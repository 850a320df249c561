"""The edits distance: the edges to add and remove. The module `network` explains the terms."""

from collections.abc import Iterator, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit import options
from nsgkit_builtin.distances.degree import closest_by_degrees
from nsgkit_builtin.distances.edits.bounds import degree_ceiling
from nsgkit_builtin.distances.edits.chain import EditChain, compile_sweep
from nsgkit_builtin.distances.edits.network import ROW, Layout, Network, peeled
from nsgkit_builtin.distances.edits.pool import Task
from nsgkit_builtin.distances.edits.proof import ceilings
from nsgkit_builtin.distances.edits.regions import seeds

# The work of a chain, in looks at an edge. Each limit is where longer runs stopped gaining.
_MOST_PASSES = 6000
_LARGE_WORK = 4e6
_LARGE_GROWTH = 0.3  # The region that matters grows far more slowly than a sparse network does.
_DENSE_WORK = 8e7
_DENSE_ORDER = 1000
_DENSE_PASSES = 10  # Over all pairs of vertices.
_SHARE_FROM_A_START = 0.5  # Such a chain, as in the polish, need not look for the right region.


@attrs.frozen(kw_only=True)
class Edits(nsgkit.Distance):
    """The number of edges to add and remove, with each vertex in its best place."""

    name = "edits"

    two_mode: bool = options.flag(False)

    def bind(self, graph: nsgkit.Graph) -> nsgkit.BoundDistance:
        if self.two_mode and graph.sides is None:
            raise nsgkit.GraphError("two_mode needs a graph with sides. Read it with two_mode.")
        return _BoundEdits(graph, Network.of(graph, self.two_mode))


@attrs.frozen(eq=False)
class _BoundEdits(nsgkit.BoundDistance):
    graph: nsgkit.Graph
    network: Network

    def __call__(self, nsg: nsgkit.NSG) -> float:
        """Count the edits under the best assignment that is found. It is exact for a star."""
        if self.network.two_mode:
            return self._laid(nsg, None, connected=False).candidate(self.network).distance
        is_star = nsg.cells[1:] == (1,)
        if is_star or not nsg.cells:
            kept = min(nsg.n_edges, int(self.graph.degrees.max()))
        else:
            kept = nsgkit.Assignment.find(self.graph, nsg).edges_kept
        return float(self.graph.n_edges + nsg.n_edges - 2 * kept)

    def chains(
        self,
        rngs: Sequence[np.random.Generator],
        connected: bool,
        effort: float,
        start: nsgkit.Candidate | None,
    ) -> list[nsgkit.Chain]:
        network = self.network
        if connected and network.two_mode:
            raise nsgkit.ConfigError("two_mode needs connected=False (--allow-isolated).")
        work = effort * _usual_work(network)
        if start:
            first = self._laid(start.nsg, start.order, connected)
            seed_pairs = np.empty((0, 2), np.int32)
            work *= _SHARE_FROM_A_START
        else:
            first = self._guess(connected)
            seed_pairs = seeds(network)
        task = Task(
            network=network,
            by_degree=np.argsort(-self.graph.degrees, kind="stable").astype(np.int32),
            connected=connected,
            ceiling=degree_ceiling(network, connected),
            work=int(work),
        )
        compile_sweep(task)
        return [
            EditChain(task, rng, first, seed_pairs[number :: len(rngs)].ravel())
            for number, rng in enumerate(rngs)
        ]

    def lower_bounds(
        self, best: nsgkit.Candidate, connected: bool, prove: bool
    ) -> Iterator[nsgkit.Candidate]:
        start = self._laid(best.nsg, best.order, connected)
        for layout, ceiling in ceilings(self.network, connected, start, prove):
            if self.graph.n_edges - layout.gain < best.distance:
                best = layout.candidate(self.network)
            yield attrs.evolve(best, lower_bound=float(self.graph.n_edges - ceiling))

    def notes(self) -> list[str]:
        only = "The distance counts only the edits between the two sides, not those within one."
        return [only] if self.network.two_mode else []

    def _laid(self, nsg: nsgkit.NSG, order: NDArray[np.int64] | None, connected: bool) -> Layout:
        """Lay an NSG on the vertices in the order of its creation or, without one, by degree."""
        bits = _bits(nsg)
        if order is None:
            # Degrees fall from the last clique to the first, and on from the first co-clique.
            positions = np.concatenate([np.flatnonzero(bits)[::-1], np.flatnonzero(bits == 0)])
            order = np.empty_like(positions)
            order[positions] = np.lexsort((-self.graph.degrees, self.network.roles == ROW))
        return peeled(self.network, order[::-1], bits[::-1], connected)

    def _guess(self, connected: bool) -> Layout:
        """Return the closest NSG by degrees, unless it does more harm than good."""
        nsg = closest_by_degrees(np.sort(self.graph.degrees)[::-1], connected)
        layout = self._laid(nsg, None, connected)
        bare = Layout.bare(self.network, layout.apex)
        return max(bare, layout, key=lambda each: each.gain)


def _usual_work(network: Network) -> float:
    """A larger network gets fewer sweeps, and so does a dense one, which settles sooner."""
    order = network.n_vertices
    if_small = _MOST_PASSES * network.size
    if_large = _LARGE_WORK * network.size**_LARGE_GROWTH
    if_dense = max(_DENSE_WORK * min(_DENSE_ORDER / order, 1), _DENSE_PASSES * order**2)
    return float(min(if_small, if_large, if_dense))


def _bits(nsg: nsgkit.NSG) -> NDArray[np.int64]:
    sizes = [*nsg.cells, nsg.isolated]
    return np.repeat(np.arange(len(sizes)) % 2, sizes)
