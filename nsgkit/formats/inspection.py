"""How a file is read, and why."""

from typing import Any

import attrs

from nsgkit.formats.request import Request
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import SourceLike
from nsgkit.reading.tally import Decisions
from nsgkit.support.errors import FormatError


@attrs.frozen
class Inspection:
    """The outcome of reading a file.

    Attributes:
        decisions: What was decided, up to any refusal.
        options: The options of `read_graph` that repeat the reading with no guess left.
        remarks: What was skipped, dropped or guessed.
        graph: The graph, unless the file was refused.
        refusal: Why it was refused, if it was.
    """

    decisions: Decisions
    options: dict[str, Any]
    remarks: list[str]
    graph: Graph | None
    refusal: str | None


def inspect_file(source: SourceLike, **options: Any) -> Inspection:
    """Read a file with the options of `read_graph`. Only one that cannot be opened is an error."""
    request = Request.of(**options)
    graph = None
    refusal = None
    with request.open(source) as text:
        try:
            graph = request.one_graph(text)
        except FormatError as error:
            refusal = str(error)
    decisions = text.decisions
    given = {name: value for name, value in options.items() if value is not None}
    repeating: dict[str, Any] = {"format": decisions.format} | given | decisions.options
    repeating["drop"] = [*request.table.drop, *decisions.options.get("drop", ())] or None
    repeating = {name: value for name, value in repeating.items() if value is not None}
    return Inspection(decisions, repeating, text.tally.phrases(), graph, refusal)
