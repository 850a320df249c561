"""Every use of numba's private names.

Importing this module fails if one of them is missing, and `backend.py` then does without it.
"""

import itertools
import os
import pickle
import secrets
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from operator import attrgetter
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import bytecode, cgutils, codegen, compiler, errors, serialize, targetconfig
from numba.core.caching import NullCache as NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.datamodel.models import DataModel as DataModel
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys
from numba.core.sigutils import normalize_signature as normalize_signature
from numba.core.typing import make_concrete_template
from numba.core.typing.templates import builtin_registry, make_overload_template
from numba.misc.appdirs import AppDirs
from numba.np.random.distributions import random_standard_exponential

lock = global_compiler_lock
ziggurat_exponential = random_standard_exponential


def release_lock() -> None:
    """Let other threads compile, in a process that was forked in the middle of compiling."""
    while lock.is_locked():
        lock.release()


# Storing and loading machine code


def user_cache_folder() -> str:
    """Return numba's folder in the user's cache directory."""
    return str(AppDirs("numba", appauthor=False).user_cache_dir)


def install_cache(kernel: Any, cache: Any) -> None:
    """Have a dispatcher ask this `NullCache` before it compiles, and tell it afterwards."""
    kernel._cache = cache


def processor(context: Any) -> object:
    """Describe the processor that code is compiled for."""
    return context.codegen().magic_tuple()


def prepare_to_compile(context: Any) -> None:
    """Load all that numba can compile, which takes longer than a small job."""
    with _taking_blas_for_granted():
        context.refresh()


def _taking_blas_for_granted() -> AbstractContextManager[None]:
    """Numba imports scipy.linalg just to see that it can, which takes as long as all the rest."""
    from numba.np import linalg

    return _replacing(linalg, "ensure_blas", lambda: None)


def can_reload(compiled: Any) -> bool:
    """Tell whether another process could run this machine code."""
    holds_addresses = compiled.lifted or compiled.library.has_dynamic_globals
    # A thread pool, or a recursive call, is linked only when its function is compiled.
    linked_late = (codegen.RuntimeLinker.PREFIX, "numba_parallel_for")
    needs_linking = any(name.startswith(linked_late) for name in _external_symbols(compiled))
    return not (holds_addresses or needs_linking)


def to_bytes(compiled: Any) -> bytes:
    """Serialise a compiled function."""
    return bytes(serialize.dumps((_external_symbols(compiled), compiled._reduce())))


def from_bytes(content: bytes, signature: Any, context: Any) -> Any:
    """Rebuild a compiled function. Return None if it does not suit this signature or process."""
    symbols, parts = pickle.loads(content)
    _, _, _, compiled_for, *_ = parts
    arguments, _ = normalize_signature(signature)
    if compiled_for.args != tuple(arguments):
        return None  # Two types can print alike.
    rtsys.initialize(context)
    if not _are_defined(symbols, context):
        prepare_to_compile(context)
    if not _are_defined(symbols, context):
        return None
    return compiler.CompileResult._rebuild(context, *parts)


def _external_symbols(compiled: Any) -> list[str]:
    module = compiled.library._get_module_for_linking()
    symbols = (*module.functions, *module.global_variables)
    names = [symbol.name for symbol in symbols if symbol.is_declaration]
    return [name for name in names if not name.startswith("llvm.")]


def _are_defined(symbols: list[str], context: Any) -> bool:
    is_compiled = context.codegen()._engine.is_symbol_defined
    return all(is_compiled(name) or llvm.address_of_symbol(name) for name in symbols)


def _number_symbols_apart() -> None:
    """Numba tells namesakes apart by a count, which code cached by two processes could share."""
    bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


# Extensions: what `overload` and `register_jitable` make


class Extension:
    """An implementation that numba uses in place of a Python function.

    Attributes:
        stands_for: The function that kernels name.
        chooser: The function that returns the implementation for some types.
    """

    def __init__(self, template: Any) -> None:
        self.template = template
        self.stands_for = template.key
        self.chooser = template._overload_func
        self.options = str(getattr(template, "_jit_options", ""))

    def forget(self) -> None:
        """Drop what has been compiled from it."""
        self.template._impl_cache.clear()


