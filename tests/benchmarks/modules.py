"""Nested modules. Name the parts to run: quality, race, growth, loss or proofs.

The times are those of the processor, summed over the threads, and leave out compiling.
"""

import json
import sys
import time
from statistics import median
from typing import NamedTuple

import igraph
import numpy as np

import nsgkit
from tests import datasets
from tests.benchmarks.harness import header, in_fresh_process, row

SEEDS = range(5)
LONG_EFFORT = 8


def processor_timed(function, *arguments, **keywords):
    began = time.process_time()
    value = function(*arguments, **keywords)
    return time.process_time() - began, value


def warm_up():
    for make in (heavy_tailed, one_huge_module):
        nsgkit.modules(make(2000), effort=0.04, seed=0)


def quality():
    """The default search with each seed, against the fewest edits of an independent search."""
    warm_up()
    header("Network", "Edges", "Best known", "Best", "Worst", "Worst, by", "Bound", "Seconds")
    for name, known in json.loads(datasets.data_path("modules.json").read_text()).items():
        graph = datasets.network(name)
        runs = [processor_timed(nsgkit.modules, graph, seed=seed) for seed in SEEDS]
        edits = [found.edits for _, found in runs]
        best_known = known["best_known_edits"]
        row(
            name.partition(".")[0],
            *(f"{count:,}" for count in (graph.n_edges, best_known, min(edits), max(edits))),
            f"{max(edits) / best_known - 1:+.1%}",
            f"{runs[0][1].lower_bound:,}",
            median(seconds for seconds, _ in runs),
        )


def heavy_tailed(order):
    return datasets.heavy_tailed(order, 5 * order)


def one_huge_module(order):
    """An NSG with a core of 20, and a tenth as many random edges again."""
    rng = np.random.default_rng(0)
    reaches = np.minimum(rng.geometric(0.22, order), 20)
    reaches[:20] = np.arange(20)
    tails = np.repeat(np.arange(order), reaches)
    heads = np.arange(len(tails)) - np.repeat(np.cumsum(reaches) - reaches, reaches)
    noise = rng.integers(order, size=(len(tails) // 10, 2))
    edges = np.vstack([np.column_stack([tails, heads]), noise])
    return nsgkit.Graph.from_edges(rng.permutation(order)[edges], order)


def noisy_modules(order):
    """NSGs of 20 vertices that have lost a quarter of their edges, and 1.5 n random edges."""
    rng = np.random.default_rng(0)
    within = np.column_stack(np.triu_indices(20, 1))
    pairs = (np.arange(0, order, 20)[:, None, None] + within).reshape(-1, 2)
    is_joined = rng.uniform(-1, 1, order)[pairs].sum(axis=1) > 0
    kept = pairs[is_joined & (rng.random(len(pairs)) < 0.75)]
    edges = np.vstack([kept, rng.integers(order, size=(3 * order // 2, 2))])
    return nsgkit.Graph.from_edges(rng.permutation(order)[edges], order)


class Run(NamedTuple):
    seconds: float
    n_edges: int
    edits: int
    largest: int
    sweeps: int


def search(make, order, settings):
    warm_up()
    graph = make(order)
    seconds, found = processor_timed(nsgkit.modules, graph, seed=0, **settings)
    sweeps = round(found.steps / np.count_nonzero(graph.degrees))
    return Run(seconds, graph.n_edges, found.edits, len(found.modules[0].positions), sweeps)


def leiden(order):
    peer = igraph.Graph(order, heavy_tailed(order).edges())
    seconds, _ = processor_timed(peer.community_leiden, "modularity")
    return seconds


def race():
    """Each in its own process, whose memory includes the making of the network."""
    order = 10**6
    own, own_memory = in_fresh_process(search, heavy_tailed, order, {})
    peer, peer_memory = in_fresh_process(leiden, order)
    header("Search", "Seconds", "GB")
    row("nsgkit.modules", own.seconds, own_memory)
    row('igraph\'s community_leiden("modularity")', peer, peer_memory)


def growth():
    """A smaller network gets more sweeps, so the time of one is what shows the growth."""
    header("Network", "Vertices", "Edges", "Largest", "Sweeps", "Seconds", "ns an edge and sweep")
    for make in (heavy_tailed, one_huge_module):
        for order in (10**4, 10**5, 10**6):
            seconds, n_edges, _, largest, sweeps = search(make, order, {})
            counts = (f"{count:,}" for count in (order, n_edges, largest, sweeps))
            row(make.__name__, *counts, seconds, round(1e9 * seconds / n_edges / sweeps))


def loss():
    """What a short search loses at 10^5 vertices. The first has the 14 sweeps of one at 10^6."""
    searches = {
        "As at 10^6": {"restarts": 1, "effort": 0.145},
        "Default": {},
        "Long": {"restarts": 1, "effort": LONG_EFFORT},
    }
    header("Network", "Search", "Sweeps", "Seconds", "Edits", "More edits")
    for make in (heavy_tailed, noisy_modules):
        runs = {name: search(make, 10**5, settings) for name, settings in searches.items()}
        for name, run in runs.items():
            more = f"{run.edits / runs['Long'].edits - 1:.2%}"
            row(make.__name__, name, f"{run.sweeps:,}", run.seconds, f"{run.edits:,}", more)


def proofs():
    warm_up()
    header("Network", "Edits", "Bound", "Seconds")
    for name in ("karate", "Geant2012.graphml", "Safariland.csv", "M_PL_059.csv", "lesmis"):
        graph = datasets.network(name)
        seconds, found = processor_timed(nsgkit.modules, graph, prove=True, time_limit=60, seed=0)
        row(name.partition(".")[0], found.edits, found.lower_bound, seconds)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["quality", "race", "growth", "loss", "proofs"]:
        globals()[part]()
        print()
