"""The terminal: errors, notes, progress and tables."""

import csv
import functools
import io
import logging
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import ParamSpec

import typer

from nsgkit.runtime import exit_on_sigterm, watch_progress
from nsgkit.strategies.registry import Registry
from nsgkit.support.errors import NSGKitError
from nsgkit.support.spreadsheets import spreadsheet_text

_Arguments = ParamSpec("_Arguments")

# Exit codes.
BAD_INPUT = 2
INTERRUPTED = 130

_SECONDS_BETWEEN_LINES = 20.0  # Of progress, in a log.
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def command(function: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """Give a command its own registry, its notes on standard error, and clean exits."""

    @functools.wraps(function)
    @exit_on_sigterm()
    def run(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> None:
        logger = logging.getLogger("nsgkit")
        handler = _Notes()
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


class CsvPrinter:
    """Prints a table for a program to read: in UTF-8, whatever the terminal's encoding is."""

    def __init__(self, delimiter: str = ",") -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        self._on_terminal = sys.stdout.isatty()
        self._writer = csv.writer(sys.stdout, delimiter=delimiter, lineterminator="\n")

    def writerow(self, row: Iterable[object]) -> None:
        """Print a row, with nothing in it that a terminal or a spreadsheet would obey."""
        self._writer.writerow(map(self._cell, row))

    def _cell(self, value: object) -> object:
        if not isinstance(value, str):
            return value
        if self._on_terminal:
            return spreadsheet_text(printable(value))
        return spreadsheet_text(_CONTROL_CHARACTERS.sub(lambda found: printable(found[0]), value))


def progress_bar() -> AbstractContextManager[None]:
    """Show progress as a bar on a terminal. Anywhere else, log a line now and then."""
    began = time.monotonic()
    next_line = _SECONDS_BETWEEN_LINES

    def log(stage: str, fraction: float | None) -> None:
        nonlocal next_line
        elapsed = time.monotonic() - began
        if elapsed > next_line:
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


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())
