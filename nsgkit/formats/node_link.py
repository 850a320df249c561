"""Node-link JSON from networkx, d3, Cytoscape, graphology, vis.js and the JSON Graph Format."""

import json
import re
from collections.abc import Iterator
from typing import Any

from nsgkit.formats.building import NamedGraph
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes import limits
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.intake import quoted
from nsgkit.runtime import require_memory

START: re.Pattern[str] = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')

_NOT_BLANK = re.compile(r"\S")
_BYTES_PER_CHARACTER = 12.0  # Of Python's objects.
_NODE_KEYS = ("nodes", "vertices")
_EDGE_KEYS = ("links", "edges")
_GROUPS = ("nodes", "edges")
_END_KEYS = (("source", "target"), ("from", "to"), ("src", "dst"))

_Edge = tuple[Any, Any, dict[str, Any]]  # Its two ends, and its attributes.


def documents(source: Source) -> list[Any]:
    """Return the JSON documents of a file, of which JSON Lines has one on each line."""
    return list(_parsed(source))


def records(documents: list[Any], with_edges: bool) -> list[dict[str, Any]] | None:
    """Return the rows of a table, if the documents are a list of records or one on each line.

    Records with a `source` and a `target` are a graph's edges, and count only `with_edges`.
    """
    items = documents[0] if len(documents) == 1 else documents
    if isinstance(items, dict) and not _holds_graph(items):
        keys = [key for key, value in items.items() if isinstance(value, list)]
        if len(keys) != 1 or not items.keys().isdisjoint(("elements", "graph", "graphs")):
            return None
        with_edges = with_edges or "data" not in items  # No graph is under any other key.
        items = items[keys[0]]
    if not isinstance(items, list) or not items or not all(map(_is_record, items)):
        return None
    is_graph = any(map(_is_edge, items)) and not (with_edges and all(map(_is_edge, items)))
    return None if is_graph else items


def graphs(source: Source, documents: list[Any]) -> Iterator[Graph]:
    """Yield each graph of some JSON documents."""
    if documents and all(map(_is_lone_edge, documents)):
        documents = [documents]
    for document in documents:
        for description in _descriptions(document):
            yield _graph(source, description)


def _is_record(item: Any) -> bool:
    is_object = isinstance(item, dict) and len(item) > 1
    return is_object and not _holds_graph(item) and not _is_element(item) and "graph" not in item


def _is_lone_edge(document: Any) -> bool:
    return isinstance(document, dict) and not _holds_graph(document) and bool(_end_keys(document))


def _parsed(source: Source) -> Iterator[Any]:
    text = "".join(source.chunks())
    needed = _BYTES_PER_CHARACTER * len(text)
    require_memory(needed, f"Reading {source.name}", "Use an edge list or GraphML.")
    text = text.rstrip()
    decoder = json.JSONDecoder(strict=False)
    start = _NOT_BLANK.search(text)
    while start:
        try:
            document, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            cut = error.pos >= len(text) or error.msg.startswith("Unterminated")
            cause = "ends too soon, so it is truncated" if cut else f"is malformed: {error.msg}"
            raise source.error(error.lineno, f"the JSON {cause}.") from None
        except ValueError:
            raise source.error(None, "a number in the JSON has thousands of digits.") from None
        except RecursionError:
            cause = f"the nesting is over {limits.MAX_NESTING} levels deep"
            raise source.too_large(None, cause) from None
        yield document
        start = _NOT_BLANK.search(text, end)


def _descriptions(document: Any) -> list[Any]:
    """Unwrap a document into objects that hold nodes and edges."""
    wrapper = ""
    if isinstance(document, dict) and not _holds_graph(document):
        wrapper = next(
            (key for key in ("elements", "graph", "graphs", "data") if key in document), ""
        )
        document = document.get(wrapper, document)
    if not isinstance(document, list):
        return [_unwrapped_graph(document, wrapper) if _holds_graph(document) else None]
    if all(map(_holds_graph, document)):
        return [_unwrapped_graph(each, wrapper) if wrapper else each for each in document]
    nodes = [item for item in document if not _is_edge(item)]
    edges = [item for item in document if _is_edge(item)]
    is_graph = edges or wrapper == "elements" or all(map(_is_element, nodes))
    return [{"nodes": nodes, "edges": edges} if is_graph else None]


def _unwrapped_graph(description: dict[str, Any], wrapper: str) -> dict[str, Any]:
    """In the JSON Graph Format, under `graph` or `graphs`, a graph may leave out its edges."""
    lists = [key for key, value in description.items() if isinstance(value, list)]
    has_only_nodes = set(lists) <= {"nodes"} and not _collections(description, _EDGE_KEYS)
    if wrapper in ("graph", "graphs") and has_only_nodes:
        description = description | {"edges": []}
    return _regrouped(description, is_elements=wrapper == "elements")


def _regrouped(description: dict[str, Any], is_elements: bool) -> dict[str, Any]:
    """Sort Cytoscape's elements by their `group`, which outweighs the list that they are in."""
    lists = {group: description.get(group, []) for group in _GROUPS}
    if not all(isinstance(items, list) for items in lists.values()):
        return description
    listed = [(group, item) for group, items in lists.items() for item in items]
    if not listed or not all(_is_element(item) for _, item in listed):
        return description
    if not is_elements and not _collections(description, _EDGE_KEYS) and _has_more(description):
        return description
    groups = [_group(item) or group for group, item in listed]
    return description | {
        wanted: [item for group, (_, item) in zip(groups, listed, strict=True) if group == wanted]
        for wanted in _GROUPS
    }


def _has_more(description: dict[str, Any]) -> bool:
    """Tell whether there is a list besides the nodes, which may be edges by another name."""
    return sum(isinstance(value, list) for value in description.values()) > 1


