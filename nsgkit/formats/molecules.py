"""MOL, SDF and SMILES through RDKit, as graphs of the atoms other than hydrogen."""

import re
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from itertools import chain, islice
from typing import Any

from nsgkit.formats.building import build
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import IF_EDGE_LIST, Source
from nsgkit.reading.intake import quoted
from nsgkit.reading.objects import molecule_parts
from nsgkit.reading.rows.dialect import Dialect, RowReader, value
from nsgkit.reading.rows.headings import end_columns, plain
from nsgkit.reading.rows.table import MAX_TITLE_ROWS
from nsgkit.runtime import note
from nsgkit.support.errors import missing_extra

MOL_START: re.Pattern[str] = re.compile(r"(.*\n){0,9}[ \d]{6}.*V[23]000")

_SMILES = re.compile(
    r"(?=[A-Za-z[*])(?>Cl|Br|->|<-|[BCNOPSFIbcnops*\d()=#$~:/\\.%-]|\[[^]\s]+\])++"
).fullmatch
_KINDS = (
    "(?:canonical|isomeric|connectivity|absolute|kekule|standard(?:ized)?|std|rdkit|cx|string)*"
)
_SMILES_NAME = re.compile(f"{_KINDS}smiles{_KINDS}").fullmatch
_FIRST_FIELD = re.compile(r"[\s,]+")
_EXTENSION = re.compile(r"^\|.*\|")  # CXSMILES puts it between the molecule and its title.
_TITLES = ("name", "title", "id", "moleculename", "compoundname", "compoundid", "chemblid", "cid")
_MAX_REPORTED = 100  # Rows that are skipped, each with a note.
_MAX_NAME = 100  # Only so much of a column's name is looked at.
_LINES_ABOVE_COUNTS = 3  # In a MOL file: a title, a program and a comment.


def is_smiles(lines: list[str]) -> bool:
    """Tell lines of SMILES, each perhaps with a title, from an edge list."""
    rows = [line.split() for line in lines]
    firsts = {row[0] for row in rows}
    titles = {row[1] for row in rows if len(row) > 1}
    good = set(filter(_SMILES, firsts))
    if not any("c" in first.lower() for first in good):
        return False
    # Beside an unmistakable molecule, some rows may be bad, and some titles may pass for SMILES.
    is_sure = any(_is_sound(text) and re.search(r"[(=#[]|c1", text) for text in good)
    n_odd_titles = len(list(filter(_is_sound, titles)))
    if titles and (max(map(len, good)) <= 2 or 2 * n_odd_titles >= len(titles)):
        return False
    if is_sure:
        return 2 * len(good) >= len(firsts)
    is_clear = not any(map(_SMILES, titles)) or all(map(_is_sound, good))
    return is_clear and good == firsts and not n_odd_titles


def _is_sound(text: str) -> bool:
    """Tell SMILES from a name such as NSC1 or C11: a ring must close, and at another atom."""
    rings = [re.findall(r"%\d\d|\d", run) for run in re.findall(r"\[.*?\]|([%\d]+)", text)]
    uses = Counter(chain.from_iterable(rings)).values()
    closed = all(len(set(run)) == len(run) for run in rings) and not any(n % 2 for n in uses)
    return closed and _SMILES(text) is not None


def is_smiles_table(lines: list[str]) -> bool:
    """Tell whether the lines are a table with a molecule in each row."""
    for index, line in enumerate(lines[:MAX_TITLE_ROWS]):
        header = _header(line)
        if header:
            return _holds_molecules(lines[index + 1 :], *header)
    return False


def _holds_molecules(
    lines: list[str], dialect: Dialect, names: list[str], columns: list[int]
) -> bool:
    """Tell molecules from edges between molecules, and from `smiles` as a vertex of a list."""
    forms = {plain(names[column]) for column in columns}
    if len(forms) < len(columns) or end_columns(names):
        return False
    if forms != {"smiles"} or any(plain(name) in _TITLES for name in names):
        return True
    rows = (dialect.split(line) or [] for line in lines)
    cells = (_cell(row, columns).partition(" ")[0] for row in rows)
    return any(_SMILES(cell) and not re.fullmatch("[a-z]+", cell) for cell in cells)


def read_smiles(source: Source) -> Iterator[Graph]:
    """Yield a graph for each row. One that holds no molecule gets a note, and is skipped."""
    chem, log = _rdkit()
    n_good = 0
    n_bad = 0
    first_bad = None
    for line, smiles, title in _smiles(source):
        with log.BlockLogs():
            molecule = chem.MolFromSmiles(smiles, sanitize=False) if smiles.isascii() else None
        if molecule is not None and smiles:
            n_good += 1
            yield _graph(source, molecule, title or smiles)
            continue
        cause = f"{quoted(smiles)} is not valid SMILES" if smiles else "there is no SMILES"
        n_bad += 1
        first_bad = first_bad or (line, cause)
        if n_bad <= _MAX_REPORTED:
            note(f"{source.name}, line {line}: {cause}, so the row is skipped.")
    if first_bad and not n_good:
        line, cause = first_bad
        raise source.error(line, f"{cause}, and no row holds a molecule. {IF_EDGE_LIST}")
    if n_bad > 1:
        source.tally.remark(f"skipped {n_bad:,} rows with no valid SMILES")


