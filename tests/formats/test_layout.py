"""The rules that decide a layout, the checks on their guesses, and the options that settle it."""

import io
import json
import random
import re
from pathlib import Path

import pytest

from nsgkit import ConfigError, FormatError, read_graph
from nsgkit.formats.inspection import inspect_file
from nsgkit.reading.layout.rules import RULES
from tests.formats.layouts import described, random_case
from tests.formats.support import edge_set, path, read, saved_workbook, stream

ROOT = Path(__file__).parents[2]
TABLES = json.loads((ROOT / "tests" / "data" / "table-inputs.json").read_text())
REFUSED = {"error-cells.xlsx", "metaweb.xlsx", "two-mode.dl", "food-web.dot"}

SITES = ["north", "east", "south", "west", "isle"]
BIRDS = {
    "wren": [2, 1, 3, 1, 0],
    "robin": [1, 4, 0, 0, 1],
    "finch": [5, 0, 0, 0, 0],
    "crow": [0, 0, 2, 0, 0],
}
LINKS = {frozenset((SITES[i], b)) for b, counts in BIRDS.items() for i in range(5) if counts[i]}
VISITS = (
    "site,year,genus,species,plant,n\n"
    "fen,2020,Apis,nigra,mint,2\nfen,2021,Apis,flava,mint,0\nheath,2020,Musca,nigra,ling,1\n"
    "heath,2021,Apis,nigra,ling,3\n"
)


def table(columns):
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def transposed(text):
    rows = [line.split(",") for line in text.splitlines()]
    return "".join(",".join(row) + "\n" for row in zip(*rows, strict=True))


def as_frame(text, **options):
    return read_graph(pytest.importorskip("pandas").read_csv(io.StringIO(text)), **options)


@pytest.mark.parametrize("case", TABLES, ids=lambda case: case["name"])
def test_tables_of_the_field(case):
    content = case.get("text") or saved_workbook(case["sheets"])
    options = case.get("options", {})
    if case["name"] in REFUSED:
        assert case["may_refuse"]
        with pytest.raises(FormatError, match=r"--sheet|Convert|Correct"):
            read(content, case["name"], **options)
    else:
        graph = read(content, case["name"], **options)
        assert (graph.n_vertices, graph.n_edges) == (case["vertices"], case["edges"])


EXAMPLES = {
    "names recur": ",a,b\na,0,1\nb,1,0\n",
    "named ends": "k,from,to\n7,a,b\n",
    "named twins": "k,gene1,gene2\n7,a,b\n",
    "square": "0 2 3\n2 0 5\n3 5 0\n",
    "named rows": "site,oak,elm,ash\np,3,4,5\nq,1,2,9\n",
    "zeros": "oak,elm,ash\n1,1,0\n0,1,1\n",
    "alike columns": "sp1,sp2,sp3,sp4\n1,1,5,2\n3,2,2,2\n",
    "only two": "a,b,0.5\nb,c,1.5\n",
    "paired names": "k,i,j\n9,1,2\n4,2,3\n",
    "shared names": "x,a,b\ny,b,c\nx,c,a\n",
    "two of species": "plot,bee_sp,tree_sp\nP,a,x\nQ,a,y\nP,b,x\nP,c,z\n",
    "time first": "31220 1 2\n31220 2 3\n31240 3 4\n",
    "relation between": "1 pp 2\n2 pd 3\n3 pp 4\n",
    "shared numbers": "".join(
        f"{7 + u % 2} {u} {v}\n" for u in range(5) for v in range(5) if u != v
    ),
    "first two": "1 2 3\n2 3 2\n3 4 3\n4 5 5\n",
}


@pytest.mark.parametrize("rule", [rule.name for rule in RULES])
def test_each_rule_decides_a_table_and_gives_its_reason(rule):
    found = inspect_file(stream(EXAMPLES[rule]))
    assert (found.decisions.rule, found.refusal) == (rule, None)
    assert found.decisions.reason


def test_the_manual_has_the_rules_in_their_order():
    manual = (ROOT / "docs" / "tables.md").read_text()
    assert re.findall(r"(?m)^\| \d+ \| \*\*(.+?)\*\*", manual) == [rule.name for rule in RULES]


