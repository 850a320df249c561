"""Pajek networks, and the projects that hold several."""

import re
from array import array
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats.building import build, integers, unescaped
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.arrays import array_parts
from nsgkit.reading.edges.attributes import number
from nsgkit.reading.edges.simple import two_sides
from nsgkit.reading.intake import quoted
from nsgkit.reading.rows.cells import typed_ids

_Lines = Iterator[tuple[int, str]]

# Any comments and a few lines of title, then a heading. Below a title it must be *Vertices.
START: re.Pattern[str] = re.compile(
    r"(?>\s*+[#%].*+)*+\s*+\*\s*(?:vertices|network|partition|vector|permutation|cluster)\b"
    r"|(?:(?>\s*+[#%].*+)*+\s*+\S.*+){1,20}?(?>\s*+[#%].*+)*+\s*+\*\s*vertices[ \t]+\d",
    re.IGNORECASE,
)

_NUMBERS = re.compile(r"[-+.\d\s]+").fullmatch
_FIELD = re.compile(r'"((?>[^"\\]|\\"(?=.*")|\\)*+)"|(\S+)')
_RELATION = re.compile(r"\d+\s*:\s*")
_NOT_NETWORKS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_PAIRS = ("arcs", "edges")
_LISTS = ("arcslist", "edgeslist")
_MAX_DIGITS = 18


def read(source: Source) -> Iterator[Graph]:
    """Yield each network of a file."""
    network = None
    title = ""
    is_other_kind = False  # Whether the next *Vertices line belongs to a partition or the like.
    for line, heading, body in _sections(source):
        keyword, *arguments = heading[1:].split() or [""]
        keyword = keyword.lower()
        if network and keyword in ("network", "vertices", *_NOT_NETWORKS):
            yield network.finish()
            network = None
        if keyword == "network":
            title = unescaped(" ".join(arguments).strip('"'))
            is_other_kind = False
        elif keyword in _NOT_NETWORKS:
            title = ""
            _, first_row = next(body, (0, ""))
            is_other_kind = not _NUMBERS(first_row)  # It may have its values at once.
        elif keyword == "vertices" and is_other_kind:
            is_other_kind = False
        elif keyword == "vertices":
            network = _Network(source, line, arguments, title)
            network.add_vertices(body)
        elif keyword in (*_PAIRS, *_LISTS, "matrix"):
            if network is None:
                raise source.error(line, f"{quoted(heading)} comes before its *Vertices line.")
            network.add_edges(keyword, line, body)
        elif network and keyword not in ("description", "end"):
            raise source.error(line, f"{quoted(heading)} is not a section of a Pajek network.")
    if network:
        yield network.finish()


def _sections(source: Source) -> Iterator[tuple[int, str, _Lines]]:
    """Yield the line and the text of each heading, and the lines below it."""
    has_start = START.match(source.head())
    heading = (0, "")

    def latest_heading(line: tuple[int, str]) -> tuple[int, str]:
        nonlocal heading
        heading = line if line[1][0] == "*" else heading
        return heading

    for (start, text), lines in groupby(source.content(("%", "#")), latest_heading):
        line, first = next(lines)
        if start:
            yield start, text, lines  # noqa: B031 (only its first line is used up)
        elif has_start:
            source.tally.remark(f"took {quoted(first)} for a title")
        else:
            raise source.error(line, f"expected *Vertices, not {quoted(first)}.")


