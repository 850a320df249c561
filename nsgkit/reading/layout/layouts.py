"""The two layouts that a table can have."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import attrs

from nsgkit.reading.intake import listed
from nsgkit.reading.rows.table import Table
from nsgkit.reading.tally import Candidate

End: TypeAlias = tuple[int, ...]  # The columns that make up the name of an edge's end.

_SHOWN_CELLS = 3


@attrs.frozen
class EdgeList:
    """Each row is an edge.

    Attributes:
        tail: The columns of its first end.
        head: The columns of its second end.
        reason: Why the table is read so.
        is_guess: Whether the table could well be read otherwise.
    """

    tail: End
    head: End
    reason: str = ""
    is_guess: bool = False

    @property
    def columns(self) -> tuple[int, ...]:
        """The columns of both ends."""
        return (*self.tail, *self.head)

    def described(self, table: Table) -> str:
        """Return the layout in words."""
        tail, head = (" + ".join(map(table.shown, end)) for end in (self.tail, self.head))
        return f"an edge list on the columns {tail} and {head}"

    def options(self, table: Table) -> dict[str, Any]:
        """Return the options of `read_graph` that pick this layout."""
        keys = [tuple(map(table.key, end)) for end in (self.tail, self.head)]
        return {"columns": tuple(key[0] if len(key) == 1 else key for key in keys)}

    def candidate(self, table: Table) -> Candidate:
        """Offer the layout to the user, with the first names in its columns."""
        tails, heads = (
            listed(dict.fromkeys(table.joined(end)), _SHOWN_CELLS) for end in (self.tail, self.head)
        )
        return Candidate(f"{self.described(table)} ({tails} to {heads})", self.options(table))


@attrs.frozen
class Matrix:
    """Each row is a vertex, and so is each column of entries.

    Attributes:
        labels: The columns that make up the name of a row, if it has one.
        entries: The columns of entries.
        skipped: The columns that hold something else.
        reason: Why the table is read so.
        is_guess: Whether the table could well be read otherwise.
    """

    labels: End
    entries: Sequence[int]
    skipped: Sequence[int]
    reason: str = ""
    is_guess: bool = False

    def described(self, table: Table) -> str:
        """Return the layout in words."""
        return "a matrix"

    def options(self, table: Table) -> dict[str, Any]:
        """Return the options of `read_graph` that pick this layout."""
        return {"format": "adjacency"}

    def candidate(self, table: Table) -> Candidate:
        """Offer the layout to the user, with its first columns."""
        shown = ", ".join(map(table.shown, self.entries[:_SHOWN_CELLS]))
        more = ", ..." if len(self.entries) > _SHOWN_CELLS else ""
        return Candidate(f"a matrix in the columns {shown}{more}", self.options(table))


Layout: TypeAlias = EdgeList | Matrix