def test_three_bare_columns_are_an_edge_list():
    rng = random.Random(0)
    for _ in range(150):
        n, first, top = rng.choice([4, 6, 12, 30]), rng.choice([0, 1, 101]), rng.choice([1, 5, 30])
        edges = rng.choice(
            [
                [(i, 0) for i in range(1, n + 1)],
                [(i, i + 1) for i in range(n)],
                [(i, rng.randrange(i)) for i in range(1, n + 1)],
                [(100 + i, j) for i in range(n) for j in range(2)],
            ]
        )
        edges = [(first + u, first + v) for u, v in edges]
        text = "".join(f"{u} {v} {rng.randint(1, top)}\n" for u, v in edges)
        assert edge_set(read(text)) == set(map(frozenset, edges)), text


EXTRAS = [
    {"lat": [54.21, 53.87, 52.95, 53.4, 54.66], "Elevation (m)": [12, 40, 0, 310, 7]},
    {"x": [54.21, 53.87, 52.95, 53.4, 54.66], "y": [-1.35, 1.02, 0.61, -9.48, 8.33]},
    {"Rank": [1, 2, 3, 5, 4]},
    {"S": [3, 2, 2, 1, 1]},
    {"Summe": [8, 5, 5, 1, 1]},
    {"Tiere": [8, 5, 5, 1, 1], "Arten": [3, 2, 2, 1, 1]},
    {"X": [451200, 451900, 460050, 447700, 455000], "Y": [70100, 70900, 68000, 69500, 71000]},
    {"Distance to sea": [12, 40, 3, 310, 7], "Canopy (m)": [9, 4, 2, 12, 7]},
    {"taxon_id": [9606, 562, 1280, 4932, 7227], "Replicate": [1, 2, 1, 2, 1]},
    {"date": [f"2020-05-1{day}" for day in range(5)]},
    {"habitat": ["wood", "wood", "farm", "farm", "dune"]},
    {"notes": ["", "by the gate", "", "", ""]},
]


@pytest.mark.parametrize("extra", EXTRAS, ids=lambda extra: next(iter(extra)))
def test_what_is_no_species_is_skipped_wherever_it_stands(extra, caplog):
    names = {"site": SITES}
    texts = [table(names | extra | BIRDS), table(names | BIRDS | extra)]
    texts += [table(extra | names | BIRDS), transposed(texts[0]), transposed(texts[1])]
    for text in texts:
        caplog.clear()
        graph = read(text)
        assert (graph.n_vertices, edge_set(graph)) == (9, LINKS), text
        assert "skipped" in caplog.text
    assert edge_set(as_frame(texts[0])) == edge_set(as_frame(texts[1])) == LINKS


def test_the_names_may_come_last():
    assert edge_set(read(table(BIRDS | {"site": SITES}))) == LINKS
    dates = {"day": [f"2020-05-1{day}" for day in range(5)]}
    assert edge_set(read(table(dates | BIRDS | {"site": SITES}))) == LINKS


@pytest.mark.parametrize(
    "names",
    [
        ["Area 1", "Area 2", "Area 3", "Area 4"],
        ["NO", "ID", "PH", "FR"],
        ["wren (g)", "robin (g)", "rook (g)", "crow (g)"],
        ["Low rank", "Mid rank", "High rank", "none"],
        ["w", "x", "y", "z"],
    ],
)
def test_a_name_among_its_like_is_a_vertex(names):
    counts = [[2, 1, 3, 1, 7], [1, 4, 9, 2, 1], [5, 3, 2, 2, 8], [1, 1, 2, 6, 4]]
    text = table({"site": SITES} | dict(zip(names, counts, strict=True)))
    assert read(text).n_edges == read(transposed(text)).n_edges == 20


def test_counts_on_both_sides_may_leave_their_corner_blank():
    text = table({"site": SITES} | BIRDS | {"Arten": [3, 2, 2, 1, 1]}) + "Orte,4,3,1,1,\n"
    assert edge_set(read(text)) == LINKS


@pytest.mark.parametrize(("delimiter", "cell"), [("\t", "{:,}"), (",", '"{:,}"'), (";", "{:_}")])
def test_thousands_are_no_coordinates(delimiter, cell):
    common = {"krill": [5400, 3871, 2950, 4102, 6603], "salp": [1200, 2871, 1950, 3102, 1603]}
    rows = [line.split(",") for line in table({"site": SITES} | common | BIRDS).splitlines()]
    for row in rows[1:]:
        row[1:3] = [cell.format(int(count)).replace("_", ".") for count in row[1:3]]
    assert read("".join(delimiter.join(row) + "\n" for row in rows)).n_edges == len(LINKS) + 10


