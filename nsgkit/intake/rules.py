"""Which of the edges that an input states are kept, and which side each vertex is on."""

from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.intake.tally import Tally
from nsgkit.runtime import note
from nsgkit.support.errors import ConfigError, GraphError, NSGKitError


class Parts(NamedTuple):
    """A graph as its input states it: `pairs` of positions may repeat, and may be loops."""

    pairs: NDArray[Any]
    ids: Sequence[Hashable]
    labels: Sequence[Hashable] | None = None
    name: str = ""
    sides: ArrayLike | None = None


class Intake:
    """One reading or conversion: the user's options, and the tally of what it drops.

    Attributes:
        name: What messages call the input.
        two_mode: Whether the vertices are of two kinds. None leaves that to the input.
        weight: The name or number of what holds the weights. False says that nothing does.
        min_weight: The least weight of an edge.
        edge_attributes: What the input calls its edges' attributes, if it names them.
        tally: What was done to make its graphs simple.
    """

    def __init__(
        self, name: str, two_mode: Any = None, weight: Any = None, min_weight: Any = None
    ) -> None:
        if two_mode is not None and not isinstance(two_mode, bool | np.bool_):
            raise ConfigError(f"two_mode must be true or false, not {two_mode!r}.")
        is_column = type(weight) is int or (isinstance(weight, str) and weight)
        if not (weight is None or weight is False or is_column):
            raise ConfigError(f"weight must name a column or an attribute, not {weight!r}.")
        if min_weight is not None:
            is_number = isinstance(min_weight, Real) and not isinstance(min_weight, bool)
            if not is_number or not abs(min_weight) < 1e308:
                raise ConfigError(f"min_weight must be a finite number, not {min_weight!r}.")
            if weight is False:
                raise ConfigError("min_weight (--min-weight) needs weights, and they are off.")
        self.name = name
        self.two_mode = None if two_mode is None else bool(two_mode)
        self.weight: str | int | None = weight
        self.min_weight = None if min_weight is None else float(min_weight)
        self.tally = Tally(self.min_weight)
        self.edge_attributes: list[str] = []
        self._weighed = False

    @property
    def weight_is_named(self) -> bool:
        """Whether the user said which column or attribute holds the weights."""
        return self.weight is not None and self.weight is not False

    @property
    def is_weighing(self) -> bool:
        """Whether the user asked for weights, by a name or a threshold."""
        return self.weight_is_named or self.min_weight is not None

    def kept(self, weights: ArrayLike, named: bool = False) -> NDArray[np.bool_]:
        """Tell which weights make an edge, and count what is dropped.

        Zero makes none, nor does a weight under `min_weight`. NaN is an unknown weight, which
        passes no threshold. `named` says that these are the weights that `weight` names.
        """
        if self.weight_is_named and not named and self.weight != "weight":
            raise ConfigError(
                f"The weights of {self.name} have no name, so leave out the weight option "
                "(--weight). The min_weight option (--min-weight) works without it."
            )
        self._weighed, values = True, np.asarray(weights)
        if self.weight is False:
            return np.ones(len(values), dtype=bool)
        kept: NDArray[np.bool_] = values != 0
        n_nonzero = int(np.count_nonzero(kept))
        if self.min_weight is not None:
            kept &= values >= self.min_weight
        self.tally.count(
            zeros=len(values) - n_nonzero,
            negative=int(np.count_nonzero(kept & (values < 0))),
            light=n_nonzero - int(np.count_nonzero(kept)),
            weights=int(np.count_nonzero(kept & (values != 1) & (values == values))),
        )
        return kept

    def matrix(
        self,
        pairs: NDArray[Any],
        weights: NDArray[Any] | None,
        rows: Sequence[Hashable],
        columns: Sequence[Hashable] | None = None,
    ) -> Parts:
        """Return the graph of a matrix, given the (row, column) and value of its nonzero entries.

        With `columns` it is two-mode: they follow the rows, and a negative entry is no edge unless
        a threshold admits it. Names that repeat become labels. A pattern has no `weights`.
        """
        pairs, names, sides = pairs.astype(np.int64, copy=False), rows, None
        half = None if columns is not None else self._half(pairs, weights)
        if half is not None:
            pairs, weights = pairs.take(half, axis=0), None if weights is None else weights[half]
        is_unsigned = columns is not None and self.weight is not False and self.min_weight is None
        if is_unsigned and weights is not None and (negative := weights < 0).any():
            self.tally.count(below_zero=int(np.count_nonzero(negative)))
            pairs, weights = pairs[~negative], weights[~negative]
        if weights is not None and not (kept := self.kept(weights)).all():
            pairs = pairs[kept]
        if columns is not None:
            pairs = pairs + np.array([0, len(rows)])
            names, sides = _joined(rows, columns), two_sides(len(rows), len(columns))
        elif half is None:
            self.tally.count(directions=len(pairs))
        if isinstance(names, range) or len(set(names)) == len(names):
            return Parts(pairs, names, sides=sides)
        return Parts(pairs, range(len(names)), names, sides=sides)

    def sides(self, parts: Parts) -> ArrayLike | None:
        """Return the sides that the input states, unless an edge or the user belies them."""
        if parts.sides is None or self.two_mode is False:
            return None
        if (edge := edge_within_a_side(parts.pairs, np.asarray(parts.sides))) is None:
            return parts.sides
        ends = " and ".join(quoted((parts.labels or parts.ids)[end]) for end in edge)
        if self.two_mode:
            raise self.error(None, f"it is not two-mode: an edge joins {ends}, on one side.")
        self.tally.remark(f"took it for one-mode, as an edge joins {ends}, on one side")
        return None

    def check_applied(self, has_sides: bool) -> None:
        """Refuse an option that the graph just read had no use for."""
        weighed, self._weighed = self._weighed, False
        if self.is_weighing and not weighed:
            option = "weight (--weight)" if self.weight_is_named else "min_weight (--min-weight)"
            cause = f"there are no weights in {self.name}."
            if self.edge_attributes:
                cause = (
                    f"no edge of {self.name} has the attribute {quoted(self.weight or 'weight')}. "
                    f"Set weight to one of {', '.join(map(quoted, self.edge_attributes[:20]))}."
                )
            raise ConfigError(f"{option} does not apply: {cause}")
        if self.two_mode and not has_sides:
            raise ConfigError(
                f"two_mode (--two-mode) does not apply: {self.name} does not say which side each "
                "vertex is on. Give each a bipartite attribute of 0 or 1, or use a table."
            )

    def forget(self) -> None:
        """Forget a graph that the user did not ask for."""
        self.tally.clear()
        self._weighed = False

    def report(self) -> None:
        """Note what was done, if anything was."""
        if summary := self.tally.summary():
            note(f"{self._place(None)}: {summary}.")

    def error(self, line: int | None, cause: str) -> NSGKitError:
        """Build the error for malformed input."""
        return GraphError(f"{self._place(line)}: {cause}")

    def _half(self, pairs: NDArray[np.int64], weights: NDArray[Any] | None) -> NDArray[Any] | None:
        """Select one of each entry and its mirror image, the heavier, if all have one."""
        tails, heads = pairs.T
        forward, backward = tails << 32 | heads, heads << 32 | tails
        if tails.sum() != heads.sum() or not np.array_equal(np.sort(forward), np.sort(backward)):
            return None
        upper: NDArray[np.bool_] = tails <= heads
        if weights is None or (self.min_weight is None and weights.all()):
            return np.flatnonzero(upper)
        entry, mirror = forward.argsort(), backward.argsort()
        rank = np.where(weights == 0, -np.inf, weights)
        heavier: NDArray[np.intp] = np.where(rank[mirror] > rank[entry], mirror, entry)
        return heavier.compress(upper[entry])

    def _place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"


def two_sides(n_first: int, n_second: int) -> NDArray[np.int8]:
    """Return the sides of vertices that come one side after the other."""
    return np.repeat(np.array([0, 1], dtype=np.int8), [n_first, n_second])


def edge_within_a_side(pairs: NDArray[Any], sides: NDArray[Any]) -> list[int] | None:
    """Return the first pair, loops aside, whose ends are on one side."""
    within = (sides[pairs[:, 0]] == sides[pairs[:, 1]]) & (pairs[:, 0] != pairs[:, 1])
    return pairs[within.argmax()].tolist() if within.any() else None


def quoted(text: object) -> str:
    """Show a piece of the input in a message, briefly and without control characters."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def _joined(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> Sequence[Hashable]:
    if isinstance(rows, range):
        both = range(rows.start, rows.start + len(rows) + len(columns))
        if rows == both[: len(rows)] and columns == both[len(rows) :]:
            return both
    return [*rows, *columns]
