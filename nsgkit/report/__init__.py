"""Self-contained HTML pages."""

from nsgkit.modular.result import Modules
from nsgkit.nesting.result import Nestedness
from nsgkit.report.fit import write_fit
from nsgkit.report.html import check_extra
from nsgkit.report.modules import write_modules
from nsgkit.report.nestedness import write_nestedness
from nsgkit.results import Result
from nsgkit.support.errors import ConfigError
from nsgkit.support.files import PathLike, check_writable

__all__ = ["check_extra", "write_report"]


def write_report(result: Result | Nestedness | Modules, path: PathLike) -> None:
    """Write what `fit`, `nestedness` or `modules` found as one HTML page.

    The page has no scripts and loads nothing. This needs the `plot` extra.

    Examples:
        >>> import pathlib, tempfile
        >>> found = nsgkit.nestedness([[1, 1], [1, 0]], two_mode=True, samples=0)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     page = pathlib.Path(folder, "report.html")
        ...     nsgkit.write_report(found, page)
        ...     page.read_text(encoding="utf-8")[:15]
        '<!DOCTYPE html>'
    """
    check_extra()
    check_writable(path)
    if isinstance(result, Result):
        write_fit(result, path)
    elif isinstance(result, Nestedness):
        write_nestedness(result, path)
    elif isinstance(result, Modules):
        write_modules(result, path)
    else:
        raise ConfigError(
            f"A report needs what fit, nestedness or modules returned, not {result!r:.60}."
        )
