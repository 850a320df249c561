"""Writing graphs to files."""

import shutil
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from pathlib import Path

from nsgkit.formats import writers
from nsgkit.formats.outgoing import Outgoing
from nsgkit.graphs.graph import GraphLike
from nsgkit.graphs.nsg import NSG
from nsgkit.runtime import note
from nsgkit.support.errors import FormatError, TooLargeError, unknown_name
from nsgkit.support.files import PathLike, check_writable, write_atomically

_WRITERS: dict[str, Callable[[Outgoing], writers.Text]] = {
    "edgelist": partial(writers.edge_list, delimiter=" "),
    "csv": partial(writers.edge_list, delimiter=","),
    "tsv": partial(writers.edge_list, delimiter="\t"),
    "graphml": writers.graphml,
    "graph6": writers.graph6,
}
_SUFFIXES = {".edges": "edgelist", ".txt": "edgelist", ".g6": "graph6"} | {
    f".{name}": name for name in _WRITERS
}
_HUGE_BYTES = 1e9  # So large a file takes long enough to be announced.
_MAX_VERTICES = 2**36 - 1  # The most that graph6 can spell.


def graph_format_for(path: PathLike, format: str | None = None) -> str:
    """Return the format that `write_graph` would use, or raise the error that it would.

    Examples:
        >>> graph_format_for("closest.g6")
        'graph6'
    """
    if format is None:
        format = _SUFFIXES.get(Path(path).suffix.lower())
        if format is None:
            suffixes = ", ".join(sorted(_SUFFIXES))
            raise FormatError(
                f"Cannot tell a graph format from the name {path}. End it in: {suffixes}."
            )
    if format not in _WRITERS:
        raise unknown_name("output format", format, _WRITERS)
    check_writable(path)
    return format


def write_graph(
    graph: "GraphLike | NSG",
    path: PathLike,
    *,
    format: str | None = None,
    ids: Sequence[Hashable] | None = None,
    labels: Sequence[Hashable] | None = None,
) -> None:
    """Write a graph, or an NSG straight from its cells. The file appears only once it is whole.

    Args:
        graph: What to write.
        path: Where to write it.
        format: `edgelist`, `csv`, `tsv`, `graphml` or `graph6`. By default the suffix tells.
        ids: What identifies each vertex. Those of an NSG are in creation order.
        labels: What each vertex is called, in the same order.

    Raises:
        FormatError: The path cannot be written, or the format cannot hold a name.
        TooLargeError: The disk cannot hold the file.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "star.csv")
        ...     nsgkit.write_graph(nsgkit.NSG([2, 1]), path, labels=["a", "b", "hub"])
        ...     path.read_text(encoding="utf-8").split()
        ['source,target', 'a,hub', 'b,hub']
    """
    writer = _WRITERS[graph_format_for(path, format)]
    out = Outgoing.of(graph, ids, labels)
    if out.graph.n_vertices > _MAX_VERTICES:
        raise TooLargeError("A file holds fewer than 2^36 vertices. Keep the NSG's cells instead.")
    text = writer(out)
    amount = f"{out.graph.n_edges:,} edges, about {text.size / 1e9:,.1f} GB"
    free = _free_space(Path(path))
    if text.size > free:
        raise TooLargeError(
            f"{path} would hold {amount}, and its disk has {free / 1e9:,.1f} GB free. "
            "Choose another disk or format. An NSG's cells describe it in full."
        )
    if text.size >= _HUGE_BYTES:
        note(f"Writing {amount}, to {path}. Ctrl-C stops it and leaves no file.")
    if text.loss:
        note(f"{path}: {text.loss}. GraphML has no such limit.")
    with write_atomically(path) as stream:
        stream.writelines(text.pieces)


def _free_space(path: Path) -> float:
    if path.exists() and not path.is_file():
        return float("inf")  # A pipe or a device.
    return shutil.disk_usage(path.resolve().parent).free
