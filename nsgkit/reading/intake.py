"""One reading or conversion: the user's options, and which stated edges they keep."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.reading.tally import Candidate, Decisions, Tally
from nsgkit.runtime import note
from nsgkit.support.errors import ConfigError, GraphError, NSGKitError

_MAX_QUOTED = 60  # Characters of the input in a message.
MAX_LISTED = 20  # Names in a message.
_LARGEST_FLOAT = 1e308


class Parts(NamedTuple):
    """A graph as its input states it: `pairs` of positions may repeat, and may be loops."""

    pairs: NDArray[Any]
    ids: Sequence[Hashable]
    labels: Sequence[Hashable] | None = None
    name: str = ""
    sides: ArrayLike | None = None


class Intake:
    """One reading or conversion: the user's options, and the record of what it does.

    Attributes:
        name: What messages call the input.
        two_mode: Whether the vertices are of two kinds. None leaves that to the input.
        weight: The name or number of what holds the weights. False says that nothing does.
        min_weight: The least weight of an edge.
        edge_attributes: What the input calls its edges' attributes, if it names them.
        tally: What was done to make its graphs simple.
        decisions: How the input was understood.
    """

    def __init__(
        self, name: str, two_mode: Any = None, weight: Any = None, min_weight: Any = None
    ) -> None:
        check_rules(two_mode, weight, min_weight)
        self.name = name
        self.two_mode = None if two_mode is None else bool(two_mode)
        self.weight: str | int | None = weight
        self.min_weight = None if min_weight is None else float(min_weight)
        self.edge_attributes: list[str] = []
        self.tally = Tally(self.min_weight)
        self.decisions = Decisions()
        self._has_weighed = False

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
        self._has_weighed = True
        values = np.asarray(weights)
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
            weights=int(np.count_nonzero(kept & (values != 1) & ~np.isnan(values))),
        )
        return kept

    def check_applied(self, has_sides: bool) -> None:
        """Refuse an option that the graph just read had no use for."""
        has_weighed = self._has_weighed
        self._has_weighed = False
        if self.is_weighing and not has_weighed:
            option = "weight (--weight)" if self.weight_is_named else "min_weight (--min-weight)"
            cause = f"there are no weights in {self.name}."
            if self.edge_attributes:
                cause = (
                    f"no edge of {self.name} has the attribute {quoted(self.weight or 'weight')}. "
                    f"Set weight to one of {listed(self.edge_attributes)}."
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
        self._has_weighed = False

    def report(self) -> None:
        """Note what was done, if anything was."""
        phrases = self.tally.phrases()
        if phrases:
            note(f"{self.name}: {', '.join(phrases)}.")

    def error(self, line: int | None, cause: str) -> NSGKitError:
        """Build the error for malformed input."""
        return GraphError(f"{self._place(line)}: {cause}")

    def ambiguity(
        self, cause: str, candidates: Sequence[Candidate], line: int | None = None
    ) -> NSGKitError:
        """Build the error for input that could be read in several ways, and record those."""
        self.decisions.candidates = list(candidates)
        lines = [f"\n  {each.description}: {self.spelled(each.options)}" for each in candidates]
        return self.error(line, f"{cause} Say which it is:{''.join(lines)}")

    def spelled(self, options: Mapping[str, Any]) -> str:
        """Write some options as the user would give them."""
        keywords = ", ".join(f"{name}={value!r}" for name, value in options.items())
        return f"read_graph(frame, {keywords})"

    def _place(self, line: int | None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"


def check_rules(two_mode: Any, weight: Any, min_weight: Any) -> None:
    """Raise a `ConfigError` unless the options that every input takes are sound."""
    if two_mode is not None and not isinstance(two_mode, bool | np.bool_):
        raise ConfigError(f"two_mode must be true or false, not {two_mode!r}.")
    is_column = type(weight) is int or (isinstance(weight, str) and weight != "")
    if not (weight is None or weight is False or is_column):
        raise ConfigError(f"weight must name a column or an attribute, not {weight!r}.")
    if min_weight is None:
        return
    is_number = isinstance(min_weight, Real) and not isinstance(min_weight, bool)
    if not is_number or not abs(min_weight) < _LARGEST_FLOAT:
        raise ConfigError(f"min_weight must be a finite number, not {min_weight!r}.")
    if weight is False:
        raise ConfigError("min_weight (--min-weight) needs weights, and they are off.")


def quoted(text: object) -> str:
    """Show a piece of the input in a message, briefly and without control characters."""
    shown = str(text)
    if len(shown) > _MAX_QUOTED:
        shown = shown[: _MAX_QUOTED - len("...")] + "..."
    return repr(shown)


def listed(names: Iterable[object], most: int = MAX_LISTED) -> str:
    """Show the first of some names in a message."""
    every = list(names)
    shown = ", ".join(map(quoted, every[:most]))
    return f"{shown}, ..." if len(every) > most else shown
