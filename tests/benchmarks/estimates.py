"""How often the intervals hold the true value, and how long estimates take at scale.

    python -m tests.benchmarks.estimates coverage [NETWORK ...] [--seeds 100] [--indices NAME ...]
    python -m tests.benchmarks.estimates lopsided [FAMILY ...] [--seeds 100] [--indices NAME ...]
    python -m tests.benchmarks.estimates scale

`coverage` needs NSGKIT_DATA. It runs the estimators themselves on each largest component, with no
way out to the exact value. A cell gives the intervals that held the truth, and the largest
half-width. Where no dense spectrum is known, Estrada is checked against SciPy's top eigenvalues
and the resolvent energy against counts of closed walks. The energy then has no true value, so
only its half-width is given, from three seeds.

`lopsided` does the same on graphs where a few vertices or edges carry the total, with their
vertices shuffled. The spectral indices get smaller graphs, whose dense spectrum gives the truth.
"""

import argparse
import math

import numpy as np
from scipy.sparse.linalg import eigsh

from nsgkit.indices import compute_indices, estimate_indices
from nsgkit.runtime import thread_count
from nsgkit_builtin.indices.sampling import Request
from nsgkit_builtin.indices.spectral import energy
from tests.benchmarks.harness import header, in_fresh_process, row, timed
from tests.datasets import expected, heavy_tailed, network
from tests.indices import naive
from tests.indices.lopsided import LOPSIDED, shuffled
from tests.indices.sampled import SAMPLED, sample

# Vertices for the distance indices, and for the spectral ones.
SIZES = {
    "one_hub": (1200, 600),
    "short_barbell": (1200, 600),
    "barbell": (2000, 2000),
    "noisy_lollipop": (2000, 2000),
    "nested_with_a_loop": (10_000, 2000),
    "star_of_cliques": (10_000, 2000),
}
USUAL_SIZES = 30_000, 2000
DISTANCE = SAMPLED[:3]


def sparse_truths(graph):
    n, matrix = graph.n_vertices, graph.adjacency()
    top = eigsh(matrix, k=12, which="LA", return_eigenvectors=False)
    estrada = np.exp(top).sum()
    assert n * math.exp(top.min()) < 1e-9 * estrada, "the other eigenvalues matter"
    walks = np.array([n, 0, 2 * graph.n_edges, 0, 0], float)
    for start in range(0, n, 2000):
        rows = matrix[start : start + 2000]
        square = rows @ matrix
        walks[3:] += square.multiply(rows).sum(), (square.data**2).sum()
    resolvent_energy = math.fsum(walks / float(n) ** np.arange(1, 6))
    return {"estrada": estrada, "resolvent_energy": resolvent_energy}


def coverage_cell(graph, name, truth, seeds):
    found = [sample(graph, name, seed) for seed in range(3 if truth is None else seeds)]
    width = max((each.high - each.low) / 2 / (truth or each.value) for each in found)
    held = "-" if truth is None else sum(each.low <= truth <= each.high for each in found)
    return f"{held}, {100 * width:.2g}%"


def coverage(files, seeds, names):
    known = {file: facts.get("largest_component") for file, facts in expected().items()}
    header("Network", *names)
    for file in files or filter(known.get, known):
        graph, truths = network(file).largest_component(), known[file]
        if set(names) - set(DISTANCE):
            truths |= {} if "estrada" in truths else sparse_truths(graph)
            truths["log_estrada"] = math.log(truths["estrada"])
        row(file, *(coverage_cell(graph, name, truths.get(name), seeds) for name in names))


def lopsided(chosen, seeds, names):
    families = {family.__name__: family for family in LOPSIDED}
    header("Family", "Vertices", *names)
    for family in chosen or families:
        sizes, cells = SIZES.get(family, USUAL_SIZES), {}
        large, small = (shuffled(families[family], size) for size in sizes)
        if wanted := [name for name in names if name in DISTANCE]:
            for name, truth in compute_indices(large, wanted).items():
                cells[name] = coverage_cell(large, name, truth, seeds)
        if wanted := [name for name in names if name not in DISTANCE]:
            truths = naive.spectral_indices(small)
            cells |= {name: coverage_cell(small, name, truths[name], seeds) for name in wanted}
        row(family, f"{large.n_vertices:,}; {small.n_vertices:,}", *map(cells.get, names))


def estimate_each(n_vertices, n_edges):
    for name in SAMPLED:
        sample(heavy_tailed(1000, 3000), name, seed=0)
    energy.from_one_vector(heavy_tailed(1000, 3000), Request(0, accuracy=0.5))
    graph = heavy_tailed(n_vertices, n_edges)
    names = ["entropy", "randic", *SAMPLED]
    return {n: timed(lambda n=n: estimate_indices(graph, n, seed=0)[n]) for n in names}


def scale():
    results, memory = in_fresh_process(estimate_each, 10**6, 5 * 10**6)
    header("Index", "Value", "Half-width, %", "Seconds")
    for name, (seconds, found) in results.items():
        row(name, f"{found.value:.6g}", 50 * (found.high - found.low) / found.value, seconds)
    total = sum(seconds for seconds, _ in results.values())
    print(f"\nIn all {total:.1f} s on {thread_count()} threads, with a peak of {memory:.2f} GB.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", nargs="?", choices=["coverage", "lopsided", "scale"])
    parser.add_argument("graphs", nargs="*", help="file names or families; by default all")
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--indices", nargs="+", choices=SAMPLED, default=SAMPLED)
    options = parser.parse_args()
    for part in coverage, lopsided:
        if options.part in (None, part.__name__):
            part(options.graphs, options.seeds, options.indices)
    if options.part in (None, "scale"):
        scale()


if __name__ == "__main__":
    main()
