"""The files of compiled kernels. Each is named by its key, and opens with a checksum.

Reading needs no right to write. A file that is damaged counts as missing.
"""

import hashlib
import os
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import config

_VERSIONS_KEPT = 32  # Of one function, over signatures, processors and edits.
_CHECKSUM_BYTES = 32
_TYPICAL_BYTES = 2**16  # Of one kernel.
# A file's name must fit, with its folder, in the 260 characters of a path on Windows.
_LONGEST_STEM = 80
_KEY_LENGTH = 24


class Shelf:
    """Where the machine code of one function is kept."""

    def __init__(self, function: Callable[..., Any], user_folder: str) -> None:
        source = Path(function.__code__.co_filename)
        has_file = os.path.isfile(source)  # noqa: PTH113  # Path.is_file can raise.
        spare = Path(user_folder, "nsgkit")
        if config.CACHE_DIR:
            self.folders = [Path(config.CACHE_DIR, "nsgkit"), spare]
        elif has_file:
            self.folders = [source.absolute().parent / "__pycache__", spare]
        else:
            self.folders = [spare]
        title = f"{source.stem if has_file else 'interactive'}.{function.__qualname__}"
        self._stem = re.sub(r"[^\w.]", "", title, flags=re.ASCII)[-_LONGEST_STEM:]

    def read(self, key: str) -> bytes | None:
        """Return what was written under a key."""
        for folder in self.folders:
            with suppress(OSError):
                whole = (folder / self._name(key)).read_bytes()
                content = whole[_CHECKSUM_BYTES:]
                if whole[:_CHECKSUM_BYTES] == _checksum(key, content):
                    return content
        return None

    def write(self, key: str, content: bytes) -> Path:
        """Return the first folder that takes the bytes, or raise the first one's `OSError`."""
        folder = self._put(_checksum(key, content) + content, self._name(key))
        with suppress(OSError):
            versions = sorted(folder.glob(self._name("*")), key=os.path.getmtime)
            for old in versions[:-_VERSIONS_KEPT]:
                old.unlink()
        return folder

    def check(self) -> None:
        """Raise the `OSError` that `write` would."""
        self._put(bytes(_TYPICAL_BYTES), None)

    def _name(self, key: str) -> str:
        return f"{self._stem}-{key[:_KEY_LENGTH]}.nbc"

    def _put(self, content: bytes, name: str | None) -> Path:
        errors = []
        for folder in self.folders:
            draft = folder / f"{secrets.token_hex(8)}.tmp"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(content)
                if name:
                    draft.replace(folder / name)
                return folder
            except OSError as error:
                errors.append(OSError(error.errno, error.strerror, str(folder)))
            finally:
                with suppress(OSError):
                    draft.unlink()
        raise errors[0]


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
