"""DIMACS graphs (colouring, clique, flow and shortest path), and PACE's variant of them."""

import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats.building import build, integers
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.attributes import number
from nsgkit.reading.edges.simple import two_sides
from nsgkit.reading.intake import quoted
from nsgkit.reading.rows.table import cell_at
from nsgkit.support.words import counted

START: re.Pattern[str] = re.compile(r"(?>\s*+[c%#].*+)*+\s*+p[ \t]+[A-Za-z]+[ \t]+\d+[ \t]+\d+")

_ABOUT_VERTICES = ("n", "v", "d", "x")
_OF_COSTS = ("sp", "asn")  # An arc that costs 0 is an arc.
_OF_HYPERGRAPHS = ("hs", "htd")


class _Problem(NamedTuple):
    """What a line such as `p edge 5 4` declares."""

    kind: str
    n_vertices: int
    n_edges: int
    n_first: int | None = None  # The vertices on the first side, if there are two.
    n_ordered: int = 0  # The lines that each hold one vertex of an order.


def read(source: Source) -> Iterator[Graph]:
    """Yield the graph of a file."""
    lines = source.content(("c", "%", "#"))
    line, text = next(lines, (1, ""))
    problem = _problem(source, line, text)
    source.check_vertices(line, problem.n_vertices)
    edges = _Edges(source, problem)
    for line, text in lines:
        edges.add_line(line, text)
    edges.check_count(line)
    n = problem.n_vertices
    sides = None if problem.n_first is None else two_sides(problem.n_first, n - problem.n_first)
    yield build(source, edges.kept_pairs(), range(1, n + 1), sides=sides)


def _problem(source: Source, line: int, text: str) -> _Problem:
    fields = text.split()
    kind = cell_at(fields, 1)
    sizes = fields[2:]
    if cell_at(fields, 0) != "p" or len(sizes) < 2 or kind.endswith(("cnf", "sat")):
        raise source.error(line, f"expected a line such as 'p edge 5 4', not {quoted(text)}.")
    if kind in _OF_HYPERGRAPHS:
        raise source.error(line, "this is a hypergraph. List its edges as pairs.")
    if kind != "ocr" or len(sizes) == 2:
        n_vertices, n_edges = integers(source, line, sizes[:2])
        return _Problem(kind, n_vertices, n_edges)
    n_first, n_second, n_edges = integers(source, line, sizes[:3])
    n_vertices = n_first + n_second
    has_cutwidth = bool(sizes[3:])  # With that comes an order of the vertices.
    return _Problem(kind, n_vertices, n_edges, n_first, n_vertices if has_cutwidth else 0)


class _Edges:
    """Collects the lines below the problem line."""

    def __init__(self, source: Source, problem: _Problem) -> None:
        self._source = source
        self._problem = problem
        self._n_ordered_left = problem.n_ordered
        # A flow's capacity follows its lower bound.
        self._weight_column = 3 if problem.kind == "min" else 2
        self._ends = array("i")
        self._weights = array("d")
        self._is_arc = bytearray()
        self._has_weights = False

    def add_line(self, line: int, text: str) -> None:
        source = self._source
        fields = text.split()
        kind = "e" if fields[0].isdecimal() else fields.pop(0)
        if kind in _ABOUT_VERTICES:
            return
        if len(fields) == 1 and self._n_ordered_left > 0:
            self._n_ordered_left -= 1
            return
        if kind not in ("e", "a") or len(fields) < 2:
            raise source.error(line, f"expected an edge such as 'e 1 2', not {quoted(text)}.")
        tail, head = integers(source, line, fields[:2])
        n = self._problem.n_vertices
        if not (0 < tail <= n and 0 < head <= n):
            raise source.error(line, f"vertices are numbered from 1 to {n:,}: {quoted(text)}.")
        weight = number(fields[self._weight_column]) if len(fields) > self._weight_column else None
        if weight is not None:
            self._has_weights = True
        self._ends.extend((tail - 1, head - 1))
        self._weights.append(1 if weight is None else weight)
        self._is_arc.append(kind == "a")

    def check_count(self, last_line: int) -> None:
        found = len(self._is_arc)
        declared = self._problem.n_edges
        if found < declared != 2 * found:  # Some files count each edge twice, and list it once.
            cause = f"there are {found:,} edges, not {declared:,}, so it is truncated."
            raise self._source.error(last_line, cause)
        if found != declared:
            remark = f"found {counted(found, 'edge')} where {declared:,} are declared"
            self._source.tally.remark(remark)

    def kept_pairs(self) -> NDArray[np.int32]:
        """Return the edges that their weights keep, and count what is dropped."""
        source = self._source
        found = len(self._is_arc)
        kept = np.ones(found, dtype=bool)
        if (
            self._problem.kind in _OF_COSTS
            and not source.is_weighing
            and source.weight is not False
        ):
            source.tally.count(weights=found if self._has_weights else 0)
        elif self._has_weights or not found:
            kept = source.kept(self._weights)
        source.tally.count(directions=int(np.count_nonzero(np.asarray(self._is_arc)[kept])))
        return np.asarray(self._ends).reshape(-1, 2)[kept]
