"""Streaming XML elements, without entities and without fetching anything."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple
from xml.parsers import expat

from nsgkit.reading.bytes import limits
from nsgkit.reading.bytes.source import Source


class Tag(NamedTuple):
    """The start or the end of an element. Names have no namespace prefix.

    Attributes:
        name: The element's name, after a slash if this is its end.
        parent: The name of the element around it.
        attributes: Those of its start tag.
        text: At its end, the text since the last tag.
        line: Where the tag is.
    """

    name: str
    parent: str
    attributes: dict[str, str]
    text: str
    line: int


def tags(source: Source) -> Iterator[Tag]:
    """Yield the start and the end of each element."""
    parser = _Parser(source)
    for chunk in chain(source.chunks(), [""]):
        yield from parser.feed(chunk)


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._open: list[tuple[str, dict[str, str]]] = [("", {})]
        self._tags: list[Tag] = []
        self._text: list[str] = []
        self._since_tag = 0
        self._started = False
        self._blank_lines = 0
        self._expat = expat.ParserCreate("utf-8")
        self._expat.buffer_text = True
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._text.append
        self._expat.EntityDeclHandler = self._refuse_entity

    def feed(self, chunk: str) -> list[Tag]:
        """Parse some more text, or the end of the file if it is empty, and return its tags."""
        final = not chunk
        if not self._started:  # Expat refuses blank lines before the declaration.
            self._blank_lines += chunk.removesuffix(chunk.lstrip()).count("\n")
            chunk = chunk.lstrip()
            self._started = bool(chunk)
        try:
            self._expat.Parse(chunk.encode(errors="replace"), final)
        except expat.ExpatError as error:
            cause = f"the XML is malformed: {expat.ErrorString(error.code)}."
            if final and len(self._open) > 1:
                cause = f"the file ends inside <{self._open[-1][0]}>, so it is truncated."
            raise self._source.error(error.lineno + self._blank_lines, cause) from None
        found = self._tags
        self._tags = []
        self._since_tag = 0 if found else self._since_tag + len(chunk)
        if self._since_tag > limits.MAX_LINE:
            cause = f"an element has over {limits.MAX_LINE:,} characters"
            raise self._source.too_large(self._line(), cause)
        return found

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._blank_lines

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        line = self._line()
        self._source.check_nesting(line, len(self._open))
        self._tags.append(Tag(name, self._open[-1][0], attributes, "", line))
        self._open.append((name, attributes))
        self._text.clear()

    def _end(self, _: str) -> None:
        name, attributes = self._open.pop()
        text = "".join(self._text)
        self._tags.append(Tag("/" + name, self._open[-1][0], attributes, text, self._line()))
        self._text.clear()

    def _refuse_entity(self, *_: object) -> None:
        raise self._source.error(
            self._line(),
            "the XML declares an entity, which could expand without bound or read other files. "
            "Remove the declaration and write out what it stands for.",
        )
