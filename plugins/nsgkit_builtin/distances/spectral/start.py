"""Starts for a spectral fit: the best real cell sizes, over the number of levels."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import nsgkit
from nsgkit_builtin.distances.relaxation import Minimum, Relaxer, Sizes, relax, rounded, sizes_of
from nsgkit_builtin.distances.spectral.gradient import relaxed_spectral

_ITERATIONS = 150
_TOLERANCE = 1e-9
# An iteration costs the levels squared. Above so many, the search is less thorough.
_CHEAP_LEVELS = 150

_LEVELS_PER_RADIUS = 0.85  # Most networks' closest NSGs have about so many.
# The first step changes the levels by one in so many, and the last by one in so many.
_FIRST_STEP = 8
_LAST_STEP = 50
_MOST_COARSENING = 3  # Of the last step, where the levels are not cheap.
_RIVALS = 3  # A chain starts from one of so many best minima,
_BIAS = 1.5  # and this exponent favours the better ones.


def relaxed(kernel: nsgkit.DistanceKernel, sizes: Sizes, connected: bool) -> Minimum:
    """Return a local minimum of the squared distance near `sizes`."""
    objective = partial(relaxed_spectral, data=kernel.data, work=kernel.new_work(len(sizes)))
    dearness = max(len(sizes) / 2 / _CHEAP_LEVELS, 1)
    return relax(objective, sizes, connected, _ITERATIONS, _TOLERANCE * dearness**4)


def relaxations(
    relaxer: Relaxer, outline: nsgkit.NSG, radius: float, rng: np.random.Generator, connected: bool
) -> Iterator[nsgkit.NSG]:
    """Relax `outline`, then try more levels and fewer, in steps that halve. Yield roundings."""
    levels = max(min(len(outline.cells) // 2, round(_LEVELS_PER_RADIUS * radius)), 1)
    tried = {levels: relaxer(_with_levels(sizes_of(outline), levels), connected)}
    yield rounded(tried[levels].sizes, rng)
    step = max(levels // _FIRST_STEP, 1)
    while step >= _last_step(levels):
        for other in (levels + step, levels - step):
            if other not in tried and 1 <= other <= outline.n_vertices // 2:
                tried[other] = relaxer(_with_levels(tried[levels].sizes, other), connected)
                if tried[other].value < tried[levels].value:
                    levels = other
                    yield rounded(tried[levels].sizes, rng)
                    break
        else:
            step //= 2
    # Rounding can change which is best, and annealing seldom changes the number of levels.
    best = sorted(tried.values(), key=lambda minimum: minimum.value)[:_RIVALS]
    sizes = best[int(rng.random() ** _BIAS * len(best))].sizes
    yield rounded(sizes, rng)
    if levels <= _CHEAP_LEVELS:  # The outline's local minimum need not be the lowest.
        yield rounded(relaxer(_shuffled(sizes, rng), connected).sizes, rng)


def _last_step(levels: int) -> int:
    coarsening = min(max(levels // _CHEAP_LEVELS, 1), _MOST_COARSENING)
    return max(levels // _LAST_STEP * coarsening, 1)


def _with_levels(sizes: Sizes, levels: int) -> Sizes:
    """Redraw the same outline with another number of levels."""
    pairs = sizes[:-1].reshape(-1, 2)
    running = np.vstack([np.zeros(2), np.cumsum(pairs, axis=0)])
    cuts = np.linspace(0, len(pairs), levels + 1)
    kinds = [np.diff(np.interp(cuts, np.arange(len(running)), kind)) for kind in running.T]
    return np.append(np.column_stack(kinds), sizes[-1])


def _shuffled(sizes: Sizes, rng: np.random.Generator) -> Sizes:
    """Deal the vertices that are not isolated among the same cells at random."""
    shares = rng.random(len(sizes) - 1)
    return np.append(1 + shares / shares.sum() * (sizes[:-1].sum() - len(shares)), sizes[-1])
