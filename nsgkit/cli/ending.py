"""How a command that searches ends, once its result is printed and saved."""

from __future__ import annotations

from typing import TYPE_CHECKING

import typer

from nsgkit.cli.console import INTERRUPTED
from nsgkit.cli.plugins import require_working

if TYPE_CHECKING:
    from nsgkit.modular.result import Modules
    from nsgkit.results import Result


def raise_any_failure(
    found: Result | Modules, failure: BaseException | None, has_named_indices: bool
) -> None:
    """Raise the error that waited for the saving, or exit for Ctrl-C or a failed index."""
    if failure:
        raise failure
    if found.stopped == "interrupted":
        raise typer.Exit(INTERRUPTED)
    if has_named_indices:
        pairs = found.indices.items()
        require_working(name for name, pair in pairs if pair.network.failed or pair.nsg.failed)
