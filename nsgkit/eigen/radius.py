"""A quick estimate of the largest eigenvalue, with nothing to compile."""

import numpy as np

from nsgkit.eigen.dense import WHOLE, eigenvalues
from nsgkit.eigen.lanczos import Lanczos
from nsgkit.graphs.graph import Graph
from nsgkit.runtime import serial_blas

_STEPS = 48
_RESIDUAL = 1e-6  # Relative to the radius. The error is about its square.


def spectral_radius(graph: Graph) -> float:
    """Return the largest eigenvalue to about three digits, from below.

    It takes a few Lanczos steps from the degrees, which lean towards the Perron vector.

    >>> round(spectral_radius(Graph.from_edges([(0, 1), (0, 2), (0, 3), (0, 4)])), 3)
    2.0
    """
    if not graph.n_edges:
        return 0.0
    if graph.n_vertices <= WHOLE:
        return float(eigenvalues(graph)[0])
    run = Lanczos(graph, graph.degrees[:, None].astype(float))
    matrix = np.zeros((_STEPS + 1, _STEPS))
    with serial_blas():
        for k in range(_STEPS):
            matrix[k : k + 2, k] = np.ravel(run.step())
            values, vectors = np.linalg.eigh(matrix[: k + 1, : k + 1])
            if abs(matrix[k + 1, k] * vectors[k, k]) <= _RESIDUAL * values[k]:
                break
    return float(values[-1])