def extensions(wanted: Callable[[Any, Any], bool]) -> Iterator[Extension]:
    """Yield the extensions for which `wanted(stands_for, chooser)` holds."""
    for template in (*builtin_registry.functions, *builtin_registry.attributes):
        chooser = getattr(template, "_overload_func", None)
        if chooser and wanted(template.key, chooser):
            yield Extension(template)


# Calling by address


def code_address(compiled: Any) -> int:
    """Return where a compiled function's machine code is."""
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def emit_call(context: Any, builder: Any, signature: Any, where: Any, arguments: Any) -> Any:
    """Emit a call to the machine code at an address, and pass on its exception."""
    convention = context.call_conv
    shape = (signature.return_type, signature.args)
    function = builder.inttoptr(where, convention.get_function_type(*shape).as_pointer())
    status, returned = convention.call_function(builder, function, *shape, arguments)
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return returned


# Compiling with no wasted work


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """Only make the code short, since the passes over the whole module do all the rest."""
        module.data_layout = self._codegen._data_layout
        if "wrapper" in module.name:
            return
        manager = llvm.create_new_module_pass_manager()
        manager.add_sroa_pass()
        manager.add_instruction_combine_pass()
        manager.add_simplify_cfg_pass()
        manager.run(module, self._codegen._pass_builder())


class _PartLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """Leave the passes over the whole module to the caller, which would repeat them."""

    def _finalize_final_module(self) -> None:
        """Generate no machine code: the caller will."""
        self._finalized = True


class _Flags(compiler.Flags):  # type: ignore[misc]
    """Numba files its own functions under their caller's flags, of which they inherit only some."""

    __slots__ = ()

    def __hash__(self) -> int:
        return hash(self._inherited())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Flags) and self._inherited() == other._inherited()

    def _inherited(self) -> tuple[object, ...]:
        return self.nrt, self.forceinline, self.error_model, frozenset(self.fastmath.flags)


_usual_call_type = types.Function.get_call_type
_call_types: dict[object, Any] = {}


def _recalled_call_type(function: Any, context: Any, arguments: Any, named: Any) -> Any:
    """Numba tries its dozens of rules for an operator at each use, in each round of typing.

    An overload is not recalled, as it is compiled anew for each caller's flags.
    """
    key = function, context, tuple(arguments)
    if not named and key in _call_types:
        return _call_types[key]
    signature = _usual_call_type(function, context, arguments, named)
    if not named and function.get_impl_key(signature) is function.typing_key:
        _call_types[key] = signature
    return signature


@contextmanager
def _replacing(owner: object, name: str, value: object) -> Iterator[None]:
    usual = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, usual)


