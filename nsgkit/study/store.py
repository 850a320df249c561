"""A study's result files. Each is named after all that it depends on, so none is ever stale."""

import errno
import hashlib
import json
import os
import re
import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from nsgkit.graphs.graph import Graph
from nsgkit.results import Result
from nsgkit.runtime import note
from nsgkit.study.records import Run
from nsgkit.support.errors import ConfigError, FormatError
from nsgkit.support.words import counted

_LONGEST_LABEL = 40  # Four of them and a hash make a file name that any system takes.
_HASH_LENGTH = 12
_OUR_NAMES = re.compile(rf".*-[0-9a-f]{{{_HASH_LENGTH}}}\.json")
_OUR_LEFTOVERS = re.compile(r"\.[0-9a-f]{12}\.tmp")  # The drafts of `write_atomically`.


def digest(*parts: object) -> str:
    """Return a hash of plain data."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()


def graph_digest(graph: Graph) -> str:
    """Return a hash of a graph's edges, and of its vertices' names and sides."""
    sides = None if graph.sides is None else graph.sides.tolist()
    return digest(graph.fingerprint, list(graph.ids), list(graph.labels), sides)


@contextmanager
def open_store(directory: Path) -> Iterator["Store"]:
    """Take a directory for one study alone, and clear what a killed one left half written."""
    with ExitStack() as stack:
        try:
            (directory / "runs").mkdir(parents=True, exist_ok=True)
            stack.enter_context(_locked(directory / ".lock"))
            for file in (*directory.iterdir(), *(directory / "runs").iterdir()):
                if _OUR_LEFTOVERS.fullmatch(file.name):
                    file.unlink()
        except OSError as error:
            raise FormatError(f"Cannot use the directory {directory}: {error.strerror}.") from None
        yield Store(directory)


class Store:
    """The folder `runs`, and `superseded` for results that the study no longer asks for."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._runs = directory / "runs"
        self._superseded = directory / "superseded"

    def path_for(self, run: Run, key: str) -> Path:
        """Return where a run's result belongs. `key` is a hash of its graph and settings."""
        labels = (Path(run.graph).name, run.distance, run.perturbation, str(run.seed))
        words = [re.sub(r"[^A-Za-z0-9_]+", "_", label)[:_LONGEST_LABEL] for label in labels]
        words.append(digest(key, run.graph, labels)[:_HASH_LENGTH])
        return self._runs / f"{'-'.join(words)}.json"

    def recover(self, path: Path) -> Result | None:
        """Return the result that an earlier attempt finished, if it is there and whole."""
        if not path.exists() and (self._superseded / path.name).exists():
            (self._superseded / path.name).replace(path)
        try:
            return Result.load(path)
        except FormatError:
            return None

    def set_aside_all_but(self, wanted: Collection[Path | None]) -> None:
        """Move the other results out of the way, and delete none."""
        ours = [file for file in self._runs.iterdir() if _OUR_NAMES.fullmatch(file.name)]
        others = [file for file in ours if file not in wanted]
        for file in others:
            self._superseded.mkdir(exist_ok=True)
            file.replace(self._superseded / file.name)
        if others:
            count = counted(len(others), "result")
            note(f"Moved {count} that the summary does not list to {self._superseded}.")


@contextmanager
def _locked(file: Path) -> Iterator[None]:
    """Hold a lock that the operating system lifts when this process ends, however it ends."""
    while True:
        with file.open("ab") as stream:
            _claim(stream.fileno(), file.parent)
            # The study that held the lock may have removed the file since it was opened.
            if file.exists() and os.path.samestat(file.stat(), os.fstat(stream.fileno())):
                try:
                    yield
                finally:
                    with suppress(OSError):
                        file.unlink()
                return


def _claim(descriptor: int, directory: Path) -> None:
    try:
        _lock(descriptor)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise ConfigError(
                f"Another study is running in {directory}. "
                "Wait for it to end, or choose another directory."
            ) from None
        note(f"{directory} cannot be locked, so start no other study in it meanwhile.")


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
