"""What the four kinds of strategy share."""

from abc import ABC
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from nsgkit.support.pickles import backfilled


class Strategy(ABC):
    """A named, stateless part of a setup. Its options, if it has any, are attrs fields."""

    name: ClassVar[str]

    @classmethod
    def __attrs_init_subclass__(cls) -> None:
        """Let a strategy gain an option and still load its older pickles."""
        backfilled(cls)

    def to_config(self) -> dict[str, Any]:
        """Return the name and the options, as a configuration gives them."""
        fields = option_fields(type(self))
        options = {str(field.alias): getattr(self, field.name) for field in fields}
        return {"name": name_of(self), **options}


def name_of(strategy: Strategy) -> str:
    """Return a strategy's name. One that is only ever passed as an instance may have none."""
    return getattr(strategy, "name", type(strategy).__name__)


def option_fields(strategy: type[Strategy]) -> "list[attrs.Attribute[Any]]":
    """Return the fields that a configuration can set."""
    return [field for field in attrs.fields(strategy) if field.init] if attrs.has(strategy) else []


def kernel_data(values: ArrayLike) -> NDArray[np.float64]:
    """Return `values` as the one array type that kernels are compiled for."""
    return np.require(values, np.float64, ["C", "W"]).ravel()
