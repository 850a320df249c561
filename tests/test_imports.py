from importlib import import_module

import pytest

import nsgkit
from nsgkit.support.former import MOVED
from tests.processes import python

HEAVY = {"numba", "scipy", "networkx", "numpy", "matplotlib"}


def loaded_by(code):
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    return set(python("-c", f"{report}\n{code}").stderr.split())


def test_importing_the_package_loads_no_library():
    assert not loaded_by("import nsgkit; dir(nsgkit); nsgkit.__version__") & HEAVY


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_the_root_flags_load_no_command(flag):
    loaded = loaded_by(f"from nsgkit.cli import main; sys.argv[1:] = [{flag!r}]; main()")
    assert not loaded & HEAVY
    ours = {name for name in loaded if name.startswith("nsgkit")}
    assert ours - {"nsgkit.support", "nsgkit.support.former"} <= {
        "nsgkit",
        "nsgkit.cli",
        "nsgkit.cli.application",
    }


def test_completion_offers_the_public_names_only():
    modules = {"cells", "eigen", "kernels", "options", "plot", "runtime", "testing"}
    assert set(dir(nsgkit)) == {*nsgkit.__all__, *modules, "__version__"}
    namespace = {}
    exec("from nsgkit import *", namespace)
    assert set(namespace) - {"__builtins__"} == set(nsgkit.__all__)
    with pytest.raises(AttributeError, match="no attribute 'fitt'"):
        _ = nsgkit.fitt


def test_modules_that_have_moved_answer_at_their_former_paths():
    python("-c", "import nsgkit as n; n.options.flag, n.runtime.note, n.errors.unknown_name")
    assert import_module("nsgkit.nsg").NSG is nsgkit.NSG
    for former, homes in MOVED.items():
        assert import_module(former).__name__ == former
        assert all(import_module(home) for home in homes)
