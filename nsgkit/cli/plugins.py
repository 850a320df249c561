"""The `plugins` command, and how a command ends when a plugin has failed."""

import inspect
import json
from collections.abc import Iterable
from typing import Any

from nsgkit.cli import inputs
from nsgkit.cli.console import print_table
from nsgkit.graphs.graph import Graph
from nsgkit.runtime import note
from nsgkit.strategies import Distance, Strategy
from nsgkit.strategies.arguments import Option, is_data, options_of, plain
from nsgkit.strategies.kinds import HOOKS, key_of
from nsgkit.strategies.powers import power_notes, powers_of
from nsgkit.strategies.registry import builtins, current_registry
from nsgkit.support.errors import PluginError


def plugins(plugin: inputs.Plugins = None, as_json: inputs.Json = False) -> None:
    """List the strategies that can be used, with their options and their powers."""
    inputs.load_plugins(plugin)
    registry = current_registry()
    entries = [
        _entry(kind, strategy) for kind in HOOKS for strategy in registry.classes(kind).values()
    ]
    if as_json:
        print(json.dumps({"strategies": entries, "failures": registry.failures}, indent=2))
        return
    rows = [("Kind", "Name", "Plugin", "Description")]
    for entry in entries:
        rows.append((entry["kind"], entry["name"], entry["plugin"], entry["summary"]))
        rows.extend(("", "", "", f"  {detail}") for detail in _details(entry))
    print_table(rows)


def require_working(failed: Iterable[str]) -> None:
    """End a command with an error if any of the indices that it was asked for by name failed.

    Call it last, so that the other results stand. Each failure has had its own note by then.
    """
    names = ", ".join(dict.fromkeys(failed))
    if names:
        raise PluginError(f"Not every index that was asked for could be computed: {names}.")


def _summary(strategy: type[Strategy]) -> str:
    docstring = inspect.cleandoc(strategy.__doc__ or "")
    if docstring.startswith(f"{strategy.__name__}("):  # A dataclass makes one up from its fields.
        return ""
    return docstring.partition("\n")[0]


def _entry(kind: type[Strategy], strategy: type[Strategy]) -> dict[str, Any]:
    return {
        "kind": key_of(kind),
        "plugin": current_registry().provider(strategy),
        "name": strategy.name,
        "summary": _summary(strategy),
        "options": [_with_default(option) for option in options_of(strategy)],
        "powers": _powers(strategy),
        "hides_builtin": builtins(kind).get(strategy.name, strategy) is not strategy,
    }


def _details(entry: dict[str, Any]) -> list[str]:
    details = []
    if entry["options"]:
        details.append(f"Options: {', '.join(entry['options'])}")
    if entry["powers"]:
        details.append(f"Powers: {', '.join(entry['powers'])}")
    if entry["hides_builtin"]:
        details.append("Used in place of the built-in of this name.")
    return details


def _with_default(option: Option) -> str:
    if option.default is None or not is_data(option.default):
        return option.alias
    return f"{option.alias}={json.dumps(plain(option.default))}"


def _powers(kind: type[Strategy]) -> list[str] | None:
    """Return the powers under the default options, and note near misses. None if it needs more.

    A distance's powers are those of what it binds, so it is bound to a path of four vertices.
    """
    try:
        strategy = kind()
        bound: object = None
        if isinstance(strategy, Distance):
            bound = strategy.bind(Graph.from_edges([(0, 1), (1, 2), (2, 3)], 4))
    except Exception:
        return None
    for message in power_notes(strategy, bound):
        note(message)
    return powers_of(strategy) if bound is strategy else [*powers_of(strategy), *powers_of(bound)]
