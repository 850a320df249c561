"""What a model does to a network's edges."""

from typing import NamedTuple

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.modular.model import Model, Numbers


class Fates(NamedTuple):
    """The pairs that a model keeps, adds and removes. With two modes, the row comes first."""

    kept: Numbers
    added: Numbers
    removed: Numbers

    @classmethod
    def of(cls, graph: Graph, model: Model) -> "Fates":
        """Compare a model with its network."""
        edges = graph.edges().astype(np.int64)
        is_kept = model.joins(edges)
        kept = edges[is_kept]
        fitted = np.sort(model.edges(), axis=1)
        code = np.array([graph.n_vertices, 1])
        added = fitted[~np.isin(fitted @ code, kept @ code, assume_unique=True)]
        fates = cls(kept, added, edges[~is_kept])
        if graph.sides is not None:
            for pairs in fates:
                is_turned = graph.sides[pairs[:, 0]] == 1
                pairs[is_turned] = pairs[is_turned, ::-1]
        return fates


class Counts(NamedTuple):
    """For each module, how many of the network's edges within it are kept, and how many removed."""

    kept: Numbers
    removed: Numbers

    @classmethod
    def of(cls, fates: Fates, model: Model) -> "Counts":
        """Count the fates by module."""
        tails, heads = fates.removed.T
        within = tails[model.membership[tails] == model.membership[heads]]
        return cls(model.totals(fates.kept[:, 0]), model.totals(within))
