import dataclasses
import json
import math
import pickle
import tomllib

import attrs
import pytest
import tomli_w

import nsgkit
from nsgkit import ConfigError, options
from nsgkit.strategies.arguments import plain
from nsgkit.strategies.recording import recording_notes
from nsgkit.strategies.registry import builtins


class Base(nsgkit.Index):
    name = "mine"

    def of_graph(self, graph):
        return 0


class ByHand(Base):
    def __init__(self, rate=2.0, *, function=math.sqrt):
        self.half_life = 1 / rate


class Forwarding(ByHand):
    def __init__(self, label="", **others):
        super().__init__(**others)


class Inverting(Base):
    def __init__(self, rate=2.0):
        self.rate = 1 / rate


@dataclasses.dataclass(frozen=True)
class Data(Base):
    rate: float = 2.0


@dataclasses.dataclass
class Adjusted(Base):
    rate: float = 2.0

    def __post_init__(self):
        self.rate *= 2


@attrs.frozen
class Total(Base):
    name = "total"
    first: nsgkit.Index = options.strategy(nsgkit.Index, "wiener")
    rest: tuple = options.strategies(nsgkit.Index, ["randic"])


@attrs.frozen
class Undeclared(Base):
    inner: object = None


@dataclasses.dataclass
class Annotated(Base):
    inner: nsgkit.Index


class Unannotated(Base):
    def __init__(self, inner):
        self.inner = inner


def reloaded(registry, strategy):
    config = plain(strategy)
    assert json.loads(json.dumps(config)) == config
    return registry.create(nsgkit.Index, tomllib.loads(tomli_w.dumps(config)))


@pytest.mark.parametrize("kind", [ByHand, Forwarding, Inverting, Data, Adjusted])
def test_options_are_recorded_however_they_are_kept(registry, kind):
    registry.register(kind)
    strategy = kind(rate=4)
    assert strategy.to_config()["rate"] == 4
    assert pickle.loads(pickle.dumps(strategy)).to_config() == strategy.to_config()
    assert reloaded(registry, strategy).to_config() == strategy.to_config()
    assert kind().to_config()["rate"] == 2
    assert recording_notes(strategy, kind()) == []
    with pytest.raises(ConfigError, match="Did you mean 'rate'"):
        registry.create("index", {"name": "mine", "rat": 1})


def test_a_class_without_options_takes_no_arguments():
    assert ByHand(4).to_config() == {"name": "mine", "rate": 4}
    with pytest.raises(TypeError, match="takes no arguments"):
        Base(4)


def changed(strategy, **attributes):
    vars(strategy).update(attributes)
    return strategy


@pytest.mark.parametrize(
    ("strategy", "option"),
    [
        (ByHand(function=abs), "function"),
        (Undeclared(abs), "inner"),
        (Data(None), "rate"),
        (changed(Inverting(), rate=9), "rate"),
        (changed(type("Constant", (Base,), {"rate": 1})(), rate=9), "rate"),
        (Total(rest=[ByHand(function=abs)]), "function"),
    ],
)
def test_a_note_names_what_cannot_be_recorded(strategy, option):
    (note,) = recording_notes(strategy)
    assert f"'mine' has settings that a configuration cannot record: {option}." in note


def test_a_note_says_when_a_subclass_would_be_rerun_as_its_parent():
    (note,) = recording_notes(type("Lazy", (builtins(nsgkit.Perturbation)["move"],), {})())
    assert "'move' is a Lazy, but in a configuration that name means Move" in note


def test_strategies_nest_in_every_form_and_round_trip(registry):
    registry.register(Total)
    wiener = builtins(nsgkit.Index)["wiener"]
    inner = {"name": "total", "first": {"name": "general_randic", "alpha": 2}}
    total = Total(first=inner, rest=["wiener", wiener, wiener(), {"name": "wiener"}])
    assert total.first.first.alpha == 2
    assert [type(each) for each in total.rest] == [wiener] * 4
    assert plain(reloaded(registry, total)) == plain(total)
    assert recording_notes(total) == []


@pytest.mark.parametrize("kind", [Undeclared, Annotated, Unannotated])
def test_an_ordinary_field_that_holds_a_strategy_reloads_as_one(registry, kind):
    registry.register(kind)
    inner = registry.create("index", {"name": "general_randic", "alpha": 2})
    assert reloaded(registry, kind(inner)).inner == inner
    assert reloaded(registry, kind([inner])).inner == [inner]


def test_a_table_that_is_no_strategy_stays_a_table(registry):
    registry.register(Undeclared)
    assert reloaded(registry, Undeclared({"name": "Ada"})).inner == {"name": "Ada"}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"first": "wienr"}, "In the index 'total': Unknown index 'wienr'"),
        ({"rest": []}, "rest must not be empty"),
        ({"rest": [3]}, "must be a name"),
    ],
)
def test_a_wrong_part_is_named(registry, given, cause):
    registry.register(Total)
    with pytest.raises(ConfigError, match=cause):
        registry.create("index", {"name": "total", **given})


@pytest.mark.parametrize(
    ("field", "good", "bad"),
    [
        (options.number(-0.5), [-9, 0, 2], [math.nan, "1"]),
        (options.number(0.0), [0, 2], [-1]),
        (options.number(1.0), [2], [0, -1]),
        (options.number(1.0, least=0, most=1), [0, 1], [-1, 2]),
        (options.integer(0), [0, 2], [-1]),
        (options.integer(-1), [-9, 2], [0.5]),
    ],
)
def test_a_field_accepts_its_own_default(field, good, bad):
    kind = attrs.make_class("Holder", {"value": field})
    assert kind().value == attrs.fields(kind).value.default
    assert [kind(value).value for value in good] == good
    for value in bad:
        with pytest.raises(ConfigError, match="value must be"):
            kind(value)
