"""GEXF, in any version. Hierarchies are flattened, and a dynamic graph has all its edges."""

from collections import defaultdict
from collections.abc import Iterator

from nsgkit.formats.building import NamedGraph
from nsgkit.formats.markup import Tag, tags
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.attributes import number

_PARENTS = {"node": ("nodes", "node", "graph"), "edge": ("edges", "graph")}


def read(source: Source) -> Iterator[Graph]:
    """Yield each graph of a GEXF document."""
    declared = _Declarations()
    graph = NamedGraph(source)
    default_type = None
    unclosed: list[
        tuple[str, dict[str, str]]
    ] = []  # Each node or edge around the tag, with values.
    for tag in tags(source):
        if tag.parent in _PARENTS.get(tag.name, ()):
            unclosed.append((tag.name, {}))
            if tag.name == "node":
                graph.add_vertex(tag.line, tag.attributes.get("id"), tag.attributes.get("label"))
        elif tag.name[0] == "/" and tag.parent in _PARENTS.get(tag.name[1:], ()):
            kind, values = unclosed.pop()
            _close(graph, tag, declared.defaults[kind], values, default_type)
        elif tag.name == "attvalue" and unclosed:
            kind, values = unclosed[-1]
            _add_value(values, declared.title(kind, tag), tag.attributes.get("value", ""))
        elif tag.name == "graph":
            default_type = tag.attributes.get("defaultedgetype")
        elif tag.name == "/graph":
            yield graph.finish()
            graph = NamedGraph(source)
        else:
            declared.take(tag)


class _Declarations:
    """The titles of the attributes, and their defaults for nodes and for edges."""

    def __init__(self) -> None:
        self.defaults = defaultdict[str, dict[str, str]](dict)
        self._titles: dict[tuple[str, str], str] = {}
        self._kind = ""  # Of the list of attributes that is being read.
        self._title = ""  # Of the attribute that is being read.

    def take(self, tag: Tag) -> None:
        """Note a tag if it is part of a declaration."""
        if tag.name == "attributes":
            self._kind = tag.attributes.get("class", "node")
        elif tag.name == "attribute":
            key = tag.attributes.get("id", "")
            self._title = tag.attributes.get("title", key)
            self._titles[self._kind, key] = self._title
        elif tag.name == "/default" and tag.parent == "attribute":
            self.defaults[self._kind][self._title] = tag.text

    def title(self, kind: str, value: Tag) -> str:
        """Return the title of the attribute that a node's or an edge's `attvalue` is for."""
        key = value.attributes.get("for", value.attributes.get("id", ""))
        return self._titles.get((kind, key), key)


def _add_value(values: dict[str, str], title: str, value: str) -> None:
    """Of the values that an attribute takes over time, the largest counts."""
    values[title] = max(value, values.get(title, value), key=lambda text: number(text) or 0)


def _close(
    graph: NamedGraph,
    end: Tag,
    defaults: dict[str, str],
    values: dict[str, str],
    default_type: str | None,
) -> None:
    """Add an edge, or describe a node, at its end tag."""
    attributes = end.attributes
    own = {"weight": attributes["weight"]} if "weight" in attributes else {}
    values = defaults | own | values
    if end.name == "/node":
        graph.describe(attributes["id"], values)
    else:
        is_arc = attributes.get("type", default_type) == "directed"
        graph.add_edge(end.line, attributes.get("source"), attributes.get("target"), is_arc, values)
