import ast
import json
import sys
from pathlib import Path
from types import ModuleType, SimpleNamespace

import pytest
from typer.testing import CliRunner

import nsgkit
import nsgkit_builtin
from nsgkit import ConfigError, PluginError
from nsgkit.cli import app
from nsgkit.kernels import lanes
from nsgkit.strategies.registry import builtins

FIRST_INDICES = ["entropy", "randic", "wiener", "szeged", "co_pi", "estrada", "energy"]
FIRST_INDICES += ["resolvent_energy", "log_estrada"]
SOURCE = """
import nsgkit

class {title}(nsgkit.Index):
    name = "{name}"
    def of_graph(self, graph):
        return {value}

@nsgkit.hookimpl
def nsgkit_indices():
    return [{title}]
"""


class Order(nsgkit.Index):
    name = "order"

    def of_graph(self, graph):
        return graph.n_vertices


class Wiener(Order):
    name = "wiener"


class Unfinished(nsgkit.Index):
    name = "unfinished"


class Nameless(nsgkit.Index):
    of_graph = Order.of_graph


def plugin(**hooks):
    return SimpleNamespace(**{name: nsgkit.hookimpl(hook) for name, hook in hooks.items()})


def test_a_class_or_a_plugin_can_be_registered(registry):
    assert nsgkit.register(Order) is Order
    registry.register(plugin(nsgkit_indices=lambda: [Order]))
    assert nsgkit.compute_indices(nsgkit.NSG([2, 1]), ["order"]) == {"order": 3}
    assert "order" not in nsgkit.Registry().classes(nsgkit.Index)


def test_a_class_defined_again_replaces_itself(registry):
    for value in (1, 2):

        @nsgkit.register
        class Constant(nsgkit.Index):
            name = "constant"

            def of_graph(self, graph, value=value):
                return value

    assert nsgkit.compute_indices(nsgkit.NSG([1, 1]), ["constant"]) == {"constant": 2}


def value_of(name):
    return nsgkit.compute_indices(nsgkit.NSG([1, 1]), [name])[name]


def test_a_class_renamed_in_a_notebook_or_a_file_replaces_itself(registry, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "notebook", notebook := ModuleType("notebook"))
    for value, title in enumerate(["Old", "New"]):
        exec(SOURCE.format(title=title, name="typed", value=value), vars(notebook))
        nsgkit.register(getattr(notebook, title))
        (tmp_path / "mine.py").write_text(SOURCE.format(title=title, name="filed", value=value))
        registry.load_file(tmp_path / "mine.py")
        assert value_of("typed") == value_of("filed") == value


def test_two_classes_of_one_file_may_not_share_a_name(registry):
    registry.register(Order)
    with pytest.raises(PluginError, match="Choose another name"):
        registry.register(type("Other", (Order,), {"__module__": __name__}))


def test_later_built_ins_stay_out_of_the_default_set_and_give_way(registry):
    later = [name for name in registry.classes(nsgkit.Index) if name not in FIRST_INDICES]
    assert list(nsgkit.compute_indices(nsgkit.NSG([1, 1]))) == FIRST_INDICES
    mine = ["zagreb", *later[::-1]]
    for name in mine:
        registry.register(type("Mine", (Order,), {"name": name}))
    assert list(nsgkit.compute_indices(nsgkit.NSG([1, 1]))) == FIRST_INDICES + mine
    assert {value_of(name) for name in mine} == {2}
    assert not issubclass(builtins(nsgkit.Index)["nodf"], Order)


def test_nestedness_keeps_its_own_edits_when_a_user_has_the_name(registry):
    @nsgkit.register
    class Mine(nsgkit.Distance):
        name = "edits"

        def bind(self, graph):
            return lambda nsg: 0.25

    graph = nsgkit.example_graph("g12")
    assert nsgkit.fit(graph, "edits").distance == 0.25
    assert nsgkit.nestedness(graph, samples=0).edits == 6


def test_the_list_of_plugins_shows_which_hides_a_built_in(tmp_path):
    (tmp_path / "mine.py").write_text(SOURCE.format(title="Mine", name="nodf", value=1))
    command = ["plugins", "--plugin", str(tmp_path / "mine.py")]
    listed = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)["strategies"]
    assert [entry["name"] for entry in listed if entry["hides_builtin"]] == ["nodf"]
    assert "in place of the built-in" in CliRunner().invoke(app, command).stdout


