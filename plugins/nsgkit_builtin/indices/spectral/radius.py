"""The largest eigenvalue of any graph, to ten digits or more."""

from typing import Any

import numpy as np

import nsgkit
from nsgkit.eigen import extreme_eigenvalues
from nsgkit.runtime import report_progress

_TOLERANCE = 2e-12  # Relative. The factors cannot tell the two sides apart any closer.
_DENSE_ORDER = 2000  # Up to about this order, all the eigenvalues are found.
_ADVICE = "nsgkit.eigen.spectral_radius gives three digits in little memory."


def graph_radius(graph: nsgkit.Graph) -> float:
    """Return the spectral radius."""
    if not graph.n_edges:
        return 0.0
    ends = extreme_eigenvalues(graph, 1, 0)
    largest = float(ends.top[0])
    return _bisect(graph, largest - ends.error) if ends.error else largest


def cost(graph: nsgkit.Graph) -> float:
    """Predict the seconds that `graph_radius` takes on one core."""
    n = graph.n_vertices
    return 1e-7 * min(n, _DENSE_ORDER) ** 2 + 3e-7 * (n + graph.n_edges)


def _bisect(graph: nsgkit.Graph, low: float) -> float:
    """Close in on the radius from a lower bound, by factorising.

    Lanczos's method stalls on long, thin graphs, and those have sparse factors.
    """
    adjacency = graph.adjacency()
    high = float(graph.degrees.max())
    while high - low > _TOLERANCE * high:
        report_progress("Finding the spectral radius")
        middle = (low + high) / 2
        if _exceeds_radius(middle, adjacency):
            high = middle
        else:
            low = middle
    return (low + high) / 2


def _exceeds_radius(x: float, adjacency: Any) -> bool:
    """(x I - A) y = 1 has a positive solution exactly when x is above the spectral radius."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import splu

    n = adjacency.shape[0]
    shifted = (x * eye_array(n) - adjacency).tocsc()
    try:
        factors = splu(shifted, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        solution = factors.solve(np.ones(n))
    except (RuntimeError, MemoryError, SystemError) as error:
        # SuperLU has no exceptions of its own. A singular matrix shows only in the message, and
        # a failed allocation comes as any of these three, depending on where it happens.
        if "singular" in str(error):
            return False  # So x is an eigenvalue.
        raise nsgkit.TooLargeError(
            f"The spectral radius of this graph of {n:,} vertices needs a sparse factorisation, "
            f"which failed, most likely for lack of memory ({error!r}). {_ADVICE}"
        ) from error
    return bool((solution > 0).all())
