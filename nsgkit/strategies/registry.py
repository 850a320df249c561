"""Finding strategies by name."""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar, cast, overload

from nsgkit.runtime import note
from nsgkit.strategies import Distance, Index, Perturbation, Schedule, Strategy
from nsgkit.strategies.arguments import REQUIRED, Option, options_of, takes_any_keyword
from nsgkit.strategies.base import in_words
from nsgkit.strategies.kinds import HOOKS, base_class
from nsgkit.strategies.offers import describe, hooks_of, name_of_plugin, offers_of, run_file
from nsgkit.support.errors import ConfigError, NSGKitError, PluginError, unknown_name
from nsgkit.support.files import PathLike

_Kind = TypeVar("_Kind", bound=Strategy)
_Plugin = TypeVar("_Plugin")

# The built-ins of the first release. This never grows: a user may already have taken the name of
# any later one, and may rely on the default set of indices.
_RESERVED: dict[type[Strategy], set[str]] = {
    Perturbation: {"hamming", "edge", "move", "multiscale"},
    Distance: {"walk", "spectral", "degree", "indices"},
    Index: {"entropy", "randic", "wiener", "szeged", "co_pi"}
    | {"estrada", "energy", "resolvent_energy", "log_estrada"},
    Schedule: {"geometric", "auto"},
}

_active: ContextVar[Registry | None] = ContextVar("registry", default=None)


class Registry:
    """The strategies that can be used by name. A new one holds those of the installed plugins.

    Attributes:
        failures: For each installed plugin that could not be loaded, the reason.

    Examples:
        >>> class Order(nsgkit.Index):
        ...     name = "order"
        ...
        ...     def of_graph(self, graph):
        ...         return graph.n_vertices
        >>> with nsgkit.Registry().activate() as registry:
        ...     registry.register(Order)
        ...     nsgkit.compute_indices(nsgkit.NSG([3, 1]), "order")
        {'order': 4}
        >>> "order" in nsgkit.current_registry().classes("index")
        False
    """

    def __init__(self) -> None:
        self.failures: dict[str, str] = {}
        self._classes: dict[type[Strategy], dict[str, type[Strategy]]] = {k: {} for k in HOOKS}
        self._providers: dict[type[Strategy], str] = {}
        self._executions: dict[type[Strategy], object] = {}
        # `register` replaces `_classes` and never alters it, so to keep it is to keep a snapshot.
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
        name = name or name_of_plugin(plugin)
        offered = offers_of(plugin, name)
        classes = {kind: dict(named) for kind, named in self._classes.items()}
        for kind, strategy in offered:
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
        before = self._classes
        try:
            with self.activate():
                module = run_file(file)
            has_registered = self._classes is not before
            if hooks_of(module) or not has_registered:
                self.register(module, str(file))
        except PluginError:
            self._classes = before
            raise
        for strategy in self._providers:
            if strategy.__module__ == module.__name__:
                self._providers[strategy] = str(file)

    @overload
    def classes(self, kind: type[_Kind]) -> dict[str, type[_Kind]]: ...
    @overload
    def classes(self, kind: str) -> dict[str, type[Any]]: ...
    def classes(self, kind: type[Strategy] | str) -> dict[str, type[Any]]:
        """Return the classes of one kind by name, in the order of their registration."""
        return dict(self._classes[base_class(kind)])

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
            kind = base_class(kind)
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
        if not takes_any_keyword(strategy):
            _check_keys(given, options, what)
        try:
            with self.activate():
                values = {
                    key: self._revived(value, options[key], strategy) if key in options else value
                    for key, value in given.items()
                }
                return strategy(**values)
        except (TypeError, ValueError) as error:
            raise ConfigError(f"In the {what}: {error.args[0] if error.args else error}") from error
        except NSGKitError:
            raise
        except Exception as error:
            cause = describe(error, strategy.__module__)
            raise PluginError(f"The {what} could not be made. {cause}") from error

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
                cause = describe(error, point.module)
                self.failures[point.name] = cause
                note(f"Skipped the installed plugin {point.name!r}. {cause}")

    def _gives_way(self, kind: type[Strategy], strategy: type[Strategy]) -> bool:
        """Tell a built-in that was added after the first release."""
        name = strategy.name
        return self._builtins[kind].get(name) is strategy and name not in _RESERVED.get(kind, ())

    def _redefines(self, strategy: type[Strategy], rival: type[Strategy]) -> bool:
        """Tell a class defined again: by its old name, or by any in a later run of its module."""
        if strategy.__module__ != rival.__module__:
            return False
        if strategy.__qualname__ == rival.__qualname__:
            return True
        return rival in self._executions and self._executions[rival] is not _execution(strategy)


def current_registry() -> Registry:
    """Return the registry in which names are looked up. The default is built on first use.

    Examples:
        >>> list(nsgkit.current_registry().classes(nsgkit.NullModel))[:2]
        ['degrees', 'density']
    """
    return _active.get() or _default_registry()


def register(plugin: _Plugin) -> _Plugin:
    """Add a strategy class, or a module with hooks, to the current registry. Also a decorator.

    Examples:
        >>> with nsgkit.Registry().activate():  # So that the name lasts only this long.
        ...     @nsgkit.register
        ...     class Size(nsgkit.Index):
        ...         name = "size"
        ...
        ...         def of_graph(self, graph):
        ...             return graph.n_edges
        ...
        ...     nsgkit.compute_indices(nsgkit.NSG([3, 1]), "size")
        {'size': 3}
    """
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


def _check_keys(given: dict[str, Any], options: dict[str, Option], what: str) -> None:
    for key in given:
        if key not in options:
            raise ConfigError(f"In the {what}: {unknown_name('option', key, options)}")
    for key, option in options.items():
        if option.default is REQUIRED and key not in given:
            raise ConfigError(f"In the {what}: the option {key!r} is required.")


def _execution(strategy: type) -> object:
    """Identify the current run of a class's module. In a notebook, every moment is a new one."""
    module = sys.modules.get(strategy.__module__)
    if not hasattr(module, "__file__"):
        return object()
    return getattr(module, "__spec__", None) or module
