"""What a cell holds: a number, a word, a gap or a spreadsheet's error."""

import math
import re
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

MISSING = frozenset(["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "\\N", "NULL", "-", ""])
UNCOMPUTED = "#UNCOMPUTED!"  # It stands for a formula whose value a workbook does not hold.
ERRORS = frozenset(
    ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", UNCOMPUTED]
)
_SUMS = ("total", "totals", "grand total", "sum", "sums", "all", "world")
TOTALS = frozenset([*_SUMS, *map(str.title, _SUMS), *map(str.upper, _SUMS)])

_TRUTH_VALUES = {"false": 0.0, "true": 1.0}
_ABSENT = dict.fromkeys([*MISSING, ".", "no", "No", "N"], 0.0)
_MARKS = _ABSENT | dict.fromkeys(["x", "X", "yes", "Yes", "Y", "+", "✓", "✔", "•", "●"], 1.0)
_ANSWERS = {"yes": 1.0, "no": 0.0, "y": 1.0, "n": 0.0, "present": 1.0, "absent": 0.0}
# A number with marks between its thousands, or with a currency or a percent sign.
_DRESSED = re.compile(
    r"[$€£]?(?P<digits>-?\d{1,3}(?P<mark>[,.'\s])\d{3}(?:(?P=mark)\d{3})*([.,]\d+)?|[\d.,]+)[ %€]*"
)

is_date = re.compile(r"\d{4}[-/]\d\d?[-/]\d|\d\d?[/.-]\d\d?[/.-]\d{4}\b|\d\d?:\d\d\b").match
# A genus and a species, as in `Apis mellifera` or `Bombus sp. 2`. The endings are Latin ones.
is_binomial = re.compile(
    r"[A-Z][a-z]{2,}[ _]([a-z]{2,}(a|ae|i|um|us|is|es|ns|x|or|er|o|on)|spp?\.? ?\d*)\b"
).match
# A line below a table, such as `* introduced` or `Source: the census`.
is_footnote = re.compile(r"[*†‡]+ ?\w+ \w|(?i:notes?|sources?|key|legend|abbreviations) ?: ").match
# A number such as `5,400` or `5.400`, whose mark may stand between its thousands.
may_be_thousands = re.compile(r"[1-9]\d{0,2}[,.]\d{3}").fullmatch
is_plain_integer = re.compile(r"0|-?[1-9][0-9]{0,18}").fullmatch


@lru_cache(2**14)
def number(cell: str) -> float:
    """Return the number in a cell, or NaN. A lone comma is a decimal one.

    Examples:
        >>> number("2,5"), number("$1,200.50"), number("TRUE"), number("oak")
        (2.5, 1200.5, 1.0, nan)
    """
    if "_" in cell:  # Python would take it for a mark between thousands.
        return math.nan
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        dressed = _DRESSED.fullmatch(cell)
    if dressed and dressed["mark"]:
        return number(dressed["digits"].replace(dressed["mark"], ""))
    if dressed and dressed["digits"] != cell:
        return number(dressed["digits"])
    return _TRUTH_VALUES.get(cell.lower(), math.nan)


def entry(cell: str) -> float:
    """Return a cell's value in a matrix, where a gap is 0 and `x` is 1, or NaN if it has none."""
    return _MARKS[cell] if cell in _MARKS else number(cell)


def amount(cell: str) -> float:
    """Return a cell's value as a weight, where `yes` is 1 and `absent` is 0, or NaN."""
    value = number(cell)
    return _ANSWERS.get(cell.lower(), value) if math.isnan(value) else value


def is_answer(cell: str) -> bool:
    """Tell a word such as `yes` or `absent`."""
    return cell.lower() in _ANSWERS


def is_number(cell: str) -> bool:
    """Tell whether a cell holds a number."""
    return not math.isnan(number(cell))


def is_entry(cell: str) -> bool:
    """Tell whether a cell has a value in a matrix."""
    return not math.isnan(entry(cell))


def is_word(cell: str) -> bool:
    """Tell whether a cell holds anything but a number, a gap or an error."""
    return cell not in MISSING and cell not in ERRORS and cell != "." and not is_number(cell)


def counts_up(cells: Sequence[object]) -> bool:
    """Tell whether some cells count up from 0 or 1, and so name nothing."""
    return any(
        all(str(cell) == str(count) for count, cell in enumerate(cells, first)) for first in (0, 1)
    )


def joined_name(parts: Sequence[str]) -> str:
    """Return the name that some cells make up. Of several, those that are gaps are left out."""
    return parts[0] if len(parts) == 1 else " ".join(x for x in parts if x not in MISSING)


def looks_one_mode(entries: NDArray[Any]) -> bool:
    """Tell whether the square at a matrix's top left is symmetric, or empty on its diagonal."""
    size = min(entries.shape)
    square = entries[:size, :size]
    return not np.nan_to_num(square.diagonal()).any() or np.array_equal(square, square.T)


def typed_ids(names: Sequence[str]) -> Sequence[Hashable]:
    """Return the names as ints if all are plain integers, and as they are otherwise."""
    return [int(name) for name in names] if all(map(is_plain_integer, names)) else names


def error_cause(cell: str) -> str:
    """Say what is wrong with a cell that holds an error, and how to put it right."""
    if cell == UNCOMPUTED:
        return "a formula with no stored value. Open the workbook in a spreadsheet, and save it"
    return f"the spreadsheet error {cell}. Correct the cell"
