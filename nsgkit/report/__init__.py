"""Self-contained HTML pages."""

from nsgkit.nesting.result import Nestedness
from nsgkit.report.fit import write_fit
from nsgkit.report.html import check_extra
from nsgkit.report.nestedness import write_nestedness
from nsgkit.results import Result
from nsgkit.support.files import PathLike, check_writable

__all__ = ["check_extra", "write_report"]


def write_report(result: Result | Nestedness, path: PathLike) -> None:
    """Write what `fit` or `nestedness` found as one HTML page. This needs the `plot` extra."""
    check_extra()
    check_writable(path)
    if isinstance(result, Nestedness):
        write_nestedness(result, path)
    else:
        write_fit(result, path)
