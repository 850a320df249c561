"""The edits against those of a null model's samples."""

import networkx as nx

import nsgkit
from tests.annealing.plugins import notes_of
from tests.modular.oracles import KARATE, planted, quick

BRIEF = {"effort": 0.004, "restarts": 1}


def test_without_samples_there_is_no_claim():
    found = quick(KARATE)
    assert found.null_test is None
    assert "no evidence of structure" in str(found)


def test_planted_modules_beat_chance():
    found = quick(planted(0, (20, 20, 20), 0.01)[0], samples=39, **BRIEF)
    assert found.null_test.p == 1 / 40
    assert "  significantly closer" in str(found)


def test_random_networks_seldom_beat_chance():
    graphs = (nx.gnm_random_graph(60, 120, seed=seed) for seed in range(5))
    texts = [str(quick(graph, samples=24, **BRIEF)) for graph in graphs]
    assert sum(1 for text in texts if "not significantly closer" in text) >= 4


def test_each_sample_gets_the_networks_own_search():
    class Itself(nsgkit.NullModel):
        name = "itself"

        def sample(self, graph, rng):
            return graph

    graph = nx.gnm_random_graph(300, 900, seed=0)
    found = quick(graph, samples=3, null=Itself(), removal_cost=2, **BRIEF)
    alone = [quick(graph, removal_cost=2, seed=seed, **BRIEF).cost for seed in range(4)]
    assert [found.null_test.value, *found.null_test.samples] == alone
    assert len(set(alone)) > 1


def test_a_start_gives_the_network_no_advantage():
    graph = nx.gnm_random_graph(300, 900, seed=0)
    plain = quick(graph, **BRIEF)
    found = quick(graph, start=quick(graph, effort=0.1), samples=1, **BRIEF)
    assert found.edits < found.null_test.value == plain.edits
    assert "with no start" in notes_of(found)


def test_a_network_that_its_degrees_fix_is_no_evidence():
    assert "no evidence either way" in str(quick(nx.star_graph(5), samples=3))


def test_a_stopped_test_keeps_its_samples():
    def stop(event):
        return event.stage == "sampling" and event.fraction > 0.35

    found = quick(KARATE, samples=9, callback=stop, **BRIEF)
    assert len(found.null_test.samples) == 3
    assert "3 of its 9 samples" in notes_of(found)
