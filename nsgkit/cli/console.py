"""The terminal: errors, notes, progress and tables."""

import functools
import io
import logging
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import ParamSpec

import typer

from nsgkit.runtime import exit_on_sigterm, watch_progress
from nsgkit.strategies.registry import Registry
from nsgkit.support.errors import NSGKitError

_Arguments = ParamSpec("_Arguments")

BAD_INPUT, INTERRUPTED = 2, 130


def command(function: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """Give a command its own registry, its notes on standard error, and clean exits."""

    @functools.wraps(function)
    @exit_on_sigterm()
    def run(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> None:
        logger, handler = logging.getLogger("nsgkit"), _Notes()
        logger.addHandler(handler)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            with Registry().activate():
                function(*arguments, **options)
            sys.stdout.flush()
        except NSGKitError as error:
            _say_with_notes(f"Error: {error}", error)
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError as error:
            advice = "Use a part of the network, or a larger machine."
            _say_with_notes(f"Error: The memory ran out. {advice}", error)
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt as error:
            _say_with_notes("Interrupted.", error)
            raise typer.Exit(INTERRUPTED) from None
        except BrokenPipeError:  # The reader, such as head, has had enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        finally:
            logger.removeHandler(handler)

    return run


def say(message: str) -> None:
    """Write to standard error."""
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def _say_with_notes(message: str, error: BaseException) -> None:
    say("\n".join([message, *getattr(error, "__notes__", ())]))


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def print_table(rows: Iterable[Sequence[str]], right: Sequence[int] = ()) -> None:
    """Print rows in columns, never cutting a value short. Columns in `right` align right."""
    table = [[printable(text) for text in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        padded = (
            text.rjust(widths[column]) if column in right else text.ljust(widths[column])
            for column, text in enumerate(row)
        )
        print("  ".join(padded).rstrip())


def progress_bar() -> AbstractContextManager[None]:
    """Show progress as a bar on a terminal. Anywhere else, log a line now and then."""
    began, next_line = time.monotonic(), _SECONDS_BETWEEN_LINES

    def log(stage: str, fraction: float | None) -> None:
        nonlocal next_line
        if (elapsed := time.monotonic() - began) > next_line:
            next_line = elapsed + _SECONDS_BETWEEN_LINES
            say(f"{elapsed:.0f} s: {stage}" + ("" if fraction is None else f", {fraction:.0%}"))

    return _bar() if sys.stderr.isatty() else watch_progress(log)


@contextmanager
def _bar() -> Iterator[None]:
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task("Working", total=None)

    def draw(stage: str, fraction: float | None) -> None:
        bar.tasks[0].total = None if fraction is None else 1.0
        bar.update(task, description=printable(stage), completed=fraction or 0.0)

    with bar, watch_progress(draw):
        yield


_SECONDS_BETWEEN_LINES = 20.0


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())
