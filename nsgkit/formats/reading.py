"""Reading graphs from files."""

from collections.abc import Iterator
from typing import Any

from nsgkit.formats.request import Request
from nsgkit.graphs.graph import Graph, assembled
from nsgkit.reading.bytes.source import SourceLike
from nsgkit.reading.frames import frame_parts
from nsgkit.reading.intake import Intake
from nsgkit.reading.objects import is_instance
from nsgkit.reading.options import Columns, Drop, Where
from nsgkit.support.errors import ConfigError


def read_graph(
    source: "SourceLike | Any",
    *,
    format: str | None = None,
    index: int | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    drop: Drop | None = None,
    where: Where | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    two_mode: bool | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
) -> Graph:
    r"""Read a simple graph. Whatever an option leaves as None is detected.

    Directions and weights are dropped, duplicate edges merged and loops removed. One note on the
    `nsgkit` logger counts them, and names every guess.

    Args:
        source: A path, `-` for standard input, an open file or a pandas frame. A file may be
            compressed or archived.
        format: One of `FORMATS`.
        index: Which graph to take of several, or which sheet, matrix or archived file, from 0.
        sheet: The name of a workbook's sheet.
        columns: The two columns of an edge list that hold the ends: names, or numbers from 1.
            In the place of either, a list of columns is joined into one name.
        drop: The names of a table's columns, rows or vertices to leave out.
        where: For some columns of a table, the value that a row must have, or a list of values.
        header: Whether a table's first row names its columns.
        delimiter: What separates a table's fields: one character, `tab` or `space`.
        encoding: The encoding of the text.
        two_mode: Whether the rows and columns, or an edge's two ends, are two kinds of vertex.
        weight: The column or attribute that holds the weights. False ignores all weights.
        min_weight: The least weight of an edge. A weight of 0 is no edge in any case.

    Raises:
        FormatError: The file is unreadable, malformed or ambiguous.
        ConfigError: An option is wrong, or does not apply to the file.
        TooLargeError: The file passes a limit.

    Examples:
        >>> import io
        >>> read_graph(io.StringIO("from,to\nAnn,Bob\nBob,Cy\n")).labels
        ('Ann', 'Bob', 'Cy')
        >>> visits = "site,plant,insect\nfen,mint,bee\nheath,ling,bee\nheath,ling,fly\n"
        >>> read_graph(io.StringIO(visits), where={"site": "heath"}, two_mode=True).labels
        ('ling', 'bee', 'fly')
    """
    request = Request.of(
        format=format,
        index=index,
        sheet=sheet,
        columns=columns,
        drop=drop,
        where=where,
        header=header,
        delimiter=delimiter,
        encoding=encoding,
        two_mode=two_mode,
        weight=weight,
        min_weight=min_weight,
    )
    if is_instance(source, "pandas", "DataFrame"):
        return _read_frame(source, request)
    with request.open(source) as text:
        graph = request.one_graph(text)
        text.report()
    return graph


def read_graphs(
    source: SourceLike,
    *,
    format: str | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    drop: Drop | None = None,
    where: Where | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    two_mode: bool | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
) -> Iterator[Graph]:
    r"""Yield each graph of a file as it arrives. The options are those of `read_graph`.

    One note, at the end, counts what was dropped from all of them.

    Examples:
        >>> import io
        >>> [graph.n_edges for graph in read_graphs(io.StringIO("BW\nBw\n"))]
        [2, 3]
    """
    request = Request.of(
        format=format,
        sheet=sheet,
        columns=columns,
        drop=drop,
        where=where,
        header=header,
        delimiter=delimiter,
        encoding=encoding,
        two_mode=two_mode,
        weight=weight,
        min_weight=min_weight,
    )
    return _stream(source, request)


def _stream(source: SourceLike, request: Request) -> Iterator[Graph]:
    with request.open(source) as text:
        try:
            for graph in request.graphs(text):
                text.check_applied(has_sides=graph.sides is not None)
                yield graph
        except GeneratorExit:
            text.report()
            raise
        text.report()


def _read_frame(frame: Any, request: Request) -> Graph:
    if (request.index, request.sheet, request.encoding) != (None, None, None):
        raise ConfigError("A frame has no encoding, and no graphs or sheets to pick from.")
    intake = Intake("the DataFrame", **request.rules)
    graph = assembled(intake, frame_parts(frame, intake, request.table, request.format))
    intake.check_applied(has_sides=graph.sides is not None)
    intake.report()
    return graph
