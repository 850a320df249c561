"""What the pages share. Each holds its own pictures, and loads nothing."""

import base64
import io
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any

from nsgkit.support.errors import missing_extra
from nsgkit.support.files import PathLike, write_atomically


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


def picture(draw: Callable[[Any], object], size: tuple[float, float] = (5.4, 4.0)) -> str:
    """Call `draw` on a figure that opens no window, and return the PNG as a data address."""
    from matplotlib.figure import Figure

    figure, png = Figure(figsize=size, layout="constrained"), io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # The tables have the full text.
        draw(figure)
        figure.savefig(png, format="png", dpi=160, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
