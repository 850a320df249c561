"""Searching over the cells of an NSG. The public names are helpers for a perturbation's kernel."""

from nsgkit.cells.arrays import below, compact, copy, split

__all__ = ["below", "compact", "copy", "split"]
