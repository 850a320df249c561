import errno
import json
import secrets
from pathlib import Path

from typer.testing import CliRunner

from nsgkit.cli import app
from nsgkit.kernels import jit
from nsgkit.kernels.ledger import ledger
from tests.kernels.backends import tuned_only
from tests.processes import python

PLUGIN = """
import nsgkit
from nsgkit.kernels import jit

@jit
def stay(cells, out, rng, data):
    return nsgkit.cells.copy(cells, out)

@nsgkit.register
class Stay(nsgkit.Perturbation):
    name = "stay"
    def kernel(self):
        return nsgkit.PerturbationKernel(stay)
    def propose(self, nsg, rng):
        return nsg
"""

# It counts what is loaded as well as what is compiled, so a cache that is warm hides nothing.
SCRIPT = """
import gc, importlib, json, pkgutil
import networkx as nx
import nsgkit, nsgkit_builtin
from nsgkit.cli.compile import compile
from nsgkit.kernels.fingerprint import is_kernel
from nsgkit.kernels.backend import backend
from nsgkit.kernels.watch import is_watched

def kernels():
    return [k for k in gc.get_objects() if is_kernel(k) and is_watched(k)]

def forms():
    return {f"{k.__module__}.{k.__name__}{form}" for k in kernels() for form in k.overloads}

compile(["mine.py"])
ready = forms()
for package in (nsgkit, nsgkit_builtin):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        importlib.import_module(module.name)
used = [backend.KernelWatch.of(k).refresh() for k in kernels() if k.overloads]
reached = {function for code in used for function in code.functions}
lasting = [k for k in kernels() if "." not in k.__qualname__]  # Others are made for one job.
unreached = [f"{k.__module__}.{k.__name__}" for k in lasting if k.py_func not in reached]

lesmis, middling = nsgkit.example_graph("lesmis"), nsgkit.Graph(nx.barabasi_albert_graph(600, 3, 0))
for graph in (lesmis, middling):
    for distance in nsgkit.registry.builtins(nsgkit.Distance):
        nsgkit.fit(graph, distance, connected=False, effort=0.01, seed=0).save("result.json")
    nsgkit.measure_indices(graph, list(nsgkit.registry.builtins(nsgkit.Index)))
    nsgkit.nestedness(graph, samples=3).edits
    nsgkit.modules(graph, removal_cost=1.5, effort=0.05, seed=0).save("modules.json")

class Plain(nsgkit.Distance):
    def bind(self, graph):
        return lambda nsg: len(nsg.cells)

for graph in (lesmis, nsgkit.example_graph("g14")):
    nsgkit.fit(
        graph,
        {"name": "sum", "terms": ["walk", "spectral", Plain()]},
        perturbation={"name": "mixture", "adaptive": True},
        schedule="tempering",
        n_edges=(20, 80),
        max_cells=6,
        effort=0.01,
    )
nsgkit.modules(nx.davis_southern_women_graph(), samples=2, effort=0.05)
nsgkit.nestedness(nx.davis_southern_women_graph(), samples=3).edits
nsgkit.fit(lesmis, perturbation="stay", effort=0.01)
nsgkit.extremal("wiener", 16, 30)
nsgkit.extremal("randic", 60, sense="min", effort=0.001)
print(json.dumps({"unreached": unreached, "late": sorted(forms() - ready)}))
"""


def test_compile_reaches_every_kernel_and_leaves_jobs_nothing_to_compile(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    done = python("-c", SCRIPT, cwd=tmp_path)
    assert "Not all" not in done.stderr
    assert json.loads(done.stdout.splitlines()[-1]) == {"unreached": [], "late": []}


@tuned_only
def test_compile_fails_if_a_kernel_cannot_be_stored(monkeypatch):
    def refuse(path, _):
        raise OSError(errno.ENOSPC, "Full")

    novel = secrets.randbits(60)
    monkeypatch.setattr("nsgkit.cli.compile._fits", lambda: [("it", jit(lambda: novel))])
    monkeypatch.setattr(Path, "write_bytes", refuse)
    monkeypatch.setattr(ledger, "trouble", "")
    outcome = CliRunner().invoke(app, ["compile"])
    assert outcome.exit_code == 2
    assert "Error: Kernels cannot be stored" in outcome.stderr
