"""Pictures of a result. They need the `plot` extra.

Each function draws on the matplotlib axes that it is given, or on a new figure, and returns them.
"""

from nsgkit.plot.cells import plot_cells
from nsgkit.plot.chance import plot_null
from nsgkit.plot.comparison import plot_adjacency, plot_index_errors, plot_spectra
from nsgkit.plot.modules import plot_modules
from nsgkit.plot.nestedness import plot_packed
from nsgkit.plot.timeline import plot_timeline

__all__ = [
    "plot_adjacency",
    "plot_cells",
    "plot_index_errors",
    "plot_modules",
    "plot_null",
    "plot_packed",
    "plot_spectra",
    "plot_timeline",
]
