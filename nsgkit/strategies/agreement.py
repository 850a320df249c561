"""Comparing a closed form with its definition, at a cost that every search can afford."""

import math

# No two cells or degrees are alike, so a formula that confuses any two of them is found out.
TINY_CELLS = (4, 1, 2, 3)

_TOLERANCE = 1e-4  # Wide enough for a definition that iterates to an answer.


def agree(first: float, second: float, scale: float = _TOLERANCE) -> bool:
    """Tell whether two numbers differ by no more than rounding, for their size or for `scale`."""
    if isinstance(first, int) and isinstance(second, int):
        return first == second
    try:
        are_close = math.isclose(first, second, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE * scale)
    except OverflowError:  # An integer that no float can hold.
        return math.inf in (abs(first), abs(second))
    return are_close or (math.isnan(first) and math.isnan(second))
