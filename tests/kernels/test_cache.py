import errno
import importlib
import sys
import types
from pathlib import Path

import attrs
import numba
import numpy as np
import pytest

import nsgkit
from nsgkit.kernels import jit
from nsgkit.kernels.compiler import with_signature
from nsgkit.kernels.ledger import Ledger, ledger
from tests.kernels.backends import IS_TUNED, tuned_only
from tests.processes import python

HEAD = "import numba, numba.extending, numpy as np\nfrom nsgkit.kernels import inline, jit\n"
DOUBLE = "@jit\ndef kernel(x): return 2 * x"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "spare"))
    for name, value in attrs.asdict(Ledger(), recurse=False).items():
        monkeypatch.setattr(ledger, name, value)
    numba.core.config.reload_config()
    yield tmp_path / "cache"
    monkeypatch.undo()
    numba.core.config.reload_config()


@pytest.fixture
def define(monkeypatch):
    """Run code as a new module, which shares only the disk with an earlier one of its name."""

    def run(code, name="notebook"):
        monkeypatch.setitem(sys.modules, name, module := types.ModuleType(name))
        exec(HEAD + code, vars(module))
        return module

    return run


def was_loaded(kernel):
    return bool(kernel.stats.cache_hits) and not kernel.stats.cache_misses


# Each defines the same kernel, and puts a number somewhere else.
CHANGES = {
    "literal": "@jit\ndef kernel(x): return x + {0}",
    "global": "SHIFT = {0}\n@jit\ndef kernel(x): return x + SHIFT",
    "array": "TABLE = np.array([0, {0}])\n@jit\ndef kernel(x): return x + TABLE[1]",
    "default": "@jit\ndef kernel(x, shift={0}): return x + shift",
    "closure": "def make(shift): return jit(lambda x: x + shift)\nkernel = make({0})",
    "inner": "SHIFT = {0}\n@jit\ndef kernel(x): return (lambda: x + SHIFT)()",
    "enum": "import enum\nclass E(enum.IntEnum): A = {0}\n@jit\ndef kernel(x): return x + E.A",
    "callee": "S = {0}\n@inline\ndef add(x): return x + S\n@jit\ndef kernel(x): return add(x)",
    "njit": "S = {0}\n@numba.njit\ndef add(x): return x + S\n@jit\ndef kernel(x): return add(x)",
    "jitable": "S = {0}\n@numba.extending.register_jitable\ndef add(x): return x + S\n"
    "@jit\ndef kernel(x): return add(x)",
    "recursive": "S = {0}\n@jit\ndef kernel(x): return S if x == 0 else 1 + kernel(x - 1)",
}


@pytest.mark.parametrize("code", CHANGES.values(), ids=CHANGES)
def test_a_change_is_compiled_and_the_old_code_is_still_at_hand(define, code):
    assert [define(code.format(shift)).kernel(10) for shift in (1, 2)] == [11, 12]
    again = define(code.format(1)).kernel
    assert again(10) == 11
    assert was_loaded(again) == (IS_TUNED and code != CHANGES["recursive"])


@pytest.mark.parametrize(
    "way", ["callee", "njit", "recursive", pytest.param("jitable", marks=tuned_only)]
)
def test_a_constant_that_changes_between_two_calls(define, way):
    notebook = define(CHANGES[way].format(1))
    assert notebook.kernel(10) == 11
    notebook.S = 2
    assert notebook.kernel(10) == 12
    assert define(CHANGES[way].format(2)).kernel(10) == 12


@pytest.mark.skipif(IS_TUNED, reason="only the fallback cannot compile it again")
def test_the_fallback_refuses_a_jitable_function_that_has_changed(define):
    notebook = define(CHANGES["jitable"].format(1))
    assert notebook.kernel(10) == 11
    notebook.S = 2
    for _ in range(2):
        with pytest.raises(nsgkit.PluginError, match="add has changed since it was compiled"):
            notebook.kernel(10)


