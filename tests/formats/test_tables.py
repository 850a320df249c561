import json
import random
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nsgkit import ConfigError, FormatError, Graph
from nsgkit.formats import read_graph
from nsgkit.reading.edges import collector
from nsgkit.reading.edges.scanner import Scanner
from nsgkit.reading.edges.vertices import Vertices
from tests.datasets import data_path, nested_expected
from tests.formats.layouts import described, random_case
from tests.formats.support import Trickle, edge_set, path, read

MISREAD = json.loads((Path(__file__).parents[1] / "data" / "misread-inputs.json").read_text())


@pytest.mark.parametrize(
    "text",
    [
        "1,2\n2,3\n3,4\n",
        "1;2;0,5\n2;3;1,5\n3;4;2,5\n",
        "1 2 0,5\n2 3 1,5\n3 4 2,5\n",
        "1|2\n2|3\n3|4\n",
        "  1\t\t2\n 2 \t3\n3    4  \n",
        "1 2\t7\n2 3\t7\n3 4\t9\n",
        "1, 2\n\n,\n2 ,3\n3,4,\n",
        '"1","2"\n"2","3"\n"3","4"\n',
        "1.0 2.0\n2 3.0\n3.000000000000000000e+00 4\n",
        "1 2 {}\n2 3 {'weight': 1, 'tag': 'x'}\n3 4 {}\n",
        "1 2 # first\n// aside\n2 3\n% aside\n3 4\n",
        "1,2 # first\n2,3\n3,4\n",
        "1 2\n2 3 0.5\n3 4\n",
        "u v\n1 2\n2 3\n3 4\n",
        "Roads of the north\n\nleft right\n1 2\n2 3\n3 4\n",
        "Roads, north and south\n1 2\n2 3\n3 4\n",
        "Left town\tRight town\n1\t2\n2\t3\n3\t4\n",
        "sep=;\nfrom;to\n1;2\n2;3\n3;4\n",
        "Weight,Target,Id,Source\n9,2,0,1\n9,3,1,2\n9,4,2,3\n",
        "# weight source target\n9 1 2\n9 2 3\n9 3 4\n",
        ",a,b\n0,1,2\n1,2,3\n2,3,4\n",
        ",0,1\n0,1,2\n1,2,3\n2,3,4\n",
        '"V1" "V2"\n"1" 1 2\n"2" 2 3\n"3" 3 4\n',
        "id,a,b\n1,1,2\n2,2,3\n3,3,4\n",
        ",,\n,1,2\n,2,3\n,3,4\n",
        "from,to\n1,2\nfrom,to\n2,3\n3,4\n",
        "from,to,km\n,,(km)\n1,2,5\n2,3,5\n3,4,5\nTotal,,15\n",
        "| from | to |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |\n| 3 | 4 |\n",
        "from,to,km\n-,-,km\n1,2,5\n2,3,5\n3,4,5\n",
        "date,a,b\n2020,1,2\n2020,2,3\n2021,3,4\n",
        "from to\n1 2 0.5\n2 3 0.5\n3 4 0.5\n",
        "4\n3\n1 2\n2 3\n3 4\n",
        "4 3\n1 2 7\n2 3 7\n3 4 7\n",
        "4 4 3\n1 2\n2 3\n3 4\n",
        "1 2 1\n2 3 1\n3 4 1\n",
        "source,2,3,4\n1,1,0,0\n2,0,1,0\n3,0,0,1\n",
        "31220 1 2\n31220 2 3\n31240 3 4\n",
    ],
)
def test_numbered_edge_lists(text):
    graph = read(text)
    assert (list(graph.ids), edge_set(graph)) == ([1, 2, 3, 4], path(1, 2, 3, 4))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a b\nb c\n", "abc"),
        ("Ann Lee,Bo\nBo,Cy Du\n", ["Ann Lee", "Bo", "Cy Du"]),
        ("Lee, A;Bo, B\nBo, B;Du, C\n", ["Lee, A", "Bo, B", "Du, C"]),
        ("Lee, A\tBo\nBo\tDu, C\n", ["Lee, A", "Bo", "Du, C"]),
        ('"Lee, A" "Bo, B"\n"Bo, B" \'C D\'\n', ["Lee, A", "Bo, B", "C D"]),
        ('"a ""x""" , b\nb,"c\nd"\n', ['a "x"', "b", "c\nd"]),
        ('"a \\"x\\"" b\nb O\'Neil\n', ['a "x"', "b", "O'Neil"]),
        ("a,b,x;y\nb,c,x;z\n", "abc"),
        ("a \xe9\ne\u0301 c\n", "a\xe9c"),
        ("007 7\n7 x\n", ["007", "7", "x"]),
        ("1.10 1.1\n1.1 2\n", ["1.10", "1.1", "2"]),
        ("-1 0\n0 9999999999999999999\n", [-1, 0, 9999999999999999999]),
        ("node1,node2\nnode2,node3\n", ["node1", "node2", "node3"]),
        ("from to\nto be\n", ["from", "to", "be"]),
        ("# tags\n#a #b\n#b #c\n", ["#a", "#b", "#c"]),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ("s 1\n1 2\n2 3\n3 t\n", "s123t"),
        ("BOS SFO\nSFO CNS\n", ["BOS", "SFO", "CNS"]),
        ("BRCA1 BRCA2\nBRCA2 TP53\n", ["BRCA1", "BRCA2", "TP53"]),
        ("from\tto\n4\tx\ty\n9\ty\tz\n", "xyz"),
        ("People,,\nboss,aide,years\nx,y,3\ny,z,4\n", "xyz"),
        ("gene_a\tgene_b\nx\ty\ny\tz\n", "xyz"),
        ("boss,aide,years\nx,y,3\ny,z,4\n", "xyz"),
        ("Staff list\nExported:,today\n\nSource,Target\nx,y\ny,z\n", "xyz"),
        ("Staff list\nx,y\ny,z\n", "xyz"),
        ("Our staff this year\nx y\ny z\n", "xyz"),
    ],
)
def test_named_edge_lists(text, names):
    graph = read(text)
    assert (graph.ids, edge_set(graph)) == (tuple(names), path(*names))


