"""Sums over an NSG's whole spectrum as integrals of its polynomial p, with no eigenvalues."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, jit
from nsgkit.kernels.lanes import WIDTH, absolute, any_set, fill, load, total
from nsgkit_builtin.indices.closed_form import register_shared
from nsgkit_builtin.indices.spectral.polynomial import largest_root, log_trace, repeated_eigenvalues

_Floats = NDArray[np.float64]
_Complex = tuple[Any, Any]  # Lanes of real parts, and of imaginary parts.

_LARGE = 1e100  # Past this a polynomial is scaled down, so that its square is a float.
_CONTOUR = 2 * WIDTH  # The nodes above the real line. Those below are their conjugates.
_LONGEST_STEP = 1 / 3  # Of the energy's rule, which then errs by about 1e-13.
_FACTORS = 11  # Of the elliptic function's product. Later ones round to 1.

register_shared()


def estrada_kernel(logarithm: bool) -> nsgkit.IndexKernel:
    """Return a kernel that finds the Estrada index or its logarithm in O(r), from one eigenvalue.

    It is Cauchy's integral of exp(z) p'(z) / p(z) round the roots. On the parabola of Trefethen,
    Weideman and Schmelzer, placed at the largest root, the midpoint rule errs by 2.85^-nodes.
    """
    angle = (np.arange(_CONTOUR) + 0.5) * math.pi / _CONTOUR
    z = 2 * _CONTOUR * (0.1309 - 0.1194 * angle**2 + 0.25j * angle)
    weights = 2 * np.exp(z) * (0.25j - 0.2388 * angle)
    nodes = np.stack([z.real, z.imag, weights.real, weights.imag])
    return nsgkit.IndexKernel(_estrada, np.append(nodes, logarithm))


@jit
def _estrada(nsg: Any, nodes: _Floats, work: _Floats) -> float:
    top = largest_root(nsg)
    integral = fill(0.0)
    for first in range(0, _CONTOUR if len(nsg.cells) else 0, WIDTH):
        x = load(nodes, first) + top, load(nodes, _CONTOUR + first)
        weight = load(nodes, 2 * _CONTOUR + first), load(nodes, 3 * _CONTOUR + first)
        (real, imaginary), slope = _complex_characteristic(nsg.cells, x)
        _, term = _times(_times(weight, slope), (real, 0.0 - imaginary))
        integral = integral + term / (real * real + imaginary * imaginary)
    logarithm: float = log_trace(nsg, top, total(integral))
    wants_logarithm = nodes[-1] > 0
    return logarithm if wants_logarithm else float(np.exp(logarithm))


@inline
def _complex_characteristic(cells: _Floats, x: _Complex) -> tuple[_Complex, _Complex]:
    """Return p and p' at eight complex points, up to a factor at each."""
    zero = fill(0.0), fill(0.0)
    one = fill(1.0), fill(0.0)
    product = _times(x, (x[0] + 1.0, x[1]))
    rate = 2.0 * x[0] + 1.0, 2.0 * x[1]
    p0, d0 = one, zero
    p1, d1 = (x[0] + cells[0], x[1]), one
    for cell in range(1, len(cells)):
        size = cells[np.uint64(cell)]
        p2 = _minus(_by(size, p1), _times(product, p0))
        d2 = _minus(_by(size, d1), _plus(_times(product, d0), _times(rate, p0)))
        p0, d0 = p1, d1
        p1, d1 = p2, d2
        if any_set(fill(_LARGE) < absolute(p1[0])):
            scale = 1.0 / (absolute(p1[0]) + absolute(p1[1]))
            p0, d0 = _by(scale, p0), _by(scale, d0)
            p1, d1 = _by(scale, p1), _by(scale, d1)
    return p1, d1


@inline
def _plus(a: _Complex, b: _Complex) -> _Complex:
    return a[0] + b[0], a[1] + b[1]


@inline
def _minus(a: _Complex, b: _Complex) -> _Complex:
    return a[0] - b[0], a[1] - b[1]


@inline
def _times(a: _Complex, b: _Complex) -> _Complex:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


@inline
def _by(scale: Any, a: _Complex) -> _Complex:
    return scale * a[0], scale * a[1]


def energy_kernel(n_vertices: int) -> nsgkit.IndexKernel:
    """Return a kernel that finds the energy in O(r log n), with no eigenvalue.

    It is Coulson's integral, |u| = (2 / pi) times that of u^2 / (u^2 + y^2) over y > 0, for
    u = root + 1/2. These lie between 1/2 and n in size, so Zolotarev's substitution of an elliptic
    function for y makes the midpoint rule err by only exp(-pi^2 / step). Here it is a product.
    """
    span = math.log(8 * n_vertices)
    count = WIDTH * math.ceil(span / _LONGEST_STEP / WIDTH)
    z = (np.arange(count) + 0.5) * span / count
    power = np.arange(1, _FACTORS + 1)[:, None]
    rising = np.exp(2 * (z - power * span))
    falling = np.exp(-2 * (z + power * span))
    signs = (-1.0) ** power
    y = 0.5 * np.sinh(z) * (((1 - rising) * (1 - falling)) ** signs).prod(axis=0)
    growth = 1 / np.tanh(z) + 2 * (signs * (1 / (1 - falling) - 1 / (1 - rising))).sum(axis=0)
    weights = 2 / math.pi * span / count * y * growth
    return nsgkit.IndexKernel(_energy, np.stack([y * y, weights * y * y / (y * y + 0.25)]))


@jit
def _energy(nsg: Any, nodes: _Floats, work: _Floats) -> float:
    """At x = iy - 1/2, -x (x + 1) is the real t = y^2 + 1/4, so p is p1 + iy p0 for two reals.

    They come from the recurrence run from the last cell, in which every term is positive. Beside
    each p of k cells runs e = k p - 2 t dp/dt, and these give the sum of (u^2 - 1/4) / (u^2 + y^2).
    """
    cells = nsg.cells
    if not len(cells):
        return 0.0
    count = len(nodes) // 2
    integral = fill(0.0)
    for first in range(0, count, WIDTH):
        square = load(nodes, first)
        t = square + 0.25
        p0 = e0 = e1 = fill(0.0)
        p1 = fill(1.0)
        for cell in range(len(cells) - 1, -1, -1):
            size = cells[np.uint64(cell)] - (0.0 if cell else 0.5)
            p2 = size * p1 + t * p0
            e2 = size * e1 + (size * p1 + t * e0)
            p0, e0 = p1, e1
            p1, e1 = p2, e2
            if any_set(fill(_LARGE) < p1):
                scale = 1.0 / p1
                p0, e0 = p0 * scale, e0 * scale
                p1, e1 = fill(1.0), e1 * scale
        above = p1 * e1 + p0 * (square * e0 - 0.25 * p0)
        integral = integral + load(nodes, count + first) * above / (p1 * p1 + square * p0 * p0)
    _, minus_ones = repeated_eigenvalues(nsg)
    return float(total(integral) + len(cells) / 2 + minus_ones)
