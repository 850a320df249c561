"""The number of triangles."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit_builtin.indices import unions
from nsgkit_builtin.indices.closed_form import closed_form, compiled
from nsgkit_builtin.indices.jobs import Job, run_jobs

_Integers = NDArray[np.int64]

_JOB_STEPS = 10**8  # About a tenth of a second.


class _Oriented(NamedTuple):
    """A graph's edges, each as one arc."""

    offsets: _Integers
    heads: NDArray[np.int32]
    steps: _Integers  # Those of the search that come before each vertex.


@closed_form
class Triangles(nsgkit.Index):
    """The number of triangles."""

    name = "triangles"
    of_union = unions.summed

    def of_graph(self, graph: nsgkit.Graph) -> float:
        offsets, heads, steps = graph.derived(_oriented)
        cuts = np.searchsorted(steps, np.arange(_JOB_STEPS, steps[-1], _JOB_STEPS)).tolist()

        def job(first: int, last: int) -> Job[int]:
            yield
            return int(compiled(_count)(offsets, heads, first, last, np.full(graph.n_vertices, -1)))

        jobs = map(job, [0, *cuts], [*cuts, graph.n_vertices])
        return sum(run_jobs("Counting triangles", jobs))

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """The last vertex of a triangle is in a clique, and closes any edge that came before it."""
        cells = nsg.cells
        triangles = edges = earlier = 0
        for clique in range(1, len(cells), 2):
            size = cells[clique]
            earlier += cells[clique - 1]
            pairs = size * (size - 1) // 2
            triangles += size * edges + pairs * earlier + pairs * (size - 2) // 3
            edges += size * earlier + pairs
            earlier += size
        return triangles

    def cost(self, graph: nsgkit.Graph) -> float:
        return 1.5e-9 * float(graph.derived(_oriented).steps[-1])


def _oriented(graph: nsgkit.Graph) -> _Oriented:
    """Point each edge at its end of higher degree, which leaves no vertex over sqrt(2m) arcs."""
    ranks = graph.degrees.argsort(kind="stable").argsort()
    kept = np.repeat(ranks, graph.degrees) < ranks[graph.neighbours]
    offsets = np.append(0, kept.cumsum())[graph.offsets]
    heads = graph.neighbours[kept]
    steps = np.append(0, np.diff(offsets)[heads].cumsum())[offsets]
    return _Oriented(offsets, heads, steps)


def _count(
    offsets: _Integers, heads: NDArray[np.int32], first: int, last: int, marks: _Integers
) -> int:
    found = 0
    for u in range(first, last):
        for v in heads[offsets[u] : offsets[u + 1]]:
            marks[v] = u
        for v in heads[offsets[u] : offsets[u + 1]]:
            for arc in range(offsets[v], offsets[v + 1]):
                found += 1 if marks[heads[arc]] == u else 0
    return found
