"""What calamine does not tell about a sheet, read from the XML of an .xlsx or .ods file."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from typing import NamedTuple, TypeAlias
from xml.parsers import expat

from nsgkit.reading.rows.cells import ERRORS, UNCOMPUTED

Place: TypeAlias = tuple[int, int]  # A row and a column, from 0.
Area: TypeAlias = tuple[Place, Place]  # Its first cell and its last.

_LETTERS = 26
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,7})")
# A sheet with an error or a formula has one of these. A pattern would take far longer.
_SIGNS_OF_TROUBLE = (b'"e"', b"'e'", b"f>", b"<f ", b":f ", b"f/>")
_OTHER_ERROR = "#VALUE!"  # It stands for any error that has no name of Excel's.


class Markup(NamedTuple):
    """A sheet's cells that hold an error or an uncomputed formula, and its merged areas."""

    errors: dict[Place, str]
    merged: list[Area]


def of_sheet(data: bytes, title: str) -> Markup:
    """Return the markup of a sheet. That of a binary workbook is not read."""
    markup = Markup({}, [])
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return markup
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        paths = archive.namelist()
        if "content.xml" in paths:
            _OpenDocumentSheet(title, markup).parse(archive.read("content.xml"))
        elif "xl/workbook.xml" in paths:
            path = _sheet_path(archive, title)
            xml = archive.read(path) if path in paths else b""
            if any(sign in xml for sign in _SIGNS_OF_TROUBLE):
                _ExcelSheet(markup).parse(xml)
    return markup


def largest_extent(data: bytes) -> int:
    """Return how many cells the largest sheet of an .xlsx file spans, or 0 for another file."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return 0
    extents = [0]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for path in archive.namelist():
            if path.startswith("xl/worksheets/"):
                cells = _FILLED_CELL.findall(archive.read(path))
                columns = {letters for letters, _ in cells}
                width = max((_column(letters.decode()) + 1 for letters in columns), default=0)
                extents.append(width * max((int(row) for _, row in cells), default=0))
    return max(extents)


def reference(place: Place) -> str:
    """Return what a spreadsheet calls a cell.

    Examples:
        >>> reference((0, 0)), reference((9, 27))
        ('A1', 'AB10')
    """
    row, column = place
    letters = ""
    while column >= 0:
        letters = chr(ord("A") + column % _LETTERS) + letters
        column = column // _LETTERS - 1
    return f"{letters}{row + 1}"


def _column(letters: str) -> int:
    number = 0
    for letter in letters:
        number = _LETTERS * number + ord(letter) - ord("A") + 1
    return number - 1


def _sheet_path(archive: zipfile.ZipFile, title: str) -> str:
    """Follow the workbook's link from a sheet's title to its file."""
    links = "xl/_rels/workbook.xml.rels"
    if links not in archive.namelist():
        return ""
    sheets = _elements(archive.read("xl/workbook.xml"), "sheet")
    ids = [sheet.get("id") for sheet in sheets if sheet.get("name") == title]
    for link in _elements(archive.read(links), "Relationship"):
        if link.get("Id") in ids:
            return posixpath.join("/xl", link.get("Target", "")).lstrip("/")
    return ""


def _elements(xml: bytes, wanted: str) -> list[dict[str, str]]:
    found = []

    def collect(name: str, attributes: dict[str, str]) -> None:
        if name == wanted:
            found.append(attributes)

    _parse(xml, collect)
    return found


def _parse(
    xml: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] = lambda _: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call back for each tag, with names that have no prefix."""

    def on_start(name: str, attributes: dict[str, str]) -> None:
        start(_local(name), {_local(key): value for key, value in attributes.items()})

    def refuse_entity(*_: object) -> None:
        raise expat.ExpatError("its XML declares an entity")

    parser = expat.ParserCreate()
    parser.StartElementHandler = on_start
    parser.EndElementHandler = lambda name: end(_local(name))
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(xml, True)


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _named_error(text: str) -> str:
    return text if text in ERRORS or text == "#N/A" else _OTHER_ERROR


class _ExcelSheet:
    """Finds the cells `<c>` of the type `e`, and those with a formula `<f>` and no value `<v>`."""

    def __init__(self, markup: Markup) -> None:
        self._errors = markup.errors
        self._row = -1
        self._column = -1
        self._type = ""
        self._texts: dict[str, str] = {}  # Of the elements in the cell.
        self._open = ""

    def parse(self, xml: bytes) -> None:
        _parse(xml, self._start, self._end, self._text)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        place = attributes.get("r", "")
        if name == "row":
            self._row = int(place) - 1 if place.isdecimal() else self._row + 1
            self._column = -1
        elif name == "c":
            match = _REFERENCE.fullmatch(place)
            self._column = _column(match[1]) if match else self._column + 1
            self._type = attributes.get("t", "n")
            self._texts = {}
        self._open = name
        self._texts[name] = ""

    def _text(self, text: str) -> None:
        if self._open == "v":
            self._texts["v"] += text.strip()

    def _end(self, name: str) -> None:
        if name != "c":
            return
        stored = self._texts.get("v")
        is_empty_text = stored == "" and self._type == "str"
        if self._type == "e" and stored:
            self._errors[self._row, self._column] = _named_error(stored)
        elif "f" in self._texts and not stored and not is_empty_text and "is" not in self._texts:
            self._errors[self._row, self._column] = UNCOMPUTED


class _OpenDocumentSheet:
    """Finds errors, uncomputed formulas and merged cells. One element may stand for many cells."""

    def __init__(self, title: str, markup: Markup) -> None:
        self._title = title
        self._markup = markup
        self._is_wanted = False
        self._row = 0
        self._column = 0
        self._row_repeats = 1
        self._cell: dict[str, str] = {}
        self._shown: str | None = None  # The text of the cell, if it has a paragraph.

    def parse(self, xml: bytes) -> None:
        _parse(xml, self._start, self._end, self._text)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table":
            self._is_wanted = attributes.get("name") == self._title
            self._row = 0
        elif name == "table-row":
            self._row_repeats = _count(attributes, "number-rows-repeated")
            self._column = 0
        elif name in ("table-cell", "covered-table-cell"):
            self._cell = attributes
            self._shown = None
        elif name == "p":
            self._shown = ""

    def _text(self, text: str) -> None:
        if self._shown is not None:
            self._shown += text.strip()

    def _end(self, name: str) -> None:
        if name == "table-row":
            self._row += self._row_repeats
        elif name in ("table-cell", "covered-table-cell"):
            if self._is_wanted:
                self._record_cell()
            self._column += _count(self._cell, "number-columns-repeated")

    def _record_cell(self) -> None:
        place = self._row, self._column
        kind = self._cell.get("value-type")
        if kind == "error":
            self._markup.errors[place] = _named_error(self._shown or "")
        elif "formula" in self._cell and kind is None and self._shown is None:
            self._markup.errors[place] = UNCOMPUTED
        height = _count(self._cell, "number-rows-spanned")
        width = _count(self._cell, "number-columns-spanned")
        if height > 1 or width > 1:
            last = self._row + height - 1, self._column + width - 1
            self._markup.merged.append((place, last))


def _count(attributes: dict[str, str], name: str) -> int:
    text = attributes.get(name, "1")
    return int(text) if text.isdecimal() else 1
