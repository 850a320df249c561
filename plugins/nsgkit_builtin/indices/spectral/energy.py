"""The energy and the resolvent energy of a graph, without its spectrum."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.eigen import Lanczos
from nsgkit.runtime import serial_blas
from nsgkit_builtin import hashing
from nsgkit_builtin.indices.jobs import Job, run_jobs
from nsgkit_builtin.indices.sampling import AIM, Request, Samples, margin, refine
from nsgkit_builtin.indices.spectral import probes
from nsgkit_builtin.indices.spectral.probes import ROUNDING, Vectors

_STAGE = "Estimating the energy"

_TAIL = math.log(2 / 0.05)  # The x that leaves a chance of at most 5% on the two sides together.
_MOST_NOISE = 0.7  # With more of the accuracy gone, eight vectors are quicker than one.

_PLAIN_JOBS = 16  # If the energy needs more, its largest terms are worth finding,
_POWER_STEPS = 6  # by so many products.

# The bounds on a term close as 1 / steps. These are steps times the accuracy.
_USUAL_STEPS = 2
_MOST_STEPS = 40
# The bounds and the noise may take this much of the accuracy, which leaves `refine` its margin.
_USABLE = 0.9

# The trapezoid rule in log t, for |x| = (2 / pi) times the integral of x^2 / (x^2 + t^2).
# It errs by far less than `ROUNDING`.
_SPACING = 0.5
_NODES = np.exp(np.arange(-21, 30, _SPACING))
_WEIGHTS = 2 / math.pi * _SPACING * _NODES

_RESOLVENT_ROUNDING = 1e-14  # The resolvent energy is close to 1.


def energy(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """Estimate the trace of |A|, which is the mean of z' |A| z over random vectors z."""
    probes.require_room(graph)
    return from_one_vector(graph, request) or from_samples(graph, request)


