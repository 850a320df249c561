"""Before 3.11.5, Python mismatches a group that repeats possessively, unless it is atomic."""

import re
from pathlib import Path

import nsgkit

POSSESSIVE_END = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[\d,]+\}+)\+")
LITERAL = re.compile(r"\\.|\[\^?\]?[^]]*\]")


def opening_of_last_group(pattern):
    starts = []
    pattern = LITERAL.sub("x", pattern)
    for place, character in enumerate(pattern):
        if character == "(":
            starts.append(place)
        elif character == ")" and starts:
            starts.pop()
    return pattern[starts[-1] :][:3]


def test_every_possessive_group_is_atomic():
    openings = {
        (path.name, opening_of_last_group(line[: end.start()]))
        for path in Path(nsgkit.__file__).parent.rglob("*.py")
        for line in path.read_text(encoding="utf-8").splitlines()
        for end in POSSESSIVE_END.finditer(line)
    }
    assert openings
    assert [name for name, opening in openings if opening != "(?>"] == []
