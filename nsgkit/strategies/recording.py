"""Whether a configuration that records a strategy would make the same strategy again."""

from collections.abc import Iterator
from typing import Any

from nsgkit.strategies.arguments import is_data, lost_options, options_of, plain
from nsgkit.strategies.base import Strategy, name_of
from nsgkit.strategies.blame import title_of
from nsgkit.strategies.kinds import HOOKS
from nsgkit.strategies.registry import current_registry

_ABSENT = object()


def recording_notes(*strategies: Strategy) -> list[str]:
    """Say where a result's configuration falls short of these strategies, or of their parts."""
    notes = []
    for strategy in with_parts(*strategies):
        options = unrecorded_options(strategy)
        if options:
            notes.append(
                f"{title_of(strategy)} has settings that a configuration cannot record: "
                f"{', '.join(options)}. The result's configuration does not repeat this run."
            )
        namesake = _namesake(strategy)
        if namesake is not None:
            notes.append(
                f"{title_of(strategy)} is a {type(strategy).__name__}, but in a configuration that "
                f"name means {namesake.__name__}. Register the class under a name of its own."
            )
    return list(dict.fromkeys(notes))


def with_parts(*values: object) -> Iterator[Strategy]:
    """Yield the strategies among some values and, to any depth, among their options."""
    for value in values:
        if isinstance(value, Strategy):
            yield value
            yield from with_parts(*value.to_config().values())
        elif isinstance(value, list | tuple):
            yield from with_parts(*value)
        elif isinstance(value, dict):
            yield from with_parts(*value.values())


def unrecorded_options(strategy: Strategy) -> list[str]:
    """Return the options that a copy made from the strategy's configuration would not share."""
    if type(strategy).to_config is Strategy.to_config and lost_options(strategy):
        return lost_options(strategy)
    names = {option.name: option.alias for option in options_of(type(strategy))}
    # An attribute that was set over the class's own acts as an option, too.
    names |= {name: name for name in vars(strategy) if _is_class_constant(type(strategy), name)}
    if not names:
        return []
    # A file leaves out what is None, so the copy gets the default there.
    config = strategy.to_config()
    options = {key: value for key, value in config.items() if key != "name" and value is not None}
    try:
        twin = type(strategy)(**options)
    except Exception:
        return sorted(names.values())
    return [alias for name, alias in names.items() if _held(strategy, name) != _held(twin, name)]


def _is_class_constant(kind: type, name: str) -> bool:
    return name != "name" and not name.startswith("_") and is_data(getattr(kind, name, _ABSENT))


def _held(strategy: Strategy, name: str) -> Any:
    """Return an attribute in a form that can be compared: as text, so that nan equals nan."""
    value = getattr(strategy, name, _ABSENT)
    return repr(plain(value)) if is_data(value) else None


def _namesake(strategy: Strategy) -> type[Strategy] | None:
    """Return the other class that is registered under a strategy's name, if there is one."""
    own = type(strategy)
    for kind in HOOKS:
        if isinstance(strategy, kind):
            other = current_registry().classes(kind).get(name_of(strategy), own)
            if (other.__module__, other.__qualname__) != (own.__module__, own.__qualname__):
                return other
    return None
