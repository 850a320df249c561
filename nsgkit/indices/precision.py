"""Closed forms in decimals of many digits, for telling a tie from a near tie."""

import decimal
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from nsgkit.graphs.nsg import NSG
from nsgkit.indices import calls
from nsgkit.strategies import Index
from nsgkit.strategies.index import NSGView

_CONTEXT = decimal.Context(prec=60, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)


def precise_value(index: Index, nsg: NSG) -> Decimal | None:
    """Return the value to about 60 digits, if the index can give it."""
    lists = [list(map(_Precise, numbers)) for numbers in (nsg.cells, nsg.cell_degrees)]
    view = NSGView(*lists, *map(_Precise, (nsg.n_vertices, nsg.n_edges, nsg.isolated)))
    try:
        with decimal.localcontext(_CONTEXT):
            found = index.of_nsg_precisely(view)
    except (TypeError, AttributeError, LookupError, ArithmeticError):  # It needs plain numbers.
        return None
    return Decimal(found) if isinstance(found, Decimal | int) else None


def precise_values(index: Index, nsgs: list[NSG]) -> list[Decimal] | None:
    """Return the precise value of every NSG, or None if one cannot be had."""
    if not calls.restates(index, "of_nsg_precisely"):
        return None
    values = []
    for nsg in nsgs:
        value = precise_value(index, nsg)
        if value is None:
            return None
        values.append(value)
    return values


class _Precise(Decimal):
    """A decimal that takes floats as constants, so that a formula written for floats runs on it.

    It never becomes a float, since that would lose its digits unnoticed.
    """

    __slots__ = ()

    def __float__(self) -> float:
        raise TypeError("This number has too many digits for a float.")


def _closed(operation: Callable[..., Any]) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        found = operation(*[Decimal(str(x)) if isinstance(x, float) else x for x in operands])
        return found if found is NotImplemented else _Precise(found)

    return method


_BINARY = "add", "sub", "mul", "truediv", "floordiv", "mod", "pow"
for _name in ("neg", "abs", *_BINARY, *(f"r{name}" for name in _BINARY)):
    setattr(_Precise, f"__{_name}__", _closed(getattr(Decimal, f"__{_name}__")))
# NumPy's functions call the methods of their names.
for _name, _operation in (("sqrt", Decimal.sqrt), ("exp", Decimal.exp), ("log", Decimal.ln)):
    setattr(_Precise, _name, _closed(_operation))