@pytest.mark.parametrize(
    ("text", "options", "names"),
    [
        ("k,x,y\n9,a,b\n9,b,c\n", {"columns": "x,Y"}, "abc"),
        ("a pp b\nb pp c\n", {"columns": (1, 3)}, "abc"),
        ("boss,aide\na,b\n", {"header": True}, "ab"),
        ("source,target\n", {"header": False}, ["source", "target"]),
        ("a b:c\nc:d\n", {"delimiter": ":"}, ["a b", "c", "d"]),
        ("0 1 1\n1 0 1\n1 1 0\n", {"format": "edgelist"}, [0, 1]),
        ("1 2\n2 3\n3\n", {"format": "adjlist"}, [1, 2, 3]),
    ],
)
def test_options_override_detection(text, options, names):
    assert edge_set(read(text, **options)) == path(*names)


@pytest.mark.parametrize(
    ("text", "n_edges", "remark"),
    [
        ("boss,aide\na,b\nb,c\n", 3, "--header"),
        ("Cy,a\nCY,a\n", 2, "'Cy' and 'CY'"),
        ("0 1 2\n2 0 3\n1 2 0\n", 3, "--format edgelist"),
        ("u v\n1 2\n", 1, "--no-header"),
        ("3 2\n1 2\n1 3\n", 3, "--header"),
        ("9 9\n" + "1 2\n" * 3, 1, "1 loop"),
        ("3 6\n" + "1 2\n" * 6, 1, "for counts"),
        ("a,b\n#c,a\nb,d\n", 2, "for comment"),
        ("from,to\na,b\nc,\n", 1, "one end"),
        ("from,to\na,b\nb,NA\n", 1, "'NA'"),
        ("from,to,flow\na,b,0\nb,c,0.0\na,c,1\n", 1, "2 zero weights"),
        (",x,y\np,1,-2\nq,3,-1\n", 2, "2 negative weights for no edge"),
        (",a,b\na,0,-1\nb,-1,0\n", 1, "kept 1 edge of negative weight"),
        ("0,1\n" + "500,700\n" * 6, 1, "--no-header"),
        ("a b 3\nb c 0\nc d 1\n", 3, "--weight"),
        ("1 1\n2 1\n2 2\n3 2\n", 2, "--two-mode"),
        ("director,board\n5,7\n7,9\n", 2, "--two-mode"),
        ("a x\na y\nb y\n", 3, "--two-mode"),
        ("1 1 0\n0 1 1\n0 0 1\n", 2, "--two-mode"),
        (",a,b\na,0,NA\nb,1,0\n", 1, "'NA' for no edge"),
        (",Total,BP,Eni\nTotal,0,1,0\nBP,1,0,1\nEni,0,1,0\n", 2, "does not add up"),
        ("# Nodes: 3 Edges: 9\n1 2\n", 1, "1 of 9 declared"),
    ],
)
def test_no_guess_is_silent(text, n_edges, remark, caplog):
    assert read(text).n_edges == n_edges
    assert remark in caplog.text


