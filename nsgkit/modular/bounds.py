"""How far from the best a model can be."""

from collections.abc import Iterator
from contextlib import closing, suppress

import numpy as np

from nsgkit.engine.progress import Progress
from nsgkit.engine.supervisor import Stop, Supervisor
from nsgkit.modular import packing, proof
from nsgkit.modular.chains import leading_nsg
from nsgkit.modular.layout import Layout
from nsgkit.modular.model import Model, Numbers
from nsgkit.modular.search import Problem


class Bracket:
    """The best model known, and a cost that none is below.

    Attributes:
        layout: That model.
    """

    def __init__(self, problem: Problem, layout: Layout, supervisor: Supervisor, seed: int) -> None:
        self.layout = layout
        self._problem = problem
        self._task = problem.task
        self._supervisor = supervisor
        self._rng = np.random.default_rng(seed)
        self._bound = 0  # In the task's prices.

    @property
    def lower_bound(self) -> float:
        """The bound, where an addition costs 1."""
        return self._bound / self._task.addition

    @property
    def is_closed(self) -> bool:
        """Whether the model is proved to be the best."""
        return self._bound >= self._task.removal * self._task.n_edges - self.layout.gain

    def pack(self, edits: Numbers) -> None:
        """Raise the bound by obstructions, given the edits on the network's own vertices.

        A search that has been stopped still gets the first of them, which are quick.
        """
        own = self._problem.numbers()[edits]
        with suppress(Stop):
            for bound in packing.lower_bounds(self._task, own, self._rng):
                self._bound = bound
                if self.is_closed:
                    return
                self._supervisor.check()

    def prove(self) -> Iterator[str]:
        """Go on until the bound meets the model, or a stop. Yield a note if that is hopeless."""
        if self.is_closed or self._supervisor.stopped:
            return
        if self._task.n_vertices > proof.MOST_VERTICES:
            yield (
                f"The proof is too large to attempt: {self._task.n_vertices:,} vertices have "
                f"edges, and the limit is {proof.MOST_VERTICES}. The modules and their bound stand."
            )
            return
        with suppress(Stop), closing(proof.prove(self._task, self._rng)) as steps:
            for step in steps:
                self._take(step.bound, step.model)
                self._report()
                if self.is_closed:
                    return
                self._supervisor.check()

    def _take(self, bound: int, model: Model | None) -> None:
        self._bound = max(self._bound, bound)
        if model is not None:
            self.layout = self._problem.own_layout(model)

    def _report(self) -> None:
        cost = self._task.cost(self.layout.gain)
        event = Progress(
            stage="proving",
            fraction=self.lower_bound / cost,
            chain=0,
            step=0,
            steps=0,
            temperature=0.0,
            energy=cost,
            best_energy=cost,
            best=leading_nsg(self._task, self.layout),
            lower_bound=self.lower_bound,
        )
        self._supervisor.tell(event)
