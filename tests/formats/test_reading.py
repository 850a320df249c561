import bz2
import csv
import gzip
import io
import json
import lzma
import re
import tracemalloc
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nsgkit import ConfigError, FormatError, NSGKitError, TooLargeError
from nsgkit.formats import FORMATS, read_graph, read_graphs, request
from nsgkit.reading.bytes import limits
from tests.datasets import data_path
from tests.formats.samples import SAMPLES
from tests.formats.support import Trickle, edge_set, path, read, read_all, stream

SMALL_INPUTS = json.loads((Path(__file__).parents[1] / "data" / "small-inputs.json").read_text())

SAVED_AS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: f"\n{text}\n\n".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "gzip twice": lambda text: gzip.compress(gzip.compress(text.encode())),
}


def is_the_sample(graph):
    return graph.n_vertices == 4 and graph.edges().tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize("format", SAMPLES)
def test_content_alone_tells_the_format_however_it_is_saved(format):
    assert is_the_sample(read(SAMPLES[format], format=format))
    assert is_the_sample(read_graph(io.StringIO(SAMPLES[format])))
    for how, save in SAVED_AS.items():
        content = save(SAMPLES[format])
        assert is_the_sample(read(content)), how
        assert is_the_sample(read_graph(Trickle(bytes([byte]) for byte in content))), how


@pytest.mark.parametrize("format", ["graphml", "gexf", "gml", "pajek", "mtx", "json", "dimacs"])
def test_content_outweighs_a_wrong_suffix(format):
    assert is_the_sample(read(SAMPLES[format], "graph.csv"))
    assert is_the_sample(read(SAMPLES[format], "graph.g6"))


@pytest.mark.parametrize("case", SMALL_INPUTS, ids=lambda case: case["name"])
def test_small_inputs(case, tmp_path):
    (tmp_path / case["name"]).write_text(case["text"])
    graph = read_graph(tmp_path / case["name"])
    assert (graph.n_vertices, graph.n_edges) == (case["vertices"], case["edges"])
    assert graph.name == case["name"]


@pytest.mark.parametrize("folder", ["formats", "networks"])
def test_the_counts_of_real_files(folder):
    with data_path(folder, "MANIFEST.tsv").open(encoding="utf-8") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    for row in rows:
        file = data_path(folder, row["file"])
        columns = (map(int, row[key].split(",")) for key in ("vertices", "edges", "components"))
        expected = list(zip(*columns, strict=True))
        if file.suffix == ".sdf":  # The manifest counts the hydrogens that a record draws.
            records = file.read_text().split("$$$$")[:-1]
            drawn = [len(re.findall(r"\.\d{4} H ", record)) for record in records]
            expected = [(n - h, m - h, c) for (n, m, c), h in zip(expected, drawn, strict=True)]
        for source in (file, stream(file.read_bytes())):
            found = [(g.n_vertices, g.n_edges, g.n_components) for g in read_graphs(source)]
            assert found == expected, row["file"]


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"1 2\n2 3\n"))))
    graph = read_graph("-")
    assert (graph.name, edge_set(graph)) == ("standard input", path(1, 2, 3))


@pytest.mark.parametrize("format", ["graph6", "sparse6", "smiles", "sdf"])
def test_a_stream_yields_a_graph_before_the_next_arrives(format):
    pipe = Trickle([SAMPLES[format].encode()] * 3)
    assert is_the_sample(next(read_graphs(pipe)))
    assert len(pipe.pieces) == 2


def test_a_file_of_several_graphs_needs_an_index():
    with pytest.raises(FormatError, match=r"3 graphs.*--graph"):
        read("BW\nBw\nB?\n")
    with pytest.raises(FormatError, match="more than 1,000 graphs"):
        read("Bw\n" * 5000)
    with pytest.raises(FormatError, match="0 to 2"):
        read("BW\nBw\nB?\n", index=3)
    graph = read("BW\nBw\nB?\n", index=1)
    assert (graph.name, graph.n_edges) == ("Bw", 3)


def test_one_note_counts_what_was_done(caplog):
    read("1 2\n2 3\n")
    assert not caplog.messages
    read("% asym positive\n1 2 5\n2 1 5\n3 3 1\n", "out.x")
    assert caplog.messages == [
        "out.x: dropped the directions of 3 edges, dropped the weights or other columns of "
        "3 edges, merged 1 duplicate edge, removed 1 loop."
    ]


