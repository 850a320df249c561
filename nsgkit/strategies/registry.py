"""Finding strategies by name."""

from __future__ import annotations

import hashlib
import inspect
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib import metadata, util
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast, overload

import pluggy

from nsgkit.runtime import note
from nsgkit.strategies import (
    Distance,
    Index,
    NullModel,
    Perturbation,
    Schedule,
    Strategy,
    hookspecs,
)
from nsgkit.strategies.arguments import REQUIRED, Option, options_of, takes_any_keyword
from nsgkit.strategies.base import in_words
from nsgkit.strategies.blame import place_of_error
from nsgkit.support.errors import ConfigError, NSGKitError, PluginError, unknown_name
from nsgkit.support.files import PathLike

_Kind = TypeVar("_Kind", bound=Strategy)
_Plugin = TypeVar("_Plugin")

HOOKS: dict[type[Strategy], str] = {
    Perturbation: "nsgkit_perturbations",
    Distance: "nsgkit_distances",
    Index: "nsgkit_indices",
    Schedule: "nsgkit_schedules",
    NullModel: "nsgkit_null_models",
}

# The built-ins of the first release. This never grows: a user may already have taken the name of
# any later one, and may rely on the default set of indices.
_RESERVED: dict[type[Strategy], set[str]] = {
    Perturbation: {"hamming", "edge", "move", "multiscale"},
    Distance: {"walk", "spectral", "degree", "indices"},
    Index: {"entropy", "randic", "wiener", "szeged", "co_pi"}
    | {"estrada", "energy", "resolvent_energy", "log_estrada"},
    Schedule: {"geometric", "auto"},
    NullModel: set(),
}

_active: ContextVar[Registry | None] = ContextVar("registry", default=None)