def test_konect_keeps_its_sides_apart_and_its_isolated_vertices():
    graph = read("% bip unweighted\n% 3 2 3\n1 1\n2 1\n2 2\n")
    assert (graph.n_vertices, edge_set(graph)) == (5, path(1, 3, 2, 4))
    assert edge_set(read("% bip unweighted\n1 1\n2 1\n")) == path(1, 3, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n4", "line 3: an edge needs two ends"),
        ('a,b\n"c,d\ne,f\n', "line 2: a quotation mark"),
        ('a,b\n"c,d\n"e",f\n', "line 2: a quotation mark"),
        ("from,to\na,b\nLee, A,b\n", "line 3: this row has 3 fields"),
        ("1 2 3 4\n2 3 5\n3 4\n4 5\n", "adjlist"),
        ("from to\n1 5 6\n2 6 7\n", "line 2: .*row number"),
        (",a,b,c\n", "no rows"),
        ("a,b,c,d\n0,1,0,0\n1,0,1,0\n0,1,0,1\n", "truncated"),
        ("Id,Label\n1,a\n", "table of nodes"),
        ("0 1 0 0\n1 0 1 0\n0 1 0 1\n", "3 rows and 4 columns"),
        (",a,b,c\na,0,1,0\nb,1,0\nc,0,1,0\n", "line 3: this row has 2 entries"),
        (",a,b\na,0,?\nb,1,0\n", "line 2: the entry '.'"),
    ],
)
def test_malformed_tables(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("0 1 0\n1 0 1\n0 1 0\n", range(3)),
        ("0;2,5;0\n0;0;7\n0;0;0\n", range(3)),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "abc"),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", range(3)),
        ("c,b,a,\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", "abc"),
        ("a 0 1 0\nb 1 0 1\nc 0 1 0\n", "abc"),
        (",a,b,c\na,NA,1,\nb,1,-,1\nc,,1,\n", "abc"),
        ("Ties\n\nwho,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", "abc"),
        ("id,5,6,7\n5,0,1,0\n6,1,0,1\n7,0,1,0\n", [5, 6, 7]),
        (",0,1,2\n0,0,3,0\n1,3,0,1\n2,0,1,0\n", range(3)),
        ('"a" "b" "c"\n"a" FALSE TRUE FALSE\n"b" TRUE FALSE TRUE\n"c" 0 1 0\n', "abc"),
        ('"","A.B","X7","c"\n"A B",0,1,0\n"7",1,0,1\n"c",0,1,0\n', ["A B", "7", "c"]),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', [1, 2, 3]),
    ],
)
def test_adjacency_matrices(text, ids):
    graph = read(text)
    assert (list(graph.ids), edge_set(graph)) == (list(ids), path(*ids))


@pytest.mark.parametrize(
    "network", [nx.barabasi_albert_graph(1500, 2, seed=0), nx.complete_bipartite_graph(4, 9)]
)
def test_sorted_edges_with_weights_as_large_as_the_ids(network):
    rng, edges = random.Random(0), sorted(network.edges)
    text = "".join(f"{u},{v},{rng.randint(1, len(network))}\n" for u, v in edges)
    assert edge_set(read(text)) == set(map(frozenset, edges))


