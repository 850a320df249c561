"""The record of how a chain cooled."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

MOST_WINDOWS = 200


def _column(dtype: type) -> Any:
    return attrs.field(
        default=(),
        converter=lambda values: np.array(values, dtype=dtype),
        eq=attrs.cmp_using(eq=np.array_equal),
    )


@attrs.frozen(kw_only=True, repr=False)
class Timeline:
    """A chain's history, in at most 200 windows of steps. Each attribute has an entry a window.

    Attributes:
        step: The number of steps taken by the end of the window.
        temperature: The temperature at that step.
        acceptance_rate: The share of the window's proposals that were accepted.
        improvement_rate: The share that lowered the energy.
        energy: The distance of the current NSG at that step.
        best_energy: The least distance up to that step.

    Examples:
        >>> schedule = {"name": "geometric", "start": 1.0, "end": 0.01, "steps": 1000}
        >>> annealer = nsgkit.Annealer(distance="walk", schedule=schedule)
        >>> timeline = annealer.run(nsgkit.example_graph("karate"), seed=0).timeline
        >>> int(timeline.step[-1]), round(float(timeline.temperature[-1]), 2)
        (1000, 0.01)
    """

    step: NDArray[np.int64] = _column(np.int64)
    temperature: NDArray[np.float64] = _column(float)
    acceptance_rate: NDArray[np.float64] = _column(float)
    improvement_rate: NDArray[np.float64] = _column(float)
    energy: NDArray[np.float64] = _column(float)
    best_energy: NDArray[np.float64] = _column(float)

    def __len__(self) -> int:
        return len(self.step)

    def __repr__(self) -> str:
        return f"<Timeline: {len(self)} windows>"
