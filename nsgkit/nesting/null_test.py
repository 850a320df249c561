"""One measure of a network, against the same measure of a null model's samples."""

import math
from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.indices.measurement import as_float
from nsgkit.support.words import counted

_LEVEL, _FEWEST = 0.05, 19  # With fewer samples, no p is as low as the level.
_ROUNDING = 1e-10  # Values this close, for their size, are equal.
_KEPT = {"degrees": "the degrees", "density": "the number of links alone"}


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
        value, samples, notes = float(self.value), drawn[~np.isnan(drawn)], []
        if missing := len(drawn) - len(samples):
            lost = f"It is nan on {missing:,} of {counted(len(drawn), 'sample')}"
            notes.append(f"{lost}, which the test leaves out.")
        if not len(samples):
            return attrs.evolve(self, note=notes[0])
        sizes, slack = np.sort(abs(samples[np.isfinite(samples)])), 0.0
        if len(sizes) and not (isinstance(self.value, int) and (sizes == sizes.round()).all()):
            slack = _ROUNDING * max(abs(value), sizes[len(sizes) * 9 // 10])
        samples[abs(samples - value) <= slack] = value
        samples.flags.writeable = False
        if (samples == value).all():
            notes.append(
                "Every sample has the network's own value. A measure that cannot vary under the "
                f"{self.null} null is not tested by it, so p = 1 is no evidence either way."
            )
        elif infinite := len(samples) - len(sizes):
            notes.append(f"It is infinite on {counted(infinite, 'sample')}: p holds, but not z.")
        beyond = np.count_nonzero(samples >= value if self.tail == "higher" else samples <= value)
        mean, sd = _moments(samples)
        z = (value - mean) / sd if sd > slack / 100 else math.nan
        p = (1 + int(beyond)) / (1 + len(samples))
        return attrs.evolve(self, samples=samples, mean=mean, sd=sd, z=z, p=p, note=" ".join(notes))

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
        value = "undefined" if self.value != self.value else to_digits(self.value)
        stated = f"{self.name} is {value}"
        if not len(self.samples) or self.is_constant:
            return f"{stated}. {self.note}".strip()
        if len(self.samples) < _FEWEST:
            finding = "The samples are too few for a test at the 5% level"
        else:
            subject, claim = ("network", "more nested") if self.nested_when else ("value", "higher")
            degree = "significantly" if self.p <= _LEVEL else "not significantly"
            finding = f"The {subject} is {degree} {claim} than expected from {_KEPT[self.null]}"
        sd, z, p = (to_digits(number, 3) for number in (self.sd, self.z, self.p))
        return (
            f"{finding}: {stated}, against a mean of {to_digits(self.mean)} (SD {sd}) "
            f"in {counted(len(self.samples), 'sample')} of the {self.null} null model "
            f"(z = {z}; one-sided p = {p}, for {self.tail} values)."
        )


def to_digits(number: float, digits: int = 5) -> str:
    """Write a number to so many digits, but all of its whole part."""
    if isinstance(number, int) or 10 ** (digits - 1) <= abs(number) < 1e15:
        return f"{round(number):,}"
    return f"{number:.{digits}g}" if number == number else "n/a"


def _moments(samples: NDArray[np.float64]) -> tuple[float, float]:
    """Return the mean and the standard deviation: exact for a constant, and without overflow."""
    low, high = float(samples.min()), float(samples.max())
    if not math.isfinite(low) or not math.isfinite(high):
        return low + high, math.nan
    if low == high:
        return low, 0.0 if len(samples) > 1 else math.nan
    scale = 2.0 ** (math.frexp(max(-low, high))[1] - 1)
    scaled = samples / scale
    return float(scaled.mean()) * scale, float(scaled.std(ddof=1)) * scale
