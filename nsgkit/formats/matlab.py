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
# The types of element, and the classes of array, of the level 5 format.
_MATRIX, _COMPRESSED, _PLAIN = 14, 15, (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
_CONTAINERS, _SPARSE, _OPAQUE = (1, 2, 3, 16, 17), 5, 17


def variables(data: bytes, packed: Packed) -> Iterator[tuple[str, Any]]:
    """Yield each array with its name. A field of a structure is named as in `Problem.A`."""
    from scipy.io import loadmat

    if 0 not in data[:4]:
        order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
        size = 0
        for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
            if kind == _COMPRESSED:
                expanded = _expanded(body, size, packed)
                size += len(expanded)
                _, body = next(_elements(expanded, order))
            _check_matrix(body, order, 0)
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


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start = at + 8
        if kind >> 16:  # Up to four bytes share their tag's place.
            kind, size, start = kind & 0xFFFF, kind >> 16, at + 4
        if start + size > len(data) or (start < at + 8 and size > 4):
            raise ValueError("an array is smaller than it says")
        yield kind, data[start : start + size]
        at = start + size + (0 if kind == _COMPRESSED else -(start + size - at) % 8)


def _expanded(body: memoryview, before: int, packed: Packed) -> memoryview:
    """Expand an element, once a pass that keeps nothing has found it within the limit."""
    trial, size = zlib.decompressobj(), 0
    for start in range(0, len(body), CHUNK_BYTES >> 8):
        size += len(trial.decompress(body[start : start + (CHUNK_BYTES >> 8)]))
        packed.check(before + size)
    return memoryview(zlib.decompressobj().decompress(body))


def _check_matrix(body: memoryview, order: str, depth: int) -> None:
    if not (parts := list(_elements(body, order))):
        return
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    kind, is_complex = flags & 0xFF, flags >> 11 & 1
    shape = struct.unpack_from(f"{order}{len(parts[1][1]) // 4}I", parts[1][1])
    n_parts = 4 + 2 * (kind == _SPARSE) + is_complex
    is_sound = len(parts[0][1]) == 8 and depth < limits.MAX_NESTING
    if kind not in (_SPARSE, _OPAQUE):
        is_sound &= len(shape) > 1 and math.prod(shape) <= len(body)
    if not is_sound or (kind not in _CONTAINERS and len(parts) != n_parts):
        raise ValueError("an array is not what it says")
    for element, part in parts:
        if element == _MATRIX and kind in _CONTAINERS:
            _check_matrix(part, order, depth + 1)
        elif element not in _PLAIN:
            raise ValueError("an array has an unknown type")
