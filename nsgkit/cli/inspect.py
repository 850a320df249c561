"""The `inspect` command."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import typer

from nsgkit.cli import inputs
from nsgkit.cli.console import BAD_INPUT, print_table
from nsgkit.formats.inspection import Inspection
from nsgkit.graphs.graph import Graph
from nsgkit.reading.intake import listed
from nsgkit.reading.options import as_flags
from nsgkit.support.words import counted, vertices

_FIRST_NAMES = 5
_SIDES = ("Rows", "Columns")


@inputs.reading
def inspect(source: inputs.Source, as_json: inputs.Json = False) -> None:
    """Show how a file is read: its format and layout, what is skipped, and the flags to repeat it.

    A file that is refused exits with status 2, after the ways in which it could be read.
    """
    found = source.inspected()
    facts = _facts(source, found)
    if as_json:
        print(json.dumps(facts, indent=2))
    else:
        print_table(_rows(facts))
    if found.graph is None:
        raise typer.Exit(BAD_INPUT)


def _facts(source: inputs.Source, found: Inspection) -> dict[str, Any]:
    decisions = found.decisions
    facts = {
        "file": source.name,
        "format": decisions.format,
        "layout": decisions.layout,
        "rule": decisions.rule,
        "reason": decisions.reason,
        "header": decisions.header,
        "notes": found.remarks,
        "refusal": found.refusal,
        "candidates": [
            {"reading": each.description, "flags": as_flags(each.options), "options": each.options}
            for each in decisions.candidates
        ],
    }
    if found.graph is None:
        return facts
    graph = found.graph.largest_component() if source.largest_component else found.graph
    flags = found.options | {"largest_component": source.largest_component or None}
    return facts | {
        "vertices": graph.n_vertices,
        "edges": graph.n_edges,
        "isolated": int(np.count_nonzero(graph.degrees == 0)),
        "sides": _sides(graph),
        "options": found.options,
        "flags": as_flags(flags),
    }


def _sides(graph: Graph) -> list[dict[str, Any]]:
    """Return the size and the first names of each side. A one-mode graph has one."""
    if graph.sides is None:
        return [_side(graph, range(graph.n_vertices))]
    return [_side(graph, np.flatnonzero(graph.sides == side)) for side in (0, 1)]


def _side(graph: Graph, positions: Any) -> dict[str, Any]:
    first = [str(graph.labels[position]) for position in positions[:_FIRST_NAMES]]
    return {"vertices": len(positions), "first": first}


def _rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    yield "File", facts["file"]
    if facts["format"]:
        yield "Format", facts["format"]
    if facts["header"]:
        yield "Header", listed(facts["header"])
    if facts["rule"]:
        yield "Layout", facts["layout"]
        yield "Rule", f"{facts['rule']}: {facts['reason']}"
    if facts["refusal"] is None:
        yield from _graph_rows(facts)
    yield from _titled("Notes", facts["notes"])
    if facts["refusal"] is None:
        yield "Flags", facts["flags"] or "none"
        return
    yield "Refused", facts["refusal"].partition("\n")[0].removesuffix(" Say which it is:")
    for candidate in facts["candidates"]:
        yield "Candidate", candidate["reading"]
        yield "", f"  {candidate['flags']}"


def _graph_rows(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    size = f"{vertices(facts['vertices'])}, {counted(facts['edges'], 'edge')}"
    isolated = f", {facts['isolated']:,} isolated" if facts["isolated"] else ""
    is_two_mode = len(facts["sides"]) > 1
    yield "Graph", f"{'two' if is_two_mode else 'one'}-mode, {size}{isolated}"
    for title, side in zip(_SIDES if is_two_mode else ["Vertices"], facts["sides"], strict=True):
        more = ", ..." if side["vertices"] > len(side["first"]) else ""
        yield title, f"{side['vertices']:,}: {listed(side['first'])}{more}"


def _titled(title: str, lines: list[str]) -> Iterator[tuple[str, str]]:
    for place, line in enumerate(lines):
        yield "" if place else title, line
