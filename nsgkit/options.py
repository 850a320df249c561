"""Checked attrs fields for the options of a strategy.

Each raises a `ConfigError` that gives the option, the rule and the value.
"""

import math
from numbers import Real
from typing import Any

import attrs

from nsgkit.support.errors import ConfigError

__all__ = ["check_integer", "check_number", "flag", "integer", "number"]


def check_number(name: str, value: Any, *, above: float = 0.0, most: float = math.inf) -> float:
    """Return `value` as a finite float in the interval (`above`, `most`]."""
    if not _is_finite(value) or not above < value <= most:
        rule = f"above {above:g}" + (f" and at most {most:g}" if most < math.inf else "")
        raise ConfigError(f"{name} must be a number {rule}, not {value!r}.")
    return float(value)


def check_integer(name: str, value: Any, *, least: int = 1, most: float = math.inf) -> int:
    """Return `value` as an int from `least` to `most`. A whole float, such as 1e6, will do."""
    if not _is_finite(value) or value != int(value) or not least <= value <= most:
        rule = f"from {least} to {most}" if most < math.inf else f"of at least {least}"
        raise ConfigError(f"{name} must be a whole number {rule}, not {value!r}.")
    return int(value)


def number(default: float | None, *, above: float = 0.0, most: float = math.inf) -> Any:
    """Declare a real option. It accepts None when that is its default."""
    return _field(default, lambda name, value: check_number(name, value, above=above, most=most))


def integer(default: int | None, *, least: int = 1, most: int = 2**62) -> Any:
    """Declare a whole-number option. It accepts None when that is its default."""
    return _field(default, lambda name, value: check_integer(name, value, least=least, most=most))


def flag(default: bool) -> Any:
    """Declare an option that is true or false."""

    def check(name: str, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ConfigError(f"{name} must be true or false, not {value!r}.")
        return value

    return _field(default, check)


def _is_finite(value: Any) -> bool:
    is_number: bool = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and bool(abs(value) < 1e308)


def _field(default: Any, check: Any) -> Any:
    def convert(value: Any, field: "attrs.Attribute[Any]") -> Any:
        return None if value is None and default is None else check(field.name, value)

    return attrs.field(default=default, converter=attrs.Converter(convert, takes_field=True))
