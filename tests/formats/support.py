import io
from itertools import pairwise

import pytest

from nsgkit.formats import read_graph, read_graphs


def stream(content, name=None):
    file = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    file.name = name
    return file


def read(content, name=None, **options):
    return read_graph(stream(content, name), **options)


def read_all(content, name=None, **options):
    return list(read_graphs(stream(content, name), **options))


def edge_set(graph, names=None):
    names = graph.ids if names is None else names
    return {frozenset((names[u], names[v])) for u, v in graph.edges().tolist()}


def path(*names):
    return {frozenset(pair) for pair in pairwise(names)}


def saved_workbook(sheets):
    """Return an .xlsx file. A sheet has a `title`, `rows`, and perhaps `merged` or `hidden`."""
    pytest.importorskip("python_calamine")
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for described in sheets:
        sheet = book.create_sheet(described["title"])
        for row in described["rows"]:
            sheet.append(row)
        for area in described.get("merged", ()):
            sheet.merge_cells(area)
        if described.get("hidden"):
            sheet.sheet_state = "hidden"
        else:
            book.active = sheet
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


class Trickle(io.RawIOBase):
    """A pipe that hands over its pieces one at a time."""

    def __init__(self, pieces):
        self.pieces = list(pieces)

    def read(self, size=-1):
        return self.pieces.pop(0) if self.pieces else b""
