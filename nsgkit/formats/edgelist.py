"""Tables of text, and above all edge lists: SNAP, KONECT, and CSV or TSV from anywhere."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from unicodedata import normalize

import numpy as np

from nsgkit.formats import adjacency
from nsgkit.formats.building import build, is_plain_integer
from nsgkit.formats.source import Source
from nsgkit.formats.tables.rows import EdgeRows
from nsgkit.formats.tables.sample import OUR_HEADER, take_sample
from nsgkit.formats.tables.vertices import GAPS
from nsgkit.graphs.graph import Graph
from nsgkit.intake.rules import quoted
from nsgkit.intake.tabular.cells import TOTALS, Column, is_word
from nsgkit.intake.tabular.edges import Edges, weight_column
from nsgkit.intake.tabular.readings import choose
from nsgkit.intake.tabular.table import Table, TableOptions

_KONECT = re.compile(r"(?m)^%\s*(sym|asym|bip)\b *(\w*(?:pos|signed|(?<!un)weighted))?").search
_KONECT_SIZES = re.compile(r"(?m)^%\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})$").search
_SNAP_SIZES = re.compile(r"(?m)^#\s*Nodes:\s*\d+,?\s+Edges:\s*(\d{1,18})").search
_DIRECTED = re.compile(r"(?m)^(%\s*asym|#\s*Directed)\b").search
_MAX_TYPED = 10_000  # No one types the names of more vertices.


def read(source: Source, options: TableOptions, format: str) -> Iterator[Graph]:
    """Yield the graph of an `edgelist` or an `adjacency` matrix. Any other format means either."""
    dialect, table, comments = take_sample(source, options)
    konect, is_literal = _KONECT(comments), comments == OUR_HEADER
    stated = TableOptions((1, 2)) if (konect or is_literal) and not options.columns else options
    if not (options.columns or konect) and format != "adjacency":
        _refuse_uneven_rows(source, table, dialect.delimiter)
    _, ends, n_labels = choose(source, table, stated, format)
    if ends is None:
        yield adjacency.read(source, dialect, table, n_labels)
        return
    key = rf"'{re.escape(str(source.weight or 'weight'))}': ?(?:np\.\w+\()?"  # As networkx has it.
    has_key = any(re.search(key, ",".join(row[2:9])) for row in table.rows)
    is_third = has_key or (konect and konect[2] and not source.weight)
    weight = 2 if is_third and source.weight is not False else weight_column(source, table, ends)
    rows = EdgeRows(source, dialect, (*ends, weight, 2**31 if options.columns else table.width))
    rows.vertices.watched.update(table.names)
    edges = rows.read(_unwrapped(source, key) if has_key else source.blocks(), table.lines[0])
    named, names = rows.vertices.named, dict(enumerate(table.names))
    if len(header := [named[names[end]] for end in ends if names.get(end) in named]) == 2:
        kept = (edges.ends != header).any(axis=1)  # Joining files leaves their headers as rows.
        if not np.isin(edges.ends[kept], header).any():
            edges.keep(kept)
            source.tally.remark("skipped the header where it is repeated")
    for word, code in rows.vertices.bare.items():
        marked = edges.ends == code
        is_name = word and (is_literal or _is_name(word, marked, edges.ends, table, ends))
        edges.ends[marked] = rows.vertices.code(word if is_name else "", is_name=True)
        meaning = "the name of a vertex" if is_name else "a missing end (if not: quote it)"
        source.tally.remark(word and f"took {quoted(word)} for {meaning}")
    for name in sorted(name for name in TOTALS if name in named):
        edges.drop_totals(source, name, named[name])
    if "" in named:
        edges.drop_gaps(source, named[""])
    _apply_comments(source, comments, edges)
    is_certain = bool(table.names or konect or is_literal) or options.header is not None
    if not is_certain and len(edges.ends) > 1 and all(map(is_plain_integer, table.rows[0])):
        _apply_size_row(source, table, edges)
    parts = edges.parts(source, table, rows.vertices.positions)
    if rows.compiled:
        from nsgkit.formats.tables.assembly import assembled
    graph = assembled(source, parts) if rows.compiled else build(source, *parts)
    if graph.sides is None and (isinstance(graph.ids[0], str) or table.rows[:1] == [["0", "1"]]):
        _remark_on_names(source, graph, is_certain)
    yield graph


def _refuse_uneven_rows(source: Source, table: Table, delimiter: str) -> None:
    """Refuse rows that may be lists of neighbours, or hold names that were split at blanks."""
    first, second = table.columns[:2]
    widths = {len(row) for row in table.rows if all(map(str.isdecimal, row))} - {1}
    words = {sum(is_word(x) and x[0] != "{" for x in row[:9]) for row in table.rows if row[1:]}
    is_wordy = delimiter == " " and first.has_words and max(words | {0}) > max(len(table.names), 2)
    is_apart = first.kinds.keys().isdisjoint(second.kinds) and not table.quotes
    is_split = len(words) > 1 or (is_apart and (words != {3} or second.echoes(first)))
    if (len(widths) > 2 and not table.names) or (is_wordy and (is_split or table.names)):
        cause = "its rows may list a vertex's neighbours (--format adjlist, sif or metis), or hold"
        cause += " names with blanks (quote them, or set --delimiter). If not, set --columns."
        raise source.error(None, cause)


def _unwrapped(source: Source, key: str) -> Iterator[tuple[int, str]]:
    """Yield the text, with a weight in the place of its dictionary wherever it may count."""
    for line, text in source.blocks():
        counts = source.min_weight is not None or re.search(rf"{key}-?0\.?0*[,)}}]", text)
        yield line, re.sub(rf"\{{.*?{key}([^,)}}]+).*", r"\1", text) if counts else text


def _is_name(word: str, marked: Any, codes: Any, table: Table, ends: tuple[int, int]) -> bool:
    """Tell whether a word such as `NA`, at the `marked` ends, is a vertex and not a gap."""
    tails, heads = (Column(table.rows, end).cells for end in ends)
    if table.quotes or ((names := {*tails, *heads} - GAPS) and not any(map(is_word, names))):
        return False
    are_codes = 5 * sum(bool(re.fullmatch("[A-Z]{2}", name)) for name in names) >= len(names)
    # nsgkit writes two columns, and all the rows of one target together.
    is_ours = ",".join(table.names).lower() in ("", "source,target") and table.width == 2
    is_ours = is_ours and len([*groupby(heads)]) == len({*heads})
    linked = np.isin(codes[marked[:, ::-1]], codes[~marked[:, 1]])  # A filler's partners are not.
    is_used = marked[:, 1].all() or marked[:, 0].any() or 2 * linked.sum() >= len(linked)
    return (word == "NA" and are_codes) or bool(is_used and (is_ours or word in ("None", "null")))


def _apply_comments(source: Source, comments: str, edges: Edges) -> None:
    """Follow what KONECT and SNAP declare."""
    ends, kind = edges.ends, _KONECT(comments)
    source.tally.count(directions=len(ends) * bool(_DIRECTED(comments)))
    konect = _KONECT_SIZES(comments) if kind else None
    if (sizes := konect or _SNAP_SIZES(comments)) and len(ends) < int(sizes[1]):
        source.tally.remark(f"found {len(ends):,} of {int(sizes[1]):,} declared edges (truncated?)")
    is_bip = bool(kind and kind[1] == "bip")
    source.two_mode = is_bip if kind and source.two_mode is None else source.two_mode
    if not kind or not len(ends) or ends.min() < 0:
        return
    left, right = (int(konect[2]) * is_bip, int(konect[3])) if konect else (0, 0)
    if is_bip:  # Each side is numbered on its own.
        left, base = max(left, int(ends[:, 0].max())), int(ends[:, 1].min() > 0)
        ends[:, 1] += left + 1 - base
        source.tally.remark(f"numbered the second side of a bipartite graph from {left + 1}")
    if konect and ends.min() > 0 and ends.max() <= left + right and (is_bip or not source.two_mode):
        source.check_vertices(None, left + right)
        edges.alone = np.split(np.arange(1, left + right + 1), [left])


def _apply_size_row(source: Source, table: Table, edges: Edges) -> None:
    """Recognise a first row `n m` or `n n m` that counts the vertices and the edges."""
    line, (*orders, size), rest = table.lines[0], map(int, table.rows[0]), edges.ends[1:]
    stop = max(orders, default=0) + int(rest.min() > 0)
    if size != len(rest) or {*orders} != {edges.ends[0, 0]} or rest.min() < 0 or rest.max() >= stop:
        return
    if len(orders) == 1 and table.width == 2 and size < max(stop, 5):
        source.tally.remark(f"took line {line} for an edge (if it holds counts: --header)")
        return
    source.check_vertices(line, orders[0])
    source.tally.remark(f"took line {line} for counts of vertices and edges (if not: --no-header)")
    edges.keep(slice(1, None))
    edges.alone[0] = np.arange(stop - orders[0], 0 if source.two_mode else stop)


def _remark_on_names(source: Source, graph: Graph, is_certain: bool) -> None:
    """Point out vertices that may not be meant as such."""
    names, first = list(map(str, graph.ids[:_MAX_TYPED])), dict[str, str]()
    if not is_certain and graph.n_edges > 1 and graph.degrees[:2].tolist() == [1, 1]:
        source.tally.remark(f"took {quoted(' '.join(names[:2]))} for an edge (if not: --header)")
    if 0 < 2 * len(odd := [name for name in names if not is_plain_integer(name)]) < len(names):
        source.tally.remark(f"took {quoted(odd[0])} for the name of a vertex")
    for name in names if len(names) < _MAX_TYPED else ():  # Two that differ by a slip in typing.
        if first.setdefault(key := normalize("NFKC", name).casefold().rstrip("."), name) != name:
            source.tally.remark(f"kept {quoted(first[key])} and {quoted(name)} as two vertices")
            break
