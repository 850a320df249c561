"""What this process has done with the cache of kernels, and what it has told the user."""

from pathlib import Path

import attrs

from nsgkit.runtime import note

_COMPILING = "Compiling kernels for this machine."


@attrs.define
class Ledger:
    """Counts of kernels, and the notes that are given only once.

    Attributes:
        trouble: Why kernels cannot be stored, if they cannot.
    """

    loaded: int = 0
    stored: int = 0
    folders: set[Path] = attrs.Factory(set)
    announced: bool = False
    passed_over: bool = False
    trouble: str = ""

    def record_stored(self, folder: Path) -> None:
        """Count a kernel that was written to this folder."""
        self.stored += 1
        self.folders.add(folder)

    def announce(self, outlook: str = "They are cached, so later runs do not pause.") -> None:
        """Explain the first pause."""
        if not self.announced:
            self.announced = True
            note(f"{_COMPILING} {outlook}")

    def pass_over(self, name: str) -> None:
        """Say that some kernel's machine code holds for this process only."""
        if not self.passed_over:
            self.passed_over = True
            note(
                f"The kernel {name} is compiled in every run: code that recurses, runs in parallel "
                "or holds an address cannot be cached."
            )

    def complain(self, error: OSError) -> None:
        """Say that kernels cannot be stored, and why."""
        if self.trouble:
            return
        self.trouble = (
            f"Kernels cannot be stored in {error.filename} ({error.strerror}), so later runs will "
            "pause too. Set NUMBA_CACHE_DIR to a folder that can take them."
        )
        if self.announced:
            note(self.trouble)
        else:
            self.announce(self.trouble)


ledger = Ledger()
