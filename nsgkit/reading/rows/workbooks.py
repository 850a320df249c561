"""A sheet of an Excel or OpenDocument workbook, as the text of a CSV file."""

import io
import re
import zipfile
from importlib import import_module
from typing import Any
from xml.parsers.expat import ExpatError

from nsgkit.reading.bytes.source import Source
from nsgkit.reading.intake import MAX_LISTED, listed, quoted
from nsgkit.reading.rows import sheet_markup
from nsgkit.reading.rows.cells import UNCOMPUTED
from nsgkit.reading.rows.dialect import csv_line
from nsgkit.reading.rows.sheet_markup import Area, Place
from nsgkit.reading.tally import Candidate
from nsgkit.support.errors import missing_extra, unknown_name
from nsgkit.support.words import counted

# A sheet is loaded as one rectangle, however few of its cells are filled.
MAX_CELLS = 10**8

_SHOWN_CELLS = 3
_is_about_the_data = re.compile(
    r"(?i)\W*(read.?me|about|notes?|info(rm\w*|s)?|meta[\W_]*(dat\w*|info\w*)?"
    r"|legend|nodes?|vertices)[\W\d]*"
).fullmatch


def sheet_text(source: Source, data: bytes, wanted: str | int | None) -> str:
    """Return the sheet that is wanted, by name or from 0, or the one that could be a graph.

    A line's number is its row's. A merged cell fills its rows, and an error is spelled out.
    """
    try:
        calamine = import_module("python_calamine")
    except ImportError:
        raise missing_extra("excel", "Reading workbooks") from None
    try:
        if sheet_markup.largest_extent(data) > MAX_CELLS:
            cause = f"a sheet spans over {MAX_CELLS:,} cells (clear any stray cell, or save as CSV)"
            raise source.too_large(None, cause)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        if wanted is None:
            sheet = _only_sheet(source, book, calamine.SheetVisibleEnum.Visible)
        else:
            sheet = book.get_sheet_by_name(_title(source, book.sheet_names, wanted))
        markup = sheet_markup.of_sheet(data, sheet.name)
    except (calamine.CalamineError, zipfile.BadZipFile, ExpatError) as error:
        raise source.error(None, f"the workbook is damaged or protected ({error}).") from None
    if sheet.start is None:
        raise source.error(None, "there is nothing in it.")
    source.decisions.options["sheet"] = sheet.name
    grid = _Grid(sheet)
    grid.mark_errors(source, markup.errors)
    grid.fill_merged(source, sheet.merged_cell_ranges or markup.merged)
    return grid.text()


def _title(source: Source, titles: list[str], wanted: str | int) -> str:
    if isinstance(wanted, int):
        if wanted >= len(titles):
            raise source.error(None, f"there is no sheet {wanted}. {_by_index(titles)}")
        return titles[wanted]
    alike = [title for title in titles if title.casefold().strip() == wanted.casefold().strip()]
    if not alike:
        raise unknown_name("sheet", wanted, titles)
    return wanted if wanted in titles else alike[0]


def _only_sheet(source: Source, book: Any, visible: object) -> Any:
    """Return the one sheet that could hold a graph. A hidden one does only if no other could."""
    sheets = [book.get_sheet_by_name(title) for title in book.sheet_names]
    filled = [sheet for sheet in sheets if sheet.start is not None]
    if len(filled) <= 1:
        return (filled or sheets)[0]
    shown = {about.name for about in book.sheets_metadata if about.visible == visible}
    tables = [each for each in filled if each.width > 1 and not _is_about_the_data(each.name)]
    likely = [sheet for sheet in tables if sheet.name in shown] or tables
    if len(likely) != 1:
        candidates = [
            Candidate(f"the sheet {quoted(sheet.name)}", {"sheet": sheet.name})
            for sheet in (likely or filled)[:MAX_LISTED]
        ]
        cause = f"several sheets could hold a graph: {_numbered(book.sheet_names)}."
        raise source.ambiguity(cause, candidates)
    others = listed(sheet.name for sheet in filled if sheet is not likely[0])
    source.tally.remark(f"took the sheet {quoted(likely[0].name)}, not {others} (if not: --sheet)")
    return likely[0]


def _by_index(titles: list[str]) -> str:
    return f"Pick one by name (--sheet) or by index (--graph): {_numbered(titles)}."


def _numbered(titles: list[str]) -> str:
    return ", ".join(f"{at} for {quoted(title)}" for at, title in enumerate(titles[:MAX_LISTED]))


class _Grid:
    """The cells of a sheet, from its first row and its first filled column."""

    def __init__(self, sheet: Any) -> None:
        top, self._left = sheet.start
        self._rows: list[list[Any]] = [[] for _ in range(top)] + sheet.to_python()

    def mark_errors(self, source: Source, errors: dict[Place, str]) -> None:
        """Write errors into their cells, which the library leaves empty."""
        for place, error in errors.items():
            self._put(place, error)
        for error in dict.fromkeys(errors.values()):
            places = [sheet_markup.reference(place) for place in errors if errors[place] == error]
            what = "a formula with no stored value" if error == UNCOMPUTED else error
            source.tally.remark(f"found {what} in {listed(places, _SHOWN_CELLS)}")

    def fill_merged(self, source: Source, areas: list[Area]) -> None:
        """Repeat a merged cell in each of its rows. One that is alone in its row is a title."""
        n_repeated = 0
        for (top, left), (bottom, right) in areas:
            if top >= len(self._rows) or (right > left and self._is_alone(top)):
                continue
            cell = self._get((top, left))
            for row in range(top + 1, min(bottom + 1, len(self._rows))):
                self._put((row, left), cell)
            if bottom > top:
                n_repeated += 1
            if right > left and isinstance(cell, int | float):
                place = sheet_markup.reference((top, left))
                source.tally.remark(f"counted the merged cell {place} in its first column only")
        if n_repeated:
            source.tally.remark(f"repeated {counted(n_repeated, 'merged cell')} in each row")

    def text(self) -> str:
        """Return the cells as CSV."""
        return "".join(csv_line(map(_spelled, row)) for row in self._rows)

    def _is_alone(self, row: int) -> bool:
        """Tell whether a row has no more than one filled cell."""
        cells = self._rows[row]
        return len(cells) - cells.count("") <= 1

    def _get(self, place: Place) -> Any:
        cells = self._rows[place[0]]
        column = place[1] - self._left
        return cells[column] if 0 <= column < len(cells) else ""

    def _put(self, place: Place, cell: Any) -> None:
        row, column = place
        if column < self._left:
            for cells in self._rows:
                cells[:0] = [""] * (self._left - column)
            self._left = column
        self._rows += [[] for _ in range(len(self._rows), row + 1)]
        cells = self._rows[row]
        cells += [""] * (column - self._left + 1 - len(cells))
        cells[column - self._left] = cell


def _spelled(cell: Any) -> str:
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
