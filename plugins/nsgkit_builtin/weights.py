"""The option `weights`, of a mixture and of a sum."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

import nsgkit
from nsgkit import options


def weights_field() -> Any:
    """Declare an option that is a list of numbers from 0, or None for equal weights."""
    return attrs.field(default=None, converter=_to_weights)


def checked_weights(weights: tuple[float, ...] | None, count: int, parts: str) -> tuple[float, ...]:
    """Return a weight for each of `count` parts. `parts` is the option that lists them."""
    if weights is None:
        return (1.0,) * count
    if len(weights) != count:
        raise nsgkit.ConfigError(
            f"weights must have a number for each of the {parts}: {count}, not {len(weights)}."
        )
    if not any(weights):
        raise nsgkit.ConfigError("weights must not all be 0.")
    return weights


def _to_weights(weights: Any) -> tuple[float, ...] | None:
    if weights is None:
        return None
    if isinstance(weights, str | Mapping) or not isinstance(weights, Iterable):
        raise nsgkit.ConfigError(f"weights must be a list of numbers, not {weights!r}.")
    return tuple(options.check_number("Each weight", weight, least=0) for weight in weights)
