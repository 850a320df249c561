"""The record of one reading: what was decided, and what was dropped."""

from collections import Counter
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

_PHRASES = {
    "unwanted": "left out {count:,} row{s} as asked",
    "zeros": "took {count:,} zero weight{s} for no edge",
    "below_zero": "took {count:,} negative weight{s} for no edge",
    "negative": "kept {count:,} edge{s} of negative weight (if not: --min-weight 0)",
    "light": "left out {count:,} edge{s} with no weight of {least:.15g} or more",
    "directions": "dropped the direction{s} of {count:,} edge{s}",
    "weights": "dropped the weight{s} of {count:,} edge{s}",
    "extras": "dropped the weights or other columns of {count:,} edge{s}",
    "duplicates": "merged {count:,} duplicate edge{s}",
    "loops": "removed {count:,} loop{s}",
    "hydrogens": "removed {count:,} hydrogen atom{s}",
    "undeclared": "added {count:,} undeclared edge end{s} to the vertices",
    "endless": "skipped {count:,} row{s} with no ends",
    "commented": "took {count:,} row{s} starting with # or % for comment (if not: quote the name)",
    "lone": "took {count:,} row{s} with one end for a vertex alone",
}


class Candidate(NamedTuple):
    """A way to read an input, in words, and the options of `read_graph` that pick it."""

    description: str
    options: dict[str, Any]


@attrs.define
class Decisions:
    """How an input was understood, as `nsgkit inspect` shows it.

    Attributes:
        format: The format of the file.
        layout: What a table was taken for.
        rule: The name of the rule that decided the layout.
        reason: Why that rule applied.
        header: A table's names of columns.
        options: The options of `read_graph` that would repeat the decisions.
        candidates: If the input was refused as ambiguous, the ways to read it.
    """

    format: str | None = None
    layout: str | None = None
    rule: str | None = None
    reason: str | None = None
    header: list[str] = attrs.Factory(list)
    options: dict[str, Any] = attrs.Factory(dict)
    candidates: list[Candidate] = attrs.Factory(list)


class Tally:
    """Counts, and remarks on how the file was understood, that make one line for the user."""

    def __init__(self, min_weight: float | None = None) -> None:
        self._min_weight = min_weight
        self._counts = Counter[str]()
        self._remarks: dict[str, None] = {}

    def count(self, **counts: int) -> None:
        """Add to some of the counts."""
        self._counts.update(counts)

    def count_merged(self, pairs: NDArray[Any], n_edges: int) -> None:
        """Count the loops and duplicates among the pairs that made some edges."""
        if n_edges < len(pairs):
            loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
            self.count(loops=loops, duplicates=len(pairs) - loops - n_edges)

    def remark(self, phrase: str) -> None:
        """Record a decision, once however often it is made."""
        self._remarks[phrase] = None

    def clear(self) -> None:
        """Forget the counts, which were of a graph that the user did not ask for."""
        self._counts.clear()

    def phrases(self) -> list[str]:
        """Return what was done, which is nothing if the file was read just as it is."""
        phrases = list(self._remarks)
        for kind, phrase in _PHRASES.items():
            count = self._counts[kind]
            is_covered = kind == "weights" and self._counts["extras"] > 0
            if count > 0 and not is_covered:
                plural = "s" if count > 1 else ""
                phrases.append(phrase.format(count=count, s=plural, least=self._min_weight))
        return phrases
