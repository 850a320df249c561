"""Pieces of LLVM code that calls by address share, written with numba's extension interface."""

from collections.abc import Callable, Sequence
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def at_address(returned: Any, arguments: Sequence[Any], emit: Callable[..., Any]) -> Any:
    """Make an intrinsic that takes an address, and then arguments that it converts to these types.

    `emit(context, builder, address, values)` writes its code.
    """

    def unpack(context: Any, builder: Any, _: Any, values: Any) -> Any:
        where, packed = values
        return emit(context, builder, where, cgutils.unpack_tuple(builder, packed))

    def call(_: Any, where: Any, *given: Any) -> Any:
        if len(given) != len(arguments):
            return None
        return returned(types.int64, types.StarArgTuple.from_types(arguments)), unpack

    return intrinsic(call)


def lend(context: Any, builder: Any, kinds: Sequence[Any], values: Sequence[Any]) -> list[Any]:
    """Return `uncounted` views of several values."""
    pairs = zip(kinds, values, strict=True)
    return [uncounted(context, builder, kind, value) for kind, value in pairs]


def uncounted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Return a view, with no reference count, of an array, a generator or a tuple of them."""
    if isinstance(kind, types.BaseTuple):
        members = cgutils.unpack_tuple(builder, value)
        return context.make_tuple(builder, kind, lend(context, builder, kind.types, members))
    if not isinstance(kind, types.Array | types.NumPyRandomGeneratorType):
        return value
    view = cgutils.create_struct_proxy(kind)(context, builder, value=value)
    view.meminfo = view.meminfo.type(None)
    return view._getvalue()
