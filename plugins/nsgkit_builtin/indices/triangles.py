"""The number of triangles."""

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit_builtin.indices import unions
from nsgkit_builtin.indices.closed_form import closed_form, compiled
from nsgkit_builtin.indices.jobs import Job, run_jobs

_Integers = NDArray[np.int64]

_JOB_STEPS = 10**8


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
            size, earlier = cells[clique], earlier + cells[clique - 1]
            pairs = size * (size - 1) // 2
            triangles += size * edges + pairs * earlier + pairs * (size - 2) // 3
            edges += size * earlier + pairs
            earlier += size
        return triangles

    def cost(self, graph: nsgkit.Graph) -> float:
        return 1.5e-9 * float(graph.derived(_oriented)[2][-1])


def _oriented(graph: nsgkit.Graph) -> tuple[_Integers, NDArray[np.int32], _Integers]:
    """Point each edge at its end of higher degree, which leaves no vertex over sqrt(2m) arcs.

    Also count the steps of the search that come before each vertex.
    """
    ranks = graph.degrees.argsort(kind="stable").argsort()
    kept = np.repeat(ranks, graph.degrees) < ranks[graph.neighbours]
    offsets, heads = np.append(0, kept.cumsum())[graph.offsets], graph.neighbours[kept]
    return offsets, heads, np.append(0, np.diff(offsets)[heads].cumsum())[offsets]


def _count(
    offsets: _Integers, heads: NDArray[np.int32], first: int, last: int, marks: _Integers
) -> int:
    found = 0
    for u in range(first, last):
        for v in heads[offsets[u] : offsets[u + 1]]:
            marks[v] = u
        for v in heads[offsets[u] : offsets[u + 1]]:
            for arc in range(offsets[v], offsets[v + 1]):
                found += marks[heads[arc]] == u
    return found