class _Pipeline(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.flags = _Flags(state.flags)
        generator = state.targetctx.codegen()
        if state.flags.no_compile:
            state.library = _PartLibrary(generator, function.__qualname__)
        # This also reaches the functions of numba's own that are compiled on the way.
        with (
            _replacing(generator, "_library_class", _Library),
            _replacing(types.Function, "get_call_type", _recalled_call_type),
        ):
            return super().compile_extra(function)


class Dispatcher(CPUDispatcher):  # type: ignore[misc]
    """Numba's compiled function, with the further option `lean`: to count no references."""

    def __init__(self, function: Any, variables: Any, options: dict[str, Any]) -> None:
        options = dict(options)
        options.setdefault("_nrt", not options.pop("lean", False))
        super().__init__(function, variables, options, pipeline_class=_Pipeline)


class PartDispatcher(Dispatcher):
    """A function that is compiled as a part of its callers. It must neither print nor recurse.

    Numba makes each function callable from Python and from C, generates its machine code and
    stores it, and only then copies it into its caller. For a helper, only the last step is needed.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.parts: dict[object, Any] = {}

    def version(self) -> object:
        """Return what changes whenever the parts must be compiled again."""
        raise NotImplementedError

    def get_call_template(self, arguments: Any, named: Any) -> Any:
        names, arguments = self._compiler.fold_argument_types(arguments, named)
        signature = self._shared_part(tuple(arguments)).signature
        template = make_concrete_template(self.__name__, self.__name__, [signature])
        return template, names, arguments, {}

    def get_overload(self, arguments: Any) -> Any:
        return self._part(tuple(arguments)).library  # Its key in numba's context.

    def _shared_part(self, arguments: tuple[Any, ...]) -> Any:
        """Let calls that differ only in literal numbers share a part, if it compiles."""
        literals: tuple[Any, ...] = (types.IntegerLiteral,)
        if self.targetoptions["forceinline"]:
            literals += (types.BooleanLiteral,)
        general = tuple(t.literal_type if isinstance(t, literals) else t for t in arguments)
        if general != arguments and self._part_key(arguments) not in self.parts:
            try:
                return self._part(general)
            except errors.NumbaError:
                pass
        return self._part(arguments)

    def _part(self, arguments: tuple[Any, ...]) -> Any:
        key = self._part_key(arguments)
        if key not in self.parts:
            self.parts[key] = self._compile_part(arguments)
        part = self.parts[key]
        returned = self.targetctx.data_model_manager[part.signature.return_type]
        if returned.contains_nrt_meminfo() and _caller_counts() != self._counts_references():
            raise errors.TypingError("No array can be returned to or from a lean kernel.")
        return part

    def _compile_part(self, arguments: tuple[Any, ...]) -> Any:
        flags = compiler.Flags()
        self.targetdescr.options.parse_as_flags(flags, self.targetoptions)
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt = self._counts_references()
        contexts = (self.typingctx, self.targetctx)
        part = compiler.compile_extra(
            *contexts, self.py_func, arguments, None, flags, {}, pipeline_class=_Pipeline
        )
        self.targetctx.insert_user_function(part.library, part.fndesc, [part.library])
        return part

    def _part_key(self, arguments: tuple[Any, ...]) -> object:
        return self.version(), self._counts_references(), arguments

    def _counts_references(self) -> bool:
        if self.targetoptions["forceinline"]:
            return _caller_counts()
        return bool(self.targetoptions["_nrt"])


def _caller_counts() -> bool:
    caller = targetconfig.ConfigStack.top_or_none()
    return caller is None or bool(caller.nrt)


def _check_names() -> None:
    """Raise an `AttributeError` now for what would be missed in the middle of a job."""
    kernel = CPUDispatcher(lambda: None, {}, {"nopython": True})
    library = kernel.targetctx.codegen().create_library("probe")
    template = make_overload_template(len, len, {}, True, "never")
    owners_and_names = [
        (template, "key _overload_func _jit_options _impl_cache"),
        (kernel, "_cache _compiler.fold_argument_types get_call_template get_overload typingctx"),
        (kernel.targetdescr.options, "parse_as_flags _nrt"),
        (kernel.targetctx, "refresh insert_user_function data_model_manager"),
        (kernel.targetctx.call_conv, "get_function_type call_function return_status_propagate"),
        (library, "_optimize_functions _finalize_final_module _finalized _get_module_for_linking"),
        (library, "_optimize_final_module get_pointer_to_function"),
        (type(library), "has_dynamic_globals"),
        (library._codegen, "_data_layout _pass_builder _library_class magic_tuple"),
        (library._codegen, "_engine.is_symbol_defined"),
        (types.Function(template), "get_impl_key typing_key"),
        (compiler, "compile_extra Compiler.compile_extra"),
        (compiler.CompileResult, "_reduce _rebuild lifted library fndesc"),
        (compiler.Flags, "nrt forceinline error_model fastmath no_compile"),
        (compiler.Flags, "no_cpython_wrapper no_cfunc_wrapper"),
        (codegen, "RuntimeLinker.PREFIX"),
        (bytecode, "FunctionIdentity._unique_ids"),
        (targetconfig, "ConfigStack.top_or_none"),
        (lock, "is_locked release"),
        (serialize, "dumps"),
        (rtsys, "initialize"),
        (builtin_registry, "functions attributes"),
    ]
    for owner, names in owners_and_names:
        attrgetter(*names.split())(owner)


_check_names()
_number_symbols_apart()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_number_symbols_apart)
