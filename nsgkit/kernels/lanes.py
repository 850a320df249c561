"""Eight numbers as one value in a kernel, with the arithmetic and bitwise operators.

Numba vectorises loops over arrays, but not a recurrence whose state should stay in registers.
LLVM maps these values onto whatever vector unit the processor has. Lanes hold int64, float64 or
truth values, or else 64 unsigned bytes, and a scalar operand fills all of them. Apart from
`zero_rows`, the functions here exist only inside kernels. Under NUMBA_DISABLE_JIT=1, lanes are
NumPy arrays, and each function is the plain one that its decorator names.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import config, extending, types
from numba.core import cgutils
from numpy.typing import DTypeLike, NDArray

from nsgkit.support.alignment import aligned_zeros

__all__ = [
    "HALF_WIDTH",
    "NATIVE_WIDTH",
    "WIDTH",
    "absolute",
    "all_set",
    "any_set",
    "earlier_totals",
    "fill",
    "fill_half",
    "fill_native",
    "gather",
    "inverse_magnitude",
    "load",
    "load_half",
    "load_native",
    "popcount",
    "prefetch",
    "signs_differ",
    "square_root",
    "store",
    "total",
    "where",
    "zero_rows",
]

WIDTH = 8

HALF_WIDTH = WIDTH // 2
"""The lanes of `fill_half` and `load_half`, for a job that is too short to fill more."""


def _has_wide_registers() -> bool:
    try:
        return bool(binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:  # LLVM cannot tell on this platform.
        return False


NATIVE_WIDTH = WIDTH if _has_wide_registers() else HALF_WIDTH
"""The lanes of `fill_native` and `load_native`, for a loop that keeps many values in registers.

Each lane is computed alike at either width, so a result that sums no lanes is the same too.
"""

_Function = Callable[..., Any]

_FUSED = ("contract",)  # Lets a product and a sum become one instruction.
_EXPONENT_BITS = 0x7FF << 52  # Of a float64.
_BITS_OF_ONE = 0x3FF << 52


def zero_rows(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """Return `count` rows of `WIDTH` zeros, none of which straddles two cache lines."""
    return aligned_zeros(count * WIDTH, dtype).reshape(count, WIDTH)


def _intrinsic(plain: _Function) -> Callable[[_Function], _Function]:
    return (lambda _: plain) if config.DISABLE_JIT else extending.intrinsic


def _view(array: NDArray[Any], place: int) -> Any:
    return array[place] if array.ndim == 2 else array[place:][: 8 * WIDTH // array.itemsize]


class _Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, width: int | None = None) -> None:
        self.dtype = dtype
        self.width = width or 64 * WIDTH // dtype.bitwidth
        super().__init__(f"nsgkit.lanes({dtype}, {self.width})")

    @property
    def mask(self) -> "_Lanes":
        return _Lanes(types.boolean, self.width)


@extending.register_model(_Lanes)
class _LanesModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, lanes.width))


def _filling(width: int) -> _Function:
    @_intrinsic(lambda number: np.zeros(width, np.int64) + number)
    def fill(_: Any, number: Any) -> Any:
        """Return lanes that all hold this number."""
        lanes = _Lanes(types.float64 if isinstance(number, types.Float) else types.int64, width)
        emit = _emitting(lambda builder, value: _broadcast(builder, value, width))
        return lanes(lanes.dtype), emit

    return fill


def _loading(width: int | None) -> _Function:
    @_intrinsic(lambda array, place: _view(array, place)[:width].copy())
    def load(_: Any, array: Any, place: Any) -> Any:
        """Return the entries of a contiguous array from `place` on; of a matrix, that row."""
        lanes = _Lanes(array.dtype, width)

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.load(_address(context, builder, signature, values, lanes), align=8)

        return lanes(array, types.intp), emit

    return load


fill = _filling(WIDTH)
load = _loading(None)
fill_half = _filling(HALF_WIDTH)
load_half = _loading(HALF_WIDTH)
fill_native = _filling(NATIVE_WIDTH)
load_native = _loading(NATIVE_WIDTH)


@_intrinsic(lambda array, places: array[places])
def gather(_: Any, array: Any, places: Any) -> Any:
    """Return the entries of a contiguous array at each lane's own place, counted from its start."""
    lanes = _Lanes(array.dtype, places.width)

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        gathered = context.get_value_type(lanes)(None)
        for lane in map(cgutils.int32_t, range(lanes.width)):
            entry = builder.gep(data, [builder.extract_element(values[1], lane)])
            gathered = builder.insert_element(gathered, builder.load(entry), lane)
        return gathered

    return lanes(array, places), emit


