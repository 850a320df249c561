"""Hashing code as it stands in memory, with everything that it calls and reads.

Compiled kernels and a study's results are stored under such hashes, so neither outlives a change.
"""

import copyreg
import dis
import hashlib
import secrets
import site
import sys
import sysconfig
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from importlib import util
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

OWN_PACKAGES = ("nsgkit", "nsgkit_builtin")

_ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes, range)
_CONSTANTS = (*_ATOMS, tuple, np.ndarray, np.generic, type, FunctionType, ModuleType)
# All that a code object holds, but for its name and its place in a file.
_CODE_FIELDS = (
    *("argcount", "posonlyargcount", "kwonlyargcount", "flags", "code", "exceptiontable"),
    *("consts", "names", "varnames", "cellvars", "freevars"),
)
# The operations that load a name, and how many low bits of their argument are not its number.
_FLAG_BITS = {"LOAD_GLOBAL": 1, "LOAD_NAME": 0, "LOAD_METHOD": 0}
_FLAG_BITS["LOAD_ATTR"] = int(sys.version_info >= (3, 12))
_LARGEST_FROZEN_ARRAY = 10**6  # Numba reads a larger one in place, instead of copying it.


class Fingerprint:
    """A hash of some values, of their code, and of the globals and closures that this code reads.

    An installed library counts by its version, unless it is among `packages`. File names, line
    numbers and the names of the modules that are followed do not count.

    Attributes:
        modules: The modules whose code was followed.
        imported: Those of them that a function imports only when it is called.
        kernels: The compiled functions that were reached, callees first.
        functions: The Python functions that were followed.
        is_cyclic: Whether the first value leads back to itself, as a recursive function does.
    """

    def __init__(self, *values: object, packages: Collection[str] = ()) -> None:
        self.modules: set[str] = set()
        self.imported: set[str] = set()
        self.kernels: list[Any] = []
        self.functions: list[FunctionType] = []
        self.is_cyclic = False
        self.packages = packages
        self._hash = hashlib.sha256()
        self._visited: dict[int, tuple[int, object]] = {}
        self._bindings: list[tuple[Callable[[], object], object]] = []
        self._arrays: list[tuple[Any, bytes]] = []
        self.add(*values)

    @property
    def digest(self) -> str:
        """The hash."""
        return self._hash.hexdigest()

    def add(self, *values: object) -> None:
        """Take in more values."""
        try:
            for value in values:
                self._add(value)
        except Exception:  # What cannot be compared is taken to have changed.
            self._write(secrets.token_hex())

    def holds(self) -> bool:
        """Tell quickly that no name has been bound again, and no array written to."""
        return all(read() is value for read, value in self._bindings) and all(
            array.tobytes() == content for array, content in self._arrays
        )

    def follows(self, module: str | None) -> bool:
        """Tell whether a module's code is hashed, rather than its version."""
        return not module or module.partition(".")[0] in self.packages or not is_library(module)

    def _write(self, *words: object) -> None:
        self._hash.update(ascii(words).encode())

    def _add(self, value: Any) -> None:
        kind = type(value)
        if kind in _ATOMS:
            self._write(hex(value) if kind is int else value, kind is int)
        elif kind is tuple:
            self._write("tuple", len(value))
            for item in value:
                self._add(item)
        elif kind is CodeType:
            self._add(tuple(getattr(value, f"co_{field}") for field in _CODE_FIELDS))
        elif kind in (set, frozenset):
            self._write(sorted(Fingerprint(item, packages=self.packages).digest for item in value))
        elif isinstance(value, np.dtype | np.generic):
            self._write(value, value.tobytes() if isinstance(value, np.generic) else None)
        elif id(value) in self._visited:
            number, _ = self._visited[id(value)]
            self._write("again", number)
            if number == 0:
                self.is_cyclic = True
        else:
            self._visited[id(value)] = len(self._visited), value
            self._add_object(value)

    def _add_object(self, value: Any) -> None:
        if is_kernel(value):
            self._add((value.targetoptions, str(value.locals)))
            self._add_function(value.py_func)
            self.kernels.append(value)
        elif isinstance(value, FunctionType):
            if self.follows(home := value.__globals__.get("__name__")):
                self._add_function(value)
            else:
                self._write(home, value.__qualname__, _version(home))
                self._add(vars(value).get("__wrapped__"))
        elif isinstance(value, type | ModuleType):
            self._add_namespace(value)
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            self._write(value.dtype, value.shape, value.flags.c_contiguous)
            self._hash.update(content := value.tobytes())
            if value.nbytes <= _LARGEST_FROZEN_ARRAY:
                self._arrays.append((value, content))
        else:
            self._add((type(value), _parts(value)))

    def _add_namespace(self, space: type | ModuleType) -> None:
        home = space.__module__ if isinstance(space, type) else space.__name__
        name = getattr(space, "__qualname__", None)
        if not self.follows(home):
            self._write(home, name, _version(home))
            return
        self.modules.add(home)
        self._add((name, getattr(space, "__bases__", None)))
        for key, member in list(vars(space).items()):
            # Special data is Python's bookkeeping, and attrs salts __hash__ in each process.
            if not key.startswith("__") or (callable(member) and key != "__hash__"):
                self._add((key, member))

    def _add_function(self, function: FunctionType) -> None:
        code, scope = function.__code__, function.__globals__
        self.modules.add(str(scope.get("__name__")))
        self.functions.append(function)
        self._add((function.__qualname__, self._watch(partial(getattr, function, "__code__"))))
        self._add((function.__defaults__, function.__kwdefaults__))
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        for operation, name, *rest in _references(code):
            if operation == "IMPORT_NAME":
                self._add_import(name, rest, scope.get("__package__"))
                continue
            if operation != "LOAD_DEREF":
                value = self._watch(partial(scope.get, name))
            else:
                value = self._watch(partial(_contents, cells[name])) if name in cells else None
            self._add_member(value, rest)

    def _add_member(self, value: Any, attributes: list[str]) -> None:
        while attributes and isinstance(value, ModuleType):
            home, name = value.__name__, attributes.pop(0)
            value = self._watch(partial(getattr, value, name, None))
            if self.follows(home):
                self.modules.add(home)
            elif not (isinstance(value, _CONSTANTS) or is_kernel(value)):
                value = home, name, _version(home)  # Such as os.environ, which is not code.
        self._add(value)

    def _add_import(self, name: str, members: list[str], package: str | None) -> None:
        with suppress(Exception):  # The function will meet the same error, or does without.
            name = util.resolve_name(name, package)
            if self.follows(name.partition(".")[0]):
                module = __import__(name, fromlist=members or ["__name__"])
                for each in (module, *(getattr(module, member, None) for member in members)):
                    if isinstance(each, ModuleType) and self.follows(each.__name__):
                        self.modules.add(each.__name__)
                        self.imported.add(each.__name__)
                self._add(tuple(getattr(module, member, None) for member in members) or module)

    def _watch(self, read: Callable[[], object]) -> Any:
        self._bindings.append((read, value := read()))
        return value


