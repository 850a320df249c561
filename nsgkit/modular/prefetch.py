"""A hint to the processor, for kernels that wait on memory."""

from typing import Any

from llvmlite import ir
from numba import config, extending, types
from numba.core import cgutils


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to bring `array[index]` into the cache. The array has one axis, and no gaps."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        entries = context.make_array(signature.args[0])(context, builder, values[0]).data
        address = builder.bitcast(builder.gep(entries, [values[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0i8")
        to_read, to_keep, as_data = map(cgutils.int32_t, (0, 3, 1))
        builder.call(hint, [address, to_read, to_keep, as_data])

    return types.void(array, types.intp), emit


prefetch: Any = (
    (lambda array, index: None) if config.DISABLE_JIT else extending.intrinsic(_prefetch)
)
