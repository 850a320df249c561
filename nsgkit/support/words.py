"""Counts and lists in words."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Write a count with its noun. The plural is regular unless it is given.

    >>> counted(1, "edge"), counted(1200, "edge"), counted(0, "vertex", "vertices")
    ('1 edge', '1,200 edges', '0 vertices')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def vertices(count: int) -> str:
    """Write a count of vertices."""
    return counted(count, "vertex", "vertices")


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """Write one or more things as a sentence would.

    >>> listed(["a"]), listed(["a", "b", "c"], "or")
    ('a', 'a, b or c')
    """
    *others, last = items
    return f"{', '.join(others)} {conjunction} {last}" if others else last