def _is_element(item: Any) -> bool:
    return isinstance(item, dict) and isinstance(item.get("data"), dict)


def _group(item: Any) -> str | None:
    return str(item["group"]) if item.get("group") in _GROUPS else None


def _is_edge(item: Any) -> bool:
    if not isinstance(item, dict):
        return True
    group = _group(item)
    if group:
        return group == "edges"
    keys = _end_keys(_unwrapped(item))
    if (
        _is_element(item) and "id" in item["data"]
    ):  # A node of Cytoscape's may have `from` and `to`.
        return keys == ("source", "target")
    return bool(keys)


def _graph(source: Source, description: Any) -> Graph:
    if not _holds_graph(description):
        raise source.error(
            None, 'this JSON is not a graph: it has no "nodes" with "links" or "edges".'
        )
    nodes = _nodes(description)
    edges = list(_edges(source, description, nodes))
    ids = _ids(nodes, [end for edge in edges for end in edge[:2]])
    if len(set(map(_text, ids))) < len(set(map(repr, ids))):
        raise source.error(None, "two nodes have the same id, as a number and as text.")
    graph = NamedGraph(source)
    for vertex, node in zip(ids, nodes, strict=True):
        details = node["attributes"] if isinstance(node.get("attributes"), dict) else node
        graph.add_vertex(None, _text(vertex), _text(details.get("label", details.get("name"))))
        graph.describe(str(_text(vertex)), _values(node))
    for tail, head, values in edges:
        graph.add_edge(None, _text(tail), _text(head), False, values)
    graph.require_declared()
    return graph.finish(directed=description.get("directed") is True)


def _nodes(description: dict[str, Any]) -> list[dict[str, Any]]:
    nodes: Any = next(iter(_collections(description, _NODE_KEYS)), [])
    if isinstance(nodes, dict):
        return [
            {"id": key, **(node if isinstance(node, dict) else {})} for key, node in nodes.items()
        ]
    return [node if isinstance(node, dict) else {"id": node} for node in map(_unwrapped, nodes)]


def _edges(
    source: Source, description: dict[str, Any], nodes: list[dict[str, Any]]
) -> Iterator[_Edge]:
    collections = _collections(description, _EDGE_KEYS)
    if not collections:
        yield from _adjacency_edges(source, description.get("adjacency"), nodes)
    for edges in collections:
        for edge in edges.values() if isinstance(edges, dict) else edges:
            yield _edge(source, _unwrapped(edge))


def _adjacency_edges(source: Source, rows: Any, nodes: list[dict[str, Any]]) -> Iterator[_Edge]:
    """Yield the edges of networkx's adjacency data, which has a list for each node."""
    if not isinstance(rows, list) or len(rows) != len(nodes):
        raise source.error(None, 'this JSON has "nodes", but no "links" or "edges".')
    for node, row in zip(nodes, rows, strict=True):
        for other in row if isinstance(row, list) else [None]:
            values = _values(other) if isinstance(other, dict) else {}
            yield node.get("id"), _referent(other), values


def _edge(source: Source, edge: Any) -> _Edge:
    if isinstance(edge, list) and len(edge) in (2, 3):
        tail, head, *rest = edge
        return tail, head, _values(rest[0]) if rest else {}
    keys = _end_keys(edge) if isinstance(edge, dict) else None
    if not keys:
        raise source.error(None, f"the edge {quoted(edge)} needs a source and a target.")
    tail, head = (_referent(edge[key]) for key in keys)
    return tail, head, {key: value for key, value in _values(edge).items() if key not in keys}


def _ids(nodes: list[dict[str, Any]], ends: list[Any]) -> list[Any]:
    """Return what the edges call the nodes: an id, a name or, as in d3, a place in the list."""
    wanted = set(map(_text, ends))
    by_place = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    choices = [
        [node.get(key) for node in nodes]
        for key in ("id", "key", "name", "label")
        if all(key in node for node in nodes)
    ]
    if by_place and not any("id" in node or "key" in node for node in nodes):
        choices = [ids for ids in choices if all(type(vertex) is int for vertex in ids)]
    for ids in choices:
        if wanted <= set(map(_text, ids)):
            return ids
    if by_place and not any(type(node.get("id")) is int for node in nodes):
        for node in nodes:
            node.setdefault("name", node.get("id"))
        return list(range(len(nodes)))
    return choices[0] if choices else [node.get("id") for node in nodes]


def _holds_graph(item: Any) -> bool:
    return isinstance(item, dict) and bool(_collections(item, (*_NODE_KEYS, *_EDGE_KEYS)))


def _collections(description: dict[str, Any], keys: tuple[str, ...]) -> list[Any]:
    return [description[key] for key in keys if isinstance(description.get(key), list | dict)]


def _end_keys(edge: dict[str, Any]) -> tuple[str, str] | None:
    return next((keys for keys in _END_KEYS if keys[0] in edge and keys[1] in edge), None)


def _unwrapped(item: Any) -> Any:
    """Return a node's or an edge's fields, which Cytoscape keeps under `data`."""
    if isinstance(item, dict) and isinstance(item.get("data"), dict):
        return item["data"] | item
    return item


def _values(item: Any) -> dict[str, Any]:
    """Return the attributes, which some formats keep a level down. A bare value is a weight."""
    if not isinstance(item, dict):
        return {"weight": item}
    inner = [item[key] for key in ("attributes", "metadata") if isinstance(item.get(key), dict)]
    return {key: value for part in (item, *inner) for key, value in part.items()}


def _referent(end: Any) -> Any:
    """Return the id in an edge's end, which d3 replaces with the node itself."""
    return end.get("id", end.get("index", end.get("name"))) if isinstance(end, dict) else end


def _text(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
