"""The end of every reading: a simple graph as plain arrays and names."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.intake import Intake, Parts, quoted
from nsgkit.runtime import require_memory
from nsgkit.support.errors import TooLargeError

_MAX_INDEX = np.iinfo(np.int32).max


class SimpleGraph(NamedTuple):
    """All that a `Graph` is built from. The fields are that class's attributes."""

    offsets: NDArray[np.int32]
    neighbours: NDArray[np.int32]
    ids: Sequence[Hashable]
    labels: Sequence[Hashable]
    name: str
    sides: NDArray[np.int8] | None = None


def simplified(intake: Intake, parts: Parts, compiled: bool = False) -> SimpleGraph:
    """Merge the repeated edges that an input states, remove its loops, and count both.

    With `compiled`, kernels do that in less time and memory, which repays loading them if the
    edges are millions.
    """
    if compiled:
        from nsgkit.reading.edges.assembly import scattered_rows

        offsets, neighbours = scattered_rows(parts.pairs, len(parts.ids))
    else:
        check_size(len(parts.ids), len(parts.pairs))
        offsets, neighbours = sorted_rows(parts.pairs, len(parts.ids))
    sides = _sides(intake, parts)
    intake.tally.count_merged(parts.pairs, len(neighbours) // 2)
    ids = immutable(parts.ids)
    labels = ids if parts.labels is None else immutable(parts.labels)
    return SimpleGraph(offsets, neighbours, ids, labels, parts.name, sides)


def check_size(n_vertices: int, n_pairs: int) -> None:
    """Refuse a graph that `sorted_rows` could not build."""
    if max(n_vertices, 2 * n_pairs) >= _MAX_INDEX:
        raise TooLargeError("A graph holds fewer than 2^31 vertices and 2^30 edges.")
    require_memory(
        24.0 * n_vertices + 48.0 * n_pairs,
        f"A graph of {n_vertices:,} vertices and {n_pairs:,} edges",
        "Use a part of it, or a larger machine.",
    )


def sorted_rows(
    pairs: NDArray[np.signedinteger[Any]], n_vertices: int
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Return the offsets and the neighbours of the simple graph of some pairs.

    Each arc is packed into one integer, so that a single sort orders the rows and shows repeats.
    """
    loops = pairs[:, 0] == pairs[:, 1]
    if loops.any():
        pairs = pairs[~loops]
    arcs = pairs.astype(np.int64, order="C")
    arcs <<= 32
    arcs |= pairs[:, ::-1]
    arcs = arcs.ravel()
    arcs.sort()
    first = np.ones(len(arcs), dtype=bool)
    np.not_equal(arcs[1:], arcs[:-1], out=first[1:])
    arcs = arcs[first]
    offsets = np.searchsorted(arcs, np.arange(n_vertices + 1, dtype=np.int64) << 32)
    return offsets.astype(np.int32), arcs.astype(np.int32)


def immutable(names: Sequence[Hashable]) -> Sequence[Hashable]:
    """Return names as a tuple, or as the range that they are."""
    return names if isinstance(names, range) else tuple(names)


def two_sides(n_first: int, n_second: int) -> NDArray[np.int8]:
    """Return the sides of vertices that come one side after the other."""
    return np.repeat(np.array([0, 1], dtype=np.int8), [n_first, n_second])


def edge_within_a_side(pairs: NDArray[Any], sides: NDArray[Any]) -> list[int] | None:
    """Return the first pair, loops aside, whose ends are on one side."""
    within = (sides[pairs[:, 0]] == sides[pairs[:, 1]]) & (pairs[:, 0] != pairs[:, 1])
    return pairs[within.argmax()].tolist() if within.any() else None


def _sides(intake: Intake, parts: Parts) -> NDArray[np.int8] | None:
    """Return the sides that the input states, unless an edge or the user belies them."""
    if parts.sides is None or intake.two_mode is False:
        return None
    sides = np.array(parts.sides, dtype=np.int8)
    edge = edge_within_a_side(parts.pairs, sides)
    if edge is None:
        return sides
    ends = " and ".join(quoted((parts.labels or parts.ids)[end]) for end in edge)
    if intake.two_mode:
        raise intake.error(None, f"it is not two-mode: an edge joins {ends}, on one side.")
    intake.tally.remark(f"took it for one-mode, as an edge joins {ends}, on one side")
    return None
