"""Calling a kernel, or a C function, by its address.

A kernel that names its callee is compiled anew for each callee. One that is handed an address is
compiled and cached once. An address holds for one process only: pass it as an argument or inside
an array (it fits a float64 exactly), and never as a global. Under NUMBA_DISABLE_JIT=1 all of
this works as plain Python, where a kernel's address is only a number to look it up by.

Examples:
    >>> import numpy as np
    >>> from numba import types
    >>> from nsgkit.kernels import jit
    >>> REDUCE = types.float64(types.float64[::1])
    >>> call_reduce = caller(REDUCE)
    >>> @jit
    ... def twice(reduce, values):
    ...     return 2 * call_reduce(reduce, values)
    >>> @jit
    ... def first(values):
    ...     return values[0]
    >>> twice(address(first, REDUCE), np.array([4.0, 5.0]))
    8.0
"""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.numpy_support import as_dtype

from nsgkit.kernels.compiler import with_signature

# The machine code at an address needs its compiled function, which an edit would let go.
_kept: dict[int, Any] = {}


def address(function: Any, signature: Any) -> int:
    """Compile or load a kernel for exactly this signature, and return where its code is."""
    if config.DISABLE_JIT:
        _kept[id(function)] = function
        return id(function)
    compiled = with_signature(function, signature).overloads[signature.args]
    where = int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))
    _kept[where] = compiled
    return where


def caller(signature: Any) -> Any:
    """Make `call(address, *arguments)`, by which a kernel calls another with this signature.

    Arguments are converted to the signature's types, and an exception is passed on. Arrays and
    generators are lent without a reference count, so the callee must not keep or return them.
    """
    if config.DISABLE_JIT:
        return _plain_caller(signature, _kept.__getitem__)

    def generate(context: Any, builder: Any, where: Any, arguments: list[Any]) -> Any:
        convention = context.call_conv
        shape = (signature.return_type, signature.args)
        function = builder.inttoptr(where, convention.get_function_type(*shape).as_pointer())
        lent = [
            _uncounted(context, builder, kind, value)
            for kind, value in zip(signature.args, arguments, strict=True)
        ]
        status, returned = convention.call_function(builder, function, *shape, lent)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return returned

    return _call_intrinsic(signature, generate)


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Make a Python function of numbers into a C function, which lasts as long as the result.

    Each call takes the GIL. No exception can pass through C, so the function must catch its own,
    `KeyboardInterrupt` included, and report them by the number that it returns.
    """
    return _c_prototype(signature)(function)


def c_address(function: Any) -> int:
    """Return the address of a ctypes function."""
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def c_caller(signature: Any) -> Any:
    """Make `call(address, *arguments)`, by which a kernel calls a C function of numbers."""
    if config.DISABLE_JIT:
        return _plain_caller(signature, _c_prototype(signature))

    def generate(context: Any, builder: Any, where: Any, arguments: list[Any]) -> Any:
        is_void = signature.return_type == types.void
        returned = ir.VoidType() if is_void else context.get_value_type(signature.return_type)
        shape = ir.FunctionType(returned, [argument.type for argument in arguments])
        value = builder.call(builder.inttoptr(where, shape.as_pointer()), arguments)
        return context.get_dummy_value() if is_void else value

    return _call_intrinsic(signature, generate)


def _borrow(_: Any, value: Any) -> Any:
    """View an array, a generator or a tuple of them with no reference count.

    Counting can cost more than a short kernel does. The view is valid as long as the original.
    """

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return _uncounted(context, builder, value, arguments[0])

    return value(value), generate


borrow: Any = (lambda value: value) if config.DISABLE_JIT else intrinsic(_borrow)


def _plain_caller(signature: Any, look_up: Callable[[int], Any]) -> Callable[..., Any]:
    def call(where: float, *arguments: Any) -> Any:
        pairs = zip(signature.args, arguments, strict=True)
        returned = look_up(int(where))(*(_converted(kind, value) for kind, value in pairs))
        return _converted(signature.return_type, returned)

    return call


def _converted(kind: Any, value: Any) -> Any:
    """Convert a number as compiled code would, and leave anything else as it is."""
    if isinstance(kind, types.Number | types.Boolean):
        return as_dtype(kind).type(value).item()
    return value


def _call_intrinsic(signature: Any, generate: Callable[..., Any]) -> Any:
    def call(_: Any, where: Any, *arguments: Any) -> Any:
        if len(arguments) != len(signature.args):
            return None

        def unpack(context: Any, builder: Any, _: Any, values: Any) -> Any:
            return generate(context, builder, values[0], cgutils.unpack_tuple(builder, values[1]))

        packed = types.StarArgTuple.from_types(signature.args)
        return signature.return_type(types.int64, packed), unpack

    return intrinsic(call)


def _uncounted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.BaseTuple):
        for place, member_kind in enumerate(kind):
            member = builder.extract_value(value, place)
            member = _uncounted(context, builder, member_kind, member)
            value = builder.insert_value(value, member, place)
    elif isinstance(kind, types.Array | types.NumPyRandomGeneratorType):
        place = context.data_model_manager[kind].get_field_position("meminfo")
        nothing = cgutils.get_null_value(value.type.elements[place])
        value = builder.insert_value(value, nothing, place)
    return value


def _c_prototype(signature: Any) -> Any:
    returned = None if signature.return_type == types.void else _c_type(signature.return_type)
    return ctypes.CFUNCTYPE(returned, *map(_c_type, signature.args))


def _c_type(number: Any) -> Any:
    return np.ctypeslib.as_ctypes_type(as_dtype(number))
