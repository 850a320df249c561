"""The exact number of spanning trees of any graph."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.runtime import require_memory, thread_count
from nsgkit_builtin.indices.closed_form import compiled, shared
from nsgkit_builtin.indices.jobs import Job, run_jobs

_Integers = NDArray[np.int64]

_SLICE_STEPS = 10**8  # Ctrl-C may have to wait for so many products.
_MOST_PRIME_BITS = 26  # Larger primes take longer to find than they save.


def count(graph: nsgkit.Graph) -> int:
    """Count those of a connected graph: the Laplacian's determinant without one row and column.

    It is found modulo enough primes to pass the product of the degrees, which bounds it.
    """
    core = graph.derived(_without_leaves)
    size = core.n_vertices - 1
    if not size:
        return 1
    require_memory(
        8.0 * size**2 * (1 + thread_count()),
        f"Counting the spanning trees of a graph with {graph.n_vertices:,} vertices",
        "Use a part of it, or a larger machine.",
    )
    matrix = -core.adjacency()[1:, 1:].astype(np.int64).toarray()
    np.fill_diagonal(matrix, core.degrees[1:])
    bound = math.prod(core.degrees[1:].tolist())
    primes = _primes(size)
    trees = 0
    modulus = 1
    while modulus <= bound:
        chosen = list(islice(primes, 1 + (bound // modulus).bit_length() // _prime_bits(size)))
        jobs = (_determinant(matrix, prime) for prime in chosen)
        for prime, residue in zip(chosen, run_jobs("Counting spanning trees", jobs), strict=True):
            if residue:  # Otherwise a pivot vanished, and another prime takes this one's place.
                trees += modulus * ((residue - trees) * pow(modulus, -1, prime) % prime)
                modulus *= prime
    return trees


def cost(graph: nsgkit.Graph) -> float:
    """Predict the seconds that `count` takes on one core."""
    core = graph.derived(_without_leaves)
    n = core.n_vertices
    n_primes = np.log2(core.degrees[1:]).sum() / _prime_bits(n)
    return float(n_primes * (5e-11 * n**3 + 1e-8 * n**2))


def _without_leaves(graph: nsgkit.Graph) -> nsgkit.Graph:
    """Remove the trees that hang from a connected graph: every spanning tree holds them whole."""
    if graph.n_edges < graph.n_vertices:
        return graph.subgraph([0])
    degrees = graph.degrees.copy()
    leaves = np.flatnonzero(degrees == 1).tolist()
    while leaves:
        leaf = leaves.pop()
        neighbours = graph.neighbours[graph.offsets[leaf] : graph.offsets[leaf + 1]]
        degrees[neighbours] -= 1
        leaves += neighbours[degrees[neighbours] == 1].tolist()
    return graph.subgraph(np.flatnonzero(degrees > 1))


def _prime_bits(size: int) -> int:
    """A sum of `size` products of two residues must fit in 63 bits."""
    return min((63 - size.bit_length()) // 2, _MOST_PRIME_BITS)


def _primes(size: int) -> Iterator[int]:
    top = 2 ** _prime_bits(size)
    divisors = np.arange(3, math.isqrt(top) + 1, 2)
    return (number for number in range(top - 1, top // 2, -2) if (number % divisors).all())


def _determinant(matrix: _Integers, prime: int) -> Job[int]:
    """Return the determinant modulo a prime, or 0 if a pivot vanishes."""
    size = len(matrix)
    factor = np.zeros((size, size), np.uint32)
    inverses = np.zeros(size, np.int64)
    stride = max(_SLICE_STEPS // size**2, 1)
    determinant = 1
    for first in range(0, size, stride):
        last = min(first + stride, size)
        pivots = compiled(_eliminate)(matrix, prime, first, last, factor, inverses)
        determinant = determinant * int(pivots) % prime
        yield
    return determinant


def _eliminate(
    matrix: _Integers,
    prime: int,
    first: int,
    last: int,
    factor: NDArray[np.uint32],
    inverses: _Integers,
) -> int:
    """Fill some rows of L in L D L', and return the product of their entries of D."""
    product = 1
    scaled = np.zeros(len(matrix), np.uint32)  # A row of L D.
    for row in range(first, last):
        for column in range(row + 1):
            known = np.uint64(0)
            for k in range(np.uint64(column)):
                known += np.uint64(scaled[k]) * np.uint64(factor[column, k])
            entry = (matrix[row, column] - np.int64(known)) % prime
            scaled[column] = entry
            factor[row, column] = entry * inverses[column] % prime
        pivot = int(entry)  # The last is on the diagonal.
        product = product * pivot % prime
        inverses[row] = _inverse(pivot, prime)
    return product


@shared
def _inverse(residue: int, prime: int) -> int:
    """By Fermat's little theorem it is the power prime - 2, which repeated squaring gives."""
    inverse = 1
    exponent = prime - 2
    while exponent:
        if exponent % 2:
            inverse = inverse * residue % prime
        residue = residue * residue % prime
        exponent //= 2
    return inverse
