import json

import pytest
from typer.testing import CliRunner

import nsgkit
from nsgkit import NSG, power
from nsgkit.cli import app
from nsgkit.strategies.kinds import HOOKS
from nsgkit.strategies.powers import POWERS, near_misses, power_notes, powers_of
from nsgkit.strategies.registry import builtins

PATH = nsgkit.Graph.from_edges([(0, 1), (1, 2), (2, 3)], 4)


def subclass(base, **members):
    return type("Mine", (base,), {"name": "mine", **members})


def bound_with(**members):
    return subclass(nsgkit.BoundDistance, __call__=lambda self, nsg: 1.0, **members)()


def distance():
    return subclass(nsgkit.Distance, bind=lambda self, graph: bound_with())()


def test_the_table_holds_every_optional_member():
    for base in {entry.base for entry in POWERS}:
        public = {name for name in vars(base) if not name.startswith("_")}
        optional = public - base.__abstractmethods__ - {"from_networkx", "bind"}
        assert {entry.name for entry in POWERS if entry.base is base} == optional


def test_a_default_is_no_power():
    plain = subclass(nsgkit.Index, of_graph=lambda self, graph: graph.n_edges)()
    assert powers_of(plain) == []
    assert power(plain, "of_nsg") is None
    assert power(plain, "of_nsg", or_default=True)(NSG([3, 1])) == 3
    assert power(plain, "optimum") is None
    with pytest.raises(nsgkit.ConfigError, match="Did you mean 'optimum'"):
        power(plain, "optimun")


def test_a_plain_function_has_the_defaults_of_a_bound_distance():
    assert power(len, "kernel") is None
    assert list(power(len, "starts", or_default=True)(None, True)) == []


def test_overriding_propose_drops_the_inherited_kernel():
    move = builtins(nsgkit.Perturbation)["move"]
    assert power(subclass(move)(), "kernel")
    assert power(subclass(move, propose=lambda self, nsg, rng: nsg)(), "kernel") is None
    assert power(subclass(move, propose=move.propose, kernel=move.kernel)(), "kernel")


def test_overriding_a_distance_drops_the_claims_and_keeps_the_hints():
    degree = builtins(nsgkit.Distance)["degree"]().bind(PATH)
    assert {"kernel", "suggest", "optimum"} <= set(powers_of(degree))
    changed = subclass(type(degree), __call__=lambda self, nsg: 1.0, __init__=lambda self: None)
    assert powers_of(changed()) == ["suggest"]


def test_overriding_suggest_drops_the_inherited_starts():
    base = type(bound_with(starts=lambda self, rng, connected: iter([NSG([3, 1])])))
    own = subclass(base, suggest=lambda self, rng, connected: NSG([2, 2]))()
    assert list(power(own, "starts", or_default=True)(None, True)) == [NSG([2, 2])]


@pytest.mark.parametrize("name", ["wiener", "estrada", "spectral_radius", "sombor"])
def test_overriding_of_graph_drops_every_restatement(name):
    index = subclass(builtins(nsgkit.Index)[name], of_graph=lambda self, graph: 7)()
    assert set(powers_of(index)) <= {"cost", "why_undefined", "nested_when"}
    assert nsgkit.compute_indices(NSG([3, 2]), [index]) == {"mine": 7}
    assert nsgkit.estimate_indices(PATH, [index]) == {"mine": (7, 7, 7)}


def test_supplying_an_abstract_method_keeps_a_base_class_s_power():
    template = subclass(nsgkit.Index, estimate=lambda self, graph, rng, accuracy: None)
    first = subclass(template, of_graph=lambda self, graph: 1)
    second = subclass(first, of_graph=lambda self, graph: 2)
    assert powers_of(first()) == ["estimate"]
    assert powers_of(second()) == []


@pytest.mark.parametrize(
    ("members", "advice", "is_certain"),
    [
        ({"lower_bounds": lambda self, best, connected, proof: ()}, "connected, prove)", True),
        ({"lower_bound": lambda self, best, connected, prove: ()}, "mean lower_bounds?", True),
        ({"optimal": lambda self, connected: None}, "mean optimum?", False),
        ({"kernal": lambda self: None}, "mean kernel?", False),
        ({"chains": lambda self: 1}, "chains(self, rngs", False),
    ],
)
def test_a_near_miss_is_reported_and_not_used(members, advice, is_certain):
    bound = bound_with(**members)
    (miss,) = near_misses(distance(), bound)
    assert powers_of(bound) == []
    assert miss.message.startswith("The distance 'mine' defines")
    assert advice in miss.message
    assert f"{__file__}, line" in miss.message
    assert miss.is_certain == is_certain


def test_data_and_helpers_under_other_meanings_pass_in_silence():
    bound = bound_with(starts=[1], optimum=0.5, lower_bounds=None, start=lambda self: 0)
    assert powers_of(bound) == power_notes(distance(), bound) == []


def test_no_built_in_has_a_near_miss():
    for kind in HOOKS:
        for own in builtins(kind).values():
            strategy = own()
            bound = strategy.bind(PATH) if kind is nsgkit.Distance else None
            assert near_misses(strategy, bound) == []


def test_the_list_of_plugins_shows_the_powers():
    listed = json.loads(CliRunner().invoke(app, ["plugins", "--json"]).stdout)["strategies"]
    powers = {entry["name"]: entry["powers"] for entry in listed}
    assert "lower_bounds" in powers["edits"]
    assert "kernel" in powers["move"]


@pytest.mark.parametrize("docstring", ["", "Counts the edges."])
def test_the_list_of_plugins_shows_only_a_docstring_that_was_written(tmp_path, docstring):
    source = f"""
import dataclasses, nsgkit

@nsgkit.register
@dataclasses.dataclass
class Size(nsgkit.Index):
    {docstring!r}
    name = "size"
    def of_graph(self, graph):
        return graph.n_edges
"""
    (tmp_path / "size.py").write_text(source)
    printed = CliRunner().invoke(app, ["plugins", "--json", "--plugin", str(tmp_path / "size.py")])
    summaries = {each["name"]: each["summary"] for each in json.loads(printed.stdout)["strategies"]}
    assert summaries["size"] == docstring
