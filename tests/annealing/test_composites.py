"""Mixtures of moves and sums of distances."""

import attrs
import networkx as nx
import numpy as np
import pytest

import nsgkit
from nsgkit import NSG, Annealer, ConfigError, PluginError
from nsgkit.annealing.keywords import AnnealerKeywords
from tests import naive
from tests.annealing.plugins import Formula, InPython, Stay, short

KARATE = nsgkit.example_graph("karate")
SMALL = nsgkit.Graph(nx.gnp_random_graph(9, 0.45, seed=4))


def mixture(*moves, **options):
    return {"name": "mixture", "moves": list(moves), **options}


def total(*terms, **options):
    return {"name": "sum", "terms": list(terms), **options}


def anneal(distance="walk", steps=2000, **settings):
    return Annealer(distance=distance, schedule=short(steps), **settings).run(KARATE, seed=1)


@pytest.mark.parametrize(
    "spec",
    [
        mixture("move", "hamming", weights=[0.7, 0.3]),
        mixture("edge", mixture("move", mixture("hamming", "multiscale"), weights=[1, 3])),
    ],
)
def test_a_compiled_mixture_takes_the_steps_of_its_definition(spec):
    compiled = anneal(perturbation=spec)
    defined = anneal(perturbation=InPython(spec))
    assert compiled.compiled
    assert not defined.compiled
    assert compiled.timeline == defined.timeline


def test_a_mixture_counts_what_each_move_did():
    inner = mixture("hamming", "edge", weights=[1, 0])
    result = anneal(steps=10_000, perturbation=mixture("move", inner, weights=[3, 1]), restarts=2)
    move, hamming, edge = result.moves
    assert [row["name"] for row in result.moves] == ["move", "hamming", "edge"]
    assert [row["weight"] for row in result.moves] == [0.75, 0.25, 0]
    assert move["proposed"] + hamming["proposed"] == result.steps == 20_000
    assert move["proposed"] == pytest.approx(15_000, rel=0.02)
    assert edge["proposed"] == 0
    for row in (move, hamming):
        assert 0 < row["improved"] < row["accepted"] < row["proposed"]


def test_a_move_in_python_mixes_with_a_compiled_one():
    mine = InPython("hamming")
    result = anneal(perturbation=mixture("move", mine))
    assert result.moves[1]["proposed"] == mine.calls
    assert result.timeline == anneal(perturbation=mixture("move", "hamming")).timeline


def test_an_adaptive_mixture_leaves_a_useless_move():
    warm = {"name": "linear", "start": 0.1, "end": 0.1, "steps": 5000}
    spec = mixture("move", Stay(), adaptive=True)
    useful, useless = Annealer(perturbation=spec, schedule=warm).run(KARATE, seed=0).moves
    assert useful["weight"] > 0.9
    assert useful["proposed"] > 3 * useless["proposed"] > 0


def test_an_adaptive_mixture_does_not_depend_on_the_threads():
    spec = mixture("move", "hamming", adaptive=True)
    one, two = (anneal(perturbation=spec, restarts=3, threads=count) for count in (1, 2))
    assert one.moves == two.moves
    assert one.timeline == two.timeline


def test_a_bad_move_in_a_mixture_is_the_one_named():
    class Shrinking(nsgkit.Perturbation):
        name = "shrinking"

        def propose(self, nsg, rng):
            return NSG([1, 1])

    with pytest.raises(PluginError, match=r"'shrinking'.*as many vertices"):
        anneal(perturbation=mixture("move", Shrinking()))


def edges_over_ten(nsg):
    return nsg.n_edges / 10


SUMS = {
    "flat": (
        total("walk", "spectral", weights=[2, 0.5]),
        lambda nsg: 2 * naive.walk(SMALL, nsg) + 0.5 * naive.spectral(SMALL, nsg),
    ),
    "nested": (
        total("walk", total("spectral", "degree", weights=[1, 0.1]), weights=[1, 3]),
        lambda nsg: (
            naive.walk(SMALL, nsg) + 3 * naive.spectral(SMALL, nsg) + 0.3 * naive.degree(SMALL, nsg)
        ),
    ),
    "python": (
        total(Formula(edges_over_ten), "spectral"),
        lambda nsg: edges_over_ten(nsg) + naive.spectral(SMALL, nsg),
    ),
    "scaled": (
        total("walk", "spectral", scale="edgeless"),
        lambda nsg: sum(
            term(SMALL, nsg) / term(SMALL, NSG([], 9)) for term in (naive.walk, naive.spectral)
        ),
    ),
}


