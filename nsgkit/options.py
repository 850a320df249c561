"""Checked attrs fields for the options of a strategy.

Each raises a `ConfigError` that gives the option, the rule and the value.

Examples:
    >>> import attrs
    >>> import nsgkit
    >>> @attrs.frozen
    ... class Scaled(nsgkit.Index):
    ...     name = "scaled"
    ...     index: nsgkit.Index = nsgkit.options.strategy(nsgkit.Index, "wiener")
    ...     factor: float = nsgkit.options.number(2.0)
    ...
    ...     def of_graph(self, graph):
    ...         return self.factor * self.index.of_graph(graph)
    >>> Scaled(index="randic").index.name
    'randic'
    >>> Scaled(factor=-1)
    Traceback (most recent call last):
    nsgkit.support.errors.ConfigError: factor must be a number above 0, not -1.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from numbers import Real
from typing import Any

import attrs

import nsgkit
from nsgkit.support.errors import ConfigError

__all__ = ["check_integer", "check_number", "flag", "integer", "number", "strategies", "strategy"]

_LARGEST = 1e308  # Just below the largest float, so that a huge int is refused as inf is.
_LARGEST_INTEGER = 2**62  # It fits the 64 bits of a kernel's integers, with room to spare.


def check_number(
    name: str, value: Any, *, above: float = 0.0, most: float = math.inf, least: float | None = None
) -> float:
    """Return `value` as a finite float that is greater than `above` and at most `most`.

    Give `least` in place of `above` to allow the limit itself.

    Examples:
        >>> check_number("share", 0, least=0, most=1)
        0.0
    """
    if _is_finite(value):
        is_high_enough = value > above if least is None else value >= least
        if is_high_enough and value <= most:
            return float(value)
    rules = []
    if least is None and above > -math.inf:
        rules.append(f"above {above:g}")
    if least is not None and least > -math.inf:
        rules.append(f"of at least {least:g}")
    if most < math.inf:
        rules.append(f"at most {most:g}")
    kind = f"a number {' and '.join(rules)}" if rules else "a finite number"
    raise ConfigError(f"{name} must be {kind}, not {value!r}.")


def check_integer(name: str, value: Any, *, least: int = 1, most: float = math.inf) -> int:
    """Return `value` as an int from `least` to `most`. A whole float will do.

    Examples:
        >>> check_integer("steps", 1e6)
        1000000
    """
    if not _is_finite(value) or value != int(value) or not least <= value <= most:
        rule = f"from {least} to {most}" if most < math.inf else f"of at least {least}"
        raise ConfigError(f"{name} must be a whole number {rule}, not {value!r}.")
    return int(value)


def number(
    default: float | None,
    *,
    above: float | None = None,
    most: float = math.inf,
    least: float | None = None,
) -> Any:
    """Declare a real option. It accepts None when that is its default.

    Without `above` or `least`, the option must be positive, unless its default is not: a default
    of 0 allows 0 too, and a negative one allows any number.

    Examples:
        >>> import attrs
        >>> @attrs.frozen
        ... class Options:
        ...     share: float = number(0.5, most=1)
        >>> Options(share=1)
        Options(share=1.0)
    """
    if above is None and least is None and default is not None and default <= 0:
        least = 0.0 if default == 0 else -math.inf
    return _field(default, partial(check_number, above=above or 0.0, most=most, least=least))


def integer(default: int | None, *, least: int | None = None, most: int = _LARGEST_INTEGER) -> Any:
    """Declare a whole-number option. It accepts None when that is its default.

    Without `least`, the option must be positive, unless its default is not, as for `number`.

    Examples:
        >>> import attrs
        >>> @attrs.frozen
        ... class Options:
        ...     steps: int = integer(1000)
        >>> Options(steps=1e6)
        Options(steps=1000000)
    """
    if least is None and default is not None and default <= 0:
        least = 0 if default == 0 else -_LARGEST_INTEGER
    return _field(default, partial(check_integer, least=1 if least is None else least, most=most))


def flag(default: bool) -> Any:
    """Declare an option that is true or false.

    Examples:
        >>> import attrs
        >>> @attrs.frozen
        ... class Options:
        ...     scaled: bool = flag(True)
        >>> Options(scaled=False)
        Options(scaled=False)
    """

    def check(name: str, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ConfigError(f"{name} must be true or false, not {value!r}.")
        return value

    return _field(default, check)


def strategy(kind: type, default: object = attrs.NOTHING) -> Any:
    """Declare an option that is itself a strategy, and is required unless it has a default.

    It may be given as a name, a mapping of `name` and options, a class or an instance, and is
    kept as an instance. It accepts None when that is its default.

    Args:
        kind: The base class, such as `nsgkit.Schedule`.
        default: In any of those forms.

    Examples:
        >>> import attrs
        >>> @attrs.frozen
        ... class Options:
        ...     inner: nsgkit.Schedule = strategy(nsgkit.Schedule, "auto")
        >>> Options(inner={"name": "geometric", "steps": 50}).inner.steps
        50
    """
    return _field(default, lambda _, spec: _create(kind, spec))


def strategies(kind: type, default: object = attrs.NOTHING) -> Any:
    """Declare an option that is a list of one or more strategies, each given as for `strategy`.

    It is kept as a tuple of instances.

    Examples:
        >>> import attrs
        >>> @attrs.frozen
        ... class Options:
        ...     parts: tuple = strategies(nsgkit.Index)
        >>> [part.name for part in Options(["wiener", "randic"]).parts]
        ['wiener', 'randic']
    """

    def check(name: str, specs: Any) -> tuple[Any, ...]:
        if isinstance(specs, str | Mapping) or not isinstance(specs, Iterable):
            specs = [specs]
        created = tuple(_create(kind, spec) for spec in specs)
        if not created:
            raise ConfigError(f"{name} must not be empty.")
        return created

    return _field(default, check)


def _create(kind: type, spec: object) -> Any:
    if isinstance(spec, kind):
        return spec
    # The registry is built on this module, so it is reached by its public name, on first use.
    return nsgkit.current_registry().create(kind, spec)


def _is_finite(value: Any) -> bool:
    is_number: bool = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and bool(abs(value) < _LARGEST)


def _field(default: Any, check: Callable[[str, Any], Any]) -> Any:
    def convert(value: Any, field: "attrs.Attribute[Any]") -> Any:
        if value is None and default is None:
            return None
        return check(field.name, value)

    return attrs.field(default=default, converter=attrs.Converter(convert, takes_field=True))
