"""Archives, and NumPy's and MATLAB's files."""

import gzip
import io
import pickle
import random
import struct
import tarfile
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from nsgkit import ConfigError, FormatError, NSGKitError, TooLargeError
from nsgkit.reading.bytes import limits
from tests.formats.samples import SAMPLES
from tests.formats.support import Trickle, edge_set, path, read, read_all, read_graph

PATH = np.array([[0, 2, 0, 0], [2, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])
WEB = np.array([[3, 1, 0], [0, 2, 0]])
ROUNDS = 600
EDGES = "1 2\n2 3\n"


def saved(save, *arrays, **named):
    save(file := io.BytesIO(), *arrays, **named)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def tarred(files, mode="w"):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode=mode) as archive:
        link = tarfile.TarInfo("link.txt")
        link.type, link.linkname = tarfile.SYMTYPE, "elsewhere.txt"
        archive.addfile(link)
        for name, content in files.items():
            data, entry = (
                content.encode() if isinstance(content, str) else content,
                tarfile.TarInfo(name),
            )
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return file.getvalue()


PACKERS = {
    "zip": zipped,
    "stored": lambda files: zipped(files, zipfile.ZIP_STORED),
    "zip of bzip2": lambda files: zipped(files, zipfile.ZIP_BZIP2),
    "zip of lzma": lambda files: zipped(files, zipfile.ZIP_LZMA),
    "tar": tarred,
    "tar.gz": lambda files: tarred(files, "w:gz"),
    "tar.bz2": lambda files: tarred(files, "w:bz2"),
}
ARRAY_FILES = {
    "npy": lambda matrix: saved(np.save, matrix),
    "npy by columns": lambda matrix: saved(np.save, np.asfortranarray(matrix, ">f4")),
    "npz": lambda matrix: saved(np.savez_compressed, a=matrix, names=np.array(["x", None])),
    "csr": lambda matrix: saved(sparse.save_npz, sparse.csr_array(matrix), compressed=False),
    "coo": lambda matrix: saved(sparse.save_npz, sparse.coo_matrix(matrix)),
    "mat": lambda matrix: saved(scipy.io.savemat, {"A": matrix, "n": 4, "about": "text"}),
    "mat 4": lambda matrix: saved(scipy.io.savemat, {"A": matrix * 1.0}, format="4"),
    "sparse mat": lambda matrix: saved(scipy.io.savemat, {"A": sparse.csc_array(matrix)}),
    "SuiteSparse": lambda matrix: saved(
        scipy.io.savemat,
        {"Problem": {"A": sparse.csc_array(matrix), "aux": {"id": 7}, "name": "x"}},
        do_compression=True,
    ),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_one_graph_beside_its_documents(packer, caplog):
    documents = ["README", "d/readme.html", "LICENSE.txt", "__MACOSX/d/._g", "d/.DS_Store"]
    for name, text in [("d/g.gml", SAMPLES["gml"]), ("../g", gzip.compress(EDGES.encode()))]:
        content = PACKERS[packer]({name: text} | dict.fromkeys(documents, "7 8\n"))
        assert edge_set(read(content)) == path(1, 2, 3)
    assert edge_set(read_graph(Trickle(bytes([byte]) for byte in content))) == path(1, 2, 3)
    assert not caplog.messages


@pytest.mark.parametrize(
    "names",
    [
        ["x/out.x", "x/meta.x", "x/README.x", "x/ent.x.person.name"],
        ["karate.gml", "karate.txt"],
        ["edges.csv", "nodes.csv", "gprops.csv"],
        ["M_PL_001.csv", "references.csv"],
        ["x/x.mtx", "x/x_coord.mtx", "x/x_nodename.txt"],
        ["nodes.txt", "README"],
    ],
)
def test_the_archives_of_data_collections(names):
    content = zipped(dict.fromkeys(names, "Some prose.") | {names[0]: SAMPLES["mtx"]})
    assert read(content).name == names[0].rpartition("/")[2]


def test_an_index_picks_a_file_or_a_graph_in_the_only_file():
    two = zipped({"b.gml": SAMPLES["gml"], "a.csv": "5,6\n"})
    with pytest.raises(FormatError, match=r"2 files.*--graph\): 0 'a.csv', 1 'b.gml'"):
        read_all(two)
    assert [read(two, index=index).n_edges for index in (0, 1)] == [1, 2]
    assert read(zipped({"all.g6": "BW\nBw\n"}), index=1).n_edges == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"README": EDGES}), "no graph: it holds 'README'"),
        (zipped({}), "no graph"),
        (zipped({"g.txt": EDGES})[:-30], "truncated"),
        (tarred({"g.txt": EDGES * 200})[:1500], "truncated"),
        (zipped({"g.gml": "graph [\nnode ["}), "input/g.gml, line 2"),
        (zipped({"g.pkl": pickle.dumps(PATH)}), "pickle"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "office"),
        (saved(np.save, PATH.astype(object)), "no matrix of numbers"),
        (saved(np.save, np.ones((2, 2, 2))), "no matrix of numbers"),
        (saved(np.save, PATH).replace(b"(4, 4), }" + b" " * 9, b"(4, 4000000000), }"), "truncated"),
        (saved(np.save, np.eye(2, 5)), "--two-mode"),
        (saved(np.save, np.full((2, 2), np.nan)), "NaN"),
        (saved(np.savez, a=PATH, b=PATH), "2 matrices.*0 'a', 1 'b'"),
        (saved(scipy.io.savemat, {"n": 4, "about": "text"}), "no matrix of numbers"),
        (
            saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[0], indptr=[0, 99, 0]),
            "damaged",
        ),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "-v7"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_holds_no_one_graph_is_refused(content, cause):
    with pytest.raises(FormatError, match=cause):
        read(content)


