"""Matrix Market, with the liberties that Network Repository takes, which SciPy refuses."""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats.building import build, integers
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.edges.arrays import (
    array_parts,
    finite,
    not_square,
    one_mode_parts,
    two_mode_parts,
)
from nsgkit.reading.intake import quoted

BANNER: re.Pattern[str] = re.compile(r"\s*%+\s*MatrixMarket\b", re.IGNORECASE)

_COMMENTED_SIZES = re.compile(r"%+\s*(\d{1,18})\s+(\1)\s+(\d{1,18})").fullmatch
_INDICES = "a row from 1 to {:,} and a column from 1 to {:,}"
_COMMENTS = ("%", "#")

_Blocks = Iterator[tuple[int, str]]


def read(source: Source) -> Iterator[Graph]:
    """Yield the graph of a matrix, sparse or dense. Its rows, then its columns, count from 1."""
    banner, line, sizes, blocks = _header(source)
    dense, two_mode = "array" in banner, bool(source.two_mode)
    if len(sizes) != (2 if dense else 3):
        raise source.error(line, "expected the numbers of rows, columns and entries.")
    n, k = sizes[:2]
    mirrored = bool(banner & {"symmetric", "skew-symmetric", "hermitian"})
    skew = "skew-symmetric" in banner
    if n != k and not two_mode:
        raise source.error(line, not_square(n, k))
    if n != k and mirrored:
        raise source.error(line, "a matrix that is not square cannot be symmetric.")
    source.check_vertices(line, n + k * two_mode)
    n_cells = n * (n + 1 - 2 * skew) // 2 if mirrored else n * k
    expected = n_cells if dense else sizes[2]
    weights, ends = array("d"), array("q")
    for number, block in blocks:
        entries = _entries(source, number, block, () if dense else (n, k))
        ends.frombytes((entries[:, :2] - 1).astype(np.int64).tobytes())
        is_signed = not skew and "complex" not in banner
        weights.frombytes((entries[:, 2] if is_signed else np.hypot(*entries[:, 2:].T)).tobytes())
        line = number + block.count("\n") - 1
    if len(weights) != expected:
        cause = "so it is truncated" if len(weights) < expected else "so the size line is wrong"
        raise source.error(line, f"there are {len(weights):,} entries, not {expected:,}, {cause}.")
    values, pairs = np.asarray(weights), np.asarray(ends).reshape(-1, 2)
    if dense:  # Column by column.
        matrix = np.zeros((k, n)) if mirrored else values.reshape(k, n)
        if mirrored:
            upper = np.triu_indices(n, skew)
            matrix[upper] = matrix.T[upper] = values
        yield build(source, *array_parts(source, matrix.T, two_mode, first=1))
    else:
        yield _sparse(source, pairs, None if "pattern" in banner else values, (n, k), mirrored)


def _sparse(
    source: Source,
    pairs: NDArray[np.int64],
    values: NDArray[np.float64] | None,
    shape: tuple[int, int],
    mirrored: bool,
) -> Graph:
    (n, k), two_mode = shape, bool(source.two_mode)
    if mirrored and two_mode:
        off = pairs[:, 0] != pairs[:, 1]
        pairs, mirrored = np.concatenate([pairs, pairs[off, ::-1]]), False
        values = None if values is None else np.concatenate([values, values[off]])
    if values is not None:
        if source.weight is not False and not (stored := values != 0).all():
            source.tally.count(zeros=int(np.count_nonzero(~stored)))
            pairs, values = pairs[stored], values[stored]
        n_cells = n * k if two_mode else (n * n - n) // (1 + mirrored)
        pairs, values = finite(source, pairs, values, n_cells, two_mode)
    rows = range(1, n + 1)
    if mirrored:
        return build(
            source, pairs if values is None else pairs.compress(source.kept(values), axis=0), rows
        )
    if two_mode:
        return build(source, *two_mode_parts(source, pairs, values, rows, range(n + 1, n + k + 1)))
    return build(source, *one_mode_parts(source, pairs, values, rows))


def _header(source: Source) -> tuple[set[str], int, list[int], _Blocks]:
    """Return the banner's words, the size line's number and values, and the blocks below it."""
    banner, commented, blocks, line = set[str](), None, source.blocks(), 1
    for number, block in blocks:
        lines = block.split("\n")
        for line, text in enumerate(map(str.strip, lines), number):
            if BANNER.match(text):
                banner = set(text.lower().split())
            elif match := _COMMENTED_SIZES(text):
                commented = line, list(map(int, match.groups()))
            elif text and not text.startswith(_COMMENTS):
                fields = text.replace(",", " ").split()
                is_size = len(fields) == 3 and fields[0] == fields[1] and fields[2].isdecimal()
                if commented and not (is_size and int(fields[0][:19]) >= commented[1][0]):
                    return (
                        banner,
                        *commented,
                        chain([(line, "\n".join(lines[line - number :]))], blocks),
                    )
                rest = line + 1, "\n".join(lines[line - number + 1 :])
                return banner, line, integers(source, line, fields), chain([rest], blocks)
    raise source.error(line, "the file ends before its size line, so it is truncated.")


def _entries(
    source: Source, number: int, block: str, shape: tuple[int, ...]
) -> NDArray[np.float64]:
    """Return the rows (i, j, real, imaginary) of a block. An irregular one goes line by line."""
    lines = block.replace(",", " ").split("\n")
    if not block.isspace() and block and "%" not in block and "#" not in block:
        with suppress(ValueError):
            table = (
                np.loadtxt([*lines], ndmin=2) if any(map(str.strip, lines)) else np.empty((0, 4))
            )
            if _is_valid(table, shape):
                return _standard(table, len(shape))
    rows = [np.empty((0, 4))]
    for line, text in enumerate(map(str.strip, lines), number):
        if text and not text.startswith(_COMMENTS):
            try:
                table = np.array([text.lower().replace("d", "e").split()], dtype=np.float64)
            except ValueError:
                raise source.error(line, f"expected numbers, not {quoted(text)}.") from None
            if not _is_valid(table, shape):
                rule = _INDICES.format(*shape) if shape else "one entry"
                raise source.error(line, f"expected {rule}, not {quoted(text)}.")
            rows.append(_standard(table, len(shape)))
    return np.concatenate(rows)


def _is_valid(table: NDArray[np.float64], shape: tuple[int, ...]) -> bool:
    if not len(shape) <= table.shape[1] <= len(shape) + 2:
        return False
    indices = table[:, : len(shape)]
    return bool(((indices >= 1) & (indices <= shape) & (indices == np.floor(indices))).all())


def _standard(table: NDArray[np.float64], n_indices: int) -> NDArray[np.float64]:
    """Give a row two indices and a complex value, whatever it has of them."""
    entries = np.zeros((len(table), 4))
    entries[:, 2] = 1
    entries[:, 2 - n_indices : 2 - n_indices + table.shape[1]] = table
    return entries
