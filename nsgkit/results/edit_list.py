"""The edges to add and remove, as a table."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from nsgkit.graphs.graph import Graph
from nsgkit.results.assignment import Assignment, joined, joins
from nsgkit.support.files import PathLike, write_atomically
from nsgkit.support.spreadsheets import spreadsheet_text

Batch = tuple[str, list[int], list[int]]  # "add" or "remove", and the two ends of some edges.


def write_edit_list(
    graph: Graph,
    batches: Iterable[Batch],
    path: PathLike,
    sides: Sequence[int] = (),
    more: Mapping[str, Sequence[object]] | None = None,
) -> None:
    """Write a row for each edit, with the labels of its ends. If labels repeat, add the ids.

    Args:
        graph: The network.
        batches: The edits.
        path: The file.
        sides: Each vertex's side, if every edge starts on the same one. The two sides may then
            share labels.
        more: Further values to give for each end, by the suffix of their columns' names.
    """
    by_suffix: dict[str, Sequence[object]] = {"": graph.labels}
    keys = zip(sides, graph.labels, strict=True) if sides else graph.labels
    if len(set(keys)) < graph.n_vertices:
        by_suffix["_id"] = graph.ids
    by_suffix.update(more or {})
    header = [end + suffix for suffix in by_suffix for end in ("source", "target")]
    guarded = [[spreadsheet_text(value) for value in values] for values in by_suffix.values()]

    with write_atomically(path) as stream:
        table = csv.writer(stream)
        table.writerow(["edit", *header])
        for edit, tails, heads in batches:
            columns = [map(each.__getitem__, ends) for each in guarded for ends in (tails, heads)]
            table.writerows(zip([edit] * len(tails), *columns, strict=True))


def edits_of(graph: Graph, assignment: Assignment) -> Iterator[Batch]:
    """Yield the edits that turn a network into the NSG laid over it, without building the NSG."""
    edges = graph.edges()
    removed = edges[~joined(assignment.cells, edges)]
    yield "remove", removed[:, 0].tolist(), removed[:, 1].tolist()
    for vertex, earlier in joins(assignment):
        own = graph.neighbours[graph.offsets[vertex] : graph.offsets[vertex + 1]]
        missing = earlier[~np.isin(earlier, own)].tolist()
        yield "add", [vertex] * len(missing), missing
