"""Which code a study's results come from: nsgkit's own, and the plugins'."""

import inspect
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata

from nsgkit.kernels.fingerprint import Fingerprint
from nsgkit.kernels.libraries import OWN_PACKAGES, is_library, own_code, package_of
from nsgkit.strategies import Strategy
from nsgkit.strategies.recording import with_parts

_HASH_SHOWN = 12  # Characters.

# For a fingerprint that a study left behind, the one that it began with.
_origins: dict[str, str] = {}


def own_build() -> str:
    """Name this nsgkit: its version, and a hash of its source."""
    return f"{sys.modules['nsgkit'].__version__} ({own_code()[:_HASH_SHOWN]})"


def code_identity(strategies: Collection[Strategy]) -> list[str]:
    """Return what differs whenever the code behind some strategies does."""
    digest = plugin_code(strategies).digest
    return [own_build(), _origins.get(digest, digest), *_plugin_files(strategies)]


@contextmanager
def ignoring_own_changes(strategies: Collection[Strategy]) -> Iterator[None]:
    """Keep `code_identity` as it is when the block fills a plugin's memo or moves its counter."""
    before = plugin_code(strategies).digest
    try:
        yield
    finally:
        _origins[plugin_code(strategies).digest] = _origins.get(before, before)


def plugin_code(strategies: Collection[Strategy]) -> Fingerprint:
    """Follow some strategies through the plugins and the user's modules that they use."""
    homes = {package_of(kind.__module__) for kind in plugin_classes(strategies)}
    installed = {name for home in homes if is_library(home) for name in _installed_with(home)}
    return Fingerprint(*strategies, packages=homes | installed)


def plugin_classes(strategies: Iterable[Strategy]) -> Iterator[type[Strategy]]:
    """Yield the third-party classes among some strategies, and among their parts."""
    for kind in map(type, with_parts(*strategies)):
        if package_of(kind.__module__) not in OWN_PACKAGES:
            yield kind


def _plugin_files(strategies: Iterable[Strategy]) -> Iterator[str]:
    """A plugin may look names up as it runs. A script is left out, as it holds the study too."""
    for kind in plugin_classes(strategies):
        if kind.__module__ != "__main__":
            with suppress(KeyError, OSError, TypeError):
                yield inspect.getsource(sys.modules[kind.__module__])


@cache
def _installed_with(package: str) -> list[str]:
    """Return the top-level modules of the distribution that holds a package."""
    owners = metadata.packages_distributions()
    return [name for name in owners if set(owners[name]) & set(owners.get(package, ()))]
