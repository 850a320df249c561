"""A network's nestedness as a page, and as a notebook's view."""

from collections import defaultdict
from functools import partial

import numpy as np
from numpy.typing import NDArray

from nsgkit.nesting.result import Nestedness, edit_lists
from nsgkit.nesting.text import facts, measure_rows, reading
from nsgkit.plot import plot_null, plot_packed
from nsgkit.plot.nestedness import packed_size
from nsgkit.report.html import Picture, notebook_images, picture, write_page
from nsgkit.results.notebook import notebook_html
from nsgkit.support.files import PathLike

_MOST_LISTED = 2000  # Edits that the page lists.
_HISTOGRAM_SIZE = 3.55, 3.0  # In inches, so that three fit side by side.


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
        edits=_edits_by_row(found) if 0 < found.edits <= _MOST_LISTED else [],
    )


def notebook_view(found: Nestedness) -> str:
    """Return the facts, the measures and the notes, and the pictures if they can be drawn."""
    images = notebook_images(lambda: [*_histograms(found).values(), _matrix(found)])
    notes = [*reading(found), *found.notes, *found.closest.notes]
    return notebook_html(facts(found), measure_rows(found), notes, images)


def _matrix(found: Nestedness) -> Picture:
    return picture(partial(plot_packed, found), packed_size(found))


def _histograms(found: Nestedness) -> dict[str, Picture]:
    tested = [name for name, test in found.measures.items() if len(test.samples)]
    return {name: picture(partial(plot_null, found, name), _HISTOGRAM_SIZE) for name in tested}


def _edits_by_row(found: Nestedness) -> list[tuple[str, list[str], list[str]]]:
    """Return each edited row's label, with those of the columns to remove and to add."""
    removed, added = (_columns_by_row(found, links) for links in edit_lists(found))
    rows = [row for row in found.closest.rows.tolist() if row in removed or row in added]
    return [(str(found.graph.labels[row]), removed[row], added[row]) for row in rows]


def _columns_by_row(found: Nestedness, links: NDArray[np.int64]) -> dict[int, list[str]]:
    by_row = defaultdict(list)
    for row, column in links.tolist():
        by_row[row].append(str(found.graph.labels[column]))
    return by_row
