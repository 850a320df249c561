"""What all kinds of strategy share."""

import re
from abc import ABC
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.strategies import arguments
from nsgkit.support.pickles import backfilled


class Strategy(ABC):
    """A named, stateless part of a setup.

    Its options, if it has any, are attrs fields, dataclass fields or the parameters of `__init__`.

    Examples:
        >>> class Scaled(nsgkit.Index):
        ...     name = "scaled"
        ...
        ...     def __init__(self, factor=1):
        ...         self.factor = factor
        ...
        ...     def of_graph(self, graph):
        ...         return self.factor * graph.n_edges
        >>> Scaled(factor=3).to_config()
        {'name': 'scaled', 'factor': 3}
    """

    name: ClassVar[str]

    @classmethod
    def __attrs_init_subclass__(cls) -> None:
        """Let a strategy gain an option and still load its older pickles."""
        backfilled(cls)

    if not TYPE_CHECKING:  # A type checker should go on judging calls by `__init__`.

        def __new__(cls, *values, **named):
            """Remember the arguments of a hand-written `__init__`, for `to_config`."""
            create = super().__new__
            if create is not object.__new__:
                return create(cls, *values, **named)
            if cls.__init__ is object.__init__ and (values or named):
                raise TypeError(f"{cls.__name__}() takes no arguments")
            strategy = create(cls)
            arguments.remember(strategy, values, named)
            return strategy

    def to_config(self) -> dict[str, Any]:
        """Return the name and the options, as a configuration gives them."""
        return {"name": name_of(self), **arguments.values_of(self)}


def name_of(strategy: Strategy) -> str:
    """Return a strategy's name. One that is only ever passed as an instance may have none."""
    return getattr(strategy, "name", type(strategy).__name__)


def kind_of(strategy: Strategy) -> str:
    """Return a strategy's kind in words, such as "distance" or "null model"."""
    kinds = [kind for kind in type(strategy).__mro__ if Strategy in kind.__bases__]
    return in_words(kinds[0]) if kinds else "strategy"


def in_words(kind: type) -> str:
    """Return a base class's name as messages give it."""
    return re.sub(r"(?<=.)(?=[A-Z])", " ", kind.__name__).lower()


def kernel_data(values: ArrayLike) -> NDArray[np.float64]:
    """Return `values` as the one array type that kernels are compiled for."""
    return np.require(values, np.float64, ["C", "W"]).ravel()
