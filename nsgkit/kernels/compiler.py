"""Compiling kernels: on first use, once per machine, and again after any change."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

from nsgkit.kernels.backend import backend
from nsgkit.kernels.libraries import OWN_PACKAGES, is_library, package_of
from nsgkit.kernels.watch import declared_signatures, is_watched

_Function = TypeVar("_Function", bound=Callable[..., Any])

# What is left unsaid is inherited from whichever caller happens to be compiled first.
_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "fastmath": False,
    "forceinline": False,
}


def jit(function: _Function) -> _Function:
    """Compile a function with numba on its first call, to run without the GIL.

    The machine code is cached under a hash of the function, of those that it calls and of the
    constants that they read, so a change to any of them takes effect at the next call.

    Examples:
        >>> import numpy as np
        >>> @jit
        ... def clique_vertices(cells):
        ...     total = 0
        ...     for cell in range(1, len(cells), 2):
        ...         total += cells[cell]
        ...     return total
        >>> clique_vertices(np.array([3, 1, 2, 4]))
        5
    """
    return _compile(function)


def inline(function: _Function) -> _Function:
    """Like `jit`, for a small helper that should be merged into the kernels that call it.

    Examples:
        >>> @inline
        ... def pairs(count):
        ...     return count * (count - 1) // 2
        >>> @nsgkit.kernels.jit
        ... def split_edges(clique, coclique):
        ...     return pairs(clique) + clique * coclique
        >>> split_edges(4, 2)
        14
    """
    return _compile(function, forceinline=True)


def lean(function: _Function) -> _Function:
    """Like `jit`, for a kernel that makes no array and returns none.

    It counts no references to its arrays, so slices and calls are free. The same holds for its
    `inline` helpers. One that takes a random generator can be called only by another kernel.

    Examples:
        >>> import numpy as np
        >>> @lean
        ... def last_clique(cells):
        ...     return cells[-1]
        >>> last_clique(np.array([3, 1, 2, 4]))
        4
    """
    return _compile(function, lean=True)


def with_signature(kernel: Any, signature: Any) -> Any:
    """Return any numba function, up to date and compiled for exactly this signature.

    A call through a pointer converts nothing, not even the type of the returned number.
    """
    with backend.lock:
        _refresh(kernel)
        if signature.args not in kernel.overloads:
            kernel.compile(signature.args)
        if kernel.overloads[signature.args].signature != signature:
            kernel = _twin(kernel, signature)
            _refresh(kernel)
    return kernel


def reduce_kernel(kernel: Any) -> tuple[Any, ...]:
    """Take any numba function apart for pickle, to be compiled afresh where it is loaded."""
    build = type(kernel) if isinstance(kernel, backend.Kernel) else _numba_kernel
    arguments = (kernel.py_func, kernel.locals, kernel.targetoptions)
    return build, arguments, declared_signatures(kernel) or None, None, None, _declare


class _OwnKernel(backend.OwnKernel):  # type: ignore[misc]
    """One of nsgkit's. Pickles name this class, whichever backend they meet."""


class _EditableKernel(backend.Kernel):  # type: ignore[misc]
    """A user's kernel, whose constants and callees a notebook may replace between two calls."""

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        watch = backend.KernelWatch.of(self)
        if not watch.is_fresh():
            with backend.lock:
                watch.refresh()
        return super().__call__(*arguments, **options)


def _compile(function: _Function, **options: bool) -> _Function:
    if numba.config.DISABLE_JIT:
        return function
    is_ours = package_of(function.__module__) in OWN_PACKAGES
    is_recursive = function.__name__ in function.__code__.co_names
    kind = _OwnKernel if is_ours and not is_recursive else _EditableKernel
    return cast(_Function, kind(function, {}, _OPTIONS | options))


def _is_of_a_library(kernel: Any) -> bool:
    """Tell a function that an installed package gave to numba itself. It is left as it is."""
    return not is_watched(kernel) and is_library(str(kernel.py_func.__module__))


def _refresh(kernel: Any) -> None:
    if not _is_of_a_library(kernel):
        backend.KernelWatch.of(kernel).refresh()


@cache
def _twin(kernel: Any, signature: Any) -> Any:
    """Return a copy of a kernel that has only this signature."""
    build: Any = _numba_kernel if _is_of_a_library(kernel) else _EditableKernel
    twin = build(kernel.py_func, kernel.locals, kernel.targetoptions | {"nogil": True})
    _declare(twin, [signature])
    return twin


def _numba_kernel(function: Any, variables: Any, options: dict[str, Any]) -> Any:
    return numba.jit(function, locals=variables, **options)


def _declare(kernel: Any, signatures: list[Any]) -> None:
    for signature in signatures:
        kernel.compile(signature)
    kernel.disable_compile()
