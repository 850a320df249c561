"""The variables of a MATLAB file. SciPy trusts its sizes and types, so they are checked first."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from inspect import signature
from typing import Any

from nsgkit.reading.bytes import limits
from nsgkit.reading.bytes.compression import CHUNK_BYTES, Packed

_HEADER_BYTES = 128
_TAG_BYTES = 8  # An element starts with its type and its size, and is padded to a multiple of this.
_SHORT_TAG_BYTES = 4  # Those of a short element take only these, and its data the rest of the tag.
_TRIAL_BYTES = CHUNK_BYTES // 256  # So few cannot expand to much more than a chunk.

# The types of element, in the level 5 format.
_MATRIX = 14
_COMPRESSED = 15
_NUMBERS_AND_TEXT = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
# The classes of array.
_SPARSE = 5
_OPAQUE = 17
_CONTAINERS = (1, 2, 3, 16, _OPAQUE)

_FLAGS_BYTES = 8
_CLASS_BITS = 0xFF
_COMPLEX_BIT = 0x800


def variables(data: bytes, packed: Packed) -> Iterator[tuple[str, Any]]:
    """Yield each array with its name. A field of a structure is named as in `Problem.A`."""
    from scipy.io import loadmat

    is_level_5 = 0 not in data[:4]
    if is_level_5:
        _check_file(data, packed)
    # Later SciPys convert a sparse array unless told not to, before its indices can be checked.
    as_stored: Any = {"spmatrix": False} if "spmatrix" in signature(loadmat).parameters else {}
    with warnings.catch_warnings(action="ignore"):
        loaded = loadmat(io.BytesIO(data), **as_stored)  # type: ignore[arg-type]
    for name, value in loaded.items():
        if not name.startswith("__"):
            yield from _fields(name, value)


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if not hasattr(value, "dtype"):
        return
    if value.dtype.names:
        for place, record in enumerate(value.ravel("F"), 1):
            own = name if value.size == 1 else f"{name}({place})"
            for field in value.dtype.names:
                yield from _fields(f"{own}.{field}", record[field])
    elif value.dtype.hasobject:
        for place, cell in enumerate(value.ravel("F"), 1):
            yield from _fields(f"{name}{{{place}}}", cell)
    else:
        yield name, value


def _check_file(data: bytes, packed: Packed) -> None:
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    n_expanded = 0
    for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            expanded = _expanded(body, n_expanded, packed)
            n_expanded += len(expanded)
            _, body = next(_elements(expanded, order))
        _check_matrix(body, order, 0)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type and the data of each element."""
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start = at + _TAG_BYTES
        room = len(data) - start
        is_short = kind >> 16 != 0
        if is_short:
            size, kind = divmod(kind, 2**16)
            start = at + _SHORT_TAG_BYTES
            room = _TAG_BYTES - _SHORT_TAG_BYTES
        if size > room:
            raise ValueError("an array is smaller than it says")
        stop = start + size
        yield kind, data[start:stop]
        padding = 0 if kind == _COMPRESSED else (at - stop) % _TAG_BYTES
        at = stop + padding


def _expanded(body: memoryview, before: int, packed: Packed) -> memoryview:
    """Expand an element, once a pass that keeps nothing has found it within the limit."""
    trial = zlib.decompressobj()
    size = 0
    for start in range(0, len(body), _TRIAL_BYTES):
        size += len(trial.decompress(body[start : start + _TRIAL_BYTES]))
        packed.check(before + size)
    return memoryview(zlib.decompressobj().decompress(body))


def _check_matrix(body: memoryview, order: str, depth: int) -> None:
    parts = list(_elements(body, order))
    if not parts:
        return
    _, flag_bytes = parts[0]
    (flags,) = struct.unpack_from(f"{order}I", flag_bytes)
    _, shape_bytes = parts[1]
    shape = struct.unpack_from(f"{order}{len(shape_bytes) // 4}I", shape_bytes)
    kind = flags & _CLASS_BITS
    holds_its_cells = kind in (_SPARSE, _OPAQUE) or (
        len(shape) > 1 and math.prod(shape) <= len(body)
    )
    has_its_parts = kind in _CONTAINERS or len(parts) == _count_parts(flags)
    is_sound = holds_its_cells and has_its_parts and len(flag_bytes) == _FLAGS_BYTES
    if not is_sound or depth >= limits.MAX_NESTING:
        raise ValueError("an array is not what it says")
    for element, part in parts:
        if element == _MATRIX and kind in _CONTAINERS:
            _check_matrix(part, order, depth + 1)
        elif element not in _NUMBERS_AND_TEXT:
            raise ValueError("an array has an unknown type")


def _count_parts(flags: int) -> int:
    """Return how many elements make up an array of numbers."""
    parts = ["flags", "shape", "name", "values"]
    if flags & _CLASS_BITS == _SPARSE:
        parts += ["rows", "columns"]
    if flags & _COMPLEX_BIT:
        parts.append("imaginary values")
    return len(parts)
