"""The edges to add and remove, as a table."""

import csv
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.results.assignment import Assignment, joined, joins
from nsgkit.support.files import PathLike, write_atomically
from nsgkit.support.spreadsheets import spreadsheet_text

Batch = tuple[str, list[int], list[int]]  # "add" or "remove", and the two ends of some edges.


def write_edit_list(
    graph: Graph, batches: Iterable[Batch], path: PathLike, sides: Sequence[int] = ()
) -> None:
    """Write a row for each edit. If labels repeat, add the ids.

    Pass the `sides` if every edge starts on the same one: the two may then share labels.
    """
    columns = {"": graph.labels}
    if len(set(zip(sides, graph.labels, strict=True) if sides else graph.labels)) < len(graph.ids):
        columns["_id"] = graph.ids
    names = [[spreadsheet_text(name) for name in column] for column in columns.values()]
    with write_atomically(path) as stream:
        table = csv.writer(stream)
        table.writerow(["edit", *(end + kind for kind in columns for end in ("source", "target"))])
        for edit, tails, heads in batches:
            ends = (map(column.__getitem__, each) for column in names for each in (tails, heads))
            table.writerows(zip([edit] * len(tails), *ends, strict=True))


def edits_of(graph: Graph, assignment: Assignment) -> Iterator[Batch]:
    """Yield the edits that turn a network into the NSG laid over it, without building the NSG."""
    edges = graph.edges()
    removed = edges[~joined(assignment.cells, edges)]
    yield "remove", removed[:, 0].tolist(), removed[:, 1].tolist()
    for vertex, earlier in joins(assignment):
        own = graph.neighbours[graph.offsets[vertex] : graph.offsets[vertex + 1]]
        missing = earlier[~np.isin(earlier, own)].tolist()
        yield "add", [vertex] * len(missing), missing
