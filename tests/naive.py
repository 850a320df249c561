"""Slow, obvious definitions that the fast paths are checked against."""

from functools import cache, lru_cache
from itertools import permutations, product

import numpy as np

from nsgkit import NSG


def adjacency(graph):
    if not isinstance(graph, NSG):
        return graph.adjacency().toarray()
    bits = np.array([int(bit) for bit in graph.creation_sequence])
    position = np.arange(len(bits))
    matrix = bits[np.maximum.outer(position, position)].astype(float)
    np.fill_diagonal(matrix, 0)
    return matrix


def walk_matrix(matrix, length=None):
    """In exact integers until the rows are sorted."""
    neighbours = tuple(tuple(np.flatnonzero(row).tolist()) for row in matrix)
    return _walk_matrix(neighbours, len(matrix) - 1 if length is None else length).copy()


@lru_cache(16)
def _walk_matrix(neighbours, length):
    columns = [[1] * len(neighbours)]
    for _ in range(length):
        walks_from = columns[-1].__getitem__
        columns.append([sum(map(walks_from, row)) for row in neighbours])
    scale = max(*map(len, neighbours), 1)
    rows = sorted(zip(*columns, strict=True))
    return np.array([[count / scale**i for i, count in enumerate(row)] for row in rows])


def walk(graph, nsg, length=None):
    first, second = (walk_matrix(adjacency(each), length) for each in (graph, nsg))
    return np.linalg.norm(first - second)


def spectral(graph, nsg):
    first, second = (np.linalg.eigvalsh(adjacency(each)) for each in (graph, nsg))
    return np.linalg.norm(first - second)


def degree(graph, nsg):
    first, second = (np.sort(adjacency(each).sum(axis=0)) for each in (graph, nsg))
    return np.linalg.norm(first - second)


DISTANCES = {"walk": walk, "spectral": spectral, "degree": degree}


def all_nsgs(n_vertices, connected=True):
    for bits in product("01", repeat=n_vertices - 1):
        if bits[-1:] != ("0",) or not connected:
            yield NSG.from_creation_sequence(("0", *bits))


def _flipped(nsg, positions):
    bits = nsg.creation_sequence
    return {
        NSG.from_creation_sequence(bits[:i] + "10"[int(bits[i])] + bits[i + 1 :]) for i in positions
    }


def hamming_neighbours(nsg):
    return _flipped(nsg, range(1, nsg.n_vertices - 1))


def edge_neighbours(nsg):
    bits, last = nsg.creation_sequence, nsg.n_vertices - 2
    inner = range(1, last + 1)
    return _flipped(nsg, [i for i in inner if i in (1, last) or len(set(bits[i - 1 : i + 2])) > 1])


def move_neighbours(nsg):
    cells, count, moved = nsg.cells, len(nsg.cells), []
    for source in range(count):
        for target in (source - 2, source - 1, source + 1, source + 2):
            if 0 <= target < count:
                moved.append([a - (i == source) + (i == target) for i, a in enumerate(cells)])
        rest = [a - 2 * (i == source) for i, a in enumerate(cells)]
        if cells[source] >= 2 and source < 2:
            moved.append([1, 1, *rest])
        if cells[source] >= 2 and source >= count - 2:
            moved.append([*rest, 1, 1])
    sequences = ("".join("01"[i % 2] * size for i, size in enumerate(sizes)) for sizes in moved)
    return {NSG.from_creation_sequence(bits) for bits in sequences if bits.endswith("1")}


NEIGHBOURS = {"hamming": hamming_neighbours, "edge": edge_neighbours, "move": move_neighbours}


def fewest_edits(graph, connected=False):
    """Try every order of taking the vertices away. Each is joined to all that are left, or none."""
    matrix = adjacency(graph).astype(int).tolist()

    @cache
    def cost(left, dominates=False):
        options = []
        for vertex in left:
            links, rest = sum(matrix[vertex][other] for other in left), left - {vertex}
            missing = len(rest) - links
            options.append(cost(rest) + (missing if dominates else min(missing, links)))
        return min(options, default=0)

    return cost(frozenset(range(len(matrix))), connected)


def fewest_chain_edits(table):
    """Try every order of the columns, and give each row its best prefix."""
    staircase = np.tri(table.shape[1] + 1, table.shape[1], -1)
    return min(
        np.abs(table[:, None, order] - staircase).sum(axis=2).min(axis=1).sum()
        for order in map(list, permutations(range(table.shape[1])))
    )
