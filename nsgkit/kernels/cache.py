"""The cache that takes the place of numba's, which looks at a kernel's own file and no further."""

import hashlib
import itertools
import os
import pickle
import secrets
import sys
import weakref
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import attrs
import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core import bytecode, caching, compiler, serialize, sigutils
from numba.core.datamodel.models import DataModel
from numba.core.runtime import rtsys
from numba.core.typing.templates import builtin_registry

from nsgkit.kernels.fingerprint import OWN_PACKAGES, Fingerprint
from nsgkit.kernels.storage import Shelf
from nsgkit.runtime import note

_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


@attrs.define
class Ledger:
    """What this process has done with the cache, and what it has told the user."""

    loaded: int = 0
    stored: int = 0
    folders: set[Path] = attrs.Factory(set)
    announced: bool = False
    trouble: str = ""


ledger = Ledger()
_extensions: dict[type, str] = {}


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """Keeps one dispatcher's machine code, in memory and on disk, true to its Python code."""

    def __init__(self, kernel: Any) -> None:
        self._kernel, self._function = weakref.ref(kernel), kernel.py_func
        self._fingerprint: Fingerprint | None = None

    @cached_property
    def _shelf(self) -> Shelf:
        return Shelf(self._function)

    @property
    def cache_path(self) -> str:
        return str(self._shelf.folders[0])

    def is_fresh(self) -> bool:
        """Tell quickly that `refresh` has nothing to do."""
        return self._fingerprint is not None and self._fingerprint.holds()

    def refresh(self) -> Fingerprint:
        """Compile the kernel again if it, or anything that it reads, has changed since."""
        before, kernel = self._fingerprint, self._kernel()
        if before and before.holds():
            return before
        assert kernel
        self._fingerprint = now = _fingerprint(kernel)
        if kernel.overloads and (not before or before.digest != now.digest):
            _recompile(kernel)
        return now

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Whatever goes wrong, the kernel can still be compiled.
        with suppress(Exception):
            content = self._shelf.read(self._key(signature, context))
            if content and (result := _rebuild(content, signature, context)):
                ledger.loaded += 1
                return result
        _refresh_callees(self.refresh())
        if not ledger.announced and self._function.__module__ in sys.modules:
            self._announce()
        context.refresh()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        portable = not (result.lifted or result.library.has_dynamic_globals)
        if portable and self._function.__module__ in sys.modules:
            try:
                content = serialize.dumps((_externals(result.library), result._reduce()))
            except Exception:  # It holds a Python object that cannot be pickled.
                return
            try:
                ledger.folders.add(
                    self._shelf.write(self._key(signature, result.target_context), content)
                )
                ledger.stored += 1
            except OSError as error:
                _complain(error)

    def _key(self, signature: Any, context: Any) -> str:
        code = self.refresh()
        parts = (
            (code.digest, sorted(code.modules), str(sigutils.normalize_signature(signature))),
            (sys.version, numba.__version__, np.__version__, context.codegen().magic_tuple()),
            [str(getattr(numba.config, name, None)) for name in _SETTINGS],
        )
        return hashlib.sha256(ascii(parts).encode()).hexdigest()

    def _announce(self) -> None:
        ledger.announced, opening = True, "Compiling kernels for this machine. "
        try:
            self._shelf.check()
        except OSError as error:
            _complain(error, opening)
        else:
            note(f"{opening}They are cached, so later runs do not pause.")


def adopt(kernel: Any) -> KernelCache:
    """Return a dispatcher's cache, after giving it one of ours if it has numba's or none."""
    if not isinstance(kernel._cache, KernelCache):
        kernel._cache = KernelCache(kernel)
    cache: KernelCache = kernel._cache
    return cache


def _fingerprint(kernel: Any) -> Fingerprint:
    package = str(kernel.py_func.__module__).partition(".")[0]
    code = Fingerprint(kernel, packages=(*OWN_PACKAGES, package))
    # No name leads from a function to its `overload`, nor from an intrinsic to its data model.
    for home in sorted(code.modules & sys.modules.keys()):
        classes = [each for each in vars(sys.modules[home]).values() if isinstance(each, type)]
        code.add(*(each for each in classes if issubclass(each, DataModel)))
    extensions = list(_overloads(code))
    # Those that `register_jitable` made, in any order, add nothing to their function but options.
    code.add(*(each for _, each in extensions if not each.__module__.startswith("numba.")))
    code.add({str(getattr(template, "_jit_options", "")) for template, _ in extensions})
    return code


def _recompile(kernel: Any) -> None:
    """Do as `kernel.recompile` does, but keep the return types that were declared."""
    if kernel._can_compile:
        kernel.recompile()
        return
    declared = kernel.nopython_signatures
    kernel._make_finalizer()()
    kernel._reset_overloads()
    kernel.disable_compile(False)
    for signature in declared:
        kernel.compile(signature)
    kernel.disable_compile()


def _refresh_callees(code: Fingerprint) -> None:
    """Make numba forget what it compiled from earlier versions of the functions that code calls."""
    for template, function in _overloads(code):
        digest = Fingerprint(function, template.key, packages=code.packages).digest
        if _extensions.setdefault(template, digest) != digest:
            _extensions[template] = digest
            template._impl_cache.clear()
    for callee in code.kernels:
        adopt(callee).refresh()


def _overloads(code: Fingerprint) -> Iterator[tuple[Any, Any]]:
    """Yield numba's extensions that are written in these modules, or for these functions."""
    functions = set(map(id, code.functions))
    for template in (*builtin_registry.functions, *builtin_registry.attributes):
        function = getattr(template, "_overload_func", None)
        if function and (function.__module__ in code.modules or id(template.key) in functions):
            yield template, function


def _externals(library: Any) -> list[str]:
    module = library._get_module_for_linking()
    symbols = (*module.functions, *module.global_variables)
    return [s.name for s in symbols if s.is_declaration and not s.name.startswith("llvm.")]


def _rebuild(content: bytes, signature: Any, context: Any) -> Any:
    externals, parts = pickle.loads(content)
    _, _, _, compiled_for, *_ = parts
    if compiled_for.args != tuple(sigutils.normalize_signature(signature)[0]):
        return None  # Two types can print alike.
    # Loading all that numba can compile takes longer than a small job, and few kernels link to it.
    rtsys.initialize(context)
    defined = context.codegen()._engine.is_symbol_defined
    if not all(defined(name) or llvm.address_of_symbol(name) for name in externals):
        context.refresh()
    return compiler.CompileResult._rebuild(context, *parts)


def _complain(error: OSError, opening: str = "") -> None:
    if not ledger.trouble:
        ledger.trouble = (
            f"Kernels cannot be stored in {error.filename} ({error.strerror}), so later runs will "
            "pause too. Set NUMBA_CACHE_DIR to a folder that can take them."
        )
        note(opening + ledger.trouble)


def _number_symbols_apart() -> None:
    """Numba tells namesakes apart by a count, which code cached by two processes could share."""
    bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


_number_symbols_apart()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_number_symbols_apart)
