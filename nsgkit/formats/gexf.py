"""GEXF, in any version. Hierarchies are flattened, and a dynamic graph has all its edges."""

from collections import defaultdict
from collections.abc import Iterator

from nsgkit.formats.building import NamedGraph
from nsgkit.formats.markup import tags
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.attributes import number

_PARENTS = {"node": ("nodes", "node", "graph"), "edge": ("edges", "graph")}


def read(source: Source) -> Iterator[Graph]:
    """Yield each graph of a GEXF document."""
    graph, default_type, kind, title = NamedGraph(source), None, "", ""
    titles: dict[tuple[str, str], str] = {}
    defaults = defaultdict[str, dict[str, str]](dict)
    unclosed: list[tuple[str, dict[str, str]]] = []
    for name, parent, attributes, text, line in tags(source):
        if parent in _PARENTS.get(name, ()):
            unclosed.append((name, {}))
            if name == "node":
                graph.add_vertex(line, attributes.get("id"), attributes.get("label"))
        elif name[0] == "/" and parent in _PARENTS.get(name[1:], ()):
            own = {"weight": attributes["weight"]} if "weight" in attributes else {}
            values = defaults[name[1:]] | own | unclosed.pop()[1]
            if name == "/node":
                graph.describe(attributes["id"], values)
            else:
                is_arc = attributes.get("type", default_type) == "directed"
                ends = attributes.get("source"), attributes.get("target")
                graph.add_edge(line, *ends, is_arc, values)
        elif name == "attvalue" and unclosed:
            (owner, values), key = unclosed[-1], attributes.get("for", attributes.get("id", ""))
            key, value = titles.get((owner, key), key), attributes.get("value", "")
            # Of the values that an attribute takes over time, the largest counts.
            values[key] = max(value, values.get(key, value), key=lambda x: number(x) or 0)
        elif name == "attributes":
            kind = attributes.get("class", "node")
        elif name == "attribute":
            key = attributes.get("id", "")
            title = titles[kind, key] = attributes.get("title", key)
        elif name == "/default" and parent == "attribute":
            defaults[kind][title] = text
        elif name == "graph":
            default_type = attributes.get("defaultedgetype")
        elif name == "/graph":
            yield graph.finish()
            graph = NamedGraph(source)
