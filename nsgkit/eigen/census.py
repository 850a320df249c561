"""Reading eigenvalues, and how often each repeats, from a run of several random vectors.

The parts of r Gaussian vectors in an eigenspace of dimension d span min(r, d) dimensions. Their
weights, or squared lengths, add up to a chi-squared variable with r d degrees of freedom.
"""

import math
from collections.abc import Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.eigen.ritz import Ritz

# Relative to the spectral radius.
_TOLERANCE = 1e-9  # The largest error of a converged value.
_CLOSE = 1e-7  # Ritz values this close are read together.
_ROUNDING = 1e-14  # The residual that the recurrence does not see.

# Relative to the part of a start vector along one eigenvector, which is about 1.
_GHOST_WEIGHT = 1e-5  # A lighter Ritz value is a ghost on its way.
_IMPURITY = 3e-3  # How much of other eigenspaces the converged parts may hold.
_LEAST_NOISE = 1e-7  # No smaller singular value of the parts counts towards their rank.

_NOISE_MARGIN = 3  # A part counts towards the rank if it is so many times the likely noise.
_ERROR_MARGIN = 100  # The usual bound on a value's error must be met so many times over.
_HIDDEN_SPREADS = 10  # A residual within so many times a group's spread may be due to that alone.

_SPARE = 3  # Each vector beyond the rank makes it 100 times less likely that noise hides more.
_CHANCE = 1e-12  # Of believing a multiplicity to be higher than it is, from the weights.
_ESTIMATE_CHANCE = 1e-3  # Of an estimate being further out than its stated error.


@attrs.frozen
class _Group:
    """Ritz values that lie close together. Keys and ranks count from the end that is read."""

    members: slice
    centre: float  # The mean of the keys, by weight.
    last: float  # The last heavy key.
    spread: float
    gap: float  # To the nearest other group.
    weight: float
    weight_nearby: float  # With that of the group on each side.


@attrs.frozen
class _Cluster:
    """What a run shows of one converged eigenvalue, or of some that are very close."""

    keys: list[float]  # One for each dimension that the parts span.
    weight: float
    is_single: bool  # Whether they are all equal, to within the tolerance.
    border: float  # A key between these and the next.


@attrs.define
class End:
    """The eigenvalues established so far at one end of the spectrum.

    Attributes:
        sign: -1 for the top and 1 for the bottom, so that sign times the values ascends.
        wanted: How many are asked for.
        keys: Sign times each eigenvalue, repeats included.
        frontier: The key up to which nothing more is to be read.
    """

    sign: int
    wanted: int
    keys: list[float] = attrs.Factory(list)
    frontier: float = -math.inf

    @property
    def missing(self) -> int:
        """How many more are needed."""
        return max(self.wanted - len(self.keys), 0)

    def read(self, ritz: Ritz) -> int:
        """Take what a run establishes. Return how many vectors the next value needs, if more."""
        width = ritz.width
        for cluster in _clusters(ritz, self.sign, self.frontier):
            rank = len(cluster.keys)
            weight = cluster.weight
            if rank + _SPARE <= width:
                self.keys += cluster.keys
                self.frontier = cluster.border
            elif cluster.is_single and _repeats_at_least(self.missing, rank, weight, width):
                self.keys += cluster.keys[:1] * self.missing
                self.frontier = math.inf  # The count of this eigenvalue may be short.
                break
            else:
                multiplicity = (weight + math.sqrt(2 * weight)) / width  # One deviation high.
                likely = max(math.ceil(multiplicity), rank) + _SPARE
                return min(likely, max(self.missing, width + 1)) if cluster.is_single else likely
        return 0

    def complete(self, ritz: Ritz) -> tuple[NDArray[np.float64], float]:
        """Return the eigenvalues and their error, estimating any that are missing.

        The mean weight up to a point estimates the number of eigenvalues up to it.
        """
        if not self.missing:
            return self.sign * np.array(self.keys), 0.0
        from scipy.special import chdtri

        width = ritz.width
        keys, weights = _heavy(ritz, self.sign)
        first = int(keys[:-1].searchsorted(self.frontier))
        keys = keys[first:]
        totals = weights[first:].cumsum()

        def reach(total: NDArray[np.floating], slack: int = 0) -> NDArray[np.float64]:
            return keys.take(totals.searchsorted(total) + slack, mode="clip")

        freedom = width * np.arange(1.0, self.missing + 1)
        guess = reach(freedom - width / 2)
        # A Gauss rule places a weight only to within one node for each vector.
        low = reach(chdtri(freedom, 1 - _ESTIMATE_CHANCE), -width)
        high = reach(chdtri(freedom, _ESTIMATE_CHANCE), width)
        error = max((guess - low).max(), (high - guess).max(), _TOLERANCE * ritz.values[-1])
        return self.sign * np.concatenate([self.keys, guess]), float(error)


