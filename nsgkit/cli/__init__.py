"""The command line. Results go to standard output; progress and notes to standard error."""

import gc
import sys
from typing import TYPE_CHECKING

import nsgkit

if TYPE_CHECKING:
    import typer

# Importing and compiling make many objects that last, and searching them for cycles is slow.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    """Run the `nsgkit` command."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        if sys.argv[1:] == ["--version"]:
            print(version())
        else:
            _run()
    finally:
        gc.freeze()  # Spares the interpreter a last search as it exits.


def _run() -> None:
    from nsgkit.cli.application import application

    words = [word for word in sys.argv[1:] if not word.startswith("-")]
    if words:
        from nsgkit.support.rehearsal import allow_forking

        allow_forking()
    gc.disable()
    app = application(loading=words[:1])  # The first word is the command.
    gc.freeze()  # All that is imported lasts, so no search for cycles need look at it.
    gc.enable()
    app(prog_name="nsgkit")


def version() -> str:
    """Return what `--version` prints."""
    return f"nsgkit {nsgkit.__version__}"


def __getattr__(name: str) -> "typer.Typer":
    """Offer `app`, the Typer application with every command loaded."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from nsgkit.cli.application import COMMANDS, application

    globals()[name] = app = application(loading=COMMANDS)
    return app
