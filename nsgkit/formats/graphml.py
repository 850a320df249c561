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


class _Keys:
    """The names of the keys, and their defaults for nodes and for edges."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.defaults = defaultdict[str, dict[str, str]](dict)

    def add(self, attributes: dict[str, str], default: str) -> None:
        key, owner = attributes.get("id", ""), attributes.get("for", "all")
        name = self.names[key] = attributes.get("attr.name", key)
        if default.strip():
            for kind in ("node", "edge") if owner == "all" else (owner,):
                self.defaults[kind][name] = default


def read(source: Source) -> Iterator[Graph]:
    """Yield each graph of a GraphML document."""
    keys, default, stream = _Keys(), "", _own(tags(source))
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
    depth, is_text = 0, True
    for tag in stream:
        if not depth:
            depth, is_text = int(tag.name in _OPEN_TO_ANY_XML), True
            yield tag
        elif not (depth := depth + (-1 if tag.name[0] == "/" else 1)):
            if is_text:
                yield tag
        else:
            is_text = False
            if tag.name == "/NodeLabel":
                yield tag


def _graph(source: Source, start: Tag, stream: Iterator[Tag], keys: _Keys) -> Graph:
    graph = NamedGraph(source)
    directed = [start.attributes.get("edgedefault") == "directed"]
    unclosed: list[dict[str, str]] = []  # The data of each node and edge around the tag.
    for name, parent, attributes, text, line in stream:
        if name in ("node", "edge") and parent == "graph":
            unclosed.append({})
            if name == "node":
                graph.add_vertex(line, attributes.get("id"))
        elif name == "/edge" and parent == "graph":
            is_arc = attributes.get("directed", str(directed[-1])).lower() in ("true", "1")
            ends = attributes.get("source"), attributes.get("target")
            graph.add_edge(line, *ends, is_arc, keys.defaults["edge"] | unclosed.pop())
        elif name == "/node" and parent == "graph":
            data = unclosed.pop()
            labels = (data[key] for kind in _LABELS if (key := spelling(kind, data)))
            graph.describe(attributes["id"], keys.defaults["node"] | data, next(labels, None))
        elif name == "/data" and parent in ("node", "edge") and unclosed:
            key = attributes.get("key", "")
            unclosed[-1][keys.names.get(key, key)] = text
        elif name == "/NodeLabel" and unclosed and text.strip():
            unclosed[-1].setdefault("NodeLabel", text.strip())
        elif name == "hyperedge":
            raise source.error(line, "a graph has no hyperedges. Replace this one with edges.")
        elif name == "locator":
            raise source.error(line, "a <locator> points to another file. Give that file instead.")
        elif name == "graph":
            directed.append(attributes.get("edgedefault") == "directed")
        elif name == "/graph":
            directed.pop()
            if not directed:
                break
    return graph.finish()