@pytest.mark.parametrize(
    ("hooks", "cause"),
    [
        ({"nsgkit_indexes": lambda: [Order]}, "Did you mean 'nsgkit_indices'"),
        ({"nsgkit_indices": lambda: [Order, Wiener]}, "'wiener', and so does plugin 'builtin"),
        ({"nsgkit_distances": lambda: [Order]}, "not a subclass of Distance"),
        ({"nsgkit_indices": lambda: [Order()]}, "not a subclass of Index"),
        ({"nsgkit_indices": lambda: [Unfinished]}, "does not define of_graph"),
        ({"nsgkit_indices": lambda: [Nameless]}, "has no name"),
        ({"nsgkit_indices": lambda graph: []}, "graph"),
        ({"nsgkit_indices": lambda: 1 / 0}, "ZeroDivisionError"),
        ({}, "has no hooks"),
    ],
)
def test_a_faulty_plugin_is_named_and_adds_nothing(registry, hooks, cause):
    with pytest.raises(PluginError, match=f"(?s)Plugin 'mine'.*{cause}"):
        registry.register(plugin(**hooks), "mine")
    assert "order" not in registry.classes(nsgkit.Index)
    registry.register(plugin(nsgkit_indices=lambda: [Order]), "mine")


def test_a_broken_installed_plugin_spares_the_others(tmp_path, monkeypatch, caplog):
    info = tmp_path / "broken-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: broken\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[nsgkit]\nabroken = broken_plugin\n")
    (tmp_path / "broken_plugin.py").write_text("raise RuntimeError('no licence')")
    monkeypatch.syspath_prepend(tmp_path)
    registry = nsgkit.Registry()
    place = f"{tmp_path / 'broken_plugin.py'}, line 1"
    assert registry.failures == {"abroken": f"RuntimeError: no licence ({place})"}
    assert "'abroken'" in caplog.text
    assert "walk" in registry.classes(nsgkit.Distance)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("geometrik", "Did you mean 'geometric'.*auto, geometric"),
        ("AUTO", "Did you mean 'auto'"),
        ({"name": "geometric", "stpes": 5}, "Did you mean 'steps'.*end, seconds, start, steps"),
        ({"name": "geometric", "steps": 0.5}, "steps must be a whole number"),
        ({"name": "geometric", "start": "hot"}, "start must be a number"),
        ({"name": "geometric", "start": float("nan")}, "start must be a number"),
        ({"name": "geometric", "start": 1, "end": 2}, "above the start"),
        ({"steps": 5}, "must be a name"),
        (Order(), "instance of Schedule"),
    ],
)
def test_wrong_names_and_options(registry, spec, cause):
    with pytest.raises(ConfigError, match=cause):
        registry.create(nsgkit.Schedule, spec)


def test_a_kind_may_be_given_by_its_name(registry):
    assert registry.create("perturbation", "move").name == "move"
    assert registry.classes("index") == registry.classes(nsgkit.Index)
    with pytest.raises(ConfigError, match="Did you mean 'perturbation'"):
        registry.create("perturbations", "move")


def test_a_file_may_use_the_decorator_and_adds_nothing_if_it_fails(tmp_path):
    source = SOURCE.format(title="Mine", name="mine", value=1).partition("@nsgkit.hookimpl")[0]
    source = source.replace("class", "@nsgkit.register\nclass")
    file = tmp_path / "mine.py"
    registry = nsgkit.Registry()
    file.write_text(source + "1 / 0")
    with pytest.raises(PluginError, match=r"ZeroDivisionError.*mine.py, line 10"):
        registry.load_file(file)
    assert "mine" not in registry.classes(nsgkit.Index)
    file.write_text(source)
    registry.load_file(file)
    assert registry.provider(registry.classes(nsgkit.Index)["mine"]) == str(file)
    assert "mine" not in nsgkit.current_registry().classes(nsgkit.Index)


def imports_in(package):
    for file in Path(package.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((node.module, alias.name) for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from ((alias.name, None) for alias in node.names)
            elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "nsgkit":
                yield "nsgkit", node.attr


def test_the_framework_imports_no_strategy():
    assert not [module for module, _ in imports_in(nsgkit) if module.startswith("nsgkit_builtin")]


def test_built_ins_use_only_public_names():
    modules = {"cells", "eigen", "kernels", "options", "runtime"}
    public = {f"nsgkit.{name}": getattr(nsgkit, name).__all__ for name in modules}
    public["nsgkit"] = [*nsgkit.__all__, *modules, None]
    public["nsgkit.kernels.lanes"] = lanes.__all__
    used = {pair for pair in imports_in(nsgkit_builtin) if pair[0].split(".")[0] == "nsgkit"}
    assert {(module, name) for module, name in used if name not in public.get(module, ())} == set()
