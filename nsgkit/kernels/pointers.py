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
from numba.extending import intrinsic

from nsgkit.kernels import intrinsics
from nsgkit.kernels.backend import backend
from nsgkit.kernels.compiler import with_signature

# The machine code at an address needs its compiled function, which an edit would let go.
_located: dict[int, tuple[int, object]] = {}  # By the identity of the compiled function.
_plain_functions: dict[int, Any] = {}


def address(function: Any, signature: Any) -> int:
    """Compile or load a kernel for exactly this signature, and return where its code is."""
    if config.DISABLE_JIT:
        _plain_functions[id(function)] = function
        return id(function)
    with backend.lock:
        kernel = with_signature(function, signature)
        compiled = kernel.overloads[signature.args]
        if id(compiled) not in _located:
            where, support = backend.locate(kernel, signature)
            _located[id(compiled)] = where, (compiled, support)
        return _located[id(compiled)][0]


def caller(signature: Any) -> Any:
    """Make `call(address, *arguments)`, by which a kernel calls another with this signature.

    Arguments are converted to the signature's types, and an exception is passed on. Arrays and
    generators are lent without a reference count, so the callee must not keep or return them.
    """
    if config.DISABLE_JIT:
        return _plain_caller(signature, _plain_functions.__getitem__)
    return backend.caller(signature)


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

    def emit(context: Any, builder: Any, where: Any, arguments: list[Any]) -> Any:
        is_void = signature.return_type == types.void
        returned = ir.VoidType() if is_void else context.get_value_type(signature.return_type)
        shape = ir.FunctionType(returned, [argument.type for argument in arguments])
        value = builder.call(builder.inttoptr(where, shape.as_pointer()), arguments)
        return context.get_dummy_value() if is_void else value

    return intrinsics.at_address(signature.return_type, signature.args, emit)


def _borrow(_: Any, value: Any) -> Any:
    """View an array, a generator or a tuple of them with no reference count.

    Counting can cost more than a short kernel does. The view is valid as long as the original.
    """

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return intrinsics.uncounted(context, builder, value, arguments[0])

    return value(value), emit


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
        return np.dtype(kind.name).type(value).item()
    return value


def _c_prototype(signature: Any) -> Any:
    returned = None if signature.return_type == types.void else _c_type(signature.return_type)
    return ctypes.CFUNCTYPE(returned, *map(_c_type, signature.args))


def _c_type(number: Any) -> Any:
    return np.ctypeslib.as_ctypes_type(np.dtype(number.name))