@pytest.mark.parametrize("exhaustive", [0, 9])
@pytest.mark.parametrize("kind", SUMS)
def test_a_sum_is_minimised_as_it_is_defined(kind, exhaustive):
    spec, definition = SUMS[kind]
    result = nsgkit.fit(SMALL, spec, exhaustive=exhaustive, restarts=2, seed=0)
    assert result.distance == pytest.approx(min(map(definition, naive.all_nsgs(9))))
    assert result.distance == pytest.approx(definition(result.nsg))
    assert result.compiled == (kind != "python")
    shares = [row["weight"] * row["distance"] / row["scale"] for row in result.terms]
    assert sum(shares) == pytest.approx(result.distance)


def test_giving_up_early_does_not_change_the_steps_of_a_sum():
    spec = total("spectral", "walk", "degree", weights=[1, 2, 0.01])
    bound = Annealer(distance=spec).distance.bind(KARATE)
    compiled = anneal(spec, steps=500)
    defined = anneal(Formula(lambda nsg: bound(nsg)), steps=500)
    assert compiled.timeline.energy == pytest.approx(defined.timeline.energy)


def test_a_sum_starts_as_well_as_its_terms():
    graph = nsgkit.example_graph("lesmis")
    spec = total("walk", "spectral", scale="star")
    unmoved = {"schedule": short(1), "polish": False, "restarts": 1, "seed": 0}
    starts = [nsgkit.fit(graph, term, **unmoved).nsg for term in spec["terms"]]
    least = min(nsgkit.compute_distance(graph, nsg, spec) for nsg in starts)
    assert nsgkit.fit(graph, spec, **unmoved).distance <= least * 1.001


def test_a_negative_term_is_refused():
    with pytest.raises(PluginError, match="negative"):
        nsgkit.fit(KARATE, total("walk", Formula(lambda nsg: -1.0)), seed=0)


def test_a_term_that_is_zero_at_the_yardstick_has_no_scale():
    with pytest.raises(ConfigError, match="is 0 at the edgeless graph"):
        nsgkit.fit(KARATE, total("walk", Formula(edges_over_ten), scale="edgeless"))


@pytest.mark.parametrize("name", ["setup.toml", "setup.json"])
def test_a_composed_setup_comes_back_from_its_file(tmp_path, name):
    inner = total({"name": "indices", "indices": ["randic"]}, "spectral")
    annealer = Annealer(
        distance=total("walk", inner, scale="star"),
        perturbation=mixture("move", mixture("hamming", "edge", adaptive=True), weights=[2, 1]),
        schedule={"name": "reheating", "schedule": {"name": "linear", "steps": 200}, "cycles": 3},
        n_edges=(70, 90),
        max_cells=8,
        patience=500,
        target=0.01,
        seed=7,
    )
    annealer.save_config(tmp_path / name)
    assert Annealer.from_config(tmp_path / name).to_config() == annealer.to_config()

    result = annealer.run(KARATE)
    result.brief().save(tmp_path / "result.json")
    loaded = nsgkit.Result.load(tmp_path / "result.json")
    assert (loaded.seed, loaded.moves, loaded.terms) == (7, result.moves, result.terms)
    assert Annealer.from_config(loaded.config).run(KARATE).timeline == result.timeline


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"perturbation": mixture()}, "moves"),
        ({"perturbation": mixture("move", "flip")}, "flip"),
        ({"perturbation": mixture("move", "edge", weights=[1])}, "weights"),
        ({"perturbation": mixture("move", "edge", weights=[0, 0])}, "weights"),
        ({"perturbation": mixture("move", "edge", weights=[2, -1])}, "weight"),
        ({"perturbation": mixture("move", decay=0.5)}, "adaptive"),
        ({"distance": total("walk", weights=[np.nan])}, "weight"),
        ({"distance": total("walk", scale="unit")}, "'edgeless' or 'star'"),
    ],
)
def test_a_bad_composite_is_refused(settings, cause):
    with pytest.raises(ConfigError, match=cause):
        Annealer(**settings)


def test_the_typed_keywords_are_the_settings():
    assert set(AnnealerKeywords.__annotations__) == {"preset", *attrs.fields_dict(Annealer)}
