"""Matrix Market, with the liberties that Network Repository takes, which SciPy refuses."""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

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
_MIRRORED = frozenset(["symmetric", "skew-symmetric", "hermitian"])
_MAX_DIGITS = 19
_ENTRY_COLUMNS = 4  # A row, a column, a real part and an imaginary one.

_Blocks = Iterator[tuple[int, str]]


class _Header(NamedTuple):
    """The words of the banner, and the size line's number and values."""

    banner: set[str]
    line: int
    sizes: list[int]

    @property
    def shape(self) -> tuple[int, int]:
        return self.sizes[0], self.sizes[1]

    @property
    def is_dense(self) -> bool:
        return "array" in self.banner

    @property
    def is_mirrored(self) -> bool:
        """Whether the file holds only one half of the matrix."""
        return not _MIRRORED.isdisjoint(self.banner)

    @property
    def is_skew(self) -> bool:
        return "skew-symmetric" in self.banner

    @property
    def n_entries(self) -> int:
        n, k = self.shape
        if not self.is_dense:
            return self.sizes[2]
        if self.is_skew:
            return n * (n - 1) // 2
        return n * (n + 1) // 2 if self.is_mirrored else n * k


def read(source: Source) -> Iterator[Graph]:
    """Yield the graph of a matrix, sparse or dense. Its rows, then its columns, count from 1."""
    header, blocks = _header(source)
    _check_sizes(source, header)
    pairs, values = _all_entries(source, header, blocks)
    if header.is_dense:
        yield _dense(source, header, values)
    else:
        yield _sparse(source, header, pairs, None if "pattern" in header.banner else values)


def _header(source: Source) -> tuple[_Header, _Blocks]:
    """Return the header, and the blocks below it. The size line may be in a comment."""
    banner: set[str] = set()
    commented = None
    blocks = source.blocks()
    line = 1
    for first, block in blocks:
        lines = block.split("\n")
        for line, text in enumerate(map(str.strip, lines), first):
            sizes = _COMMENTED_SIZES(text)
            if BANNER.match(text):
                banner = set(text.lower().split())
            elif sizes:
                commented = _Header(banner, line, list(map(int, sizes.groups())))
            elif text and not text.startswith(_COMMENTS):
                fields = text.replace(",", " ").split()
                if commented and not _outdoes(fields, commented):
                    header = commented._replace(banner=banner)
                    start = line
                else:
                    header = _Header(banner, line, integers(source, line, fields))
                    start = line + 1
                return header, chain([(start, "\n".join(lines[start - first :]))], blocks)
    raise source.error(line, "the file ends before its size line, so it is truncated.")


def _outdoes(fields: list[str], commented: _Header) -> bool:
    """Tell a size line from a first entry, below a comment that gave sizes already."""
    if len(fields) != len(commented.sizes) or fields[0] != fields[1]:
        return False
    is_size = fields[0].isdecimal() and fields[2].isdecimal()
    return is_size and int(fields[0][:_MAX_DIGITS]) >= commented.sizes[0]


def _check_sizes(source: Source, header: _Header) -> None:
    line = header.line
    if len(header.sizes) != (2 if header.is_dense else 3):
        raise source.error(line, "expected the numbers of rows, columns and entries.")
    n, k = header.shape
    if n != k and not source.two_mode:
        raise source.error(line, not_square(n, k))
    if n != k and header.is_mirrored:
        raise source.error(line, "a matrix that is not square cannot be symmetric.")
    source.check_vertices(line, n + k if source.two_mode else n)


