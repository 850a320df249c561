"""The graph of an edge list of text: SNAP, KONECT, and CSV or TSV from anywhere."""

import re
from collections.abc import Iterator
from unicodedata import normalize

import numpy as np

from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges import gaps
from nsgkit.reading.edges.coded import Edges, remark_on_groups
from nsgkit.reading.edges.collector import EdgeRows
from nsgkit.reading.edges.declarations import Preamble, apply_size_row
from nsgkit.reading.edges.simple import SimpleGraph, simplified
from nsgkit.reading.edges.vertices import Vertices
from nsgkit.reading.intake import quoted
from nsgkit.reading.layout import weights
from nsgkit.reading.layout.layouts import EdgeList
from nsgkit.reading.layout.selection import Selection
from nsgkit.reading.options import TableOptions
from nsgkit.reading.rows.cells import ERRORS, TOTALS, error_cause, is_plain_integer
from nsgkit.reading.rows.dialect import Dialect, value
from nsgkit.reading.rows.table import Table, cell_at

_Blocks = Iterator[tuple[int, str]]

_THIRD_COLUMN = 2
_ANY_WIDTH = 2**31
_MAX_TYPED = 10_000  # No one types the names of more vertices.
_DICTIONARY_FIELDS = slice(2, 9)  # A comma splits a dictionary into these.


