"""Adjacency lists: a vertex, then its neighbours. In Cytoscape's SIF, a relation comes between."""

from collections.abc import Iterator

import numpy as np

from nsgkit.formats import edgelist
from nsgkit.formats.building import build
from nsgkit.formats.source import IF_EDGE_LIST, Source
from nsgkit.formats.tables.dialect import Dialect, RowReader, is_filled
from nsgkit.formats.tables.sample import take_sample
from nsgkit.formats.tables.vertices import Vertices
from nsgkit.graphs.graph import Graph
from nsgkit.intake.rules import quoted
from nsgkit.intake.tabular.cells import end_columns
from nsgkit.intake.tabular.table import TableOptions


def read(source: Source, options: TableOptions, format: str) -> Iterator[Graph]:
    """Yield the graph of an `adjlist`, as networkx writes it, or of a `sif`."""
    is_sif = format == "sif"
    dialect, table, _ = take_sample(source, TableOptions(None, False, options.delimiter))
    if (
        is_sif
        and table.rows
        and end_columns(table.rows[0])
        and "interact" in "".join(table.rows[0]).lower()
    ):  # As Pathway Commons has it.
        yield from edgelist.read(source, options, "edgelist")
        return
    if is_sif and not options.delimiter:
        dialect = Dialect("\t" if "\t" in source.head() else " ")
    lines, vertices = RowReader(source, dialect), Vertices()
    rows = lines.rows(source.lines())
    if options.header:
        next(rows, None)
    owners, ends = list[int](), list[int]()
    for line, fields in rows:
        first, *others = filter(is_filled, fields)
        if is_sif and len(others) == 1:
            cause = f"the relation {quoted(others[0])} has no target"
            raise source.error(line, f"{cause}. {IF_EDGE_LIST}")
        owners.append(vertices.code(first.removesuffix(":") or first, is_name=True))
        for field in others[is_sif:]:
            ends += owners[-1], vertices.code(field, is_name=True)
    lines.finish()
    if owners:
        positions, ids = vertices.positions(np.array(owners + ends, dtype=np.int64))
        yield build(source, positions[len(owners) :], ids)
