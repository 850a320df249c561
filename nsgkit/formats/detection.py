"""Telling a file's format. Content that marks one counts for more than the file's name."""

import re

from nsgkit.formats import (
    dimacs,
    graph6,
    matrix_market,
    metis,
    molecules,
    node_link,
    pajek,
)
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.options import TableOptions

_SUFFIXES = {
    "adjlist": ".adjlist",
    "dimacs": ".col .clq .dimacs",
    "gexf": ".gexf",
    "gml": ".gml",
    "graph6": ".g6 .graph6 .s6 .sparse6 .d6",
    "graphml": ".graphml",
    "json": ".json .cyjs .jsonl",
    "metis": ".metis .chaco",
    "sdf": ".sdf .sd .mol",
    "sif": ".sif",
    "smiles": ".smi .smiles",
}
_BY_SUFFIX = {suffix: name for name, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
_TABLE_SUFFIXES = (".csv", ".tsv", ".edges", ".edgelist")

_SKIP_COMMENTS = r"(?>\s*+[#%].*+)*+\s*+"
_GML_PAIR = r'(?:[A-Za-z]\w*+\s++(?:"[^"]*+"|[-+.\d]++)|#.*+)\s*+'
_XML_PROLOGUE = r"(?>\s*+(?s:<\?.*?\?>|<!--.*?-->))*+\s*+<(?:!DOCTYPE\s+)?(?:\w+:)?"
_MARKS = {
    "mtx": matrix_market.BANNER,
    "graphml": re.compile(rf"{_XML_PROLOGUE}graphml\b"),
    "gexf": re.compile(rf"{_XML_PROLOGUE}gexf\b"),
    "gml": re.compile(rf"\s*+(?>{_GML_PAIR})*+graph\s*\[", re.IGNORECASE),
    "dimacs": dimacs.START,
    "json": node_link.START,
    "sdf": molecules.MOL_START,
    "pajek": pajek.START,
}

_CONVERT = "Convert it to an edge list or GraphML"
_UNSUPPORTED = {
    rf"{_XML_PROLOGUE}html\b": "a web page. Download the raw file, not the page that shows it",
    rf"\s*<[?!]|{_XML_PROLOGUE}\w+(\s+[\w:]+=|>\s*<)": f"XML, but not GraphML or GEXF. {_CONVERT}",
    r"(?>\s*+(?://.*+|#.*+|/\*(?s:.*?)\*/))*+\s*+(strict\s+)?(di)?graph\b[^\n{,]*+\s*\{": (
        "Graphviz DOT, which is not supported. Convert it with gv2gml"
    ),
    r"\s*dl\b[\s,]*(n|nr|nm|format)\s*=": f"UCINET DL, which is not supported. {_CONVERT}",
    r"\s*nodedef>": f"GDF, which is not supported. {_CONVERT}",
    r"\s*\(tlp\b": f"Tulip, which is not supported. {_CONVERT}",
    r"\s*\*node (data|properties)": f"VNA, which is not supported. {_CONVERT}",
    rf"{_SKIP_COMMENTS}LEDA\.GRAPH": f"LEDA, which is not supported. {_CONVERT}",
    rf"{_SKIP_COMMENTS}@<TRIPOS>|(HEADER|HETATM|ATOM  ).{{60}}|InChI=": (
        "a molecule in a format that is not supported. Convert it to SDF or SMILES"
    ),
    r"version https://git-lfs": "a Git LFS pointer, not the file. Fetch that with git lfs pull",
    r"\s*```": "fenced as Markdown code. Remove the lines of backticks",
}
_UNSUPPORTED_SUFFIXES = {
    ".tgf": f"the Trivial Graph Format, which is not supported. {_CONVERT}",
    ".lgl": f"LGL, which is not supported. {_CONVERT}",
    ".yaml": f"YAML, which is not supported. {_CONVERT}",
    ".yml": f"YAML, which is not supported. {_CONVERT}",
}

_JUDGED_LINES = 100
# A graph6 line of many vertices, which may be longer than all that is looked at.
_is_long_graph6 = re.compile(r"[:&]?~[?-~]{1000,}\s*").fullmatch


def detect(source: Source, options: TableOptions) -> str:
    """Return the name of the format, or say why the file cannot be read."""
    named = _BY_SUFFIX.get(source.suffix)
    if options.given:
        takes_them = named in ("adjlist", "sif") and not options.columns
        return _marked(source.head()) or (str(named) if takes_them else "csv")
    by_content = _streamed(source, named) or _marked(source.head())
    if by_content:
        return by_content
    _refuse_unsupported(source)
    if named:
        return named
    if source.suffix not in _TABLE_SUFFIXES and _is_metis(source):
        return "metis"
    return "csv"


def _marked(head: str) -> str | None:
    return next((name for name, mark in _MARKS.items() if mark.match(head)), None)


def _refuse_unsupported(source: Source) -> None:
    head = source.head()
    if not head.strip():
        raise source.error(None, "there is nothing in it.")
    for pattern, description in _UNSUPPORTED.items():
        if re.match(pattern, head, re.IGNORECASE):
            raise source.error(None, f"this is {description}.")
    if source.suffix in _UNSUPPORTED_SUFFIXES:
        raise source.error(None, f"this is {_UNSUPPORTED_SUFFIXES[source.suffix]}.")


def _streamed(source: Source, named: str | None) -> str | None:
    """Recognise a format of many graphs from its first lines, since more may be slow to come."""
    for head in source.heads():
        if graph6.HEADER.match(head.lstrip()):
            return "graph6"
        if molecules.MOL_START.match(head):
            return "sdf"
        *whole_lines, _ = head.split("\n")
        found = _by_lines(source, _content(whole_lines), named)
        if found:
            return found
    if _is_long_graph6(head):
        return "graph6"
    lines, _ = source.head_lines()
    return _by_lines(source, _content(lines), named)


def _content(lines: list[str]) -> list[str]:
    texts = map(str.strip, lines[:_JUDGED_LINES])
    return [text for text in texts if text and not text.startswith("#")]


def _by_lines(source: Source, lines: list[str], named: str | None) -> str | None:
    """Tell graph6 and SMILES, whose lines have no mark."""
    if not lines or named not in (None, "graph6", "smiles"):
        return None
    is_smiles = named != "graph6" and molecules.is_smiles(lines)
    if named != "smiles" and graph6.is_valid(lines[0]):
        if all(map(graph6.is_valid, lines)):
            return "graph6"
        if not is_smiles and not re.search(r"[\s,]", "".join(lines)):
            return "graph6"
    if (is_smiles and source.suffix not in _TABLE_SUFFIXES) or molecules.is_smiles_table(lines):
        return "smiles"
    return None


def _is_metis(source: Source) -> bool:
    lines = [line for line in source.head_lines()[0] if line[:1] not in "%#"]
    widths = {len(line.split()) for line in lines[1:]}
    if metis.matches(source):
        if source.suffix != ".graph" and len(widths) == 1:
            source.tally.remark("took it for METIS (if not: --format edgelist)")
        return True
    # A damaged file is better explained by the reader of the format that its name suggests.
    return source.suffix == ".graph" and len(widths) > 1
