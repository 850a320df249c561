"""DIMACS graphs (colouring, clique, flow and shortest path), and PACE's variant of them."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from nsgkit.formats.building import build, integers
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.attributes import number
from nsgkit.reading.edges.simple import two_sides
from nsgkit.reading.intake import quoted
from nsgkit.support.words import counted

START: re.Pattern[str] = re.compile(r"(?:\s*+[c%#].*+)*+\s*+p[ \t]+[A-Za-z]+[ \t]+\d+[ \t]+\d+")

_ABOUT_VERTICES = ("n", "v", "d", "x")
_OF_COSTS = ("sp", "asn")  # An arc that costs 0 is an arc.


def read(source: Source) -> Iterator[Graph]:
    """Yield the graph of a file."""
    lines = source.content(("c", "%", "#"))
    line, text = next(lines, (1, ""))
    problem = text.split()
    if len(problem) < 4 or problem[0] != "p" or problem[1].endswith(("cnf", "sat")):
        raise source.error(line, f"expected a line such as 'p edge 5 4', not {quoted(text)}.")
    if problem[1] in ("hs", "htd"):
        raise source.error(line, "this is a hypergraph. List its edges as pairs.")
    n, m = integers(source, line, problem[2:4])
    n_first, n_ordered = n, 0
    if is_two_mode := problem[1] == "ocr" and len(problem) > 4:
        n, m = n + m, integers(source, line, problem[4:5])[0]
        n_ordered = n if len(problem) > 5 else 0  # With a cutwidth comes an order of the vertices.
    source.check_vertices(line, n)
    ends, weights, arcs, has_weights = array("i"), array("d"), bytearray(), False
    column = 3 if problem[1] == "min" else 2  # A flow's capacity follows its lower bound.
    for line, text in lines:
        fields = text.split()
        kind = "e" if fields[0].isdecimal() else fields.pop(0)
        if kind in _ABOUT_VERTICES or (len(fields) == 1 and (n_ordered := n_ordered - 1) >= 0):
            continue
        if kind not in ("e", "a") or len(fields) < 2:
            raise source.error(line, f"expected an edge such as 'e 1 2', not {quoted(text)}.")
        tail, head = integers(source, line, fields[:2])
        if not (0 < tail <= n and 0 < head <= n):
            raise source.error(line, f"vertices are numbered from 1 to {n:,}: {quoted(text)}.")
        weight = number(fields[column]) if len(fields) > column else None
        has_weights |= weight is not None
        ends.extend((tail - 1, head - 1))
        weights.append(1 if weight is None else weight)
        arcs.append(kind == "a")
    found = len(arcs)
    if found < m != 2 * found:  # Some files count each edge twice, and list it once.
        raise source.error(line, f"there are {found:,} edges, not {m:,}, so it is truncated.")
    if found != m:
        source.tally.remark(f"found {counted(found, 'edge')} where {m:,} are declared")
    kept = np.ones(found, dtype=bool)
    if problem[1] in _OF_COSTS and not source.is_weighing and source.weight is not False:
        source.tally.count(weights=found * has_weights)
    elif has_weights or not found:
        kept = source.kept(weights)
    source.tally.count(directions=int(np.count_nonzero(np.asarray(arcs)[kept])))
    sides = two_sides(n_first, n - n_first) if is_two_mode else None
    yield build(source, np.asarray(ends).reshape(-1, 2)[kept], range(1, n + 1), sides=sides)