def _repeats_at_least(times: int, rank: int, weight: float, width: int) -> bool:
    """Tell if an eigenvalue's rank, or its weight, shows that it repeats so often."""
    from scipy.special import chdtrc

    return times <= rank or bool(chdtrc(width * (times - 1), weight) < _CHANCE)


def _clusters(ritz: Ritz, sign: int, frontier: float) -> Iterator[_Cluster]:
    """Yield the clusters beyond the frontier in order, up to the first not to have converged."""
    radius = float(ritz.values[-1])
    for group in _groups(ritz, sign, frontier):
        cluster = _converged(ritz, sign, group, radius)
        if cluster is None:
            return
        yield cluster


def _groups(ritz: Ritz, sign: int, frontier: float) -> Iterator[_Group]:
    """Gather the heavy Ritz values that are close, and yield the groups beyond the frontier."""
    radius = float(ritz.values[-1])
    keys, weights = _heavy(ritz, sign)
    apart = (np.diff(keys) > _CLOSE * radius) | np.diff(keys > frontier)
    group_of = np.append(0, apart.cumsum())
    totals = np.bincount(group_of, weights)
    centres = np.bincount(group_of, weights * keys) / totals
    squares = np.bincount(group_of, weights * (keys - centres[group_of]) ** 2)
    gaps = np.concatenate([[radius], np.diff(keys)[apart], [radius]])
    lasts = keys[np.append(apart, True)]
    # A light value goes to the nearest group.
    cuts = np.append(0, (sign * ritz.values)[::sign].searchsorted(lasts + gaps[1:] / 2))
    for k in np.flatnonzero(centres > frontier):
        yield _Group(
            members=slice(cuts[k], cuts[k + 1]),
            centre=centres[k],
            last=lasts[k],
            spread=math.sqrt(squares[k] / ritz.width),
            gap=min(gaps[k], gaps[k + 1]),
            weight=totals[k],
            weight_nearby=totals[max(k - 1, 0) : k + 2].sum(),
        )


def _converged(ritz: Ritz, sign: int, group: _Group, radius: float) -> _Cluster | None:
    """Return the eigenvalues that a group stands for, or None if it is too soon to tell."""
    tolerance = _TOLERANCE * radius
    keys = sign * ritz.values[::sign]
    amounts = ritz.amounts[::sign]
    residuals = ritz.residuals[::sign]
    members = group.members

    # A Ritz vector holds at most its residual / distance of an eigenspace. So these hold little
    # of the other eigenspaces, and the others must hold little of this one.
    residual = float(np.linalg.norm(residuals[members].T @ amounts[members]))
    distances = keys - group.centre
    distances[members] = math.inf
    impurity = residual / group.gap + np.linalg.norm(residuals.T / distances @ amounts)
    if impurity > _IMPURITY / math.sqrt(ritz.width):
        return None
    if _ERROR_MARGIN * residual**2 / group.weight / group.gap > tolerance:
        return None

    rounding = _ROUNDING * radius * math.sqrt(group.weight_nearby) / group.gap
    noise = _NOISE_MARGIN * (impurity + rounding) + _LEAST_NOISE * math.sqrt(group.weight)
    axes, lengths, _ = np.linalg.svd(amounts[members], full_matrices=False)
    axes = axes[:, lengths > noise]
    found = np.linalg.eigvalsh(axes.T * keys[members] @ axes)

    # The error is bounded now, unless there may be more close values than the run can part.
    hidden = residual / math.sqrt(ritz.width) if len(found) + _SPARE > ritz.width else 0
    if hidden > max(tolerance, _HIDDEN_SPREADS * group.spread):
        return None
    return _Cluster(
        keys=found.tolist(),
        weight=group.weight,
        is_single=max(hidden, group.spread) <= tolerance,
        border=group.last + _CLOSE * radius / 2,
    )


def _heavy(ritz: Ritz, sign: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return sign times the Ritz values that carry weight, ascending, and their weights."""
    keys = sign * ritz.values[::sign]
    weights = np.square(ritz.amounts[::sign]).sum(axis=1)
    is_heavy = weights > _GHOST_WEIGHT
    return keys[is_heavy], weights[is_heavy]
