"""What composing costs, and how well constraints and schedules do.

The arguments choose among `cost`, `constraints`, `names` and `schedules`. The default is all.
"""

import math
import sys
from statistics import mean

import networkx as nx

import nsgkit
from tests import datasets
from tests.benchmarks.harness import header, row, timed

DISTANCES = ("spectral", "walk")
SCHEDULES = ("linear", "logarithmic", "reheating", "tempering")
TIMED_STEPS = 200_000
EQUAL_STEPS = 5000
FEWEST_ANNEALED = 17  # In vertices. Smaller networks are enumerated.
MOST_FROM_RANDOM = 1100  # On larger ones, a random NSG has so many cells that steps are slow.
MOVES = ["multiscale", "move", "hamming"]


def step_time(graph, distance, perturbation):
    """Microseconds a step. Every step is accepted, so that no distance can give up early."""
    schedule = {"name": "linear", "start": 1e30, "end": 1e30, "steps": TIMED_STEPS}
    annealer = nsgkit.Annealer(distance=distance, perturbation=perturbation, schedule=schedule)
    seconds, result = timed(lambda: annealer.run(graph, seed=0), 5)
    assert result.compiled
    return 1e6 * seconds / TIMED_STEPS


def cost():
    header("Graph", "Composite", "Its step, µs", "Baseline, µs", "Ratio")
    for name in ("benzenoid", "lesmis"):
        graph = datasets.network(name)
        terms = sum(step_time(graph, term, "hamming") for term in DISTANCES)
        whole = step_time(graph, {"name": "sum", "terms": DISTANCES}, "hamming")
        row(name, "`sum`, against its terms together", whole, terms, whole / terms)
        slowest = max(step_time(graph, "degree", move) for move in MOVES)
        for adaptive in (False, True):
            mixed = {"name": "mixture", "moves": MOVES, "adaptive": adaptive}
            whole = step_time(graph, "degree", mixed)
            kind = "adaptive" if adaptive else "fixed"
            row(
                name, f"{kind} `mixture`, against its slowest move", whole, slowest, whole / slowest
            )


def constraints():
    header("Constraint", "Fits of 17 vertices", "Equal to enumeration")
    graphs = [nx.gnp_random_graph(17, 0.25 + 0.025 * seed, seed=seed) for seed in range(20)]
    for limits in (
        {"n_edges": "network"},
        {"n_edges": (40, 46)},
        {"max_cells": 4},
        {"n_edges": "network", "max_cells": 6},
    ):
        matches = [
            matches_enumeration(graph, distance, connected=connected, **limits)
            for graph in graphs
            for distance in DISTANCES
            for connected in (True, False)
        ]
        row(limits, len(matches), sum(matches))
    print()
    header("email-Enron", "Edges", "Compiled", "Distance", "Seconds", "Free distance", "Seconds")
    graph = datasets.network("email-Enron.txt.gz")
    for distance in DISTANCES:
        free = nsgkit.fit(graph, distance, seed=0)
        kept = nsgkit.fit(graph, distance, n_edges="network", seed=0)
        edges = f"{kept.nsg.n_edges:,} of {graph.n_edges:,}"
        row(
            distance, edges, kept.compiled, kept.distance, kept.seconds, free.distance, free.seconds
        )


def matches_enumeration(graph, distance, **settings):
    annealed = nsgkit.fit(graph, distance, seed=0, **settings)
    proved = nsgkit.fit(graph, distance, exhaustive=17, **settings)
    return annealed.distance <= proved.distance * (1 + 1e-9)


def excesses(setups, seeds, most_vertices):
    """Return each setup's distances on the real networks, as parts of the default fit's."""
    found = {(name, distance): [] for name in setups for distance in DISTANCES}
    for network, facts in datasets.expected().items():
        if not FEWEST_ANNEALED <= facts["vertices"] <= most_vertices:
            continue
        graph = datasets.network(network)
        for distance in DISTANCES:
            bound = nsgkit.Annealer(distance=distance).distance.bind(graph)
            for seed in seeds:
                default = distance_of(graph, distance, bound, seed, {})
                for name, settings in setups.items():
                    ratio = distance_of(graph, distance, bound, seed, settings) / default
                    found[name, distance].append(ratio - 1)
    return found


def distance_of(graph, distance, bound, seed, settings):
    annealer = nsgkit.Annealer(preset="default", distance=distance, **settings)
    return annealer.run(graph, seed, bound=bound).distance


def compare(setups, seeds, most_vertices=math.inf):
    found = excesses(setups, seeds, most_vertices)
    header("Setup", "`spectral`, mean", "Worst", "`walk`, mean", "Worst")
    for name in setups:
        parts = [
            measure(found[name, distance]) for distance in DISTANCES for measure in (mean, max)
        ]
        row(name, *(f"{part:+.2%}" for part in parts))


def names():
    """Each schedule by its name alone."""
    compare({f"`{name}`": {"schedule": name} for name in SCHEDULES}, range(2))


def schedules():
    """One chain from a random start with no polish, so that the schedule does all the work."""
    alone = {"start": "random", "restarts": 1, "polish": False}
    setups = {
        f"`{name}`": {"schedule": {"name": name, "steps": EQUAL_STEPS}, **alone}
        for name in ("auto", *SCHEDULES)
    }
    for kind in ("fixed", "adaptive"):
        mixed = {"name": "mixture", "moves": MOVES, "adaptive": kind == "adaptive"}
        setups[f"`auto`, {kind} `mixture`"] = setups["`auto`"] | {"perturbation": mixed}
    compare(setups, range(5), MOST_FROM_RANDOM)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cost, constraints, names, schedules)}
    for chosen in sys.argv[1:] or parts:
        parts[chosen]()
        print()