class Registry:
    """The strategies that can be used by name. A new one holds those of the installed plugins.

    Attributes:
        failures: For each installed plugin that could not be loaded, the reason.
    """

    def __init__(self) -> None:
        self.failures: dict[str, str] = {}
        self._manager = pluggy.PluginManager("nsgkit")
        self._manager.add_hookspecs(hookspecs)
        self._classes: dict[type[Strategy], dict[str, type[Strategy]]] = {k: {} for k in HOOKS}
        self._providers: dict[type[Strategy], str] = {}
        self._executions: dict[type[Strategy], object] = {}
        self._builtins = self._classes
        points = sorted(metadata.entry_points(group="nsgkit"), key=lambda point: point.name)
        own = [point for point in points if point.dist and point.dist.name == "nsgkit"]
        self._install(own)
        self._builtins = self._classes
        self._install([point for point in points if point not in own])

    def register(self, plugin: object, name: str | None = None) -> None:
        """Add a strategy class, or a module or an object with hooks. On an error, add nothing.

        A class that is defined again, as when a notebook cell is rerun, replaces its old self.
        One that takes the name of a built-in added after the first release hides that built-in.
        """
        if inspect.isclass(plugin) and not self._hooks_of(plugin):
            name = name or f"{plugin.__module__}.{plugin.__qualname__}"
            plugin = _plugin_offering(plugin)
        name = name or str(getattr(plugin, "__name__", type(plugin).__qualname__))
        offered = self._collect(plugin, name)
        classes = {kind: dict(named) for kind, named in self._classes.items()}
        for kind, strategy in offered:
            _check_class(strategy, kind, name)
            rival = classes[kind].get(strategy.name, strategy)
            if rival is not strategy and self._gives_way(kind, rival):
                del classes[kind][strategy.name]  # The newcomer goes last, as if there were none.
            elif not self._redefines(strategy, rival):
                raise PluginError(
                    f"Plugin {name!r} offers the {in_words(kind)} {strategy.name!r}, and so "
                    f"does plugin {self._providers.get(rival, name)!r}. Choose another name."
                )
            classes[kind][strategy.name] = strategy
        self._classes = classes
        self._providers = {strategy: name for _, strategy in offered} | self._providers
        self._executions |= {strategy: _execution(strategy) for _, strategy in offered}

    def load_file(self, path: PathLike) -> None:
        """Run a Python file, and register its hooks and the classes marked `@nsgkit.register`."""
        file = Path(path)
        if not file.is_file():
            raise PluginError(f"There is no plugin file {file}.")
        digest = hashlib.sha256(bytes(file.resolve())).hexdigest()[:12]
        loader = SourceFileLoader(f"nsgkit_plugin_{digest}", str(file.resolve()))
        spec = util.spec_from_loader(loader.name, loader)
        assert spec is not None
        module = sys.modules[loader.name] = util.module_from_spec(spec)
        before = self._classes
        try:
            with self.activate():
                # Python's own bytecode cache misses an edit that keeps the size, within a second.
                exec(loader.source_to_code(file.read_bytes(), loader.path), vars(module))
        except (Exception, SystemExit) as error:
            self._classes = before
            del sys.modules[loader.name]
            place = place_of_error(error, loader.name)
            cause = f"{_describe(error)} ({place})" if place else _describe(error)
            raise PluginError(f"Plugin {file} failed to import. {cause}") from error
        has_registered = self._classes is not before
        for strategy in self._providers:
            if strategy.__module__ == loader.name:
                self._providers[strategy] = str(file)
        if self._hooks_of(module) or not has_registered:
            try:
                self.register(module, str(file))
            except PluginError:
                self._classes = before
                raise

    @overload
    def classes(self, kind: type[_Kind]) -> dict[str, type[_Kind]]: ...
    @overload
    def classes(self, kind: str) -> dict[str, type[Any]]: ...
    def classes(self, kind: type[Strategy] | str) -> dict[str, type[Any]]:
        """Return the classes of one kind by name, in the order of their registration."""
        return dict(self._classes[_base_class(kind)])

    def provider(self, strategy: type[Strategy]) -> str:
        """Return the name of the plugin that offers a class."""
        return self._providers[strategy]

    @overload
    def create(self, kind: type[_Kind], spec: object) -> _Kind: ...
    @overload
    def create(self, kind: str, spec: object) -> Any: ...
    def create(self, kind: type[Strategy] | str, spec: object) -> Any:
        """Make a strategy from a name, a mapping of `name` and options, a class or an instance.

        Args:
            kind: A base class, or its name, such as "perturbation".
            spec: The strategy.
        """
        if not inspect.isclass(kind):
            kind = _base_class(kind)
        what = in_words(kind)
        if isinstance(spec, kind):
            return spec
        if inspect.isclass(spec) and issubclass(spec, kind):
            return self._instantiate(spec, {}, f"{what} {spec.__name__!r}")
        options = dict(spec) if isinstance(spec, Mapping) else {"name": spec}
        name = options.pop("name", None)
        if not isinstance(name, str):
            raise ConfigError(
                f"The {what} must be a name, a table with a 'name' and options, "
                f"or an instance of {kind.__name__}, not {spec!r}."
            )
        classes = self.classes(kind)
        if name not in classes:
            raise unknown_name(what, name, classes)
        return self._instantiate(classes[name], options, f"{what} {name!r}")

    @contextmanager
    def activate(self) -> Iterator[Registry]:
        """Make this the `current_registry` within the block."""
        token = _active.set(self)
        try:
            yield self
        finally:
            _active.reset(token)

    def _instantiate(self, strategy: type[_Kind], given: dict[str, Any], what: str) -> _Kind:
        options = {option.alias: option for option in options_of(strategy)}
        for key in given:
            if key not in options and not takes_any_keyword(strategy):
                raise ConfigError(f"In the {what}: {unknown_name('option', key, options)}")
        for key, option in options.items():
            if option.default is REQUIRED and key not in given and not takes_any_keyword(strategy):
                raise ConfigError(f"In the {what}: the option {key!r} is required.")
        try:
            with self.activate():
                values = {
                    key: self._revived(value, options[key], strategy) if key in options else value
                    for key, value in given.items()
                }
                return strategy(**values)
        except (TypeError, ValueError) as error:
            raise ConfigError(f"In the {what}: {error.args[0] if error.args else error}") from error

    def _revived(self, value: Any, option: Option, owner: type[Strategy]) -> Any:
        """Make a strategy of an option's value where it stands for one and the class will not."""
        words = set(re.findall(r"\w+", option.annotation))
        takes_data = words & {"str", "dict", "Mapping"} or isinstance(option.default, str | Mapping)
        if option.converts or takes_data:
            return value
        if type(value) in (list, tuple):
            return type(value)(self._revived(item, option, owner) for item in value)
        for kind in HOOKS:
            is_declared = kind.__name__ in words or isinstance(option.default, kind)
            if is_declared and isinstance(value, str | Mapping):
                return self.create(kind, value)
        if isinstance(value, Mapping):
            # Nothing declares the kind, so any that has the name will do, the owner's own first.
            for kind in sorted(HOOKS, key=lambda kind: not issubclass(owner, kind)):
                with suppress(ConfigError):
                    return self.create(kind, value)
        return value

    def _install(self, points: list[metadata.EntryPoint]) -> None:
        for point in points:
            try:
                self.register(point.load(), point.name)
            except (Exception, SystemExit) as error:
                self.failures[point.name] = _describe(error)
                note(f"Skipped the installed plugin {point.name!r}. {_describe(error)}")

    def _gives_way(self, kind: type[Strategy], strategy: type[Strategy]) -> bool:
        """Tell a built-in that was added after the first release."""
        name = strategy.name
        return self._builtins[kind].get(name) is strategy and name not in _RESERVED[kind]

    def _redefines(self, strategy: type[Strategy], rival: type[Strategy]) -> bool:
        """Tell a class defined again: by its old name, or by any in a later run of its module."""
        return strategy.__module__ == rival.__module__ and (
            strategy.__qualname__ == rival.__qualname__
            or (rival in self._executions and self._executions[rival] is not _execution(strategy))
        )

    def _hooks_of(self, plugin: object) -> list[str]:
        return [name for name in dir(plugin) if self._manager.parse_hookimpl_opts(plugin, name)]

    def _collect(self, plugin: object, name: str) -> list[tuple[type[Strategy], Any]]:
        """Call one plugin's hooks, alone, so that whatever goes wrong is known to be its fault."""
        hooks = self._hooks_of(plugin)
        if not hooks:
            raise PluginError(
                f"Plugin {name!r} has no hooks. Mark each class with @nsgkit.register, or mark a "
                f"function with @nsgkit.hookimpl and name it one of: {', '.join(HOOKS.values())}."
            )
        try:
            self._manager.register(plugin, name)
            self._manager.check_pending()
            return [
                (kind, strategy)
                for kind, hook in HOOKS.items()
                for strategies in getattr(self._manager.hook, hook)()
                for strategy in ([strategies] if inspect.isclass(strategies) else strategies)
            ]
        except Exception as error:
            misspelt = [hook for hook in hooks if hook not in HOOKS.values()]
            cause = unknown_name("hook", misspelt[0], HOOKS.values()) if misspelt else error
            raise PluginError(f"Plugin {name!r} has a faulty hook. {_describe(cause)}") from error
        finally:
            self._manager.unregister(name=name)


