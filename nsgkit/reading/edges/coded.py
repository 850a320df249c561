"""An edge list whose ends are codes: its totals, its gaps, its weights and its sides."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.reading.edges.arrays import two_mode_parts
from nsgkit.reading.intake import Intake, Parts, quoted
from nsgkit.reading.options import as_flags
from nsgkit.reading.rows import headings
from nsgkit.reading.rows.cells import MISSING
from nsgkit.reading.rows.table import Table

_Array = NDArray[Any]
# It gives each code a position, and each position an id.
_Identify = Callable[[_Array], tuple[_Array, Sequence[Hashable]]]

_ROUNDING = 0.02  # How far a total may be from the sum of its rounded terms.
_LONGEST_LETTER_NAME = 2  # A longer name of a column says what kind of thing it holds.


@attrs.define
class Edges:
    """The rows of an edge list.

    Attributes:
        ends: The codes of each row's two ends.
        weights: Each row's weight, if the list has them.
        alone: For each of the two columns, the codes of vertices that need no edge.
    """

    ends: _Array
    weights: _Array | None
    alone: list[_Array]

    def keep(self, rows: _Array | slice) -> None:
        """Drop all but some rows."""
        self.ends = self.ends[rows]
        self.weights = None if self.weights is None else self.weights[rows]

    def drop_vertex(self, intake: Intake, name: str, code: int) -> bool:
        """Drop a vertex with its rows, and tell whether there was one."""
        kept = (self.ends != code).all(axis=1)
        is_alone = any(code in codes for codes in self.alone)
        if kept.all() and not is_alone:
            return False
        intake.tally.remark(f"dropped the rows of {quoted(name)}")
        self.keep(kept)
        self.alone = [codes[codes != code] for codes in self.alone]
        return True

    def drop_named_totals(self, intake: Intake, name: str, code: int) -> None:
        """Drop the rows of a name such as `Total`, if their weights add up to all the others'."""
        is_total = self.ends == code
        if not is_total.any():
            return
        # The sums of the plain rows, and of those with the name first, second or twice.
        sums = np.bincount(is_total @ [1, 2], self._known_weights(), 4)
        if sums[0] and sums[1:].any() and np.allclose(sums[sums != 0], sums[0], rtol=_ROUNDING):
            intake.tally.remark(f"skipped the rows of {quoted(name)}")
            self.keep(~is_total.any(axis=1))
        else:
            intake.tally.remark(f"took {quoted(name)} for a vertex, as it does not add up")

    def drop_unnamed_totals(self, intake: Intake, name: str, code: int, is_stated: bool) -> None:
        """Drop the rows of an end whose weight, with every partner, is the sum of the others'."""
        if not any(self._sums_up(code, side) for side in (0, 1)):
            return
        if is_stated:
            intake.tally.remark(f"took {quoted(name)} for a vertex (if it is a total: --drop)")
            return
        remedy = "if a vertex: --format edgelist"
        intake.tally.remark(f"skipped the rows of {quoted(name)} as sums of the others ({remedy})")
        intake.decisions.options["drop"] = (*intake.decisions.options.get("drop", ()), name)
        self.keep((self.ends != code).all(axis=1))

    def drop_gaps(self, intake: Intake, code: int) -> None:
        """Drop the rows with a missing end. The other end stays a vertex."""
        is_absent = self.ends == code
        is_lone = is_absent[:, ::-1] & ~is_absent
        for side in (0, 1):
            self.alone[side] = np.append(self.alone[side], self.ends[is_lone[:, side], side])
        intake.tally.count(lone=int(is_lone.sum()), endless=int(is_absent.all(axis=1).sum()))
        self.keep(~is_absent.any(axis=1))

    def parts(self, intake: Intake, table: Table, identify: _Identify) -> Parts:
        """Return the graph."""
        if not len(self.ends) + sum(map(len, self.alone)):
            raise intake.error(None, "there are no edges in it.")
        if intake.two_mode:
            parts = self._two_mode_parts(intake, identify)
        else:
            parts = self._one_mode_parts(identify)
            if intake.two_mode is None and _looks_two_mode(parts, table):
                intake.tally.remark("took both columns for one kind of vertex (if not: --two-mode)")
        if self.weights is None:
            return parts
        kept = intake.kept(self.weights, named=True)
        if kept.all():
            return parts
        intake.tally.count(extras=int(kept.sum()) - len(kept))  # Those rows are counted already.
        return parts._replace(pairs=parts.pairs[kept])

    def _one_mode_parts(self, identify: _Identify) -> Parts:
        alone = np.concatenate(self.alone)
        codes = np.append(self.ends, alone) if len(alone) else self.ends.ravel()
        positions, ids = identify(codes)
        return Parts(positions[: self.ends.size].reshape(-1, 2), ids)

    def _two_mode_parts(self, intake: Intake, identify: _Identify) -> Parts:
        tails, rows = identify(np.append(self.ends[:, 0], self.alone[0]))
        heads, columns = identify(np.append(self.ends[:, 1], self.alone[1]))
        pairs = np.column_stack([tails[: len(self.ends)], heads[: len(self.ends)]])
        return two_mode_parts(intake, pairs, None, rows, columns)

    def _known_weights(self) -> _Array:
        return np.zeros(len(self.ends)) if self.weights is None else np.nan_to_num(self.weights)

    def _sums_up(self, code: int, side: int) -> bool:
        is_total = self.ends[:, side] == code
        if not is_total.any():
            return False
        weights = self._known_weights()
        partners = np.unique(self.ends[:, 1 - side], return_inverse=True)[1]
        own = np.bincount(partners, np.where(is_total, weights, 0))
        sums = np.bincount(partners, np.where(is_total, 0, weights))
        return np.allclose(own, sums, rtol=_ROUNDING)


def remark_on_groups(intake: Intake, table: Table, column: int, cells: Iterable[str]) -> None:
    """Say that the list is read as one network, if a column that may part it has several values."""
    values = [cell for cell in dict.fromkeys(cells) if cell not in MISSING]
    if len(values) > 1:
        flags = as_flags({"where": {table.key(column): values[0]}})
        remedy = f"to pick one: {flags if flags.isprintable() else '--where'}"
        intake.tally.remark(f"pooled the rows of each value in {table.shown(column)} ({remedy})")


def _looks_two_mode(parts: Parts, table: Table) -> bool:
    """Tell columns that share no vertex, or that each number their own, or are named unlike."""
    tails, heads = parts.pairs.T
    is_tail = np.zeros(len(parts.ids), dtype=bool)
    is_head = np.zeros(len(parts.ids), dtype=bool)
    is_tail[tails] = True
    is_head[heads] = True
    n = int(is_tail.sum())
    k = int(is_head.sum())
    if min(n, k) <= 1:
        return False
    if not (is_tail & is_head).any():
        return len(parts.pairs) > max(n, k)
    if isinstance(parts.ids[0], str):
        return False
    are_twins = headings.end_columns(table.names) or any(headings.twins(table.names))
    kinds = [name for name in table.names[:2] if len(name) > _LONGEST_LETTER_NAME]
    if len(kinds) == 2 and not are_twins:
        return True
    if not (is_tail[:n].all() and is_head[:k].all()):
        return False
    # Loops do not count in a list that has each edge both ways.
    return n != k or bool((tails == heads).sum() > 1 and tails.sum() != heads.sum())
