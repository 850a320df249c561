"""A plugin author's ordinary mistakes, as the command line reports them."""

import json
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import nsgkit
from nsgkit.cli import app
from nsgkit.strategies.registry import builtins

SOURCE = """\
import nsgkit
from nsgkit.kernels import jit

@nsgkit.register
class Raises(nsgkit.Index):
    name = "raises"
    def of_graph(self, graph):
        return graph.n_edge

@nsgkit.register
class Refuses(nsgkit.Index):
    name = "refuses"
    def of_graph(self, graph):
        raise nsgkit.GraphError("It needs a tree.")

@nsgkit.register
class Low(nsgkit.Index):
    name = "low"
    nested_when = "low"
    def of_graph(self, graph):
        return graph.n_edges
    def of_nsg(self, nsg):
        return 2 * nsg.n_edges

@jit
def builds(cells, limit, data, work):
    return nsgkit.NSG(cells).n_edges

@jit
def overruns(cells, limit, data, work):
    work[len(cells)] = 1.0
    return 0.0

for function in (builds, overruns):
    bind = lambda self, graph, function=function: nsgkit.DistanceKernel(function)
    name = function.__name__
    nsgkit.register(type(name, (nsgkit.Distance,), {"name": name, "bind": bind}))
"""


@pytest.fixture(autouse=True)
def _file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(SOURCE)


def run(line):
    return CliRunner().invoke(app, shlex.split(f"{line} --plugin mine.py"), catch_exceptions=False)


@pytest.mark.parametrize(
    ("line", "culprit", "code"),
    [
        ("indices g12 --index raises", "index 'raises'", "return graph.n_edge"),
        ("fit g12 --index raises", "index 'raises'", "return graph.n_edge"),
        ("nestedness g12 --measure raises", "index 'raises'", "return graph.n_edge"),
        ("extremal raises --vertices 5", "index 'raises'", "return graph.n_edge"),
        ("nestedness g12 --measure low", "index 'low'", "@nsgkit.register"),
        ("extremal low --vertices 5", "index 'low' disagrees", "def of_nsg(self, nsg):"),
        (
            """fit g12 --distance indices --set 'distance.indices=["low"]'""",
            "index 'low' disagrees",
            "def of_nsg(self, nsg):",
        ),
        ("fit g12 --distance builds", "distance 'builds'", "return nsgkit.NSG(cells).n_edges"),
        ("fit g12 --distance overruns", "distance 'overruns'", "@jit"),
    ],
)
def test_a_mistake_is_given_its_name_file_and_line(line, culprit, code):
    outcome = run(line)
    assert outcome.exit_code == 2
    assert culprit in outcome.stderr
    number = int(outcome.stderr.partition("mine.py, line ")[2].partition(")")[0])
    assert SOURCE.splitlines()[number - 1].strip() == code


@pytest.mark.parametrize(
    ("flags", "code"),
    [("--index raises --index wiener", 2), ("--index refuses --index wiener", 0), ("", 0)],
)
def test_the_other_indices_stand_and_only_a_named_fault_is_an_error(flags, code):
    outcome = run(f"indices g12 --json {flags}")
    assert outcome.exit_code == code
    assert json.loads(outcome.stdout)["indices"]["wiener"]["kind"] == "exact"


def test_a_fit_to_an_index_sees_an_override_of_a_built_in():
    members = {"name": "edges", "of_graph": lambda self, graph: graph.n_edges}
    edges = type("Edges", (builtins(nsgkit.Index)["wiener"],), members)()
    graph = nsgkit.example_graph("g12")
    result = nsgkit.fit(graph, {"name": "indices", "indices": [edges]})
    assert (result.distance, result.nsg.n_edges) == (0, graph.n_edges)


def test_a_search_calls_an_override_of_a_built_in_move():
    proposals = []

    class Watched(builtins(nsgkit.Perturbation)["move"]):
        def propose(self, nsg, rng):
            proposals.append(nsg)
            return super().propose(nsg, rng)

    schedule = {"name": "geometric", "steps": 50}
    annealer = nsgkit.Annealer(perturbation=Watched(), schedule=schedule, distance="walk")
    assert not annealer.run(nsgkit.example_graph("karate"), seed=0).compiled
    assert len(proposals) >= 50
