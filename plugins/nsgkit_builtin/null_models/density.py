"""The `density` null model: any set of so many links is as likely as any other."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import jit
from nsgkit_builtin.null_models.stacks import Stack, one_sample, stack_height

_SECONDS_PER_SAMPLE = 1e-5
_SECONDS_PER_LINK = 6e-8
_SECONDS_PER_VERTEX = 5e-9

_LOW_HALF = 2**32 - 1  # A link's two ends are packed into one number.


class Density(nsgkit.NullModel):
    """Every network with the same vertices, sides and number of links is equally likely."""

    name = "density"
    keeps = "the number of links alone"
    interpretation = (
        "The density null keeps only the number of links. Uneven degrees are enough to beat it, "
        "so most webs do. Test against degrees before claiming more than that."
    )

    def sample(self, graph: nsgkit.Graph, rng: np.random.Generator) -> nsgkit.Graph:
        return one_sample(RandomCells, graph, rng)

    def sampler(self, graph: nsgkit.Graph) -> nsgkit.NullSampler:
        return RandomCells(graph)

    def why_fixed(self, graph: nsgkit.Graph) -> str:
        if graph.n_edges in (0, _cells_by_row(graph).sum()):
            return "The network is perfectly nested, and no other has the same density."
        return ""


class RandomCells(nsgkit.NullSampler):
    """Independent samples, each a choice among the cells of the matrix that can hold a link."""

    def __init__(self, graph: nsgkit.Graph) -> None:
        self._graph = graph
        # The cells are numbered row by row. Those of row u begin at `starts[u]` and end at n - 1.
        self._starts = np.concatenate([[0], np.cumsum(_cells_by_row(graph), dtype=np.int64)])
        self.seconds = (
            _SECONDS_PER_SAMPLE
            + _SECONDS_PER_LINK * graph.n_edges
            + _SECONDS_PER_VERTEX * graph.n_vertices
        )

    def run(self, seed: int, count: int) -> Iterator[Stack]:
        rng = np.random.default_rng(seed)
        height = stack_height(self._graph)
        n_cells = self._starts[-1]
        n_links = self._graph.n_edges
        for start in range(0, count, height):
            cells = np.empty((min(height, count - start), n_links), np.int64)
            for chosen in cells:
                chosen[:] = rng.choice(n_cells, n_links, replace=False, shuffle=False)
            cells.sort()
            yield _assembled(cells, self._starts)


def _cells_by_row(graph: nsgkit.Graph) -> NDArray[np.int64]:
    """Count each vertex's possible links: to the later vertices, or from a row to the columns."""
    if graph.sides is None:
        return graph.n_vertices - 1 - np.arange(graph.n_vertices)
    return np.where(graph.sides == 0, np.count_nonzero(graph.sides), 0)


@jit
def _assembled(cells: NDArray[np.int64], starts: NDArray[np.int64]) -> Stack:
    """Turn each row of sorted cells into a graph. The cells are overwritten."""
    n = len(starts) - 1
    height, n_links = cells.shape
    offsets = np.zeros((height, n + 1), np.int32)
    neighbours = np.zeros((height, 2 * n_links), np.int32)
    for k in range(height):
        ends = offsets[k]  # First the degrees, then where each list ends, and last where it starts.
        u = 0
        for link, cell in enumerate(cells[k]):
            while cell >= starts[u + 1]:
                u += 1
            v = n + cell - starts[u + 1]
            cells[k, link] = (u << 32) | v
            ends[u] += 1
            ends[v] += 1
        for u in range(n):
            ends[u + 1] += ends[u]
        for pair in cells[k]:
            u = pair >> 32
            v = pair & _LOW_HALF
            ends[u] -= 1
            ends[v] -= 1
            neighbours[k, ends[u]] = v
            neighbours[k, ends[v]] = u
    return offsets, neighbours
