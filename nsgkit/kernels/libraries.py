"""Telling installed libraries from a user's own code, and naming their versions."""

import hashlib
import site
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from importlib import util
from pathlib import Path

OWN_PACKAGES = ("nsgkit", "nsgkit_builtin")


def package_of(module: object) -> str:
    """Return the first part of a module's name."""
    return str(module).partition(".")[0]


def is_library(module: str) -> bool:
    """Tell a module of Python, of nsgkit or of an installed package from a user's own."""
    package = package_of(module)
    if package == "__main__":
        return False
    if package in OWN_PACKAGES:
        return True
    try:
        spec = util.find_spec(package)
    except (ImportError, ValueError):
        return False
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    return any(_is_installed(place) for place in places if place)


@cache
def library_version(module: str) -> str | None:
    """Return a library's version or, if it states none, a hash of the module's file."""
    package = package_of(module)
    if package in sys.stdlib_module_names or package in OWN_PACKAGES:
        return None
    with suppress(KeyError):
        return str(vars(sys.modules[package])["__version__"])
    with suppress(KeyError, AttributeError, OSError):
        return hashlib.sha256(Path(str(sys.modules[module].__file__)).read_bytes()).hexdigest()
    return None


@cache
def own_code() -> str:
    """Return a hash of nsgkit's source, which tells apart two builds of one version number."""
    total = hashlib.sha256()
    for package in OWN_PACKAGES:
        folder = Path(str(getattr(util.find_spec(package), "origin", ""))).parent
        for name in sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*.py")):
            total.update(name.encode() + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()


@cache
def _is_installed(place: str) -> bool:
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    path = Path(place)
    return (
        place in ("built-in", "frozen")
        or path.suffix in (".so", ".pyd")
        or not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
        or any(path.is_relative_to(folder) for folder in folders)
    )
