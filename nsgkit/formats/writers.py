"""The text of each format that can be written, and how long it will be."""

import operator
import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats.detection import detect
from nsgkit.formats.graph6 import BIAS, BITS_PER_CHARACTER
from nsgkit.formats.outgoing import Names, Outgoing
from nsgkit.graphs.graph import from_rows, node_keys
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.declarations import OUR_HEADER
from nsgkit.reading.edges.vertices import GAPS, whole_numbers
from nsgkit.reading.intake import quoted
from nsgkit.reading.options import TableOptions
from nsgkit.reading.rows.cells import is_number
from nsgkit.reading.rows.dialect import Dialect, value
from nsgkit.reading.rows.table import SAMPLED_ROWS
from nsgkit.reading.tables import read_table
from nsgkit.support.errors import FormatError, NSGKitError
from nsgkit.support.spreadsheets import guarded, unguarded

_CHECKED_LINES = SAMPLED_ROWS + 1  # A reader judges by no more, and sees that more follow.
# What needs quotes, besides the delimiter: what opens a group or draws a rule, and blanks.
_BREAKS_PLAIN = re.compile(r"""\s|^["'{]|^\((?![^()]*\)$)|^[-=|:+]+$""").search
_BREAKS_CSV = re.compile(r'["\n]|^\s|\s$|^[-=|:+\s]+$').search
_NOT_IN_TABLES = re.compile("[\0\r\x1a\ufeff\ud800-\udfff]")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {character: f"&#{ord(character)};" for character in "\t\n\r\ufeff"}
)

_GRAPHML_START = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="label" for="node" attr.name="label" attr.type="string"/>
{}  <graph edgedefault="undirected">
"""
_GRAPHML_SIDES = '  <key id="bipartite" for="node" attr.name="bipartite" attr.type="int"/>\n'
_GRAPHML_EDGE = '    <edge source="', '" target="', '"/>\n'
_GRAPHML_END = "  </graph>\n</graphml>\n"


class Text(NamedTuple):
    """A file that is ready to be written.

    Attributes:
        pieces: Its text, made as it is asked for.
        size: About how many bytes that is.
        loss: What the format cannot hold, if anything.
    """

    pieces: Iterator[str]
    size: float
    loss: str = ""


def edge_list(out: Outgoing, delimiter: str) -> Text:
    """Write an edge on each row, and then the isolated vertices. A space makes a plain list."""
    if not out.graph.n_vertices:
        raise FormatError("An edge list cannot hold a graph without vertices. Use GraphML.")
    is_plain = delimiter == " "
    dialect = Dialect(delimiter)
    keys = node_keys(out.ids, out.labels)
    names = Names(keys, lambda key: _field(key, dialect))
    fields = [] if isinstance(keys, range) else names.at(range(len(keys)))
    read_back = list(map(value, fields))
    _require_distinct(keys, whole_numbers(read_back) or read_back, "An edge list")
    if is_plain:  # igraph knows no comments, so there is one only where nothing else will do.
        header = "" if _reads_back(out, names, "", fields) else f"{OUR_HEADER}\n"
        if header and not _reads_back(out, names, header, fields):
            names = Names(keys, lambda key: _field(key, dialect, quote=True))
            fields = names.at(range(len(keys)))
        lone = "# isolated vertex: {}\n", "# isolated target: {}\n"
    else:
        # A row that equals the header would be taken for a repeat of it.
        header = f"{'Source' if 'source' in read_back else 'source'}{delimiter}target\n"
        lone = f"{{}}{delimiter}\n", f"{delimiter}{{}}\n"
    pieces = chain(
        [header],
        out.edge_lines(names, "", delimiter, "\n"),
        (lone[out.side(vertex)].format(names[vertex]) for vertex in out.isolated()),
    )
    has_comments = is_plain and (header or out.isolated())
    has_quotes = is_plain and any(x[0] == '"' or "#" in x for x in fields)
    losses = {
        "labels repeat, so the edge list has ids and no labels": keys is not out.labels,
        "the sides are its two columns, which two_mode (--two-mode) reads": out.sides is not None,
        "it needs comments, which igraph cannot read": has_comments,
        "it has names that networkx and igraph cannot read": has_quotes,
    }
    size = (2 * out.graph.n_edges + len(out.isolated())) * (names.mean_length + 1)
    return Text(pieces, size, ", and ".join(loss for loss, holds in losses.items() if holds))


def _reads_back(out: Outgoing, names: Names, header: str, fields: list[str]) -> bool:
    """Tell whether the start of a plain list is taken for the edges that it is."""
    pieces = (piece.split("\n")[:-1] for piece in out.edge_lines(names, "", " ", "\n"))
    lines = list(islice(chain.from_iterable(pieces), _CHECKED_LINES))
    is_partial = len(lines) < out.graph.n_edges + len(out.isolated())
    if is_partial and not header and not GAPS.isdisjoint(fields):
        return False
    source = Source("", iter([header + "\n".join(lines) + "\n"]))
    try:
        if not lines or detect(source, TableOptions()) != "csv":
            return not lines
        graph = from_rows(*read_table(source, TableOptions()))
    except NSGKitError:
        return False
    written = {value(field) for line in lines for field in Dialect(" ").split(line) or ()}
    ids = whole_numbers(list(written)) or written
    return graph.n_edges == len(lines) and set(ids) == set(graph.ids)


def graphml(out: Outgoing) -> Text:
    """Write GraphML, which keeps the vertices' ids, labels, sides and order."""
    names = Names(out.ids, _xml)
    if not isinstance(out.ids, range):
        _require_distinct(out.ids, list(map(str, out.ids)), "GraphML")
    labels = None if out.labels is out.ids else Names(out.labels, _xml)

    def node(vertex: int) -> str:
        data = f'<data key="label">{labels[vertex]}</data>' if labels else ""
        if out.sides is not None:
            data += f'<data key="bipartite">{out.side(vertex)}</data>'
        return f'    <node id="{names[vertex]}"' + (f">{data}</node>\n" if data else "/>\n")

    pieces = chain(
        [_GRAPHML_START.format("" if out.sides is None else _GRAPHML_SIDES)],
        map(node, range(out.graph.n_vertices)),
        out.edge_lines(names, *_GRAPHML_EDGE),
        [_GRAPHML_END],
    )
    per_edge = len("".join(_GRAPHML_EDGE)) + 2 * names.mean_length
    per_node = len('    <node id=""/>\n') + names.mean_length
    if labels:
        per_node += len('<data key="label"></data></node>') + labels.mean_length
    return Text(pieces, out.graph.n_edges * per_edge + out.graph.n_vertices * per_node)


