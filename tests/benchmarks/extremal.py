"""Enumeration against NumPy, a fit to indices, and annealing.

python -m tests.benchmarks.extremal [VERTICES [NETWORK]]
"""

import sys

import numpy as np

import nsgkit
from tests.benchmarks.harness import header, row, timed
from tests.datasets import network


def largest_energy_by_numpy(n):
    positions = np.arange(n)
    later, off_diagonal = np.maximum.outer(positions, positions), 1 - np.eye(n)
    sequences = range(2 ** (n - 1), 2**n, 2)
    matrices = ((sequence >> positions & 1)[later] * off_diagonal for sequence in sequences)
    return max(np.abs(np.linalg.eigvalsh(matrix)).sum() for matrix in matrices)


def main(n=22, name="email-Eu-core.txt.gz"):
    n = int(n)
    header("Task", "Baseline, s", "nsgkit, s", "Ratio", "Baseline's result", "nsgkit's")
    before, expected = timed(lambda: largest_energy_by_numpy(n))
    for threads, words in ((1, "one thread"), (None, "all threads")):
        after, best = timed(lambda t=threads: nsgkit.extremal("energy", n, threads=t), repeats=3)
        task = f"Largest energy at n = {n}, {words}, against `eigvalsh` on each NSG"
        row(task, before, after, before / after, f"{expected:.9f}", f"{best.value:.9f}")
    nsgkit.fit(network("karate"), "indices", effort=0.01)  # Loads or compiles the kernels.
    graph = network(name).largest_component()
    after, result = timed(lambda: nsgkit.fit(graph, "indices", seed=0))
    row(f"`indices` fit of {name}", "", after, "", "", f"{result.distance:.6f}")
    for name, m in (("energy", None), ("energy", 2000), ("spectral_radius", 2000)):
        after, best = timed(lambda name=name, m=m: nsgkit.extremal(name, 100, m))
        task = f"Annealing {name} at n = 100" + (f", m = {m}" if m else "")
        row(task, "", after, "", "", f"{best.value:.9f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