@pytest.mark.parametrize("reader", [read, as_frame])
def test_a_row_of_text_and_a_total_in_thousands(reader):
    rows = ['p,900,300,0,"1,200"', "kind,tree,tree,shrub,any", 'q,"1,500",0,7,"1,507"', "r,0,1,1,2"]
    graph = reader("site,oak,elm,yew,Total\n" + "\n".join(rows))
    assert (graph.labels, graph.n_edges) == (("p", "q", "r", "oak", "elm", "yew"), 6)


@pytest.mark.parametrize("row", ["* seen only once", "Source: the survey,,,,", ",-,-,-,-"])
def test_a_footnote_is_no_vertex(row):
    assert read(table({"site": SITES} | BIRDS) + row + "\n").n_vertices == 9


def test_a_footnote_is_no_edge():
    assert read("from,to\na,b\nb,c\nNote: made in 2020,\n").n_vertices == 3


@pytest.mark.parametrize(
    "text",
    [
        "plot,oak,elm,ash\n1,2,5,0\n2,3,0,4\n3,4,0,0\n4,0,0,1\n",
        "species,guild,2001,2002,2003\na,tree,2,5,0\nb,herb,3,0,4\nc,tree,4,0,0\nd,herb,0,0,1\n",
        "#OTU ID\tp\tq\tr\n71\t2\t5\t0\n9\t3\t0\t4\n305\t4\t0\t0\n88\t0\t0\t1\n",
        "name,mail,p,q,r\na,a@x,Y,Y,N\nb,b@x,Y,N,Y\nc,c@x,Y,N,N\nd,d@x,N,N,Y\n",
        "taxon,p,q,r\nab,+,+,-\nbc,+,-,+\ncd,+,-,-\nde,-,-,+\n",
    ],
)
def test_surveys_with_numbers_for_names_or_marks_for_entries(text):
    graph = read(text)
    assert (graph.sides.tolist(), graph.n_edges) == ([0] * 4 + [1] * 3, 6)


def test_species_are_the_ends_of_a_long_list():
    links = [(f"Salvia {a}", f"Bombus {b}") for a in ("alba", "rubra") for b in ("minor", "major")]
    rows = [f"{'PQ'[i % 2]},{i // 3},{a},{b},{b}\n" for i, (a, b) in enumerate(links * 2)]
    graph = read("meadow,round,on,as_seen,corrected\n" + "".join(rows), header=True)
    assert edge_set(graph) == set(map(frozenset, links))


def test_named_ends_that_are_empty_or_dropped_give_way():
    text = "source_id,source_name,target_id,target_name\n{},a,{},b\n"
    assert edge_set(read(text.format("", ""))) == path("a", "b")
    assert edge_set(read(text.format(1, 2), drop=["source_id", "target_id"])) == path("a", "b")


def test_a_single_group_is_an_end_only_of_a_star():
    assert read("site,bird,mood\nfen,a,calm\nfen,b,calm\nfen,c,wary\n").n_vertices == 4
    assert read("site,moth,herb\nfen,a,x\nfen,a,y\nfen,b,x\nfen,b,y\n").n_edges == 4


def test_repeats_do_not_count_against_ends_that_are_named_as_vertices():
    rows = [f"{author},p,mood{i}\n" for author in "abc" for i in range(4)]
    assert edge_set(read("author,paper,felt\n" + "".join(rows))) == {
        *map(frozenset, ["ap", "bp", "cp"])
    }


def test_a_hub_is_written_as_its_neighbours_are():
    notes = ["met at work", "old friend", "next door"]
    for row in ("Hub,{},{}\n", "{},Hub,{}\n"):
        graph = read("".join(map(row.format, ["Ann", "Bo", "Cy"], notes)))
        assert edge_set(graph) == path("Ann", "Hub", "Bo") | path("Hub", "Cy")


@pytest.mark.parametrize(
    ("text", "options", "n_edges"),
    [
        ("V1 V2 V3 V4\n2 1 70 0.5\n3 1 95 0.1\n4 3 12 0.7\n", {}, 3),
        ("u v p q r\n1 0 5 4 6\n2 1 5 1 1\n3 0 3 4 1\n4 0 2 1 9\n5 0 1 5 1\n", {}, 5),
        (".5,.5,.5,.5\n.5,0,9.5,9.5\n9.5,9.5,.5,0\n.5,9.5,9.5,.5\n", {"two_mode": True}, 14),
    ],
)
def test_a_few_alike_columns(text, options, n_edges):
    assert read(text, **options).n_edges == n_edges


