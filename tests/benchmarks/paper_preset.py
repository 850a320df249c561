"""The paper's preset on the benzenoid, and the default fit, against dense NumPy."""

import numpy as np
from threadpoolctl import threadpool_limits

import nsgkit
from tests.benchmarks.harness import header, row, timed

STEPS, DENSE_STEPS = 1_000_000, 10_000


def spectrum(matrix):
    return np.linalg.eigvalsh(matrix)


def walks(matrix):
    scaled, columns = matrix / matrix.sum(axis=0).max(), np.ones_like(matrix)
    for length in range(1, len(matrix)):
        np.dot(scaled, columns[length - 1], out=columns[length])
    return columns[:, np.lexsort(columns[::-1])]


def dense_chain(graph, describe):
    """The same chain with a dense evaluation at each step, whose cost is the same throughout."""
    rng, target = np.random.default_rng(0), describe(graph.adjacency().toarray())
    position = np.arange(graph.n_vertices)
    later = np.maximum.outer(position, position)
    bits, energy = np.r_[0, rng.integers(2, size=graph.n_vertices - 2), 1.0], np.inf
    for temperature in np.geomspace(1e2, 1e-7, DENSE_STEPS):
        trial, flipped = bits.copy(), rng.integers(1, graph.n_vertices - 1)
        trial[flipped] = 1 - trial[flipped]
        matrix = trial[later]
        np.fill_diagonal(matrix, 0)
        distance = np.linalg.norm(describe(matrix) - target)
        if distance <= energy + temperature * rng.exponential():
            bits, energy = trial, distance


def compare(name, describe):
    graph = nsgkit.example_graph("benzenoid")
    with threadpool_limits(1):
        dense = timed(lambda: dense_chain(graph, describe), 3)[0] * STEPS / DENSE_STEPS
    fits = {
        "Paper's preset": nsgkit.Annealer(preset="paper", distance=name),
        "Default": nsgkit.Annealer(preset="default", distance=name),
    }
    for fit, annealer in fits.items():
        seconds, _ = timed(lambda a=annealer: a.run(nsgkit.example_graph("benzenoid"), seed=0), 4)
        row(f"`{name}`", fit, dense, seconds, f"{dense / seconds:,.0f}")


if __name__ == "__main__":
    header("Distance", "Fit", "Dense NumPy, s", "nsgkit, s", "Times as fast")
    compare("spectral", spectrum)
    compare("walk", walks)