def test_a_declared_return_type_outlives_a_change_and_an_inferred_one_does_not(define):
    notebook = define("""
S = 1
@numba.njit("f8()")
def declared(): return S
@numba.njit
def inferred(): return S
@jit
def kernel(): return declared(), inferred()
""")
    assert repr(notebook.kernel()) == "(1.0, 1)"
    notebook.S = 2
    assert repr(notebook.kernel()) == "(2.0, 2)"
    notebook.S = 2.5
    assert notebook.kernel() == (2.5, 2.5)


def test_parameters_that_swap_their_names(define):
    code = "@jit\ndef minus({0}, {1}): return {0} - {1}\n@jit\ndef f(): return minus(a=5, b=3)"
    assert [define(code.format(*names)).f() for names in ("ab", "ba")] == [2, -2]


MUTUAL = """
S = 0
@jit
def even(n):
    if n == 0:
        return S + 1
    return odd(n - 1)
@jit
def odd(n):
    if n == 0:
        return S
    return even(n - 1)
"""


def test_a_change_reaches_functions_that_call_each_other(define):
    notebook = define(MUTUAL)
    assert (notebook.even(4), notebook.even(5), notebook.odd(5)) == (1, 0, 1)
    notebook.S = 10
    assert (notebook.even(4), notebook.even(5), notebook.odd(5)) == (11, 10, 11)


UNRELOADABLE = """
@jit
def total(cells, start, stop):
    if start == stop:
        return 0
    return cells[start] + total(cells, start + 1, stop)
@jit
def from_a_literal(cells): return total(cells, 0, len(cells))
@numba.njit(parallel=True)
def spread(count):
    total = 0
    for number in numba.prange(count):
        total += number
    return total
@jit
def in_parallel(count): return spread(count) + {}
print(in_parallel(4), from_a_literal(np.arange(5)), even(6), odd(6))
"""


@tuned_only
def test_code_that_cannot_be_loaded_again_is_not_stored(tmp_path, folder):
    for shift in (1, 2, 2):
        (tmp_path / "script.py").write_text(HEAD + MUTUAL + UNRELOADABLE.format(shift))
        done = python("script.py", cwd=tmp_path)
        assert done.stdout.split() == [str(6 + shift), "10", "1", "0"]
        assert done.stderr.count("is compiled in every run") == 1
    assert not [*folder.rglob("*parallel*"), *folder.rglob("*spread*")]


def test_another_library_is_left_as_it_is(define, tmp_path, monkeypatch):
    home = tmp_path / "site-packages"
    home.mkdir()
    (home / "elsewhere.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef double(x): return 2 * x"
    )
    monkeypatch.syspath_prepend(home)
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    numba.core.config.reload_config()
    monkeypatch.setitem(sys.modules, "elsewhere", importlib.import_module("elsewhere"))
    double = sys.modules["elsewhere"].double
    double(1)

    def state():
        files = {file: file.stat().st_mtime_ns for file in home.rglob("*")}
        return dict(vars(double)), [id(each) for each in double.overloads.values()], files

    before = state()
    assert define("import elsewhere\n@jit\ndef f(x): return elsewhere.double(x)").f(21) == 42
    assert with_signature(double, numba.int64(numba.int64)) is double
    assert repr(with_signature(double, numba.float64(numba.int64))(2)) == "4.0"
    assert state() == before


def test_an_array_written_in_place_and_a_callee_defined_again(define):
    notebook = define(CHANGES["array"].format(1))
    assert notebook.kernel(10) == 11
    notebook.TABLE[1] = 5
    assert notebook.kernel(10) == 15
    notebook = define(CHANGES["callee"].format(1))
    assert notebook.kernel(10) == 11
    exec("@jit\ndef add(x): return -x", vars(notebook))
    assert notebook.kernel(10) == -10


def test_an_overload_in_another_module(define):
    helper = "def add(x): ...\n@numba.extending.overload(add)\ndef _(x): return lambda x: x + {}"
    for shift in (1, 2):
        define(helper.format(shift), "helper")
        assert define("import helper\n@jit\ndef f(x): return helper.add(x)").f(0) == shift


