"""The file of nested modules. docs/results.md describes the format."""

from typing import Any

import attrs
import numpy as np

from nsgkit.modular.edits import Counts, Fates
from nsgkit.modular.model import ALONE, Model, Numbers
from nsgkit.modular.record import Record
from nsgkit.modular.settings import Settings
from nsgkit.modular.sheets import Sheet, axes_of
from nsgkit.nesting.null_test import NullTest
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
    typed,
    write_document,
)
from nsgkit.support.files import PathLike, check_writable

KIND = Kind("nsgkit-modules", 1, "file of modules", "nsgkit modules GRAPH -o FILE", "Modules.save")


def summary(found: Record) -> Document:
    """Return the part of the file that has no entry for each vertex, as strict JSON data."""
    test = found.null_test
    document = {
        "format": KIND.format,
        "version": KIND.version,
        "network": attrs.asdict(found.network),
        "two_mode": found.two_mode,
        "n_modules": found.n_modules,
        "n_alone": found.n_alone,
        "edits": found.edits,
        "edges": {
            "kept": found.edges_kept,
            "added": found.edges_added,
            "removed": found.edges_removed,
            "between": found.edges_between,
        },
        "removal_cost": found.removal_cost,
        "cost": found.cost,
        "lower_bound": found.lower_bound,
        "optimal": found.optimal,
        "null_test": test and {"name": test.name, "keeps": test.keeps, **test.to_dict()},
        "notes": found.notes,
        "indices": stored_indices(found.indices, "model"),
        "config": found.config,
        "seed": found.seed,
        "has_start": found.has_start,
        "steps": found.steps,
        "stopped": found.stopped,
        "seconds": found.seconds,
        "versions": found.versions,
        "arguments": found.arguments,
    }
    return {**strict(document), "modules": _module_columns(found)}


def _module_columns(found: Record) -> Document:
    model = found.model
    return {
        "vertices": np.diff(model.bounds).tolist(),
        "kept": found.counts.kept.tolist(),
        "added": (model.edge_counts() - found.counts.kept).tolist(),
        "removed": found.counts.removed.tolist(),
        "cells": None if found.two_mode else [list(nsg.cells) for nsg in found.nsgs],
    }


def save(found: Record, path: PathLike) -> None:
    """Write the modules."""
    check_writable(path)
    model = found.model
    document = {
        **summary(found),
        "null_samples": found.null_test and strict(found.null_test.samples),
        "timeline": strict(attrs.asdict(found.timeline)),
        "sheets": [strict(sheet._asdict()) for sheet in found.sheets],
        "vertices": {
            **stored_names(found.ids, found.labels),
            "modules": model.membership.tolist(),
            "degrees": model.degrees.tolist(),
        },
        "sides": strict(model.sides),
    }
    write_document(document, path)


def fields_of(document: Any, path: PathLike) -> dict[str, Any]:
    """Return the fields of the modules that a file holds, and check that their parts agree."""
    with checking(document, path, KIND):
        run = read_run(document)
        ids, labels = read_names(document["vertices"])
        if not len(ids) == len(labels) == run["network"].n_vertices:
            raise ValueError("it does not name each of the network's vertices.")
        model = _model(document, len(ids))
        return {
            **run,
            "model": model,
            "ids": ids,
            "labels": labels,
            "counts": _counts(document["modules"], model, run["network"].n_edges),
            "removal_cost": Settings.checked_removal_cost(document["removal_cost"]),
            "lower_bound": _bound(document["lower_bound"]),
            "has_start": typed(document, "has_start", bool),
            "null_test": _null_test(document),
            "indices": read_indices(document["indices"], "model"),
            "sheets": _sheets(typed(document, "sheets", list), model),
        }


def _numbers(table: Document, key: str, length: int) -> Numbers:
    numbers = np.array(typed(table, key, list), dtype=np.int64)
    if numbers.shape != (length,):
        raise ValueError(f"{key!r} should hold {length:,} numbers.")
    return numbers


def _bound(stored: Any) -> float:
    return stored if isinstance(stored, int) else float(stored)


def _model(document: Document, n_vertices: int) -> Model:
    membership = _numbers(document["vertices"], "modules", n_vertices)
    degrees = _numbers(document["vertices"], "degrees", n_vertices)
    model = Model.of(membership, degrees, read_sides(document["sides"], n_vertices))
    is_numbered = np.array_equal(model.membership, membership)
    if not (is_numbered and (degrees[membership != ALONE] > 0).all() and model.is_consistent()):
        raise ValueError("the vertices do not form nested modules.")
    return model


def _counts(stored: Document, model: Model, n_edges: int) -> Counts:
    kept = _numbers(stored, "kept", model.n_modules)
    removed = _numbers(stored, "removed", model.n_modules)
    fit_the_model = ((kept >= 0) & (kept <= model.edge_counts()) & (removed >= 0)).all()
    if not fit_the_model or kept.sum() + removed.sum() > n_edges:
        raise ValueError("the counts of edges do not add up.")
    return Counts(kept, removed)


def _null_test(document: Document) -> NullTest | None:
    stored = document["null_test"]
    if stored is None:
        return None
    untested = NullTest(
        name=typed(stored, "name", str),
        value=float(stored["value"]),
        null=typed(stored, "null", str),
        keeps=typed(stored, "keeps", str),
        nested_when="lower",
    )
    samples = np.array(typed(document, "null_samples", list), dtype=float)
    if samples.ndim != 1 or not len(samples) or not np.isfinite([untested.value, *samples]).all():
        raise ValueError("the samples of the null model should be a list of numbers.")
    return untested.against(samples)


def _sheets(stored: list[Document], model: Model) -> tuple[Sheet, ...]:
    sheets = tuple(_sheet(each, model) for each in stored)
    if not sheets:
        raise ValueError("it has no picture of the network.")
    return sheets


def _sheet(stored: Document, model: Model) -> Sheet:
    rows = np.array(stored["rows"], dtype=np.int64)
    columns = np.array(stored["columns"], dtype=np.int64)
    for bounds, ranked in zip((rows, columns), axes_of(model), strict=True):
        rises = bounds.ndim == 1 and len(bounds) and (np.diff(bounds) > 0).all()
        if not rises or bounds[0] != 0 or bounds[-1] > len(ranked):
            raise ValueError("the picture does not fit the network.")
    shape = len(Fates._fields), len(rows) - 1, len(columns) - 1
    return Sheet(rows, columns, np.array(stored["counts"], dtype=np.int64).reshape(shape))
