import csv
import io
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nsgkit
from nsgkit.support.spreadsheets import guarded, spreadsheet_text, unguarded

TEXTS = st.text("a1=-@;,\t\r\n \"')", max_size=8)


def test_formulas_become_text():
    values = ["=1+1", " @x", "-a", "\tx", "a=b", -3]
    assert list(map(spreadsheet_text, values)) == ["'=1+1", "' @x", "'-a", "'\tx", "a=b", -3]


@pytest.mark.parametrize("separator", ";,\t\n\r")
@pytest.mark.parametrize("formula", ["=3+3", " +A1", '"@x', "-1+A1", "\uff1d3"])
def test_a_formula_after_any_separator_becomes_text(separator, formula):
    assert spreadsheet_text(f"a{separator}{formula}") == f"a{separator}'{formula}"


@pytest.mark.parametrize("name", ["(0, -1)", "[1.5, -2, +3]", "a; b", "2,3-diol"])
def test_what_can_do_no_harm_is_kept(name):
    assert spreadsheet_text(name) == name


@settings(max_examples=500)
@given(TEXTS, st.sampled_from(",\t"), st.sampled_from(",;\t"))
def test_no_way_of_splitting_a_table_shows_a_formula(text, written_with, split_on):
    stream = io.StringIO(newline="")
    csv.writer(stream, delimiter=written_with).writerow(["x", spreadsheet_text(text)])
    stream.seek(0)
    for row in csv.reader(stream, delimiter=split_on):
        for cell in row:
            begins_formula = cell.lstrip().startswith(("=", "-", "@"))
            assert not begins_formula or re.match(r'\s*-1*\)*([;,\t\r\n"]|$)', cell)


@settings(max_examples=500)
@given(TEXTS)
def test_guards_come_off_exactly(text):
    assert unguarded(guarded(text)) == text


@pytest.mark.parametrize("suffix", ["csv", "tsv"])
def test_an_edge_list_is_guarded_and_reads_back(tmp_path, suffix):
    names = ["a;=3+3", "b;'=3+3", "=c", "(0, -1)"]
    path = tmp_path / f"edges.{suffix}"
    nsgkit.write_graph(nx.path_graph(names), path)
    assert ";=" not in path.read_text()
    assert list(nsgkit.read_graph(path).ids) == names
