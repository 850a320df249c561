"""The built-in null models."""

import nsgkit
from nsgkit_builtin.null_models.degrees import Degrees
from nsgkit_builtin.null_models.density import Density


@nsgkit.hookimpl
def nsgkit_null_models() -> list[type[nsgkit.NullModel]]:
    """Offer the built-in null models."""
    return [Degrees, Density]
