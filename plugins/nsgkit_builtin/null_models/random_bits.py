"""SplitMix64, a generator whose state is one counter, which a kernel keeps in a register."""

from typing import Any

import numpy as np

from nsgkit.kernels import inline

STRIDE = np.uint64(0x9E3779B97F4A7C15)
"""What to add to the counter before each draw."""

_FIRST_MIXER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIXER = np.uint64(0x94D049BB133111EB)


@inline
def random_bits(counter: Any) -> Any:
    """Return 64 random bits."""
    bits = (counter ^ (counter >> np.uint64(30))) * _FIRST_MIXER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIXER
    return bits ^ (bits >> np.uint64(31))


@inline
def random_below(counter: Any, bound: Any) -> Any:
    """Return an unsigned number below `bound`, which is at most 2^32."""
    fraction = random_bits(counter) >> np.uint64(32)  # In units of 2^-32.
    return (fraction * np.uint64(bound)) >> np.uint64(32)
