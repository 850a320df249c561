"""A table of text, taken through the phases."""

from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.declarations import Preamble
from nsgkit.reading.edges.entries import MatrixRows
from nsgkit.reading.edges.listed import ListedEdges
from nsgkit.reading.edges.simple import SimpleGraph, simplified
from nsgkit.reading.layout.checks import check_even_rows
from nsgkit.reading.layout.decision import decide
from nsgkit.reading.layout.header import with_header
from nsgkit.reading.layout.layouts import EdgeList
from nsgkit.reading.layout.selection import Selection
from nsgkit.reading.options import TableOptions
from nsgkit.reading.rows.text import take_sample


def read_table(source: Source, options: TableOptions, format: str | None = None) -> SimpleGraph:
    """Return the graph of an `edgelist` or an `adjacency` matrix. Any other format means either."""
    sample = take_sample(source, options.delimiter)
    if not source.is_converted:
        source.decisions.options["delimiter"] = sample.dialect.delimiter
    preamble = Preamble(sample.preamble, options.header)
    table = sample.table
    if not preamble.is_ours:
        table = with_header(source, table, options, sample.comment_rows)
    selection = Selection(source, table, options)
    table = selection.evidence()
    declared = None
    if preamble.is_konect or preamble.is_ours:
        declared = EdgeList((0,), (1,), "its comments say so")
    if not (options.columns or preamble.is_konect or format == "adjacency"):
        check_even_rows(source, table, sample.dialect.delimiter)
    layout = decide(source, table, options, format, declared)
    if isinstance(layout, EdgeList):
        edges = ListedEdges(source, sample.dialect, table, layout, selection, preamble)
        return edges.read(options, is_stated=format == "edgelist")
    rows = MatrixRows(source, sample.dialect, table, layout, selection)
    parts = rows.read(is_stated=format == "adjacency")
    return simplified(source, parts._replace(name=source.file_name))
