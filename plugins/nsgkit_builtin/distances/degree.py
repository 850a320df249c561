"""The degree distance, whose optimum has a closed form."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.kernels import inline, jit


@attrs.frozen
class Degree(nsgkit.Distance):
    """The Euclidean distance between the sorted degree sequences."""

    name = "degree"

    def bind(self, graph: nsgkit.Graph) -> nsgkit.BoundDistance:
        return _BoundDegree(np.sort(graph.degrees))


@attrs.frozen(eq=False)
class _BoundDegree(nsgkit.BoundDistance):
    ascending: NDArray[np.int64]

    def __call__(self, nsg: nsgkit.NSG) -> float:
        differences = self.ascending - np.sort(nsg.degrees)
        return math.sqrt(np.square(differences, dtype=float).sum())

    def kernel(self) -> nsgkit.DistanceKernel:
        squares = np.square(self.ascending, dtype=float).sum()
        running = np.append(0, np.cumsum(self.ascending))
        return nsgkit.DistanceKernel(_degree, np.append(squares, running))

    def suggest(self, rng: np.random.Generator, connected: bool) -> nsgkit.NSG:
        return self.optimum(connected)

    def optimum(self, connected: bool) -> nsgkit.NSG:
        return closest_by_degrees(self.ascending[::-1], connected)


def closest_by_degrees(descending: NDArray[Any], connected: bool) -> nsgkit.NSG:
    """Return the NSG whose degrees are closest to these, which may be real.

    Rank the vertices from 0. In an NSG, the edge i < j is the j-th of vertex i and the (i+1)-th
    of vertex j, so it adds 2 (i + j - d_i - d_j) to the squared distance whatever else is there.
    The edges for which that is negative form an NSG themselves, as d_i - i falls with i.
    """
    n_vertices = len(descending)
    ranks = np.arange(n_vertices)
    surplus = descending - ranks
    reach = np.searchsorted(-surplus, surplus)  # Vertex i is joined to all ranks below reach[i].
    if connected:
        reach[0] = n_vertices
    joiners = np.flatnonzero(reach > ranks + 1)
    sequence = np.zeros(n_vertices, dtype=np.int8)
    sequence[reach[joiners] - joiners - 1] = 1
    return created_by(sequence)


def created_by(sequence: NDArray[Any]) -> nsgkit.NSG:
    """Return the NSG of a creation sequence that starts with 0, however long it is."""
    changes = np.flatnonzero(np.diff(sequence)) + 1
    runs = np.diff(changes, prepend=0, append=len(sequence)).tolist()
    if sequence[-1]:
        return nsgkit.NSG(runs)
    return nsgkit.NSG(runs[:-1], isolated=runs[-1])


@jit
def _degree(
    cells: NDArray[np.int64], limit: float, data: NDArray[np.float64], work: object
) -> float:
    """`data` holds the sum of the network's squared degrees, and then their running sums."""
    squared = data[0]
    running = data[1:]
    later_cliques = cells[1::2].sum()
    # Co-cliques lie below this rank and cliques above it, the first cells nearest.
    low = len(running) - 1 - later_cliques
    high = low
    for level in range(len(cells) // 2):
        coclique = cells[2 * level]
        clique = cells[2 * level + 1]
        low -= coclique
        squared += _cell_term(running, low, coclique, float(later_cliques))
        earlier = high - low
        squared += _cell_term(running, high, clique, float(earlier + later_cliques - 1))
        high += clique
        later_cliques -= clique
    return math.sqrt(max(squared, 0.0))


@inline
def _cell_term(running: NDArray[np.float64], first: int, size: int, degree: float) -> float:
    """Return what a cell from the rank `first` adds: the sum of (degree - d)^2 - d^2 over it."""
    degrees_met = running[first + size] - running[first]
    return float(degree * (size * degree - 2 * degrees_met))
