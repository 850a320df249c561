"""A network's nestedness as a page, and as a notebook's view."""

from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import Any

from nsgkit.nesting.result import Nestedness, edit_lists
from nsgkit.nesting.text import facts, measure_rows, reading
from nsgkit.plot.nestedness import packed_size, plot_null, plot_packed
from nsgkit.report.html import check_extra, picture, write_page
from nsgkit.results.notebook import notebook_html
from nsgkit.support.errors import PluginError
from nsgkit.support.files import PathLike

_MOST_LISTED = 2000  # Edits that the page lists.
_PIXELS_PER_INCH = 96


def write_nestedness(found: Nestedness, path: PathLike) -> None:
    """Write one self-contained HTML page."""
    header, *rows = measure_rows(found)
    write_page(
        "nestedness.html",
        path,
        found=found,
        network=found.graph,
        facts=facts(found),
        notes=[*found.notes, *found.closest.notes],
        header=header,
        rows=rows,
        reading=reading(found)[-1:],
        sentences=[str(test) for test in found.measures.values() if len(test.samples)],
        histograms=_histograms(found),
        matrix=_matrix(found),
        edits=_edits(found) if 0 < found.edits <= _MOST_LISTED else [],
    )


def notebook_view(found: Nestedness) -> str:
    """Return the facts, the measures and the notes, and the pictures if they can be drawn."""
    pictures = ""
    with suppress(PluginError):
        check_extra()
        pictures = "".join(
            f'<img src="{address}" style="display:inline;width:{width}px;max-width:100%">'
            for address, width in (*_histograms(found).values(), _matrix(found))
        )
    notes = [*reading(found), *found.notes, *found.closest.notes]
    return notebook_html(facts(found), measure_rows(found), notes, pictures)


def _picture(draw: Any, size: tuple[float, float]) -> tuple[str, int]:
    """Return a picture's address, and the width in pixels at which to show it."""
    return picture(lambda figure: draw(figure.subplots()), size), round(_PIXELS_PER_INCH * size[0])


def _matrix(found: Nestedness) -> tuple[str, int]:
    return _picture(partial(plot_packed, found), packed_size(found))


def _histograms(found: Nestedness) -> dict[str, tuple[str, int]]:
    tested = [name for name, test in found.measures.items() if len(test.samples)]
    return {name: _picture(partial(plot_null, found, name), (3.55, 3.0)) for name in tested}


def _edits(found: Nestedness) -> list[tuple[str, list[str], list[str]]]:
    """Return each edited row's label, with those of the columns to remove and to add."""
    labels, (removed, added) = found.graph.labels, edit_lists(found)
    by_row = [
        {
            row: [str(labels[v]) for _, v in links]
            for row, links in groupby(each.tolist(), lambda link: link[0])
        }
        for each in (removed, added)
    ]
    rows = [row for row in found.closest.rows.tolist() if any(row in each for each in by_row)]
    return [(str(labels[row]), by_row[0].get(row, []), by_row[1].get(row, [])) for row in rows]
