"""What the files of a fit and of nested modules share: strict JSON, with a format and a version."""

import json
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.indices import Measurement
from nsgkit.results.record import Comparison, Network
from nsgkit.results.timeline import Timeline
from nsgkit.support.errors import FormatError
from nsgkit.support.files import PathLike, write_atomically

Document = dict[str, Any]
Names = Sequence[Hashable]

_Value = TypeVar("_Value")


class Kind(NamedTuple):
    """A kind of file.

    Attributes:
        format: What its key `format` says.
        version: The latest version.
        noun: What messages call it.
        command: The command that makes one.
        saver: The method that does.
    """

    format: str
    version: int
    noun: str
    command: str
    saver: str


def write_document(document: Document, path: PathLike) -> None:
    """Write plain data atomically, one top-level key to a line."""
    lines = (
        f'"{key}": {json.dumps(value, allow_nan=False, separators=(",", ":"))}'
        for key, value in document.items()
    )
    with write_atomically(path) as stream:
        stream.write("{\n" + ",\n".join(lines) + "\n}\n")


def read_json(path: PathLike, kind: Kind) -> Any:
    """Return whatever a JSON file holds."""
    try:
        return json.loads(Path(path).read_bytes())
    except OSError as error:
        raise FormatError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        cause = f"it is not valid JSON ({error})"
        raise FormatError(f"{path} is not a {kind.noun}: {cause}.") from None


def format_of(content: Any) -> object:
    """Return the format that the content of a file claims, if any."""
    return content.get("format") if isinstance(content, dict) else None


@contextmanager
def checking(document: Any, path: PathLike, kind: Kind) -> Iterator[None]:
    """Refuse another kind of file. In the block, a missing key or bad value is a `FormatError`."""
    _check_header(document, path, kind)
    try:
        yield
    except KeyError as error:
        raise FormatError(
            f"{path} is not a whole {kind.noun}: it has no {error}. "
            f"Whole ones come from {kind.saver}, or {kind.command}."
        ) from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise FormatError(f"{path} is a damaged {kind.noun}: {error}") from None


def _check_header(document: Any, path: PathLike, kind: Kind) -> None:
    claimed = format_of(document)
    if claimed != kind.format:
        other = f": its format is {claimed!r:.40}" if claimed else ""
        raise FormatError(f"{path} is not a {kind.noun}{other}. Make one with: {kind.command}")
    version = document.get("version")
    if not isinstance(version, int) or version < 1:
        raise FormatError(f"{path} is a damaged {kind.noun}: its version is {version!r}.")
    if version > kind.version:
        raise FormatError(
            f"{path} has format version {version}, and this nsgkit reads up to {kind.version}. "
            "Upgrade nsgkit."
        )


def strict(value: Any) -> Any:
    """Return plain data. JSON has no infinity or nan, so those become "inf" and "nan"."""
    if isinstance(value, Mapping):
        return {key: strict(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist() if value.dtype.kind == "i" else strict(value.tolist())
    if isinstance(value, list | tuple):
        return [strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)


def typed(table: Mapping[str, Any], key: str, kind: type[_Value]) -> _Value:
    """Return an entry, which must be of this type."""
    value = table[key]
    if not isinstance(value, kind):
        raise TypeError(f"{key!r} should be of type {kind.__name__}, not {value!r:.40}.")
    return value


def texts(table: Mapping[str, Any], key: str) -> tuple[str, ...]:
    """Return an entry that is a list of texts."""
    return tuple(map(str, typed(table, key, list)))


def stored_indices(indices: Mapping[str, Comparison], model_key: str) -> Document:
    """Return the comparisons as plain data, with the stand-in's value under `model_key`."""
    stored = {}
    for name, pair in indices.items():
        error = pair.relative_error
        stored[name] = {
            "network": pair.network.to_dict(),
            model_key: pair.nsg.to_dict(),
            "relative_error": error if math.isfinite(error) else None,
        }
    return stored


def read_indices(stored: Document, model_key: str) -> dict[str, Comparison]:
    """Undo `stored_indices`."""
    measurement = Measurement.from_dict
    return {
        name: Comparison(measurement(pair["network"]), measurement(pair[model_key]))
        for name, pair in stored.items()
    }


def stored_names(ids: Names, labels: Names) -> Document:
    """Return the vertices' `ids` and `labels` as plain data. Labels that are the ids are None."""
    plain_ids = _plain_names(ids)
    plain_labels = plain_ids if labels is ids else _plain_names(labels)
    return {"ids": plain_ids, "labels": None if plain_labels == plain_ids else plain_labels}


def read_names(stored: Document) -> tuple[Names, Names]:
    """Undo `stored_names`."""
    ids = tuple(map(_hashable, typed(stored, "ids", list)))
    labels = ids if stored["labels"] is None else tuple(map(_hashable, stored["labels"]))
    return ids, labels


def read_sides(stored: Any, n_vertices: int) -> NDArray[np.int8] | None:
    """Return each vertex's side, or None for a one-mode network."""
    if stored is None:
        return None
    if len(stored) != n_vertices or not set(stored) <= {0, 1}:
        raise ValueError("each vertex should have a side, 0 or 1.")
    return np.array(stored, dtype=np.int8)


def read_run(document: Document) -> dict[str, Any]:
    """Return the fields that describe the network and the search, whatever was sought."""
    network = document["network"]
    return {
        "network": Network(
            name=typed(network, "name", str),
            n_vertices=typed(network, "n_vertices", int),
            n_edges=typed(network, "n_edges", int),
            fingerprint=typed(network, "fingerprint", str),
        ),
        "optimal": typed(document, "optimal", bool),
        "notes": texts(document, "notes"),
        "config": typed(document, "config", dict),
        "seed": typed(document, "seed", int),
        "timeline": _read_timeline(document["timeline"]),
        "steps": typed(document, "steps", int),
        "stopped": document["stopped"] and typed(document, "stopped", str),
        "seconds": float(document["seconds"]),
        "versions": typed(document, "versions", dict),
        "arguments": texts(document, "arguments"),
    }


def _read_timeline(stored: Document) -> Timeline:
    timeline = Timeline(**{name: stored[name] for name in attrs.fields_dict(Timeline)})
    if {column.shape for column in attrs.astuple(timeline)} != {(len(timeline),)}:
        raise ValueError("the timeline's columns differ in length.")
    return timeline


def _plain_names(names: Names) -> list[Any]:
    if isinstance(names, range) or set(map(type, names)) <= {int, str}:
        return list(names)
    return [strict(name) for name in names]


def _hashable(name: Any) -> Hashable:
    """A vertex named by a tuple, as in a networkx grid, is stored as a list."""
    if isinstance(name, dict):
        raise TypeError("a vertex is named by a table.")
    return tuple(map(_hashable, name)) if isinstance(name, list) else name
