"""Kernels on a version of numba whose private names have been tested: the quickest to start.

Numba's cache looks at a kernel's own file and no further, so one of ours takes its place.
"""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import numba
import numpy as np

from nsgkit.kernels import internals, intrinsics
from nsgkit.kernels.fingerprint import Fingerprint
from nsgkit.kernels.ledger import ledger
from nsgkit.kernels.storage import Shelf
from nsgkit.kernels.watch import Watch
from nsgkit.runtime import thread_count
from nsgkit.support.rehearsal import rehearse

lock = internals.lock

# Those of numba's settings that change the machine code.
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")

# For each extension's template, the hash of the code that numba last saw.
_extension_digests: dict[type, str] = {}


class KernelWatch(Watch):
    """A watch that also gives its dispatcher our cache."""

    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel)
        internals.install_cache(kernel, _Cache(self))

    def take_fingerprint(self) -> Fingerprint:
        code = super().take_fingerprint()
        # No name leads from an intrinsic to its data model, nor from a function to its `overload`.
        for home in sorted(code.modules & sys.modules.keys()):
            classes = [each for each in vars(sys.modules[home]).values() if isinstance(each, type)]
            code.add(*(each for each in classes if issubclass(each, internals.DataModel)))
        extensions = list(_extensions(code))
        for extension in extensions:
            # One that `register_jitable` made adds nothing to its function but options.
            if not extension.chooser.__module__.startswith("numba."):
                code.add(extension.chooser)
        code.add({extension.options for extension in extensions})
        return code

    def refresh_extensions(self, code: Fingerprint) -> None:
        for extension in _extensions(code):
            functions = (extension.chooser, extension.stands_for)
            if not any(code.follows(getattr(each, "__module__", None)) for each in functions):
                continue
            digest = Fingerprint(*functions, packages=code.packages).digest
            if _extension_digests.setdefault(extension.template, digest) != digest:
                _extension_digests[extension.template] = digest
                extension.forget()


def _extensions(code: Fingerprint) -> Iterator[internals.Extension]:
    """Yield the extensions that are written in the modules of some code, or for its functions."""
    functions = set(map(id, code.functions))

    def is_relevant(stands_for: object, chooser: Any) -> bool:
        return chooser.__module__ in code.modules or id(stands_for) in functions

    return internals.extensions(is_relevant)


class _Cache(internals.NullCache):  # type: ignore[misc]
    """Stores a dispatcher's machine code under its fingerprint."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._function = watch.kernel.py_func

    @cached_property
    def _shelf(self) -> Shelf:
        return Shelf(self._function, internals.user_cache_folder())

    @property
    def cache_path(self) -> str:
        return str(self._shelf.folders[0])

    def load_overload(self, signature: Any, context: Any) -> Any:
        compiled = self._load(signature, context)
        if compiled:
            return compiled
        self._watch.refresh_callees()
        if self._has_module() and not ledger.announced:
            self._announce()
        internals.prepare_to_compile(context)
        if not ledger.trouble and rehearse(internals.release_lock, thread_count()):
            return self._load(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not self._has_module():
            return
        # Numba cannot link a recursive call to a function that it has loaded.
        if self._watch.refresh().is_cyclic or not internals.can_reload(compiled):
            ledger.pass_over(self._function.__qualname__)
            return
        try:
            content = internals.to_bytes(compiled)
        except Exception:  # It holds a Python object that cannot be pickled.
            return
        key = self._key(signature, compiled.target_context)
        try:
            ledger.record_stored(self._shelf.write(key, content))
        except OSError as error:
            ledger.complain(error)

    def _load(self, signature: Any, context: Any) -> Any:
        compiled = None
        with suppress(Exception):  # Whatever goes wrong, the kernel can still be compiled.
            content = self._shelf.read(self._key(signature, context))
            if content:
                compiled = internals.from_bytes(content, signature, context)
        if compiled:
            ledger.loaded += 1
        return compiled

    def _has_module(self) -> bool:
        """Loading a kernel imports its module."""
        return self._function.__module__ in sys.modules

    def _key(self, signature: Any, context: Any) -> str:
        code = self._watch.refresh()
        parts = (
            (code.digest, sorted(code.modules), str(internals.normalize_signature(signature))),
            (sys.version, numba.__version__, np.__version__, internals.processor(context)),
            [str(getattr(numba.config, name, None)) for name in _SETTINGS],
        )
        return hashlib.sha256(ascii(parts).encode()).hexdigest()

    def _announce(self) -> None:
        try:
            self._shelf.check()
        except OSError as error:
            ledger.complain(error)
        ledger.announce()


class Kernel(internals.Dispatcher):
    """A compiled function that is watched and cached."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        KernelWatch.of(self)

    def compile(self, signature: Any) -> Any:
        with lock:
            KernelWatch.of(self).refresh()
            return super().compile(signature)


class OwnKernel(Kernel, internals.PartDispatcher):
    """One of nsgkit's, which neither prints nor recurses, and so can be a part of its callers."""

    def version(self) -> object:
        return KernelWatch.of(self).refresh().digest


def locate(kernel: Any, signature: Any) -> tuple[int, object]:
    """Return the address of a kernel that has this signature, and what keeps it valid."""
    compiled = kernel.overloads[signature.args]
    return internals.code_address(compiled), compiled


def caller(signature: Any) -> Any:
    """Make `call(address, *arguments)`, for the addresses that `locate` gives."""

    def emit(context: Any, builder: Any, where: Any, arguments: list[Any]) -> Any:
        lent = intrinsics.lend(context, builder, signature.args, arguments)
        return internals.emit_call(context, builder, signature, where, lent)

    return intrinsics.at_address(signature.return_type, signature.args, emit)


def exponential(rng: np.random.Generator) -> float:
    """Be `rng.standard_exponential()` for a kernel, without comparing the names of its methods."""
    return internals.ziggurat_exponential(rng.bit_generator)  # type: ignore[no-any-return]