def current_registry() -> Registry:
    """Return the registry in which names are looked up. The default is built on first use."""
    return _active.get() or _default_registry()


def register(plugin: _Plugin) -> _Plugin:
    """Add a strategy class, or a module with hooks, to the current registry. Also a decorator."""
    current_registry().register(plugin)
    return plugin


def default_indices() -> list[str]:
    """Return the indices that are computed when none is named: the first release's, and users'."""
    registry = current_registry()
    classes = registry.classes(Index)
    return [name for name, index in classes.items() if not registry._gives_way(Index, index)]


def builtins(kind: type[_Kind]) -> dict[str, type[_Kind]]:
    """Return nsgkit's own classes by name, whether or not a user's hide them."""
    return cast("dict[str, type[_Kind]]", dict(current_registry()._builtins[kind]))


@cache
def _default_registry() -> Registry:
    return Registry()


def _plugin_offering(strategy: type) -> object:
    for kind, hook in HOOKS.items():
        if issubclass(strategy, kind):
            return SimpleNamespace(**{hook: hookspecs.hookimpl(lambda: [strategy])})
    kinds = ", ".join(kind.__name__ for kind in HOOKS)
    raise PluginError(f"{strategy.__qualname__} is not a subclass of any of: {kinds}.")


def _check_class(strategy: Any, kind: type[Strategy], plugin: str) -> None:
    offer = f"Plugin {plugin!r} offers {getattr(strategy, '__name__', strategy)!r} in {HOOKS[kind]}"
    if not (inspect.isclass(strategy) and issubclass(strategy, kind)):
        raise PluginError(f"{offer}, but it is not a subclass of {kind.__name__}.")
    if inspect.isabstract(strategy):
        missing = ", ".join(sorted(strategy.__abstractmethods__))
        raise PluginError(f"{offer}, but it does not define {missing}.")
    if not (isinstance(getattr(strategy, "name", None), str) and strategy.name):
        raise PluginError(f"{offer}, but it has no name. Give the class a line: name = '...'")


def _base_class(kind: object) -> type[Strategy]:
    """Return the base class that is given as itself or by its name."""
    by_name = {in_words(base).replace(" ", "_"): base for base in HOOKS}
    for name, base in by_name.items():
        if kind in (base, name, base.__name__, in_words(base)):
            return base
    raise unknown_name("kind of strategy", getattr(kind, "__name__", kind), by_name)


def _execution(strategy: type) -> object:
    """Identify the current run of a class's module. In a notebook, every moment is a new one."""
    module = sys.modules.get(strategy.__module__)
    if not hasattr(module, "__file__"):
        return object()
    return getattr(module, "__spec__", None) or module


def _describe(error: BaseException) -> str:
    return str(error) if isinstance(error, NSGKitError) else f"{type(error).__name__}: {error}"
