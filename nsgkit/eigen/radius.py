"""A quick estimate of the largest eigenvalue, with nothing to compile."""

import numpy as np

from nsgkit.eigen.dense import WHOLE, eigenvalues
from nsgkit.graphs.graph import Graph
from nsgkit.runtime import serial_blas

_STEPS = 48  # Enough for three digits even on a path, where convergence is slowest.
_RESIDUAL = 1e-6  # Relative to the radius. The error is about its square.


def spectral_radius(graph: Graph) -> float:
    """Return the largest eigenvalue to about three digits, from below.

    It takes a few Lanczos steps from the degrees, which lean towards the Perron vector.

    Examples:
        >>> round(spectral_radius(nsgkit.Graph.from_edges([(0, 1), (0, 2), (0, 3), (0, 4)])), 3)
        2.0
    """
    if not graph.n_edges:
        return 0.0
    if graph.n_vertices <= WHOLE:
        return float(eigenvalues(graph)[0])
    adjacency = graph.adjacency()
    tridiagonal = np.zeros((_STEPS + 1, _STEPS))  # Its lower triangle.
    previous = np.zeros(graph.n_vertices)
    coupling = 0.0
    with serial_blas():
        current = graph.degrees / np.linalg.norm(graph.degrees)
        for k in range(_STEPS):
            image = adjacency @ current - coupling * previous
            tridiagonal[k, k] = current @ image
            image -= tridiagonal[k, k] * current
            tridiagonal[k + 1, k] = coupling = float(np.linalg.norm(image))
            values, vectors = np.linalg.eigh(tridiagonal[: k + 1, : k + 1])
            if abs(coupling * vectors[k, k]) <= _RESIDUAL * values[k]:
                break
            previous = current
            current = image / coupling
    return float(values[-1])
