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


def read(source: Source, contents: Contents, format: str | None) -> Graph:
    """Return the graph of the file's matrix, or of its array of edges."""
    as_edges = format == "edgelist"
    with damage_named(source.name, f"{contents.format} file"):
        arrays = dict(_arrays(source, contents))
    tables = {
        name: array
        for name, array in arrays.items()
        if array.ndim == 2
        and array.dtype.kind in "biufc"
        and (len(arrays) == 1 or max(array.shape) > 1)
    }
    if not tables:
        raise source.error(None, "it holds no matrix of numbers. Python objects are never loaded.")
    names = [name for name, array in tables.items() if min(array.shape) > 1] or list(tables)
    if not source.two_mode and not as_edges:
        names = [name for name in names if len(set(tables[name].shape)) == 1] or names
    name = contents.pick(names, "matrix", "matrices")
    source.index = contents.index
    if len(arrays) > 1:
        source.tally.remark(f"read the array {quoted(name)}")
    array = abs(tables[name]) if tables[name].dtype.kind == "c" else tables[name]
    n, k = array.shape
    if as_edges or (n != k and not source.two_mode and format != "adjacency"):
        return _from_edges(source, array, as_edges)
    source.check_vertices(None, n + k * bool(source.two_mode))
    first = int(contents.format == "mat")
    return build(source, *array_parts(source, array, source.two_mode, first))


def _arrays(source: Source, contents: Contents) -> Iterator[tuple[str, Any]]:
    data = contents.whole(contents.chunks)
    if contents.format == "mat":
        found = list(matlab.variables(data, contents.packed))
    elif contents.format == "npy":
        found = [("", _npy(data))]
    else:
        members = contents.members.items()
        found = [(path[:-4], _npy(contents.whole(member.chunks()))) for path, member in members]
        if {"format", "shape", "data"} <= dict(found).keys():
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
    stream, npy = io.BytesIO(data), np.lib.format
    is_first_version = npy.read_magic(stream)[0] == 1
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, by_columns, dtype = read_header(stream)
    if dtype.hasobject or not dtype.itemsize:
        return np.array(None)
    values = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
    return values.reshape(shape, order="F" if by_columns else "C")


def _from_edges(source: Source, array: Any, is_sure: bool) -> Graph:
    """Read rows of two ends and perhaps a weight, or two rows of ends."""
    is_dense = isinstance(array, np.ndarray)
    rows = array.T if is_dense and len(array) == 2 and array.shape[1] > 2 + is_sure else array
    ends = rows[:, :2] if is_dense and 2 <= rows.shape[1] <= 2 + is_sure else np.array([0.5])
    are_ids = bool(((abs(ends) < 2.0**63) & (ends == np.floor(ends))).all())
    if is_sure and not are_ids:
        raise source.error(None, "each row of edges needs two whole numbers, and perhaps a weight.")
    if not is_sure:
        if not are_ids or ends.max(initial=0) <= 1:
            remedy = "If it lists edges, set the format (--format) to edgelist."
            raise source.error(None, f"{not_square(*array.shape)} {remedy}")
        source.tally.remark("took it for a list of edges (if it is a matrix: --two-mode)")
    ends = ends.astype(np.int64)
    kept = source.kept(rows[:, 2]) if rows.shape[1] > 2 else slice(None)
    if not source.two_mode:
        ids, pairs = np.unique(ends, return_inverse=True)
        return build(source, pairs.reshape(-1, 2)[kept], ids.tolist())
    (first, tails), (second, heads) = (np.unique(end, return_inverse=True) for end in ends.T)
    pairs = np.column_stack([tails, heads])[kept]
    return build(source, *two_mode_parts(source, pairs, None, first.tolist(), second.tolist()))
