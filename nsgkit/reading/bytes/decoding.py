"""From bytes to text, in whatever encoding a file marks or the user names."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from nsgkit.reading.bytes.compression import gather
from nsgkit.runtime import note
from nsgkit.support.errors import ConfigError, FormatError

# Byte-order marks, then the zero bytes of Latin text in a wide encoding.
_MARKS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"\xef\xbb\xbf": "utf-8",
    rb"([^\0]\0\0\0){2}": "utf-32-le",
    rb"(\0\0\0[^\0]){2}": "utf-32-be",
    rb"([^\0]\0){2}": "utf-16-le",
    rb"(\0[^\0]){2}": "utf-16-be",
}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_DECLARATION_BYTES = 200  # An XML declaration is no longer.

# Decoding with `surrogateescape` turns a byte that is not UTF-8 into one of these.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def check_encoding(encoding: str) -> None:
    """Raise a `ConfigError` unless this names a text encoding."""
    if not _is_encoding(encoding):
        raise ConfigError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16, cp1252 or latin-1.")


def decoded(chunks: Iterator[bytes], encoding: str | None, name: str) -> Iterator[str]:
    """Decode a stream. With no encoding known, it is UTF-8, and stray bytes are Windows-1252."""
    start = gather(chunks, _DECLARATION_BYTES, enough=lambda start: b"\n" in start)
    encoding = encoding or _marked_encoding(start)
    errors = "strict" if encoding else "surrogateescape"
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
    line = 1
    has_strays = False
    for chunk in chain([start], filter(None, chunks), [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            line += chunk.count(b"\n", 0, getattr(error, "start", 0))
            raise FormatError(
                f"{name}, line {line}: this is not {encoding} text. "
                "Name the right encoding with the encoding option (--encoding)."
            ) from None
        stray = None if text.isascii() else _STRAY_BYTE.search(text)
        if stray:
            is_binary = "\0" in text  # That is refused later, and needs no note.
            if not (has_strays or is_binary):
                _note_stray_byte(name, line + text.count("\n", 0, stray.start()))
            has_strays = True
            text = text.translate(_WINDOWS_1252)
        line += text.count("\n")
        yield text


def _note_stray_byte(name: str, line: int) -> None:
    note(
        f"{name}, line {line}: not UTF-8, so read as Windows-1252. "
        "If names look wrong, set the encoding option (--encoding)."
    )


def _marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a file marks, unless it is UTF-8, which is so often untrue."""
    for mark, encoding in _MARKS.items():
        if re.match(mark, start):
            return None if encoding == "utf-8" else encoding
    declaration = _XML_DECLARATION.match(start)
    declared = declaration[1].decode() if declaration else ""
    # A declaration that was legible as ASCII is not in UTF-16, whatever it says.
    if _is_encoding(declared) and not codecs.lookup(declared).name.startswith(("utf", "ascii")):
        return declared
    return None


def _is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, TypeError, ValueError):
        return False
    return True
