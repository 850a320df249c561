"""The paths that modules had in earlier releases. A pickle names a class by its path."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# For each former module, the modules that now hold its names. A module that still exists, and has
# lost only some of its names, also says `__getattr__ = moved_from(__name__)`.
MOVED: dict[str, tuple[str, ...]] = {
    "nsgkit.annealing.supervisor": ("nsgkit.engine.progress",),
    "nsgkit.annealing.timeline": ("nsgkit.results.timeline",),
    "nsgkit.errors": ("nsgkit.support.errors",),
    "nsgkit.graph": ("nsgkit.graphs.graph",),
    "nsgkit.hookspecs": ("nsgkit.strategies.hookspecs",),
    "nsgkit.nsg": ("nsgkit.graphs.nsg",),
    "nsgkit.plot.nestedness": ("nsgkit.plot.chance",),
    "nsgkit.quotient": ("nsgkit.graphs.quotient",),
    "nsgkit.registry": ("nsgkit.strategies.registry",),
    "nsgkit.report.page": ("nsgkit.report",),
    "nsgkit.results.nestedness": ("nsgkit.nesting.result",),
    "nsgkit.results.null_test": ("nsgkit.nesting.null_test",),
    "nsgkit.results.result": ("nsgkit.results.record",),
    "nsgkit.samples": ("nsgkit.graphs.samples",),
    "nsgkit_builtin.distances.indices": ("nsgkit_builtin.distances.index_errors",),
    "nsgkit_builtin.indices.distance": ("nsgkit_builtin.indices.paths",),
}


def install() -> None:
    """Let Python import the former modules. It asks for them only after its usual search fails."""
    sys.meta_path.append(_FormerModules())


def moved_from(module: str) -> Callable[[str], object]:
    """Make a module's `__getattr__`, which looks each name up where it lives now."""

    def look_up(name: str) -> object:
        if not name.startswith("__"):
            for home in map(import_module, MOVED[module]):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return look_up


class _FormerModules:
    """An import hook that makes a stand-in for each module in `MOVED`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        stand_in = ModuleType(spec.name)
        vars(stand_in)["__getattr__"] = moved_from(spec.name)
        return stand_in

    def exec_module(self, module: ModuleType) -> None:
        """A stand-in has no code to run."""
