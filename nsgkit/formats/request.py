"""One request to read: its checked options, and the reader that it comes to."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from itertools import chain, islice
from typing import Any

import attrs

from nsgkit.formats import (
    adjlist,
    arrays,
    dimacs,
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
from nsgkit.formats.detection import detect
from nsgkit.formats.names import FORMATS
from nsgkit.graphs.graph import Graph, from_rows
from nsgkit.options import check_integer
from nsgkit.reading.bytes.decoding import check_encoding
from nsgkit.reading.bytes.source import Source, SourceLike, open_source
from nsgkit.reading.bytes.unpacking import Contents
from nsgkit.reading.intake import check_rules
from nsgkit.reading.options import TableOptions
from nsgkit.reading.rows.records import record_lines
from nsgkit.reading.tables import read_table
from nsgkit.support.errors import ConfigError, unknown_name

_READERS: dict[str, Callable[[Source], Iterator[Graph]]] = {
    "dimacs": dimacs.read,
    "gexf": gexf.read,
    "gml": gml.read,
    "graph6": graph6.read,
    "graphml": graphml.read,
    "metis": metis.read,
    "mol": molecules.read_sdf,
    "mtx": matrix_market.read,
    "pajek": pajek.read,
    "sdf": molecules.read_sdf,
    "smiles": molecules.read_smiles,
    "sparse6": graph6.read,
}
_TABLES = ("adjacency", "csv", "edgelist", "tsv")
_NEIGHBOUR_LISTS = ("adjlist", "sif")
_BINARY = ("mat", "npy", "npz", "xlsx")

_MAX_COUNTED = 1000


@attrs.frozen
class Request:
    """The options of `read_graph`, which are checked before anything is opened."""

    table: TableOptions
    format: str | None = None
    index: int | None = None
    sheet: str | None = None
    encoding: str | None = None
    two_mode: bool | None = None
    weight: str | int | None = None
    min_weight: float | None = None

    @classmethod
    def of(cls, **options: Any) -> "Request":
        """Take the options by their names in `read_graph`."""
        names = attrs.fields_dict(TableOptions)
        table = TableOptions(**{name: options.pop(name, None) for name in names})
        if options.get("index") is not None:
            options["index"] = check_integer("index", options["index"], least=0)
        return cls(table, **options)

    def __attrs_post_init__(self) -> None:
        check_rules(**self.rules)
        if self.format is not None and self.format not in FORMATS:
            raise unknown_name("format", self.format, FORMATS)
        if self.encoding is not None:
            check_encoding(self.encoding)
        if self.sheet is not None and not isinstance(self.sheet, str):
            raise ConfigError(f"sheet must be a name, not {self.sheet!r}. A number goes in index.")

    @property
    def rules(self) -> dict[str, Any]:
        """The options that every input takes."""
        return {"two_mode": self.two_mode, "weight": self.weight, "min_weight": self.min_weight}

    def open(self, source: SourceLike) -> AbstractContextManager[Source]:
        """Open a path, standard input or an open file."""
        return open_source(source, self.encoding, self.index, **self.rules)

    def one_graph(self, source: Source) -> Graph:
        """Return the only graph of a source, or the one that `index` picks."""
        graphs = self.graphs(source)
        first = next(graphs)  # Reading it may use up the index, on a sheet or a matrix.
        if source.index is None:
            graph = _only(source, first, graphs)
        else:
            graph = _chosen(source, chain([first], graphs), source.index)
        source.check_applied(has_sides=graph.sides is not None)
        return graph

    def graphs(self, source: Source) -> Iterator[Graph]:
        """Yield the graphs of a source, of which there is at least one."""
        graphs = self._read(source)
        first = next(graphs, None)
        if first is None:
            raise source.error(None, f"read as {source.decisions.format}, it holds no graph.")
        yield first
        yield from graphs

    def _read(self, source: Source) -> Iterator[Graph]:
        binary = source.binary.format if source.binary else None
        if self.format in _BINARY and self.format != binary:
            raise source.error(None, f"this is {binary or 'text'}, not {self.format}.")
        if self.sheet is not None and binary != "xlsx":
            raise ConfigError(f"Only a workbook has sheets, and {source.name} is none.")
        if source.binary is None:
            format = self.format or detect(source, self.table)
            source.decisions.format = "table" if format in _TABLES else format
            return self._read_text(source, format)
        source.decisions.format = binary
        if binary == "xlsx":
            self._open_sheet(source, source.binary)
            format = "csv" if self.format in (None, "xlsx") else str(self.format)
            return self._read_text(source, format)
        if self.format not in (None, binary, "adjacency", "edgelist") or self.table.given:
            raise ConfigError(
                f"{source.name} is {binary}, so the format can be adjacency or edgelist, "
                "and there is no header, delimiter or choice of rows and columns."
            )
        return iter([arrays.read(source, source.binary, self.format)])

    def _open_sheet(self, source: Source, contents: Contents) -> None:
        from nsgkit.reading.rows.workbooks import sheet_text

        if source.index is not None:
            if self.sheet is not None:
                raise ConfigError("Pick a sheet by sheet (--sheet) or index (--graph), not both.")
            source.decisions.options["index"] = None  # The sheet's name will stand for it.
        wanted = source.index if self.sheet is None else self.sheet
        source.convert([sheet_text(source, contents.whole(contents.chunks), wanted)])
        source.index = None

    def _read_text(self, source: Source, format: str) -> Iterator[Graph]:
        if self.table.columns and format not in ("csv", "edgelist", "tsv", "json"):
            raise ConfigError(
                f"Only an edge list has columns to pick, and {source.name} is {format}."
            )
        if format in _TABLES:
            return iter([from_rows(*read_table(source, self.table, format))])
        if format == "json":
            return self._read_json(source)
        if format in _NEIGHBOUR_LISTS:
            self._refuse_table_options(source, format, allowed=("header", "delimiter"))
            return adjlist.read(source, self.table, format)
        self._refuse_table_options(source, format)
        return _READERS[format](source)

    def _read_json(self, source: Source) -> Iterator[Graph]:
        documents = node_link.documents(source)
        is_table_meant = bool(self.table.given) or bool(self.two_mode)
        records = node_link.records(documents, with_edges=is_table_meant)
        if records is None:
            self._refuse_table_options(source, "a graph in JSON")
            return node_link.graphs(source, documents)
        self._refuse_table_options(source, "JSON", allowed=("columns", "drop", "where"))
        source.convert(record_lines(records))
        graph = read_table(source, attrs.evolve(self.table, header=True))
        source.decisions.options |= {"format": "json", "header": None}
        return iter([from_rows(*graph)])

    def _refuse_table_options(
        self, source: Source, what: str, allowed: tuple[str, ...] = ()
    ) -> None:
        for name in self.table.given:
            if name not in allowed:
                raise ConfigError(
                    f"{name} (--{name}) is for tables, and does not apply: {source.name} is {what}."
                )


def _only(source: Source, graph: Graph, rest: Iterator[Graph]) -> Graph:
    n_others = sum(1 for _ in islice(rest, _MAX_COUNTED))
    if n_others:
        count = f"more than {_MAX_COUNTED:,}" if n_others == _MAX_COUNTED else n_others + 1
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
