"""Recognising a stream by its first bytes, and getting down to the file that holds the graph."""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import chain

from nsgkit.reading.bytes import archives
from nsgkit.reading.bytes.compression import Packed, decompressed, gather
from nsgkit.reading.intake import quoted
from nsgkit.runtime import require_memory
from nsgkit.support.errors import FormatError, TooLargeError
from nsgkit.support.words import counted

_MAX_LAYERS = 3
_MAX_LISTED = 20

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
        self.name, self.index = name, index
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
            listed = ", ".join(f"{i} {quoted(name)}" for i, name in enumerate(names[:_MAX_LISTED]))
            raise FormatError(
                f"{self.name} holds {counted(len(names), noun, plural)}. Pick one with the index "
                f"option (--graph): {listed}{', ...' if len(names) > _MAX_LISTED else '.'}"
            )
        index, self.index = self.index, None
        return names[index]

    def _peel(self) -> bool:
        """Remove a layer, if there is one."""
        start = gather(self.chunks, 512, enough=_is_text)
        if inner := decompressed(start, self.chunks, self.packed):
            self.chunks = inner
            return True
        self.chunks = chain([start], self.chunks)
        if _ARCHIVE.match(start):
            return self._open_archive(self.whole(self.chunks))
        self.format = next((_BINARY[m] for m in _BINARY if re.match(m, start, re.DOTALL)), None)
        if self.name.lower().endswith(".mat") and b"\0\0" in start[:4]:  # Version 4 has no mark.
            self.format = "mat"
        for magic, description in _UNSUPPORTED.items():
            if not self.format and re.match(magic, start):
                raise FormatError(f"{self.name} is {description}")
        return False

    def _open_archive(self, data: bytes) -> bool:
        members = archives.members(data, self.name)
        is_workbook = not _IN_A_WORKBOOK.isdisjoint(members)
        if is_workbook or (members and all(path.endswith(".npy") for path in members)):
            self.packed.check(sum(member.size for member in members.values()))
            self.format, self.members = "xlsx" if is_workbook else "npz", members
            self.chunks = iter([data])
            for member in members.values() if is_workbook else ():
                sum(map(len, member.chunks()))  # Its reader trusts the sizes, so they are checked.
            return False
        if "[Content_Types].xml" in members:
            raise FormatError(f"{self.name} is an office document, but no workbook. {_EXPORT}")
        graphs, others = archives.graph_files(members)
        if not graphs:
            held = ", ".join(map(quoted, list(members)[:_MAX_LISTED])) or "no file"
            raise FormatError(f"{self.name} is an archive with no graph: it holds {held}.")
        path = self.pick(graphs, "file", "files that could be graphs")
        if others:
            self.remarks.append(f"passed over {', '.join(map(quoted, others[:_MAX_LISTED]))}")
        self.packed.check(members[path].size)
        self.name = f"{self.name}/{path if path.isprintable() else quoted(path)}"
        self.chunks = members[path].chunks()
        return True


def _is_text(start: bytearray) -> bool:
    """Tell text from a magic number, so that a slow pipe's first graph need not wait."""
    return start.endswith(b"\n") and b"\0" not in start and (start.isascii() or len(start) > 10)
