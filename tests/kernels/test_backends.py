"""The choice of a backend, and the fallback's cache. `.ci/run` runs more on the fallback."""

import ast
import errno
import pickle
import sys
from pathlib import Path

import numba
import pytest

import nsgkit
import nsgkit_builtin
from nsgkit.kernels import backend, jit
from nsgkit.kernels.ledger import ledger
from tests.kernels.backends import IS_TUNED, tuned_only
from tests.processes import python

# What numba's manual describes, and the members of those that it does not.
PUBLIC_MODULES = {"numba", "numba.extending", "numba.core.errors"}
PUBLIC_CORE = {"cgutils", "errors", "event"}
PRIVATE_MEMBERS = {"call_conv", "fndesc", "targetctx", "typingctx", "_can_compile", "codegen"}

fallback_only = pytest.mark.skipif(IS_TUNED, reason="needs NSGKIT_NUMBA_FALLBACK=1")


def is_private(node):
    if isinstance(node, ast.Attribute):
        return node.attr in PRIVATE_MEMBERS
    if isinstance(node, ast.Import):
        names = {alias.name for alias in node.names if alias.name.startswith("numba")}
        return not names <= PUBLIC_MODULES
    if isinstance(node, ast.ImportFrom) and node.module == "numba.core":
        return not {alias.name for alias in node.names} <= PUBLIC_CORE
    if isinstance(node, ast.ImportFrom) and str(node.module).startswith("numba"):
        return node.module not in PUBLIC_MODULES
    return False


def test_one_module_has_all_of_numbas_private_names():
    folders = [Path(package.__file__).parent for package in (nsgkit, nsgkit_builtin)]
    texts = {file: file.read_bytes() for folder in folders for file in folder.rglob("*.py")}
    users = [
        file.name
        for file, text in texts.items()
        if b"numba" in text and any(map(is_private, ast.walk(ast.parse(text))))
    ]
    assert users == ["internals.py"]


def test_the_tested_version_gets_the_tuned_backend(monkeypatch):
    monkeypatch.delenv("NSGKIT_NUMBA_FALLBACK", raising=False)
    monkeypatch.setattr(backend, "import_module", lambda name: name.rpartition(".")[2])
    for version, expected in [("0.68.1", "tuned"), ("0.69.0", "fallback"), ("0.6.8", "fallback")]:
        monkeypatch.setattr(numba, "__version__", version)
        assert backend._choose() == expected


def test_the_tuned_backend_loads_where_it_should():
    is_tested = numba.__version__.startswith(backend.TESTED_VERSIONS)
    is_forced = backend.os.environ.get("NSGKIT_NUMBA_FALLBACK") == "1"
    assert (is_tested and not is_forced) == IS_TUNED


@tuned_only
def test_a_missing_member_is_found_at_import(monkeypatch):
    monkeypatch.delattr("numba.core.compiler.CompileResult._rebuild")
    with pytest.raises(AttributeError, match="_rebuild"):
        sys.modules["nsgkit.kernels.internals"]._check_names()


def test_without_one_of_the_names_a_kernel_still_runs_and_unpickles(tmp_path):
    (tmp_path / "kernel").write_bytes(pickle.dumps(nsgkit.kernels.lean(lambda x: x + 1)))
    code = """
import pathlib, pickle, sys, numba.misc.appdirs
del numba.misc.appdirs.AppDirs
from nsgkit.kernels import pointers
signature = numba.float64(numba.int64)
call = pointers.caller(signature)
kernel = pickle.loads(pathlib.Path("kernel").read_bytes())
print(numba.njit(lambda at: call(at, 1))(pointers.address(kernel, signature)))
print("nsgkit.kernels.internals" in sys.modules)
"""
    assert python("-W", "error", "-c", code, cwd=tmp_path).stdout.split() == ["2.0", "False"]


def double(x):
    return 2 * x


@pytest.fixture
def own(tmp_path, monkeypatch):
    """Make `double` into a new kernel of nsgkit's own, and say if its call was from the cache."""
    monkeypatch.setattr(nsgkit.kernels.compiler, "OWN_PACKAGES", ("tests",))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(ledger, "trouble", "")

    def is_loaded(argument=21):
        kernel = jit(double)
        assert repr(kernel(argument)) == repr(2 * argument)
        return not kernel.stats.cache_misses

    return is_loaded


@fallback_only
def test_the_fallback_stores_our_kernels_for_one_build(own, monkeypatch):
    assert [own(), own()] == [False, True]
    monkeypatch.setattr(backend.backend, "_build", lambda: "another")
    assert [own(), own()] == [False, True]


@fallback_only
@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_the_fallback_survives_a_damaged_file(own, tmp_path, pattern):
    own()
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(file.read_bytes()[:40])
    assert [own(), own()] == [False, True]


@fallback_only
def test_the_fallback_survives_files_that_are_mixed_up(own, tmp_path):
    own(1)
    own(1.5)
    for_integers, for_floats = sorted(tmp_path.rglob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert [own(1.5), own(1.5)] == [False, True]


@fallback_only
def test_the_fallback_survives_a_full_disk(own, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "Full")

    monkeypatch.setattr("os.replace", refuse)
    assert not own()
    assert "(Full)" in ledger.trouble