def _plain_store(array: NDArray[Any], place: int, lanes: NDArray[Any]) -> None:
    np.copyto(_view(array, place)[: len(lanes)], lanes, "unsafe")


@_intrinsic(_plain_store)
def store(_: Any, array: Any, place: Any, lanes: Any) -> Any:
    """Set what `load` would return."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values, lanes), align=8)

    return types.void(array, types.intp, _Lanes(array.dtype, lanes.width)), emit


@_intrinsic(lambda array, place: None)
def prefetch(_: Any, array: Any, place: Any) -> Any:
    """Start to bring what `load` would return into the cache."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values, _Lanes(array.dtype))
        address = builder.bitcast(address, cgutils.voidptr_t)
        to_read, to_keep, as_data = map(cgutils.int32_t, (0, 3, 1))
        _call(builder, "prefetch.p0i8", ir.VoidType(), address, to_read, to_keep, as_data)

    return types.void(array, types.intp), emit


@_intrinsic(np.where)
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """Take each lane from `chosen` where the mask is set, and from `other` elsewhere."""
    return chosen(mask, chosen, chosen), _emitting(lambda builder, *given: builder.select(*given))


@_intrinsic(np.abs)
def absolute(_: Any, lanes: Any) -> Any:
    """Drop the sign of each float."""
    return lanes(lanes), _lanewise(f"fabs.v{lanes.width}f64")


@_intrinsic(np.sqrt)
def square_root(_: Any, lanes: Any) -> Any:
    """Take the root of each float."""
    return lanes(lanes), _lanewise(f"sqrt.v{lanes.width}f64")


@_intrinsic(lambda lanes: np.ldexp(2.0, -np.frexp(lanes)[1]))
def inverse_magnitude(_: Any, lanes: Any) -> Any:
    """Return the power of two that takes each float's size to between 1 and 2, with no division."""

    def emit(builder: Any, value: Any) -> Any:
        integers = ir.VectorType(ir.IntType(64), lanes.width)
        exponent = builder.and_(builder.bitcast(value, integers), integers(_EXPONENT_BITS))
        return builder.bitcast(builder.sub(integers(2 * _BITS_OF_ONE), exponent), value.type)

    return lanes(lanes), _emitting(emit)


@_intrinsic(lambda lanes: np.bitwise_count(lanes.view(np.uint64)).astype(np.int64))
def popcount(_: Any, lanes: Any) -> Any:
    """Count the set bits of each integer."""
    return lanes(lanes), _lanewise(f"ctpop.v{WIDTH}i64")


@_intrinsic(lambda left, right: np.signbit(left) != np.signbit(right))
def signs_differ(_: Any, left: Any, right: Any) -> Any:
    """Mark the lanes where two floats have different sign bits."""

    def emit(builder: Any, *floats: Any) -> Any:
        integers = ir.VectorType(ir.IntType(64), left.width)
        bits = builder.xor(*(builder.bitcast(value, integers) for value in floats))
        return builder.icmp_signed("<", bits, integers(None))

    return left.mask(left, right), _emitting(emit)


@_intrinsic(lambda lanes: lanes.reshape(2, 2, -1).sum(axis=0).sum(axis=0).sum().item())
def total(_: Any, lanes: Any) -> Any:
    """Add up the lanes; floats in pairs, so that the order is fixed. A true value counts 1."""

    def emit(builder: Any, value: Any) -> Any:
        word = ir.IntType(64)
        if lanes.dtype == types.boolean:
            return builder.zext(builder.ctpop(_flags(builder, value)), word)
        if lanes.dtype != types.float64:
            value = builder.zext(value, ir.VectorType(word, lanes.width))
            return _call(builder, f"vector.reduce.add.v{lanes.width}i64", word, value)
        places = map(cgutils.int32_t, range(lanes.width))
        parts = [builder.extract_element(value, lane) for lane in places]
        while len(parts) > 1:
            half = len(parts) // 2
            parts = list(map(builder.fadd, parts[:half], parts[half:]))
        return parts[0]

    return (types.float64 if lanes.dtype == types.float64 else types.int64)(lanes), _emitting(emit)


