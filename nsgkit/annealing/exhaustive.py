"""Exhaustive search: the usual loop at zero temperature, with proposals that count in binary."""

from collections.abc import Iterator
from functools import partial

import attrs
import numpy as np
from numpy.typing import NDArray

from nsgkit.annealing.chain import Chain
from nsgkit.annealing.problem import Problem
from nsgkit.annealing.supervisor import Job
from nsgkit.graphs.nsg import NSG
from nsgkit.kernels import jit
from nsgkit.strategies import Cooling, Perturbation, PerturbationKernel

MOST_VERTICES = 40
_STATES_PER_JOB = 2**15
_MOST_JOBS = 64


def exhaustive_jobs(problem: Problem) -> list[Job[Chain]]:
    """Share all the states among some chains."""
    n_bits = problem.n_vertices - (2 if problem.connected else 1)
    share = max(_STATES_PER_JOB, 2**n_bits // _MOST_JOBS)
    return [
        partial(_enumerate, problem.perturbed_by(_Counter(first)), min(share, 2**n_bits))
        for first in range(0, 2**n_bits, share)
    ]


def _enumerate(problem: Problem, count: int) -> Iterator[Chain]:
    chain = Chain(problem, NSG([problem.n_vertices - 1, 1]), np.random.default_rng(0))
    yield from chain.run(Cooling(count, np.zeros_like))


@attrs.frozen
class _Counter(Perturbation):
    """Propose each NSG in turn, from the one whose minimum bits spell `first`."""

    first: int

    def propose(self, nsg: NSG, rng: np.random.Generator) -> NSG:
        return self.kernel()(nsg, rng)

    def kernel(self) -> PerturbationKernel:
        return PerturbationKernel(_next_state, [self.first], growth=MOST_VERTICES)


@jit
def _next_state(
    cells: NDArray[np.int64], out: NDArray[np.int64], rng: object, counter: NDArray[np.float64]
) -> int:
    n_vertices = 0
    for size in cells:
        n_vertices += size
    sequence = int(counter[0]) << 1 | 1 << (n_vertices - 1)
    counter[0] += 1
    cell = out[0] = 0
    for vertex in range(n_vertices):
        if sequence >> vertex & 1 != cell % 2:
            cell += 1
            out[cell] = 0
        out[cell] += 1
    return cell + 1
