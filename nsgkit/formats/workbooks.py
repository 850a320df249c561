"""A sheet of an Excel or OpenDocument workbook, as the text of a CSV file."""

import io
import re
import zipfile
from importlib import import_module
from typing import Any

from nsgkit.intake.rules import quoted
from nsgkit.support.errors import FormatError, TooLargeError, missing_extra

# A sheet is loaded as one rectangle, however few of its cells are filled.
MAX_CELLS = 10**8

_is_aside = re.compile(r"(?i)\W*(read.?me|about|notes?|info\w*|meta\w*|legend|nodes?|vertices)\W*")
_is_plain = re.compile(r"[\w.+-]*").fullmatch
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')


def sheet_text(data: bytes, name: str, index: int | None) -> tuple[str, str]:
    """Return the sheet that `index` picks or that alone could be a graph, and a remark."""
    try:
        calamine = import_module("python_calamine")
    except ImportError:
        raise missing_extra("excel", "Reading workbooks") from None
    try:
        _check_extent(data, name)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = list(book.sheet_names)
        if index is not None and index >= len(titles):
            raise FormatError(f"{name}: there is no sheet {index}. {_listed(titles)}")
        sheets = {
            at: book.get_sheet_by_index(at) for at in range(len(titles)) if index in (None, at)
        }
    except (calamine.CalamineError, zipfile.BadZipFile) as error:
        raise FormatError(f"{name}: the workbook is damaged or protected ({error}).") from None
    filled = [at for at, sheet in sheets.items() if sheet.start is not None]
    likely = [at for at in filled if sheets[at].width > 1 and not _is_aside.fullmatch(titles[at])]
    if not filled:
        raise FormatError(f"{name}: there is nothing in it.")
    if len(filled) > 1 and len(likely) != 1:
        raise FormatError(f"{name}: several sheets could hold a graph. {_listed(titles)}")
    at = (likely or filled)[0]
    lines = (",".join(map(_field, row)) + "\n" for row in sheets[at].to_python())
    remark = f"took the sheet {quoted(titles[at])} (if not: --graph)" if len(filled) > 1 else ""
    return "\n" * sheets[at].start[0] + "".join(lines), remark  # A line's number is its row's.


def _listed(titles: list[str]) -> str:
    listed = ", ".join(f"{at} for {quoted(title)}" for at, title in enumerate(titles[:20]))
    return f"Pick one with the index option (--graph): {listed}."


def _field(cell: Any) -> str:
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    text = text.replace("\xa0", " ").strip()
    return text if _is_plain(text) else '"' + text.replace('"', '""') + '"'


def _check_extent(data: bytes, name: str) -> None:
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in (x for x in archive.namelist() if x.startswith("xl/worksheets/")):
            cells = _FILLED_CELL.findall(archive.read(member))
            letters = max({column.rjust(3, b"@") for column, _ in cells}, default=b"")
            width = sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters)))
            if width * max((int(row) for _, row in cells), default=0) > MAX_CELLS:
                cause = f"a sheet spans over {MAX_CELLS:,} cells, which is the limit"
                raise TooLargeError(f"{name}: {cause}. Clear any stray cell, or save it as CSV.")
