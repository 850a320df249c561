"""nauty's graph6, sparse6 and digraph6: one graph on each line, six bits in each character.

Small graphs come by the million, so lines with equal numbers of vertices are decoded together.
"""

import re
from collections.abc import Iterator
from itertools import groupby, islice

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats.building import build
from nsgkit.graphs.graph import Graph, from_rows
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.arrays import one_mode_parts
from nsgkit.reading.intake import quoted
from nsgkit.runtime import require_memory

HEADER = re.compile(r">>(?:graph6|sparse6|digraph6)<<")
BIAS = 63  # A character is six bits, plus this.
BITS_PER_CHARACTER = 6

_SPARSE = ":"
_DIRECTED = "&"
# A mark, the number of vertices in one, four or eight characters, and the edges.
_LINE = re.compile(r"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)").fullmatch
_ESCAPES = {1: 0, 4: 1, 8: 2}  # How many characters of that number only say how long it is.
_BATCH_SIZE = 1024
_MAX_NAME = 1000  # A longer line is not its graph's name.
_BYTES_PER_EDGE = 100.0  # While decoding. A character of sparse6 holds about one.

_Line = tuple[int, str]
_Bits = NDArray[np.uint8]
_Integers = NDArray[np.int64]


def is_valid(text: str) -> bool:
    """Tell whether a line is a graph."""
    match = _LINE(text)
    if match is None:
        return False
    mark, order, payload = match.groups()
    return _length(mark, _order(order)) in (None, len(payload))


def read(source: Source) -> Iterator[Graph]:
    """Yield each graph as soon as its line has arrived."""
    for first, block in source.blocks():
        lines = enumerate(map(str.strip, HEADER.sub("", block).split("\n")), first)
        for _, group in groupby((line for line in lines if line[1]), _kind):
            for batch in _batches(group):
                yield from _decoded(source, batch)


def _batches(lines: Iterator[_Line]) -> Iterator[list[_Line]]:
    return iter(lambda: list(islice(lines, _BATCH_SIZE)), [])


def _kind(line: _Line) -> object:
    """Return what the lines of a batch share. A line that can be in none is its own kind."""
    number, text = line
    match = _LINE(text)
    if match is None:
        return number
    mark, order, _ = match.groups()
    if mark == _DIRECTED or len(order) > 1 or len(text) > _MAX_NAME:
        return number
    return order if mark == _SPARSE else (order, len(text))


def _decoded(source: Source, lines: list[_Line]) -> Iterator[Graph]:
    """Yield the graphs of some lines of one kind."""
    matrices = _adjacency_matrices(source, lines) if len(lines) > 1 else None
    if matrices is None:
        yield from (_graph(source, *line) for line in lines)
        return
    n = matrices.shape[1]
    offsets = np.zeros((len(lines), n + 1), dtype=np.int32)
    np.cumsum(matrices.sum(axis=2), axis=1, out=offsets[:, 1:])
    neighbours = np.nonzero(matrices)[2].astype(np.int32)
    stops = np.cumsum(offsets[:, -1]).tolist()
    ids = range(n)
    start = 0
    for (_, text), own, stop in zip(lines, offsets, stops, strict=True):
        yield from_rows(own, neighbours[start:stop], ids, ids, text)
        start = stop


def _adjacency_matrices(source: Source, lines: list[_Line]) -> NDArray[np.bool_] | None:
    """Return a matrix for each line, or None if any has a loop, a repeated edge or damage."""
    mark, n, _ = _parts(source, *lines[0])
    payloads = [text[len(mark) + 1 :] for _, text in lines]
    matrices = np.zeros((len(lines), n, n), dtype=bool)
    if mark == _SPARSE:
        which, tails, heads, is_sound = _sparse_edges(payloads, n)
        matrices[which, tails, heads] = True
        if not is_sound or (tails == heads).any() or np.count_nonzero(matrices) < len(which):
            return None
    else:
        heads, tails = np.tril_indices(n, -1)
        matrices[:, tails, heads] = _bits(payloads)[:, : len(tails)]
    matrices |= matrices.transpose(0, 2, 1)
    return matrices


def _graph(source: Source, line: int, text: str) -> Graph:
    mark, n, payload = _parts(source, line, text)
    if mark == _SPARSE:
        _require_room(source, len(text))
        _, tails, heads, is_sound = _sparse_edges([payload], n)
        if not is_sound:
            raise source.error(line, f"the edges run past the {n:,} vertices, so it is damaged.")
        pairs = np.column_stack([tails, heads])
    elif mark == _DIRECTED:
        places = _set_bits(source, payload)
        arcs = np.column_stack(np.divmod(places[places < n * n], max(n, 1)))
        pairs = one_mode_parts(source, arcs, None, range(n)).pairs
    else:
        pairs = _in_upper_triangle(_set_bits(source, payload), n)
    name = text if len(text) <= _MAX_NAME else f"{source.file_name}:{line}"
    return build(source, pairs, range(n), name=name)