@_intrinsic(lambda lanes: np.append(0.0, np.cumsum(lanes[:-1])))
def earlier_totals(_: Any, lanes: Any) -> Any:
    """Give each lane the sum of the floats in the lanes before it."""

    def shifted(builder: Any, value: Any, count: int) -> Any:
        sources = [lanes.width] * count + list(range(lanes.width - count))
        order = ir.VectorType(cgutils.int32_t, lanes.width)(sources)
        return builder.shuffle_vector(value, value.type(None), order)

    def emit(builder: Any, value: Any) -> Any:
        value = shifted(builder, value, 1)
        for doublings in range(lanes.width.bit_length() - 1):
            value = builder.fadd(value, shifted(builder, value, 2**doublings))
        return value

    return lanes(lanes), _emitting(emit)


@_intrinsic(lambda lanes: bool(lanes.any()))
def any_set(_: Any, lanes: Any) -> Any:
    """Tell whether any integer or truth value is not zero."""
    return types.boolean(lanes), _comparing_flags("!=", 0)


@_intrinsic(lambda lanes: bool(lanes.all()))
def all_set(_: Any, lanes: Any) -> Any:
    """Tell whether no integer or truth value is zero."""
    return types.boolean(lanes), _comparing_flags("==", -1)


def _emitting(write: _Function) -> _Function:
    return lambda context, builder, signature, values: write(builder, *values)


def _lanewise(name: str) -> _Function:
    return _emitting(lambda builder, value: _call(builder, name, value.type, value))


def _comparing_flags(comparison: str, word: int) -> _Function:
    def emit(builder: Any, value: Any) -> Any:
        flags = _flags(builder, value)
        return builder.icmp_unsigned(comparison, flags, flags.type(word))

    return _emitting(emit)


def _flags(builder: Any, value: Any) -> Any:
    nonzero = builder.icmp_unsigned("!=", value, value.type(None))
    return builder.bitcast(nonzero, ir.IntType(value.type.count))


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    shape = ir.FunctionType(result, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}")
    return builder.call(function, values)


def _address(context: Any, builder: Any, signature: Any, values: Any, lanes: _Lanes) -> Any:
    array = signature.args[0]
    place = values[1]
    data = context.make_array(array)(context, builder, values[0]).data
    start = builder.mul(place, place.type(lanes.width if array.ndim == 2 else 1))
    return builder.bitcast(builder.gep(data, [start]), context.get_value_type(lanes).as_pointer())


def _broadcast(builder: Any, number: Any, width: int) -> Any:
    first = builder.insert_element(
        ir.VectorType(number.type, width)(None), number, cgutils.int32_t(0)
    )
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, width)(None))


def _define(function: _Function, instruction: str) -> None:
    """Let an operator take lanes. `instruction` is LLVM's, less the f that it has for floats."""

    def infer(left: Any, right: Any) -> Any:
        lanes = left if isinstance(left, _Lanes) else right
        return (lanes.mask if instruction == "<" else lanes) if isinstance(lanes, _Lanes) else None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = next(kind for kind in signature.args if isinstance(kind, _Lanes))
        operands = [
            value
            if isinstance(kind, _Lanes)
            else _broadcast(builder, context.cast(builder, value, kind, lanes.dtype), lanes.width)
            for kind, value in zip(signature.args, values, strict=True)
        ]
        if instruction == "<":
            compare = {types.float64: builder.fcmp_ordered, types.int64: builder.icmp_signed}
            return compare.get(lanes.dtype, builder.icmp_unsigned)("<", *operands)
        if lanes.dtype == types.float64:
            return getattr(builder, f"f{instruction}")(*operands, flags=_FUSED)
        return getattr(builder, instruction)(*operands)

    extending.type_callable(function)(lambda _: infer)
    for pair in (_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes):
        extending.lower_builtin(function, *pair)(emit)


for _function, _instruction in [
    (operator.add, "add"),
    (operator.sub, "sub"),
    (operator.mul, "mul"),
    (operator.truediv, "div"),
    (operator.lt, "<"),
    (operator.and_, "and_"),
    (operator.or_, "or_"),
    (operator.xor, "xor"),
    (operator.rshift, "ashr"),
]:
    _define(_function, _instruction)
