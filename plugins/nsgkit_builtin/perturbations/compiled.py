"""What the compiled perturbations share."""

from abc import abstractmethod

import numpy as np
from numpy.typing import NDArray

import nsgkit

Cells = NDArray[np.int64]


class CompiledPerturbation(nsgkit.Perturbation):
    """A perturbation that is written once, as a kernel."""

    @abstractmethod
    def kernel(self) -> nsgkit.PerturbationKernel: ...

    def propose(self, nsg: nsgkit.NSG, rng: np.random.Generator) -> nsgkit.NSG:
        return self.kernel()(nsg, rng)
