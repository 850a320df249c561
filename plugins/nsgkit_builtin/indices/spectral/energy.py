"""The energy and the resolvent energy of a graph, without its spectrum."""

import math

import numpy as np

import nsgkit
from nsgkit.eigen import Lanczos
from nsgkit.runtime import serial_blas
from nsgkit_builtin.indices.jobs import Job, run_jobs
from nsgkit_builtin.indices.sampling import Request, Samples, margin, refine
from nsgkit_builtin.indices.spectral import probes
from nsgkit_builtin.indices.spectral.probes import ROUNDING, WIDTH, Vectors

_STAGE = "Estimating the energy"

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
    """Average z' |A| z over random signs z, with each term enclosed between two bounds.

    Where a few eigenvalues carry the total the terms vary widely, so those are taken outright.
    """
    probes.require_room(graph)
    tolerance = max(request.accuracy, ROUNDING)
    job_seconds = min(graph.n_vertices, _USUAL_STEPS / tolerance) * Lanczos.cost(graph)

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


def _absolute_forms(graph: nsgkit.Graph, start: Vectors, tolerance: float) -> Job[Samples]:
    """Return z' |A| z, and how far that may be out, for each column z of `start`.

    It sums the continued fraction of t^2 / (A^2 + t^2), whose terms alternate in sign. So the
    bound after each step is on the other side from the last.
    """
    run = Lanczos(graph, start, coupled=False, two_sided=True)
    del start  # It is as large as one of the run's blocks.
    ratio = 1 / _NODES
    term = run.coupling.diagonal()[:, None] ** 2
    bound = np.zeros(WIDTH)
    for _ in range(math.ceil(_MOST_STEPS / tolerance)):
        coupling = run.step()[1].diagonal()
        carried = coupling[:, None] ** 2 * ratio
        ratio = 1 / (_NODES + carried)
        term = -carried * ratio * term
        change = (term * _WEIGHTS).sum(axis=1)
        bound = bound - change
        if _is_close_enough(bound, abs(change.mean()) / 2, tolerance):
            break
        yield
    return np.column_stack([bound + change / 2, abs(change) / 2])


def _is_close_enough(forms: Samples, bias: float, tolerance: float) -> bool:
    """The bounds' gap may take half of the tolerance, or nearly all that the noise leaves."""
    allowed = tolerance * float(forms.mean())
    return bias <= allowed / 2 or (bias < allowed and bias + margin(forms) <= _USABLE * allowed)
