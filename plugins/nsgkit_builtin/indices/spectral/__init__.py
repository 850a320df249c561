"""The indices that depend on the adjacency eigenvalues."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.eigen import eigenvalues_cost
from nsgkit_builtin.indices import unions
from nsgkit_builtin.indices.closed_form import closed_form
from nsgkit_builtin.indices.sampling import Request, SampledIndex
from nsgkit_builtin.indices.spectral import estimates, polynomial, radius
from nsgkit_builtin.indices.spectral.spectrum import graph_spectrum, nsg_spectrum, union_spectrum


class _SpectralIndex(SampledIndex):
    def cost(self, graph: nsgkit.Graph) -> float:
        return eigenvalues_cost(graph)


class Estrada(_SpectralIndex):
    """The sum of exp(eigenvalue); inf beyond a double, where `log_estrada` still holds it."""

    name = "estrada"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return graph.derived(graph_spectrum).estrada()

    def of_union(self, parts: unions.Parts) -> float:
        return union_spectrum(parts).estrada()

    def of_nsg(self, nsg: nsgkit.NSG) -> float:
        return nsg_spectrum(nsg).estrada()

    def nsg_kernel(self, n_vertices: int) -> nsgkit.IndexKernel:
        from nsgkit_builtin.indices.spectral.integrals import estrada_kernel

        return estrada_kernel(logarithm=False)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        logarithms = graph.derived(estimates.log_estrada, request)
        with np.errstate(over="ignore"):
            return logarithms and nsgkit.Estimate(*np.exp(logarithms).tolist())

    def logarithm(self) -> nsgkit.Index:
        return LogEstrada()


class LogEstrada(_SpectralIndex):
    """The natural logarithm of the Estrada index."""

    name = "log_estrada"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return graph.derived(graph_spectrum).log_estrada()

    def of_union(self, parts: unions.Parts) -> float:
        return union_spectrum(parts).log_estrada()

    def of_nsg(self, nsg: nsgkit.NSG) -> float:
        return nsg_spectrum(nsg).log_estrada()

    def of_nsg_precisely(self, nsg: Any) -> Any:
        roots = polynomial.precise_roots(nsg)
        return polynomial.log_trace(nsg, roots[0], sum((root - roots[0]).exp() for root in roots))

    def nsg_kernel(self, n_vertices: int) -> nsgkit.IndexKernel:
        from nsgkit_builtin.indices.spectral.integrals import estrada_kernel

        return estrada_kernel(logarithm=True)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        return graph.derived(estimates.log_estrada, request)


class Energy(_SpectralIndex):
    """The sum of |eigenvalue|."""

    name = "energy"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return graph.derived(graph_spectrum).energy()

    def of_union(self, parts: unions.Parts) -> float:
        return union_spectrum(parts).energy()

    def of_nsg(self, nsg: nsgkit.NSG) -> float:
        return nsg_spectrum(nsg).energy()

    def of_nsg_precisely(self, nsg: Any) -> Any:
        return (
            sum(map(abs, polynomial.precise_roots(nsg))) + polynomial.repeated_eigenvalues(nsg)[1]
        )

    def nsg_kernel(self, n_vertices: int) -> nsgkit.IndexKernel:
        from nsgkit_builtin.indices.spectral.integrals import energy_kernel

        return energy_kernel(n_vertices)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        return estimates.energy(graph, request)


@closed_form
class ResolventEnergy(_SpectralIndex):
    """The sum of 1 / (n - eigenvalue)."""

    name = "resolvent_energy"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        n = graph.n_vertices
        return math.fsum([1 / (n - value) for value in graph.derived(graph_spectrum).values])

    def of_union(self, parts: unions.Parts) -> float:
        n = sum(count * nsg.n_vertices for nsg, count in parts.items())
        spectrum = union_spectrum(parts)
        listed = math.fsum([1 / (n - value) for value in spectrum.values])
        return listed + spectrum.zeros / n + spectrum.minus_ones / (n + 1)

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> float:
        """The quotient's share is p'(n) / p(n). In integers, a root close to n loses nothing."""
        n, cells = nsg.n_vertices, nsg.cells
        zeros, minus_ones = polynomial.repeated_eigenvalues(nsg)
        value, slope, _ = polynomial.characteristic(cells, n) if len(cells) else (n, 0 * n, 0 * n)
        return slope / value + zeros / n + minus_ones / (n + 1)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        return estimates.resolvent_energy(graph, request)


@closed_form
class SpectralRadius(nsgkit.Index):
    """The largest eigenvalue."""

    name = "spectral_radius"
    nested_when = "higher"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return radius.graph_radius(graph)

    def of_union(self, parts: unions.Parts) -> float:
        return max(map(self.of_nsg, parts))

    def of_stack(
        self, offsets: NDArray[np.int32], neighbours: NDArray[np.int32], sides: object
    ) -> NDArray[np.float64]:
        from nsgkit_builtin.indices.spectral.stack_radii import stack_radii

        return stack_radii(offsets, neighbours)

    @staticmethod
    def formula(nsg: nsgkit.NSG) -> Any:
        return polynomial.largest_root(nsg)

    def cost(self, graph: nsgkit.Graph) -> float:
        return radius.cost(graph)
