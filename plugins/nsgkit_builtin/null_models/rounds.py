"""A round of trades, in which each vertex of a side trades with the one some distance on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.kernels import inline
from nsgkit_builtin.null_models.random_bits import random_below


class Round(NamedTuple):
    """The vertices that trade, and how far apart.

    Attributes:
        first: The side's first vertex.
        size: How many of its vertices take part.
        least: The shortest distance.
        choices: How many distances, from that one upwards, the round draws its own from.
    """

    first: int
    size: int
    least: int
    choices: int


# Kernels get the rounds as the rows of an array, with these columns.
FIRST, SIZE, LEAST, CHOICES = range(len(Round._fields))


@inline
def draw_distance(rounds: NDArray[np.int64], number: int, counter: Any) -> Any:
    """Return the distance at which one of the rounds trades this time."""
    return rounds[number, LEAST] + np.int64(random_below(counter, rounds[number, CHOICES]))
