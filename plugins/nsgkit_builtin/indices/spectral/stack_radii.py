"""The spectral radii of many graphs in one call, as a null model needs them.

On graphs as small as ecological webs, `graph_radius` would spend most of its time in Python and on
other eigenvalues. This Lanczos iteration keeps no basis, since it wants one value and no vector.
"""

import math

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, jit
from nsgkit_builtin.indices.spectral.radius import graph_radius

_Rows = NDArray[np.int32]
_Reals = NDArray[np.float64]

_MOST_STEPS = 300  # A graph that needs more is left to `graph_radius`.
_LOOK_EVERY = 4  # Steps. On a small graph, a look costs more than a step.
_VANISHING = 1e-6  # A vector this short may be the last, so it gets a look at once.
_ROUNDING = 1e-15
_RESIDUAL = 1e-10  # The error is at most this and, but for a near tie, about its square.


def stack_radii(offsets: _Rows, neighbours: _Rows) -> _Reals:
    """Return the spectral radius of each graph in a stack."""
    radii = _lanczos(offsets, neighbours)
    for k in np.flatnonzero(np.isnan(radii)):
        tails = np.repeat(np.arange(offsets.shape[1] - 1), np.diff(offsets[k]))
        radii[k] = graph_radius(nsgkit.Graph.from_edges(np.column_stack([tails, neighbours[k]])))
    return radii


@jit
def _lanczos(offsets: _Rows, neighbours: _Rows) -> _Reals:
    """Start from all ones, which no component's Perron vector misses. A stall leaves nan."""
    radii = np.zeros(len(offsets))
    if not neighbours.shape[1]:
        return radii
    n = offsets.shape[1] - 1
    current = np.zeros(n)
    other = np.zeros(n)
    diagonal = np.zeros(_MOST_STEPS)
    couplings = np.zeros(_MOST_STEPS + 1)  # Entry k joins k - 1 to k.
    for k in range(len(offsets)):
        radii[k] = np.nan
        current[:] = 1 / math.sqrt(n)
        other[:] = 0.0
        for step in range(_MOST_STEPS):
            entry, length = _step(offsets[k], neighbours[k], current, other, couplings[step])
            diagonal[step] = entry
            couplings[step + 1] = length
            if (step + 1) % _LOOK_EVERY == 0 or length < _VANISHING:
                top = _top_value(diagonal[: step + 1], couplings)
                if length * _last_entry(diagonal[: step + 1], couplings, top) <= _RESIDUAL * top:
                    radii[k] = top
                    break
            for v in range(n):
                previous = current[v]
                current[v] = other[v] / length
                other[v] = previous
    return radii


@inline
def _step(
    offsets: _Rows, neighbours: _Rows, current: _Reals, other: _Reals, coupling: float
) -> tuple[float, float]:
    """Turn `other` from the previous vector into the next. Return the diagonal and its length."""
    entry = 0.0
    for v in range(len(current)):
        image = -coupling * other[v]
        for arc in range(np.uint32(offsets[v]), np.uint32(offsets[v + 1])):
            image += current[np.uint32(neighbours[arc])]
        other[v] = image
        entry += image * current[v]
    square = 0.0
    for v in range(len(current)):
        other[v] -= entry * current[v]
        square += other[v] * other[v]
    return entry, math.sqrt(square)


@inline
def _top_value(diagonal: _Reals, couplings: _Reals) -> float:
    """Return a tridiagonal's largest eigenvalue: Newton's method falls to it from a bound."""
    top = 0.0
    for i in range(len(diagonal)):
        top = max(top, diagonal[i] + couplings[i] + couplings[i + 1])
    fall = math.inf
    while fall > _ROUNDING * top:
        inverse = slope = log_slope = 0.0
        for i in range(len(diagonal)):
            pivot = top - diagonal[i] - couplings[i] ** 2 * inverse
            if pivot <= 0:  # Rounding has taken it to the eigenvalue.
                return top
            slope = 1 + slope * (couplings[i] * inverse) ** 2
            inverse = 1 / pivot
            log_slope += slope * inverse
        fall = 1 / log_slope
        top -= fall
    return top


@inline
def _last_entry(diagonal: _Reals, couplings: _Reals, top: float) -> float:
    """Return that of the top unit eigenvector. It grows from there, so this way is stable."""
    entry = square = 1.0
    later = 0.0
    for i in range(len(diagonal) - 1, 0, -1):
        earlier = ((top - diagonal[i]) * entry - couplings[i + 1] * later) / couplings[i]
        later = entry
        entry = earlier
        square += entry * entry
    return 1 / math.sqrt(square)
