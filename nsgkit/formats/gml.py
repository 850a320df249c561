"""GML, the Graph Modelling Language: keys, values and lists in square brackets."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import count

from nsgkit.formats.building import NamedGraph, unescaped
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes import limits
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.attributes import spelling
from nsgkit.reading.intake import quoted

_List = tuple[dict[str, str], int]  # Its keys with their values, and its first line.

# A backslash escapes nothing, but some tools write \" all the same. So that quote ends its string
# if the rest of the line, up to a bracket, then makes sense as keys and values.
_KEY = r"[^\S\n]*+[A-Za-z_]\w*+"
_PAIR = rf'{_KEY}[^\S\n]++(?:"[^"]*+"|[^\s"\[\]]++)(?![^\s\]])'
_SENSE = rf'(?>{_PAIR}){{0,99}}+(?:[^\S\n]*+(?:[\]\n]|#[^"\n]*+\n)|{_KEY}[^\S\n]*+[\[\n])'
_TOKEN = re.compile(rf'"(?>[^"\\]++|\\\\|\\"(?!{_SENSE})|\\)*+"|"|[\[\]]|#.*|[^\s\[\]"]+|\n')
_NUMBER = re.compile(r"([+-]?[0-9]{1,18})(\.0*)?")
_ENDS = ("source", "target")


def read(source: Source) -> Iterator[Graph]:
    """Yield each graph of a GML file.

    Keys are case-sensitive: `Source` is a user's attribute, unless there is no `source`.
    """
    graph = NamedGraph(source)
    lists: dict[str, list[_List]] = {}  # Those directly in the graph, by their keys.
    for path, values, line in _lists(source):
        if path[0].lower() != "graph" or len(path) > 2:
            if path[-1] == "edge" and "source" in values and "target" in values:
                cause = "an edge is not directly in the graph. Check the brackets."
                raise source.error(line, cause)
        elif len(path) == 1:
            yield _finished(graph, lists, is_directed=_get(values, "directed") == "1")
            graph = NamedGraph(source)
            lists = {}
        elif path[1] == "edge":  # These are the many, so they are not kept.
            lists.setdefault("edge", [])
            _add_edge(graph, values, line)
        else:
            lists.setdefault(path[1], []).append((values, line))


def _finished(graph: NamedGraph, lists: dict[str, list[_List]], is_directed: bool) -> Graph:
    """Add the nodes, and any edges whose key is in another case."""
    for values, line in lists.get(spelling("edge", lists) or "", []):
        if any(_get(values, end) for end in _ENDS):
            _add_edge(graph, values, line)
    _add_nodes(graph, lists.get(spelling("node", lists) or "", []))
    graph.require_declared()
    return graph.finish(is_directed)


def _add_edge(graph: NamedGraph, values: dict[str, str], line: int) -> None:
    tail, head = (_id(_get(values, end)) for end in _ENDS)
    others = {key: _text(token) for key, token in values.items() if key not in _ENDS}
    graph.add_edge(line, tail, head, False, others)


def _add_nodes(graph: NamedGraph, nodes: list[_List]) -> None:
    """Declare the nodes. One with no id goes by a label of its own, or by an unused number."""
    key = spelling("id", {key for values, _ in nodes for key in values}) or "id"
    ids = [_id(values.get(key)) for values, _ in nodes]
    labels = [_get(values, "label") or _get(values, "name") for values, _ in nodes]
    names = [_id(label) if own is None else own for own, label in zip(ids, labels, strict=True)]
    uses = Counter(names)
    has_ids = any(ids)
    spare = (n for n in map(str, count(len(nodes))) if n not in uses and not graph.mentions(n))

    def is_fit(label: str) -> bool:
        return uses[label] == 1 and (graph.mentions(label) or not has_ids)

    for (values, line), own, name, label in zip(nodes, ids, names, labels, strict=True):
        if name is None or (own is None and not is_fit(name)):
            name = next(spare)
        graph.add_vertex(line, name, _text(label))
        graph.describe(name, {key: _text(token) for key, token in values.items()})


def _get(values: dict[str, str], key: str) -> str | None:
    return values.get(key) or values.get(spelling(key, values) or "")


def _lists(source: Source) -> Iterator[tuple[list[str], dict[str, str], int]]:
    """Yield each list as it closes: the keys that lead to it, its values and its first line."""
    path: list[str] = []
    stack: list[_List] = [({}, 1)]
    key = None  # The key whose value comes next.
    line = 1
    for line, token in _tokens(source):
        if key is None and token == "]" and path:
            yield path, *stack.pop()
            path.pop()
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise source.error(line, f"expected a key, not {quoted(token)}.")
            key = token
        elif token == "[":
            path.append(key)
            stack.append(({}, line))
            source.check_nesting(line, len(path))
            key = None
        elif token == "]":
            raise source.error(line, f"the key {quoted(key)} has no value.")
        else:
            conflicts = stack[-1][0].setdefault(key, token) != token
            if conflicts and key in _ENDS and path == ["graph", "edge"]:
                raise source.error(line, f"an edge has a second {key}.")
            key = None
    if path:
        opened = f"the {quoted(path[-1])} list of line {stack[-1][1]}"
        raise source.error(line, f"the file ends inside {opened}, so it is truncated.")


def _tokens(source: Source) -> Iterator[tuple[int, str]]:
    line = 1
    unfinished = ""  # A string that goes on in the next block.
    for _, block in source.blocks():
        text = unfinished + block
        unfinished = ""
        for match in _TOKEN.finditer(text):
            token = match[0]
            if token == "\n":
                line += 1
            elif token == '"':
                unfinished = text[match.start() :]
                break
            elif token[0] != "#":
                yield line, token
                line += token.count("\n")
        if len(unfinished) > limits.MAX_LINE // 16:  # Each block scans it again, so give up early.
            break
    if unfinished:
        raise source.error(line, "a string has no closing quote.")


def _text(token: str | None) -> str | None:
    if token is None or token[0] != '"':
        return token
    return unescaped(token[1:-1])


def _id(token: str | None) -> str | None:
    number = _NUMBER.fullmatch(token or "")
    return str(int(number[1])) if number else _text(token)
