"""Cell sizes as real numbers, so that a gradient method can find a start for annealing.

Here a size vector holds the cells and then the number of isolated vertices.
"""

import math
import threading
from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.runtime import report_progress, serial_blas

Sizes = NDArray[np.float64]
Objective = Callable[[Sizes], tuple[float, Sizes]]

# Up to this many vertices, annealing finds the optimum sooner than a relaxation pays off.
SMALL_GRAPH = 200

_LEAST_WEIGHT = 1e-12  # It keeps the weights' sum above zero.
_FIRST_SPARE = 0.01  # A cell with no spare vertex would have a gradient of nearly zero.
_ROUNDING_OFFSETS = 0.3, 0.7  # Each chain draws from this range, and so starts elsewhere.


class Minimum(NamedTuple):
    """A local minimum of an objective."""

    value: float
    sizes: Sizes


Relaxer = Callable[[Sizes, bool], Minimum]
"""It takes the sizes to start from, and whether the NSG must be connected."""


class RelaxedDistance(nsgkit.BoundDistance):
    """A distance whose starts come one after another, so that a search can stop between them."""

    @abstractmethod
    def starts(self, rng: np.random.Generator, connected: bool) -> Iterator[nsgkit.NSG]: ...

    def suggest(self, rng: np.random.Generator, connected: bool) -> nsgkit.NSG:
        return deque(self.starts(rng, connected), maxlen=1)[0]


def improving(
    candidates: Iterable[nsgkit.NSG], cost: Callable[[nsgkit.NSG], float]
) -> Iterator[nsgkit.NSG]:
    """Yield each candidate that costs less than all before it."""
    least = math.inf
    for nsg in candidates:
        value = cost(nsg)
        if value < least:
            least = value
            yield nsg


def once_each(relaxer: Relaxer) -> Relaxer:
    """Let all the chains that ask for the same relaxation wait for one of them to do it."""
    locks: dict[tuple[bytes, bool], threading.Lock] = {}
    done: dict[tuple[bytes, bool], Minimum] = {}

    def once(sizes: Sizes, connected: bool) -> Minimum:
        key = sizes.tobytes(), connected
        with locks.setdefault(key, threading.Lock()):
            if key not in done:
                done[key] = relaxer(sizes, connected)
        return done[key]

    return once


def sizes_of(nsg: nsgkit.NSG) -> Sizes:
    """Return the size vector of an NSG."""
    return np.array([*nsg.cells, nsg.isolated], dtype=float)


def relax(
    objective: Objective, sizes: Sizes, connected: bool, iterations: int, tolerance: float = 1e-9
) -> Minimum:
    """Minimise `objective`, which returns a value and its gradient, keeping the total size.

    Each cell keeps one vertex, and the spare ones are shared in proportion to x^2 - 1 for
    x >= 1. The square root evens out the curvature between large cells and small.
    """
    from scipy.optimize import Bounds, minimize

    floor = np.append(np.ones(len(sizes) - 1), 0.0)
    spare = max(sizes.sum() - floor.sum(), 0.0)

    def sizes_at(x: Sizes) -> tuple[Sizes, Sizes, float]:
        weights = x * x - 1 + _LEAST_WEIGHT * floor
        return floor + spare * weights / weights.sum(), weights, weights.sum()

    def value_and_gradient(x: Sizes) -> tuple[float, Sizes]:
        report_progress("Finding a start")
        trial, weights, total = sizes_at(x)
        value, gradient = objective(trial)
        return value, (gradient - gradient @ weights / total) * (2 * spare / total) * x

    most = np.append(np.full(len(sizes) - 1, np.inf), 1.0 if connected else np.inf)
    with serial_blas():
        found = minimize(
            value_and_gradient,
            np.sqrt(1 + np.maximum(sizes - floor, _FIRST_SPARE * floor)),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(1.0, most),
            options={"maxiter": iterations, "maxfun": 2 * iterations, "ftol": tolerance, "gtol": 0},
        )
    return Minimum(float(found.fun), sizes_at(found.x)[0])


def rounded(sizes: Sizes, rng: np.random.Generator) -> nsgkit.NSG:
    """Round the running sums of each kind of cell, so that errors do not add up."""
    offsets = rng.uniform(*_ROUNDING_OFFSETS, 2)
    running = np.floor(np.cumsum(sizes[:-1].reshape(-1, 2), axis=0) + offsets)
    whole = np.append(np.maximum(np.diff(running, axis=0, prepend=0), 1), round(sizes[-1]))
    excess = int(whole.sum()) - round(sizes.sum())
    for _ in range(abs(excess)):
        whole[whole.argmax()] -= np.sign(excess)
    *cells, isolated = whole.astype(int).tolist()
    return nsgkit.NSG(cells, isolated)
