"""GraphML. Nested graphs are flattened, and each outermost one is a graph of its own."""

from collections import defaultdict
from collections.abc import Iterator

from nsgkit.formats.building import NamedGraph
from nsgkit.formats.markup import Tag, tags
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.attributes import spelling

# The names of the data that may label a vertex, best first. The last is yEd's element.
_LABELS = ("label", "name", "NodeLabel")
_OPEN_TO_ANY_XML = ("data", "default", "desc")
_REFUSED = {
    "hyperedge": "a graph has no hyperedges. Replace this one with edges.",
    "locator": "a <locator> points to another file. Give that file instead.",
}


class _Keys:
    """The names of the keys, and their defaults for nodes and for edges."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.defaults = defaultdict[str, dict[str, str]](dict)

    def add(self, attributes: dict[str, str], default: str) -> None:
        key = attributes.get("id", "")
        owner = attributes.get("for", "all")
        name = attributes.get("attr.name", key)
        self.names[key] = name
        if default.strip():
            for kind in ("node", "edge") if owner == "all" else (owner,):
                self.defaults[kind][name] = default


def read(source: Source) -> Iterator[Graph]:
    """Yield each graph of a GraphML document."""
    keys = _Keys()
    default = ""
    stream = _own(tags(source))
    for tag in stream:
        if tag.name == "/default":
            default = tag.text
        elif tag.name == "/key":
            keys.add(tag.attributes, default)
            default = ""
        elif tag.name == "graph":
            yield _graph(source, tag, stream, keys)


def _own(stream: Iterator[Tag]) -> Iterator[Tag]:
    """Leave out other vocabularies' elements, whatever they are called, but for yEd's labels."""
    for tag in stream:
        yield tag
        if tag.name in _OPEN_TO_ANY_XML:
            yield from _rest_of_element(stream)


def _rest_of_element(stream: Iterator[Tag]) -> Iterator[Tag]:
    """Yield the end of an element that holds only text, or else the labels inside it."""
    depth = 1
    is_text = True
    for tag in stream:
        depth += -1 if tag.name[0] == "/" else 1
        if depth == 0:
            if is_text:
                yield tag
            return
        is_text = False
        if tag.name == "/NodeLabel":
            yield tag


def _graph(source: Source, start: Tag, stream: Iterator[Tag], keys: _Keys) -> Graph:
    """Read an outermost graph, up to its end tag."""
    contents = _Contents(source, keys)
    is_directed = [start.attributes.get("edgedefault") == "directed"]  # For each open graph.
    for tag in stream:
        if tag.name == "graph":
            is_directed.append(tag.attributes.get("edgedefault") == "directed")
        elif tag.name == "/graph":
            is_directed.pop()
            if not is_directed:
                break
        elif tag.name in _REFUSED:
            raise source.error(tag.line, _REFUSED[tag.name])
        else:
            contents.take(tag, is_directed[-1])
    return contents.graph.finish()


class _Contents:
    """Collects the nodes and the edges of a graph, with their data."""

    def __init__(self, source: Source, keys: _Keys) -> None:
        self.graph = NamedGraph(source)
        self._keys = keys
        self._unclosed: list[dict[str, str]] = []  # The data of each node and edge around the tag.

    def take(self, tag: Tag, is_directed: bool) -> None:
        name, parent, attributes, text, line = tag
        if name in ("node", "edge") and parent == "graph":
            self._unclosed.append({})
            if name == "node":
                self.graph.add_vertex(line, attributes.get("id"))
        elif name == "/edge" and parent == "graph":
            self._close_edge(line, attributes, is_directed)
        elif name == "/node" and parent == "graph":
            self._close_node(attributes["id"])
        elif name == "/data" and parent in ("node", "edge") and self._unclosed:
            key = attributes.get("key", "")
            self._unclosed[-1][self._keys.names.get(key, key)] = text
        elif name == "/NodeLabel" and self._unclosed and text.strip():
            self._unclosed[-1].setdefault("NodeLabel", text.strip())

    def _close_edge(self, line: int, attributes: dict[str, str], is_directed: bool) -> None:
        if "directed" in attributes:
            is_directed = attributes["directed"].lower() in ("true", "1")
        values = self._keys.defaults["edge"] | self._unclosed.pop()
        tail = attributes.get("source")
        head = attributes.get("target")
        self.graph.add_edge(line, tail, head, is_directed, values)

    def _close_node(self, vertex: str) -> None:
        data = self._unclosed.pop()
        keys = (spelling(kind, data) for kind in _LABELS)
        label = next((data[key] for key in keys if key), None)
        self.graph.describe(vertex, self._keys.defaults["node"] | data, label)
