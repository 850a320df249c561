"""Closed forms that rest on p, the characteristic polynomial of an NSG's quotient matrix.

Cell by cell, p_0 = 1, p_1 = a_1 + x and p_i = a_i p_(i-1) - x (x + 1) p_(i-2). Its roots are the
eigenvalues, apart from a 0 or a -1 for each vertex beyond the first of its cell.
"""

from typing import Any

import numpy as np

import nsgkit
from nsgkit_builtin.indices.closed_form import shared

_LARGE = 1e50  # Past this a float is scaled down, so that a few more products cannot overflow.
# Laguerre's method converges cubically, so a step this small leaves no error in a float,
_LAST_FLOAT_STEP = 1e-6
_LAST_DECIMAL_STEP = 1e-22  # and this one none in 60 digits.
_NEWTON_STEPS = 3  # From a float's digits to 60.


@shared
def characteristic(cells: Any, x: Any) -> tuple[Any, Any, Any]:
    """Return p, p' and p'' / 2 at x, up to one factor. There must be some cells.

    Each p has its d = p' and its c = p'' / 2 beside it. Those ending in 1 are the latest.
    """
    product = x * (x + 1)
    rate = 2 * x + 1
    p0, d0, c0 = 1, 0, 0
    p1, d1, c1 = cells[0] + x, 1, 0
    for cell in range(1, len(cells)):
        p2 = cells[cell] * p1 - product * p0
        d2 = cells[cell] * d1 - (product * d0 + rate * p0)
        c2 = cells[cell] * c1 - (product * c0 + rate * d0 + p0)
        p0, d0, c0 = p1, d1, c1
        p1, d1, c1 = p2, d2, c2
        if isinstance(x, float) and abs(p2) > _LARGE:
            p0, d0, c0 = p0 / p2, d0 / p2, c0 / p2
            p1, d1, c1 = 1, d1 / p2, c1 / p2
    return p1, d1, c1


@shared
def repeated_eigenvalues(nsg: nsgkit.NSG) -> tuple[int, int]:
    """Count the 0s and the -1s that are not roots of p."""
    cells = nsg.cells
    minus_ones = 0
    for clique in range(1, len(cells), 2):
        minus_ones += cells[clique] - 1
    return nsg.n_vertices - len(cells) - minus_ones, minus_ones


@shared
def largest_root(nsg: nsgkit.NSG) -> Any:
    """Descend by Laguerre's method from Hong's bound. The roots are real, so it cannot pass one."""
    cells = nsg.cells
    degree = len(cells)
    if not degree:
        return 0.0
    joined = nsg.n_vertices - nsg.isolated
    x = (2 * nsg.n_edges - joined + 1) ** 0.5
    last_step = _LAST_FLOAT_STEP if isinstance(x, float) else _LAST_DECIMAL_STEP
    while True:
        value, slope, half_curvature = characteristic(cells, x)
        newton = value / slope
        spread = (degree - 1) * (degree - 1 - 2 * degree * newton * (half_curvature / slope))
        step = degree * newton / (1 + abs(spread) ** 0.5)
        x -= step
        if not step > last_step * x / degree:
            return x


def precise_roots(nsg: Any) -> list[Any]:
    """Return the roots in the decimals of `nsg`. Each Newton step doubles their digits."""
    found = []
    for guess in nsgkit.NSG(map(int, nsg.cells), 1).quotient_spectrum().tolist():
        x = 0 * nsg.n_vertices + guess  # The guess, as one of those decimals.
        for _ in range(_NEWTON_STEPS):
            value, slope, _ = characteristic(nsg.cells, x)
            x -= value / slope
        found.append(x)
    return found


@shared
def log_trace(nsg: nsgkit.NSG, top: Any, of_roots: Any) -> Any:
    """Return the logarithm of the sum of exp(eigenvalue), given that of exp(root - top)."""
    zeros, minus_ones = repeated_eigenvalues(nsg)
    return top + np.log(of_roots + zeros * np.exp(-top) + minus_ones * np.exp(-1 - top))