def _all_entries(
    source: Source, header: _Header, blocks: _Blocks
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Return each entry's row and column from 0, and its value. A complex one is its modulus."""
    is_signed = not header.is_skew and "complex" not in header.banner
    ends = array("q")
    values = array("d")
    last_line = header.line
    for first, block in blocks:
        entries = _entries(source, first, block, () if header.is_dense else header.shape)
        ends.frombytes((entries[:, :2] - 1).astype(np.int64).tobytes())
        real = entries[:, 2]
        imaginary = entries[:, 3]
        values.frombytes((real if is_signed else np.hypot(real, imaginary)).tobytes())
        last_line = first + block.count("\n") - 1
    expected = header.n_entries
    if len(values) != expected:
        cause = "so it is truncated" if len(values) < expected else "so the size line is wrong"
        found = f"there are {len(values):,} entries, not {expected:,}"
        raise source.error(last_line, f"{found}, {cause}.")
    return np.asarray(ends).reshape(-1, 2), np.asarray(values)


def _dense(source: Source, header: _Header, values: NDArray[np.float64]) -> Graph:
    """Return the graph of entries that are listed column by column."""
    n, k = header.shape
    if header.is_mirrored:
        matrix = np.zeros((n, n))
        half = np.triu_indices(n, 1 if header.is_skew else 0)
        matrix[half] = values
        matrix.T[half] = values
    else:
        matrix = values.reshape(k, n).T
    return build(source, *array_parts(source, matrix, source.two_mode, first=1))


def _sparse(
    source: Source, header: _Header, pairs: NDArray[np.int64], values: NDArray[np.float64] | None
) -> Graph:
    n, k = header.shape
    rows = range(1, n + 1)
    if source.two_mode:
        if header.is_mirrored:
            off_diagonal = pairs[:, 0] != pairs[:, 1]
            pairs = np.concatenate([pairs, pairs[off_diagonal, ::-1]])
            values = None if values is None else np.concatenate([values, values[off_diagonal]])
        pairs, values = _true_entries(source, pairs, values, n * k)
        return build(source, *two_mode_parts(source, pairs, values, rows, range(n + 1, n + k + 1)))
    if not header.is_mirrored:
        pairs, values = _true_entries(source, pairs, values, n * (n - 1))
        return build(source, *one_mode_parts(source, pairs, values, rows))
    pairs, values = _true_entries(source, pairs, values, n * (n - 1) // 2)
    if values is not None:
        pairs = pairs.compress(source.kept(values), axis=0)
    return build(source, pairs, rows)


def _true_entries(
    source: Source, pairs: NDArray[np.int64], values: NDArray[np.float64] | None, n_cells: int
) -> tuple[NDArray[np.int64], NDArray[np.float64] | None]:
    """Drop the entries that are 0 or infinite. `n_cells` could be edges."""
    if values is None:
        return pairs, None
    is_zero = values == 0
    if source.weight is not False and is_zero.any():
        source.tally.count(zeros=int(np.count_nonzero(is_zero)))
        pairs = pairs[~is_zero]
        values = values[~is_zero]
    return finite(source, pairs, values, n_cells, bool(source.two_mode))


def _entries(source: Source, first: int, block: str, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """Return the rows (i, j, real, imaginary) of a block. A dense matrix's `shape` is empty."""
    lines = block.replace(",", " ").split("\n")
    has_comments = "%" in block or "#" in block
    if not has_comments and any(map(str.strip, lines)):
        with suppress(ValueError):
            table = np.loadtxt(lines, ndmin=2)
            if _is_valid(table, shape):
                return _standard(table, len(shape))
    rows = [np.empty((0, _ENTRY_COLUMNS))]
    for line, text in enumerate(map(str.strip, lines), first):
        if text and not text.startswith(_COMMENTS):
            rows.append(_entry(source, line, text, shape))
    return np.concatenate(rows)


def _entry(source: Source, line: int, text: str, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """Read one line of an irregular block. Fortran writes `1d3` for `1e3`."""
    try:
        table = np.array([text.lower().replace("d", "e").split()], dtype=np.float64)
    except ValueError:
        raise source.error(line, f"expected numbers, not {quoted(text)}.") from None
    if not _is_valid(table, shape):
        rule = _INDICES.format(*shape) if shape else "one entry"
        raise source.error(line, f"expected {rule}, not {quoted(text)}.")
    return _standard(table, len(shape))


def _is_valid(table: NDArray[np.float64], shape: tuple[int, ...]) -> bool:
    if not len(shape) <= table.shape[1] <= len(shape) + 2:
        return False
    indices = table[:, : len(shape)]
    return bool(((indices >= 1) & (indices <= shape) & (indices == np.floor(indices))).all())


def _standard(table: NDArray[np.float64], n_indices: int) -> NDArray[np.float64]:
    """Give a row two indices and a complex value, whatever it has of them."""
    entries = np.zeros((len(table), _ENTRY_COLUMNS))
    entries[:, 2] = 1
    start = 2 - n_indices
    entries[:, start : start + table.shape[1]] = table
    return entries