def test_a_title_above_a_blank_corner():
    rows = [
        " ".join(map(str, [u, *(int(abs(u - v) == 1) for v in range(1, 6))])) for u in range(1, 6)
    ]
    assert edge_set(read('Our ties\n"" 1 2 3 4 5\n' + "\n".join(rows))) == path(1, 2, 3, 4, 5)


def test_an_error_at_the_start_of_a_row_is_no_comment():
    with pytest.raises(FormatError, match="#REF!"):
        read("from,to\n#REF!,b\nb,c\n")


@pytest.mark.parametrize(
    "counts", [[1] * 5, [5400, 3870, 2950, 4100, 6600], [5, 4, 3, 2, 1], [9, 9, 9, 9, 9]]
)
@pytest.mark.parametrize("name", ["krill", "Allium"])
def test_a_common_species_stays(name, counts):
    for columns in ({name: counts} | BIRDS, BIRDS | {name: counts}):
        graph = read(table({"site": SITES} | columns))
        assert (graph.n_vertices, graph.n_edges) == (10, len(LINKS) + 5)


def test_a_doubtful_column_is_settled_by_either_flag():
    text = table({"site": SITES, "moisture": [0.21, 0.87, 0.95, 0.4, 0.66]} | BIRDS)
    with pytest.raises(FormatError, match=r"(?s)--drop moisture.*--format adjacency"):
        read(text)
    assert edge_set(read(text, drop="moisture")) == LINKS
    assert read(text, format="adjacency").n_vertices == 10


def test_marks_in_a_matrix_are_not_its_header():
    graph = read("site,oak,elm,ash\np,x,x,0\nq,0,x,0\nr,0,0,x\ns,0,0,0\n")
    assert (graph.n_vertices, graph.n_edges) == (7, 4)


@pytest.mark.parametrize("reader", [read, as_frame])
@pytest.mark.parametrize(
    ("options", "edges"),
    [
        ({"where": {"site": "fen"}}, path("Apis nigra", "mint")),
        ({"where": {"site": "heath"}}, path("Musca nigra", "ling", "Apis nigra")),
        ({"where": {"site": ["fen", "heath"], "year": 2021.0}}, path("Apis nigra", "ling")),
        ({"drop": ["site", "ling"]}, path("Apis nigra", "mint")),
        ({"drop": "site,species", "where": {"year": "2021"}}, path("Apis", "ling")),
        (
            {"columns": [["plant", "year"], "genus"], "drop": "n", "where": {"site": "fen"}},
            path("mint 2020", "Apis", "mint 2021"),
        ),
        ({"columns": "site,genus+species", "where": {"year": 2021}}, path("heath", "Apis nigra")),
    ],
)
def test_drop_where_and_joined_columns(reader, options, edges):
    assert edge_set(reader(VISITS, **options)) == edges


@pytest.mark.parametrize("reader", [read, as_frame])
def test_drop_and_where_in_a_matrix(reader):
    text = table({"site": SITES, "round": [1, 1, 2, 2, 2]} | BIRDS)
    graph = reader(text, where={"round": 2}, drop=["isle", "finch"])
    assert graph.labels == ("south", "west", "wren", "robin", "crow")
    assert edge_set(graph) == path("crow", "south", "wren", "west")
    assert edge_set(reader(",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n", drop="b")) == path("a", "c")


@pytest.mark.parametrize("reader", [read, as_frame])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"drop": "yaer"}, "Did you mean 'year'"),
        ({"where": {"site": "bog"}}, "'bog'.*'fen', 'heath'"),
        ({"where": {"site": "fen", "plant": "ling"}}, "all of it"),
        ({"where": {"place": "fen"}}, "Unknown column"),
        ({"where": "site=fen"}, "where must"),
        ({"drop": "plant", "columns": "genus,plant"}, "both"),
        ({"columns": [[], "plant"]}, "columns must"),
    ],
)
def test_an_option_that_matches_nothing_is_refused(reader, options, message):
    with pytest.raises(ConfigError, match=message):
        reader(VISITS, **{"columns": "genus,plant"} | options)


@pytest.mark.parametrize("content", ["graph [ node [ id 1 ] ]", '{"nodes": [], "links": []}'])
@pytest.mark.parametrize("options", [{"drop": "a"}, {"where": {"a": 1}}])
def test_options_for_tables_are_refused_elsewhere(content, options):
    with pytest.raises(ConfigError, match="is for tables"):
        read(content, **options)


