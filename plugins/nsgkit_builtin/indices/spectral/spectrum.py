"""The whole spectrum of a graph or an NSG, and the sums over it."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import nsgkit
from nsgkit.eigen import eigenvalues
from nsgkit_builtin.indices.spectral.polynomial import repeated_eigenvalues


class Spectrum(NamedTuple):
    """Eigenvalues: some listed, and any number more at 0 and at -1."""

    values: list[float]
    zeros: int = 0
    minus_ones: int = 0

    def energy(self) -> float:
        """Return the sum of the absolute values."""
        return math.fsum(map(abs, self.values)) + self.minus_ones

    def estrada(self) -> float:
        """Return the sum of the exponentials, or inf if it overflows."""
        try:
            return math.fsum(map(math.exp, self.values)) + self.zeros + self.minus_ones / math.e
        except OverflowError:
            return math.inf

    def log_estrada(self) -> float:
        """Return the logarithm of the sum of the exponentials."""
        counts = (0, self.zeros), (-1, self.minus_ones)
        logs = self.values + [value + math.log(count) for value, count in counts if count]
        if not logs:
            return -math.inf
        top = max(logs)
        return top + math.log(math.fsum([math.exp(each - top) for each in logs]))


def graph_spectrum(graph: nsgkit.Graph) -> Spectrum:
    """Return a graph's spectrum, with every eigenvalue listed."""
    return Spectrum(eigenvalues(graph).tolist())


@lru_cache(maxsize=8)
def nsg_spectrum(nsg: nsgkit.NSG) -> Spectrum:
    """Return an NSG's spectrum. The last few are kept, for the next index to share."""
    values = nsg.quotient_spectrum().tolist() if nsg.cells else []
    return Spectrum(values, *repeated_eigenvalues(nsg))


def union_spectrum(parts: Mapping[nsgkit.NSG, int]) -> Spectrum:
    """Return the spectrum of a disjoint union: that of each part, as often as it occurs."""
    spectra = [(nsg_spectrum(nsg), count) for nsg, count in parts.items()]
    return Spectrum(
        values=[value for spectrum, count in spectra for value in spectrum.values * count],
        zeros=sum(count * spectrum.zeros for spectrum, count in spectra),
        minus_ones=sum(count * spectrum.minus_ones for spectrum, count in spectra),
    )
