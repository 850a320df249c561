"""gzip, bzip2 and xz, and the limit on how far a file may expand."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

from nsgkit.reading.bytes import limits
from nsgkit.support.errors import FormatError, TooLargeError

CHUNK_BYTES = 2**20

_Opener = Callable[[Any], io.BufferedIOBase]

_COMPRESSIONS: dict[bytes, _Opener] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}


class Packed:
    """A file that reads from chunks. The bytes that it has read set how far it may expand."""

    def __init__(self, chunks: Iterator[bytes], name: str) -> None:
        self._chunks = filter(None, chunks)
        self._current = io.BytesIO()
        self._n_bytes = 0
        self.name = name

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        """Return up to `size` bytes, without waiting for more than have arrived."""
        data = self._current.read(size)
        if not data:
            self._current = io.BytesIO(next(self._chunks, b""))
            data = self._current.read(size)
        self._n_bytes += len(data)
        return data

    def check(self, size: int) -> None:
        """Refuse an expanded size beyond the limit."""
        if size > max(limits.MAX_EXPANDED_BYTES, limits.MAX_EXPANSION * self._n_bytes):
            raise TooLargeError(
                f"{self.name} expands to over {limits.MAX_EXPANDED_BYTES >> 20} MiB and over "
                f"{limits.MAX_EXPANSION} times its size, which is the limit. "
                "If it really is a graph, decompress it first."
            )


def decompressed(start: bytes, rest: Iterator[bytes], packed: Packed) -> Iterator[bytes] | None:
    """Return what a compressed stream holds, or None if it is not compressed."""
    opener = next((how for magic, how in _COMPRESSIONS.items() if re.match(magic, start)), None)
    if opener is None:
        return None
    start += gather(rest, 2 * limits.MAX_EXPANDED_BYTES // limits.MAX_EXPANSION)
    # Expanding the start and keeping nothing refuses a bomb before it is parsed.
    trial = Packed(iter([start]), packed.name)
    with suppress(FormatError):  # The start alone may well end too soon.
        for _ in _expanded(opener, trial, trial):
            pass
    return _expanded(opener, Packed(chain([start], rest), packed.name), packed)


def gather(
    chunks: Iterator[bytes], size: int, enough: Callable[[bytearray], bool] = lambda _: False
) -> bytes:
    """Join chunks until there are `size` bytes, or `enough` says so, or the stream ends."""
    joined = bytearray()
    while len(joined) < size and not enough(joined):
        chunk = next(chunks, None)
        if chunk is None:
            break
        joined += chunk
    return bytes(joined)


def _expanded(opener: _Opener, stream: Packed, packed: Packed) -> Iterator[bytes]:
    name = packed.name
    size = 0
    try:
        with opener(stream) as content:
            for chunk in iter(partial(content.read, CHUNK_BYTES), b""):
                size += len(chunk)
                packed.check(size)
                yield chunk
    except EOFError:
        raise FormatError(f"{name} is truncated: its compressed data ends too soon.") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise FormatError(f"{name} is damaged, and cannot be decompressed: {error}.") from None
