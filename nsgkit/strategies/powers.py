"""What a strategy, or a bound distance, can do beyond its one required method.

A *power* is an optional member of a base class. To add one, give the base class a default for it
and put an entry in `POWERS`.
"""

import inspect
from collections.abc import Iterator
from difflib import SequenceMatcher
from enum import Enum, auto
from functools import lru_cache, partial
from types import MethodType
from typing import Any, Literal, NamedTuple

import attrs

from nsgkit.strategies.arguments import options_of
from nsgkit.strategies.base import Strategy
from nsgkit.strategies.binding import PlainDistance
from nsgkit.strategies.blame import fault, is_built_in, place_of, title_of
from nsgkit.strategies.distance import BoundDistance
from nsgkit.strategies.index import Index
from nsgkit.strategies.inheritance import is_outdated
from nsgkit.strategies.null_model import NullModel
from nsgkit.strategies.perturbation import Perturbation
from nsgkit.strategies.summary import SummaryDistance
from nsgkit.support.errors import unknown_name

# How alike two names must be, from 0 to 1. "optimal" and "optimum" are similar, and
# "kernal" and "kernel" are a slip of the pen apart.
_SIMILAR = 0.7
_SLIP = 0.8


class Match(Enum):
    """What makes a method the power of its name, and not a plugin's own use of that name."""

    ANY = auto()  # The name has always been the framework's.
    COUNT = auto()  # It accepts as many arguments as the base class's method.
    NAMES = auto()  # Its parameters have the same names as those of the base class's method.


@attrs.frozen
class Power:
    """An optional method or attribute.

    Attributes:
        base: The class that declares it, with its default.
        name: Its name.
        stands_for: The methods whose results it restates or makes claims about. A subclass that
            overrides one of them does not inherit the power.
        match: How a method is recognised. A new power keeps the strictest, the default.
    """

    base: type
    name: str
    stands_for: tuple[str, ...] = ()
    match: Match = Match.NAMES

    @property
    def default(self) -> Any:
        """The base class's own version."""
        return getattr(self.base, self.name)

    @property
    def is_method(self) -> bool:
        """Whether it is called, and not merely read."""
        return inspect.isfunction(self.default)

    @property
    def parameters(self) -> list[str]:
        """The names of a method's parameters, after `self`."""
        code = self.default.__code__
        return list(code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount])


_DISTANCE = ("__call__",)
_VALUE = ("of_graph", "of_nsg")
_SAMPLE = ("sample",)

POWERS = (
    Power(Perturbation, "kernel", stands_for=("propose",), match=Match.ANY),
    Power(Perturbation, "weighted_moves", stands_for=("propose",)),
    Power(Perturbation, "adaptation_rate"),
    Power(BoundDistance, "weighted_terms", stands_for=_DISTANCE),
    Power(BoundDistance, "kernel", stands_for=_DISTANCE, match=Match.ANY),
    Power(BoundDistance, "suggest", match=Match.ANY),
    Power(BoundDistance, "starts", stands_for=("suggest",)),
    Power(BoundDistance, "optimum", stands_for=_DISTANCE),
    Power(BoundDistance, "chains", stands_for=_DISTANCE),
    Power(BoundDistance, "lower_bounds", stands_for=_DISTANCE),
    Power(BoundDistance, "refined", stands_for=_DISTANCE, match=Match.ANY),
    Power(BoundDistance, "notes", match=Match.ANY),
    Power(SummaryDistance, "of_nsg", stands_for=("of_graph",), match=Match.ANY),
    Power(Index, "of_nsg", stands_for=("of_graph",), match=Match.ANY),
    Power(Index, "nsg_kernel", stands_for=_VALUE, match=Match.COUNT),
    Power(Index, "of_nsg_precisely", stands_for=_VALUE, match=Match.COUNT),
    Power(Index, "of_union", stands_for=_VALUE),
    Power(Index, "of_stack", stands_for=_VALUE, match=Match.COUNT),
    Power(Index, "estimate", stands_for=("of_graph",), match=Match.ANY),
    Power(Index, "logarithm", stands_for=("of_graph",), match=Match.ANY),
    Power(Index, "cost", match=Match.ANY),
    Power(Index, "why_undefined", match=Match.COUNT),
    Power(Index, "nested_when"),
    Power(NullModel, "sampler", stands_for=_SAMPLE, match=Match.COUNT),
    Power(NullModel, "why_fixed", stands_for=_SAMPLE, match=Match.COUNT),
    Power(NullModel, "keeps", stands_for=_SAMPLE),
    Power(NullModel, "interpretation", stands_for=_SAMPLE),
)

_BY_NAME = {each.name: [same for same in POWERS if same.name == each.name] for each in POWERS}


def power(owner: object, name: str, *, or_default: bool = False) -> Any:
    """Return an optional method or attribute of a strategy, or None if it does not offer it.

    A strategy that is made of others should reach their optional members through this. It leaves
    out a fast path that a class inherits for a method which it has overridden, and a member that
    only shares the name.

    Args:
        owner: A strategy, or what a distance's `bind` returned.
        name: The member, such as "kernel", "optimum" or "of_nsg".
        or_default: Return the base class's version in place of None.

    Examples:
        >>> import nsgkit
        >>> move = nsgkit.current_registry().create("perturbation", "move")
        >>> nsgkit.power(move, "kernel") is None
        False
        >>> class Lazy(type(move)):
        ...     def propose(self, nsg, rng):
        ...         return nsg if rng.random() < 0.5 else super().propose(nsg, rng)
        >>> nsgkit.power(Lazy(), "kernel") is None
        True
    """
    if name not in _BY_NAME:
        raise unknown_name("power", name, _BY_NAME)
    if callable(owner) and not isinstance(owner, Strategy | BoundDistance):
        owner = PlainDistance(owner)
    for entry in _BY_NAME[name]:
        if not isinstance(owner, entry.base):
            continue
        if _offers(owner, entry):
            return getattr(owner, name)
        if or_default:
            return partial(entry.default, owner) if entry.is_method else entry.default
    return None


