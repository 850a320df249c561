"""Configurations as data: presets, and TOML or JSON files. Nothing here runs users' code."""

import json
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from nsgkit.support.errors import ConfigError, unknown_name
from nsgkit.support.files import PathLike, write_atomically

PRESETS: Mapping[str, Mapping[str, Any]] = {
    "default": {
        "perturbation": "multiscale",
        "schedule": "auto",
        "start": "suggested",
        "restarts": 8,
        "polish": True,
        "exhaustive": 16,
    },
    "paper": {
        "perturbation": "hamming",
        "schedule": {"name": "geometric", "start": 1e2, "end": 1e-7, "steps": 1_000_000},
    },
}


def read_config(source: PathLike | Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of a mapping, or the table in a TOML or JSON file."""
    if isinstance(source, Mapping):
        return dict(source)
    try:
        path = Path(source)
        content = path.read_bytes()
    except TypeError:
        raise ConfigError(f"A configuration is a mapping or a path, not {source!r}.") from None
    except OSError as error:
        raise ConfigError(f"Cannot read {path}: {error.strerror}.") from None
    return with_start_from(path.parent, _parsed(content, path))


def with_start_from(folder: Path, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Copy some settings. If they start from a saved result, look for it from this folder."""
    start = settings.get("start")
    if isinstance(start, Path) or (isinstance(start, str) and Path(start).suffix):
        return {**settings, "start": str(folder / start)}
    return dict(settings)


def _parsed(content: bytes, path: Path) -> dict[str, Any]:
    language = "TOML"
    try:
        text = content.decode(json.detect_encoding(content)).replace("\r\n", "\n")
        if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
            language = "JSON"
        table = json.loads(text) if language == "JSON" else tomllib.loads(text.replace("\r", "\n"))
    except UnicodeDecodeError:
        raise ConfigError(f"{path} is not Unicode text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise ConfigError(f"{path} is not valid {language}: {error}") from None
    if not isinstance(table, dict):
        raise ConfigError(f"{path} must hold a table of settings, not a {type(table).__name__}.")
    return table


def write_config(config: Mapping[str, Any], path: PathLike) -> None:
    """Write plain data as JSON if the file's name ends in .json, and as TOML otherwise."""
    is_json = Path(path).suffix.lower() == ".json"
    text = json.dumps(config, indent=2) + "\n" if is_json else tomli_w.dumps(config)
    with write_atomically(path) as file:
        file.write(text)


def key_and_value(text: str, usage: str) -> tuple[str, Any]:
    """Read KEY=VALUE, where the value is TOML or else bare text. `usage` begins the error."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise ConfigError(f"{usage}, not {text!r}.")
    return key, toml_value(value)


def toml_value(text: str) -> Any:
    """Read a value as TOML would, or else as bare text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def name_or_table(text: str | None) -> Any:
    """Read a strategy from a flag: a name, or a TOML table of a name and options."""
    if text is None or not text.lstrip().startswith("{"):
        return text
    table = toml_value(text)
    if not isinstance(table, dict):
        raise ConfigError(
            f'{text} is not a TOML table. Write it as in {{name = "linear", steps = 5000}}.'
        )
    return table


def with_preset(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Replace the key `preset`, if there is one, by the settings that it stands for."""
    own = {str(key): value for key, value in settings.items()}
    name = own.pop("preset", None)
    if name is not None and not (isinstance(name, str) and name in PRESETS):
        raise unknown_name("preset", name, PRESETS)
    return {**PRESETS.get(name or "", {}), **own}