def read_sdf(source: Source) -> Iterator[Graph]:
    """Yield a graph for each record of an SDF file, or for the one of a MOL file."""
    chem, log = _rdkit()
    for line, record in _records(source):
        with log.BlockLogs():
            text = "\n".join([*record, ""]).encode("ascii", "replace")
            molecule = chem.MolFromMolBlock(
                text, sanitize=False, removeHs=False, strictParsing=False
            )
        if molecule is None:
            raise source.error(line, "the molecule that starts here is truncated or malformed.")
        yield _graph(source, molecule, record[0].strip() or f"{source.file_name}:{line}")


def _rdkit() -> tuple[Any, Any]:
    try:
        return import_module("rdkit.Chem"), import_module("rdkit.rdBase")
    except ImportError:
        raise missing_extra("chem", "Reading molecules") from None


def _smiles(source: Source) -> Iterator[tuple[int, str, str]]:
    """Yield each line's number, SMILES and title."""
    lines = (line for line in source.lines() if not line[1].startswith("#"))
    start: list[tuple[int, str]] = []
    for line, text in islice((line for line in lines if line[1].strip()), MAX_TITLE_ROWS):
        header = _header(text)
        if header:
            if start:
                source.tally.remark(f"skipped the rows above the header on line {line}")
            yield from _table_rows(source, lines, *header)
            return
        start.append((line, text))
        if _SMILES(_FIRST_FIELD.split(text.strip(), 1)[0]):
            break
    for line, text in chain(start, _up_to_last_filled(lines)):
        smiles, *rest = _FIRST_FIELD.split(text.strip(" "), 1)
        titles = _EXTENSION.sub("", "".join(rest)).strip()
        yield line, smiles, titles.split("\t")[0]


def _up_to_last_filled(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Yield the lines, less the blank ones that end the file."""
    first_blank = None
    for line, text in lines:
        if not text.strip():
            first_blank = first_blank or line
            continue
        if first_blank:
            yield from ((blank, "") for blank in range(first_blank, line))
        first_blank = None
        yield line, text


def _table_rows(
    source: Source,
    lines: Iterator[tuple[int, str]],
    dialect: Dialect,
    names: list[str],
    columns: list[int],
) -> Iterator[tuple[int, str, str]]:
    title = [i for i, name in enumerate(names) if plain(name) in _TITLES][:1]
    reader = RowReader(source, dialect)
    for line, text in _up_to_last_filled(lines):
        rows = list(reader.rows([(line, text)]))
        if not rows and not reader.inside_quotes:
            yield line, "", ""
        for start, fields in rows:
            yield start, _cell(fields, columns), _cell(fields, title)
    reader.finish()


def _cell(fields: list[str], columns: list[int]) -> str:
    """Return the first of some cells that is not blank."""
    return next(filter(None, (value(fields[i]) for i in columns if i < len(fields))), "")


def _header(text: str) -> tuple[Dialect, list[str], list[int]] | None:
    """Return a header's dialect, its names and the columns of SMILES, if it has any."""
    if "smiles" not in text.lower():
        return None
    dialect = Dialect(next((mark for mark in "\t,;|" if mark in text), " "))
    names = [value(field) for field in dialect.split(text) or []]
    columns = [index for index, name in enumerate(names) if _SMILES_NAME(plain(name[:_MAX_NAME]))]
    return (dialect, names, columns) if columns else None


def _records(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Yield each molecule's first line number and its lines, less the data fields below them."""
    start = 1
    record: list[str] = []
    ended = False
    for line, text in source.lines():
        if text.startswith("$$$$"):
            if not ended and any(map(str.strip, record)):
                yield start, record
            start = line + 1
            record = []
            ended = False
        elif not ended:
            record.append(text)
            if text.startswith("M  V30 COUNTS"):
                _check_counts(source, line, text)
            ended = text.startswith("M  END")
            if ended:
                yield start, _aligned(record)
        elif text.startswith("M  END"):
            raise source.error(line, "a second molecule ends here, with no $$$$ line before it.")
    if not ended and any(map(str.strip, record)):
        yield start, record


def _aligned(record: list[str]) -> list[str]:
    """Put the counts on the fourth line, where lost or added blank lines have moved them."""
    for index, text in enumerate(record):
        if text.rstrip().endswith(("V2000", "V3000")):
            padded = [""] * _LINES_ABOVE_COUNTS + record
            return padded[index:]
    return record


def _check_counts(source: Source, line: int, text: str) -> None:
    for count in re.findall(r"\s(\d{1,30})", text):  # Not REGNO=, which counts nothing.
        source.check_vertices(line, int(count))


def _graph(source: Source, molecule: Any, name: str) -> Graph:
    return build(source, *molecule_parts(molecule, source)._replace(name=name))
