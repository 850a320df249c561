"""A null model in plain Python."""

import numpy as np

import nsgkit


class Proportional(nsgkit.NullModel):
    """Draw each link on its own, with the mean of its two ends' fills as its chance."""

    name = "proportional"
    keeps = "how full each row and column is"

    def sample(self, graph: nsgkit.Graph, rng: np.random.Generator) -> nsgkit.Graph:
        groups = np.arange(graph.n_vertices) if graph.sides is None else graph.sides
        may_link = groups[:, None] != groups
        fill = graph.degrees / np.maximum(may_link.sum(axis=1), 1)
        chance = (fill[:, None] + fill) / 2
        is_link = np.triu(may_link) & (rng.random(chance.shape) < chance)
        return nsgkit.Graph.from_edges(np.argwhere(is_link), graph.n_vertices)