class ListedEdges:
    """Takes an edge list of text from its layout to its graph."""

    def __init__(
        self,
        source: Source,
        dialect: Dialect,
        table: Table,
        layout: EdgeList,
        selection: Selection,
        preamble: Preamble,
    ) -> None:
        self._source = source
        self._dialect = dialect
        self._table = table
        self._layout = layout
        self._selection = selection
        self._preamble = preamble
        # How networkx starts the weight in a dictionary of attributes.
        self._weight_key = rf"'{re.escape(str(source.weight or 'weight'))}': ?(?:np\.\w+\()?"
        ends_of_rows = (",".join(row[_DICTIONARY_FIELDS]) for row in table.rows)
        self._has_weight_key = any(re.search(self._weight_key, text) for text in ends_of_rows)
        groupings = weights.grouping_columns(table, layout)
        self._groups = {column.index: list(column.cells) for column in groupings}

    def read(self, options: TableOptions, is_stated: bool) -> SimpleGraph:
        """Return the graph. `is_stated` says that the user called the table an edge list."""
        source = self._source
        table = self._table
        weight = self._weight_column()
        width = _ANY_WIDTH if options.columns else table.width
        rows = EdgeRows(
            source, self._dialect, self._layout, self._selection, weight=weight, width=width
        )
        vertices = rows.vertices
        suspects = (
            set() if weight is None else weights.suspected_totals(table, self._layout, weight)
        )
        vertices.watched.update(table.names, suspects, self._selection.names)
        edges = rows.read(self._blocks(), table.lines[0])
        self._selection.check_where()
        self._drop_what_is_no_edge(edges, vertices, suspects - TOTALS, is_stated)
        self._preamble.apply(source, edges)
        is_declared = self._preamble.is_konect or self._preamble.is_ours
        is_start_sure = bool(table.names) or is_declared or options.header is not None
        if not is_start_sure:
            apply_size_row(source, table, edges)
        self._remark_on_groups()
        parts = edges.parts(source, table, vertices.positions)
        self._selection.finish(parts.ids)
        graph = simplified(source, parts._replace(name=source.file_name), rows.is_compiled)
        if graph.sides is None and (
            isinstance(graph.ids[0], str) or table.rows[:1] == [["0", "1"]]
        ):
            _remark_on_names(source, graph, is_start_sure)
        return graph

    def _weight_column(self) -> int | None:
        source = self._source
        is_third = self._has_weight_key or (self._preamble.is_weighted and not source.weight)
        if is_third and source.weight is not False:
            return _THIRD_COLUMN
        return weights.weight_column(source, self._table, self._layout)

    def _blocks(self) -> _Blocks:
        """Yield the text. The last row of each block shows the groups beyond the first rows."""
        for line, text in self._source.blocks():
            if self._groups:
                self._look_at_groups(text[text.rfind("\n", 0, -1) + 1 : -1])
            yield line, self._with_bare_weights(text) if self._has_weight_key else text

    def _look_at_groups(self, text: str) -> None:
        fields = self._dialect.split(text) or []
        if len(fields) == self._table.width and not self._table.is_whole:
            for index, cells in self._groups.items():
                cells.append(value(fields[index]))

    def _with_bare_weights(self, text: str) -> str:
        """Put a weight in the place of its dictionary, wherever it may count."""
        key = self._weight_key
        if self._source.min_weight is None and not re.search(rf"{key}-?0\.?0*[,)}}]", text):
            return text
        return re.sub(rf"\{{.*?{key}([^,)}}]+).*", r"\1", text)

    def _remark_on_groups(self) -> None:
        if not self._selection.conditions:
            for index, cells in self._groups.items():
                name = cell_at(self._table.names, index)
                remark_on_groups(self._source, self._table, index, (x for x in cells if x != name))

    def _drop_what_is_no_edge(
        self, edges: Edges, vertices: Vertices, suspects: set[str], is_stated: bool
    ) -> None:
        source = self._source
        named = vertices.named
        for error in sorted(ERRORS.intersection(named)):
            raise source.error(None, f"the end of an edge is {error_cause(error)}.")
        self._drop_repeated_headers(edges, vertices)
        self._resolve_gaps(edges, vertices)
        for name in self._selection.names:
            if edges.drop_vertex(source, name, vertices.code_of_name(name)):
                self._selection.drops(name)
        for name in sorted(TOTALS.intersection(named)):
            edges.drop_named_totals(source, name, named[name])
        for name in sorted(suspects):
            edges.drop_unnamed_totals(source, name, vertices.code_of_name(name), is_stated)
        if "" in named:
            edges.drop_gaps(source, named[""])

    def _drop_repeated_headers(self, edges: Edges, vertices: Vertices) -> None:
        """Drop the rows that joining files leaves where their headers were."""
        names = self._table.names
        ends = (self._layout.tail, self._layout.head)
        titles = [" ".join(cell_at(names, index) for index in end) for end in ends]
        if not names or not all(title in vertices.named for title in titles):
            return
        header = [vertices.named[title] for title in titles]
        kept = (edges.ends != header).any(axis=1)
        if not np.isin(edges.ends[kept], header).any():
            edges.keep(kept)
            self._source.tally.remark("skipped the header where it is repeated")

    def _resolve_gaps(self, edges: Edges, vertices: Vertices) -> None:
        """Give each word such as `NA` the code of a name, or else that of the empty name."""
        for word, code in vertices.bare.items():
            is_name = bool(word) and (
                self._preamble.is_ours
                or gaps.is_name(word, code, edges.ends, self._table, self._layout)
            )
            edges.ends[edges.ends == code] = vertices.code_of_name(word if is_name else "")
            if word:
                meaning = "the name of a vertex" if is_name else "a missing end (if not: quote it)"
                self._source.tally.remark(f"took {quoted(word)} for {meaning}")


def _remark_on_names(source: Source, graph: SimpleGraph, is_start_sure: bool) -> None:
    """Point out vertices that may not be meant as such."""
    names = list(map(str, graph.ids[:_MAX_TYPED]))
    is_first_edge_apart = graph.offsets[:3].tolist() == [0, 1, 2] and len(graph.neighbours) > 2
    if is_first_edge_apart and not is_start_sure:
        source.tally.remark(f"took {quoted(' '.join(names[:2]))} for an edge (if not: --header)")
    words = [name for name in names if not is_plain_integer(name)]
    if 0 < 2 * len(words) < len(names):
        source.tally.remark(f"took {quoted(words[0])} for the name of a vertex")
    slip = _slip_in_typing(names) if len(names) < _MAX_TYPED else None
    if slip:
        source.tally.remark(f"kept {quoted(slip[0])} and {quoted(slip[1])} as two vertices")


def _slip_in_typing(names: list[str]) -> tuple[str, str] | None:
    """Return two names that differ only in case, in width or by a last full stop."""
    spellings: dict[str, str] = {}
    for name in names:
        first = spellings.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if first != name:
            return first, name
    return None