def graph6(out: Outgoing) -> Text:
    """Write graph6, which keeps the vertices' order and nothing else about them."""
    n = out.graph.n_vertices
    is_numbered = out.labels == range(n) or all(map(operator.eq, out.labels, range(n)))
    lost = "no ids or labels" if out.sides is None else "no ids, labels or sides"
    is_whole = is_numbered and out.sides is None
    loss = "" if is_whole else f"graph6 holds {lost}, only the order of the vertices"
    return Text(_graph6_pieces(out), n * (n - 1) / 12, loss)


def _graph6_pieces(out: Outgoing) -> Iterator[str]:
    n = out.graph.n_vertices
    yield _graph6_order(n)
    columns = out.earlier_neighbours()
    vertex, neighbours = next(columns, (n, ()))
    left_over = np.empty(0, dtype=np.uint8)
    for column in range(1, n):
        bits = np.concatenate([left_over, np.zeros(column, dtype=np.uint8)])
        if column == vertex:
            own = bits[len(left_over) :]
            is_full = len(neighbours) == column  # Then a slice is much faster.
            own[slice(None) if is_full else neighbours] = 1
            vertex, neighbours = next(columns, (n, ()))
        whole, left_over = np.split(bits, [len(bits) - len(bits) % BITS_PER_CHARACTER])
        yield _characters(whole)
    yield _characters(np.pad(left_over, (0, -len(left_over) % BITS_PER_CHARACTER))) + "\n"


def _graph6_order(n: int) -> str:
    """Spell a number of vertices in one digit, or three after `~`, or six after `~~`."""
    base = 2**BITS_PER_CHARACTER
    tilde = base - 1  # No first digit is this, which is `~`.
    if n < tilde:
        return chr(BIAS + n)
    n_escapes = 1 if n < tilde * base**2 else 2
    digits = [n // base**place % base for place in reversed(range(3 * n_escapes))]
    return "~" * n_escapes + "".join(chr(BIAS + digit) for digit in digits)


def _characters(bits: NDArray[np.uint8]) -> str:
    in_high_bits = np.packbits(bits.reshape(-1, BITS_PER_CHARACTER), axis=1)
    return ((in_high_bits >> 2) + np.uint8(BIAS)).tobytes().decode()


def _field(key: Hashable, dialect: Dialect, quote: bool = False) -> str:
    """Spell a name so that it reads back, in quotes only if it needs them or `quote` is set."""
    name = str(key)
    is_plain = dialect.delimiter == " "
    is_word = name.isascii() and name.isalnum() and name not in GAPS
    if isinstance(key, int | np.integer) or (is_word and not quote):
        return name
    # The reader takes guards away, so a name that looks guarded needs them in any format.
    is_safe = (is_plain or is_number(name)) and unguarded(name) == name
    field = name if is_safe else guarded(name)
    meant = unicodedata.normalize("NFC", name)
    if quote or _needs_quotes(field, dialect) or value(field) != meant:
        field = '"' + field.replace('"', '""') + '"'
    is_lost = name in ("", "{}") or _NOT_IN_TABLES.search(name) or (is_plain and "\n" in name)
    if is_lost or value(field) != meant:
        raise FormatError(f"An edge list cannot hold the name {quoted(name)}. Use GraphML.")
    return field


def _needs_quotes(field: str, dialect: Dialect) -> bool:
    if dialect.delimiter in field or dialect.is_comment(field):
        return True
    if dialect.delimiter == " ":
        return bool(_BREAKS_PLAIN(field))
    return bool(_BREAKS_CSV(field)) or field in GAPS


def _xml(key: Hashable) -> str:
    if _NOT_IN_XML.search(str(key)):
        raise FormatError(f"XML cannot hold a character of the name {quoted(key)}. Rename it.")
    return str(key).translate(_XML_ESCAPES)


def _require_distinct(keys: Sequence[Hashable], read_back: Sequence[Hashable], what: str) -> None:
    first: dict[Hashable, int] = {}
    for position, name in enumerate(read_back):
        if first.setdefault(name, position) != position:
            both = f"{keys[first[name]]!r} and {keys[position]!r}"
            raise FormatError(f"{what} cannot tell the vertices {both} apart. Rename one.")
