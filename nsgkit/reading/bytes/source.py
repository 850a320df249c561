"""The one place that opens input. Readers see only text whose lines end in a line feed."""

import io
import os
import sys
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import chain, count
from pathlib import Path
from typing import IO, Any, TypeAlias

from nsgkit.reading.bytes import limits
from nsgkit.reading.bytes.compression import CHUNK_BYTES
from nsgkit.reading.bytes.decoding import decoded
from nsgkit.reading.bytes.unpacking import Contents
from nsgkit.reading.intake import Intake
from nsgkit.reading.options import as_flags
from nsgkit.support.errors import ConfigError, FormatError, NSGKitError, TooLargeError

SourceLike: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str]"

COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")
IF_EDGE_LIST = "If this is an edge list, set the format (--format) to edgelist."
_HEAD_SIZE = 2**17  # The characters by which a file is judged,
_WIDE_HEAD_SIZE = 2**22  # or up to so many, if it has lines as long as a large matrix's,
_FEWEST_HEAD_LINES = 3  # to get a header and two rows.


class Source(Intake):
    """Text that is read once, after a look at its start.

    Attributes:
        index: Which of its graphs the user asked for.
        binary: The file, if it is not text.
        is_converted: Whether the text is a CSV file that was made of a sheet or of records.
    """

    def __init__(
        self, name: str, chunks: Iterator[str], index: int | None = None, **options: Any
    ) -> None:
        super().__init__(name, **options)
        self.index = index
        self.binary: Contents | None = None
        self.is_converted = False
        self._ahead = deque[str]()
        self._rest = self._cleaned(chunks)

    @property
    def file_name(self) -> str:
        """The name without its folders."""
        return Path(self.name).name

    @property
    def suffix(self) -> str:
        """The suffix that tells the format, in lower case."""
        path = Path(self.name.lower())
        return (Path(path.stem) if path.suffix in COMPRESSED_SUFFIXES else path).suffix

    def convert(self, csv: Iterable[str]) -> None:
        """Read a CSV file in the place of the input, from which it was made."""
        self.is_converted = True
        self._ahead.clear()
        self._rest = self._cleaned(iter(csv))

    def spelled(self, options: Mapping[str, Any]) -> str:
        return as_flags(options)

    def heads(self) -> Iterator[str]:
        """Yield ever longer starts of the text, as they arrive, without using them up."""
        head = "".join(self._ahead)
        yield head[:_HEAD_SIZE]
        while len(head) < _HEAD_SIZE and self._look_further():
            head += self._ahead[-1]
            yield head[:_HEAD_SIZE]

    def head(self) -> str:
        """Return the start of the text without using it up."""
        return deque(self.heads(), maxlen=1)[0]

    def head_lines(self) -> tuple[list[str], bool]:
        """Return the whole lines at the start, without using them up, and if they are all."""
        head = self.head()
        if len(head) < _HEAD_SIZE:
            return head.removesuffix("\n").split("\n"), True
        while head.count("\n") < _FEWEST_HEAD_LINES and len(head) < _WIDE_HEAD_SIZE:
            has_more = self._look_further()
            head = "".join(self._ahead)
            if not has_more:
                return head.removesuffix("\n").split("\n"), True
        return head.split("\n")[:-1], False

    def peek_lines(self) -> Iterator[str]:
        """Yield as many lines as are asked for, without using them up."""
        unfinished = ""
        for index in count():
            if index == len(self._ahead):
                try:
                    if len(unfinished) >= _WIDE_HEAD_SIZE or not self._look_further():
                        break
                except NSGKitError as error:  # It is for the reader, whichever that will be.
                    self._rest = _failing(error)
                    break
            *lines, unfinished = (unfinished + self._ahead[index]).split("\n")
            yield from lines
        if unfinished:
            yield unfinished

    def chunks(self) -> Iterator[str]:
        """Yield the text in pieces that end anywhere."""
        while self._ahead:
            yield self._ahead.popleft()
        yield from self._rest

    def blocks(self) -> Iterator[tuple[int, str]]:
        """Yield runs of whole lines, each with the number of its first line."""
        number = 1
        unfinished: list[str] = []  # The pieces of a line that has not ended.
        length = 0
        for chunk in self.chunks():
            lines, line_end, rest = chunk.rpartition("\n")
            if line_end:
                yield number, "".join([*unfinished, lines, line_end])
                number += chunk.count("\n")
                unfinished = []
                length = 0
            unfinished.append(rest)
            length += len(rest)
            if length > limits.MAX_LINE:
                raise self.too_large(number, f"a line has over {limits.MAX_LINE:,} characters")
        if length:
            yield number, "".join([*unfinished, "\n"])

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line with its number, without its line end."""
        for number, block in self.blocks():
            yield from enumerate(block[:-1].split("\n"), number)

    def content(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """Yield each line that is neither blank nor a comment, trimmed, with its number."""
        for number, line in self.lines():
            text = line.strip()
            if text and not text.startswith(comments):
                yield number, text

    def error(self, line: int | None, cause: str) -> FormatError:
        """Build the error for a malformed file."""
        return FormatError(f"{self._place(line)}: {cause}")

    def too_large(self, line: int | None, cause: str) -> TooLargeError:
        """Build the error for a file beyond a limit."""
        return TooLargeError(f"{self._place(line)}: {cause}, which is the limit.")

    def check_nesting(self, line: int | None, depth: int) -> None:
        """Refuse nesting beyond the limit."""
        if depth > limits.MAX_NESTING:
            raise self.too_large(line, f"the nesting is over {limits.MAX_NESTING} levels deep")

    def check_vertices(self, line: int | None, count: int) -> None:
        """Refuse a declared number of vertices beyond the limit."""
        if count > limits.MAX_VERTICES:
            cause = f"the file declares {count:,} vertices, over {limits.MAX_VERTICES:,}"
            raise self.too_large(line, cause)

    def _look_further(self) -> bool:
        """Set the next chunk aside, and tell whether there was one."""
        chunk = next(self._rest, "")
        if chunk:
            self._ahead.append(chunk)
        return bool(chunk)

    def _cleaned(self, chunks: Iterator[str]) -> Iterator[str]:
        line_ends = io.IncrementalNewlineDecoder(None, translate=True)
        for chunk in chain(filter(None, chunks), [""]):
            # Joining files leaves byte-order marks inside, and DOS ends a file with Ctrl-Z.
            text = line_ends.decode(chunk, final=not chunk).replace("\ufeff", "").rstrip("\x1a")
            if "\0" in text:
                raise self.error(
                    None,
                    "this is binary data, not a graph in a known format. If it is text, "
                    "name its encoding with the encoding option (--encoding).",
                )
            if text:
                yield text


@contextmanager
def open_source(
    source: SourceLike, encoding: str | None, index: int | None = None, **options: Any
) -> Iterator[Source]:
    """Open a path, `-` for standard input, or an open file, which is left open."""
    with ExitStack() as opened:
        stream, name = _stream_and_name(source, opened)
        chunks = _arriving(stream, name)
        first = next(chunks, b"")
        if isinstance(first, str):
            yield Source(name, chain([first], chunks), index, **options)
        else:
            yield _from_contents(Contents(chain([first], chunks), name, index), encoding, options)


def _stream_and_name(source: SourceLike, opened: ExitStack) -> tuple[IO[Any], str]:
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise FormatError("Cannot read standard input: it is closed.")
        return getattr(sys.stdin, "buffer", sys.stdin), "standard input"
    if isinstance(source, str | os.PathLike):
        return opened.enter_context(_open(source)), os.fsdecode(source)
    if not hasattr(source, "read"):
        kind = type(source).__name__
        raise ConfigError(f"A graph is read from a path, '-' or an open file, not a {kind}.")
    name = getattr(source, "name", None)
    return source, name if name and isinstance(name, str) else "input"


def _open(path: str | os.PathLike[str]) -> IO[bytes]:
    try:
        return Path(path).open("rb")
    except (OSError, ValueError) as error:
        raise _cannot_read(os.fsdecode(path), error) from None


def _from_contents(contents: Contents, encoding: str | None, options: dict[str, Any]) -> Source:
    name = contents.name
    if contents.format and encoding:
        raise ConfigError(f"Only text has an encoding, and {name} is {contents.format}.")
    text = iter(()) if contents.format else decoded(contents.chunks, encoding, name)
    source = Source(name, text, contents.index, **options)
    source.binary = contents if contents.format else None
    for phrase in contents.remarks:
        source.tally.remark(phrase)
    return source


def _arriving(stream: IO[Any], name: str) -> Iterator[Any]:
    """Yield what the stream holds, without waiting for a pipe to fill a whole chunk."""
    try:
        read = getattr(stream, "read1", stream.read)
        if isinstance(stream, io.TextIOBase) and not stream.seekable():
            read = stream.readline
        chunk = read(CHUNK_BYTES)
        while chunk:
            yield chunk
            chunk = read(CHUNK_BYTES)
    except (OSError, ValueError, EOFError) as error:
        raise _cannot_read(name, error) from None


def _failing(error: Exception) -> Iterator[str]:
    """Raise an error once the text is asked for."""
    yield from ()
    raise error


def _cannot_read(name: str, error: Exception) -> FormatError:
    return FormatError(f"Cannot read {name}: {getattr(error, 'strerror', None) or error}.")
