"""One measure of a network, against the same measure of a null model's samples."""

import math
from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.indices.measurement import as_float
from nsgkit.strategies import NullModel
from nsgkit.strategies.registry import builtins
from nsgkit.support.pickles import backfilled
from nsgkit.support.words import counted

_LEVEL = 0.05
_FEWEST = 19  # With fewer samples, no p is as low as the level.
_ROUNDING = 1e-10  # Values this close, for their size, are equal.
_LEAST_SPREAD = 0.01  # As a share of that slack. A smaller deviation is rounding, and gives no z.
_LARGEST_WHOLE = 1e15  # Beyond this, a float no longer holds every digit of its whole part.


def built_in_words(null: str, member: str) -> str:
    """Return what a built-in null model says of itself, for a result that has only its name."""
    return getattr(builtins(NullModel).get(null), member, None) or ""


@backfilled
@attrs.frozen(kw_only=True, eq=False)
class NullTest:
    """A measure and its one-sided test. `str` of it is a sentence. What is not known is nan.

    Attributes:
        name: The measure's name.
        value: Its value on the network.
        null: The null model's name.
        nested_when: Whether "higher" or "lower" values are more nested; None if it does not say.
        samples: Its values on the samples, chain after chain, less any that are nan.
        mean: Their mean.
        sd: Their standard deviation.
        z: (value - mean) / sd, and nan if sd is 0.
        p: (1 + the samples that equal the value or pass it towards `tail`) / (1 + the samples).
        note: Why a number is missing, or should not be trusted.
        keeps: What the samples share with the network, if the null model says.
        failed: Whether a number is missing because of a fault in the measure's own code.
    """

    name: str
    value: float
    null: str
    nested_when: Literal["higher", "lower"] | None
    samples: NDArray[np.float64] = attrs.field(factory=lambda: np.empty(0), repr=False)
    mean: float = math.nan
    sd: float = math.nan
    z: float = math.nan
    p: float = math.nan
    note: str = ""
    keeps: str = attrs.field(repr=False)
    failed: bool = attrs.field(default=False, repr=False)

    @keeps.default
    def _keeps_of_a_built_in(self) -> str:
        return built_in_words(self.null, "keeps")

    @property
    def tail(self) -> str:
        """Which values count against the null model: "higher" or "lower"."""
        return self.nested_when or "higher"

    @property
    def is_constant(self) -> bool:
        """Whether there are samples, and all have the network's own value."""
        return bool(len(self.samples) and (self.samples == as_float(self.value)).all())

    def against(self, drawn: NDArray[np.float64]) -> "NullTest":
        """Return the test against these samples. The value must be finite."""
        value = float(self.value)
        samples = drawn[~np.isnan(drawn)]
        slack = self._slack(samples)
        samples[abs(samples - value) <= slack] = value
        samples.flags.writeable = False
        note = " ".join(self._caveats(samples, len(drawn)))
        if not len(samples):
            return attrs.evolve(self, note=note)
        is_beyond = samples >= value if self.tail == "higher" else samples <= value
        p = (1 + int(np.count_nonzero(is_beyond))) / (1 + len(samples))
        mean, sd = _moments(samples)
        z = (value - mean) / sd if sd > _LEAST_SPREAD * slack else math.nan
        return attrs.evolve(self, samples=samples, mean=mean, sd=sd, z=z, p=p, note=note)

    def verdict(self) -> str:
        """Say in a few words what the test shows, at the 5% level."""
        if not len(self.samples):
            return "not tested"
        if self.is_constant:
            return "does not vary"
        if len(self.samples) < _FEWEST:
            return "too few samples"
        claim = "more nested" if self.nested_when else "higher"
        return claim if self.p <= _LEVEL else f"not {claim}"

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as strict JSON, where a number that is not finite is None."""
        numbers = {key: getattr(self, key) for key in ("value", "mean", "sd", "z", "p")}
        finite = {key: each if abs(each) < math.inf else None for key, each in numbers.items()}
        test = {"null": self.null, "tail": self.tail, "samples": len(self.samples)}
        return {**finite, **test, "note": self.note}

    def __str__(self) -> str:
        value = "undefined" if math.isnan(as_float(self.value)) else to_digits(self.value)
        stated = f"{self.name} is {value}"
        if not len(self.samples) or self.is_constant:
            return f"{stated}. {self.note}".strip()
        return (
            f"{self._finding()}: {stated}, against a mean of {to_digits(self.mean)} "
            f"(SD {to_digits(self.sd, 3)}) in {counted(len(self.samples), 'sample')} "
            f"of the {self.null} null model (z = {to_digits(self.z, 3)}; "
            f"one-sided p = {to_digits(self.p, 3)}, for {self.tail} values)."
        )

    def _finding(self) -> str:
        if len(self.samples) < _FEWEST:
            return "The samples are too few for a test at the 5% level"
        degree = "significantly" if self.p <= _LEVEL else "not significantly"
        expected = f"expected from {self.keeps}" if self.keeps else "expected by chance"
        if self.nested_when:
            return f"The network is {degree} more nested than {expected}"
        return f"The value is {degree} higher than {expected}"

    def _slack(self, samples: NDArray[np.float64]) -> float:
        """Return how far a sample may be from the value and still tie. Integers are exact."""
        sizes = np.sort(abs(samples[np.isfinite(samples)]))
        are_integers = isinstance(self.value, int) and (sizes == sizes.round()).all()
        if are_integers or not len(sizes):
            return 0.0
        typical = sizes[len(sizes) * 9 // 10]  # Large among the samples, but no outlier.
        return float(_ROUNDING * max(abs(self.value), typical))

    def _caveats(self, samples: NDArray[np.float64], n_drawn: int) -> list[str]:
        caveats = []
        if len(samples) < n_drawn:
            caveats.append(
                f"It is nan on {n_drawn - len(samples):,} of {counted(n_drawn, 'sample')}, "
                "which the test leaves out."
            )
        if len(samples) and (samples == float(self.value)).all():
            caveats.append(
                "Every sample has the network's own value. A measure that cannot vary under the "
                f"{self.null} null is not tested by it, so p = 1 is no evidence either way."
            )
        n_infinite = int(np.count_nonzero(np.isinf(samples)))
        if n_infinite:
            caveats.append(
                f"It is infinite on {counted(n_infinite, 'sample')}: p holds, but not z."
            )
        return caveats


def to_digits(number: float, digits: int = 5) -> str:
    """Write a number to so many digits, but all of its whole part."""
    if isinstance(number, int) or 10 ** (digits - 1) <= abs(number) < _LARGEST_WHOLE:
        return f"{round(number):,}"
    return "n/a" if math.isnan(number) else f"{number:.{digits}g}"


def _moments(samples: NDArray[np.float64]) -> tuple[float, float]:
    """Return the mean and the standard deviation: exact for a constant, and without overflow."""
    low = float(samples.min())
    high = float(samples.max())
    if not math.isfinite(low) or not math.isfinite(high):
        return low + high, math.nan  # The infinity of that sign, or nan if there are both.
    if low == high:
        return low, 0.0 if len(samples) > 1 else math.nan
    _, exponent = math.frexp(max(-low, high))
    scale = 2.0 ** (exponent - 1)  # Dividing by a power of two rounds nothing.
    scaled = samples / scale
    return float(scaled.mean()) * scale, float(scaled.std(ddof=1)) * scale
