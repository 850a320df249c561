"""The graph of an edge list whose ends are known: its weights, its gaps and its sides."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.intake.rules import Intake, Parts, quoted
from nsgkit.intake.tabular import cells
from nsgkit.intake.tabular.table import Table
from nsgkit.support.errors import ConfigError

_Array = NDArray[Any]
_Identify = Callable[[_Array], tuple[_Array, Sequence[Hashable]]]


def weight_column(intake: Intake, table: Table, ends: tuple[int, int]) -> int:
    """Return the column that the user named or that plainly holds weights, or else -1."""
    if intake.weight is not None and (table.names or intake.weight != "weight"):
        index = -1 if intake.weight is False else table.find(intake.weight)
        if index in ends or (index >= 0 and cells.Column(table.rows, index).has_words):
            raise ConfigError(f"The column {table.shown(index)} holds names, not weights.")
        return index
    found = [c for c in table.columns if c.index not in ends and 2 * len(c.numbers) > len(c.cells)]
    found = [c for c in found if not cells.is_index(c.name) or (not c.name and c.index > max(ends))]
    found = [c for c in found if "other" not in c.roles and c.role != "thing"]
    is_time = not (table.names or intake.is_weighing) and len(table.rows) > 9
    found = [c for c in found if not (is_time and c.never_falls)]
    named = [c for c in found if "weight" in c.roles]
    found = [c for c in named if c.name.lower() == "weight"] or named or found
    if len(found) == 1 or (found and not table.names):
        pairs = {(row[ends[0]], row[ends[1]]) for row in table.rows if len(row) > max(ends)}
        n, k = (len({pair[side] for pair in pairs}) for side in (0, 1))
        # A melted matrix lists every pair, perhaps without its diagonal or its lower half.
        is_melted = len(pairs) in (n * k, n * k - n, n * (k + 1) / 2) or len(pairs) > 0.8 * n * k
        is_plain = found[0].has_fractions or (is_melted and len(pairs) > max(n, k, 5))
        if named or intake.is_weighing or is_plain:
            return found[0].index
    if found and intake.is_weighing:
        listed = ", ".join(table.shown(column.index) for column in found)
        raise intake.error(None, f"the columns {listed} could all be weights. Name one (--weight).")
    for shown in [table.shown(c.index) for c in found if 0 in c.kinds][:1]:
        intake.tally.remark(f"kept the edges with 0 in the column {shown} (if a weight: --weight)")
    return -1


@attrs.define
class Edges:
    """Rows of two codes, their weights, and the codes on each side that need no edge."""

    ends: _Array
    weights: _Array | None
    alone: list[_Array]

    def keep(self, rows: _Array | slice) -> None:
        """Drop all but some rows."""
        self.ends = self.ends[rows]
        self.weights = None if self.weights is None else self.weights[rows]

    def drop_totals(self, intake: Intake, name: str, code: int) -> None:
        """Drop the rows of a name such as `Total`, if their weights add up to all the others'."""
        weights = np.zeros(len(self.ends)) if self.weights is None else np.nan_to_num(self.weights)
        sums = np.bincount((self.ends == code) @ [1, 2], weights, 4)
        if sums[0] and sums[1:].any() and np.allclose(sums[sums != 0], sums[0], rtol=0.02):
            intake.tally.remark(f"skipped the rows of {quoted(name)}")
            self.keep((self.ends != code).all(axis=1))
        else:
            intake.tally.remark(f"took {quoted(name)} for a vertex, as it does not add up")

    def drop_gaps(self, intake: Intake, code: int) -> None:
        """Drop the rows with a missing end. The other end stays a vertex."""
        only = (absent := self.ends == code)[:, ::-1] & ~absent
        self.alone = [np.append(self.alone[at], self.ends[only[:, at], at]) for at in (0, 1)]
        intake.tally.count(lone=int(only.sum()), endless=int(absent.all(axis=1).sum()))
        self.keep(~absent.any(axis=1))

    def parts(self, intake: Intake, table: Table, identify: _Identify) -> Parts:
        """Return the graph. `identify` gives each code a position, and each position an id."""
        if not len(ends := self.ends) + len(alone := np.concatenate(self.alone)):
            raise intake.error(None, "there are no edges in it.")
        if intake.two_mode:
            codes = (np.append(ends[:, side], self.alone[side]) for side in (0, 1))
            (tails, rows), (heads, columns) = map(identify, codes)
            pairs = np.column_stack([tails[: len(ends)], heads[: len(ends)]])
            parts = intake.matrix(pairs, None, rows, columns)
        else:
            positions, ids = identify(np.append(ends, alone) if len(alone) else ends.ravel())
            parts = Parts(positions[: ends.size].reshape(-1, 2), ids)
            if intake.two_mode is None and _looks_two_mode(parts, table):
                intake.tally.remark("took both columns for one kind of vertex (if not: --two-mode)")
        if self.weights is None or (kept := intake.kept(self.weights, named=True)).all():
            return parts
        intake.tally.count(extras=int(kept.sum()) - len(kept))
        return parts._replace(pairs=parts.pairs[kept])


def _looks_two_mode(parts: Parts, table: Table) -> bool:
    """Tell columns that share no vertex, or that each number their own, or are named unlike."""
    seen = np.zeros((2, len(parts.ids)), dtype=bool)
    seen[0][parts.pairs[:, 0]] = seen[1][parts.pairs[:, 1]] = True
    (n, k), are_apart = seen.sum(axis=1).tolist(), not seen.all(axis=0).any()
    if are_apart or min(n, k) < 2 or isinstance(parts.ids[0], str):
        return are_apart and min(n, k) > 1 and len(parts.pairs) > max(n, k)
    are_counts = seen[0, :n].all() and seen[1, :k].all()
    are_twins = cells.end_columns(table.names) or any(cells.twin_columns(table.names))
    are_unlike = not are_twins and sum(len(name) > 2 for name in table.names[:2]) == 2
    tails, heads = parts.pairs.T
    # Loops do not count in a list that has each edge both ways.
    has_loops = (tails == heads).sum() > 1 and tails.sum() != heads.sum()
    return are_unlike or bool(are_counts and (n != k or has_loops))
