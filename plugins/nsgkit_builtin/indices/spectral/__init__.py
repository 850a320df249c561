"""The indices that depend on the adjacency eigenvalues."""

import decimal
import math
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nsgkit
from nsgkit.eigen import eigenvalues_cost
from nsgkit_builtin.indices import unions
from nsgkit_builtin.indices.closed_form import closed_form
from nsgkit_builtin.indices.sampling import Request, SampledIndex
from nsgkit_builtin.indices.spectral import energy, estrada, polynomial, radius
from nsgkit_builtin.indices.spectral.spectrum import graph_spectrum, nsg_spectrum, union_spectrum

# Above so many cells, an NSG's eigenvalues take longer than the kernel that does without them
# takes to load.
_MANY_CELLS = 5000
_SPARE_DIGITS = 25  # Those of a float, and some for rounding.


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
        if len(nsg.cells) > _MANY_CELLS:
            return Estrada().nsg_kernel(nsg.n_vertices)(nsg)
        return nsg_spectrum(nsg).estrada()

    def nsg_kernel(self, n_vertices: int) -> nsgkit.IndexKernel:
        from nsgkit_builtin.indices.spectral.integrals import estrada_kernel

        return estrada_kernel(logarithm=False)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        logarithms = graph.derived(estrada.log_estrada, request)
        if logarithms is None:
            return None
        with np.errstate(over="ignore"):
            return nsgkit.Estimate(*np.exp(logarithms).tolist())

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
        if len(nsg.cells) > _MANY_CELLS:
            return LogEstrada().nsg_kernel(nsg.n_vertices)(nsg)
        return nsg_spectrum(nsg).log_estrada()

    def of_nsg_precisely(self, nsg: Any) -> Any:
        roots = polynomial.precise_roots(nsg)
        top = roots[0]
        return polynomial.log_trace(nsg, top, sum((root - top).exp() for root in roots))

    def nsg_kernel(self, n_vertices: int) -> nsgkit.IndexKernel:
        from nsgkit_builtin.indices.spectral.integrals import estrada_kernel

        return estrada_kernel(logarithm=True)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        return graph.derived(estrada.log_estrada, request)


class Energy(_SpectralIndex):
    """The sum of |eigenvalue|."""

    name = "energy"

    def of_graph(self, graph: nsgkit.Graph) -> float:
        return graph.derived(graph_spectrum).energy()

    def of_union(self, parts: unions.Parts) -> float:
        return union_spectrum(parts).energy()

    def of_nsg(self, nsg: nsgkit.NSG) -> float:
        if len(nsg.cells) > _MANY_CELLS:
            return Energy().nsg_kernel(nsg.n_vertices)(nsg)
        return nsg_spectrum(nsg).energy()

    def of_nsg_precisely(self, nsg: Any) -> Any:
        _, minus_ones = polynomial.repeated_eigenvalues(nsg)
        return sum(map(abs, polynomial.precise_roots(nsg))) + minus_ones

    def nsg_kernel(self, n_vertices: int) -> nsgkit.IndexKernel:
        from nsgkit_builtin.indices.spectral.integrals import energy_kernel

        return energy_kernel(n_vertices)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        return energy.energy(graph, request)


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

    def of_nsg(self, nsg: nsgkit.NSG) -> float:
        """A root close to n costs as many digits as n has, so floats will not do."""
        digits = _SPARE_DIGITS + nsg.n_vertices.bit_length()
        with decimal.localcontext(decimal.Context(prec=digits, Emax=decimal.MAX_EMAX)):
            view = SimpleNamespace(cells=nsg.cells, n_vertices=decimal.Decimal(nsg.n_vertices))
            return float(ResolventEnergy.formula(view))

    @staticmethod
    def formula(nsg: Any) -> Any:
        """The quotient's share is p'(n) / p(n)."""
        n = nsg.n_vertices
        zeros, minus_ones = polynomial.repeated_eigenvalues(nsg)
        if not len(nsg.cells):
            return zeros / n
        value, slope, _ = polynomial.characteristic(nsg.cells, n)
        return slope / value + zeros / n + minus_ones / (n + 1)

    def sample(self, graph: nsgkit.Graph, request: Request) -> nsgkit.Estimate | None:
        return energy.resolvent_energy(graph, request)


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
