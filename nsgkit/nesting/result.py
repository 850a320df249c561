"""What is known of a network's nestedness: the closest nested network, and the tests."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.graphs.graph import Graph
from nsgkit.nesting.null_test import NullTest, to_digits
from nsgkit.results.edit_list import write_edit_list
from nsgkit.runtime import require_memory
from nsgkit.support.files import PathLike

_Integers = NDArray[np.int64]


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
        graph, reach = self.graph, self.reach
        require_memory(80.0 * reach.sum(), "The nested network", "Use its rows, columns and reach.")
        places = np.arange(reach.sum()) - np.repeat(np.cumsum(reach) - reach, reach)
        edges = np.column_stack([np.repeat(self.rows, reach), self.columns[places]])
        return Graph.from_edges(edges, ids=graph.ids, labels=graph.labels, sides=graph.sides)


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
    """

    graph: Graph
    measures: Mapping[str, NullTest]
    null: str
    samples: int
    seed: int
    notes: tuple[str, ...]
    _search: Callable[[], Closest]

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
        graph, closest = self.graph, self.closest
        rows, columns = shape(graph) or (None, None)
        return {
            "name": graph.name,
            "two_mode": graph.sides is not None,
            "rows": rows,
            "columns": columns,
            "vertices": graph.n_vertices,
            "links": graph.n_edges,
            **{
                key: int(getattr(closest, key))
                for key in ("edits", "added", "removed", "lower_bound")
            },
            "optimal": bool(closest.optimal),
            "stopped": closest.stopped,
            "null": self.null,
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
        graph, lists = self.graph, zip(("remove", "add"), edit_lists(self), strict=True)
        batches = ((edit, links[:, 0].tolist(), links[:, 1].tolist()) for edit, links in lists)
        write_edit_list(graph, batches, path, () if graph.sides is None else graph.sides.tolist())

    def __repr__(self) -> str:
        values = (
            f"{name} {to_digits(test.value)}"
            + (f" (p {test.p:.3g} for {test.tail}, {self.null} null)" if len(test.samples) else "")
            for name, test in self.measures.items()
        )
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
    n = found.graph.n_vertices

    def cells(graph: Graph) -> _Integers:
        tails = np.repeat(np.arange(n), graph.degrees)
        numbers: _Integers = tails * n + graph.neighbours
        return numbers if graph.sides is None else numbers[graph.sides[tails] == 0]

    before, after = cells(found.graph), cells(found.nested)
    kept, old = np.isin(before, after), np.isin(after, before)
    return [np.column_stack(divmod(each, n)) for each in (before[kept], before[~kept], after[~old])]


def edit_lists(found: Nestedness) -> list[_Integers]:
    """Return the links to remove and those to add, each once, in the order of their rows."""
    is_table = found.graph.sides is not None
    return [each[is_table | (each[:, 0] < each[:, 1])] for each in links_by_fate(found)[1:]]
