"""What the pages share. Each holds its own pictures, and loads nothing."""

import base64
import io
import warnings
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any, NamedTuple

from nsgkit.plot.style import LAYOUT
from nsgkit.support.errors import PluginError, missing_extra
from nsgkit.support.files import PathLike, write_atomically

_USUAL_SIZE = 5.4, 4.0  # In inches.
_DOTS_PER_INCH = 160  # Sharp on a dense screen.
_PIXELS_PER_INCH = 96  # As CSS counts them.


class Picture(NamedTuple):
    """A PNG as a data address, and the width in pixels at which to show it."""

    address: str
    width: int


def check_extra() -> None:
    """Raise now if a report could not be made later."""
    try:
        import_module("jinja2")
        import_module("matplotlib")
    except ImportError:
        raise missing_extra("plot", "A report") from None


def write_page(template: str, path: PathLike, /, **context: Any) -> None:
    """Fill in a template of this package, escaping all text, and write it."""
    import jinja2

    loader = jinja2.PackageLoader(__package__, ".")
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    page = environment.get_template(template).render(**context)
    with write_atomically(path) as stream:
        stream.write(page)


def picture(
    draw: Callable[[Any], object],
    size: tuple[float, float] = _USUAL_SIZE,
    panels: tuple[int, int] = (1, 1),
) -> Picture:
    """Call `draw` on the axes of a figure that opens no window."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout=LAYOUT)
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The tables have the full text.
        draw(figure.subplots(*panels, sharex=True))
        figure.savefig(png, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    address = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    return Picture(address, round(_PIXELS_PER_INCH * size[0]))


def notebook_images(pictures: Callable[[], Iterable[Picture]]) -> str:
    """Return the pictures as `<img>` tags, or nothing if the `plot` extra is missing."""
    try:
        check_extra()
    except PluginError:
        return ""
    return "".join(
        f'<img src="{address}" style="display:inline;width:{width}px;max-width:100%">'
        for address, width in pictures()
    )
