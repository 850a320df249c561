"""The options of `read_graph` that concern tables, and their spelling as flags."""

import shlex
from collections.abc import Collection, Mapping, Sequence
from numbers import Number
from typing import Any, TypeAlias

import attrs

from nsgkit.support.errors import ConfigError

ColumnKey: TypeAlias = str | int
Columns: TypeAlias = str | Sequence[ColumnKey | Sequence[ColumnKey]]
Drop: TypeAlias = str | int | Collection[str | int]
Where: TypeAlias = Mapping[str, Any] | Mapping[int, Any]

_DELIMITERS = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DELIMITER_ALIASES = {"\\t": "\t", "whitespace": " "}
_NEGATIONS = {"header": "--no-header", "two_mode": "--one-mode", "weight": "--no-weight"}


def _ends(columns: Any) -> tuple[tuple[ColumnKey, ...], ...] | None:
    """Return, for each end of an edge, the columns that make up its name."""
    if columns is None:
        return None
    ends = columns
    if isinstance(columns, str):
        ends = [end.strip() for end in columns.split(",")]
    if isinstance(ends, Sequence) and len(ends) == 2:
        groups = tuple(tuple(end) if isinstance(end, list | tuple) else (end,) for end in ends)
        if all(group and all(map(_is_key, group)) for group in groups):
            return groups
    raise ConfigError(
        f"columns must be two names, or two numbers from 1, not {columns!r}. To join columns into "
        "one name, write [['genus', 'species'], 'plant'] (--columns genus+species,plant)."
    )


def _is_key(column: object) -> bool:
    return type(column) is int or (isinstance(column, str) and column != "")


def _header(header: Any) -> bool | None:
    if header is None or isinstance(header, bool):
        return header
    raise ConfigError(f"header must be true or false, not {header!r}.")


def _delimiter(delimiter: Any) -> str | None:
    if delimiter is None:
        return None
    if isinstance(delimiter, str):
        mark = (_DELIMITERS | _DELIMITER_ALIASES).get(delimiter, delimiter)
        if len(mark) == 1 and mark not in '"\r\n':
            return mark
    raise ConfigError(f"delimiter must be one character, tab or space, not {delimiter!r}.")


def _texts(given: Any, rule: str) -> tuple[str, ...]:
    """Return one value, or each of several, as a table would spell it."""
    is_several = isinstance(given, Collection) and not isinstance(given, str | bytes | Mapping)
    values = list(given) if is_several else [given]
    if not all(isinstance(value, str | Number) for value in values):
        raise ConfigError(f"{rule}, not {given!r}.")
    return tuple(map(str, values))


def _dropped(drop: Any) -> tuple[str, ...]:
    return () if drop is None else _texts(drop, "drop must list names of rows or columns")


def _conditions(where: Any) -> dict[ColumnKey, tuple[str, ...]]:
    rule = "where must give a value, or a list of values, for each of some columns"
    if where is None:
        return {}
    if isinstance(where, Mapping) and all(map(_is_key, where)):
        conditions = {column: _texts(values, rule) for column, values in where.items()}
        if all(conditions.values()):
            return conditions
    raise ConfigError(f"{rule}, not {where!r}.")


@attrs.frozen
class TableOptions:
    """What the user says about a table. None leaves a thing to be detected."""

    columns: tuple[tuple[ColumnKey, ...], ...] | None = attrs.field(default=None, converter=_ends)
    header: bool | None = attrs.field(default=None, converter=_header)
    delimiter: str | None = attrs.field(default=None, converter=_delimiter)
    drop: tuple[str, ...] = attrs.field(default=None, converter=_dropped)
    where: dict[ColumnKey, tuple[str, ...]] = attrs.field(default=None, converter=_conditions)

    @property
    def given(self) -> list[str]:
        """The names of the options that are set."""
        values = attrs.asdict(self, recurse=False)
        return [name for name, value in values.items() if value or value is False]


def as_arguments(options: Mapping[str, Any]) -> list[str]:
    """Spell options of `read_graph` as the arguments of a command.

    Examples:
        >>> as_arguments({"columns": (("genus", "species"), 3), "header": True})
        ['--columns', 'genus+species,3', '--header']
    """
    arguments = []
    for name, value in options.items():
        flag = "--graph" if name == "index" else "--" + name.replace("_", "-")
        if value is True:
            arguments.append(flag)
        elif value is False:
            arguments.append(_NEGATIONS[name])
        elif value is not None:
            for text in _flag_values(name, value):
                arguments += [flag, text]
    return arguments


def as_flags(options: Mapping[str, Any]) -> str:
    """Spell options of `read_graph` as one would type them in a shell."""
    return shlex.join(as_arguments(options))


def _flag_values(name: str, value: Any) -> list[str]:
    """Return what follows a flag, each time that it is given."""
    if name == "columns":
        return [",".join("+".join(map(str, end)) for end in _ends(value) or ())]
    if name == "drop":
        return list(_dropped(value))
    if name == "where":
        return [f"{key}={each}" for key, values in _conditions(value).items() for each in values]
    if name == "delimiter":
        words = {mark: word for word, mark in _DELIMITERS.items()}
        return [words.get(value, value)]
    return [str(value)]