def test_a_guess_that_repeats_the_rows_is_refused():
    rows = [f"{site},f{i},b{j}\n" for site in "PQ" for i in range(3) for j in range(6)]
    with pytest.raises(FormatError, match=r"(?s)6 different edges in 36 rows.*--columns blume,bee"):
        read("wiese,blume,bee\n" + "".join(rows), header=True)


def test_classes_beside_the_ends_are_passed_over():
    rows = [f"f{i},{'AB'[i % 2]},b{j},{'ABC'[j % 3]},1\n" for i in range(4) for j in range(5)]
    assert read("flower,shape,bee,size,n\n" + "".join(rows)).n_edges == 20


def test_pooled_networks_are_noted_even_beyond_the_first_rows(caplog):
    text = "web,from,to\n" + "".join(f"{'AB'[i // 1500]},{i},{i + 1}\n" for i in range(2000))
    for reader in (read, as_frame):
        caplog.clear()
        assert reader(text).n_edges == 2000
        assert "--where web=A" in caplog.text
    caplog.clear()
    assert read(text, where={"web": "B"}).n_edges == 500
    assert "pooled" not in caplog.text


@pytest.mark.parametrize(
    ("name", "n_edges"), [("seeds", 2), ("No. of galls", 2), ("depth", 3), ("day", 3)]
)
def test_a_count_of_zero_is_no_link(name, n_edges):
    assert read(f"plot,species,{name}\np,oak,4\np,ash,0\nq,elm,1\n").n_edges == n_edges


@pytest.mark.parametrize("reader", [read, as_frame])
@pytest.mark.parametrize(
    ("names", "yes", "no"),
    [
        ("status", "present", "absent"),
        ("detected", "Yes", "No"),
        ("count,biomass", "2,0.5", "0,0"),
        ("annee,effectif", "2020,3", "2020,0"),
    ],
)
def test_an_absence_is_no_link(reader, names, yes, no):
    text = f"plot,species,{names}\np,oak,{yes}\np,ash,{no}\nq,elm,{yes}\n"
    assert (reader(text).n_edges, reader(text, weight=False).n_edges) == (2, 3)


def test_the_compiled_scanner_reads_answers_as_weights(monkeypatch):
    monkeypatch.setattr("nsgkit.reading.edges.collector.COMPILED_FROM", 0)
    monkeypatch.setattr("nsgkit.reading.edges.collector._DETOUR", 0)
    rows = [f"{i},{i + 1},{word}\n" for i, word in enumerate(["Y", "N", "No", "NA", "yes", "N"])]
    assert read("from,to,kept\n" + "".join(rows), weight="kept").n_edges == 3


def test_records_are_a_table():
    records = [{"web": web, "plant": {"name": "p"}, "bee": bee} for web, bee in ("Ax", "Ay", "Bz")]
    lines = "\n".join(map(json.dumps, records))
    for text in (json.dumps(records), json.dumps({"results": records}), lines):
        assert edge_set(read(text, where={"web": "A"})) == path("x", "p", "y")
    nested = [{"source": {"name": "a"}, "target": {"name": end}} for end in "bc"]
    assert edge_set(read(json.dumps({"results": nested}))) == path("b", "a", "c")
    edges = [{"source": "a", "target": end, "kind": end} for end in "bc"]
    assert edge_set(read(json.dumps(edges), where={"kind": "c"})) == path("a", "c")


@pytest.mark.parametrize("nodes", [{"a": {}, "b": {}}, [{"id": "a"}, {"id": "b"}]])
def test_a_json_graph_needs_no_edges(nodes):
    for document in ({"graph": {"nodes": nodes}}, {"graphs": [{"nodes": nodes}]}):
        graph = read(json.dumps(document))
        assert (graph.ids, graph.n_edges) == (("a", "b"), 0)


def test_the_options_of_an_inspection_repeat_the_reading():
    cases = [(case.text, case.options) for case in map(random_case, range(60))]
    cases += [(x.get("text") or saved_workbook(x["sheets"]), x.get("options", {})) for x in TABLES]
    cases += [(table({"site": SITES} | BIRDS | extra), {}) for extra in EXTRAS]
    for content, options in cases:
        found = inspect_file(stream(content), **options)
        if found.graph is not None:
            again = read(content, **found.options)
            assert described(again) == described(found.graph), content
