"""Adjacency lists: a vertex, then its neighbours. In Cytoscape's SIF, a relation comes between."""

from collections.abc import Iterator

import numpy as np

from nsgkit.formats.building import build
from nsgkit.graphs.graph import Graph, from_rows
from nsgkit.reading.bytes.source import IF_EDGE_LIST, Source
from nsgkit.reading.edges.vertices import Vertices
from nsgkit.reading.intake import quoted
from nsgkit.reading.options import TableOptions
from nsgkit.reading.rows.dialect import Dialect, RowReader, is_filled
from nsgkit.reading.rows.headings import end_columns
from nsgkit.reading.rows.table import Table
from nsgkit.reading.rows.text import take_sample
from nsgkit.reading.tables import read_table


def read(source: Source, options: TableOptions, format: str) -> Iterator[Graph]:
    """Yield the graph of an `adjlist`, as networkx writes it, or of a `sif`."""
    is_sif = format == "sif"
    sample = take_sample(source, options.delimiter)
    if is_sif and _has_header_of_interactions(sample.table):
        yield from_rows(*read_table(source, options, "edgelist"))
        return
    dialect = sample.dialect
    if is_sif and not options.delimiter:
        dialect = Dialect("\t" if "\t" in source.head() else " ")
    reader = RowReader(source, dialect)
    rows = reader.rows(source.lines())
    if options.header:
        next(rows, None)
    vertices = Vertices()
    owners: list[int] = []
    ends: list[int] = []
    for line, fields in rows:
        first, *others = filter(is_filled, fields)
        owner = vertices.code(first.removesuffix(":") or first, is_name=True)
        owners.append(owner)
        for field in _targets(source, line, others) if is_sif else others:
            ends += owner, vertices.code(field, is_name=True)
    reader.finish()
    if owners:
        positions, ids = vertices.positions(np.array(owners + ends, dtype=np.int64))
        yield build(source, positions[len(owners) :], ids)


def _has_header_of_interactions(table: Table) -> bool:
    """Tell the extended SIF of Pathway Commons, which is an edge list with a header."""
    top = table.rows[0] if table.rows else ()
    return bool(end_columns(top)) and "interact" in "".join(top).lower()


def _targets(source: Source, line: int, fields: list[str]) -> list[str]:
    """Return what follows the relation in a row of SIF."""
    if len(fields) == 1:
        raise source.error(line, f"the relation {quoted(fields[0])} has no target. {IF_EDGE_LIST}")
    return fields[1:]
