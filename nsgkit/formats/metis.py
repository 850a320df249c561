"""METIS and Chaco: a line of counts, then each vertex's neighbours on a line of its own."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats.building import build, integers
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.arrays import one_mode_parts
from nsgkit.reading.intake import quoted
from nsgkit.support.errors import FormatError, TooLargeError

_Lines = Iterator[tuple[int, str]]

_SAMPLED_ARCS = 10_000  # The rows with the first of these are checked against all later rows.
_CONVINCING_EDGES = 5  # An edge list would not name so many from both ends by chance.
_HEADER_FIELDS = 4  # Vertices, edges, and perhaps flags and the number of each vertex's weights.
_N_FLAGS = 3  # For sizes of vertices, weights of vertices, and weights of edges.


class _Header(NamedTuple):
    line: int
    n_vertices: int
    n_edges: int
    skipped: int  # The fields before a vertex's neighbours.
    stride: int  # The fields for each neighbour.


def matches(source: Source) -> bool:
    """Tell METIS from an edge list, which would hardly name each edge from both of its ends.

    The first rows are checked against later ones, which in a bipartite graph lie half way down.
    """
    lines = _without_comments(enumerate(source.peek_lines(), 1))
    expected = defaultdict[int, set[int]](set)  # For each vertex, the sampled ones that list it.
    sampled = 0  # The last of the sampled vertices.
    n_arcs = 0
    n_mirrored = 0
    try:
        header = _header(source, lines)
        for vertex, (_, row, _) in enumerate(_rows(source, header, lines), 1):
            earlier = {other for other in row if other <= sampled}
            if earlier != expected.pop(vertex, set()):  # Only the last row may be cut short.
                return n_mirrored >= _CONVINCING_EDGES and next(lines, None) is None
            n_mirrored += len(earlier)
            if n_arcs < _SAMPLED_ARCS:
                sampled = vertex
                for other in row:
                    expected[other].add(vertex)
                expected.pop(vertex, None)
            elif n_mirrored >= _CONVINCING_EDGES:
                return True
            n_arcs += len(row)
    except (FormatError, TooLargeError):
        return False
    is_whole = n_arcs == 2 * header.n_edges and max(expected, default=0) <= sampled
    return n_mirrored >= (1 if is_whole else _CONVINCING_EDGES)


def read(source: Source) -> Iterator[Graph]:
    """Yield the graph of a file. A blank line is a vertex without neighbours."""
    lines = _without_comments(source.lines())
    header = _header(source, lines)
    line = header.line
    heads = array("i")
    degrees = array("i")
    weights = array("d")
    for line, neighbours, fields in _rows(source, header, lines):
        try:
            weights.extend(map(float, fields))
        except ValueError:
            raise source.error(line, "an edge's weight is not a number.") from None
        heads.extend(neighbours)
        degrees.append(len(neighbours))
    pairs = np.column_stack([np.repeat(np.arange(len(degrees)), degrees), np.asarray(heads) - 1])
    _check_counts(source, header, line, pairs, len(degrees))
    values = np.asarray(weights) if header.stride > 1 else None
    yield build(source, *one_mode_parts(source, pairs, values, range(1, header.n_vertices + 1)))


def _check_counts(
    source: Source, header: _Header, line: int, pairs: NDArray[Any], n_rows: int
) -> None:
    """Check the number of arcs. Editors drop the blank lines of the last vertices."""
    n = header.n_vertices
    m = header.n_edges
    n_loops = np.count_nonzero(pairs[:, 0] == pairs[:, 1])
    counts = [2 * m, 2 * m - n_loops, 2 * m + n_loops]
    if n_rows == n:
        counts.append(m)  # Some tools count both directions.
    if len(pairs) not in counts:
        found = f"{n_rows:,} vertices list {len(pairs):,} neighbours"
        cause = "it is truncated" if n_rows < n else "it is damaged, or not METIS"
        raise source.error(line, f"{found}, but {n:,} should list {2 * m:,}, so {cause}.")


def _without_comments(lines: Iterable[tuple[int, str]]) -> _Lines:
    return (line for line in lines if not line[1].lstrip().startswith(("%", "#")))


def _header(source: Source, lines: _Lines) -> _Header:
    line, text = next((line for line in lines if line[1].strip()), (1, ""))
    fields = text.split()
    flags = (fields[2] if len(fields) > 2 else "").zfill(_N_FLAGS)
    are_flags = len(flags) == _N_FLAGS and set(flags) <= {"0", "1"}
    if not (2 <= len(fields) <= _HEADER_FIELDS and are_flags):
        cause = f"expected METIS's counts of vertices and edges, not {quoted(text)}."
        raise source.error(line, cause)
    n, m, _, n_weights = integers(source, line, [*fields, "0", "0"][:_HEADER_FIELDS])
    source.check_vertices(line, n)
    has_size, has_weights, has_edge_weights = (flag == "1" for flag in flags)
    skipped = 1 if has_size else 0
    if has_weights:
        skipped += max(n_weights, 1)
    return _Header(line, n, m, skipped, stride=2 if has_edge_weights else 1)


def _rows(
    source: Source, header: _Header, lines: _Lines
) -> Iterator[tuple[int, list[int], list[str]]]:
    """Yield each vertex's line, neighbours and edge weights."""
    n = header.n_vertices
    for index, (line, text) in enumerate(lines):
        fields = text.split()[header.skipped :]
        if index >= n:
            if text.strip():
                raise source.error(line, f"there are more lines than the {n:,} vertices.")
            continue
        if len(fields) % header.stride:
            raise source.error(line, "a neighbour has no edge weight.")
        neighbours = integers(source, line, fields[:: header.stride])
        if neighbours and not 1 <= min(neighbours) <= max(neighbours) <= n:
            raise source.error(line, f"vertices are numbered from 1 to {n:,}: {quoted(text)}.")
        yield line, neighbours, fields[1::2] if header.stride > 1 else []
