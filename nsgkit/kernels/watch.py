"""Keeping a dispatcher's machine code true to its Python code.

Numba freezes the constants and the callees of a function when it first compiles it. In a notebook,
any of them may change between two calls.
"""

from abc import ABC, abstractmethod
from typing import Any, Self

from nsgkit.kernels.fingerprint import Fingerprint
from nsgkit.kernels.libraries import OWN_PACKAGES, package_of

_ATTRIBUTE = "_nsgkit_watch"


class Watch(ABC):
    """Has one dispatcher compiled again when its fingerprint changes."""

    def __init__(self, kernel: Any) -> None:
        self.kernel = kernel
        self._fingerprint: Fingerprint | None = None

    @classmethod
    def of(cls, kernel: Any) -> Self:
        """Return a dispatcher's watch, after giving it one if it has none."""
        if not is_watched(kernel):
            setattr(kernel, _ATTRIBUTE, cls(kernel))
        watch: Self = getattr(kernel, _ATTRIBUTE)
        return watch

    def is_fresh(self) -> bool:
        """Tell quickly that `refresh` has nothing to do."""
        return self._fingerprint is not None and self._fingerprint.holds()

    def refresh(self) -> Fingerprint:
        """Drop the machine code if the kernel, or anything that it reads, has changed since."""
        before = self._fingerprint
        if before and before.holds():
            return before
        now = self._fingerprint = self.take_fingerprint()
        if not before or before.digest != now.digest:
            try:
                self.discard_code()
            except BaseException:
                self._fingerprint = before
                raise
        return now

    def refresh_callees(self) -> None:
        """Before compiling, bring up to date what the kernel calls, except in other libraries."""
        code = self.refresh()
        self.refresh_extensions(code)
        for callee in code.kernels:
            if is_watched(callee) or code.follows(callee.py_func.__module__):
                self.of(callee).refresh()

    def take_fingerprint(self) -> Fingerprint:
        """Hash the kernel as it stands."""
        package = package_of(self.kernel.py_func.__module__)
        return Fingerprint(self.kernel, packages=(*OWN_PACKAGES, package))

    def discard_code(self) -> None:
        """Drop whatever has been compiled."""
        if self.kernel.signatures:
            forget(self.kernel)

    @abstractmethod
    def refresh_extensions(self, code: Fingerprint) -> None:
        """Deal with changes to the functions that `overload` or `register_jitable` compiles."""


def is_watched(kernel: Any) -> bool:
    """Tell a dispatcher that nsgkit made, or has taken charge of."""
    return hasattr(kernel, _ATTRIBUTE)


def declared_signatures(kernel: Any) -> list[Any]:
    """Return the signatures to which a dispatcher is confined, if it is."""
    signatures = list(kernel.nopython_signatures)
    try:
        if signatures:
            kernel.compile(signatures[0].args)  # It is compiled already, so this only asks.
    except RuntimeError:
        return signatures
    return []


def forget(kernel: Any) -> None:
    """Drop a dispatcher's code. Only declared signatures are compiled again at once.

    Numba's `recompile` would lose their return types, and would compile a function that calls
    another in a cycle while that one still has its old code.
    """
    declared = {signature.args: signature for signature in declared_signatures(kernel)}
    usual = kernel.compile
    kernel.compile = lambda arguments: usual(declared[arguments]) if declared else None
    try:
        kernel.recompile()
    finally:
        del kernel.compile
