"""Two ways in which an index of a disjoint union follows from those of its parts."""

from collections.abc import Mapping

import nsgkit

Parts = Mapping[nsgkit.NSG, int]


def summed(self: nsgkit.Index, parts: Parts) -> float:
    """Return the sum of the values on the parts."""
    return sum(count * self.of_nsg(nsg) for nsg, count in parts.items())


def if_connected(self: nsgkit.Index, parts: Parts) -> float:
    """Return the value on the only part. All disconnected graphs share one value, such as inf."""
    if sum(parts.values()) > 1:
        return self.of_nsg(nsgkit.NSG([], isolated=2))
    return summed(self, parts)
