"""The `plugins` command."""

import inspect
import json
from typing import Any

import attrs

from nsgkit.annealing.config import plain
from nsgkit.cli import inputs
from nsgkit.cli.console import print_table
from nsgkit.strategies import Strategy
from nsgkit.strategies.base import option_fields
from nsgkit.strategies.registry import HOOKS, builtins, current_registry


def plugins(plugin: inputs.Plugins = None, as_json: inputs.Json = False) -> None:
    """List the perturbations, distances, indices and schedules that can be used."""
    inputs.load_plugins(plugin)
    registry = current_registry()
    entries = [
        {
            "kind": kind.__name__.lower(),
            "plugin": registry.provider(strategy),
            **_describe(strategy),
            "hides_builtin": builtins(kind).get(strategy.name, strategy) is not strategy,
        }
        for kind in HOOKS
        for strategy in registry.classes(kind).values()
    ]
    if as_json:
        print(json.dumps({"strategies": entries, "failures": registry.failures}, indent=2))
        return
    rows = [("Kind", "Name", "Plugin", "Description")]
    for entry in entries:
        rows.append((entry["kind"], entry["name"], entry["plugin"], entry["summary"]))
        if entry["options"]:
            rows.append(("", "", "", f"  Options: {', '.join(entry['options'])}"))
        if entry["hides_builtin"]:
            rows.append(("", "", "", "  Used in place of the built-in of this name."))
    print_table(rows)


def _describe(strategy: type[Strategy]) -> dict[str, Any]:
    summary = inspect.cleandoc(strategy.__doc__ or "").partition("\n")[0]
    options = [
        str(field.alias)
        if field.default in (None, attrs.NOTHING) or hasattr(field.default, "factory")
        else f"{field.alias}={json.dumps(plain(field.default))}"
        for field in option_fields(strategy)
    ]
    return {"name": strategy.name, "summary": summary, "options": options}
