"""What one plugin offers: running its file, calling its hooks and checking its classes."""

import hashlib
import inspect
import sys
from importlib import util
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

import pluggy

from nsgkit.strategies import Strategy, hookspecs
from nsgkit.strategies.blame import place_of, place_of_error
from nsgkit.strategies.index import NetworkxIndex
from nsgkit.strategies.kinds import HOOKS
from nsgkit.support.errors import NSGKitError, PluginError, unknown_name

Offer = tuple[type[Strategy], type[Strategy]]  # A kind, and a class of that kind.


def run_file(file: Path) -> ModuleType:
    """Import a Python file, under a name that its path decides, so that a rerun replaces it."""
    if not file.is_file():
        raise PluginError(f"There is no plugin file {file}.")
    digest = hashlib.sha256(bytes(file.resolve())).hexdigest()[:12]
    loader = SourceFileLoader(f"nsgkit_plugin_{digest}", str(file.resolve()))
    spec = util.spec_from_loader(loader.name, loader)
    assert spec is not None
    module = util.module_from_spec(spec)
    sys.modules[loader.name] = module
    try:
        # Python's own bytecode cache misses an edit that keeps the size, within a second.
        exec(loader.source_to_code(file.read_bytes(), loader.path), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[loader.name]
        cause = describe(error, loader.name)
        raise PluginError(f"Plugin {file} failed to import. {cause}") from error
    return module


def name_of_plugin(plugin: object) -> str:
    """Return what messages call a plugin that is given no name."""
    if _is_lone_strategy(plugin):
        kind = plugin if inspect.isclass(plugin) else type(plugin)
        return f"{kind.__module__}.{kind.__qualname__}"
    return str(getattr(plugin, "__name__", type(plugin).__qualname__))


def hooks_of(plugin: object) -> list[str]:
    """Return the names of a plugin's members that are marked as hooks."""
    manager = _manager()
    return [name for name in dir(plugin) if manager.parse_hookimpl_opts(plugin, name)]


def offers_of(plugin: object, name: str) -> list[Offer]:
    """Return the classes that a strategy class, or a module or an object with hooks, offers."""
    offered = [_offer_itself(plugin)] if _is_lone_strategy(plugin) else _call_hooks(plugin, name)
    return [(kind, _checked(strategy, kind, name)) for kind, strategy in offered]


def describe(error: BaseException, module: str = "") -> str:
    """Word an error, with the last line that ran in the plugin's module, if that is known."""
    cause = str(error) if isinstance(error, NSGKitError) else f"{type(error).__name__}: {error}"
    place = place_of_error(error, module) if module else ""
    return f"{cause} ({place})" if place else cause


def _manager() -> pluggy.PluginManager:
    manager = pluggy.PluginManager("nsgkit")
    manager.add_hookspecs(hookspecs)
    return manager


def _is_lone_strategy(plugin: object) -> bool:
    return (inspect.isclass(plugin) or isinstance(plugin, Strategy)) and not hooks_of(plugin)


def _offer_itself(strategy: Any) -> tuple[type[Strategy], Any]:
    own = strategy if inspect.isclass(strategy) else type(strategy)
    for kind in HOOKS:
        if issubclass(own, kind):
            return kind, strategy
    kinds = ", ".join(kind.__name__ for kind in HOOKS)
    raise PluginError(f"{own.__qualname__} is not a subclass of any of: {kinds}.")


def _call_hooks(plugin: object, name: str) -> list[tuple[type[Strategy], Any]]:
    """Call one plugin's hooks, alone, so that whatever goes wrong is known to be its fault."""
    hooks = hooks_of(plugin)
    if not hooks:
        raise PluginError(
            f"Plugin {name!r} has no hooks. Mark each class with @nsgkit.register, or mark a "
            f"function with @nsgkit.hookimpl and name it one of: {', '.join(HOOKS.values())}."
        )
    manager = _manager()
    offered = []
    try:
        manager.register(plugin, name)
        manager.check_pending()
        for kind, hook in HOOKS.items():
            for returned in getattr(manager.hook, hook)():
                is_single = inspect.isclass(returned) or isinstance(returned, Strategy)
                offered += [(kind, each) for each in ([returned] if is_single else returned)]
    except Exception as error:
        misspelt = [hook for hook in hooks if hook not in HOOKS.values()]
        cause = unknown_name("hook", misspelt[0], HOOKS.values()) if misspelt else error
        module = getattr(getattr(plugin, hooks[0]), "__module__", "")
        raise PluginError(
            f"Plugin {name!r} has a faulty hook. {describe(cause, module)}"
        ) from error
    return offered


def _checked(strategy: Any, kind: type[Strategy], plugin: str) -> type[Strategy]:
    """Return the class to register for something that a plugin offers."""
    offer = f"Plugin {plugin!r} offers {getattr(strategy, '__name__', strategy)!r} in {HOOKS[kind]}"
    if isinstance(strategy, NetworkxIndex):  # It is the one instance of a class of its own.
        strategy = type(strategy)
    if not (inspect.isclass(strategy) and issubclass(strategy, kind)):
        raise PluginError(f"{offer}, but it is not a subclass of {kind.__name__}.")
    if inspect.isabstract(strategy):
        missing = ", ".join(sorted(strategy.__abstractmethods__))
        raise PluginError(f"{offer}, but it does not define {missing} ({place_of(strategy)}).")
    if not (isinstance(getattr(strategy, "name", None), str) and strategy.name):
        raise PluginError(
            f"{offer}, but it has no name ({place_of(strategy)}). "
            "Give the class a line: name = '...'"
        )
    return strategy
