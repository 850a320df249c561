"""Diagonalising a long banded matrix without storing its eigenvectors.

LAPACK returns the eigenvectors whole or not at all, and cannot be interrupted.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline, jit

_Floats = NDArray[np.float64]

_SLICE_SECONDS = 0.2  # How long Ctrl-C may have to wait.
_MOST_SWEEPS = 60  # Two or three isolate an eigenvalue.
_TINY = 1e-150  # The square of anything smaller may underflow.


def diagonalise(band: _Floats, values: _Floats, rows: _Floats) -> Iterator[None]:
    """With T = S diag(values) S', set `values`, and overwrite `rows` with S' rows.

    `band[k, d]` joins k to k + d. It yields after each slice of the work.
    """
    size = len(band)
    width = band.shape[1] - 1
    stride = math.ceil(size * _SLICE_SECONDS / diagonalising_seconds(size, width))
    slices = [(start, min(start + stride, size)) for start in range(0, size, stride)]
    band = np.pad(band, [(0, 0), (0, 1)])  # Room for a bulge.
    for start, stop in slices:
        _narrow(band, rows, start, stop)
        yield
    values[:] = band[:, 0]
    couplings = band[:, 1].copy()
    negligible = np.finfo(float).eps * abs(band).max()
    for start, stop in slices:
        _isolate(values, couplings, rows, start, stop, negligible)
        yield


def diagonalising_seconds(size: float, width: int) -> float:
    """Predict the time of `diagonalise`, with rows twice as long as the band is wide."""
    return 1e-9 * (25 + 2.5 * width) * size * size


@inline
def _rotated(upper: float, lower: float, cosine: float, sine: float) -> tuple[float, float]:
    return cosine * upper - sine * lower, cosine * lower + sine * upper


@inline
def _rotate_rows(rows: _Floats, k: int, cosine: float, sine: float) -> None:
    upper = rows[k]
    lower = rows[k + 1]
    for j in range(len(upper)):
        upper[j], lower[j] = _rotated(upper[j], lower[j], cosine, sine)


@jit
def _narrow(band: _Floats, rows: _Floats, start: int, stop: int) -> None:
    """Make these columns tridiagonal. Removing an entry makes a bulge one width further on."""
    width = band.shape[1] - 2
    for first in range(start, stop):
        for depth in range(width, 1, -1):
            column = first
            k = first + depth - 1
            while k + 1 < len(band) and abs(band[column, k + 1 - column]) > _TINY:
                _remove(band, rows, column, k)
                column = k
                k += width


@inline
def _remove(band: _Floats, rows: _Floats, column: int, k: int) -> None:
    """Rotate k and k + 1, so that k + 1 is not joined to `column`."""
    kept = band[column, k - column]
    removed = band[column, k + 1 - column]
    length = math.sqrt(kept * kept + removed * removed)
    cosine = kept / length
    sine = -removed / length
    band[column, k - column] = length
    band[column, k + 1 - column] = 0.0

    for before in range(column + 1, k):
        depth = k - before
        band[before, depth], band[before, depth + 1] = _rotated(
            band[before, depth], band[before, depth + 1], cosine, sine
        )
    transfer = sine * (band[k, 0] - band[k + 1, 0]) + 2 * cosine * band[k, 1]
    band[k, 0] -= sine * transfer
    band[k + 1, 0] += sine * transfer
    band[k, 1] = cosine * transfer - band[k, 1]
    for depth in range(1, band.shape[1] - 1):
        band[k, depth + 1], band[k + 1, depth] = _rotated(
            band[k, depth + 1], band[k + 1, depth], cosine, sine
        )
    _rotate_rows(rows, k, cosine, sine)


@jit
def _isolate(
    diagonal: _Floats,
    couplings: _Floats,
    rows: _Floats,
    start: int,
    stop: int,
    negligible: float,
) -> None:
    """Split off the entries from `start` to `stop` by QL sweeps with Wilkinson's shift."""
    for first in range(start, stop):
        for _ in range(_MOST_SWEEPS):
            last = first
            while last + 1 < len(diagonal) and abs(couplings[last]) > negligible:
                last += 1
            if last == first:
                break
            half_gap = (diagonal[first + 1] - diagonal[first]) / 2
            square = couplings[first] ** 2
            root = math.copysign(math.sqrt(half_gap**2 + square), half_gap)
            shift = diagonal[first] - square / (half_gap + root)
            _sweep(diagonal, couplings, rows, first, last, shift)


@jit
def _sweep(
    diagonal: _Floats,
    couplings: _Floats,
    rows: _Floats,
    first: int,
    last: int,
    shift: float,
) -> None:
    """Chase a bulge from `last` up to `first`. Each rotation folds it into the pivot."""
    pivot = diagonal[last] - shift
    cosine = sine = 1.0
    for k in range(last - 1, first - 1, -1):
        bulge = sine * couplings[k]
        coupling = cosine * couplings[k]
        length = math.sqrt(pivot * pivot + bulge * bulge)
        if length > _TINY:
            cosine = pivot / length
            sine = bulge / length
        else:
            cosine = 1.0
            sine = 0.0
        if k + 1 < last:
            couplings[k + 1] = length
        transfer = sine * (diagonal[k] - diagonal[k + 1]) + 2 * cosine * coupling
        diagonal[k] -= sine * transfer
        diagonal[k + 1] += sine * transfer
        pivot = cosine * transfer - coupling
        _rotate_rows(rows, k, cosine, sine)
    couplings[first] = pivot
