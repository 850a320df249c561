"""Matrices as text, of one mode or two, with or without names above and beside them."""

import numpy as np

from nsgkit.formats.building import build, typed_ids
from nsgkit.formats.source import IF_EDGE_LIST, Source
from nsgkit.formats.tables.dialect import Dialect, RowReader, is_filled, value
from nsgkit.graphs.graph import Graph
from nsgkit.intake.rules import quoted
from nsgkit.intake.tabular.cells import MISSING, is_word
from nsgkit.intake.tabular.matrix import entry, matrix_parts
from nsgkit.intake.tabular.table import Table


def read(source: Source, dialect: Dialect, table: Table, n_labels: int) -> Graph:
    """Return the graph of a matrix whose entries follow `n_labels` columns of names."""
    reader, names, places, values = RowReader(source, dialect), list[str](), [], []
    size = (table.width if table.names else max(map(len, table.rows), default=0)) - n_labels
    for line, fields in reader.rows(x for x in source.lines() if x[0] >= table.lines[0]):
        row = fields[n_labels:]
        if len(row) < size or any(map(is_filled, row[size:])):
            cause = f"this row has {len(row):,} entries, not {size:,}"
            raise source.error(line, f"{cause}. {IF_EDGE_LIST}")
        meanings = {cell: entry(value(cell)) for cell in set(row)}
        entries = np.fromiter(map(meanings.__getitem__, row), np.float64, size)
        for at in set(np.flatnonzero(np.isnan(entries))) - {len(names)}:
            raise source.error(line, f"the entry {quoted(row[at])} is not a number. {IF_EDGE_LIST}")
        for gap in sorted(MISSING.intersection(meanings) - {"", "-"}):
            source.tally.remark(f"took {quoted(gap)} for no edge")
        labels = [value(field) for field in fields[:n_labels] if is_filled(field)]
        names.append(" ".join(filter(is_word, labels)) or "".join(labels[-1:]))
        places.append(np.insert(np.argwhere(np.abs(entries) > 0), 0, len(names) - 1, axis=1))
        values.append(entries[places[-1][:, 1]])
    reader.finish()
    if not names:
        raise source.error(None, "there are no rows of a matrix in it.")
    sides = [typed_ids(names), typed_ids([*table.names[n_labels:], *[""] * size][:size])]
    if source.two_mode is None and table.columns[0].name.lower() in ("source", "from"):
        source.two_mode = set(sides[0]).isdisjoint(sides[1])  # A crosstab of an edge list.
    return build(source, *matrix_parts(source, np.vstack(places), np.hstack(values), sides))
