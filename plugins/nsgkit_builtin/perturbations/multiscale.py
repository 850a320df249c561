"""Moves of every size, so that a chain crosses a large graph's landscape in few steps."""

import math

import attrs
import numpy as np

import nsgkit
from nsgkit.cells import below, compact, copy, split
from nsgkit.kernels import inline, jit
from nsgkit_builtin.perturbations.compiled import Cells, CompiledPerturbation

_SPLIT_SHARE = 0.25  # Of the shifts, those that make a new cell.
_NEARBY_SHARE = 0.7  # Those that go at most two cells, and so change the NSG least.
_PAIR_SHARE = 0.3  # Of the proposals, those that make two shifts.
_FAIR = 0.5


@attrs.frozen
class Multiscale(CompiledPerturbation):
    """Shift a log-uniform number of vertices to another cell, or into a new one."""

    name = "multiscale"

    def kernel(self) -> nsgkit.PerturbationKernel:
        return nsgkit.PerturbationKernel(_multiscale)


@jit
def _multiscale(cells: Cells, out: Cells, rng: np.random.Generator, data: object) -> int:
    while True:
        count = copy(cells, out)
        source = below(rng, count)
        # A second shift can undo the side effects of the first, and so cross a ridge.
        for _ in range(2 if rng.random() < _PAIR_SHARE else 1):
            amount = _log_uniform(rng, out[source])
            out[source] -= amount
            target = _other_cell(rng, source, count)
            if rng.random() < _SPLIT_SHARE:
                if rng.random() < _FAIR:
                    target = source
                before = _log_uniform(rng, out[target] + 1) - 1
                if rng.random() >= _FAIR:
                    before = out[target] - before
                count = split(out, count, target, before, amount)
            else:
                out[target] += amount
            source = _other_cell(rng, target, count)
        count = compact(out, count)
        if count % 2 == 0:
            return count


@inline
def _log_uniform(rng: np.random.Generator, most: int) -> int:
    drawn = most if most <= 1 else math.trunc(math.pow(most + 1.0, rng.random()))
    return drawn if drawn < most else most


@inline
def _other_cell(rng: np.random.Generator, cell: int, count: int) -> int:
    """Draw a cell that is within two of `cell`, as a rule, and otherwise any other."""
    if rng.random() < _NEARBY_SHARE:
        offset = below(rng, 4) - 2
        nearby = cell + offset if offset < 0 else cell + offset + 1
        if 0 <= nearby < count:
            return nearby
    other = below(rng, count - 1)
    return other if other < cell else other + 1
