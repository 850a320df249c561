"""The result file. docs/results.md describes the format."""

import json
import math
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import attrs
import numpy as np

from nsgkit.graphs.nsg import NSG
from nsgkit.indices import Measurement
from nsgkit.results.assignment import Assignment
from nsgkit.results.portrait import Portrait
from nsgkit.results.record import Comparison, Network, Record
from nsgkit.results.timeline import Timeline
from nsgkit.support.errors import FormatError
from nsgkit.support.files import PathLike, check_writable, write_atomically

FORMAT = "nsgkit-result"
VERSION = 3

# The keys that each version added, with what they mean for a file from before it.
_ADDED_IN: dict[int, dict[str, Any]] = {
    2: {"lower_bound": None},
    3: {"moves": [], "terms": [], "unused": [], "sides": None},
}
_MOVE = {"name": str, "weight": float, "proposed": int, "accepted": int, "improved": int}
_TERM = {"name": str, "weight": float, "scale": float, "distance": float}

_Value = TypeVar("_Value")


def summary(result: Record) -> dict[str, Any]:
    """Return the part of the file that does not grow with the network, as strict JSON data."""
    assignment = result.assignment
    document = {
        "format": FORMAT,
        "version": VERSION,
        "network": attrs.asdict(result.network),
        "cells": result.nsg.cells,
        "isolated": result.nsg.isolated,
        "distance": result.distance,
        "lower_bound": result.lower_bound,
        "yardsticks": result.yardsticks,
        "optimal": result.optimal,
        "notes": result.notes,
        "edges": {
            "kept": assignment.edges_kept,
            "added": assignment.edges_added,
            "removed": assignment.edges_removed,
        },
        "indices": {
            name: {
                "network": pair.network.to_dict(),
                "nsg": pair.nsg.to_dict(),
                "relative_error": error if math.isfinite(error := pair.relative_error) else None,
            }
            for name, pair in result.indices.items()
        },
        "config": result.config,
        "seed": result.seed,
        "steps": result.steps,
        "stopped": result.stopped,
        "moves": result.moves,
        "terms": result.terms,
        "unused": result.unused,
        "compiled": result.compiled,
        "seconds": result.seconds,
        "versions": result.versions,
        "arguments": result.arguments,
    }
    return {key: _strict(value) for key, value in document.items()}


def save(result: Record, path: PathLike) -> None:
    """Write a result, one top-level key to a line."""
    check_writable(path)
    assignment = result.assignment
    ids, labels = _names(assignment.ids), _names(assignment.labels)
    document = {
        **summary(result),
        "timeline": _strict(attrs.asdict(result.timeline)),
        "portrait": _strict(attrs.asdict(result.portrait)),
        "vertices": {
            "ids": ids,
            "labels": None if labels == ids else labels,
            "cells": assignment.cells.tolist(),
        },
        "sides": None if assignment.sides is None else assignment.sides.tolist(),
    }
    lines = (
        f'"{key}": {json.dumps(value, allow_nan=False, separators=(",", ":"))}'
        for key, value in document.items()
    )
    with write_atomically(path) as stream:
        stream.write("{\n" + ",\n".join(lines) + "\n}\n")


def load(path: PathLike) -> dict[str, Any]:
    """Read the fields of a result, and check that its parts agree."""
    try:
        document = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise FormatError(f"Cannot read {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{path} is not a result file: it is not valid JSON ({error}).") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise FormatError(f"{path} is not a result file. Make one with: nsgkit fit GRAPH -o FILE")
    version = document.get("version")
    if not isinstance(version, int) or version < 1:
        raise FormatError(f"{path} is a damaged result file: its version is {version!r}.")
    if version > VERSION:
        raise FormatError(
            f"{path} has format version {version}, and this nsgkit reads up to {VERSION}. "
            "Upgrade nsgkit."
        )
    try:
        return _fields(_migrated(document))
    except KeyError as error:
        raise FormatError(
            f"{path} is not a whole result file: it has no {error}. "
            "Whole ones come from Result.save, or nsgkit fit GRAPH -o FILE."
        ) from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise FormatError(f"{path} is a damaged result file: {error}") from None


def _migrated(document: dict[str, Any]) -> dict[str, Any]:
    """Bring a document up to the current version."""
    for version in range(document["version"] + 1, VERSION + 1):
        document = document | _ADDED_IN[version]
    return document


def _rows(document: dict[str, Any], key: str, columns: Mapping[str, type]) -> tuple[Any, ...]:
    return tuple(
        {name: kind(row[name]) for name, kind in columns.items()}
        for row in _typed(document, key, list)
    )


