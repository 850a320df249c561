"""A few weighted sums that stand for many of the network's columns.

They are wanted only times ratio^j for column j, with a ratio from 0 to 1. Each such power is
nearly a fixed combination of the powers at a few *nodes* x. By Müntz's least squares, the error is
about the product of |j - x| / (j + x) over the nodes.
"""

import numpy as np
from numpy.typing import NDArray

from nsgkit.runtime import serial_blas

_Floats = NDArray[np.float64]


def condensed(columns: list[_Floats], first: int, error: float) -> dict[int, _Floats]:
    """Return a sum for each node, in order, to stand for the columns from `first` on."""
    numbers = np.arange(first, len(columns))
    nodes = _nodes(numbers, error)
    with serial_blas():
        sums = _weights(numbers, nodes).T @ np.array(columns[first:])
    return dict(zip(nodes.tolist(), sums, strict=True))


def _nodes(numbers: NDArray[np.int64], error: float) -> NDArray[np.int64]:
    """Put a node where the error is worst, until it is small enough everywhere."""
    nodes = []
    errors = np.ones(len(numbers))
    while errors.max() > error:
        node = numbers[errors.argmax()]
        nodes.append(node)
        errors *= np.abs(numbers - node) / (numbers + node)
    return np.sort(nodes)


def _weights(numbers: NDArray[np.int64], nodes: NDArray[np.int64]) -> _Floats:
    """Return a row for each number j, with the coefficient of each node's power in ratio^j."""
    weights = np.ones((len(numbers), len(nodes)))
    for node in nodes:
        others = nodes != node
        weights[:, others] *= (numbers[:, None] - node) / (nodes[others] - node)
        weights *= (nodes + node) / (numbers[:, None] + node)
    return weights
