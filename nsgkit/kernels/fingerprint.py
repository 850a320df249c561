"""Hashing code as it stands in memory, with everything that it calls and reads.

Compiled kernels and a study's results are stored under such hashes, so neither outlives a change.
"""

import copyreg
import hashlib
import secrets
import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib import util
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from nsgkit.kernels.libraries import is_library, library_version, package_of
from nsgkit.kernels.references import references

_ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes, range)
_CONSTANTS = (*_ATOMS, tuple, np.ndarray, np.generic, type, FunctionType, ModuleType)
# All that a code object holds, but for its name and its place in a file.
_CODE_FIELDS = (
    *("argcount", "posonlyargcount", "kwonlyargcount", "flags", "code", "exceptiontable"),
    *("consts", "names", "varnames", "cellvars", "freevars"),
)
# What `jit` leads to is the state of this process, and no part of the code that mentions it.
_DECORATORS = "nsgkit.kernels.compiler"
_PICKLE_PROTOCOL = 4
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
        # These two hold each object as well, so that no other can take its id.
        self._visited: dict[int, tuple[int, object]] = {}
        self._item_digests: dict[int, tuple[str, object]] = {}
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
        if module == _DECORATORS:
            return False
        return not module or package_of(module) in self.packages or not is_library(module)

    def _write(self, *words: object) -> None:
        self._hash.update(ascii(words).encode())

    def _add(self, value: Any) -> None:
        kind = type(value)
        if kind in _ATOMS:
            # Python refuses to write a very long integer in decimal.
            self._write(hex(value) if kind is int else value, kind is int)
        elif kind is tuple:
            self._write("tuple", len(value))
            for item in value:
                self._add(item)
        elif kind is CodeType:
            self._add(tuple(getattr(value, f"co_{field}") for field in _CODE_FIELDS))
        elif kind in (set, frozenset):
            self._add_unordered(value)
        elif isinstance(value, np.dtype | np.generic):
            self._write(value, value.tobytes() if isinstance(value, np.generic) else None)
        elif id(value) in self._visited:
            self._add_again(value)
        else:
            self._visited[id(value)] = len(self._visited), value
            self._add_object(value)

    def _add_again(self, value: object) -> None:
        number, _ = self._visited[id(value)]
        self._write("again", number)
        if number == 0:
            self.is_cyclic = True

    def _add_unordered(self, items: Iterable[object]) -> None:
        """Hash each item apart, and only once. None goes back into what has been seen so far."""
        digests = []
        for item in items:
            if id(item) not in self._item_digests:
                inner = Fingerprint(packages=self.packages)
                inner._visited = dict(self._visited)
                inner._item_digests = self._item_digests
                inner.add(item)
                self._item_digests[id(item)] = inner.digest, item
            digest, _ = self._item_digests[id(item)]
            digests.append(digest)
        self._write(sorted(digests))

    def _add_object(self, value: Any) -> None:
        if is_kernel(value):
            self._add((value.targetoptions, str(value.locals)))
            self._add_function(value.py_func)
            self.kernels.append(value)
        elif isinstance(value, FunctionType):
            home = value.__globals__.get("__name__")
            if self.follows(home):
                self._add_function(value)
            else:
                self._write(home, value.__qualname__, library_version(home))
                self._add(vars(value).get("__wrapped__"))
        elif isinstance(value, type | ModuleType):
            self._add_namespace(value)
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            self._add_array(value)
        else:
            self._add((type(value), _parts(value)))

    def _add_array(self, array: Any) -> None:
        content = array.tobytes()
        self._write(array.dtype, array.shape, array.flags.c_contiguous)
        self._hash.update(content)
        if array.nbytes <= _LARGEST_FROZEN_ARRAY:
            self._arrays.append((array, content))

    def _add_namespace(self, space: type | ModuleType) -> None:
        home = space.__module__ if isinstance(space, type) else space.__name__
        name = getattr(space, "__qualname__", None)
        if not self.follows(home):
            self._write(home, name, library_version(home))
            return
        self.modules.add(home)
        self._add((name, getattr(space, "__bases__", None)))
        for key, member in list(vars(space).items()):
            # Special data is Python's bookkeeping, and attrs salts __hash__ in each process.
            if not key.startswith("__") or (callable(member) and key != "__hash__"):
                self._add((key, member))

    def _add_function(self, function: FunctionType) -> None:
        code = self._watch(partial(getattr, function, "__code__"))
        scope = function.__globals__
        self.modules.add(str(scope.get("__name__")))
        self.functions.append(function)
        self._add((function.__qualname__, code))
        self._add((function.__defaults__, function.__kwdefaults__))
        cells = dict(zip(code.co_freevars, function.__closure__ or (), strict=True))
        for operation, name, members in references(code):
            if operation == "IMPORT_NAME":
                self._add_import(name, members, scope.get("__package__"))
            elif operation != "LOAD_DEREF":
                self._add_member(self._watch(partial(scope.get, name)), members)
            elif name in cells:
                self._add_member(self._watch(partial(_contents, cells[name])), members)

    def _add_member(self, value: Any, attributes: Sequence[str]) -> None:
        """Of a module, take only the member that the code uses."""
        for name in attributes:
            if not isinstance(value, ModuleType):
                break
            home = value.__name__
            value = self._watch(partial(getattr, value, name, None))
            if self.follows(home):
                self.modules.add(home)
            elif not (isinstance(value, _CONSTANTS) or is_kernel(value)):
                value = home, name, library_version(home)  # Such as os.environ, which is not code.
        self._add(value)

    def _add_import(self, name: str, members: Sequence[str], package: str | None) -> None:
        with suppress(Exception):  # The function will meet the same error, or does without.
            name = util.resolve_name(name, package)
            if not self.follows(package_of(name)):
                return
            module = __import__(name, fromlist=members or ["__name__"])
            values = tuple(getattr(module, member, None) for member in members)
            for each in (module, *values):
                if isinstance(each, ModuleType) and self.follows(each.__name__):
                    self.modules.add(each.__name__)
                    self.imported.add(each.__name__)
            self._add(values or module)

    def _watch(self, read: Callable[[], object]) -> Any:
        """Read a value, and remember how, for `holds`."""
        value = read()
        self._bindings.append((read, value))
        return value


def is_kernel(value: object) -> bool:
    """Tell a function that numba compiles, without importing numba."""
    if "numba.extending" not in sys.modules or not hasattr(type(value), "recompile"):
        return False
    return bool(sys.modules["numba.extending"].is_jitted(value))


def _is_numba_type(value: object) -> bool:
    return "numba" in sys.modules and issubclass(type(value), sys.modules["numba"].types.Type)


def _parts(value: Any) -> object:
    """Take an object apart, as pickle would. Of one that refuses, only a name can be had."""
    if type(value) is list:
        return tuple(value)
    if isinstance(value, Mapping) and type(value).__module__ == "builtins":
        return tuple(value.items())
    if type(value).__module__.startswith("llvmlite.binding"):
        return None  # A handle on something in LLVM.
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
        parts = reduce(value) if reduce else value.__reduce_ex__(_PICKLE_PROTOCOL)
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
