"""An index as something to make small, and the exact verdict on the NSGs that come close."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from nsgkit.graphs.graph import Graph
from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.indices.compiled import signed_kernel
from nsgkit.indices.measurement import as_float
from nsgkit.indices.precision import precise_values
from nsgkit.strategies import BoundDistance, Distance, DistanceKernel, Index
from nsgkit.strategies.base import name_of
from nsgkit.support.errors import PluginError

# Relative differences that may be mere rounding.
_KERNEL_ERROR = 1e-10  # In a kernel, which may iterate or add up many terms.
_FLOAT_ERROR = 1e-13  # In a closed form.
_PRECISE_ERROR = Decimal("1e-45")  # In a value that was worked out to 60 digits.
_FLOOR = 0.01  # A value closer to 0 than this may be the remnant of larger terms.
_MOST_COMPILED = 10**5  # Up to this order, a float holds a sum of n^3 whole numbers exactly.

# A kernel that differs from its closed form by more than both of these is wrong.
_WRONG_RELATIVE = 1e-7
_WRONG_ABSOLUTE = 1e-9


def reach(energy: float) -> float:
    """Return the highest energy that may yet prove as good as this one."""
    return energy + _KERNEL_ERROR * (abs(energy) + _FLOOR) if math.isfinite(energy) else energy


class Verdict(NamedTuple):
    """The best of some NSGs, and whether it took floats to call them equal."""

    ties: list[NSG]
    is_rounded: bool = False


class Objective(Distance, BoundDistance):
    """The energy that a search lowers: the index, negated for a maximum.

    An index that can overflow is searched through its logarithm. To the annealer, this is a
    distance that needs no network.

    Attributes:
        index: The index that was asked for.
        sign: 1 for a minimum, and -1 for a maximum.
        logarithm: The index's logarithm, if it has a form of its own.
        searched: The logarithm if there is one, and otherwise the index.
    """

    def __init__(self, index: Index, sense: str, n_vertices: int) -> None:
        self.index = index
        self.sign = -1 if sense == "max" else 1
        self._n_vertices = n_vertices
        self.name = name_of(index)  # type: ignore[misc]
        self.logarithm = calls.logarithm(index) if calls.restates(index, "logarithm") else None
        self.searched = self.logarithm or index

    def __call__(self, nsg: NSG) -> float:
        energy = self.energy(nsg)
        return math.inf if math.isnan(energy) else energy

    def bind(self, graph: Graph) -> BoundDistance:
        return self

    def kernel(self) -> DistanceKernel | None:
        return self._kernel

    def energy(self, nsg: NSG) -> float:
        """Return the energy from the closed form, or nan where the index is undefined."""
        return as_float(self.sign * calls.exact(self.searched, nsg))

    def confirm(self, nsg: NSG, energy: float) -> None:
        """Refuse a kernel whose energy for an NSG is not the closed form's."""
        true = self.energy(nsg)
        if math.isnan(true) and math.isnan(energy):
            return
        if not math.isclose(true, energy, rel_tol=_WRONG_RELATIVE, abs_tol=_WRONG_ABSOLUTE):
            raise PluginError(
                f"The kernel of {name_of(self.searched)!r} gives {self.sign * energy!r} for {nsg}, "
                f"and of_nsg {self.sign * true!r}. Test it with nsgkit.testing.check_index."
            )

    def settle(self, contenders: Iterable[NSG]) -> Verdict:
        """Find the best of some NSGs, all with values, in exact or precise arithmetic if any."""
        nsgs = sorted(contenders, key=lambda nsg: (len(nsg.cells), nsg.cells))
        if len(nsgs) == 1:
            return Verdict(nsgs)
        values = [calls.exact(self.index, nsg) for nsg in nsgs]
        if all(isinstance(value, int) for value in values):
            return Verdict(self._best(nsgs, values))
        if self.logarithm:
            values = [calls.exact(self.logarithm, nsg) for nsg in nsgs]
        if any(abs(value) == math.inf for value in values):
            return Verdict(self._best(nsgs, values))
        precise = precise_values(self.searched, nsgs)
        if precise:
            return Verdict(self._best(nsgs, precise, _PRECISE_ERROR))
        ties = self._best(nsgs, values, _FLOAT_ERROR)
        return Verdict(ties, is_rounded=len(ties) > 1)

    def _best(self, nsgs: list[NSG], values: Sequence[Any], error: Any = 0) -> list[NSG]:
        """Return the NSGs whose values are the best, to within a relative error."""
        best = min(values) if self.sign > 0 else max(values)
        slack = error * abs(best) if error else 0  # The best may be infinite.
        pairs = zip(nsgs, values, strict=True)
        return [nsg for nsg, value in pairs if value == best or abs(value - best) <= slack]

    @cached_property
    def _kernel(self) -> DistanceKernel | None:
        if self._n_vertices > _MOST_COMPILED:
            return None
        return signed_kernel(self.searched, self.sign, self._n_vertices)
