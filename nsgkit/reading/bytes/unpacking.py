"""Recognising a stream by its first bytes, and getting down to the file that holds the graph."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from nsgkit.reading.bytes import archives
from nsgkit.reading.bytes.compression import Packed, decompressed, gather
from nsgkit.reading.intake import MAX_LISTED, listed, quoted
from nsgkit.runtime import require_memory
from nsgkit.support.errors import FormatError, TooLargeError
from nsgkit.support.words import counted

_MAX_LAYERS = 3
_START_BYTES = 512  # Every mark lies within these, even that of a tar archive.
_LONGEST_MARK = 10  # A mark that is not ASCII may hold a line feed within so many bytes.

_ARCHIVE = re.compile(rb"PK\x03\x04|PK\x05\x06|.{257}ustar(?:[\x00 ]{2}|\x0000)", re.DOTALL)
_BINARY = {
    rb"\x93NUMPY": "npy",
    rb"(?:MATLAB|Octave).{118}(?:\x00\x01IM|\x01\x00MI)": "mat",
    rb"\xd0\xcf\x11\xe0": "xlsx",
}
_IN_A_WORKBOOK = frozenset(["xl/workbook.xml", "xl/workbook.bin", "META-INF/manifest.xml"])
_EXPORT = "Export the graph as an edge list or GraphML."
_UNSUPPORTED = {
    rb"7z\xbc\xaf|Rar!\x1a": "a 7z or RAR archive. Unpack it, and give the graph file inside.",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it with zstd -d.",
    rb"(?s)MATLAB.{118}(\x00\x02IM|\x02\x00MI)": "a MATLAB 7.3 file. Save it with save -v7.",
    rb"MATLAB \d\.\d MAT-file": "a truncated or damaged MATLAB file.",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code. {_EXPORT}",
    rb"\x89HDF|PAR1\x15|ARROW1\x00|SQLite format 3": f"a binary data store. {_EXPORT}",
    rb"RD[XA][23]\n|X\n\x00\x00": f"an R data file. {_EXPORT}",
    rb"%PDF-\d|\x89PNG|\xff\xd8\xff": f"a document or a picture. {_EXPORT}",
}


class Contents:
    """What a stream holds, below any compression and archive. Nothing is written to disk.

    Attributes:
        name: The stream's name, then the path of the file in it.
        index: Which graph the user asked for, until that has picked a file or a matrix.
        format: The name of a binary format, or None for text.
        chunks: The bytes.
        members: The arrays of an npz file.
        remarks: What was passed over.
    """

    def __init__(self, chunks: Iterator[bytes], name: str, index: int | None) -> None:
        self.name = name
        self.index = index
        self.format: str | None = None
        self.packed = Packed(chunks, name)
        self.chunks = iter(self.packed.read, b"")
        self.members: dict[str, archives.Member] = {}
        self.remarks: list[str] = []
        for _ in range(_MAX_LAYERS + 1):
            if not self._peel():
                return
        raise TooLargeError(f"{name} is packed over {_MAX_LAYERS} times. Unpack it first.")

    def whole(self, chunks: Iterator[bytes]) -> bytes:
        """Join chunks, while there is memory for them."""
        joined = io.BytesIO()
        for chunk in chunks:
            require_memory(joined.tell(), f"Reading {self.name}", "Use a text file of edges.")
            joined.write(chunk)
        return joined.getvalue()

    def pick(self, names: Sequence[str], noun: str, plural: str) -> str:
        """Return the only name, or the one that the user's index picks."""
        if len(names) == 1:
            return names[0]
        if self.index is None or self.index >= len(names):
            first = enumerate(names[:MAX_LISTED])
            choices = ", ".join(f"{index} {quoted(name)}" for index, name in first)
            ending = ", ..." if len(names) > MAX_LISTED else "."
            raise FormatError(
                f"{self.name} holds {counted(len(names), noun, plural)}. Pick one with the index "
                f"option (--graph): {choices}{ending}"
            )
        index = self.index
        self.index = None
        return names[index]

    def _peel(self) -> bool:
        """Remove a layer, if there is one."""
        start = gather(self.chunks, _START_BYTES, enough=_is_text)
        inner = decompressed(start, self.chunks, self.packed)
        if inner:
            self.chunks = inner
            return True
        self.chunks = chain([start], self.chunks)
        if _ARCHIVE.match(start):
            return self._open_archive(self.whole(self.chunks))
        self.format = self._binary_format(start)
        return False

    def _binary_format(self, start: bytes) -> str | None:
        """Return the format that a file's first bytes mark, or refuse one that is not read."""
        if self.name.lower().endswith(".mat") and b"\0\0" in start[:4]:  # Version 4 has no mark.
            return "mat"
        for mark, format in _BINARY.items():
            if re.match(mark, start, re.DOTALL):
                return format
        for mark, description in _UNSUPPORTED.items():
            if re.match(mark, start):
                raise FormatError(f"{self.name} is {description}")
        return None

    def _open_archive(self, data: bytes) -> bool:
        """Go on to the file in an archive, or return False if the archive is itself a format."""
        members = archives.members(data, self.name)
        is_workbook = not _IN_A_WORKBOOK.isdisjoint(members)
        is_npz = bool(members) and all(path.endswith(".npy") for path in members)
        if is_workbook or is_npz:
            self.packed.check(sum(member.size for member in members.values()))
            if is_workbook:
                _check_sizes(members.values())
            self.format = "xlsx" if is_workbook else "npz"
            self.members = members
            self.chunks = iter([data])
            return False
        if "[Content_Types].xml" in members:
            raise FormatError(f"{self.name} is an office document, but no workbook. {_EXPORT}")
        graphs, others = archives.graph_files(members)
        if not graphs:
            held = listed(members) or "no file"
            raise FormatError(f"{self.name} is an archive with no graph: it holds {held}.")
        path = self.pick(graphs, "file", "files that could be graphs")
        if others:
            self.remarks.append(f"passed over {listed(others)}")
        self.packed.check(members[path].size)
        self.name = f"{self.name}/{path if path.isprintable() else quoted(path)}"
        self.chunks = members[path].chunks()
        return True


def _check_sizes(members: Iterable[archives.Member]) -> None:
    """Expand each file, keeping nothing. The reader of workbooks trusts the declared sizes."""
    for member in members:
        for _ in member.chunks():
            pass


def _is_text(start: bytearray) -> bool:
    """Tell text from a magic number, so that a slow pipe's first graph need not wait."""
    is_line = start.endswith(b"\n") and b"\0" not in start
    return is_line and (start.isascii() or len(start) > _LONGEST_MARK)
