"""The `density` null model: any set of so many links is as likely as any other."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.kernels import jit
from nsgkit.nesting.stacks import Stack, stack_height


class Density:
    """Independent samples. The graph's rows must come before its columns."""

    discarded = 0

    def __init__(self, graph: Graph) -> None:
        self._graph, n = graph, graph.n_vertices
        # The cells are numbered row by row. Those of row u begin at `starts[u]` and end at n - 1.
        columns = (
            n - 1 - np.arange(n) if graph.sides is None else (1 - graph.sides) * graph.sides.sum()
        )
        self._starts = np.concatenate([[0], np.cumsum(columns, dtype=np.int64)])
        self.is_fixed = graph.n_edges in (0, self._starts[-1])
        self.seconds = 1e-5 + 6e-8 * graph.n_edges + 5e-9 * n

    def run(self, seed: np.uint64, count: int) -> Iterator[Stack]:
        """Yield so many samples, in stacks."""
        rng, height, m = np.random.default_rng(seed), stack_height(self._graph), self._graph.n_edges
        for start in range(0, count, height):
            cells = np.empty((min(height, count - start), m), np.int64)
            for chosen in cells:
                chosen[:] = rng.choice(self._starts[-1], m, replace=False, shuffle=False)
            cells.sort()
            yield Stack.sealed(*_assembled(cells, self._starts))


@jit
def _assembled(
    cells: NDArray[np.int64], starts: NDArray[np.int64]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Turn each row of sorted cells into a graph. The cells are overwritten."""
    n, (height, m) = len(starts) - 1, cells.shape
    offsets, heads = np.zeros((height, n + 1), np.int32), np.zeros((height, 2 * m), np.int32)
    for k in range(height):
        ends, u = offsets[k], 0
        for link, cell in enumerate(cells[k]):
            while cell >= starts[u + 1]:
                u += 1
            v = n + cell - starts[u + 1]
            cells[k, link] = u << 32 | v
            ends[u] += 1
            ends[v] += 1
        for u in range(n):
            ends[u + 1] += ends[u]
        for pair in cells[k]:
            u, v = pair >> 32, pair & 2**32 - 1
            ends[u] -= 1
            ends[v] -= 1
            heads[k, ends[u]], heads[k, ends[v]] = v, u
    return offsets, heads