class _Network:
    def __init__(self, source: Source, line: int, sizes: list[str], title: str) -> None:
        if not sizes:
            raise source.error(line, "*Vertices needs the number of vertices.")
        is_two_mode = len(sizes) > 1 and sizes[1].isdecimal()
        counts = integers(source, line, sizes[:2] if is_two_mode else sizes[:1])
        self._n = counts[0]
        self._first_mode = counts[1] if is_two_mode else 0
        source.check_vertices(line, self._n)
        self._source = source
        self._line = line  # The last of the vertices' lines.
        self._title = title
        self._labels: dict[str, str] = {}
        self._positions: dict[str, int] = {}  # Of the vertices that edges may call by name.
        self._numbers: range | None = range(1, self._n + 1)  # None if the ids are not numbers.
        self._ends = array("i")
        self._weights = array("d")
        self._arcs = bytearray()
        self._matrices: list[NDArray[np.int64]] = []
        self._has_edge_section = False
        self._has_weights = False

    def add_vertices(self, lines: _Lines) -> None:
        for line, text in lines:
            self._line = line
            vertex, *rest = _fields(text)
            vertex = vertex.lstrip("0") or "0"
            if vertex in self._labels:
                raise self._source.error(line, f"the vertex {quoted(vertex)} is listed twice.")
            if len(self._labels) == self._n:
                cause = f"the vertex {quoted(vertex)} is one more than {self._n:,}."
                raise self._source.error(line, cause)
            self._labels[vertex] = rest[0] if rest else vertex
        self._settle_ids()

    def _settle_ids(self) -> None:
        """Decide whether the vertices count from 1 or from 0, or have ids of their own."""
        if "0" in self._labels:
            self._numbers = range(self._n)
        if any(self._numbered(vertex) is None for vertex in self._labels):
            if len(self._labels) < self._n:
                raise self._source.error(
                    self._line, f"vertices are numbered from 1 to {self._n:,}."
                )
            self._numbers = None
            self._positions = {vertex: index for index, vertex in enumerate(self._labels)}
        if len(set(self._labels.values())) == len(self._labels):  # Edges may use the labels.
            named = {label: self._position(0, vertex) for vertex, label in self._labels.items()}
            self._positions |= {k: v for k, v in named.items() if not k.isdecimal()}

    def add_edges(self, keyword: str, line: int, lines: _Lines) -> None:
        self._has_edge_section = True
        if keyword == "matrix":
            self._add_matrix(line, lines)
            return
        for line, text in lines:
            relation = _RELATION.match(text)
            tail, *heads = _fields(text[relation.end() :] if relation else text) or [""]
            weight = None
            if keyword in _PAIRS:
                if not heads:
                    raise self._source.error(line, f"an edge needs two ends, not {quoted(text)}.")
                weight = number(heads[1].replace(",", ".")) if len(heads) > 1 else None
                if weight is not None:
                    self._has_weights = True
                del heads[1:]
            start = self._position(line, tail)
            for head in heads:
                self._ends.extend((start, self._position(line, head)))
                self._weights.append(1 if weight is None else weight)
                self._arcs.append(keyword.startswith("arcs"))

    def finish(self) -> Graph:
        if not self._has_edge_section and 0 < len(self._labels) < self._n:
            raise self._source.error(
                self._line, "the file ends among the vertices, so it is truncated."
            )
        ids = typed_ids(list(self._labels)) if self._numbers is None else self._numbers
        labels = None
        if any(vertex != label for vertex, label in self._labels.items()):
            labels = [self._labels.get(str(vertex), vertex) for vertex in ids]
        pairs = np.asarray(self._ends).reshape(-1, 2)
        arcs = np.asarray(self._arcs)
        if self._has_weights or self._matrices or not len(pairs):
            kept = self._source.kept(self._weights)
            pairs = pairs[kept]
            arcs = arcs[kept]
        self._source.tally.count(directions=int(np.count_nonzero(arcs)))
        n_second = self._n - self._first_mode
        sides = two_sides(self._first_mode, n_second) if 0 < n_second < self._n else None
        pairs = np.concatenate([pairs, *self._matrices])
        return build(self._source, pairs, ids, labels, self._title, sides)

    def _add_matrix(self, line: int, lines: _Lines) -> None:
        n_rows = self._first_mode or self._n
        n_columns = self._n - self._first_mode
        entries = array("d")
        for line, text in lines:
            try:
                entries.extend(map(float, text.split()))
            except ValueError:
                raise self._source.error(line, f"expected numbers, not {quoted(text)}.") from None
        if len(entries) != n_rows * n_columns:
            cause = f"the matrix has {len(entries):,} entries, not {n_rows:,} by {n_columns:,}."
            raise self._source.error(line, cause)
        matrix = np.asarray(entries).reshape(n_rows, n_columns)
        parts = array_parts(self._source, matrix, two_mode=bool(self._first_mode))
        self._matrices.append(parts.pairs)

    def _numbered(self, vertex: str) -> int | None:
        if self._numbers is None or not vertex.isdecimal() or len(vertex) > _MAX_DIGITS:
            return None
        return int(vertex) - self._numbers.start if int(vertex) in self._numbers else None

    def _position(self, line: int, vertex: str) -> int:
        position = self._positions.get(vertex)
        if position is None:  # Old files mark a line's kind with a minus sign.
            position = self._numbered(vertex.removeprefix("-"))
        if position is None:
            cause = f"{quoted(vertex)} is not one of the {self._n:,} vertices."
            raise self._source.error(line, cause)
        return position


def _fields(text: str) -> list[str]:
    if '"' not in text and "&" not in text:
        return text.split()
    return [unescaped(word or inside) for inside, word in _FIELD.findall(text)]
