"""Kernels on any version of numba, through its public interface alone: slower to start.

Numba's cache overlooks a change in another file. So it is trusted only with nsgkit's own kernels,
under a name that changes with any of nsgkit's source. A user's kernel is compiled in every run.
"""

import hashlib
import os
import threading
import weakref
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import event
from numba.extending import intrinsic, register_jitable

from nsgkit.kernels import intrinsics
from nsgkit.kernels.fingerprint import Fingerprint
from nsgkit.kernels.ledger import ledger
from nsgkit.kernels.libraries import is_library, own_code
from nsgkit.kernels.watch import Watch, forget
from nsgkit.support.errors import PluginError

lock = threading.RLock()

_HARMLESS_SETTINGS = {"NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS"}

# The room for a first-class function, which is a few pointers.
_FUNCTION_WORDS = 16

# For each plain function that a kernel has reached, its hash at that time.
_helper_digests: weakref.WeakKeyDictionary[Any, str] = weakref.WeakKeyDictionary()


class KernelWatch(Watch):
    """A watch that cannot reach numba's extensions, and so refuses to go on when one changes."""

    def discard_code(self) -> None:
        if isinstance(self.kernel, OwnKernel) and self.kernel.is_stored():
            return
        self.refresh_callees()
        forget(self.kernel)  # This also empties a cache that the user gave it.

    def refresh_extensions(self, code: Fingerprint) -> None:
        compiled = {kernel.py_func for kernel in code.kernels}
        for function in set(code.functions) - compiled:
            if function.__module__ and is_library(function.__module__):
                continue
            digest = Fingerprint(function, packages=code.packages).digest
            if _helper_digests.setdefault(function, digest) != digest:
                raise PluginError(
                    f"{function.__qualname__} has changed since it was compiled, and with numba "
                    f"{numba.__version__} nsgkit cannot compile it again. Define it again, or "
                    "decorate it with nsgkit.kernels.jit."
                )


# Without the JIT there is no dispatcher, and no kernel is made.
_Dispatcher: Any = object if numba.config.DISABLE_JIT else type(numba.njit(lambda: None))


class Kernel(_Dispatcher):  # type: ignore[misc]
    """A compiled function that is watched. Numba's decorator builds it."""

    def __new__(cls, function: Any, variables: Any, options: dict[str, Any]) -> Any:
        """Leave out `lean`, which has no public equivalent and only saves time."""
        public = {name: options[name] for name in options if name != "lean" and name[0] != "_"}
        kernel = cls._decorate(function, {"locals": variables, **public})
        kernel.__class__ = cls
        KernelWatch.of(kernel)
        return kernel

    def __init__(self, *_: Any) -> None:
        """Nothing is left to do."""

    @staticmethod
    def _decorate(function: Any, options: dict[str, Any]) -> Any:
        return numba.jit(function, **options)

    def compile(self, signature: Any) -> Any:
        KernelWatch.of(self).refresh()
        return super().compile(signature)


class OwnKernel(Kernel):
    """One of nsgkit's. It is stored, unless it was made inside a function, for one job."""

    @staticmethod
    def _decorate(function: Any, options: dict[str, Any]) -> Any:
        name = function.__qualname__
        if "<" in name:
            return numba.jit(function, **options)
        function.__qualname__ = f"{name}.{_build()}"  # Numba names its files after this.
        try:
            kernel = numba.jit(function, cache=True, **options)
        except RuntimeError:  # No folder can be written.
            ledger.complain(OSError(0, "none can be written", "any of numba's folders"))
            kernel = numba.jit(function, **options)
        finally:
            function.__qualname__ = name
        kernel.__qualname__ = name
        return kernel

    def is_stored(self) -> bool:
        """Tell whether it is in numba's cache."""
        return self.stats.cache_path is not None

    def compile(self, signature: Any) -> Any:
        if not self.is_stored():
            return super().compile(signature)
        arguments = tuple(getattr(signature, "args", signature))
        if arguments in self.overloads:
            return _Dispatcher.compile(self, signature)
        try:
            _Dispatcher.compile(self, signature)
        except OSError as error:  # It is compiled, but could not be stored.
            ledger.complain(OSError(error.errno, error.strerror, self.stats.cache_path))
        except Exception:
            if self.stats.cache_misses[signature]:  # The fault is the code's, not the cache's.
                raise
        if arguments not in self.overloads:
            # A file is damaged, or two processes that stored at once have mixed theirs up.
            self._remove_files()
        entry_point = _Dispatcher.compile(self, signature)
        if self.stats.cache_misses[signature]:
            ledger.record_stored(Path(self.stats.cache_path))
        else:
            ledger.loaded += 1
        return entry_point

    def _remove_files(self) -> None:
        for file in Path(self.stats.cache_path).glob(f"*.{self.__qualname__}.{_build()}*"):
            with suppress(OSError):
                file.unlink()


@cache
def _build() -> str:
    """Return a word that changes with nsgkit's source, NumPy's version and numba's settings."""
    names = {name for name in os.environ if name.startswith("NUMBA_")} - _HARMLESS_SETTINGS
    settings = [(name, os.environ[name]) for name in sorted(names)]
    return hashlib.sha256(ascii((own_code(), np.__version__, settings)).encode()).hexdigest()[:16]


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, happening: Any) -> None:
        if isinstance(happening.data["dispatcher"], Kernel):
            ledger.announce(
                f"With numba {numba.__version__}, those of nsgkit are cached, and those of "
                "plugins are compiled in every run."
            )

    def on_end(self, happening: Any) -> None:
        """There is nothing more to say."""


event.register("numba:compile", _Announcer())


def locate(kernel: Any, signature: Any) -> tuple[int, object]:
    """Return the address of a kernel that has this signature, and what keeps it valid.

    The address is that of a copy of the kernel as a first-class function.
    """
    room = np.zeros(_FUNCTION_WORDS, np.int64)
    _keeper(signature)(kernel, room.ctypes.data)
    return room.ctypes.data, (room, kernel, kernel.overloads[signature.args])


def caller(signature: Any) -> Any:
    """Make `call(address, *arguments)`, for the addresses that `locate` gives."""
    function_type = types.FunctionType(signature)
    packed_type = types.Tuple(signature.args)
    # Numba warns of a tuple that begins with a function.
    pair_type = types.Tuple([packed_type, function_type])

    def emit(context: Any, builder: Any, where: Any, arguments: list[Any]) -> Any:
        pointer = builder.inttoptr(where, context.get_value_type(function_type).as_pointer())
        lent = intrinsics.lend(context, builder, signature.args, arguments)
        packed = context.make_tuple(builder, packed_type, lent)
        return context.make_tuple(builder, pair_type, [packed, builder.load(pointer)])

    prepare = intrinsics.at_address(pair_type, signature.args, emit)

    def call(where: int, *arguments: Any) -> Any:
        converted, function = prepare(where, *arguments)
        return function(*converted)

    return register_jitable(forceinline=True)(call)


def exponential(rng: np.random.Generator) -> float:
    """Draw from the exponential distribution, in a kernel."""
    return rng.standard_exponential()


@intrinsic  # type: ignore[untyped-decorator]
def _store(_: Any, function: Any, where: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        value, address = values
        assert len(value.type.elements) <= _FUNCTION_WORDS
        builder.store(value, builder.inttoptr(address, value.type.as_pointer()))

    return types.void(function, types.int64), emit


def _keep(function: Any, where: int) -> None:
    _store(function, where)


@cache
def _keeper(signature: Any) -> Any:
    kernel: Any = OwnKernel(_keep, {}, {"nopython": True})
    return kernel.compile((types.FunctionType(signature), types.int64))
