"""NumPy's, SciPy's and MATLAB's files of arrays. Only numbers are read: nothing is unpickled."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nsgkit.formats import matlab
from nsgkit.formats.building import build
from nsgkit.graphs.graph import Graph
from nsgkit.reading.bytes.archives import damage_named
from nsgkit.reading.bytes.source import Source
from nsgkit.reading.bytes.unpacking import Contents
from nsgkit.reading.edges.arrays import array_parts, not_square, two_mode_parts
from nsgkit.reading.intake import quoted

_LARGEST_ID = 2.0**63
_SPARSE_MEMBERS = frozenset(["format", "shape", "data"])  # What `scipy.sparse.save_npz` writes.


def read(source: Source, contents: Contents, format: str | None) -> Graph:
    """Return the graph of the file's matrix, or of its array of edges."""
    as_edges = format == "edgelist"
    two_mode = bool(source.two_mode)
    array = _chosen_array(source, contents, prefers_square=not (two_mode or as_edges))
    if array.dtype.kind == "c":
        array = abs(array)
    n, k = array.shape
    if as_edges:
        return _from_edges(source, _stated_edges(source, array))
    if n != k and not two_mode and format != "adjacency":
        return _from_edges(source, _likely_edges(source, array))
    source.check_vertices(None, n + k if two_mode else n)
    first = 1 if contents.format == "mat" else 0
    return build(source, *array_parts(source, array, source.two_mode, first))


def _chosen_array(source: Source, contents: Contents, prefers_square: bool) -> Any:
    """Return the file's matrix of numbers. Beside one, scalars and vectors do not count."""
    with damage_named(source.name, f"{contents.format} file"):
        arrays = dict(_arrays(source, contents))
    shapes = {
        name: array.shape
        for name, array in arrays.items()
        if array.ndim == 2 and array.dtype.kind in "biufc"
    }
    names = [name for name in shapes if len(arrays) == 1 or max(shapes[name]) > 1]
    if not names:
        raise source.error(None, "it holds no matrix of numbers. Python objects are never loaded.")
    names = [name for name in names if min(shapes[name]) > 1] or names
    if prefers_square:
        names = [name for name in names if shapes[name][0] == shapes[name][1]] or names
    name = contents.pick(names, "matrix", "matrices")
    source.index = contents.index
    if len(arrays) > 1:
        source.tally.remark(f"read the array {quoted(name)}")
    return arrays[name]


def _arrays(source: Source, contents: Contents) -> Iterator[tuple[str, Any]]:
    data = contents.whole(contents.chunks)
    if contents.format == "mat":
        found = list(matlab.variables(data, contents.packed))
    elif contents.format == "npy":
        found = [("", _npy(data))]
    else:
        found = [
            (path.removesuffix(".npy"), _npy(contents.whole(member.chunks())))
            for path, member in contents.members.items()
        ]
        if _SPARSE_MEMBERS.issubset(dict(found)):
            from scipy.sparse import load_npz

            source.check_vertices(None, int(max(dict(found)["shape"])))
            found = [("", load_npz(io.BytesIO(data)))]
    for name, array in found:
        if hasattr(array, "check_format"):  # SciPy's compiled loops trust the indices.
            array.check_format(full_check=True)
            if (np.diff(array.indptr) < 0).any():
                raise ValueError("its rows overlap")
        yield name, array


def _npy(data: bytes) -> NDArray[Any]:
    """Return an array of the size that is there, whatever size it declares."""
    npy = np.lib.format
    stream = io.BytesIO(data)
    is_first_version = npy.read_magic(stream)[0] == 1
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, by_columns, dtype = read_header(stream)
    if dtype.hasobject or not dtype.itemsize:
        return np.array(None)
    values = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
    return values.reshape(shape, order="F" if by_columns else "C")


def _stated_edges(source: Source, array: Any) -> NDArray[Any]:
    """Return the rows of an array that the user called an edge list."""
    rows = _edge_rows(array, most_columns=3)
    if rows is None:
        raise source.error(None, "each row of edges needs two whole numbers, and perhaps a weight.")
    return rows


def _likely_edges(source: Source, array: Any) -> NDArray[Any]:
    """Return the rows of an array that is not square. Only 0 and 1 would be a two-mode matrix."""
    rows = _edge_rows(array, most_columns=2)
    if rows is None or rows.max(initial=0) <= 1:
        remedy = "If it lists edges, set the format (--format) to edgelist."
        raise source.error(None, f"{not_square(*array.shape)} {remedy}")
    source.tally.remark("took it for a list of edges (if it is a matrix: --two-mode)")
    return rows


def _edge_rows(array: Any, most_columns: int) -> NDArray[Any] | None:
    """Return a row for each edge, if the array has that or a row for each of the two ends."""
    if not isinstance(array, np.ndarray):
        return None
    is_transposed = len(array) == 2 and array.shape[1] > most_columns
    rows = array.T if is_transposed else array
    if not 2 <= rows.shape[1] <= most_columns:
        return None
    ends = rows[:, :2]
    are_ids = (abs(ends) < _LARGEST_ID) & (ends == np.floor(ends))
    return rows if are_ids.all() else None


def _from_edges(source: Source, rows: NDArray[Any]) -> Graph:
    ends = rows[:, :2].astype(np.int64)
    kept = source.kept(rows[:, 2]) if rows.shape[1] > 2 else slice(None)
    if not source.two_mode:
        ids, pairs = np.unique(ends, return_inverse=True)
        return build(source, pairs.reshape(-1, 2)[kept], ids.tolist())
    first, tails = np.unique(ends[:, 0], return_inverse=True)
    second, heads = np.unique(ends[:, 1], return_inverse=True)
    pairs = np.column_stack([tails, heads])[kept]
    return build(source, *two_mode_parts(source, pairs, None, first.tolist(), second.tolist()))
