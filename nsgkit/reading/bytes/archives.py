"""The files in a zip or tar archive, read in memory, and which of them may be a graph."""

import bz2
import copy
import io
import re
import stat
import sys
import tarfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from nsgkit.reading.bytes.compression import CHUNK_BYTES
from nsgkit.support.errors import FormatError, NSGKitError

_DOCUMENT = re.compile(
    r"(?:^|/)(?:\.[^./]|__macosx/)|(?:^|/)(?:thumbs\.db|desktop\.ini|meta\.[^/]*)$"
    r"|(?:^|[/_. -])(?:read[_ -]?me|licen[cs]e|copying|copyright)[^/]*$"
    r"|(?:^|/)(?:citation|citing|references?|about|description|info|notes?|manifest|changelog"
    r"|authors|codebook|metadata|(?:md5|sha\d*|check)sums?)(?:\.(?:txt|cff))?$"
    r"|\.(?:md|rst|html?|pdf|docx?|rtf|bib|tex|png|jpe?g|gif|svg|py|r|m|sh|ipynb|md5)$",
    re.IGNORECASE,
).search
# What data collections put beside a graph: facts about its vertices, and its sources.
_COMPANION = re.compile(
    r"^ent\.|\.(?:clu|vec)$|(?:^|[_.-])(?:nodes?|nodelist|nodenames?|vertices|labels?|features?"
    r"|attrs|attributes|coords?|target|types|gprops|references|metadata|species)\.\w+$"
    r"|\.node_(?:labels|attrs)$|\.(?:nodes|types)$",
    re.IGNORECASE,
).search
_GRAPH_SUFFIXES = (".gml", ".graphml", ".gexf", ".net", ".paj", ".mtx")
_TAR_MARK = slice(257, 262)
_IS_ENCRYPTED = 1  # Among the flags of a file in a zip archive.
_LZMA_CHUNK_BYTES = 2**12  # zipfile expands all that it reads, and LZMA may do so 7,000 times.


class Member(NamedTuple):
    """A file in an archive. Its chunks never add up to more than its `size`."""

    size: int
    chunks: Callable[[], Iterator[bytes]]


def members(data: bytes, name: str) -> dict[str, Member]:
    """Return the regular files of an archive, in the order of their names."""
    found: dict[str, tuple[int, Callable[[], Iterator[bytes]]]] = {}
    with damage_named(name, "archive"):
        if data.startswith(b"PK") and data[_TAR_MARK] != b"ustar":
            zipped = zipfile.ZipFile(io.BytesIO(data))
            for entry in zipped.infolist():
                if not entry.is_dir() and not _is_link(entry):
                    found[entry.filename] = entry.file_size, partial(_from_zip, zipped, entry)
        else:
            tar = tarfile.open(fileobj=io.BytesIO(data), mode="r:")  # noqa: SIM115 (only memory)
            for file in filter(tarfile.TarInfo.isfile, tar):
                found[file.name] = file.size, partial(_from_tar, tar, file)
    return {
        path: Member(size, partial(_guarded, chunks, size, name))
        for path, (size, chunks) in sorted(found.items())
    }


def graph_files(paths: Iterable[str]) -> tuple[list[str], list[str]]:
    """Return the paths that may be graphs, and those of data that only goes with a graph."""
    files = {path: PurePosixPath(path.lower()) for path in paths if not _DOCUMENT(path)}
    described = {f.with_suffix(".txt") for f in files.values() if f.suffix in _GRAPH_SUFFIXES}
    others = [path for path, file in files.items() if file in described or _COMPANION(file.name)]
    graphs = sorted(files.keys() - others)
    return (graphs, others) if graphs else (others, [])


@contextmanager
def damage_named(name: str, kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged binary file into a `FormatError`."""
    try:
        yield
    except (NSGKitError, MemoryError):
        raise
    except Exception as error:
        cause = f"{str(error).rstrip('.'):.200}" or "it ends too soon"
        raise FormatError(f"{name} is a truncated, damaged or locked {kind}: {cause}.") from None


def _is_link(entry: zipfile.ZipInfo) -> bool:
    unix_mode = entry.external_attr >> 16
    return stat.S_ISLNK(unix_mode)


def _guarded(chunks: Callable[[], Iterator[bytes]], size: int, name: str) -> Iterator[bytes]:
    n_read = 0
    with damage_named(name, "archive"):
        for chunk in chunks():
            n_read += len(chunk)
            if n_read > size:
                raise ValueError("a file in it is larger than it says")
            yield chunk


def _from_zip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Yield all that a member expands to, in pieces of a bounded size, whatever it declares."""
    if member.flag_bits & _IS_ENCRYPTED:
        raise ValueError("it needs a password")
    entry: Any = copy.copy(member)
    entry.file_size = sys.maxsize
    size = _LZMA_CHUNK_BYTES if member.compress_type == zipfile.ZIP_LZMA else CHUNK_BYTES
    is_bzip2 = member.compress_type == zipfile.ZIP_BZIP2
    if is_bzip2:  # zipfile would expand it without bound. It has checksums of its own.
        entry.compress_type = zipfile.ZIP_STORED
        entry.CRC = None
    with archive.open(entry) as stream:
        content = bz2.open(stream) if is_bzip2 else stream  # noqa: SIM115
        yield from iter(partial(content.read, size), b"")


def _from_tar(archive: tarfile.TarFile, member: tarfile.TarInfo) -> Iterator[bytes]:
    stream = archive.extractfile(member)
    if stream:
        yield from iter(partial(stream.read, CHUNK_BYTES), b"")