def test_a_matrix_larger_than_the_sample():
    network = nx.gnm_random_graph(400, 900, seed=0)
    text = "\n".join(",".join(map(str, row)) for row in nx.to_numpy_array(network, dtype=int))
    assert edge_set(read(text)) == set(map(frozenset, network.edges))


@pytest.mark.parametrize("case", MISREAD, ids=lambda case: case["name"])
def test_inputs_that_are_easily_misread(case):
    try:
        graph = read(case["text"], case["name"], **case.get("options", {}))
    except FormatError as error:
        assert case.get("may_refuse") and "--" in str(error)  # noqa: PT017, PT018
    else:
        assert (graph.n_vertices, graph.n_edges) == (case["vertices"], case["edges"])
        assert list(graph.labels) == case.get("labels", list(graph.labels))


def test_real_webs_and_trade():
    expected = nested_expected()
    for name, web in expected["two_mode"].items():
        graph = read_graph(data_path("nested", name))
        assert graph.sides.tolist() == [0] * web["rows"] + [1] * web["columns"], name
        assert graph.n_edges == web["links"], name
    trade = read_graph(data_path("nested", "world-trade.csv"))
    assert (trade.n_vertices, trade.n_edges, trade.sides) == (166, 9530, None)


def test_a_random_table_is_read_right_or_refused():
    refused = 0
    for seed in range(250):
        case = random_case(seed)
        try:
            graph = read(case.text, **case.options)
        except FormatError as error:
            refused += 1 if "--" in str(error) else 250
        else:
            assert described(graph) == (case.vertices, case.edges), seed
    assert refused < 15


@pytest.mark.parametrize(
    "text",
    [
        "#node1\tnode2\tnode1_string_id\tnode2_string_id\thomology\tcombined_score\n"
        "a\tb\t9.E1\t9.E2\t0\t0.9\nb\tc\t9.E2\t9.E3\t0\t0.4\n",
        "protein1 protein2 fusion combined_score\na b 0 150\nb c 0 900\n",
        "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
        "Official Symbol Interactor A\tOfficial Symbol Interactor B\tSynonyms\tScore\n"
        "7\t1\t2\ta\tb\tx|y\t-\n3\t2\t-\tb\tc\ty|z\t-\n",
        "#ID(s) interactor A\tID(s) interactor B\tMethod\na\tb\tm(x y)\nb\tc\tm\n",
        "1300000000 a b X X\n1300000020 a b X X\n1300000020 b c X Y\n",
        "a,likes,b\nb,likes,c\n",
        "subject,predicate,object\na,p,b\nb,q,c\n",
        "site,month,plant,pollinator,visits\ns,5,a,b,2\ns,6,c,b,1\ns,6,a,c,0\n",
        "year,exporter,importer,TradeValue\n2000,a,b,5\n2000,b,c,1e3\n2000,a,c,0\n",
        "iso3_o,iso3_d,distw,gdp_o,gdp_d,rta,flow\na,b,1.5,2,3,0,7\nb,c,2,3,4,0,1\na,c,1,2,4,1,0\n",
        '"","Var1","Var2","Freq"\n"1","a","b",2\n"2","b","c",1\n"3","a","c",0\n',
        "ID,Boss,Aide\nE1,a,b\nE2,b,c\n",
        "a,buys,b\nc,buys,b\nc,buys,b\nb,buys,a\n",
        "from,to,sold\na,c,0\na,b,0.5\nb,c,2\n",
        "date,caller,callee\n2020-01-13,a,b\n2020-01-20,b,c\n",
        ",,0\na,a,0\na,b,1\na,c,0\nb,a,1\nb,b,0\nb,c,1\nc,a,0\nc,b,1\nc,c,0\n",
        "source,b,c\na,1,0\nb,0,1\n",
        "source,target\na,b\nb,c\nc,NA\nb,a\na,NA\n",
        "pupil,pal,sex\n" + "a,b,F\nb,c,M\n" * 5,
        "a c 0.0\na b 0.375\nb c 0.875\n",
        "u,v,start,end\na,b,1,5\nb,c,2,5\n",
        ",u,v\n0,a,b\n0,b,c\n",
        "0,1\na,b\nb,c\n",
        "0,a,b\n1,b,c\n",
        "from,to,n\na,b,2\nb,c,3\na,Total,2\nb,Total,3\nTotal,Total,5\n",
        "from,to\na,b\nb,c\nc,NA\nNA,a\n",
        "a b 0.5\nb c 1.5\na c 0.0\n",
        "a a 0\na b 1\na c 0\nb a 1\nb b 0\nb c 2\nc a 0\nc b 2\nc c 0\n",
        "a b {'weight': 2}\nb c {}\na c {'kind': 'x', 'weight': np.float64(0.0)}\n",
        "from,to,distance\na,b,0\nb,c,1.5\n",
        "from,to,p_value\na,b,0\nb,c,0.01\n",
        "from,to,weight\na,b,NA\nb,c,2\nb,a,1\n",
        ",a,b,c,All\na,0,1,0,1\nb,1,0,2,3\nc,0,2,0,2\nAll,1,3,2,6\n",
        ",a,b,c\n,0,1,0\n,1,0,1\n,0,1,0\n",
        ",name,a,b,c\n0,a,0,1,0\n1,b,1,0,1\n2,c,0,1,0\n",
        ",a,b,c\na,0,2,inf\nb,2,0,1\nc,inf,1,0\n",
        ",a,b,c\na,,x,\nb,x,,x\nc,,x,\n",
        ',a,b,c\na,0,"1,200.5",0\nb,0,0,"1 000"\nc,0,0,0\n',
    ],
)
def test_kinds_of_table(text):
    graph = read(text)
    assert (sorted(graph.ids), edge_set(graph), graph.sides) == (list("abc"), path(*"abc"), None)


