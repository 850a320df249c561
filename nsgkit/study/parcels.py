"""Sending graphs and strategies to workers that share no disk and may lack the plugins."""

import io
import pickle
import sys
from collections.abc import Collection, Iterable
from contextlib import ExitStack, suppress
from itertools import accumulate
from types import ModuleType
from typing import Any

import attrs
import cloudpickle

from nsgkit.kernels.fingerprint import is_kernel
from nsgkit.kernels.libraries import OWN_PACKAGES, is_library, package_of
from nsgkit.strategies import Strategy
from nsgkit.study.provenance import own_build, plugin_classes, plugin_code
from nsgkit.support.errors import PluginError


@attrs.frozen
class Parcel:
    """A pickled value, with a key under which a worker keeps what it makes of it."""

    key: str
    content: bytes = attrs.field(repr=False)
    build: str = attrs.field(factory=own_build)

    def open(self) -> Any:
        """Return the value, and let its functions import the modules that came with it."""
        if self.build != own_build():
            raise PluginError(
                f"A worker has nsgkit {own_build()}, and the study has {self.build}. "
                "Install the same on both."
            )
        value, modules = pickle.loads(self.content)
        sys.modules.update(modules)
        return value


def pack(key: str, value: object, strategies: Collection[Strategy] = ()) -> Parcel:
    """Pickle a value, with the plugins behind its `strategies` and the user's modules they use."""
    code = plugin_code(strategies)
    plugins = _packages(kind.__module__ for kind in plugin_classes(strategies))
    helpers = {
        name for name in _packages(code.modules) if name in code.packages or not is_library(name)
    }
    imported = {name for module in code.imported for name in _lineage(module)}
    with suppress(Exception):  # A helper that cannot be pickled may be there to be imported.
        modules = {name: sys.modules[name] for name in imported}
        return Parcel(key, _dumps((value, modules), plugins | helpers))
    try:
        return Parcel(key, _dumps((value, {}), plugins))
    except Exception as error:
        raise PluginError(
            f"This cannot be sent to a worker: {error}. Run the study with one job."
        ) from error


def _lineage(module: str) -> Iterable[str]:
    """Yield a, a.b and a.b.c for a.b.c."""
    return accumulate(module.split("."), "{}.{}".format)


def _packages(modules: Iterable[str]) -> set[str]:
    """Return the imported packages, other than ours, that these modules belong to."""
    packages = {package_of(name) for name in modules}
    return {name for name in packages if name in sys.modules and name not in OWN_PACKAGES}


def _dumps(value: object, packages: set[str]) -> bytes:
    stream = io.BytesIO()
    with ExitStack() as stack:
        for name in packages - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        _Pickler(stream, packages).dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also sends modules that import each other, and kernels, with what they read.

    Numba's own way would have a worker reuse a kernel that it was sent before a constant changed.
    """

    def __init__(self, stream: io.BytesIO, packages: set[str]) -> None:
        super().__init__(stream)
        self._packages = packages

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and self._is_sent(value.__name__):
            local = ("__builtins__", "__loader__", "__spec__")
            members = {name: each for name, each in vars(value).items() if name not in local}
            return ModuleType, (value.__name__,), members
        if not is_kernel(value):
            return super().reducer_override(value)
        home = value.py_func.__module__
        name = value.py_func.__qualname__
        is_importable = getattr(sys.modules.get(home), name, None) is value and is_library(home)
        if is_importable and not self._is_sent(home):
            return getattr, (sys.modules[home], name)
        from nsgkit.kernels.compiler import reduce_kernel

        return reduce_kernel(value)

    def _is_sent(self, module: str) -> bool:
        return package_of(module) in self._packages