def _fields(document: dict[str, Any]) -> dict[str, Any]:
    nsg = NSG(document["cells"], document["isolated"])
    network = Network(
        name=_typed(document["network"], "name", str),
        n_vertices=_typed(document["network"], "n_vertices", int),
        n_edges=_typed(document["network"], "n_edges", int),
        fingerprint=_typed(document["network"], "fingerprint", str),
    )
    timeline = Timeline(
        **{name: document["timeline"][name] for name in attrs.fields_dict(Timeline)}
    )
    if {column.shape for column in attrs.astuple(timeline)} != {(len(timeline),)}:
        raise ValueError("the timeline's columns differ in length.")
    if network.n_vertices != nsg.n_vertices:
        raise ValueError("the NSG and the network differ in order.")
    for kind in ("distance", "perturbation", "schedule"):
        _typed(document["config"][kind], "name", str)
    bound = document["lower_bound"]
    return dict(  # noqa: C408
        lower_bound=None if bound is None else float(bound),
        nsg=nsg,
        distance=float(document["distance"]),
        yardsticks={name: float(value) for name, value in document["yardsticks"].items()},
        optimal=_typed(document, "optimal", bool),
        notes=tuple(map(str, _typed(document, "notes", list))),
        config=document["config"],
        seed=_typed(document, "seed", int),
        timeline=timeline,
        steps=_typed(document, "steps", int),
        stopped=document["stopped"] and _typed(document, "stopped", str),
        moves=_rows(document, "moves", _MOVE),
        terms=_rows(document, "terms", _TERM),
        unused=tuple(map(str, _typed(document, "unused", list))),
        compiled=_typed(document, "compiled", bool),
        seconds=float(document["seconds"]),
        network=network,
        versions=_typed(document, "versions", dict),
        arguments=tuple(map(str, _typed(document, "arguments", list))),
        indices={
            name: Comparison(*(Measurement.from_dict(pair[side]) for side in ("network", "nsg")))
            for name, pair in document["indices"].items()
        },
        assignment=_assignment(nsg, document["vertices"], document["edges"], document["sides"]),
        portrait=_portrait(nsg.n_vertices, document["portrait"]),
    )


def _assignment(
    nsg: NSG, vertices: dict[str, Any], edges: dict[str, Any], sides: Any
) -> Assignment:
    ids = tuple(map(_hashable, _typed(vertices, "ids", list)))
    labels = ids if vertices["labels"] is None else tuple(map(_hashable, vertices["labels"]))
    cells = np.array(vertices["cells"], dtype=np.int64)
    if not (
        len(ids) == len(labels) == len(cells)
        and -1 <= cells.min() <= cells.max() < len(nsg.cells)
        and np.bincount(cells + 1).tolist() == [nsg.isolated, *nsg.cells]
    ):
        raise ValueError("the vertices do not fill the cells.")
    if sides is not None:
        if len(sides) != len(ids) or not set(sides) <= {0, 1}:
            raise ValueError("each vertex should have a side, 0 or 1.")
        sides = np.array(sides, dtype=np.int8)
    kept, removed = _typed(edges, "kept", int), _typed(edges, "removed", int)
    return Assignment(
        nsg=nsg,
        ids=ids,
        labels=labels,
        cells=cells,
        edges_kept=kept,
        edges_removed=removed,
        sides=sides,
    )


def _portrait(n_vertices: int, stored: dict[str, Any]) -> Portrait:
    top, bottom = (np.array(stored[end], dtype=float) for end in ("top", "bottom"))
    bounds, counts = (np.array(stored[name], dtype=np.int64) for name in ("bounds", "counts"))
    if not (
        top.ndim == bottom.ndim == bounds.ndim == 1
        and len(top) + len(bottom) <= n_vertices
        and counts.shape == (len(bounds) - 1,) * 2
        and (bounds[0], bounds[-1]) == (0, n_vertices)
        and (np.diff(bounds) > 0).all()
    ):
        raise ValueError("the portrait does not fit the network.")
    return Portrait(top=top, bottom=bottom, bounds=bounds, counts=counts)


def _typed(table: Mapping[str, Any], key: str, kind: type[_Value]) -> _Value:
    value = table[key]
    if not isinstance(value, kind):
        raise TypeError(f"{key!r} should be of type {kind.__name__}, not {value!r:.40}.")
    return value


def _strict(value: Any) -> Any:
    """Return plain data. JSON has no infinity or nan, so those become "inf" and "nan"."""
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _strict(value.tolist())
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _names(names: Sequence[Hashable]) -> list[Any]:
    if isinstance(names, range) or set(map(type, names)) <= {int, str}:
        return list(names)
    return [name if type(name) in (int, str) else _strict(name) for name in names]


def _hashable(name: Any) -> Hashable:
    """A vertex named by a tuple, as in a networkx grid, is stored as a list."""
    if isinstance(name, dict):
        raise TypeError("a vertex is named by a table.")
    return tuple(map(_hashable, name)) if isinstance(name, list) else name