@pytest.mark.parametrize("decorator", ["jit", "numba.njit"])
def test_a_kernel_called_through_a_pointer_is_kept_current(define, decorator):
    notebook = define(f"S = 1\n@{decorator}\ndef kernel(x): return x + S")
    signature = numba.float64(numba.int64)
    assert repr(with_signature(notebook.kernel, signature)(1)) == "2.0"
    notebook.S = 2
    assert repr(with_signature(notebook.kernel, signature)(1)) == "3.0"


def test_a_distance_follows_a_notebook(define):
    notebook = define("""
import nsgkit
FIRST = 2
@jit
def kernel(cells, limit, data, work): return abs(cells[0] - FIRST)
class Mine(nsgkit.Distance):
    def bind(self, graph): return nsgkit.DistanceKernel(kernel)
""")
    nsg = nsgkit.NSG([11, 1])
    for first in (2, 3):
        notebook.FIRST = first
        distance = nsgkit.compute_distance(nsgkit.example_graph("g12"), nsg, notebook.Mine())
        assert distance == 11 - first


def test_an_edit_two_files_away_and_a_folder_that_moves(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    (old / "middle.py").write_text(
        HEAD + "from far import far\n@numba.njit(cache=True)\ndef middle(): return far()"
    )
    (old / "plugin.py").write_text(
        HEAD + "import middle, nsgkit\n@jit\ndef kernel(): return middle.middle()\n"
        "print(kernel())\n@nsgkit.hookimpl\ndef nsgkit_indices(): return []"
    )

    def run(folder, value):
        (folder / "far.py").write_text(HEAD + f"@jit\ndef far(): return {value}")
        done = python("-c", "import nsgkit; nsgkit.Registry().load_file('plugin.py')", cwd=folder)
        assert int(done.stdout) == value
        return "Compiling" in done.stderr

    assert [run(old, 1), run(old, 1), run(old, 22)] == [True, not IS_TUNED, True]
    old.rename(new)
    run(new, 22)


@tuned_only
@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[:-100], lambda data: data[:900] + bytes(99) + data[999:]],
)
def test_damage_costs_one_compilation(define, folder, damage):
    define(DOUBLE).kernel(1)
    (file,) = folder.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    for loaded in (False, True):
        kernel = define(DOUBLE).kernel
        assert (kernel(21), was_loaded(kernel)) == (42, loaded)


def refuse_writes(monkeypatch, number):
    def refuse(path, _):
        raise OSError(number, errno.errorcode[number])

    monkeypatch.setattr(Path, "write_bytes", refuse)


@tuned_only
@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS])
def test_a_cache_that_cannot_be_written_is_read_and_not_promised(
    define, monkeypatch, caplog, number
):
    define(DOUBLE).kernel(1)
    assert "They are cached" in caplog.text
    caplog.clear()
    ledger.announced = False
    refuse_writes(monkeypatch, number)
    kernel = define(DOUBLE).kernel
    assert (kernel(21), was_loaded(kernel), caplog.text) == (42, True, "")
    assert (kernel(0.5), kernel(1j)) == (1.0, 2j)
    (message,) = caplog.messages
    assert "cannot be stored" in message
    assert "are cached" not in message


@tuned_only
def test_a_disk_that_fills_up_midway_is_reported(define, monkeypatch, caplog):
    kernel = define(DOUBLE).kernel
    kernel(1)
    refuse_writes(monkeypatch, errno.ENOSPC)
    assert kernel(0.5) == 1.0
    assert "ENOSPC" in caplog.messages[-1]


@tuned_only
def test_the_spare_folder_stands_in(define, folder):
    folder.write_text("A file, where the folder should be.")
    define(DOUBLE).kernel(1)
    kernel = define(DOUBLE).kernel
    assert (kernel(21), was_loaded(kernel)) == (42, True)


def test_a_kernel_of_no_module_still_runs():
    namespace = {}
    exec("def double(x): return 2 * x", namespace)
    assert jit(namespace["double"])(np.int64(21)) == 42
