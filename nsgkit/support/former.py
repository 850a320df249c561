"""The paths that modules had in earlier releases. A pickle names a class by its path."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# For each former module, the modules that now hold its names.
MOVED: dict[str, tuple[str, ...]] = {
    "nsgkit.errors": ("nsgkit.support.errors",),
    "nsgkit.graph": ("nsgkit.graphs.graph",),
    "nsgkit.hookspecs": ("nsgkit.strategies.hookspecs",),
    "nsgkit.nsg": ("nsgkit.graphs.nsg",),
    "nsgkit.quotient": ("nsgkit.graphs.quotient",),
    "nsgkit.registry": ("nsgkit.strategies.registry",),
    "nsgkit.samples": ("nsgkit.graphs.samples",),
}


def install() -> None:
    """Let Python import the former modules. It asks for them only after its usual search fails."""
    sys.meta_path.append(_FormerModules())


class _FormerModules:
    """An import hook that makes a stand-in for each module in `MOVED`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _StandIn(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """A stand-in has no code to run."""


class _StandIn(ModuleType):
    """A former module, which looks each name up where it lives now."""

    def __getattr__(self, name: str) -> object:
        if not name.startswith("__"):
            for home in map(import_module, MOVED[self.__name__]):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
