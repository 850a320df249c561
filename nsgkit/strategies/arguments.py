"""A strategy's options: which its class takes, and which values an instance was given.

An attrs class or a dataclass keeps its options as fields. A hand-written `__init__` may store them
under other names or change them, so its arguments are remembered as they were passed.
"""

import copy
import dataclasses
import inspect
from collections.abc import Iterator, Mapping
from inspect import Parameter
from typing import Any

import attrs
import numpy as np

REQUIRED = Parameter.empty

_GIVEN = "_nsgkit_arguments"  # The attribute that holds the remembered arguments.
_OPAQUE = Ellipsis  # Stands for an argument that no file can hold. It survives pickling.
_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


@attrs.frozen
class Option:
    """One keyword of a strategy's constructor.

    Attributes:
        alias: The keyword, which is also its key in a configuration.
        name: The attribute in which an instance is expected to keep it.
        default: Its default, None if that is computed, or `REQUIRED`.
        annotation: Its type as text, or "" if none is given.
        converts: Whether the class has a converter for it.
    """

    alias: str
    name: str
    default: Any
    annotation: str
    converts: bool = False


def options_of(kind: type) -> list[Option]:
    """Return the options of a class."""
    if _has_attrs_init(kind):
        return [_from_attrs(field) for field in attrs.fields(kind) if field.init]
    options: dict[str, Option] = {}
    for parameter in _parameters(kind):
        if parameter.kind not in _VARIADIC:
            options.setdefault(parameter.name, _from_parameter(parameter))
    return list(options.values())


def takes_any_keyword(kind: type) -> bool:
    """Tell whether a class takes `**keywords` for itself, and not to pass to a base class."""
    parameters = list(_parameters(kind))
    return bool(parameters) and parameters[-1].kind is Parameter.VAR_KEYWORD


def remember(instance: object, values: tuple[Any, ...], named: dict[str, Any]) -> None:
    """Keep the arguments of a new instance, unless its fields will hold them."""
    if not (values or named) or _keeps_fields(type(instance)):
        return
    positional = [
        parameter.name
        for parameter in _parameters(type(instance))
        if parameter.kind is Parameter.POSITIONAL_OR_KEYWORD
    ]
    given = dict(zip(positional, values, strict=False)) | named
    kept = {key: copy.copy(value) if is_data(value) else _OPAQUE for key, value in given.items()}
    if len(values) > len(positional):
        kept["*args"] = _OPAQUE
    vars(instance)[_GIVEN] = kept


def values_of(instance: object) -> dict[str, Any]:
    """Return an instance's options by keyword. Those that it has not kept are left out."""
    options = options_of(type(instance))
    if _has_attrs_init(type(instance)):
        return {option.alias: getattr(instance, option.name) for option in options}
    if _keeps_fields(type(instance)):
        values = {option.alias: getattr(instance, option.name, _OPAQUE) for option in options}
    else:
        defaults = {option.alias: option.default for option in options}
        values = defaults | vars(instance).get(_GIVEN, {})
    return {key: value for key, value in values.items() if is_data(value)}


def lost_options(instance: object) -> list[str]:
    """Return the options that were given values which no configuration file can hold."""
    if not _keeps_fields(type(instance)):
        given = vars(instance).get(_GIVEN, {})
        return [key for key, value in given.items() if value is _OPAQUE]
    # A configuration leaves out a dataclass's field that is not data, so it gets its default.
    is_omitted_by_default = not _has_attrs_init(type(instance))
    lost = []
    for option in options_of(type(instance)):
        value = getattr(instance, option.name, _OPAQUE)
        comes_back = is_data(value) or (is_omitted_by_default and value is option.default)
        if not comes_back:
            lost.append(option.alias)
    return lost


def is_data(value: object) -> bool:
    """Tell whether a configuration can hold a value: numbers, text, strategies, or lists."""
    if isinstance(value, Mapping):
        return all(isinstance(key, str) and is_data(item) for key, item in value.items())
    if isinstance(value, list | tuple):
        return all(map(is_data, value))
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.kind in "biufU"
    if inspect.isclass(value):
        return False
    return value is None or isinstance(value, str | int | float) or hasattr(value, "to_config")


def plain(value: Any) -> Any:
    """Return a setting as TOML and JSON can hold it. Unset options are left out."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "to_config") and not inspect.isclass(value):
        return plain(value.to_config())
    if isinstance(value, np.ndarray | np.generic) or hasattr(value, "tolist"):
        return plain(value.tolist())
    return value if isinstance(value, str | int | float) else repr(value)


def _constructor_owners(kind: type) -> list[type]:
    return [base for base in kind.__mro__ if inspect.isfunction(vars(base).get("__init__"))]


def _has_attrs_init(kind: type) -> bool:
    """Tell whether the constructor is an attrs class's, and not one that a subclass put over it."""
    owners = _constructor_owners(kind)
    return bool(owners) and "__attrs_attrs__" in vars(owners[0])


def _keeps_fields(kind: type) -> bool:
    """Tell whether an instance's fields are the arguments that would make it again."""
    if _has_attrs_init(kind):
        return True
    owners = _constructor_owners(kind)
    if not owners or not dataclasses.is_dataclass(kind) or hasattr(kind, "__post_init__"):
        return False
    return bool(vars(owners[0])["__init__"].__code__.co_filename == "<string>")  # It is generated.


def _parameters(kind: type) -> Iterator[Parameter]:
    """Yield the constructor's parameters, and those of the bases to which it may pass keywords."""
    for owner in _constructor_owners(kind):
        _, *parameters = inspect.signature(vars(owner)["__init__"]).parameters.values()
        yield from parameters
        if not any(parameter.kind is Parameter.VAR_KEYWORD for parameter in parameters):
            return


def _from_attrs(field: "attrs.Attribute[Any]") -> Option:
    default = None if hasattr(field.default, "factory") else field.default
    return Option(
        alias=str(field.alias),
        name=field.name,
        default=REQUIRED if default is attrs.NOTHING else default,
        annotation=_as_text(field.type),
        converts=field.converter is not None,
    )


def _from_parameter(parameter: Parameter) -> Option:
    annotation = None if parameter.annotation is Parameter.empty else parameter.annotation
    return Option(parameter.name, parameter.name, parameter.default, _as_text(annotation))


def _as_text(annotation: object) -> str:
    if annotation is None:
        return ""
    return annotation.__name__ if isinstance(annotation, type) else str(annotation)
