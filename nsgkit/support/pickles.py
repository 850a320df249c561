"""Loading pickles that were made before a class gained a field."""

from collections.abc import Callable
from typing import Any, TypeVar

import attrs

_Class = TypeVar("_Class", bound=type)


def backfilled(cls: _Class) -> _Class:
    """Give a pickled instance of an attrs class the defaults of the fields that it lacks.

    Put it above the attrs decorator, on the class that is pickled rather than on a base.
    """
    restore: Callable[[Any, Any], None] = getattr(cls, "__setstate__", _restore_dict)

    def __setstate__(self: Any, state: Any) -> None:  # noqa: N807
        restore(self, state)
        for field in attrs.fields(type(self)):
            if field.default is not attrs.NOTHING and not hasattr(self, field.name):
                object.__setattr__(self, field.name, _default(field, self))

    cls.__setstate__ = __setstate__  # type: ignore[attr-defined]
    return cls


def _restore_dict(instance: Any, state: Any) -> None:
    """Do as pickle does for a class with no `__setstate__`. A pair holds slots as well."""
    for part in state if isinstance(state, tuple) else (state,):
        for name, value in (part or {}).items():
            object.__setattr__(instance, name, value)


def _default(field: Any, instance: object) -> object:
    """Return what the constructor gives a field that it is not told."""
    value = field.default
    if isinstance(value, attrs.Factory):  # type: ignore[arg-type]
        value = value.factory(instance) if value.takes_self else value.factory()
    converter: Any = field.converter
    if isinstance(field.converter, attrs.Converter):
        context = [instance] if converter.takes_self else []
        if converter.takes_field:
            context.append(field)
        return converter.converter(value, *context)
    return converter(value) if converter else value
