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

_BIAS = 63
_LINE = re.compile(r"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)").fullmatch
_BATCH_SIZE = 1024
_MAX_NAME = 1000

_Bits = NDArray[np.uint8]
_Integers = NDArray[np.int64]


def is_valid(text: str) -> bool:
    """Tell whether a line is a graph."""
    match = _LINE(text)
    return match is not None and _length(match[1], _order(match[2])) in (None, len(match[3]))


def read(source: Source) -> Iterator[Graph]:
    """Yield each graph as soon as its line has arrived."""
    for first, block in source.blocks():
        lines = enumerate(map(str.strip, HEADER.sub("", block).split("\n")), first)
        for _, group in groupby((line for line in lines if line[1]), _kind):
            while batch := list(islice(group, _BATCH_SIZE)):
                yield from _batch(source, batch)


def _kind(line: tuple[int, str]) -> object:
    """Return what the lines of a batch share. A line that can be in none is its own kind."""
    number, text = line
    match = _LINE(text)
    if match is None or match[1] == "&" or len(match[2]) > 1 or len(text) > _MAX_NAME:
        return number
    return (match[2], len(text)) if match[1] != ":" else match[2]


def _batch(source: Source, lines: list[tuple[int, str]]) -> Iterator[Graph]:
    if len(lines) == 1:
        yield _graph(source, *lines[0])
        return
    mark, n, _ = _parts(source, *lines[0])
    texts = [text for _, text in lines]
    payloads = [text[len(mark) + 1 :] for text in texts]
    matrices = np.zeros((len(lines), n, n), dtype=bool)
    if mark == ":":
        which, tails, heads, sound = _sparse_edges(payloads, n)
        matrices[which, tails, heads] = True
        if not sound or (tails == heads).any() or np.count_nonzero(matrices) < len(which):
            yield from (_graph(source, *line) for line in lines)
            return
    else:
        heads, tails = np.tril_indices(n, -1)
        matrices[:, tails, heads] = _bits(payloads)[:, : len(tails)]
    matrices |= matrices.transpose(0, 2, 1)
    offsets = np.zeros((len(lines), n + 1), dtype=np.int32)
    np.cumsum(matrices.sum(axis=2), axis=1, out=offsets[:, 1:])
    neighbours = np.nonzero(matrices)[2].astype(np.int32)
    ids, start = range(n), 0
    for text, own, stop in zip(texts, offsets, np.cumsum(offsets[:, -1]).tolist(), strict=True):
        yield from_rows(own, neighbours[start:stop], ids, ids, text)
        start = stop


def _graph(source: Source, line: int, text: str) -> Graph:
    mark, n, payload = _parts(source, line, text)
    name = text if len(text) <= _MAX_NAME else f"{source.file_name}:{line}"
    if mark == ":":
        require_memory(100.0 * len(text), f"Reading {source.name}", "Use a larger machine.")
        _, tails, heads, sound = _sparse_edges([payload], n)
        if not sound:
            raise source.error(line, f"the edges run past the {n:,} vertices, so it is damaged.")
        return build(source, np.column_stack([tails, heads]), range(n), name=name)
    places = _set_bits(source, payload)
    if mark == "&":
        pairs = np.column_stack(np.divmod(places[places < n * n], max(n, 1)))
        return build(
            source, one_mode_parts(source, pairs, None, range(n)).pairs, range(n), name=name
        )
    starts = np.cumsum(np.arange(n))  # Column j of the upper triangle starts at j(j - 1) / 2.
    places = places[places < n * (n - 1) // 2]
    before = np.searchsorted(starts, places, side="right") - 1
    pairs = np.column_stack([places - starts[before], before + 1])
    return build(source, pairs, range(n), name=name)


def _parts(source: Source, line: int, text: str) -> tuple[str, int, str]:
    """Return a line's mark, its number of vertices and the rest, having checked them."""
    if text.startswith(";"):
        raise source.error(line, "incremental sparse6 is not supported. Convert it with copyg -s.")
    if not (match := _LINE(text)):
        raise source.error(line, f"{quoted(text)} is not graph6 or sparse6.")
    mark, n, payload = match[1], _order(match[2]), match[3]
    source.check_vertices(line, n)
    if (length := _length(mark, n)) not in (None, len(payload)):
        cause = (
            f"{n:,} vertices need {length:,} characters of edges, and there are {len(payload):,}"
        )
        raise source.error(line, f"{cause}, so the line is truncated or damaged.")
    return mark, n, payload


def _order(text: str) -> int:
    n = 0
    for character in text[{1: 0, 4: 1, 8: 2}[len(text)] :]:
        n = n << 6 | ord(character) - _BIAS
    return n


def _length(mark: str, n: int) -> int | None:
    return None if mark == ":" else -(-(n * n if mark else n * (n - 1) // 2) // 6)


def _bits(payloads: list[str]) -> _Bits:
    """Return the bits of some strings of one length, a row for each."""
    codes = np.frombuffer("".join(payloads).encode(), dtype=np.uint8) - np.uint8(_BIAS)
    return np.unpackbits(codes[:, None], axis=1)[:, 2:].reshape(len(payloads), -1)


def _set_bits(source: Source, payload: str) -> _Integers:
    """Return the places of the ones, unpacking only the characters that have any."""
    codes = np.frombuffer(payload.encode(), dtype=np.uint8) - np.uint8(_BIAS)
    n_ones = float(np.bitwise_count(codes).sum())
    require_memory(100 * n_ones, f"Reading {source.name}", "Use a larger machine.")
    used = np.flatnonzero(codes)
    which, bit = np.nonzero(np.unpackbits(codes[used, None], axis=1)[:, 2:])
    return 6 * used[which] + bit


def _sparse_edges(payloads: list[str], n: int) -> tuple[_Integers, _Integers, _Integers, bool]:
    """Return the line and the two ends of each edge, and whether only padding is left over.

    Each record (b, x) moves the current vertex v to max(v + b, x), and is the edge {x, v} unless
    x was the larger. So v, less the running sum of b, is a running maximum.
    """
    size, lengths = 1 + max(n - 1, 1).bit_length(), np.array(list(map(len, payloads)))
    longest = int(lengths.max())
    bits = _bits([payload.ljust(longest, "~") for payload in payloads])
    count = bits.shape[1] // size
    records = bits[:, : count * size].reshape(len(payloads), count, size)
    x = records[:, :, 1:] @ (1 << np.arange(size - 2, -1, -1, dtype=np.int32))
    steps = np.cumsum(records[:, :, 0], axis=1, dtype=np.int64)
    lead = np.zeros((len(payloads), count + 1), dtype=np.int64)
    np.maximum.accumulate(np.maximum(x - steps, 0), axis=1, out=lead[:, 1:])
    v = steps + lead[:, 1:]
    present = np.arange(count) < (6 * lengths // size)[:, None]
    which, place = np.nonzero(present & (v < n) & (lead[:, 1:] == lead[:, :-1]))
    sound = bool((np.count_nonzero(present & (v >= n), axis=1) <= 1 + 6 // size).all())
    return which, x[which, place], v[which, place], sound
