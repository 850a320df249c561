"""Compiling kernels: on first use, once per machine, and again after any change."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.typing import make_concrete_template

from nsgkit.kernels.cache import adopt
from nsgkit.kernels.fingerprint import OWN_PACKAGES
from nsgkit.kernels.parts import Parts, Pipeline

_Function = TypeVar("_Function", bound=Callable[..., Any])

# What is left unsaid is inherited from whichever caller happens to be compiled first.
_OPTIONS = {"nopython": True, "nogil": True, "error_model": "numpy", "fastmath": False}
_OPTIONS |= {"forceinline": False, "_nrt": True}


def jit(function: _Function) -> _Function:
    """Compile a function with numba on its first call, to run without the GIL.

    The machine code is cached under a hash of the function, of those that it calls and of the
    constants that they read, so a change to any of them takes effect at the next call.
    """
    return _compile(function)


def inline(function: _Function) -> _Function:
    """Like `jit`, for a small helper that should be merged into the kernels that call it."""
    return _compile(function, forceinline=True)


def lean(function: _Function) -> _Function:
    """Like `jit`, for a kernel that makes no array and returns none.

    It counts no references to its arrays, so slices and calls are free. The same holds for its
    `inline` helpers. One that takes a random generator can be called only by another kernel.
    """
    return _compile(function, _nrt=False)


def with_signature(kernel: Any, signature: Any) -> Any:
    """Return any numba function, up to date and compiled for exactly this signature.

    A call through a pointer converts nothing, not even the type of the returned number.
    """
    with global_compiler_lock:
        adopt(kernel).refresh()
        if signature.args not in kernel.overloads:
            kernel.compile(signature.args)
        if kernel.overloads[signature.args].signature != signature:
            kernel = _twin(kernel, signature)
            adopt(kernel).refresh()
    return kernel


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, function: Any, variables: Any, options: Any) -> None:
        super().__init__(function, variables, options, pipeline_class=Pipeline)
        adopt(self)

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock:
            self._cache.refresh()
            return super().compile(signature)


class _OwnKernel(_Kernel):
    """One of nsgkit's, which neither prints nor recurses, and so can be a part of its callers."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._parts = Parts(self)

    def get_call_template(self, arguments: Any, named: Any) -> Any:
        names, arguments = self._compiler.fold_argument_types(arguments, named)
        signature = self._parts.resolve(tuple(arguments)).signature
        template = make_concrete_template(self.__name__, self.__name__, [signature])
        return template, names, arguments, {}

    def get_overload(self, arguments: Any) -> Any:
        return self._parts.get(tuple(arguments)).library


class _EditableKernel(_Kernel):
    """A user's kernel, whose constants and callees a notebook may replace between two calls."""

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if not self._cache.is_fresh():
            with global_compiler_lock:
                self._cache.refresh()
        return super().__call__(*arguments, **options)


def _compile(function: _Function, **options: bool) -> _Function:
    if numba.config.DISABLE_JIT:
        return function
    ours = str(function.__module__).partition(".")[0] in OWN_PACKAGES
    recursive = function.__name__ in function.__code__.co_names
    kind = _OwnKernel if ours and not recursive else _EditableKernel
    return cast(_Function, kind(function, {}, _OPTIONS | options))


@cache
def _twin(kernel: Any, signature: Any) -> Any:
    twin = _EditableKernel(kernel.py_func, kernel.locals, kernel.targetoptions | {"nogil": True})
    twin.compile(signature)
    twin.disable_compile()
    return twin
