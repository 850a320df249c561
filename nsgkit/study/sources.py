"""Finding the graphs that a study names."""

import glob
import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from nsgkit.formats import read_graph
from nsgkit.graphs.graph import Graph, as_graph
from nsgkit.graphs.samples import EXAMPLE_NAMES, example_graph
from nsgkit.support.errors import unknown_name

Loader = Callable[[], Graph]

_OPTIONS = [*inspect.signature(read_graph).parameters][1:]


def find_graphs(entries: Iterable[Any], folder: Path) -> dict[str, Loader]:
    """Give each graph a label and a way to load it. A file that is named twice counts once."""
    found = {key: (label, load) for entry in entries for key, label, load in _expand(entry, folder)}
    labels = distinct(label for label, _ in found.values())
    return {label: load for label, (_, load) in zip(labels, found.values(), strict=True)}


def distinct(names: Iterable[str]) -> list[str]:
    """Tell equal names apart as name, name-2, name-3."""
    labels: dict[str, None] = {}
    for name in names:
        label = name
        copy = 1
        while label in labels:
            copy += 1
            label = f"{name}-{copy}"
        labels[label] = None
    return list(labels)


def _expand(entry: Any, folder: Path) -> Iterator[tuple[object, str, Loader]]:
    options = {}
    if isinstance(entry, Mapping) and isinstance(entry.get("path"), str | os.PathLike):
        options = dict(entry)
        entry = options.pop("path")
        for key in options.keys() - _OPTIONS:
            raise unknown_name("reading option", key, _OPTIONS)
    if not isinstance(entry, str | os.PathLike):
        graph = as_graph(entry)
        yield graph, graph.name or "graph", partial(as_graph, graph)
        return
    text = os.fspath(entry)
    if (folder / text).is_file():
        names = [text]
    elif text in EXAMPLE_NAMES and not options:
        yield text, text, partial(example_graph, text)
        return
    else:
        matches = glob.glob(text, root_dir=folder, recursive=True)  # noqa: PTH207
        # What matches nothing stays, so that its runs fail and say why.
        names = sorted(name for name in matches if (folder / name).is_file()) or [text]
    for name in names:
        key = (folder / name).resolve(), repr(sorted(options.items()))
        yield key, name, partial(read_graph, folder / name, **options)
