"""Arrays that start on a cache line, so that a kernel's lanes do not straddle two."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_ENTRIES_IN_A_LINE = 8  # Of 64 bits each.


def aligned_zeros(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """Return so many zeros, from an address that is a multiple of eight entries."""
    room = np.zeros(size + _ENTRIES_IN_A_LINE, dtype)
    start = -room.ctypes.data // room.itemsize % _ENTRIES_IN_A_LINE
    return room[start : start + size]
