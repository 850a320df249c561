"""Default fits of seeded heavy-tailed graphs, each in a new process.

python -m tests.benchmarks.scale [VERTICES ...]
"""

import sys

import nsgkit
from tests.benchmarks.harness import header, in_fresh_process, row
from tests.datasets import heavy_tailed


def fit(distance, order):
    nsgkit.fit(heavy_tailed(9000, 45_000), distance, effort=0.01)  # Loads or compiles the kernels.
    return nsgkit.fit(heavy_tailed(order, 5 * order), distance, seed=0).seconds


if __name__ == "__main__":
    orders = [int(order) for order in sys.argv[1:]] or [10**5, 10**6]
    header("Distance", *(f"{order:,} vertices" for order in orders))
    for distance in ("degree", "walk", "spectral"):
        runs = [in_fresh_process(fit, distance, order) for order in orders]
        row(f"`{distance}`", *(f"{seconds:.3g} s, {peak:.2f} GB" for seconds, peak in runs))