def from_one_vector(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """Take one Gaussian z; None if that leaves too much noise, as it does on all but large graphs.

    The form is a sum of chi-squared variables, with the weights |eigenvalue|. By Laurent and
    Massart's inequality, it exceeds its mean by 2 sqrt(2m x) + 2 radius x, or falls short of it
    by the first of those terms, with a chance of at most exp(-x) each.
    """
    tolerance = max(request.accuracy, ROUNDING)
    shortfall = 2 * math.sqrt(2 * graph.n_edges * _TAIL)
    most_energy = math.sqrt(2 * graph.n_edges * graph.n_vertices)
    if shortfall > _MOST_NOISE / 2 * tolerance * most_energy:  # Sparse graphs have about half.
        return None
    if _job_seconds(graph, tolerance) > request.budget:
        return None
    excess = shortfall + 2 * probes.radius_bound(graph, rounds=1) * _TAIL

    def job() -> Job[nsgkit.Estimate | None]:
        start = request.generator().standard_normal((graph.n_vertices, 1))
        for forms, gaps in _enclosures(graph, start, tolerance):
            value = forms.item()
            bias = gaps.item() + ROUNDING * value
            if excess > _MOST_NOISE * tolerance * (value + bias):
                return None
            if bias + excess <= AIM * tolerance * value:
                return nsgkit.Estimate(value, value - bias - excess, value + bias + shortfall)
            yield
        return None

    with serial_blas():
        return run_jobs(_STAGE, [job()])[0]


def from_samples(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """Average over vectors of random signs, until their spread shows that there are enough.

    Where a few eigenvalues carry the total the terms vary widely, so those are taken outright.
    """
    tolerance = max(request.accuracy, ROUNDING)
    job_seconds = _job_seconds(graph, tolerance)

    def beyond(basis: Vectors, known: Samples, request: Request) -> nsgkit.Estimate | None:
        def job(rng: np.random.Generator) -> Job[Samples]:
            return (yield from _absolute_forms(graph, probes.signs_beyond(basis, rng), tolerance))

        def interval(samples: Samples) -> nsgkit.Estimate:
            value, bias = (known + samples.mean(axis=0)).tolist()
            width = margin(samples[:, 0]) + bias + ROUNDING * value
            return nsgkit.Estimate(value, max(value - width, 0.0), value + width)

        return refine(_STAGE, request, job, job_seconds, interval, probes.jobs_at_once(graph))

    with serial_blas():
        brief = request._replace(budget=min(request.budget, _PLAIN_JOBS * job_seconds))
        found = beyond(np.empty((graph.n_vertices, 0)), np.zeros(2), brief)
        if found or brief == request:
            return found
        basis = _dominant_subspace(graph, request.generator())
        (shares,) = run_jobs(_STAGE, [_absolute_forms(graph, basis, tolerance / 2)])
        return beyond(basis, shares.sum(axis=0), request._replace(seed=request.seed + 1))


def resolvent_energy(graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
    """The index is the sum of W_k / n^(k + 1), where W_k counts the closed walks of length k.

    W_0 = n, W_1 = 0, and 0 <= W_k <= 2m radius^(k - 2) with equality for k = 2. So the interval
    is certain. It passes 2% only if the graph is nearly complete.
    """
    n = graph.n_vertices
    second = 2 * graph.n_edges / n**3
    radius = probes.rough_radius_bound(graph)
    if second * radius / (n - radius) > 10 * _RESOLVENT_ROUNDING:  # A better bound would show.
        radius = graph.derived(probes.radius_bound)
    low = 1 + second - _RESOLVENT_ROUNDING
    high = 1 + second * n / (n - radius) + _RESOLVENT_ROUNDING
    if high - low > 2 * request.accuracy and request.budget <= request.patience:
        return None
    return nsgkit.Estimate((low + high) / 2, low, high)


def _dominant_subspace(graph: nsgkit.Graph, rng: np.random.Generator) -> Vectors:
    matrix = graph.adjacency()
    basis = probes.random_signs(graph.n_vertices, rng)
    for _ in range(_POWER_STEPS):
        basis = probes.orthonormal(np.asarray(matrix @ basis))
    return basis


def _job_seconds(graph: nsgkit.Graph, tolerance: float) -> float:
    return min(graph.n_vertices, _USUAL_STEPS / tolerance) * Lanczos.cost(graph)


def _absolute_forms(graph: nsgkit.Graph, start: Vectors, tolerance: float) -> Job[Samples]:
    """Return z' |A| z, and how far that may be out, as a row for each column z of `start`."""
    enclosures = _enclosures(graph, start, tolerance)
    del start  # It is as large as one of the run's blocks.
    for forms, gaps in enclosures:
        if _is_close_enough(forms, float(gaps.mean()), tolerance):
            break
        yield
    return np.column_stack([forms, gaps])


def _enclosures(
    graph: nsgkit.Graph, start: Vectors, tolerance: float
) -> Iterator[tuple[Samples, Samples]]:
    """Yield each column's z' |A| z ever more closely, with the most that it may be out.

    It sums the continued fraction of t^2 / (A^2 + t^2), whose terms alternate in sign. So the
    bound after each step is on the other side from the last.
    """
    run = Lanczos(graph, _averaged_over_twins(graph, start), coupled=False, two_sided=True)
    del start
    ratio = 1 / _NODES
    term = run.coupling.diagonal()[:, None] ** 2
    bound = np.zeros(len(term))
    for _ in range(math.ceil(_MOST_STEPS / tolerance)):
        coupling = run.step()[1].diagonal()
        carried = coupling[:, None] ** 2 * ratio
        ratio = 1 / (_NODES + carried)
        term = -carried * ratio * term
        change = (term * _WEIGHTS).sum(axis=1)
        bound = bound - change
        yield bound + change / 2, abs(change) / 2


def _averaged_over_twins(graph: nsgkit.Graph, vectors: Vectors) -> Vectors:
    """Give vertices with the same neighbours their mean entry.

    What this removes has the eigenvalue 0, so z' |A| z stays the same. Its upper bound cannot tell
    0 from the eigenvalues near it, and closes in far sooner without.
    """
    classes = graph.derived(_twin_classes)
    sizes = np.bincount(classes)
    means = np.column_stack([np.bincount(classes, column) / sizes for column in vectors.T])
    return means.take(classes, axis=0)


def _twin_classes(graph: nsgkit.Graph) -> NDArray[np.intp]:
    hashes = hashing.whole(graph.adjacency()) @ hashing.tags(graph.n_vertices)
    return np.unique(hashes, return_inverse=True)[1]


def _is_close_enough(forms: Samples, bias: float, tolerance: float) -> bool:
    """The bounds' gap may take half of the tolerance, or nearly all that the noise leaves."""
    allowed = tolerance * float(forms.mean())
    return bias <= allowed / 2 or (bias < allowed and bias + margin(forms) <= _USABLE * allowed)