def _in_upper_triangle(places: _Integers, n: int) -> _Integers:
    """Return the row and the column of some places. Column j starts at j (j - 1) / 2."""
    starts = np.cumsum(np.arange(n))
    places = places[places < n * (n - 1) // 2]
    before = np.searchsorted(starts, places, side="right") - 1
    return np.column_stack([places - starts[before], before + 1])


def _require_room(source: Source, n_edges: int) -> None:
    require_memory(_BYTES_PER_EDGE * n_edges, f"Reading {source.name}", "Use a larger machine.")


def _parts(source: Source, line: int, text: str) -> tuple[str, int, str]:
    """Return a line's mark, its number of vertices and the rest, having checked them."""
    if text.startswith(";"):
        raise source.error(line, "incremental sparse6 is not supported. Convert it with copyg -s.")
    match = _LINE(text)
    if not match:
        raise source.error(line, f"{quoted(text)} is not graph6 or sparse6.")
    mark, order, payload = match.groups()
    n = _order(order)
    source.check_vertices(line, n)
    length = _length(mark, n)
    if length not in (None, len(payload)):
        cause = (
            f"{n:,} vertices need {length:,} characters of edges, and there are {len(payload):,}"
        )
        raise source.error(line, f"{cause}, so the line is truncated or damaged.")
    return mark, n, payload


def _order(text: str) -> int:
    n = 0
    for character in text[_ESCAPES[len(text)] :]:
        n = (n << BITS_PER_CHARACTER) + ord(character) - BIAS
    return n


def _length(mark: str, n: int) -> int | None:
    """Return how many characters the edges take, which sparse6 leaves open."""
    if mark == _SPARSE:
        return None
    n_bits = n * n if mark == _DIRECTED else n * (n - 1) // 2
    return (n_bits + BITS_PER_CHARACTER - 1) // BITS_PER_CHARACTER


def _bits(payloads: list[str]) -> _Bits:
    """Return the bits of some strings of one length, a row for each."""
    codes = np.frombuffer("".join(payloads).encode(), dtype=np.uint8) - np.uint8(BIAS)
    return np.unpackbits(codes[:, None], axis=1)[:, 2:].reshape(len(payloads), -1)


def _set_bits(source: Source, payload: str) -> _Integers:
    """Return the places of the ones, unpacking only the characters that have any."""
    codes = np.frombuffer(payload.encode(), dtype=np.uint8) - np.uint8(BIAS)
    _require_room(source, int(np.bitwise_count(codes).sum()))
    used = np.flatnonzero(codes)
    which, bit = np.nonzero(np.unpackbits(codes[used, None], axis=1)[:, 2:])
    return BITS_PER_CHARACTER * used[which] + bit


def _sparse_edges(payloads: list[str], n: int) -> tuple[_Integers, _Integers, _Integers, bool]:
    """Return the line and the two ends of each edge, and whether only padding is left over.

    Each record (b, x) moves the current vertex v to max(v + b, x), and is the edge {x, v} unless
    x was the larger. So v, less the running sum of b, is a running maximum.
    """
    size = 1 + max(n - 1, 1).bit_length()  # The bits of a record.
    lengths = np.array(list(map(len, payloads)))
    longest = int(lengths.max())
    bits = _bits([payload.ljust(longest, "~") for payload in payloads])
    count = bits.shape[1] // size
    records = bits[:, : count * size].reshape(len(payloads), count, size)
    place_values = 1 << np.arange(size - 2, -1, -1, dtype=np.int32)
    x = records[:, :, 1:] @ place_values
    steps = np.cumsum(records[:, :, 0], axis=1, dtype=np.int64)
    lead = np.zeros((len(payloads), count + 1), dtype=np.int64)
    np.maximum.accumulate(np.maximum(x - steps, 0), axis=1, out=lead[:, 1:])
    v = steps + lead[:, 1:]
    is_present = np.arange(count) < (BITS_PER_CHARACTER * lengths // size)[:, None]
    is_edge = is_present & (v < n) & (lead[:, 1:] == lead[:, :-1])
    which, place = np.nonzero(is_edge)
    n_left_over = np.count_nonzero(is_present & (v >= n), axis=1)
    most_padding = 1 + BITS_PER_CHARACTER // size
    return which, x[which, place], v[which, place], bool((n_left_over <= most_padding).all())
