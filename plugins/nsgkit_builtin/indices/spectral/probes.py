"""What the spectral estimators share. Each index is the trace of a function of A."""

import math

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.runtime import require_memory, thread_count

Vectors = NDArray[np.float64]

WIDTH = 8
"""The random vectors in one job."""

ROUNDING = 1e-7
"""No relative error below this is claimed: it is well above that of rounding."""

# From so many edges on, a recurrence keeps threads busy itself, and one job is often enough.
_LARGE_EDGES = 300_000
_BOUND_ROUNDS = 3  # More hardly lower the bound on the radius.


def random_signs(n_vertices: int, rng: np.random.Generator) -> Vectors:
    """Return vectors z of 1s and -1s. The mean of z' M z is the trace of M."""
    return 2.0 * rng.integers(2, size=(n_vertices, WIDTH), dtype=np.int8) - 1


def signs_beyond(basis: Vectors, rng: np.random.Generator) -> Vectors:
    """Return random signs less their parts along a basis, to sample the rest of a trace."""
    signs = random_signs(len(basis), rng)
    if basis.size:
        signs -= basis @ (basis.T @ signs)
    return signs


def orthonormal(vectors: Vectors) -> Vectors:
    """Return a basis of their span, with columns of zeros if the graph has too few vertices."""
    basis = np.linalg.qr(vectors)[0]
    return np.pad(basis, [(0, 0), (0, WIDTH - basis.shape[1])])


def jobs_at_once(graph: nsgkit.Graph) -> int:
    """Return how many recurrences to run together."""
    return 1 if graph.n_edges > _LARGE_EDGES else 2


def require_room(graph: nsgkit.Graph) -> None:
    """Refuse recurrences, one for each thread, that would not fit in memory."""
    require_memory(
        8.0 * WIDTH * graph.n_vertices * (4 * thread_count() + 2),
        f"Estimating a spectral index on {graph.n_vertices:,} vertices",
        "Use fewer threads, or leave out estrada, log_estrada and energy.",
    )


def radius_bound(graph: nsgkit.Graph, rounds: int = _BOUND_ROUNDS) -> float:
    """For any positive x, no eigenvalue of A^2 exceeds the largest ratio (A^2 x)_v / x_v."""
    matrix = graph.adjacency()
    vector = np.ones(graph.n_vertices)
    for _ in range(rounds):
        image = np.asarray(matrix @ (matrix @ vector))
        square = (image / vector).max()
        vector = np.maximum(image, 1)
    return math.sqrt(square)


def rough_radius_bound(graph: nsgkit.Graph) -> float:
    """No eigenvalue exceeds the greatest degree, and their squares add up to 2m."""
    return min(float(graph.degrees.max()), math.sqrt(2 * graph.n_edges))
