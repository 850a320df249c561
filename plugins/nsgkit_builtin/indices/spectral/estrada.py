"""The logarithm of a graph's Estrada index, without its whole spectrum.

The accuracy that is asked for is that of the index, not of its logarithm.
"""

import math

import numpy as np

import nsgkit
from nsgkit.eigen import Lanczos, extreme_eigenvalues
from nsgkit.runtime import serial_blas
from nsgkit_builtin.indices.jobs import Job, run_jobs
from nsgkit_builtin.indices.sampling import Request, Samples, margin, refine
from nsgkit_builtin.indices.spectral import probes
from nsgkit_builtin.indices.spectral.probes import ROUNDING, WIDTH, Vectors

_STAGE = "Estimating the Estrada index"

_QUADRATURE_SHARE = 0.01  # The part of the accuracy that truncating the recurrences may take.

# Where hubs part the largest eigenvalues, so many converge within so many steps.
_LEADING = 3
_LEADING_STEPS = 28
_LEAST_LEADING = 2  # The upper bound is best at y = 2.
_EIGENVALUE_ERROR = 2e-9  # What `extreme_eigenvalues` allows, relative to the largest.


def log_estrada(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """Estimate the logarithm. The leading eigenvalues are the quicker way, if they are enough."""
    return from_leading_eigenvalues(graph, request.accuracy) or from_samples(graph, request)


def from_leading_eigenvalues(graph: nsgkit.Graph, accuracy: float) -> nsgkit.Estimate | None:
    """Enclose the index between two certain bounds; None if those are too far apart.

    Let the k largest eigenvalues be known, down to y > 0. For each other one x <= y,
    1 + x <= exp(x) <= 1 + x + x^2 exp(y) / y^2. Their sum and that of their squares are known.
    """
    n = graph.n_vertices
    if probes.rough_radius_bound(graph) < math.log(n / accuracy):  # The many would outweigh them.
        return None
    try:
        ends = extreme_eigenvalues(graph, _LEADING, 0, seconds=_LEADING_STEPS * Lanczos.cost(graph))
    except nsgkit.TooLargeError:
        return None
    if ends.error:
        return None
    leading = ends.top[ends.top > _LEAST_LEADING]
    if not len(leading):
        return None
    largest = float(leading[0])
    last = float(leading[-1])
    # These are relative to exp(largest).
    linear = (n - len(leading) - leading.sum()) * math.exp(-largest)
    low = np.exp(leading - largest).sum() + linear
    error = _EIGENVALUE_ERROR * largest
    squares = 2 * graph.n_edges - np.square(leading - error).sum()
    high = low + squares * math.exp(last - largest) / last**2
    if high - low > accuracy * low:
        return None
    slack = max(error, ROUNDING)
    return nsgkit.Estimate(
        largest + math.log((low + high) / 2),
        largest + math.log(low) - slack,
        largest + math.log(high) + slack,
    )


def from_samples(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """Take the trace of exp(A) outright on a subspace that holds most of it; sample the rest."""
    probes.require_room(graph)
    radius = graph.derived(probes.radius_bound)
    slack = max(_QUADRATURE_SHARE * request.accuracy, ROUNDING)
    basis_steps = _quadrature_steps(radius, slack / WIDTH)
    probe_steps = _quadrature_steps(radius, slack / graph.n_vertices)
    job_seconds = probe_steps * Lanczos.cost(graph)
    if 4 * job_seconds > request.budget:  # Two jobs' worth for the subspace, and two of samples.
        return None

    with serial_blas():
        signs = probes.random_signs(graph.n_vertices, request.generator())
        finding = _dominant_subspace(graph, signs, basis_steps // 2 + 1)
        basis, shift = run_jobs(_STAGE, [finding])[0]
        shares = run_jobs(_STAGE, [_exponential_forms(graph, basis, basis_steps, shift)])[0]
        known = float(shares.sum())

        def job(rng: np.random.Generator) -> Job[Samples]:
            start = probes.signs_beyond(basis, rng)
            return (yield from _exponential_forms(graph, start, probe_steps, shift))

        def interval(samples: Samples) -> nsgkit.Estimate:
            rest = float(samples.mean())
            width = margin(samples)
            return nsgkit.Estimate(known + rest, known + max(rest - width, 0), known + rest + width)

        scaled = refine(_STAGE, request, job, job_seconds, interval, probes.jobs_at_once(graph))
    if scaled is None:
        return None
    value, low, high = (shift + math.log(number) for number in scaled)
    return nsgkit.Estimate(value, low - slack, high + slack)


def _quadrature_steps(radius: float, error: float) -> int:
    """Count the steps that give z' exp(A) z to within `error` times |z|^2 exp(top eigenvalue).

    k steps are exact up to degree 2k - 1, and Bernstein's inequality bounds the rest of the
    exponential's Chebyshev series.
    """
    third = math.log(8 / error) / 3
    return math.ceil((third + math.sqrt(third**2 + 6 * radius * third)) / 2)


def _dominant_subspace(
    graph: nsgkit.Graph, start: Vectors, steps: int
) -> Job[tuple[Vectors, float]]:
    """Return an orthonormal basis of about exp(A) start, and about the largest eigenvalue.

    A rough basis costs more samples, and biases nothing. The recurrence runs a second time to
    add up its vectors, since keeping them would take too much memory.
    """
    values, vectors = yield from _ritz_pairs(graph, start, steps)
    shift = float(values.max())
    amounts = np.einsum("ljk,lk->jl", vectors, vectors[:, 0] * np.exp(values - shift))
    run = Lanczos(graph, start, coupled=False)
    image = np.zeros_like(start)
    for amount in amounts:
        image += amount * run.vectors
        run.step()
        yield
    return probes.orthonormal(image), shift


def _exponential_forms(
    graph: nsgkit.Graph, start: Vectors, steps: int, shift: float
) -> Job[Samples]:
    """Return z' exp(A - shift) z for each column z of `start`, by Gauss quadrature."""
    values, vectors = yield from _ritz_pairs(graph, start, steps)
    forms: Samples = (vectors[:, 0] ** 2 * np.exp(values - shift)).sum(axis=1)
    forms *= np.einsum("ij,ij->j", start, start)
    return forms


def _ritz_pairs(graph: nsgkit.Graph, start: Vectors, steps: int) -> Job[tuple[Vectors, Vectors]]:
    """Return the eigenvalues and eigenvectors of each column's tridiagonal matrix."""
    matrices = np.zeros((WIDTH, steps + 1, steps + 1))
    run = Lanczos(graph, start, coupled=False)
    for row in range(steps):
        diagonal, coupling = run.step()
        matrices[:, row, row] = diagonal.diagonal()
        matrices[:, row + 1, row] = coupling.diagonal()
        yield
    values, vectors = np.linalg.eigh(matrices[:, :steps, :steps])
    return values, vectors