@pytest.mark.parametrize(
    ("text", "options", "labels"),
    [
        (",x,y,z\np,1,1,0\nq,0,1,0\n", {}, "pqxyz"),
        ('"x" "y" "z"\n"p" 3 1 0\n"q" 0 2 0\n', {}, "pqxyz"),
        ("#OTU ID\tx\ty\tz\np\t3\t1\t0\nq\t0\t2\t0\n", {}, "pqxyz"),
        (",x,y,z\np,1,1,0\np,0,1,0\n", {}, "ppxyz"),
        (",x,y,p\np,1,1,0\nq,0,1,0\n", {}, "pqxyp"),
        (",x,y,\np,1,1,0\n,0,1,0\n", {}, ["p", "", "x", "y", ""]),
        ("site,2001,2002,2003\np,1,4,0\nq,0,1,0\n", {}, ["p", "q", 2001, 2002, 2003]),
        (",Num. of hosts sampled,x,y,z\np,40,1,1,0\nq,9,0,1,0\n", {}, "pqxyz"),
        (',x,y,z\n"Abundance""",5,5,5\np,1,1,0\nq,0,1,0\n', {}, "pqxyz"),
        (",x,y,z,Total\np,1,1,0,2\nq,0,1,0,1\nTotal,1,2,0,3\n", {}, "pqxyz"),
        ("exporter,87,10,27\np,1,4,0\nq,0,1,0\n", {}, ["p", "q", 87, 10, 27]),
        (",plant,animal,fungus\np,1,2,0\nq,0,1,0\n", {}, ["p", "q", "plant", "animal", "fungus"]),
        (",P,Q,R\np,1,1,0\nq,0,1,0\n", {}, "pqPQR"),
        ("x,y,z\n1,1,0\n0,1,0\n", {}, [0, 1, *"xyz"]),
        ("1 1 0\n0 1 0\n", {"two_mode": True}, range(5)),
        (",x,y,z\np,5,3,1\nq,2,9,1\n", {"min_weight": 3}, "pqxyz"),
        ("a,b\n1,1\n1,2\n2,2\n,3\n", {"two_mode": True}, [1, 2, 1, 2, 3]),
        ("% bip posweighted\n% 4 2 3\n1 1 2\n1 2 1\n2 2 5\n2 3 0\n", {}, range(1, 6)),
    ],
)
def test_two_mode_tables(text, options, labels):
    graph = read(text, **options)
    assert (list(graph.labels), graph.sides.tolist()) == (list(labels), [0, 0, 1, 1, 1])
    assert graph.edges().tolist() == [[0, 2], [0, 3], [1, 3]]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("1 1 0 1\n0 1 0 0\n", {"--two-mode": ({"two_mode": True}, 6)}),
        (
            ",b,c,d\na,1,0,0\nb,0,1,0\nc,0,0,1\n",
            {"--two-mode": ({"two_mode": True}, 6), "--one-mode": ({"two_mode": False}, 4)},
        ),
        (
            ",x,y,z\n1,1,1,0\n2,0,1,1\n3,0,0,1\n",
            {"--two-mode": ({"two_mode": True}, 6), "--one-mode": ({"two_mode": False}, 3)},
        ),
        (
            "s,oak,bee\ns,elm,fly\ns,ash,ant\n",
            {"--columns 1,2": ({"columns": "1,2"}, 4), "--columns 2,3": ({"columns": "2,3"}, 6)},
        ),
        (
            "Genus,kind,x,y,z,q\nRosa,alba,1,0,2,0\nRosa,rubra,0,0,1,1\nVicia,alba,0,3,0,1\n",
            {"--format adjacency": ({"format": "adjacency"}, 7)},
        ),
        ("New York Rome\nRome Oslo\n", {"--columns": ({"columns": "1,2"}, 4)}),
        ("a pp b c\nb pp c\nc pp d\n", {"sif": ({"format": "sif"}, 4)}),
    ],
)
def test_a_refusal_names_the_flags_that_settle_it(text, flags):
    for flag, (options, n_vertices) in flags.items():
        with pytest.raises(FormatError, match=flag):
            read(text)
        assert read(text, **options).n_vertices == n_vertices


