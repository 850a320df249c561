"""Reading graphs from files."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from nsgkit.formats import (
    adjlist,
    arrays,
    dimacs,
    edgelist,
    gexf,
    gml,
    graph6,
    graphml,
    matrix_market,
    metis,
    molecules,
    node_link,
    pajek,
)
from nsgkit.formats.decoding import check_encoding
from nsgkit.formats.detection import detect
from nsgkit.formats.source import Source, SourceLike, open_source
from nsgkit.graphs.graph import Graph, assembled, from_rows
from nsgkit.intake.objects import is_instance
from nsgkit.intake.rules import Intake
from nsgkit.intake.tabular.frames import frame_parts
from nsgkit.intake.tabular.table import TableOptions
from nsgkit.options import check_integer
from nsgkit.support.errors import ConfigError, unknown_name

_READERS: dict[str, Callable[[Source], Iterator[Graph]]] = {
    "dimacs": dimacs.read,
    "gexf": gexf.read,
    "gml": gml.read,
    "graph6": graph6.read,
    "graphml": graphml.read,
    "json": node_link.read,
    "metis": metis.read,
    "mol": molecules.read_sdf,
    "mtx": matrix_market.read,
    "pajek": pajek.read,
    "sdf": molecules.read_sdf,
    "smiles": molecules.read_smiles,
    "sparse6": graph6.read,
}
_TABLE_READERS = dict.fromkeys(["adjacency", "csv", "edgelist", "tsv"], edgelist.read)
_TABLE_READERS |= dict.fromkeys(["adjlist", "sif"], adjlist.read)
_BINARY = ("mat", "npy", "npz", "xlsx")

FORMATS = tuple(sorted([*_READERS, *_TABLE_READERS, *_BINARY]))

_MAX_COUNTED = 1000


def read_graph(
    source: "SourceLike | Any",
    *,
    format: str | None = None,
    index: int | None = None,
    columns: str | Sequence[int | str] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    two_mode: bool | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
) -> Graph:
    r"""Read a simple graph. Whatever an option leaves as None is detected.

    Directions and weights are dropped, duplicate edges merged and loops removed. One note on the
    `nsgkit` logger counts them.

    >>> import io
    >>> read_graph(io.StringIO("from,to\nAnn,Bob\nBob,Cy\n")).labels
    ('Ann', 'Bob', 'Cy')

    Args:
        source: A path, `-` for standard input, an open file or a pandas frame. A file may be
            compressed or archived.
        format: One of `FORMATS`.
        index: Which graph to take of several, or which sheet, matrix or archived file, from 0.
        columns: The two columns of an edge list that hold the ends: names, or numbers from 1.
        header: Whether a table's first row names its columns.
        delimiter: What separates a table's fields: one character, `tab` or `space`.
        encoding: The encoding of the text.
        two_mode: Whether the rows and columns, or an edge's two ends, are two kinds of vertex.
        weight: The column or attribute that holds the weights. False ignores all weights.
        min_weight: The least weight of an edge. A weight of 0 is no edge in any case.

    Raises:
        FormatError: The file is unreadable, malformed or ambiguous.
        TooLargeError: It passes a limit.
    """
    options = TableOptions(columns, header, delimiter)
    rules = {"two_mode": two_mode, "weight": weight, "min_weight": min_weight}
    _check(format, encoding, rules)
    if index is not None:
        index = check_integer("index", index, least=0)
    if is_instance(source, "pandas", "DataFrame") and index is None and encoding is None:
        intake = Intake("the DataFrame", **rules)
        graph = assembled(intake, frame_parts(source, intake, options, format))
        intake.check_applied(has_sides=graph.sides is not None)
        intake.report()
        return graph
    with open_source(source, encoding, index, **rules) as text:
        graphs = _graphs(text, format, options)
        first = next(graphs)  # Reading it may use up the index, on a matrix in the file.
        graph = (
            _only(text, first, graphs)
            if text.index is None
            else _chosen(text, chain([first], graphs), text.index)
        )
        text.check_applied(has_sides=graph.sides is not None)
        text.report()
    return graph


def read_graphs(
    source: SourceLike,
    *,
    format: str | None = None,
    columns: str | Sequence[int | str] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    two_mode: bool | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
) -> Iterator[Graph]:
    r"""Yield each graph of a file as it arrives. The options are those of `read_graph`.

    One note, at the end, counts what was dropped from all of them.

    >>> import io
    >>> [graph.n_edges for graph in read_graphs(io.StringIO("BW\nBw\n"))]
    [2, 3]
    """
    options = TableOptions(columns, header, delimiter)
    rules = {"two_mode": two_mode, "weight": weight, "min_weight": min_weight}
    _check(format, encoding, rules)

    def stream() -> Iterator[Graph]:
        with open_source(source, encoding, None, **rules) as text:
            try:
                for graph in _graphs(text, format, options):
                    text.check_applied(has_sides=graph.sides is not None)
                    yield graph
            except GeneratorExit:
                text.report()
                raise
            text.report()

    return stream()


def _check(format: str | None, encoding: str | None, rules: dict[str, Any]) -> None:
    Intake("", **rules)
    if format is not None and format not in FORMATS:
        raise unknown_name("format", format, FORMATS)
    if encoding is not None:
        check_encoding(encoding)


def _graphs(source: Source, format: str | None, options: TableOptions) -> Iterator[Graph]:
    binary = source.binary and source.binary.format
    if format in _BINARY and format != binary:
        raise source.error(None, f"this is {binary or 'text'}, not {format}.")
    if binary == "xlsx":
        format = "csv" if format in (None, binary) else format
    elif source.binary:
        if format not in (None, binary, "adjacency", "edgelist") or options != TableOptions():
            raise ConfigError(
                f"{source.name} is {binary}, so the format can be adjacency or edgelist, "
                "and there is no header, delimiter or choice of columns."
            )
        yield arrays.read(source, source.binary, format)
        return
    format = format or detect(source, options)
    if options.columns and format not in ("csv", "edgelist", "tsv"):
        raise ConfigError(f"Only an edge list has columns to pick, and {source.name} is {format}.")
    if format in _TABLE_READERS:
        graphs = _TABLE_READERS[format](source, options, format)
    elif options == TableOptions():
        graphs = _READERS[format](source)
    else:
        raise ConfigError(
            f"Only a table has a header or a delimiter, and {source.name} is {format}."
        )
    if (first := next(graphs, None)) is None:
        raise source.error(None, f"read as {format}, it holds no graph.")
    yield first
    yield from graphs


def _only(source: Source, graph: Graph, rest: Iterator[Graph]) -> Graph:
    if others := sum(1 for _ in islice(rest, _MAX_COUNTED)):
        count = f"more than {_MAX_COUNTED:,}" if others == _MAX_COUNTED else others + 1
        raise source.error(
            None, f"it holds {count} graphs. Pick one with the index option (--graph), from 0."
        )
    return from_rows(
        graph.offsets, graph.neighbours, graph.ids, graph.labels, source.file_name, graph.sides
    )


def _chosen(source: Source, graphs: Iterator[Graph], index: int) -> Graph:
    count = 0
    for count, graph in enumerate(graphs, 1):
        if count > index:
            return graph
        source.forget()
    raise source.error(None, f"there is no graph {index}: its graphs count from 0 to {count - 1}.")
