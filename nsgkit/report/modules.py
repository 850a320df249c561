"""Nested modules as a page, and as a notebook's view."""

from functools import partial

from nsgkit.modular import text
from nsgkit.modular.result import Modules
from nsgkit.plot import plot_modules, plot_null
from nsgkit.plot.modules import SIZE
from nsgkit.report.html import Picture, notebook_images, picture, write_page
from nsgkit.report.runs import run_context
from nsgkit.results.notebook import notebook_html
from nsgkit.support.files import PathLike

_LISTED_ON_A_PAGE = 40
_LISTED_IN_A_NOTEBOOK = 10
_LABELS_PER_MODULE = 10
_HISTOGRAM_SIZE = 4.6, 3.2  # In inches.


def write_modules(found: Modules, path: PathLike) -> None:
    """Write one self-contained HTML page."""
    columns, *rows = text.module_table(found, _LISTED_ON_A_PAGE)
    histogram = None
    if found.null_test is not None:
        histogram = picture(partial(plot_null, found, None), _HISTOGRAM_SIZE)
    write_page(
        "modules.html",
        path,
        **run_context(found, "modules"),
        facts=text.facts(found),
        header=text.INDEX_HEADER,
        matrices=_matrices(found),
        histogram=histogram,
        columns=columns,
        modules=[(row, *_first_members(found, number)) for number, row in enumerate(rows)],
    )


def notebook_view(found: Modules) -> str:
    """Return the facts, the largest modules and the notes, and the matrix if it can be drawn."""
    table = text.module_table(found, _LISTED_IN_A_NOTEBOOK)
    images = notebook_images(partial(_matrices, found))
    return notebook_html(text.facts(found), table, found.notes, images)


def _matrices(found: Modules) -> list[Picture]:
    has_close_up = len(found.sheets) > 1
    views = (False, True) if has_close_up else (False,)
    return [picture(partial(plot_modules, found, close_up=close), SIZE) for close in views]


def _first_members(found: Modules, number: int) -> tuple[list[str], bool]:
    """Return the labels of a module's first few members, and whether it has more."""
    members = found.model.members(number)
    labels = [str(found.labels[vertex]) for vertex in members[:_LABELS_PER_MODULE].tolist()]
    return labels, len(members) > len(labels)
