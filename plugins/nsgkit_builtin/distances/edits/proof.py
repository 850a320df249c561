"""Lowering the ceiling on the gain: cheaply at first and then, if asked, all the way."""

import math
from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np

import nsgkit
from nsgkit.runtime import note
from nsgkit_builtin.distances.edits import packing, sat, subsets
from nsgkit_builtin.distances.edits.bounds import codegree_ceiling, degree_ceiling
from nsgkit_builtin.distances.edits.branching import Branching
from nsgkit_builtin.distances.edits.network import Layout, Network, Step

# The most vertices for trying all subsets.
_TINY = 18  # In any fit, as it takes some milliseconds.
_SMALL = 27  # In a proof, where it takes seconds and 256 MB.

# The most vertices that have an edge.
_MOST_TRIED = 1000  # For a short try at branching, whose arrays grow as their square.
_MOST_PROVED = 250  # For a whole proof, which beyond this is all but sure not to end.

# Branching's work.
_SLICE = 4 * 10**6  # Some hundredths of a second, after which a user can stop it.
_SHORT = 7 * 10**7  # A fraction of a second, which any fit can spare.
_PATIENT = 3 * 10**9  # About ten seconds, after which it gives way to CP-SAT.
_CALL_SHARE = 1 / 30  # Of a slice: what a call from Python costs, however little it does.

# An easier target is soon ruled out, and so lowers the ceiling while the whole proof goes on.
_EASIER_SHARE = 1 / 4  # Of the work.
_EASIER_STEPS = 6  # It lies below the ceiling by the gap, divided by this.

_SPARSE = 1 / 4  # Of all pairs. With more edges, shared neighbours bound no better than degrees.
_FAR = 0.75  # With more edits than this for each edge, a network is too far from nested for CP-SAT.


def ceilings(network: Network, connected: bool, best: Layout, prove: bool) -> Iterator[Step]:
    """Yield the best layout and a gain that none passes. The caller stops when the two meet."""
    proof = _Proof(network, connected, best)
    yield from proof.begin()
    if prove:
        yield from proof.finish()


class _Proof:
    """The best layout and the lowest ceiling so far, and the ways to bring them together."""

    def __init__(self, network: Network, connected: bool, best: Layout) -> None:
        self._network = network
        self._connected = connected
        self._n_linked = int(np.count_nonzero(network.degrees))
        self._best = best
        self._ceiling = degree_ceiling(network, connected)
        self._branching = self._branching_slices()

    def begin(self) -> Iterator[Step]:
        """Try the bounds that are cheap on this network."""
        network = self._network
        yield self._best, self._ceiling
        if network.n_vertices <= _TINY:
            yield from self._by_subsets()
        if network.n_edges < _SPARSE * self._n_linked**2 / 2:
            yield self._lowered(codegree_ceiling(network, self._connected))
        # An obstruction holds two edges, so no packing brings the ceiling below half of them.
        if self._n_linked <= packing.MOST_VERTICES and self._ceiling > network.n_edges / 2:
            yield self._lowered(network.n_edges - packing.packed_obstructions(network, self._best))
        if self._n_linked <= _MOST_TRIED:
            yield from self._by_branching(_SHORT)

    def finish(self) -> Iterator[Step]:
        """Go on to the end, however long it takes."""
        if self._n_linked > _MOST_PROVED:
            raise nsgkit.TooLargeError(
                f"The proof is too large to attempt: {self._n_linked:,} vertices have edges, and "
                f"the limit is {_MOST_PROVED}. The NSG and its lower bound stand."
            )
        if self._network.n_vertices <= _SMALL:
            yield from self._by_subsets()
        yield from self._by_branching(_PATIENT)
        if self._suits_cp_sat():
            yield from self._by_cp_sat()
        yield from self._by_branching(math.inf)

    def _lowered(self, ceiling: int) -> Step:
        self._ceiling = min(self._ceiling, ceiling)
        return self._best, self._ceiling

    def _by_subsets(self) -> Iterator[Step]:
        for exact in subsets.closest(self._network, self._connected):
            if exact is not None:
                self._best = exact
                self._ceiling = exact.gain
            yield self._best, self._ceiling

    def _suits_cp_sat(self) -> bool:
        n_edges = self._network.n_edges
        is_near = n_edges - self._best.gain <= _FAR * n_edges
        return is_near and sat.clauses(self._network) <= sat.MOST_CLAUSES

    def _by_cp_sat(self) -> Iterator[Step]:
        if not find_spec("ortools"):
            note("This proof may be quicker with the 'prove' extra: pip install '.[prove]'")
            return
        for layout, ceiling in sat.solve(self._network, self._connected, self._best):
            self._best = layout
            yield self._lowered(ceiling)

    def _by_branching(self, most_work: float) -> Iterator[Step]:
        """Take up the branching where it was left, until its work in all passes `most_work`."""
        for work in self._branching:
            yield self._best, self._ceiling
            if work > most_work:
                return

    def _branching_slices(self) -> Iterator[int]:
        """Try to prove the best layout, and easier targets too. Yield the work so far."""
        whole = Branching(self._network, self._connected, self._best.gain)
        easier = self._easier_search()
        spent = 0
        spent_on_easier = 0
        while True:
            if spent_on_easier < _EASIER_SHARE * spent:
                work = self._advance(easier)
                spent_on_easier += work
            else:
                work = self._advance(whole)
            spent += work
            yield spent
            if easier.finished:
                easier = self._easier_search()

    def _easier_search(self) -> Branching:
        gap = self._ceiling - self._best.gain
        target = self._ceiling - 1 - gap // _EASIER_STEPS
        return Branching(self._network, self._connected, target)

    def _advance(self, search: Branching) -> int:
        """Give a search one slice of work, and return what that cost."""
        before = search.work
        search.target = max(search.target, self._best.gain)
        self._best = search.advance(_SLICE) or self._best
        if search.finished:
            self._lowered(search.target)
        return search.work - before + int(_CALL_SHARE * _SLICE)