def is_kernel(value: object) -> bool:
    """Tell a function that numba compiles, without importing numba."""
    if "numba.extending" not in sys.modules or not hasattr(type(value), "recompile"):
        return False
    return bool(sys.modules["numba.extending"].is_jitted(value))


def _is_numba_type(value: object) -> bool:
    return "numba" in sys.modules and issubclass(type(value), sys.modules["numba"].types.Type)


def is_library(module: str) -> bool:
    """Tell a module of Python, of nsgkit or of an installed package from a user's own."""
    package = module.partition(".")[0]
    if package in (*OWN_PACKAGES, "__main__"):
        return package != "__main__"
    try:
        spec = util.find_spec(package)
    except (ImportError, ValueError):
        return False
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    return any(_is_installed(place) for place in places if place)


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


@cache
def _version(module: str) -> str | None:
    """Return a library's version or, if it states none, a hash of the module's file."""
    package = module.partition(".")[0]
    if package in sys.stdlib_module_names or package in OWN_PACKAGES:
        return None
    with suppress(KeyError):
        return str(vars(sys.modules[package])["__version__"])
    with suppress(KeyError, AttributeError, OSError):
        return hashlib.sha256(Path(str(sys.modules[module].__file__)).read_bytes()).hexdigest()
    return None


def _parts(value: Any) -> object:
    """Take an object apart, as pickle would. Of one that refuses, only a name can be had."""
    if type(value) is list:
        return tuple(value)
    if isinstance(value, Mapping) and type(value).__module__ == "builtins":
        return tuple(value.items())
    if isinstance(value, property):
        return value.fget, value.fset
    if _is_numba_type(value):
        # Numba also numbers its types, in the order in which a process meets them.
        return value.name, getattr(value, "instance_class", None)
    try:
        if hasattr(type(value), "__call__") or isinstance(value, classmethod):  # noqa: B004
            with suppress(AttributeError):
                return value.__wrapped__
        reduce = copyreg.dispatch_table.get(type(value))
        parts = reduce(value) if reduce else value.__reduce_ex__(4)
        if isinstance(parts, str):
            return parts
        return tuple(tuple(part) if isinstance(part, Iterator) else part for part in parts)
    except RecursionError:
        raise
    except Exception:
        return getattr(value, "__name__", None)


def _contents(cell: Any) -> object:
    try:
        return cell.cell_contents
    except ValueError:
        return None


@cache
def _references(code: CodeType) -> list[tuple[str, ...]]:
    """List the outer names that code loads, each with its operation and the attributes after it."""
    found: list[list[str]] = []
    chain: list[str] = []
    for operation, name in _name_loads(code):
        if operation in ("LOAD_ATTR", "LOAD_METHOD"):
            chain.append(name)
        elif name:
            found.append(chain := [operation, name])
        else:
            chain = []
    if dis.opmap["IMPORT_NAME"] in code.co_code[::2]:
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                name = "." * level.argval + step.argval
                found.append([step.opname, name, *(members.argval or ())])
    inner = (_references(each) for each in code.co_consts if isinstance(each, CodeType))
    return list(dict.fromkeys([*map(tuple, found), *(item for each in inner for item in each)]))


def _name_loads(code: CodeType) -> Iterator[tuple[str, str]]:
    """Yield each operation and the name that it loads, if any, many times faster than `dis`."""
    content, argument = code.co_code, 0
    for number, low in zip(content[::2], content[1::2], strict=True):
        operation, argument = dis.opname[number], argument << 8 | low
        if operation == "EXTENDED_ARG":
            continue
        if operation in _FLAG_BITS:
            yield operation, code.co_names[argument >> _FLAG_BITS[operation]]
        elif operation == "LOAD_DEREF":
            yield operation, code._varname_from_oparg(argument)  # type: ignore[attr-defined]
        elif operation != "CACHE":
            yield operation, ""
        argument = 0
