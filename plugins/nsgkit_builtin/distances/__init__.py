"""The built-in distances."""

import nsgkit
from nsgkit_builtin.distances.degree import Degree
from nsgkit_builtin.distances.edits import Edits
from nsgkit_builtin.distances.index_errors import Indices
from nsgkit_builtin.distances.spectral import Spectral
from nsgkit_builtin.distances.sum import Sum
from nsgkit_builtin.distances.walk import Walk


@nsgkit.hookimpl
def nsgkit_distances() -> list[type[nsgkit.Distance]]:
    """Offer the built-in distances."""
    return [Walk, Spectral, Degree, Indices, Edits, Sum]