def test_a_stream_has_one_note_and_an_index_only_its_own(caplog):
    looped = "graph [ node [ id 1 ] edge [ source 1 target 1 ] ]\n"
    read_all(looped * 3)
    read(looped * 3, index=2)
    assert caplog.messages == ["input: removed 3 loops.", "input: removed 1 loop."]


def test_code_pages(caplog):
    assert read("Zoë,Bo\n".encode("cp1252")).ids == ("Zoë", "Bo")
    assert "--encoding" in caplog.text
    assert read("Юля,Bo\n".encode("cp1251"), encoding="cp1251").ids == ("Юля", "Bo")
    xml = '<?xml version="1.0" encoding="KOI8-R"?><graphml><graph><node id="я"/></graph></graphml>'
    assert read(xml.encode("koi8-r")).ids == ("я",)
    with pytest.raises(FormatError, match="line 2: this is not utf-8"):
        read(b"a b\n\xe9 b\n", encoding="utf-8")


@pytest.mark.parametrize(
    "options",
    [
        {"format": "grapml"},
        {"encoding": "hex"},
        {"index": -1},
        {"columns": "1"},
        {"columns": (0, 1)},
        {"columns": (1, 1)},
        {"columns": "a,z"},
        {"delimiter": "ab"},
        {"header": "yes"},
        {"format": "gml", "header": True},
    ],
)
def test_bad_options(options):
    with pytest.raises(ConfigError):
        read("a,b\n1,2\n", **options)


def test_unreadable_sources(tmp_path):
    for source in (tmp_path, tmp_path / "missing"):
        with pytest.raises(FormatError, match="Cannot read"):
            read_graph(source)
    with pytest.raises(ConfigError, match="path"):
        read_graph(3)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "nothing in it"),
        ("# only\n", "no edges"),
        (b"\x80\x04\x95\x00", "pickle"),
        (b"\x01\x02\x03\x00\x00\x07", "binary"),
        (gzip.compress(b"1 2\n" * 50)[:-9], "truncated"),
        (b"\x1f\x8b" + b"x" * 30, "damaged"),
        ("digraph G {\n a -> b;\n}\n", "DOT"),
        ("DL n=3\nformat = edgelist1\n", "UCINET"),
        ("<!DOCTYPE html>\n<html></html>", "web page"),
        ('<?xml version="1.0"?><svg/>', "not GraphML"),
        ("version https://git-lfs.example/spec\noid 1\n", "LFS"),
    ],
)
def test_what_cannot_be_read_is_named(content, cause):
    with pytest.raises(FormatError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 9000000000\n",
        "p edge 9000000000 0\n",
        "%%MatrixMarket matrix coordinate pattern general\n9000000000 9000000000 0\n",
        "% sym\n% 1 9000000000 9000000000\n1 2\n",
        ":~~~~~~~~\n",
        "graph [ " + "a [ " * 5000,
        "<graphml>" + "<a>" * 5000,
        '{"nodes":' + "[" * 500_000,
    ],
    ids=lambda content: content[:12],
)
def test_limits(content):
    with pytest.raises(TooLargeError, match="limit"):
        read(content)


def test_a_line_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE", 1000)
    with pytest.raises(TooLargeError, match="line 2"):
        read("1 2\n" + "3" * 2000)


def test_a_compression_bomb_is_refused_in_little_memory():
    bomb = gzip.compress(b"1 2\n" * 2**20) * 100
    tracemalloc.start()
    try:
        with pytest.raises(TooLargeError, match="expands"):
            read(bomb)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@st.composite
def damaged(draw):
    format = draw(st.sampled_from(sorted(SAMPLES)))
    content = SAMPLES[format].encode()
    debris = st.binary(max_size=3) | st.text('019-." \n,[]{}<>*%#~:&', max_size=3).map(str.encode)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        stop = start + draw(st.sampled_from([0, 1, 2, 5, 1000]))
        content = content[:start] + draw(debris) + content[stop:]
    return content, draw(st.sampled_from([None, format]) | st.sampled_from(FORMATS))


@settings(max_examples=600)
@given(damaged())
def test_a_damaged_file_gives_graphs_or_a_clear_error(case):
    content, format = case
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "MAX_VERTICES", 10_000)
        try:
            outcome = all(len(set(g.ids)) == g.n_vertices for g in read_all(content, format=format))
        except NSGKitError as error:
            outcome = "input" in str(error)
    assert outcome


def test_the_listed_formats_are_those_that_have_a_reader():
    kinds = request._READERS, request._TABLES, request._NEIGHBOUR_LISTS, request._BINARY, ["json"]
    assert list(FORMATS) == sorted(name for kind in kinds for name in kind)
