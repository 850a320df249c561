"""Keeping text from being run as a formula by a spreadsheet that opens a table.

A spreadsheet may split a line on another separator than ours, and then sees no quotes round a
field. So a cell can begin after any semicolon, comma, tab or line break inside one.
"""

import re

_SIGN = r"[-=+@\uff0d\uff1d\uff0b\uff20]"  # The last four are the full-width forms.
_SEPARATOR = r"[;,\t\r\n]"
# A bare number can do no harm, so the name "(0, -1)" stays as it is.
_NUMBER = rf"[-+][\d.]*[)\]]*(?:{_SEPARATOR}|\Z)"
# White space, with any guards in it, so that adding or removing one changes no other match.
_BLANK = r"\s|(?<=[\t\r\n])'+(?!')"
_OPENING_FORMULA = rf"[\t\r]|(?:{_BLANK})*{_SIGN}"
_INNER_FORMULA = rf"(?:{_BLANK}|\")*(?!{_NUMBER}){_SIGN}"


def _cells(apostrophes: str) -> re.Pattern[str]:
    """Match the start of each cell that holds a formula after these apostrophes."""
    opening = rf"\A(?={apostrophes}(?:{_OPENING_FORMULA}))"
    inner = rf"(?<={_SEPARATOR})(?={apostrophes}{_INNER_FORMULA})"
    return re.compile(f"(?:{opening}|{inner})")


_FORMULAS = _cells("")
_FORMULAS_GUARDED_OR_NOT = _cells("'*")
_GUARDS = re.compile(_cells("'+").pattern + "'")


def spreadsheet_text(value: object) -> object:
    """Put an apostrophe before any part of a text that a spreadsheet would run as a formula.

    >>> [spreadsheet_text(each) for each in ("=1+1", "a;=3+3", "(0, -1)", -3)]
    ["'=1+1", "a;'=3+3", '(0, -1)', -3]
    """
    return _FORMULAS.sub("'", value) if isinstance(value, str) else value


def guarded(text: str) -> str:
    """Do as `spreadsheet_text` does, in a way that `unguarded` undoes exactly."""
    return _FORMULAS_GUARDED_OR_NOT.sub("'", text)


def unguarded(text: str) -> str:
    """Remove the apostrophes that `guarded` adds."""
    return _GUARDS.sub("", text) if "'" in text else text