@pytest.mark.parametrize("kind", ARRAY_FILES)
def test_matrices(kind):
    save, name = ARRAY_FILES[kind], "a.mat" if kind == "mat 4" else None
    graph = read(save(PATH), name)
    assert (graph.n_vertices, graph.edges().tolist()) == (4, [[0, 1], [1, 2]])
    assert read(zipped({"a.mat": save(PATH)}), min_weight=2).edges().tolist() == [[0, 1]]
    web = read(save(WEB), name, two_mode=True)
    assert (web.sides.tolist(), web.edges().tolist()) == ([0, 0, 1, 1, 1], [[0, 2], [0, 3], [1, 3]])


def test_the_square_matrix_is_the_graph_and_an_index_picks_among_several(caplog):
    assert read(saved(scipy.io.savemat, {"info": np.ones((4, 7)), "A": PATH})).n_edges == 2
    assert "read the array 'A'" in caplog.text
    assert read(saved(np.savez, a=PATH, b=np.ones((3, 3))), index=1).n_edges == 3


def test_an_array_of_edges():
    edges = np.array([[10, 20], [20, 30], [30, 40]])
    for array in (edges, edges.T):
        assert edge_set(read(saved(np.save, array))) == path(10, 20, 30, 40)
    weighted = saved(np.save, np.column_stack([edges, [0.5, 2, 0]]))
    assert edge_set(read(weighted, format="edgelist")) == path(10, 20, 30)
    web = read(weighted, format="edgelist", two_mode=True, min_weight=1)
    assert (web.labels, web.edges().tolist()) == ((10, 20, 30, 20, 30, 40), [[1, 4]])


@pytest.mark.parametrize("options", [{"header": True}, {"encoding": "utf-8"}, {"format": "gml"}])
def test_options_for_text_are_refused(options):
    with pytest.raises(ConfigError, match="npy"):
        read(saved(np.save, PATH), **options)


def test_bombs_are_refused_in_little_memory(monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANDED_BYTES", 2**20)
    zeros = np.zeros((1500, 1500))
    text = {"g.txt": b"1 2\n" * 2**22}
    bombs = [zipped(text), tarred(text, "w:gz"), zipped({"xl/workbook.xml": zeros.tobytes()})]
    bombs += ARRAY_FILES["npz"](zeros), saved(scipy.io.savemat, {"A": zeros}, do_compression=True)
    liar = zipped({"g.txt": zeros.tobytes()}, zipfile.ZIP_BZIP2)
    bombs.append(liar.replace(struct.pack("<I", zeros.nbytes), struct.pack("<I", 8)))
    tracemalloc.start()
    try:
        for bomb in bombs:
            with pytest.raises((TooLargeError, FormatError), match=r"expands|larger than it says"):
                read(bomb)
        assert tracemalloc.get_traced_memory()[1] < 12e6
    finally:
        tracemalloc.stop()


def test_a_sparse_matrix_has_the_limit_on_vertices():
    with pytest.raises(TooLargeError, match="limit"):
        read(saved(sparse.save_npz, sparse.coo_array((2**40, 2**40))))


def test_a_damaged_binary_file_gives_a_graph_or_a_clear_error(monkeypatch):
    monkeypatch.setattr(limits, "MAX_VERTICES", 10_000)
    rng, files = random.Random(0), [save(PATH) for save in ARRAY_FILES.values()]
    nested = ARRAY_FILES["SuiteSparse"](PATH)
    files += [nested[:128] + zlib.decompress(nested[136:]), zipped({"g": EDGES})]
    errors = []
    for _ in range(ROUNDS):
        content = bytearray(rng.choice(files))
        for _ in range(rng.randint(1, 3)):
            content[rng.randrange(len(content))] = rng.choice(
                [0, 1, 8, 14, 255, rng.randrange(256)]
            )
        try:
            read(bytes(content), "bad.mat")
        except NSGKitError as error:
            errors.append(str(error))
    assert errors
    assert all("bad.mat" in error for error in errors)
