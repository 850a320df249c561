"""What is known of a network's nestedness: the closest nested network, and the tests."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.nesting.null_test import NullTest, built_in_words, to_digits
from nsgkit.results.edit_list import write_edit_list
from nsgkit.runtime import require_memory
from nsgkit.support.files import PathLike
from nsgkit.support.pickles import backfilled

_Integers = NDArray[np.int64]

_BYTES_PER_LINK = 80.0  # While a graph is built of them.


@attrs.frozen(kw_only=True, eq=False)
class Closest:
    """A staircase on a network: `rows[k]` is joined to `columns[: reach[k]]`, itself aside.

    Both hold positions, the fullest first. In a one-mode network they are the same array.
    """

    graph: Graph
    rows: _Integers
    columns: _Integers
    reach: _Integers
    added: int = 0
    removed: int = 0
    lower_bound: int = 0
    optimal: bool = True
    stopped: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def edits(self) -> int:
        """The links added and removed."""
        return self.added + self.removed

    def to_graph(self) -> Graph:
        """Build the nested network on the same vertices."""
        n_links = int(self.reach.sum())
        advice = "Use its rows, columns and reach."
        require_memory(_BYTES_PER_LINK * n_links, "The nested network", advice)
        row_starts = np.cumsum(self.reach) - self.reach
        place_in_row = np.arange(n_links) - np.repeat(row_starts, self.reach)
        edges = np.column_stack([np.repeat(self.rows, self.reach), self.columns[place_in_row]])
        graph = self.graph
        return Graph.from_edges(edges, ids=graph.ids, labels=graph.labels, sides=graph.sides)


@backfilled
@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Nestedness:
    """How nested a network is. The search for the edits runs when they are first asked for.

    Attributes:
        graph: The network.
        measures: Each measure by name, with its `value`, `mean`, `sd`, `z`, `p` and `samples`.
        null: The null model's name.
        samples: The number of its samples.
        seed: What repeats the samples and the search.
        notes: What to bear in mind when reading the numbers.
        null_options: The null model's options, if it has any.
        interpretation: What a test against that model does and does not show, if it says.

    Examples:
        >>> found = nsgkit.nestedness([[1, 1, 1], [1, 1, 0], [0, 0, 1]], two_mode=True, samples=0)
        >>> found.measures["nodf"].value
        33.333333333333336
        >>> found.edits, found.optimal
        (1, True)
    """

    graph: Graph
    measures: Mapping[str, NullTest]
    null: str
    samples: int
    seed: int
    notes: tuple[str, ...]
    _search: Callable[[], Closest]
    null_options: Mapping[str, Any] = attrs.field(factory=dict)
    interpretation: str = attrs.field()

    @interpretation.default
    def _interpretation_of_a_built_in(self) -> str:
        return built_in_words(self.null, "interpretation")

    @cached_property
    def closest(self) -> Closest:
        """The search's outcome, with `added`, `removed`, `rows`, `columns` and `reach`."""
        return self._search()

    @property
    def edits(self) -> int:
        """The fewest links to add and remove that were found to make the network nested."""
        return self.closest.edits

    @property
    def lower_bound(self) -> int:
        """No fewer edits would do."""
        return self.closest.lower_bound

    @property
    def optimal(self) -> bool:
        """Whether `edits` is proved to be the fewest."""
        return self.closest.optimal

    @cached_property
    def nested(self) -> Graph:
        """The network after those edits: a chain graph or an NSG, on the same vertices."""
        return self.closest.to_graph()

    def to_dict(self) -> dict[str, Any]:
        """Return everything but the samples, as strict JSON."""
        graph = self.graph
        closest = self.closest
        rows, columns = shape(graph) or (None, None)
        return {
            "name": graph.name,
            "two_mode": graph.sides is not None,
            "rows": rows,
            "columns": columns,
            "vertices": graph.n_vertices,
            "links": graph.n_edges,
            "edits": int(closest.edits),
            "added": int(closest.added),
            "removed": int(closest.removed),
            "lower_bound": int(closest.lower_bound),
            "optimal": bool(closest.optimal),
            "stopped": closest.stopped,
            "null": self.null,
            "null_options": dict(self.null_options),
            "samples": self.samples,
            "seed": self.seed,
            "measures": {name: test.to_dict() for name, test in self.measures.items()},
            "notes": [*self.notes, *closest.notes],
            "nested": {
                "rows": [str(graph.labels[v]) for v in closest.rows.tolist()],
                "columns": [str(graph.labels[v]) for v in closest.columns.tolist()],
                "reach": closest.reach.tolist(),
            },
        }

    def write_edits(self, path: PathLike) -> None:
        """Write the links to remove and add as CSV. In a two-mode network, the row comes first."""
        removed, added = edit_lists(self)
        batches = [
            ("remove", removed[:, 0].tolist(), removed[:, 1].tolist()),
            ("add", added[:, 0].tolist(), added[:, 1].tolist()),
        ]
        sides = () if self.graph.sides is None else self.graph.sides.tolist()
        write_edit_list(self.graph, batches, path, sides)

    def __repr__(self) -> str:
        values = []
        for name, test in self.measures.items():
            text = f"{name} {to_digits(test.value)}"
            if len(test.samples):
                text += f" (p {test.p:.3g} for {test.tail}, {self.null} null)"
            values.append(text)
        return f"<Nestedness: {', '.join(values)}>"

    def _repr_html_(self) -> str:
        from nsgkit.report.nestedness import notebook_view

        return notebook_view(self)


def shape(graph: Graph) -> tuple[int, int] | None:
    """Return the numbers of rows and columns of a two-mode network."""
    if graph.sides is None:
        return None
    columns = int(np.count_nonzero(graph.sides))
    return graph.n_vertices - columns, columns


def links_by_fate(found: Nestedness) -> list[_Integers]:
    """Return the kept, the removed and the added cells, as the positions of a row and a column."""
    before = _cell_numbers(found.graph)
    after = _cell_numbers(found.nested)
    is_kept = np.isin(before, after)
    fates = [before[is_kept], before[~is_kept], after[~np.isin(after, before)]]
    return [np.column_stack(divmod(cells, found.graph.n_vertices)) for cells in fates]


def edit_lists(found: Nestedness) -> list[_Integers]:
    """Return the links to remove and those to add, each once, in the order of their rows."""
    _, *edits = links_by_fate(found)
    if found.graph.sides is not None:
        return edits
    return [cells[cells[:, 0] < cells[:, 1]] for cells in edits]  # Each link fills two cells.


def _cell_numbers(graph: Graph) -> _Integers:
    """Number the filled cells of a network's table, or of its adjacency matrix, row by row."""
    rows = np.repeat(np.arange(graph.n_vertices), graph.degrees)
    numbers: _Integers = rows * graph.n_vertices + graph.neighbours
    return numbers if graph.sides is None else numbers[graph.sides[rows] == 0]