def powers_of(owner: object) -> list[str]:
    """Return the names of the powers that a strategy or a bound distance offers."""
    return [entry.name for entry in _entries(owner) if _offers(owner, entry)]


def nested_when(index: Index) -> Literal["higher", "lower"] | None:
    """Return which values are the more nested. Refuse a wrong word, which may reverse a test."""
    if index.nested_when not in ("higher", "lower", None):
        complaint = f"has nested_when = {index.nested_when!r}, which must be 'higher' or 'lower'"
        raise fault(index, complaint)
    return index.nested_when


class NearMiss(NamedTuple):
    """A member that looks like a power and is not used as one.

    Attributes:
        message: What is wrong, where, and how to put it right.
        is_certain: Whether it is too like the power to be a plugin's own use of the name.
    """

    message: str
    is_certain: bool


def near_misses(strategy: Strategy, bound: object = None) -> list[NearMiss]:
    """Find the members of a strategy, and of what its `bind` returned, that just miss a power."""
    owners = [strategy] if bound is strategy else [strategy, bound]
    return [
        miss
        for owner in owners
        for entry in _entries(owner)
        for miss in _misses(title_of(strategy), owner, entry)
    ]


def power_notes(strategy: Strategy, bound: object = None) -> list[str]:
    """Return what a result should say about the `near_misses`."""
    if is_built_in(type(strategy)):  # It has none, and to look takes as long as a small job.
        return []
    return [miss.message for miss in near_misses(strategy, bound)]


def _entries(owner: object) -> list[Power]:
    return [entry for entry in POWERS if isinstance(owner, entry.base)]


def _offers(owner: object, entry: Power) -> bool:
    if not _defines(owner, entry):
        return False
    if entry.is_method and not _matches(getattr(owner, entry.name), entry):
        return False
    return not any(is_outdated(owner, entry.name, method) for method in entry.stands_for)


def _defines(owner: object, entry: Power) -> bool:
    """Tell whether the owner has anything but the default under a power's name."""
    member = getattr(owner, entry.name, None)
    return member is not None and getattr(member, "__func__", member) is not entry.default


def _matches(member: Any, entry: Power) -> bool:
    if not callable(member):
        return False
    if entry.match is Match.NAMES:
        return inspect.ismethod(member) and _parameters(member) == entry.parameters
    return entry.match is Match.ANY or _accepts(member, len(entry.parameters))


def _misses(title: str, owner: object, entry: Power) -> Iterator[NearMiss]:
    if not _defines(owner, entry):
        yield from _misspellings(title, owner, entry)
        return
    member = getattr(owner, entry.name)
    if entry.is_method and inspect.isroutine(member) and not _matches(member, entry):
        own = ", ".join(_parameters(member))
        usual = ", ".join(entry.parameters)
        with_self = ", ".join(["self", *entry.parameters])
        same_count = len(_parameters(member)) == len(entry.parameters)
        yield NearMiss(
            f"{title} defines {entry.name}({own}), which is not used ({place_of(member)}). "
            f"To be used, it must be a method {entry.name}({with_self}).",
            is_certain=same_count and _likeness(own, usual) >= _SIMILAR,
        )


def _misspellings(title: str, owner: object, entry: Power) -> Iterator[NearMiss]:
    for name in _own_names(owner, entry.base):
        likeness = _likeness(name, entry.name)
        if likeness < _SIMILAR:
            continue
        is_slip = likeness >= _SLIP
        member = inspect.getattr_static(owner, name)
        if entry.is_method and inspect.isfunction(member):
            method = getattr(owner, name)
            has_its_parameters = bool(entry.parameters) and _parameters(method) == entry.parameters
            if has_its_parameters or (is_slip and _accepts(method, len(entry.parameters))):
                message = _did_you_mean(title, name, entry, member)
                yield NearMiss(message, is_certain=is_slip and has_its_parameters)
        elif is_slip and not entry.is_method and not callable(member):
            yield NearMiss(_did_you_mean(title, name, entry, type(owner)), is_certain=False)


def _did_you_mean(title: str, name: str, entry: Power, code: object) -> str:
    return (
        f"{title} defines {name}, which nsgkit does not use ({place_of(code)}). "
        f"Did you mean {entry.name}?"
    )


def _own_names(owner: object, base: type) -> list[str]:
    """Return the public names that the owner's classes add to the base class's, options aside."""
    options = {option.name for option in options_of(type(owner))}
    added = set(dir(type(owner))) - set(dir(base)) - options
    return sorted(name for name in added if not name.startswith("_"))


def _likeness(first: str, second: str) -> float:
    return SequenceMatcher(None, first.lower(), second.lower()).ratio()


def _signature(method: Any) -> inspect.Signature:
    if inspect.ismethod(method) and inspect.isfunction(method.__func__):
        return _signature_as_method(method.__func__)
    return inspect.signature(method)


@lru_cache(1024)
def _signature_as_method(function: Any) -> inspect.Signature:
    """Remember a method's signature, since a search may ask for a power at every step."""
    return inspect.signature(MethodType(function, object()))


def _parameters(method: Any) -> list[str]:
    try:
        return list(_signature(method).parameters)
    except (TypeError, ValueError):
        return []


def _accepts(method: Any, n_arguments: int) -> bool:
    try:
        _signature(method).bind(*range(n_arguments))
    except (TypeError, ValueError):
        return False
    return True
