"""Comparing sets of vertices by sums of random tags, which wrap round at 64 bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def tags(count: int) -> NDArray[np.int64]:
    """Return numbers so random that two sums of them are equal only if their terms are."""
    return np.random.default_rng(0).integers(2**63, size=count)


def whole(matrix: Any) -> Any:
    """Return a sparse matrix with integer entries, which shares the other's structure."""
    return type(matrix)((matrix.data.astype(np.int64), matrix.indices, matrix.indptr), matrix.shape)
