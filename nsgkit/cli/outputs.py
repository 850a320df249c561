"""The files that a command writes from a result."""

import secrets
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Protocol

import attrs
import typer

import nsgkit
from nsgkit import formats
from nsgkit.results import Result
from nsgkit.support.errors import ConfigError, NSGKitError
from nsgkit.support.files import PathLike, check_writable

ExportFile = Annotated[
    Path | None, typer.Option("--export", help="Write the NSG as .edges, .graphml or .g6.")
]
AssignmentFile = Annotated[
    Path | None, typer.Option("--assignment", help="Write each vertex's cell as CSV.")
]


class _Savable(Protocol):
    """What a search finds."""

    def save(self, path: PathLike) -> None: ...


@attrs.frozen(kw_only=True)
class Outputs:
    """Where to write each form of a result, if anywhere."""

    result: Path | None = None
    report: Path | None = None
    assignment: Path | None = None
    export: Path | None = None
    edits: Path | None = None

    def check(self, keep: Iterable[PathLike | None]) -> None:
        """Refuse a path that cannot be written, or that would overwrite a file in `keep`."""
        taken = [Path(path).resolve() for path in keep if path is not None]
        for path in filter(None, attrs.astuple(self)):
            check_writable(path)
            if path.resolve() in taken:
                raise ConfigError(f"{path} is already an input or an output. Choose another name.")
            taken.append(path.resolve())
        if self.export:
            formats.graph_format_for(self.export)
        if self.report:
            from nsgkit.report import check_extra

            check_extra()

    def save_for_now(self, result: _Savable) -> None:
        """Save a result that `write` will replace, so that a kill before then costs little."""
        if self.result and (self.result.is_file() or not self.result.exists()):  # Not to a pipe.
            with suppress(NSGKitError):
                result.save(self.result)

    def write(self, result: Result, *, rescue: bool = False) -> None:
        """Write a fit. With `rescue`, a failure leaves it saved somewhere, and says where."""
        self.write_each(
            result if rescue else None,
            result=result.save,
            report=lambda path: nsgkit.write_report(result, path),
            assignment=lambda path: result.assignment.write_csv(path),
            export=lambda path: result.assignment.write_graph(path),
            edits=result.write_edits,
        )

    def write_each(
        self, to_rescue: _Savable | None = None, **writers: Callable[[Path], None]
    ) -> None:
        """Call the writer of each output that has a path, and only then report any failures."""
        failures = {}
        for output, write in writers.items():
            path = getattr(self, output)
            if not path:
                continue
            try:
                write(path)
            except NSGKitError as error:
                failures[output] = str(error)
        if not failures:
            return
        lines = list(failures.values())
        is_saved = self.result is not None and "result" not in failures
        if to_rescue is not None and not is_saved:
            lines.append(_rescue(to_rescue))
        raise NSGKitError("\n".join(lines))


def _rescue(result: _Savable) -> str:
    name = f"nsgkit-result-{secrets.token_hex(4)}.json"
    for folder in (Path.cwd, tempfile.gettempdir, Path.home):
        with suppress(NSGKitError, OSError, RuntimeError):
            path = Path(folder(), name)
            result.save(path)
            return f"The result is saved as {path} instead."
    return "The result could not be saved anywhere else, either."
