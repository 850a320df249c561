"""The built-in perturbations."""

import nsgkit
from nsgkit_builtin.perturbations.mixture import Mixture
from nsgkit_builtin.perturbations.multiscale import Multiscale
from nsgkit_builtin.perturbations.paper import Edge, Hamming, Move


@nsgkit.hookimpl
def nsgkit_perturbations() -> list[type[nsgkit.Perturbation]]:
    """Offer the built-in perturbations."""
    return [Hamming, Edge, Move, Multiscale, Mixture]
