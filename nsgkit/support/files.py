"""Writing files so that a failure or a kill never leaves half of one."""

import errno
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from nsgkit.support.errors import FormatError

PathLike = str | os.PathLike[str]

_NOT_ALLOWED = errno.EACCES, errno.EPERM, errno.EROFS
_PRIVATE = 0o600
_AS_UMASK_ALLOWS = 0o666
_UNCHANGED = -1  # As an owner or a group.


def check_writable(path: PathLike) -> None:
    """Raise a `FormatError` now if writing `path` later would fail."""
    target = Path(path)
    try:
        if target.is_dir():
            raise FormatError(f"Cannot write {target}: it is a directory. Give a file name.")
        if not target.parent.is_dir():
            raise FormatError(f"Cannot write {target}: there is no directory {target.parent}.")
        if not _is_stream(target):
            _draft(target.resolve()).unlink()
    except OSError as error:
        raise _cannot_write(target, error) from None


@contextmanager
def write_atomically(path: PathLike) -> Iterator[TextIO]:
    """Open a UTF-8 text file that takes the name `path` only once it is complete.

    A file that is there already keeps its permissions and, if possible, its owner. One that
    cannot be replaced, such as a file mounted into a container, is overwritten at the end.
    """
    check_writable(path)
    target = Path(path)
    try:
        if _is_stream(target):
            with _open(target) as stream:
                yield stream
            return
        target = target.resolve()
        temporary = _draft(target)
        try:
            with _open(temporary) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            _publish(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(target, error) from None


def _is_stream(path: Path) -> bool:
    """Tell a device or a pipe, which must be written in place and never replaced."""
    return path.exists() and not path.is_file()


def _open(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", errors="backslashreplace", newline="")


def _draft(target: Path) -> Path:
    """Make an empty file that will become `target`, and that shows its content to no one new."""
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    mode = _PRIVATE if target.exists() else _AS_UMASK_ALLOWS
    try:
        draft.touch(mode, exist_ok=False)
    except OSError as error:
        if error.errno not in _NOT_ALLOWED or not os.access(target, os.W_OK):
            raise
        draft = Path(tempfile.gettempdir(), draft.name)
        draft.touch(_PRIVATE, exist_ok=False)
    return draft


def _publish(draft: Path, target: Path) -> None:
    if draft.parent == target.parent:
        with suppress(OSError):
            _copy_permissions(target, draft)
        try:
            draft.replace(target)
            return
        except OSError as error:
            if error.errno not in (*_NOT_ALLOWED, errno.EBUSY, errno.EXDEV):
                raise
    with draft.open("rb") as source, target.open("r+b") as stream:
        _reserve(stream.fileno(), draft.stat().st_size)
        shutil.copyfileobj(source, stream)
        stream.truncate()
        stream.flush()
        os.fsync(stream.fileno())


def _copy_permissions(old: Path, new: Path) -> None:
    status = old.stat()
    if hasattr(os, "chown"):  # One at a time, as a user may be allowed only the first.
        with suppress(OSError):
            os.chown(new, _UNCHANGED, status.st_gid)
        with suppress(OSError):
            os.chown(new, status.st_uid, _UNCHANGED)
    shutil.copystat(old, new)  # Also access control lists, and the old times.
    os.utime(new)


def _reserve(descriptor: int, size: int) -> None:
    """Meet a full disk before the old content is touched."""
    try:
        if size and hasattr(os, "posix_fallocate"):
            os.posix_fallocate(descriptor, 0, size)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise


def _cannot_write(path: Path, error: OSError) -> FormatError:
    return FormatError(f"Cannot write {path}: {error.strerror or error}.")
