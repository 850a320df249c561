"""An index's value, together with how far to trust it."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, get_args

import attrs

from nsgkit.strategies import Estimate
from nsgkit.support.errors import FormatError
from nsgkit.support.pickles import backfilled

Kind = Literal["exact", "estimated", "skipped"]

_LARGEST = sys.float_info.max
_LARGEST_LOGARITHM = math.log(_LARGEST)
_WIDEST = 700  # e to this power is still a float as a percentage.
_MOST_DECADES = 1e10  # Beyond this exponent, a logarithm no longer fixes four digits.


def is_finite(number: float) -> bool:
    """Do as `math.isfinite`, which fails on an int that is beyond a float."""
    return abs(number) < math.inf


def is_nan(number: float) -> bool:
    """Do as `math.isnan`, which fails on an int that is beyond a float."""
    return number != number


def _nan_as_none(number: float) -> float | None:
    return None if is_nan(number) else number


@backfilled
@attrs.frozen
class Measurement:
    """The value of one index, labelled as exact, estimated or skipped.

    Attributes:
        value: The number: an int for an exact integer index, and nan if skipped.
        low: The lower end of the 95% interval. It is `value` when that is exact.
        high: The upper end.
        kind: "exact", "estimated" or "skipped".
        note: Why there is no finite value, and what to do about it.
        logarithm: The natural logarithms of the three numbers, where those overflow a double.
        failed: Whether it was skipped for a fault in the index's own code. No file keeps this.

    Examples:
        >>> print(Measurement(1520.0, 1501.0, 1539.0, "estimated"))
        1520 ± 1.2%
    """

    value: float = attrs.field(eq=_nan_as_none)
    low: float = attrs.field(eq=_nan_as_none)
    high: float = attrs.field(eq=_nan_as_none)
    kind: Kind = "exact"
    note: str = ""
    logarithm: Estimate | None = None
    failed: bool = attrs.field(default=False, kw_only=True, eq=False, repr=False)

    def relative_error(self, reference: Measurement) -> float:
        """Return (value - reference) / abs(reference).

        It is nan if either is nan or the reference is infinite, and infinite if the reference
        alone is 0 or the error overflows.
        """
        has_size = reference.logarithm or is_finite(reference.value)
        if has_size and (self.logarithm or reference.logarithm):
            return self._error_from_logarithms(reference)
        if is_nan(self.value) or not is_finite(reference.value):
            return math.nan
        if self.value == reference.value:
            return 0.0
        if reference.value and is_finite(self.value):
            base = Fraction(reference.value)  # Either may be an int that is beyond a float.
            error = (Fraction(self.value) - base) / abs(base)
            if abs(error) <= _LARGEST:
                return float(error)
        return math.inf if self.value > reference.value else -math.inf

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as strict JSON: inf and nan are None, and named under `non_finite`."""
        numbers = {"value": self.value, "low": self.low, "high": self.high}
        non_finite = {key: str(each) for key, each in numbers.items() if not is_finite(each)}
        fields: dict[str, Any] = {**numbers, "kind": self.kind, "note": self.note}
        if non_finite:
            fields |= {**dict.fromkeys(non_finite), "non_finite": non_finite}
        if self.logarithm:
            fields["logarithm"] = self.logarithm._asdict()
        return fields

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Measurement:
        """Rebuild a measurement from what `to_dict` gave."""
        try:
            value, low, high = _numbers(fields)
            logarithm = _numbers(fields["logarithm"]) if "logarithm" in fields else None
            if fields["kind"] not in get_args(Kind):
                raise ValueError(fields["kind"])
            if logarithm and not all(map(math.isfinite, logarithm)):
                raise ValueError(logarithm)
            return cls(value, low, high, fields["kind"], str(fields.get("note", "")), logarithm)
        except (LookupError, TypeError, ValueError, OverflowError):
            raise FormatError(f"This is not the record of an index: {fields!r:.200}") from None

    def __str__(self) -> str:
        if self.kind == "skipped":
            return "skipped"
        text = _exponential(self.logarithm.value) if self.logarithm else _decimal(self.value)
        if self.kind == "exact":
            return text
        if self.logarithm:
            above = self.logarithm.high - self.logarithm.value
            return f"{text} ± {_percentage(math.expm1(min(above, _WIDEST)))}"
        reach = max(self.high - self.value, self.value - self.low)
        if not self.value:
            return f"{text} ± {reach:.2g}"
        return f"{text} ± {_percentage(reach / abs(self.value))}"

    def _error_from_logarithms(self, reference: Measurement) -> float:
        gap = self._log_size() - reference._log_size()
        ratio = math.inf if gap > _LARGEST_LOGARITHM else math.exp(gap)
        return self._sign() * ratio - reference._sign()

    def _sign(self) -> int:
        return -1 if self.value < 0 else 1

    def _log_size(self) -> float:
        if self.logarithm:
            return self.logarithm.value
        return math.log(abs(self.value)) if self.value else -math.inf


def as_float(value: float) -> float:
    """Return a float, which is infinite for an int that is beyond one."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _numbers(fields: Mapping[str, Any]) -> Estimate:
    numbers = [
        float(fields["non_finite"][key]) if fields[key] is None else fields[key]
        for key in Estimate._fields
    ]
    if not all(type(number) in (int, float) for number in numbers):
        raise TypeError(numbers)
    return Estimate(*numbers)


def _decimal(number: float) -> str:
    """Give six digits, or twelve for a small number that those would pass off as whole."""
    if isinstance(number, int):
        return str(number)
    text = f"{number:.6g}"
    return f"{number:.12g}" if text.lstrip("-").isdecimal() and abs(number) < 10 else text


def _exponential(logarithm: float) -> str:
    """Write e to this power, with no more digits than a double's logarithm determines."""
    decades = logarithm / math.log(10)
    if abs(decades) > _MOST_DECADES:
        return f"10^({decades:.6g})"
    exponent, fraction = divmod(decades, 1)
    mantissa, carry = f"{10**fraction:.3e}".split("e")
    return f"{float(mantissa):g}e{int(exponent) + int(carry):+}"


def _percentage(fraction: float) -> str:
    """Give two digits, but no exponent for what takes up to four."""
    percent = 100 * fraction
    return f"{percent:.0f}%" if 10 <= percent < 10_000 else f"{percent:.2g}%"
