import io
import zipfile

import pytest

from nsgkit import ConfigError, FormatError, TooLargeError
from tests.formats.support import edge_set, path, read, saved_workbook

WEB = [[None, "bee", "fly", "moth"], ["rose", 4, 1, 2], ["sage", 3, 7, 0]]


def workbook(**sheets):
    return saved_workbook([{"title": title, "rows": rows} for title, rows in sheets.items()])


def open_document(rows):
    """Return an .ods file with one sheet, given the XML of each row's cells."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="web">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def cell(text, more=""):
    start = f'<table:table-cell office:value-type="string" {more}>'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"


def test_a_sheet_is_read_as_a_table():
    edges = [["Ties, 2020"], [], [None, "from", "to", "n"], [None, "A, b", "#c", 1.0]]
    edges += [[None, "#c", 7, 2.5], [None, 7, "A, b", 0]]
    assert edge_set(read(workbook(one=edges))) == path("A, b", "#c", "7")
    web = read(workbook(web=[[None, "x y", "z"], ["p", 2, None], ["q", True, 1]]))
    assert (web.ids, web.sides.tolist(), web.n_edges) == (("p", "q", "x y", "z"), [0, 0, 1, 1], 3)
    with pytest.raises(FormatError, match="line 4: the entry"):
        read(workbook(web=[[], [None, "a", "b"], ["a", 0, 1], ["b", "?", 0]]))


def test_the_choice_of_a_sheet(caplog):
    ties, nodes = [[1, 2], [2, 3]], [["Id", "Label"], [1, "a"]]
    assert read(workbook(Nodes=nodes, Ties=ties, Empty=[])).n_edges == 2
    assert "'Ties'" in caplog.text
    two = workbook(May=ties, June=ties[:1])
    assert read(two, index=1).n_edges == 1
    for options in ({}, {"index": 2}):
        with pytest.raises(FormatError, match="0 for 'May', 1 for 'June'"):
            read(two, **options)


def test_workbooks_that_are_refused():
    with pytest.raises(FormatError, match="nothing in it"):
        read(workbook(one=[]))
    with pytest.raises(TooLargeError, match="stray cell"):
        read(workbook(one=[[1, 2], *[[]] * 9000, {"XFD": 1}]))


def test_a_sheet_by_name():
    book = workbook(Metaweb=WEB, June=[[1, 2]])
    with pytest.raises(FormatError, match="--sheet Metaweb"):
        read(book)
    assert [read(book, sheet=name).n_edges for name in ("metaweb", "June")] == [5, 1]
    for options, message in [
        ({"sheet": "Juny"}, "'June'"),
        ({"sheet": "June", "index": 0}, "both"),
    ]:
        with pytest.raises(ConfigError, match=message):
            read(book, **options)
    with pytest.raises(ConfigError, match="Only a workbook"):
        read("1 2\n", sheet="June")


def test_a_hidden_sheet_is_read_only_on_request(caplog):
    book = saved_workbook(
        [{"title": "old", "rows": [[1, 2]], "hidden": True}, {"title": "web", "rows": WEB}]
    )
    assert (read(book).n_edges, read(book, sheet="old").n_edges) == (5, 1)
    assert "not 'old'" in caplog.text


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([*WEB, ["mint", "#DIV/0!", 0, 1]], {}, "line 4: the column 'bee' has .*#DIV/0!"),
        ([*WEB, ["mint", 1, 0, "=B2*2"]], {}, "line 4: .*no stored value"),
        ([[None, "a", "b", "c"], ["p", "#REF!", 0, 1], ["q", 1, 1, 0]], {}, "line 2: .*#REF!"),
        ([["from", "to"], ["a", "b"], ["b", "=A2"]], {}, "end of an edge .*no stored value"),
        ([["from", "to", "n"], ["a", "b", 3], ["b", "c", "=1+1"]], {"min_weight": 2}, "a weight"),
    ],
)
def test_an_error_cell_is_not_taken_for_a_gap(rows, options, message):
    with pytest.raises(FormatError, match=message):
        read(workbook(web=rows), **options)


def test_a_missing_value_and_a_harmless_error_are_noted(caplog):
    assert read(workbook(web=[*WEB, ["mint", "#N/A", 0, 1]])).n_edges == 6
    assert "#N/A in 'B4'" in caplog.text
    assert read(workbook(web=[["from", "to", "note"], ["a", "b", "#REF!"]])).n_edges == 1


def test_merged_titles_headers_and_entries(caplog):
    rows = [["Visits"], [], ["plant", "bees", None, "moths"], *WEB, ["mint", 2, None, 1]]
    merged = ["A1:D2", "A3:A4", "B3:C3", "B7:C7"]
    graph = read(saved_workbook([{"title": "web", "rows": rows, "merged": merged}]))
    assert (graph.ids, graph.n_edges) == (("rose", "sage", "mint", "bee", "fly", "moth"), 7)
    assert "B7 in its first column only" in caplog.text


def test_a_merged_block_counts_in_each_row():
    rows = [["from", "", "to"], ["a", None, "b"], [None, None, "c"]]
    graph = read(saved_workbook([{"title": "ties", "rows": rows, "merged": ["A2:B3"]}]))
    assert edge_set(graph) == path("b", "a", "c")


def test_merged_cells_and_formulas_of_an_open_document():
    pytest.importorskip("python_calamine")
    rows = [
        [cell("plant"), cell("visitor")],
        [cell("rose", 'table:number-rows-spanned="2"'), cell("bee")],
        ["<table:covered-table-cell/>", cell("fly")],
    ]
    assert edge_set(read(open_document(rows))) == path("bee", "rose", "fly")
    rows.append([cell("sage"), '<table:table-cell table:formula="of:=B2"/>'])
    with pytest.raises(FormatError, match="no stored value"):
        read(open_document(rows))
