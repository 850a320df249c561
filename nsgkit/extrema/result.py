"""What an extremal search found."""

from typing import Any

import attrs

from nsgkit.graphs.nsg import NSG
from nsgkit.indices import Measurement
from nsgkit.support.pickles import backfilled


@backfilled
@attrs.frozen(kw_only=True, repr=False)
class Extremum:
    """The best NSG for an index. It is the best among NSGs, which need not be among all graphs.

    Attributes:
        index: The index's name and options.
        sense: "max" or "min".
        n_edges: The size that was asked for, or None for any.
        connected: Whether only connected NSGs were searched.
        value: The index of `nsg`: an exact int, if the index is an integer.
        measurement: The same for printing, with its logarithm if it overflows.
        ties: Every NSG found with that value, from the fewest cells. The first is `nsg`.
        optimal: Whether enumeration has shown that no NSG is better.
        method: "enumerate" or "anneal".
        steps: How many NSGs were enumerated, or proposed.
        seed: The seed of the annealing.
        stopped: None, or why the search ended early: "time_limit", "callback" or "interrupted".
        undefined: How many NSGs an enumeration passed over, because the index is nan there.
        notes: What else to know before trusting the result.

    Examples:
        >>> best = nsgkit.extremal("wiener", n_vertices=6)
        >>> best.nsg, best.value, best.optimal
        (NSG([5, 1]), 25, True)
    """

    index: dict[str, Any]
    sense: str
    n_edges: int | None
    connected: bool
    value: float
    measurement: Measurement
    ties: tuple[NSG, ...]
    optimal: bool
    method: str
    steps: int
    seed: int
    stopped: str | None
    notes: tuple[str, ...]
    undefined: int = 0

    @property
    def nsg(self) -> NSG:
        """The best NSG."""
        return self.ties[0]

    @property
    def among(self) -> str:
        """The graphs that were searched, in words."""
        return "connected NSGs" if self.connected else "NSGs"

    def to_dict(self) -> dict[str, Any]:
        """Return the result as strict JSON. A value that is not finite is as a `Measurement`'s."""
        number = self.measurement.to_dict()
        ties = [_describe(nsg) for nsg in self.ties]
        return {
            "index": self.index,
            "sense": self.sense,
            "among": self.among,
            "n_vertices": self.nsg.n_vertices,
            "any_size": self.n_edges is None,
            **ties[0],
            **{key: number[key] for key in ("value", "non_finite", "logarithm") if key in number},
            "optimal": self.optimal,
            "ties": ties,
            "method": self.method,
            "steps": self.steps,
            "seed": self.seed,
            "stopped": self.stopped,
            "undefined": self.undefined,
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        claim = "optimal" if self.optimal else "the best found"
        ties = f", one of {len(self.ties):,} ties" if len(self.ties) > 1 else ""
        passed_over = f", less {self.undefined:,} with no value" if self.undefined else ""
        return (
            f"<Extremum: {self.sense} {self.index['name']} {self.measurement} at {self.nsg}{ties}; "
            f"{claim} among {self.among}{passed_over}>"
        )

    def __str__(self) -> str:
        return "\n".join([repr(self), *(f"Note: {note}" for note in self.notes)])


def _describe(nsg: NSG) -> dict[str, Any]:
    return {"n_edges": nsg.n_edges, "cells": list(nsg.cells), "isolated": nsg.isolated}
