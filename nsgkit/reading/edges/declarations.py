"""What an edge list says about itself: the comments of KONECT and SNAP, and a row of counts."""

import re

import numpy as np

from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.coded import Edges
from nsgkit.reading.rows.cells import is_plain_integer
from nsgkit.reading.rows.table import Table

OUR_HEADER = "# source target"  # Under it, every row is an edge and every word a name.

_KONECT = re.compile(r"(?m)^%\s*(sym|asym|bip)\b *(\w*(?:pos|signed|(?<!un)weighted))?").search
_KONECT_SIZES = re.compile(r"(?m)^%\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})$").search
_SNAP_SIZES = re.compile(r"(?m)^#\s*Nodes:\s*\d+,?\s+Edges:\s*(\d{1,18})").search
_DIRECTED = re.compile(r"(?m)^(%\s*asym|#\s*Directed)\b").search
_FEWEST_COUNTED_EDGES = 5  # In a shorter list, a first row may count the others by chance.


class Preamble:
    """The comments above the first row of a table.

    Attributes:
        is_ours: Whether they start as those of an edge list that nsgkit wrote.
        is_konect: Whether they are KONECT's.
        is_weighted: Whether KONECT says that the third column holds weights.
    """

    def __init__(self, comments: list[str], header: bool | None) -> None:
        self.is_ours = bool(comments) and comments[0].lower() == OUR_HEADER and not header
        self._text = "" if self.is_ours else "\n".join(comments)
        konect = _KONECT(self._text)
        self.is_konect = konect is not None
        self.is_weighted = bool(konect and konect[2])
        self._is_bipartite = konect is not None and konect[1] == "bip"
        self._sizes = _KONECT_SIZES(self._text) if konect else None

    def apply(self, source: Source, edges: Edges) -> None:
        """Follow the comments: count directions, check the count of edges, and add vertices."""
        n_edges = len(edges.ends)
        if _DIRECTED(self._text):
            source.tally.count(directions=n_edges)
        sizes = self._sizes or _SNAP_SIZES(self._text)
        if sizes and n_edges < int(sizes[1]):
            found = f"found {n_edges:,} of {int(sizes[1]):,} declared edges"
            source.tally.remark(f"{found} (truncated?)")
        if not self.is_konect:
            return
        if source.two_mode is None:
            source.two_mode = self._is_bipartite
        if n_edges and edges.ends.min() >= 0:
            self._number_as_konect(source, edges)

    def _number_as_konect(self, source: Source, edges: Edges) -> None:
        """Put a second side, which KONECT numbers on its own, after the first."""
        ends = edges.ends
        n_first = 0
        if self._is_bipartite:
            n_first = max(int(self._sizes[2]) if self._sizes else 0, int(ends[:, 0].max()))
            ends[:, 1] += n_first if ends[:, 1].min() > 0 else n_first + 1
            source.tally.remark(f"numbered the second side of a bipartite graph from {n_first + 1}")
        if not self._sizes or (source.two_mode and not self._is_bipartite):
            return
        n_vertices = n_first + int(self._sizes[3])
        if ends.min() > 0 and ends.max() <= n_vertices:
            source.check_vertices(None, n_vertices)
            edges.alone = np.split(np.arange(1, n_vertices + 1), [n_first])


def apply_size_row(source: Source, table: Table, edges: Edges) -> None:
    """Recognise a first row `n m` or `n n m` that counts the vertices and the edges."""
    if len(edges.ends) <= 1 or not all(map(is_plain_integer, table.rows[0])):
        return
    *orders, size = map(int, table.rows[0])
    rest = edges.ends[1:]
    if size != len(rest) or set(orders) != {edges.ends[0, 0]} or rest.min() < 0:
        return
    first = 1 if rest.min() > 0 else 0
    stop = first + orders[0]
    if rest.max() >= stop:
        return
    line = table.lines[0]
    if len(orders) == 1 and table.width == 2 and size < max(stop, _FEWEST_COUNTED_EDGES):
        source.tally.remark(f"took line {line} for an edge (if it holds counts: --header)")
        return
    source.check_vertices(line, orders[0])
    source.tally.remark(f"took line {line} for counts of vertices and edges (if not: --no-header)")
    source.decisions.options.pop("header", None)
    edges.keep(slice(1, None))
    if not source.two_mode:
        edges.alone[0] = np.arange(first, stop)
