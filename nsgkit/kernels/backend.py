"""The choice between `tuned.py`, which rests on numba's private names, and `fallback.py`.

Both offer `Kernel`, `OwnKernel`, `KernelWatch`, `lock`, `locate`, `caller` and `exponential`.
"""

import os
from contextlib import suppress
from importlib import import_module
from typing import Any

import numba

# Add a version when the whole test suite has passed on it with this line changed.
TESTED_VERSIONS = ("0.68",)


def _choose() -> Any:
    version = ".".join(numba.__version__.split(".")[:2])
    wants_fallback = os.environ.get("NSGKIT_NUMBA_FALLBACK", "") not in ("", "0")
    if version in TESTED_VERSIONS and not wants_fallback:
        with suppress(ImportError, AttributeError, TypeError):
            return import_module("nsgkit.kernels.tuned")
    return import_module("nsgkit.kernels.fallback")


backend = _choose()
