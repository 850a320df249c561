"""The result file of a fit. docs/results.md describes the format."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from nsgkit.graphs.nsg import NSG
from nsgkit.results.assignment import ISOLATED, Assignment
from nsgkit.results.document import (
    Document,
    Kind,
    checking,
    read_indices,
    read_names,
    read_run,
    read_sides,
    stored_indices,
    stored_names,
    strict,
    texts,
    typed,
    write_document,
)
from nsgkit.results.portrait import Portrait
from nsgkit.results.record import Record
from nsgkit.support.files import PathLike, check_writable

FORMAT = "nsgkit-result"
VERSION = 3

KIND = Kind(FORMAT, VERSION, "result file", "nsgkit fit GRAPH -o FILE", "Result.save")

# The keys that each version added, with what they mean for a file from before it.
_ADDED_IN: dict[int, Document] = {
    2: {"lower_bound": None},
    3: {"moves": [], "terms": [], "unused": [], "sides": None},
}
_MOVE = {"name": str, "weight": float, "proposed": int, "accepted": int, "improved": int}
_TERM = {"name": str, "weight": float, "scale": float, "distance": float}


def summary(result: Record) -> Document:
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
        "indices": stored_indices(result.indices, "nsg"),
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
    return {key: strict(value) for key, value in document.items()}


def save(result: Record, path: PathLike) -> None:
    """Write a result."""
    check_writable(path)
    assignment = result.assignment
    names = stored_names(assignment.ids, assignment.labels)
    document = {
        **summary(result),
        "timeline": strict(attrs.asdict(result.timeline)),
        "portrait": strict(attrs.asdict(result.portrait)),
        "vertices": {**names, "cells": assignment.cells.tolist()},
        "sides": strict(assignment.sides),
    }
    write_document(document, path)


def fields_of(document: Any, path: PathLike) -> dict[str, Any]:
    """Return the fields of the result that a file holds, and check that its parts agree."""
    with checking(document, path, KIND):
        return _fields(_migrated(document))


def _migrated(document: Document) -> Document:
    """Bring a document up to the current version."""
    for version in range(document["version"] + 1, VERSION + 1):
        document = document | _ADDED_IN[version]
    return document


def _fields(document: Document) -> dict[str, Any]:
    nsg = NSG(document["cells"], document["isolated"])
    run = read_run(document)
    if run["network"].n_vertices != nsg.n_vertices:
        raise ValueError("the NSG and the network differ in order.")
    for strategy in ("distance", "perturbation", "schedule"):
        typed(document["config"][strategy], "name", str)
    bound = document["lower_bound"]
    return {
        **run,
        "nsg": nsg,
        "distance": float(document["distance"]),
        "lower_bound": None if bound is None else float(bound),
        "yardsticks": {name: float(value) for name, value in document["yardsticks"].items()},
        "moves": _rows(document, "moves", _MOVE),
        "terms": _rows(document, "terms", _TERM),
        "unused": texts(document, "unused"),
        "compiled": typed(document, "compiled", bool),
        "indices": read_indices(document["indices"], "nsg"),
        "assignment": _assignment(nsg, document),
        "portrait": _portrait(nsg.n_vertices, document["portrait"]),
    }


def _rows(document: Document, key: str, columns: Mapping[str, type]) -> tuple[Document, ...]:
    return tuple(
        {name: kind(row[name]) for name, kind in columns.items()}
        for row in typed(document, key, list)
    )


def _assignment(nsg: NSG, document: Document) -> Assignment:
    ids, labels = read_names(document["vertices"])
    cells = np.array(document["vertices"]["cells"], dtype=np.int64)
    if not (
        len(ids) == len(labels) == len(cells)
        and ISOLATED <= cells.min() <= cells.max() < len(nsg.cells)
        and np.bincount(cells - ISOLATED).tolist() == [nsg.isolated, *nsg.cells]
    ):
        raise ValueError("the vertices do not fill the cells.")
    return Assignment(
        nsg=nsg,
        ids=ids,
        labels=labels,
        cells=cells,
        edges_kept=typed(document["edges"], "kept", int),
        edges_removed=typed(document["edges"], "removed", int),
        sides=read_sides(document["sides"], len(ids)),
    )


def _portrait(n_vertices: int, stored: Document) -> Portrait:
    portrait = Portrait(
        top=np.array(stored["top"], dtype=float),
        bottom=np.array(stored["bottom"], dtype=float),
        bounds=np.array(stored["bounds"], dtype=np.int64),
        counts=np.array(stored["counts"], dtype=np.int64),
    )
    bounds = portrait.bounds
    if not (
        portrait.top.ndim == portrait.bottom.ndim == bounds.ndim == 1
        and len(portrait.top) + len(portrait.bottom) <= n_vertices
        and portrait.counts.shape == (len(bounds) - 1, len(bounds) - 1)
        and (bounds[0], bounds[-1]) == (0, n_vertices)
        and (np.diff(bounds) > 0).all()
    ):
        raise ValueError("the portrait does not fit the network.")
    return portrait
