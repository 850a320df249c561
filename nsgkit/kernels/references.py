"""Reading from a function's bytecode which outer names it uses."""

import dis
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType
from typing import NamedTuple

# The operations that load a name, and how many low bits of their argument are not its number.
_FLAG_BITS = {
    "LOAD_GLOBAL": 1,
    "LOAD_NAME": 0,
    "LOAD_METHOD": 0,
    "LOAD_ATTR": 1 if sys.version_info >= (3, 12) else 0,
}


class Reference(NamedTuple):
    """A use of a global, of a variable in a closure, or of a module that the code imports.

    Attributes:
        operation: The instruction, such as "LOAD_GLOBAL", "LOAD_DEREF" or "IMPORT_NAME".
        name: What it loads.
        members: The attributes that are taken from it in turn, or the names that are imported.
    """

    operation: str
    name: str
    members: tuple[str, ...]


@cache
def references(code: CodeType) -> list[Reference]:
    """List the references of some code and of the functions inside it, each once."""
    found = [*_loads(code), *_imports(code)]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            found += references(constant)
    return list(dict.fromkeys(found))


def _loads(code: CodeType) -> list[Reference]:
    found: list[Reference] = []
    follows_a_load = False
    for operation, name in name_loads(code):
        if operation not in ("LOAD_ATTR", "LOAD_METHOD"):
            follows_a_load = bool(name)
            if name:
                found.append(Reference(operation, name, ()))
        elif follows_a_load:
            found[-1] = found[-1]._replace(members=(*found[-1].members, name))
    return found


def _imports(code: CodeType) -> Iterator[Reference]:
    """An import comes after two constants: its number of dots, and the names that it takes."""
    if dis.opmap["IMPORT_NAME"] not in code.co_code[::2]:
        return
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for dots, names, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            yield Reference(step.opname, "." * dots.argval + step.argval, names.argval or ())


def name_loads(code: CodeType) -> Iterator[tuple[str, str]]:
    """Yield each operation and the name that it loads, if any, many times faster than `dis`."""
    content = code.co_code
    argument = 0
    for number, low_byte in zip(content[::2], content[1::2], strict=True):
        operation = dis.opname[number]
        argument = argument << 8 | low_byte
        if operation == "EXTENDED_ARG":
            continue
        if operation in _FLAG_BITS:
            yield operation, code.co_names[argument >> _FLAG_BITS[operation]]
        elif operation == "LOAD_DEREF":
            yield operation, code._varname_from_oparg(argument)  # type: ignore[attr-defined]
        elif operation != "CACHE":
            yield operation, ""
        argument = 0