def test_sif_has_many_targets_lone_vertices_and_names_with_blanks():
    graph = read("a b\tpp\tc\tNA\nd\n", "net.sif")
    assert (set(graph.ids), edge_set(graph)) == ({"a b", "c", "NA", "d"}, path("c", "a b", "NA"))


@pytest.mark.parametrize(
    ("text", "ids", "n_edges"),
    [
        ('"from","to"\n"ZA","NA"\n"BW",NA\n', ("ZA", "NA", "BW"), 1),
        ("from,to\nZA,NA\nBW,ZA\n", ("ZA", "NA", "BW"), 2),
        ("from,to\nZAF,NA\nBWA,ZAF\n", ("BWA", "ZAF"), 1),
        ("Cl Na\nCl K\n", ("Cl", "Na", "K"), 2),
        ("from,to\nis,null\nis,not\n", ("is", "null", "not"), 2),
        ("1 2\n3 NA\nNA 2\n", range(1, 4), 1),
    ],
)
def test_a_missing_end_is_told_from_a_name(text, ids, n_edges):
    graph = read(text)
    assert (graph.ids, graph.n_edges) == (ids, n_edges)


@pytest.mark.parametrize("compiled_from", [1, 10**9])
@pytest.mark.parametrize(
    ("text", "options", "n_edges"),
    [
        ("from,to,kg,eur\na,b,0,1\nb,c,2,1\n", {}, 2),
        ("from,to,kg,eur\na,b,0,1\nb,c,2,1\n", {"weight": "kg"}, 1),
        ("from,to,kg,eur\na,b,0,1\nb,c,2,1\n", {"weight": 4, "min_weight": 2}, 0),
        ("from,to,weight\na,b,0\nb,c,2\n", {"weight": False}, 2),
        ("a b 1\nb c 3\n", {"min_weight": 2}, 1),
        ("a;b;0,25\nb;c;-1e+03\n", {"min_weight": -1}, 1),
        ("a b 0.30000000000000004\nb c 0.29\n", {"min_weight": 0.1 + 0.2}, 1),
        ("a b {'w': 1, 'k': 5}\nb c {'w': 9}\n", {"weight": "w", "min_weight": 2}, 1),
        ("% sym unweighted\n1 2 1 0\n2 3 1 5\n", {}, 2),
    ],
)
def test_weights(text, options, n_edges, compiled_from, monkeypatch):
    monkeypatch.setattr(collector, "COMPILED_FROM", compiled_from)
    graph = read(text, **options)
    assert (graph.n_vertices, graph.n_edges) == (3, n_edges)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("from,to,kg,eur\na,b,1,1\n", {"min_weight": 1}, "'kg', 'eur'.*--weight"),
        ("from,to,kg\na,b,1\n", {"weight": "kilos"}, "kg"),
        ("from,to,kind\na,b,c\n", {"weight": "kind"}, "not weights"),
        ("a b\n", {"min_weight": 1}, "no weights"),
        ('from,to,n\na,b,"1,200"\nb,c,5\n', {"min_weight": 9}, "1,200"),
    ],
)
def test_weights_that_cannot_be_told(text, options, message):
    with pytest.raises((ConfigError, FormatError), match=message):
        read(text, **options)


