"""The errors that a user can cause."""

import difflib
from collections.abc import Iterable
from typing import Any


class NSGKitError(Exception):
    """Base of the errors that nsgkit raises for bad input, options or plugins.

    Attributes:
        best: If the error ended a search, the best NSG up to then. Otherwise None.
        best_energy: Its distance.

    Examples:
        >>> try:
        ...     nsgkit.read_graph("missing.gml")
        ... except nsgkit.NSGKitError as error:
        ...     print(type(error).__name__)
        FormatError
    """

    best: Any = None
    best_energy: float | None = None


class GraphError(NSGKitError, ValueError):
    """A graph or a sequence is not what the operation needs."""


class FormatError(NSGKitError, ValueError):
    """A file cannot be read or written."""


class ConfigError(NSGKitError, ValueError):
    """A name or an option is unknown, or its value is not allowed."""


class PluginError(NSGKitError):
    """A plugin breaks its contract, or an optional dependency is missing."""


class TooLargeError(NSGKitError):
    """A job would not fit in memory, or passes a stated limit."""


def unknown_name(what: str, name: object, valid: Iterable[str]) -> ConfigError:
    """Build the error for a wrong name: it suggests the nearest and lists the valid ones."""
    names = sorted(valid)
    by_folded = {each.casefold(): each for each in names}
    nearest = difflib.get_close_matches(str(name).casefold(), by_folded, n=1)
    hint = f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There are none."
    return ConfigError(f"Unknown {what} {name!r}.{hint} {choices}")


def missing_extra(extra: str, purpose: str) -> PluginError:
    """Build the error for a feature whose optional dependencies are not installed."""
    return PluginError(
        f"{purpose} needs the {extra!r} extra. In a clone of nsgkit, run: pip install '.[{extra}]'"
    )
