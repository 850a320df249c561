"""The Schedule strategy: how long a chain runs, and how hot."""

from abc import abstractmethod
from collections.abc import Callable, Iterable

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.graphs.nsg import NSG
from nsgkit.options import check_integer, check_number
from nsgkit.strategies.base import Strategy
from nsgkit.support.errors import ConfigError
from nsgkit.support.pickles import backfilled


@backfilled
@attrs.frozen(kw_only=True)
class Landscape:
    """What a schedule may know of the chain that it plans for.

    Attributes:
        start: The NSG that the chain starts from.
        energy: Its distance.
        compiled: Whether the loop runs compiled. In Python a step costs far more.
        sample_changes: Takes a count, and returns the change in energy that each of that many
            proposals from `start` would make.
        descend: Takes a number of steps, and returns the landscape at the NSG that so many steps
            downhill reach. The chain itself stays at `start`.
        quadratic: Whether a step takes time in the square of the cells.
        usual: The cooling that the search would choose for itself, if it has moves of its own,
            as `edits` does. It shows what steps and temperatures suit them.

    Examples:
        >>> class Steady(nsgkit.Schedule):
        ...     def plan(self, landscape):
        ...         typical = abs(landscape.sample_changes(50)).mean()
        ...         return nsgkit.Cooling(500, lambda progress: typical * (1 - progress))
        >>> karate = nsgkit.example_graph("karate")
        >>> nsgkit.Annealer(distance="walk", schedule=Steady()).run(karate, seed=0).steps
        500
    """

    start: NSG
    energy: float
    compiled: bool
    sample_changes: Callable[[int], NDArray[np.float64]]
    descend: Callable[[int], "Landscape"]
    quadratic: bool = False
    usual: "Cooling | None" = None


def _to_steps(steps: float) -> int:
    return check_integer("steps", steps, least=0)


def _to_seconds(seconds: float | None) -> float | None:
    return None if seconds is None else check_number("seconds", seconds)


def _to_ladder(factors: Iterable[float]) -> tuple[float, ...]:
    ladder = tuple(check_number("A factor of the ladder", factor) for factor in factors)
    if ladder != (1.0,) and len(ladder) <= 1:
        raise ConfigError(f"A ladder needs at least two factors, not {factors!r}.")
    return ladder


def _to_swap_every(steps: float) -> int:
    return check_integer("swap_every", steps)


@backfilled
@attrs.frozen
class Cooling:
    """The plan for one chain.

    Attributes:
        steps: How many proposals to make.
        temperature: Maps an array of progress values, from 0 at the first step to 1 at the last,
            to their temperatures. At 0, no step that raises the energy is accepted.
        seconds: If given, the search takes this long in place of `steps`. Its chains share the
            time, and each one's progress follows the clock.
        ladder: Factors on the temperature, for parallel tempering. A copy of the chain runs at
            each, and the copies share the steps.
        swap_every: The steps that each copy takes before neighbours on the ladder may swap.

    Examples:
        >>> cooling = nsgkit.Cooling(1000, lambda progress: 2.0 * (1 - progress))
        >>> cooling.temperature(np.array([0, 0.5, 1])).tolist()
        [2.0, 1.0, 0.0]
    """

    steps: int = attrs.field(converter=_to_steps)
    temperature: Callable[[NDArray[np.float64]], ArrayLike]
    seconds: float | None = attrs.field(default=None, converter=_to_seconds, kw_only=True)
    ladder: tuple[float, ...] = attrs.field(default=(1.0,), converter=_to_ladder, kw_only=True)
    swap_every: int = attrs.field(default=100, converter=_to_swap_every, kw_only=True)


class Schedule(Strategy):
    """A rule for the number of steps and their temperatures.

    A search calls `plan` once for each chain, on that chain's thread, when the chain has its start.
    It then calls the plan's `temperature` many times, with rising progress values.

    Examples:
        >>> class Quadratic(nsgkit.Schedule):
        ...     name = "quadratic"
        ...
        ...     def plan(self, landscape):
        ...         hot = np.median(np.abs(landscape.sample_changes(100)))
        ...         return nsgkit.Cooling(5000, lambda progress: hot * (1 - progress) ** 2)
        >>> karate = nsgkit.example_graph("karate")
        >>> int(nsgkit.fit(karate, schedule=Quadratic(), seed=0).timeline.step[-1])
        5000
    """

    @abstractmethod
    def plan(self, landscape: Landscape) -> Cooling:
        """Return the cooling for one chain."""