def test_the_scanner_hands_over_each_name_once(monkeypatch):
    handed, vertices = [], Vertices()
    monkeypatch.setattr(vertices, "codes", lambda new: handed.extend(new.split()) or 0)
    scanner = Scanner(" ", (0, 1, -1, 2), vertices)
    for n in (10, 100, 1000):
        scanner.scan("".join(f"user{i} user{i // 2}\n" for i in range(n)).encode(), 0)
    assert handed == [f"user{i}" for i in range(1000)]


def outcome(text, compiled_from, caplog):
    caplog.clear()
    content = text.encode()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(collector, "COMPILED_FROM", compiled_from)
        patch.setattr(collector, "_DETOUR", 0)
        try:
            graph = read_graph(Trickle(content[i : i + 50] for i in range(0, len(content), 50)))
        except FormatError as error:
            return str(error)
    notes = [message for message in caplog.messages if message.startswith("input")]
    return list(graph.ids), graph.fingerprint, notes


FIELDS = ["0", "7", "12", "007", "-3", "1.0", "9" * 19, "a", "Zoë", '"a"', '"7"', '"a, b"', "#x"]
FIELDS += ["NA", '"NA"', "0.0", "-0", "0e+00", "1e-05", "Total"]
ODD_FIELDS = ["", '""', "{}", "{'a': 1}", " a ", "a b", '"a""b"', '"a\nb"', '"a" ', "(1, 2)", "'a'"]


@st.composite
def tables(draw):
    delimiter = draw(st.sampled_from(" \t,"))
    field = st.sampled_from(FIELDS * 4 + ODD_FIELDS)
    header = draw(
        st.sampled_from(["source target", "target x source", "source target weight"])
    ).split()
    row = st.lists(field, min_size=len(header), max_size=len(header) + 1) | st.just([])
    return "\n".join(map(delimiter.join, [header, *draw(st.lists(row, max_size=8))]))


def test_the_compiled_scanner_agrees_with_the_python_reader(caplog):
    @settings(max_examples=300)
    @given(tables())
    def check(text):
        assert outcome(text, 1, caplog) == outcome(text, 10**9, caplog)

    check()


@pytest.mark.parametrize("prefix", ["", "user"])
def test_the_compiled_scanner_agrees_with_networkx(prefix, monkeypatch):
    monkeypatch.setattr(collector, "COMPILED_FROM", 1)
    edges = [*nx.barabasi_albert_graph(3000, 3, seed=1).edges][::-1]
    lines = [f"{prefix}{u} {prefix}{v}\n" for u, v in edges + edges[::7]]
    pieces = ("".join(lines[i : i + 200]).encode() for i in range(0, len(lines), 200))
    expected = nx.parse_edgelist(lines, nodetype=str if prefix else int)
    graph = read_graph(Trickle(pieces))
    assert edge_set(graph) == set(map(frozenset, expected.edges))
    assert graph.fingerprint == Graph.from_edges(graph.edges()).fingerprint
