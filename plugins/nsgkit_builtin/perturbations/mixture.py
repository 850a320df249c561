"""A perturbation made of others."""

from collections.abc import Sequence

import attrs
import numpy as np

import nsgkit
from nsgkit import options
from nsgkit_builtin.weights import checked_weights, weights_field

_DECAY = 0.99  # A weight then reflects about the last hundred uses of its move.


@attrs.frozen(kw_only=True)
class Mixture(nsgkit.Perturbation):
    """Draw one of `moves` for each step, in proportion to `weights`, which may be `adaptive`."""

    name = "mixture"

    moves: tuple[nsgkit.Perturbation, ...] = options.strategies(
        nsgkit.Perturbation, ("multiscale", "move", "hamming")
    )
    weights: tuple[float, ...] | None = weights_field()
    adaptive: bool = options.flag(False)
    decay: float | None = options.number(None, least=0, most=1)

    def __attrs_post_init__(self) -> None:
        checked_weights(self.weights, len(self.moves), "moves")
        if self.decay is not None and not self.adaptive:
            raise nsgkit.ConfigError("decay applies only with adaptive = true.")

    def weighted_moves(self) -> Sequence[tuple[nsgkit.Perturbation, float]]:
        weights = checked_weights(self.weights, len(self.moves), "moves")
        return list(zip(self.moves, weights, strict=True))

    def adaptation_rate(self) -> float:
        if not self.adaptive:
            return 0.0
        return 1 - (_DECAY if self.decay is None else self.decay)

    def propose(self, nsg: nsgkit.NSG, rng: np.random.Generator) -> nsgkit.NSG:
        """Draw by the given weights. Only a search can adapt them, since it sees the outcomes."""
        running = np.cumsum([weight for _, weight in self.weighted_moves()])
        chosen = int(np.searchsorted(running[:-1], running[-1] * rng.random(), side="right"))
        return self.moves[chosen].propose(nsg, rng)
