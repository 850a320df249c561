"""The indices that depend on shortest paths.

For an edge uv, n_u counts the vertices that are closer to u than to v.
"""

import math

import nsgkit
from nsgkit_builtin.indices import unions
from nsgkit_builtin.indices.closed_form import closed_form, is_disconnected, shared
from nsgkit_builtin.indices.paths import exact
from nsgkit_builtin.indices.sampling import Request, SampledIndex


class _DistanceIndex(SampledIndex):
    def cost(self, graph: nsgkit.Graph) -> float:
        return exact.cost(graph)


@closed_form
class Wiener(_DistanceIndex):
    """The sum of the distances between all pairs of vertices; inf if disconnected."""

    name = "wiener"
    of_union = unions.if_connected

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return graph.derived(exact.sums).wiener

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """Two vertices that are not adjacent are at distance 2."""
        n = nsg.n_vertices
        return math.inf if is_disconnected(nsg) else n * (n - 1) - nsg.n_edges

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        from nsgkit_builtin.indices.paths import estimates

        return estimates.wiener(graph, request)


@closed_form
class Szeged(_DistanceIndex):
    """The sum over the edges uv of n_u n_v; nan if disconnected."""

    name = "szeged"
    of_union = unions.if_connected

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return graph.derived(exact.sums).szeged

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """On each edge one count is 1, so the product exceeds the difference by 1."""
        return math.nan if is_disconnected(nsg) else _degree_gaps(nsg) + nsg.n_edges

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        from nsgkit_builtin.indices.paths import estimates

        return estimates.szeged(graph, request)


@closed_form
class CoPI(_DistanceIndex):
    """The sum over the edges uv of |n_u - n_v|; nan if disconnected."""

    name = "co_pi"
    of_union = unions.if_connected

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return graph.derived(exact.sums).co_pi

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """With no distance above 2, n_u - n_v is degree(u) - degree(v)."""
        return math.nan if is_disconnected(nsg) else _degree_gaps(nsg)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        from nsgkit_builtin.indices.paths import estimates

        return estimates.co_pi(graph, request)


class _CountedIndex(nsgkit.Index):
    def cost(self, graph: nsgkit.Graph) -> float:
        return exact.counts_cost(graph)


@closed_form
class Harary(_CountedIndex):
    """The sum of 1 / distance over the pairs of vertices that a path joins."""

    name = "harary"
    of_union = unions.summed

    def of_graph(self, graph: nsgkit.Graph) -> float:
        counts = graph.derived(exact.distance_counts)
        return math.fsum(count / distance for distance, count in enumerate(counts) if distance)

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        joined = nsg.n_vertices - nsg.isolated
        return (joined * (joined - 1) + 2 * nsg.n_edges) / 4


@closed_form
class HyperWiener(_CountedIndex):
    """Half the sum of distance + distance^2 over the pairs of vertices; inf if disconnected."""

    name = "hyper_wiener"
    of_union = unions.if_connected

    def of_graph(self, graph: nsgkit.Graph) -> float:
        if graph.n_components > 1:
            return math.inf
        counts = enumerate(graph.derived(exact.distance_counts))
        return sum(count * distance * (distance + 1) // 2 for distance, count in counts)

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        n = nsg.n_vertices
        return math.inf if is_disconnected(nsg) else 3 * n * (n - 1) // 2 - 2 * nsg.n_edges


@shared
def _degree_gaps(nsg: nsgkit.NSG) -> int:
    """Sum the degree differences over the edges. No earlier vertex outranks a clique."""
    cells = nsg.cells
    degrees = nsg.cell_degrees
    total = earlier = earlier_degrees = 0
    for cell in range(len(cells)):
        size = cells[cell]
        degree = degrees[cell]
        if cell % 2:
            total += size * (degree * earlier - earlier_degrees)
        earlier += size
        earlier_degrees += size * degree
    return total
