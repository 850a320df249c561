"""Find the nested split graph closest to a network, and how good a stand-in it is.

The public names are listed in `__init__.pyi`, and each is imported on first use.
"""

from importlib import import_module

import lazy_loader

from nsgkit.support import former

_load, _, _NAMES = lazy_loader.attach_stub(__name__, __file__)
_MODULES = ("cells", "eigen", "kernels", "options", "plot", "runtime", "testing")

# The modules stay out, or `from nsgkit import *` would need the extra that `plot` needs.
__all__ = [name for name in _NAMES if name not in _MODULES]

former.install()


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if f"{__name__}.{name}" in former.MOVED:
        return import_module(f"{__name__}.{name}")
    if name not in _NAMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = _load(name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*_NAMES, "__version__"]
